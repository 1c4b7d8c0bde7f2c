//! Loading, finding and saving presets.

use super::rig::Rig;
use crate::files::preset;
use crate::link::lock;
use crate::synth::params::Main;
use crate::synth::patch::Patch;
use egui::{Event, Key, Modifiers, OutputCommand};
use egui_kittest::kittest::Queryable;
use std::path::Path;

fn patch(rig: &Rig) -> Patch {
    Patch {
        values: lock(&rig.host).values,
        drawings: rig.link.project.stored().drawings,
        patterns: rig.link.project.stored().patterns,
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
    assert_eq!(rig.link.project.stored().preset_name, preset.name);
    rig.click("Undo");
    assert_eq!(
        (patch(&rig), &*rig.link.project.stored().preset_name),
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
            rig.link.project.stored().preset_name,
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
    assert!(rig.shows("Wide één") && rig.shows("*"));
    rig.click("Save");
    assert!(rig.shows("You already have a preset of this name."));
    for name in ["Close", "Browse presets", "Show My presets", "My Wide één"] {
        rig.click(name);
    }
    assert_eq!(rig.value(Main::Unison), 7.0);
    assert!(!rig.shows("*"));
}

#[test]
fn a_name_that_is_cut_short_keeps_the_star_of_an_edited_sound() {
    let mut rig = Rig::new();
    rig.click("Save");
    rig.harness.event(Event::Text("W".repeat(60)));
    rig.press(Modifiers::NONE, Key::Enter);
    rig.type_into("Unison", "2");
    let star = rig.harness.get_by_label("*").rect();
    assert!(rig.node("Browse presets").rect().contains_rect(star) && star.width() > 3.0);
}

#[test]
fn a_folder_that_cannot_be_written_and_a_broken_preset_are_explained() {
    let mut rig = Rig::new();
    let folder = rig.harness.state().presets.manager.folder.clone().unwrap();
    std::fs::write(&folder, "a file in the folder's place").unwrap();
    rig.click("Save");
    rig.click("Save preset");
    assert!(rig.shows(folder.to_str().unwrap()) && !rig.shows("Saved "));

    std::fs::remove_file(&folder).unwrap();
    rig.click("Save preset");
    let file = folder.read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(&file, "[[[").unwrap();
    rig.click("Browse presets");
    assert!(rig.shows(&format!("Skipped 1 file. {}", file.display())));
}

fn save_as(rig: &mut Rig, name: &str) {
    rig.press(Modifiers::COMMAND, Key::S);
    rig.harness.event(Event::Text(name.into()));
    rig.settle();
    rig.press(Modifiers::NONE, Key::Enter);
}

fn users(rig: &Rig) -> Vec<(String, f32)> {
    let presets = preset::list_user(rig.harness.state().presets.manager.folder.as_ref().unwrap());
    let line = |preset: preset::Preset| (preset.name, preset.patch.values.get(Main::Unison));
    presets.into_iter().flatten().map(line).collect()
}

#[test]
fn a_preset_that_appears_behind_the_dialogs_back_is_not_replaced_unasked() {
    let mut rig = Rig::new();
    rig.type_into("Unison", "3");
    rig.click("Save");
    let folder = rig
        .harness
        .state()
        .presets
        .manager
        .folder
        .clone()
        .unwrap()
        .join("Live");
    preset::save(&preset::factory()[0], &folder, None).unwrap();
    rig.click("Save preset");
    assert_eq!(users(&rig), [("Init".into(), 1.0)]);
    assert!(rig.shows("You already have a preset of this name."));
    rig.click("Save preset");
    assert_eq!(users(&rig), [("Init".into(), 3.0)]);
}

#[test]
fn a_preset_is_starred_renamed_deleted_and_restored() {
    let mut rig = Rig::open(true);
    save_as(&mut rig, "Old");
    for name in [
        "Browse presets",
        "Show My presets",
        "Favourite My Old",
        "Rename",
    ] {
        rig.click(name);
    }
    rig.type_into("Name", "New");
    assert_eq!(users(&rig), [("New".into(), 1.0)]);
    rig.click("Show Favourites");
    assert!(rig.shows("My New") && !rig.shows("Supersaw"));
    rig.click("Delete");
    assert_eq!(users(&rig), []);
    for name in ["Show Deleted", "Deleted New", "Restore"] {
        rig.click(name);
    }
    assert_eq!(users(&rig), [("New".into(), 1.0)]);
}

#[test]
fn the_arrow_keys_audition_and_init_starts_afresh() {
    let mut rig = Rig::new();
    rig.click("Browse presets");
    rig.click("Show All presets");
    // Five cards stand in a row.
    for (key, index) in [
        (Key::ArrowRight, 1),
        (Key::ArrowDown, 6),
        (Key::ArrowLeft, 5),
        (Key::ArrowUp, 0),
        (Key::ArrowDown, 5),
    ] {
        rig.press(Modifiers::NONE, key);
        assert_eq!(patch(&rig), preset::factory()[index].patch);
    }
    rig.click("Init sound");
    assert_eq!(patch(&rig), Patch::default());
}

#[test]
fn show_folder_makes_the_folder_and_asks_the_system_to_open_it() {
    let mut rig = Rig::new();
    let folder = rig.harness.state().presets.manager.folder.clone().unwrap();
    rig.click("Browse presets");
    rig.node("Show folder").click();
    let opens_it = |command: &OutputCommand| matches!(command, OutputCommand::OpenUrl(link) if Path::new(&link.url) == folder);
    let is_opened = (0..5).any(|_| {
        rig.harness.step();
        rig.harness.state_mut().workers.finish();
        rig.harness
            .output()
            .platform_output
            .commands
            .iter()
            .any(opens_it)
    });
    assert!(is_opened && folder.is_dir());
}

#[test]
fn the_favourites_are_ordered_in_the_browser_and_chosen_by_number_here_and_in_a_closed_window() {
    let mut rig = Rig::new();
    let folder = rig.harness.state().presets.manager.folder.clone().unwrap();
    let [a, b, c] = [1, 2, 3].map(|n| &*preset::factory()[n].name);
    for name in [a, b, "Gone", c] {
        preset::favourites::set(&folder, name, true).unwrap();
    }
    let (closed, mut audio) = crate::link::Link::new();
    closed.project.store(|stored| stored.program_changes = true);
    closed.project.programs.read(&folder);
    let name_of = |rig: &mut Rig, number| {
        rig.change_program(number);
        rig.link.project.stored().preset_name
    };
    rig.click("Browse presets");
    rig.click("Show Favourites");
    assert_eq!(name_of(&mut rig, 1), "Init");
    rig.click("Program changes choose favourites");
    assert_eq!(name_of(&mut rig, 3), c);
    assert_eq!(patch(&rig), preset::factory()[3].patch);
    assert!(rig.shows("Program number 4") && rig.shows("No preset for program 3 (Gone)"));

    rig.click("Program number 4");
    rig.harness.event(Event::Text("1".into()));
    rig.press(Modifiers::NONE, Key::Enter);
    rig.click("Move later");
    rig.click("Close the gaps");
    assert_eq!(preset::favourites::read(&folder).unwrap(), [a, c, b]);
    assert!(rig.centre(a).x < rig.centre(c).x && rig.centre(c).x < rig.centre(b).x);
    assert_eq!(name_of(&mut rig, 2), b);
    audio.change_program(&mut rig.engine, 1, |_, _| {}, |_| {});
    assert_eq!(closed.project.stored().preset_name, c);

    rig.click("Undo");
    assert_eq!(name_of(&mut rig, 0), b);
}

#[test]
fn a_renamed_favourite_keeps_its_number() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["One", "Two"] {
        preset::favourites::set(folder.path(), name, true).unwrap();
    }
    preset::favourites::rename(folder.path(), "one", "First").unwrap();
    assert_eq!(
        preset::favourites::read(folder.path()).unwrap(),
        ["First", "Two"]
    );
}
