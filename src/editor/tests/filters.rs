//! The filters' panel.

use super::rig::Rig;
use crate::synth::params::{Filter, Main, Sender};
use egui::vec2;

#[test]
fn choosing_a_model_switches_the_filter_on_and_renames_its_modes() {
    let mut rig = Rig::new();
    rig.click("Show filter 2");
    rig.click("Filter 2 Model");
    rig.click("Comb");
    assert_eq!(rig.node("Filter 2 Mode").value().unwrap(), "Dark string");
    rig.click("Filter 2 Mode");
    rig.click("Bright pipe");
    assert_eq!(rig.value(Filter::Mode.of(1)), 4.0);
    rig.click("Undo");
    rig.click("Undo");
    let values = [Filter::Mode.of(0), Filter::Mode.of(1), Filter::Model.of(1)];
    assert_eq!(values.map(|param| rig.value(param)), [0.0; 3]);
}

#[test]
fn dragging_the_other_filters_dot_shows_its_knobs() {
    let mut rig = Rig::new();
    rig.automate(Filter::Mode.of(1), 4.0);
    rig.automate(Filter::Cutoff.of(1), 200.0);
    let dot = rig.centre("Drag to set Filter 2 Cutoff and Filter 2 Resonance.");
    rig.drag(dot, dot + vec2(30.0, 0.0));
    assert!(rig.value(Filter::Cutoff.of(1)) > 300.0 && rig.value(Filter::Mode.of(0)) == 0.0);
    assert_eq!(rig.node("Filter 2 Mode").value().unwrap(), "High-pass");
}

#[test]
fn a_filter_that_nothing_enters_says_so() {
    const HINT: &str = "Nothing enters filter 2. Send a sound to it, in that sound's menu.";
    let mut rig = Rig::new();
    rig.automate(Filter::Mode.of(1), 1.0);
    assert!(!rig.shows(HINT));
    rig.automate(Main::FilterRouting, 1.0);
    assert!(rig.shows(HINT));
    rig.automate(Sender::Filter.of(0), 2.0);
    assert!(!rig.shows(HINT));
}
