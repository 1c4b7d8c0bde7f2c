//! The Arp tab.

use super::rig::Rig;
use crate::synth::params::Arp;
use egui::{Key, Modifiers, pos2, vec2};

fn lane(rig: &Rig) -> String {
    rig.link.project.stored().patterns.lane.to_string()
}

#[test]
fn a_lane_is_made_by_keys_alone_and_is_heard() {
    let mut rig = Rig::on_tab("Arp");
    rig.type_into("Steps", "3");
    rig.type_into("Step 1 velocity", "40");
    rig.type_into("Step 2 transposition", "+7");
    rig.press(Modifiers::NONE, Key::ArrowDown);
    rig.node("Step 3 plays").focus();
    rig.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(lane(&rig), "40%, 100% +6, rest");
    assert_eq!(rig.node("Step 3 plays").value().unwrap(), "Rest");
    rig.type_into("Step 2 transposition", "60");
    assert!(rig.shows("Step 2 transposition takes a number from −48 st to 48 st"));

    rig.click("Arp");
    rig.strike(60);
    rig.play(0.15);
    rig.settle();
    let activity = &rig.harness.state().activity;
    let arp = activity.motion.arp.unwrap();
    assert_eq!(
        (activity.status.held_keys, arp.keys, arp.step),
        (1 << 66, 1 << 60, 1)
    );
    assert_eq!(rig.value(Arp::On), 1.0);
}

#[test]
fn a_fast_drag_paints_every_step_that_it_crosses_and_is_undone_at_once() {
    let mut rig = Rig::on_tab("Arp");
    let (plain, graph) = (
        lane(&rig),
        rig.node("Velocities").rect().shrink2(vec2(0.0, 7.0)),
    );
    let [first, last] = ["Step 1 velocity", "Step 8 velocity"].map(|name| rig.centre(name).x);
    rig.drag(pos2(first, graph.bottom()), pos2(last, graph.top()));
    let steps = rig.link.project.stored().patterns.lane;
    for (index, step) in (0_u8..).zip(steps.steps()) {
        let on_the_line = f32::from(index) * 100.0 / 7.0;
        // Half a column is 7 points of the line's rise.
        assert!(
            (f32::from(step.velocity_percent) - on_the_line).abs() < 8.0,
            "{steps}"
        );
    }
    rig.click("Undo");
    assert_eq!(lane(&rig), plain);
}

#[test]
fn a_shortened_lane_keeps_its_other_steps() {
    let mut rig = Rig::on_tab("Arp");
    rig.click("Start from");
    rig.click("Gallop");
    let second = pos2(rig.centre("Step 2 plays").x, rig.centre("Step numbers").y);
    rig.click_at(second, egui::PointerButton::Primary, 1);
    assert_eq!(lane(&rig), "100%, tie | 60%, 75%");
    rig.type_into("Steps", "4");
    assert_eq!(lane(&rig), "100%, tie, 60%, 75%");
}
