//! Tags, descriptions and random sounds in the browser.

use super::rig::Rig;
use crate::link::lock;
use crate::synth::params::Main;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;

fn save(rig: &mut Rig, name: &str, fields: [&str; 2]) {
    rig.click("Save");
    for (field, text) in [
        ("Name", name),
        ("Tags", fields[0]),
        ("Description", fields[1]),
    ] {
        rig.node(field).focus();
        rig.settle();
        rig.press(Modifiers::COMMAND, Key::A);
        rig.harness.event(Event::Text(text.into()));
        rig.settle();
    }
    rig.click("Save preset");
}

#[test]
fn a_users_tags_and_description_are_shown_searched_and_filtered() {
    let mut rig = Rig::new();
    save(&mut rig, "One", ["Aaa, aab", "For a rainy morning."]);
    save(&mut rig, "Two", ["aaa", "For the evening."]);
    let listed =
        |rig: &Rig| ["My One", "My Two"].map(|name| rig.harness.query_by_label(name).is_some());
    rig.click("Browse presets");
    rig.click("Show My presets");
    assert!(rig.shows("For the evening.") && listed(&rig) == [true, true]);
    rig.click("Tag aab");
    assert_eq!(listed(&rig), [true, false]);
    rig.click("Tag aab");
    rig.type_into("Search", "evening aaa");
    assert_eq!(listed(&rig), [false, true]);
}

#[test]
fn a_description_that_is_too_long_is_explained_and_not_saved() {
    let mut rig = Rig::new();
    save(&mut rig, "One", ["a", &"word ".repeat(70)]);
    assert!(rig.shows("at most 300 characters") && !rig.shows("Saved "));
}

#[test]
fn a_random_sound_and_its_variation_are_one_undo_step_each() {
    let mut rig = Rig::new();
    rig.automate(Main::Reference, 415.0);
    let values = |rig: &Rig| lock(&rig.host).values;
    let before = values(&rig);
    for name in ["Browse presets", "Random", "Bell"] {
        rig.click(name);
    }
    let drawn = values(&rig);
    assert!(
        rig.link
            .project
            .stored()
            .preset_name
            .starts_with("Random Bell ")
    );
    assert!(drawn != before && drawn.get(Main::Reference) == 415.0);
    rig.click("Vary");
    assert!(values(&rig) != drawn);
    rig.click("Undo");
    assert!(values(&rig) == drawn);
    rig.click("Undo");
    assert!(values(&rig) == before);
}
