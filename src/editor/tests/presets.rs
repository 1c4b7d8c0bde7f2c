//! Loading, finding and saving presets.

use super::rig::Rig;
use crate::files::preset;
use crate::link::lock;
use crate::synth::params::Main;
use crate::synth::patch::Patch;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;

fn patch(rig: &Rig) -> Patch {
    Patch {
        values: lock(&rig.host).values,
        drawings: rig.link.stored().drawings,
    }
}

#[test]
fn a_preset_loads_from_the_browser_keeps_the_tuning_and_is_one_undo_step() {
    let mut rig = Rig::new();
    rig.automate(Main::Reference, 415.0);
    let before = patch(&rig);
    let preset = preset::factory().last().unwrap();
    rig.click("Browse presets");
    rig.click(&format!("Show {}", preset.category));
    rig.click(&preset.name);
    let mut expected = preset.patch.clone();
    expected.values.set(Main::Reference, 415.0);
    assert_eq!(patch(&rig), expected);
    assert_eq!(rig.link.stored().preset_name, preset.name);
    rig.click("Undo");
    assert_eq!(
        (patch(&rig), &*rig.link.stored().preset_name),
        (before, "Init")
    );
}

#[test]
fn the_search_narrows_the_list_and_the_arrows_step_through_it() {
    let mut rig = Rig::new();
    let basses = || {
        preset::factory()
            .iter()
            .filter(|preset| preset.category.eq_ignore_ascii_case("bass"))
    };
    let other = preset::factory()
        .iter()
        .find(|preset| preset.category.eq_ignore_ascii_case("pad"))
        .unwrap();
    rig.click("Browse presets");
    rig.type_into("Search", "BASS");
    assert!(rig.harness.query_all_by_label(&other.name).next().is_none());
    for (button, index) in [
        ("Next preset", 1),
        ("Next preset", 2),
        ("Previous preset", 1),
    ] {
        rig.click(button);
        assert_eq!(
            rig.link.stored().preset_name,
            basses().nth(index).unwrap().name
        );
    }
    rig.type_into("Search", "no such sound");
    assert!(rig.shows("No preset matches"));
}

#[test]
fn a_saved_sound_is_listed_and_loads_back() {
    let mut rig = Rig::new();
    rig.type_into("Unison", "7");
    rig.click("Save");
    rig.harness.event(Event::Text("Wide één".into()));
    rig.press(Modifiers::NONE, Key::Enter);
    assert!(rig.shows("Saved "));
    rig.type_into("Unison", "2");
    assert!(rig.shows("Wide één *"));
    rig.click("Save");
    assert!(rig.shows("You already have a preset of this name."));
    for name in ["Close", "Browse presets", "Show My presets", "My Wide één"] {
        rig.click(name);
    }
    assert_eq!(rig.value(Main::Unison), 7.0);
    assert!(!rig.shows("Wide één *"));
}

#[test]
fn a_folder_that_cannot_be_written_and_a_broken_preset_are_explained() {
    let mut rig = Rig::new();
    let folder = rig.harness.state().presets.folder.clone().unwrap();
    std::fs::write(&folder, "a file in the folder's place").unwrap();
    rig.click("Save");
    rig.click("Save preset");
    assert!(rig.shows(folder.to_str().unwrap()) && !rig.shows("Saved "));

    std::fs::remove_file(&folder).unwrap();
    rig.click("Save preset");
    let file = folder.read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(&file, "[[[").unwrap();
    rig.click("Browse presets");
    assert!(rig.shows(&format!("Skipped 1: {}", file.display())));
}
