//! Controllers that turn knobs, and the wheels on the screen.

use super::rig::{Call, RATE_HZ, Rig};
use crate::link::lock;
use crate::spectrum::measure_tone;
use crate::synth::midi::event::Event;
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
    assert!(rig.harness.state().doc.history.undo.is_empty());
    rig.type_into("Osc 1 Level", "80");
    assert_level(&mut rig, full, 0.8);
    rig.pick("Osc 1 Level", &["Forget CC 7"]);
    turn(&mut rig, VOLUME_CC, 127);
    rig.settle();
    assert_eq!(
        (rig.value(LEVEL), rig.link.project.stored().bindings),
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
    let saved = serde_json::to_string(&rig.link.project.stored()).unwrap();
    lock(&rig.host).values.set(LEVEL, 60.0);
    assert_level(&mut rig, full, 0.6);

    let mut reopened = Rig::new();
    reopened
        .link
        .project
        .load(serde_json::from_str(&saved).unwrap());
    reopened.strike(57);
    assert_level(&mut reopened, full, 0.25);
    turn(&mut reopened, VOLUME_CC, 127);
    assert_level(&mut reopened, full, 1.0);
}

/// Osc 1's level learns whatever sends these messages, a millisecond apart.
fn learn_from(messages: &[(u8, u8)]) -> Rig {
    let mut rig = Rig::new();
    rig.pick("Osc 1 Level", &["MIDI learn"]);
    send(&mut rig, messages);
    rig
}

/// Gives the level once they have all come.
fn send(rig: &mut Rig, messages: &[(u8, u8)]) -> f32 {
    for (number, value) in messages {
        turn(rig, *number, *value);
        rig.play(0.001);
    }
    rig.play(0.6);
    rig.settle();
    rig.value(LEVEL)
}

fn learnt_number(rig: &Rig) -> Option<u8> {
    rig.link.learn.controller_of(LEVEL)
}

#[test]
fn a_14_bit_fader_is_learnt_by_its_high_half_and_turns_in_its_finest_steps_in_either_order() {
    for is_high_first in [true, false] {
        let pair = |position: u16| {
            let halves = [(20, (position >> 7) as u8), (52, (position & 127) as u8)];
            if is_high_first {
                halves
            } else {
                [halves[1], halves[0]]
            }
        };
        // A slow fader's first messages may all be low halves.
        let mut rig = learn_from(&[&[(52, 100), (52, 127)][..], &pair(129)].concat());
        assert_eq!(learnt_number(&rig), Some(20));
        for (position, level) in [
            (0, 0.0),
            (1, 0.006_1),
            (4_097, 25.006_1),
            (8_192, 50.0),
            (16_383, 100.0),
        ] {
            let heard = send(&mut rig, &pair(position));
            assert!((heard - level).abs() < 1e-3, "{position}: {heard}");
        }
        // Either half may come alone. A high half clears the low one.
        assert_eq!(send(&mut rig, &[(20, 32)]), 25.0);
        assert_eq!(send(&mut rig, &[(52, 64)]), 25.390_625);

        rig.pick("Osc 1 Level", &["Forget CC 20"]);
        rig.pick("Osc 1 Level", &["MIDI learn"]);
        send(&mut rig, &[(52, 70)]);
        assert_eq!(learnt_number(&rig), Some(20));
    }
}

#[test]
fn fine_velocity_is_never_learnt_and_a_lone_controller_above_32_is() {
    let mut rig = learn_from(&[(88, 30), (88, 100)]);
    assert_eq!(learnt_number(&rig), None);
    send(&mut rig, &[(52, 30)]);
    assert_eq!(learnt_number(&rig), Some(52));
}

#[test]
fn a_stored_binding_takes_its_low_half_unless_that_is_bound_itself() {
    let level = r#"{"controller": 7, "param": "osc1_level", "turned": [96, 100.0]}"#;
    let pan = r#", {"controller": 39, "param": "pan"}"#;
    for (other, expected) in [("", 25.390_625), (pan, 25.0)] {
        let mut rig = Rig::new();
        let stored = format!(r#"{{"bindings": [{level}{other}]}}"#);
        rig.link
            .project
            .load(serde_json::from_str(&stored).unwrap());
        assert!((send(&mut rig, &[]) - 75.4).abs() < 0.01);
        assert_eq!(send(&mut rig, &[(39, 64), (7, 32), (39, 64)]), expected);
    }
}

#[test]
fn an_encoder_of_each_coding_steps_from_where_the_knob_stands_whichever_way_it_was_learnt() {
    for (up, down, three_down) in [(1, 127, 125), (65, 63, 61), (1, 65, 67)] {
        for learnt_by in [[up; 4], [down; 4], [up, up, down, down]] {
            let mut rig = learn_from(&learnt_by.map(|value| (16, value)));
            // One that was turned one way only shows its coding on turning the other.
            send(&mut rig, &[(16, up), (16, down)]);
            rig.type_into("Osc 1 Level", "40");
            let level = send(
                &mut rig,
                &[(16, up), (16, up), (16, down), (16, three_down)],
            );
            assert!((level - 39.0).abs() < 1e-3, "{learnt_by:?}: {level}");

            let (saved, mut reopened) = (
                serde_json::to_string(&rig.link.project.stored()),
                Rig::new(),
            );
            lock(&reopened.host).values.set(LEVEL, level);
            reopened
                .link
                .project
                .load(serde_json::from_str(&saved.unwrap()).unwrap());
            assert!((send(&mut reopened, &[(16, down)]) - 38.5).abs() < 1e-3);
        }
    }
}

#[test]
fn a_fader_that_starts_among_an_encoders_values_is_still_a_fader_and_the_menu_can_overrule_that() {
    let mut rig = learn_from(&Vec::from_iter((117..=127).rev().map(|value| (16, value))));
    assert_eq!(send(&mut rig, &[(16, 64)]), 50.0);
    rig.pick("Osc 1 Level", &["CC 16 is", "An encoder: 65 up, 63 down"]);
    assert!((send(&mut rig, &[(16, 66)]) - 51.0).abs() < 1e-3);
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
    assert_eq!(rig.harness.state().activity.motion.wheels, [0.0; 2]);
}
