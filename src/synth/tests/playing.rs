//! Keys, pedals, controllers and the voice limit.

use super::*;
use crate::synth::midi::event::Expression;
use crate::synth::params::Main;

const SUSTAIN: u8 = 64;
const SOSTENUTO: u8 = 66;

#[test]
fn a_key_struck_again_under_the_pedal_outlasts_the_pedal_on_every_channel() {
    for mode in ["poly", "mono", "legato"] {
        let mut synth = sines(&format!("voice_mode={mode}"));
        for channel in 0..16 {
            let (key, off) = (note(channel, 60), Event::NoteOff(note(channel, 60).into()));
            synth
                .control(channel, SUSTAIN, 127)
                .strike(key, 1.0)
                .wait(0.01)
                .send(off)
                .wait(0.01);
            synth
                .strike(key, 1.0)
                .wait(0.01)
                .control(channel, SUSTAIN, 0);
            assert!(!synth.is_silent(), "{mode}, channel {channel}");
            assert!(synth.send(off).is_silent(), "{mode}, channel {channel}");
        }
    }
}

#[test]
fn a_pedal_holds_only_its_own_channel() {
    let mut synth = sines("");
    synth
        .control(1, SUSTAIN, 127)
        .on(60)
        .strike(note(1, 64), 1.0)
        .wait(0.01)
        .send(Event::NoteOff(Notes::default()));
    assert_eq!(synth.keys(), [64]);
}

#[test]
fn one_voice_stays_on_the_last_key_under_the_pedal() {
    for mode in ["mono", "legato"] {
        let mut synth = sines(&format!("voice_mode={mode}"));
        synth
            .on(60)
            .wait(0.01)
            .control(0, SUSTAIN, 127)
            .off(60)
            .on(64)
            .wait(0.01)
            .off(64);
        assert_eq!(synth.keys(), [64]);
        assert!(synth.control(0, SUSTAIN, 0).is_silent());
    }
}

#[test]
fn overlapping_notes_on_one_voice_end_in_silence_in_either_order() {
    for mode in ["mono", "legato"] {
        for notes in [
            [note(0, 60), note(0, 64)],
            [with_id(60, 1), with_id(64, 2)],
            [with_id(60, 1), with_id(60, 2)],
        ] {
            for first in 0..2 {
                let mut synth = sines(&format!("voice_mode={mode}"));
                synth
                    .strike(notes[0], 1.0)
                    .wait(0.01)
                    .strike(notes[1], 1.0)
                    .wait(0.01);
                assert_eq!(
                    synth.send(Event::NoteOff(notes[first].into())).keys(),
                    [notes[1 - first].key]
                );
                assert_eq!(synth.ended(), [notes[first]]);
                assert!(
                    synth
                        .send(Event::NoteOff(notes[1 - first].into()))
                        .is_silent()
                );
                assert_eq!(synth.ended(), [notes[1 - first]]);
            }
        }
    }
}

#[test]
fn legato_keeps_its_envelope_and_mono_starts_a_new_one() {
    for (mode, is_new) in [("legato", false), ("mono", true)] {
        let mut synth = sines(&format!("voice_mode={mode} amp_decay=0.2 amp_sustain=10"));
        let held = rms(&synth.on(69).wait(0.5).play(0.02));
        assert_eq!(rms(&synth.on(81).play(0.02)) > 2.0 * held, is_new, "{mode}");
    }
}

#[test]
fn a_glide_takes_its_time_and_arrives_in_tune() {
    let mut synth = sines("voice_mode=legato glide=1");
    let halfway = synth.on(69).wait(0.1).on(93).wait(0.45).play(0.1);
    let rises = halfway
        .windows(2)
        .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
        .count();
    assert!((87..=89).contains(&rises), "{rises}");
    assert!(cents(synth.wait(0.3).tone(1_760.0).hz, 1_760.0).abs() < 0.001);
}

#[test]
fn a_note_on_with_velocity_0_releases_in_every_mode() {
    for mode in ["poly", "mono", "legato"] {
        for key in [note(3, 60), with_id(60, 7)] {
            assert!(
                sines(&format!("voice_mode={mode}"))
                    .strike(key, 1.0)
                    .wait(0.01)
                    .strike(key, 0.0)
                    .is_silent()
            );
        }
    }
}

#[test]
fn the_newest_notes_sound_and_the_limit_holds() {
    let mut synth = sines("voices=3");
    for chord in [[48, 52, 55, 59, 62], [70, 72, 76, 80, 84]] {
        for key in chord {
            assert!(synth.on(key).engine.voice_count() <= 3);
        }
        assert_eq!(synth.keys(), chord[2..]);
    }
    assert_eq!(synth.set("voices=1").keys(), [84]);
    // Notes that lose their voice on their first sample are never heard at all.
    let mut crowded = sines("voices=1 phase=retrigger");
    assert_eq!(
        crowded.on(48).on(52).on(55).play(0.05),
        sines("phase=retrigger").on(55).play(0.05)
    );
}

#[test]
fn released_notes_are_stolen_before_held_ones() {
    let mut synth = sines("voices=2 amp_release=20");
    assert_eq!(
        synth.on(60).on(64).wait(0.01).off(64).on(67).keys(),
        [60, 67]
    );
}

#[test]
fn a_soft_attack_owes_nothing_to_the_loud_note_before_it() {
    let patch = "phase=retrigger filter_mode=lp24 resonance=60 filter_env=3 mod1_source=velocity mod1_target=cutoff mod1_amount=-20";
    for mode in ["poly", "mono", "legato"] {
        let new = || Synth::new(&format!("{patch} voice_mode={mode}"));
        let soft = new().strike(note(0, 60), 0.1).play(0.05);
        // The loud note is still in its release, so take its own tail away.
        let (mut both, mut loud) = (new(), new());
        let tail = loud.on(60).wait(0.1).off(60).wait(0.01).play(0.05);
        let sum = both
            .on(60)
            .wait(0.1)
            .off(60)
            .wait(0.01)
            .strike(note(0, 60), 0.1)
            .play(0.05);
        let first = if mode == "poly" { 0 } else { 320 };
        let error = (first..soft.len())
            .map(|n| sum[n] - soft[n] - if mode == "poly" { tail[n] } else { 0.0 });
        assert!(error.map(f32::abs).all(|error| error < 1e-6), "{mode}");
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let mut synth = sines("");
    synth
        .on(60)
        .wait(0.01)
        .control(0, SOSTENUTO, 127)
        .on(64)
        .control(0, SOSTENUTO, 100)
        .wait(0.01)
        .off(60)
        .off(64);
    assert_eq!(synth.keys(), [60]);
    assert!(synth.control(0, SOSTENUTO, 0).is_silent());
}

#[test]
fn all_notes_off_obeys_the_pedal_and_all_sound_off_does_not() {
    let mut synth = sines("amp_release=20");
    assert_eq!(
        synth
            .control(0, SUSTAIN, 127)
            .on(60)
            .wait(0.01)
            .control(0, 123, 0)
            .keys(),
        [60]
    );
    assert!(synth.control(0, 120, 0).is_silent());
    assert!(
        synth
            .set("amp_release=0.1")
            .control(0, 121, 0)
            .on(60)
            .wait(0.01)
            .control(0, 123, 0)
            .is_silent()
    );
}

#[test]
fn wildcards_ids_and_choke_reach_the_right_notes() {
    let mut synth = sines("");
    synth
        .strike(with_id(60, 1), 1.0)
        .strike(with_id(64, 2), 1.0)
        .strike(note(5, 67), 1.0)
        .strike(note(6, 72), 1.0)
        .wait(0.01);
    assert_eq!(
        synth
            .send(Event::NoteOff(Notes {
                id: Some(1),
                ..Notes::default()
            }))
            .keys(),
        [64, 67, 72]
    );
    assert_eq!(
        synth
            .send(Event::NoteOff(Notes {
                channel: Some(5),
                ..Notes::default()
            }))
            .keys(),
        [64, 72]
    );
    synth.set("amp_release=20").control(0, SUSTAIN, 127);
    assert_eq!(
        synth
            .send(Event::Choke(Notes {
                key: Some(64),
                ..Notes::default()
            }))
            .keys(),
        [72]
    );
    assert!(synth.send(Event::Panic).is_silent());
    assert_eq!(
        synth
            .ended()
            .iter()
            .map(|note| note.key)
            .collect::<Vec<_>>(),
        [60, 67, 64, 72]
    );
}

#[test]
fn pitch_bend_follows_its_range_and_rpn_0() {
    let mut synth = sines("bend_range=7");
    let mut assert_bend = |event, key: f64, controls: &[(u8, u8)]| {
        controls
            .iter()
            .for_each(|(number, value)| _ = synth.control(0, *number, *value));
        assert!(
            cents(
                synth.on(69).send(event).tone(equal_hz(key)).hz,
                equal_hz(key)
            )
            .abs()
                < 0.001,
            "{key}"
        );
    };
    assert_bend(bend(0, 8_192), 69.0, &[]);
    assert_bend(bend(0, 16_383), 76.0, &[]);
    assert_bend(bend(0, 0), 56.5, &[(101, 0), (100, 0), (6, 12), (38, 50)]);
    assert_bend(bend(0, 0), 56.5, &[(99, 1), (98, 8), (6, 3)]);
}

#[test]
fn mpe_bends_each_note_and_the_master_rules_them_all() {
    let mut by_message = sines("");
    by_message
        .control(0, 101, 0)
        .control(0, 100, 6)
        .control(0, 6, 7);
    for mut synth in [by_message, sines("mpe=on")] {
        synth
            .send(bend(1, 6_144))
            .strike(note(1, 72), 1.0)
            .strike(note(2, 67), 1.0);
        assert_eq!(synth.keys(), [60, 67]);
        synth
            .send(bend(0, 0))
            .control(0, SUSTAIN, 127)
            .wait(0.01)
            .send(Event::NoteOff(Notes::default()));
        // The channel's next bend belongs to its next note.
        assert_eq!(synth.send(bend(1, 8_192)).keys(), [58, 65]);
    }
}

#[test]
fn every_gesture_reaches_its_source() {
    let express = |kind| Event::Expression {
        notes: note(0, 60).into(),
        kind,
        value: 1.0,
    };
    for (source, event) in [
        (
            "mod_wheel",
            Event::Controller {
                channel: 0,
                number: 1,
                value: 127,
            },
        ),
        ("mod_wheel", express(Expression::Vibrato)),
        (
            "pressure",
            Event::ChannelPressure {
                channel: 0,
                value: 1.0,
            },
        ),
        ("pressure", express(Expression::Pressure)),
        (
            "timbre",
            Event::Controller {
                channel: 0,
                number: 74,
                value: 127,
            },
        ),
        ("timbre", express(Expression::Brightness)),
    ] {
        let mut synth = sines(&format!(
            "mod1_source={source} mod1_target=pitch mod1_amount=50"
        ));
        assert_eq!(
            synth
                .on(60)
                .strike(note(1, 65), 1.0)
                .wait(0.01)
                .send(event)
                .keys(),
            [65, 72],
            "{event:?}"
        );
    }
}

#[test]
fn expressions_and_host_modulation_change_one_note() {
    let notes = Notes {
        id: Some(1),
        ..Notes::default()
    };
    let mut synth = sines("");
    synth
        .strike(with_id(60, 1), 1.0)
        .strike(with_id(67, 2), 1.0)
        .wait(0.01);
    assert_eq!(
        synth
            .send(Event::Expression {
                notes,
                kind: Expression::Tuning,
                value: 3.0
            })
            .keys(),
        [63, 67]
    );
    assert_eq!(
        synth
            .send(Event::Modulation {
                notes,
                param: Main::Pan.into(),
                offset: 0.5
            })
            .keys(),
        [67]
    );
    synth.send(Event::Modulation {
        notes,
        param: Main::Pan.into(),
        offset: 0.0,
    });
    assert_eq!(synth.keys(), [63, 67]);
    assert_eq!(
        synth
            .send(Event::Expression {
                notes,
                kind: Expression::Volume,
                value: 0.0
            })
            .keys(),
        [67]
    );
}
