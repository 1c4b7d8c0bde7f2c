//! Controllers that turn knobs, and the wheels on the screen.

use super::rig::{Call, RATE_HZ, Rig};
use crate::link::lock;
use crate::spectrum::measure_tone;
use crate::synth::event::Event;
use crate::synth::params::{Osc, Param};
use egui::vec2;

const LEVEL: Param = Osc::Level.of(0);
/// By itself, it is the channel's volume.
const VOLUME_CC: u8 = 7;

fn turn(rig: &mut Rig, number: u8, value: u8) {
    rig.midi(Event::Controller {
        channel: 0,
        number,
        value,
    });
}

/// A held note whose level has learnt a controller, and the note's peak at full level.
fn learnt() -> (Rig, f32) {
    let mut rig = Rig::new();
    rig.strike(57);
    let full = rig.peak();
    rig.pick("Osc 1 Level", &["MIDI learn"]);
    assert!(rig.shows("Move the MIDI controller that is to turn Osc 1 Level."));
    // The sustain pedal is not to be had.
    turn(&mut rig, 64, 0);
    turn(&mut rig, VOLUME_CC, 10);
    rig.settle();
    assert!(rig.shows("CC 7 now turns Osc 1 Level."));
    (rig, full)
}

fn assert_level(rig: &mut Rig, full: f32, share: f32) {
    let heard = rig.peak() / full;
    assert!((heard - share).abs() < 0.02, "{heard} is not {share}");
}

#[test]
fn a_learnt_controller_turns_its_knob_and_nothing_else_until_it_is_forgotten() {
    let (mut rig, full) = learnt();
    turn(&mut rig, VOLUME_CC, 64);
    assert_level(&mut rig, full, 0.5);
    rig.settle();
    assert_eq!(
        rig.take_calls(),
        [Call::Begin(LEVEL), Call::Set(LEVEL, 50.0), Call::End(LEVEL)]
    );
    assert!(rig.harness.state().model.history.undo.is_empty());
    rig.type_into("Osc 1 Level", "80");
    assert_level(&mut rig, full, 0.8);
    rig.pick("Osc 1 Level", &["Forget CC 7"]);
    turn(&mut rig, VOLUME_CC, 127);
    rig.settle();
    assert_eq!(
        (rig.value(LEVEL), rig.link.stored().bindings),
        (80.0, vec![])
    );
}

#[test]
fn with_the_window_closed_it_holds_is_saved_and_gives_way_to_automation() {
    let (mut rig, full) = learnt();
    rig.harness.state_mut().close();
    turn(&mut rig, VOLUME_CC, 32);
    rig.play(1.0);
    assert_level(&mut rig, full, 0.25);
    let saved = serde_json::to_string(&rig.link.stored()).unwrap();
    lock(&rig.host).values.set(LEVEL, 60.0);
    assert_level(&mut rig, full, 0.6);

    let mut reopened = Rig::new();
    reopened.link.load(serde_json::from_str(&saved).unwrap());
    reopened.strike(57);
    assert_level(&mut reopened, full, 0.25);
    turn(&mut reopened, VOLUME_CC, 127);
    assert_level(&mut reopened, full, 1.0);
}

#[test]
fn the_pitch_wheel_bends_while_it_is_held_and_springs_back() {
    let mut rig = Rig::new();
    rig.strike(69);
    let (wheel, up) = (rig.centre("Pitch wheel"), vec2(0.0, -30.0));
    rig.harness.hover_at(wheel);
    rig.harness.drag_at(wheel);
    rig.harness.hover_at(wheel + up);
    for hz in [466.164, 440.0] {
        rig.settle();
        rig.play(0.2);
        let heard = measure_tone(&rig.play(0.5), RATE_HZ, hz).unwrap();
        assert!((heard.hz - hz).abs() < 0.01, "{heard:?}");
        rig.harness.drop_at(wheel + up);
    }
}

#[test]
fn the_mod_wheel_stays_where_it_is_left_and_follows_midi() {
    let mut rig = Rig::new();
    rig.drag(rig.centre("Source Mod Wheel"), rig.centre("Osc 1 Level"));
    rig.strike(57);
    let full = rig.peak();
    rig.drag(
        rig.centre("Mod wheel"),
        rig.centre("Mod wheel") - vec2(0.0, 70.0),
    );
    assert_level(&mut rig, full, 0.5);
    turn(&mut rig, 1, 0);
    assert_level(&mut rig, full, 1.0);
    rig.settle();
    assert_eq!(rig.harness.state().model.motion.wheels, [0.0; 2]);
}
