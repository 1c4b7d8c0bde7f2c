//! Which keys are played, and in what order.

use super::*;
use crate::synth::params::Arp;
use crate::synth::patch::Patch;
use crate::tuning::KeyMap;

#[test]
fn each_mode_has_its_order() {
    for (settings, melody) in [
        ("arp_mode=up", "60 64 67 60 64 67 60"),
        ("arp_mode=up arp_octaves=2", "60 64 67 72 76 79 60"),
        ("arp_mode=down arp_octaves=2", "79 76 72 67 64 60 79"),
        ("arp_mode=up-down", "60 64 67 64 60 64 67"),
        ("arp_mode=chord arp_octaves=2", "60+64+67 72+76+79 60+64+67"),
    ] {
        let steps = melody.split(' ').count();
        assert_eq!(arp(settings).chord(&[64, 67, 60]).melody(steps), melody);
    }
    assert_eq!(arp("arp_mode=up-down").on(60).melody(3), "60 60 60");
    let mut synth = arp("arp_mode=as-played arp_octaves=2");
    synth
        .on(67)
        .skip(STEP / 2)
        .on(60)
        .skip(1)
        .on(64)
        .skip(STEP / 2 - 1);
    assert_eq!(synth.melody(6), "60 64 79 72 76 67");
}

#[test]
fn random_plays_each_note_about_as_often_and_none_twice_running() {
    let mut synth = Synth::at(
        8_000.0,
        "arp=on arp_mode=random arp_octaves=2 arp_rate=1/32",
    );
    synth.engine.set_transport(1_000.0, None);
    synth.at_beat(0.0).chord(&[60, 64]);
    let onsets = synth.onsets(1_000 * 60);
    assert!(onsets.len() == 1_000 && onsets.windows(2).all(|pair| pair[0].1 != pair[1].1));
    for key in [60, 64, 72, 76] {
        let count = onsets.iter().filter(|onset| onset.1 == key).count();
        assert!((220..280).contains(&count), "{key}: {count}");
    }
}

#[test]
fn the_events_of_one_sample_give_the_same_audio_in_any_order() {
    let on = |key| Event::NoteOn {
        note: note(0, key),
        velocity: f32::from(key) / 100.0,
    };
    let off = |key| Event::NoteOff(note(0, key).into());
    // One key is in both chords.
    let change = [off(60), on(69), off(64), on(64), on(57)];
    for mode in ["up", "as-played", "random", "chord", "down arp_latch=on"] {
        let perform = |turn: usize| {
            let (mut synth, mut change) = (arp(&format!("arp_mode={mode}")), change);
            synth.chord(if turn.is_multiple_of(2) {
                &[60, 64]
            } else {
                &[64, 60]
            });
            synth.skip(3 * STEP);
            change.rotate_left(turn);
            change.into_iter().for_each(|event| _ = synth.send(event));
            (
                synth.frames(4 * STEP),
                synth.engine.arp_activity().unwrap().keys,
            )
        };
        let first = perform(0);
        assert_eq!(Vec::from_iter(keys_of(first.1)), [57, 64, 69]);
        assert!((1..5).all(|turn| perform(turn) == first), "{mode}");
    }
}

#[test]
fn a_chord_that_changes_between_steps_goes_on_from_its_last_note() {
    let mut synth = arp("");
    assert_eq!(synth.chord(&[60, 64, 67]).melody(2), "60 64");
    assert_eq!(synth.chord(&[55, 65]).melody(2), "65 67");
    assert_eq!(synth.lift(&[55, 65]).melody(2), "60 64");
    // With no key left from the old chord, the pattern starts again.
    assert_eq!(
        synth.lift(&[60, 64, 67]).chord(&[62, 69]).melody(2),
        "62 69"
    );
}

#[test]
fn the_latch_and_the_pedal_keep_a_chord_until_the_next_and_leave_the_gate_alone() {
    let holds: [fn(&mut Synth, bool); 2] = [
        |synth, is_on| synth.engine.set(Arp::Latch, f32::from(is_on)),
        |synth, is_on| _ = synth.control(0, 64, 127 * u8::from(is_on)),
    ];
    for hold in holds {
        let mut synth = arp("amp_release=1ms");
        hold(&mut synth, true);
        assert_eq!(synth.chord(&[60, 64]).melody(1), "60");
        assert_eq!(synth.off(60).on(67).melody(3), "64 67 60");
        assert_eq!(synth.lift(&[64, 67]).melody(2), "64 67");
        assert_eq!(synth.chord(&[50, 53]).lift(&[50, 53]).melody(3), "50 53 50");
        assert_eq!(
            (synth.engine.voice_count(), synth.engine.is_sounding()),
            (0, true)
        );
        assert_eq!(synth.ended(), [60, 64, 67].map(|key| note(0, key)));
        hold(&mut synth, false);
        assert!(synth.is_silent());
        assert_eq!(synth.ended(), [50, 53].map(|key| note(0, key)));
    }
}

#[test]
fn the_sostenuto_pedal_keeps_its_keys_under_new_ones() {
    let mut synth = arp("");
    synth.on(48).control(0, 66, 127).off(48).skip(STEP);
    assert_eq!(synth.on(60).melody(3), "48 60 48");
    assert_eq!(synth.off(60).melody(2), "48 48");
    assert!(synth.control(0, 66, 0).is_silent());
}

#[test]
fn panic_all_notes_off_a_choke_and_a_reset_each_end_a_latched_arpeggio() {
    let ends: [fn(&mut Synth); 6] = [
        |synth| _ = synth.send(Event::Panic),
        |synth| _ = synth.control(0, 120, 0),
        |synth| _ = synth.control(0, 123, 0),
        |synth| _ = synth.send(Event::Choke(with_id(60, 7).into())),
        |synth| synth.engine.handle_sysex(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]),
        |synth| _ = synth.set("mpe=on"),
    ];
    for (index, end) in ends.into_iter().enumerate() {
        let mut synth = arp("arp_latch=on arp_octaves=2");
        synth.strike(with_id(60, 7), 1.0).off(60).skip(STEP + 100);
        end(&mut synth);
        assert!(synth.is_silent(), "{index}");
        assert_eq!(synth.ended(), [with_id(60, 7)]);
    }
}

#[test]
fn held_keys_pass_to_the_arpeggiator_and_back_and_end_once() {
    let switches: [fn(&mut Synth, bool); 2] = [
        |synth, is_on| synth.engine.set(Arp::On, f32::from(is_on)),
        |synth, is_on| {
            let mut patch = Patch {
                values: synth.engine.settings.values,
                ..Patch::default()
            };
            patch.values.set(Arp::On, f32::from(is_on));
            synth.engine.set_patch(&patch);
        },
    ];
    for switch in switches {
        for (mode, heard) in [("poly", &[60, 64, 67][..]), ("legato", &[67])] {
            let mut synth = sines(&format!("voice_mode={mode}"));
            synth.on(60).on(64).wait(0.1).on(67).wait(0.1);
            switch(&mut synth, true);
            assert_eq!(synth.melody(5), "60 64 67 60 64");
            switch(&mut synth, false);
            assert_eq!(synth.keys(), heard);
            assert_eq!(synth.ended(), []);
            assert!(synth.lift(&[60, 64, 67]).is_silent());
            assert_eq!(synth.ended().len(), 3);
        }
    }
    let mut synth = sines("");
    synth.control(0, 64, 127).on(60).wait(0.1).off(60).on(64);
    assert_eq!(synth.set("arp=on").melody(3), "60 64 60");
    assert_eq!(synth.set("arp=off").off(64).keys(), [60, 64]);
    assert!(synth.control(0, 64, 0).is_silent());
}

#[test]
fn a_change_of_preset_keeps_the_place_in_the_pattern_and_in_time() {
    let mut synth = arp("");
    synth.chord(&[60, 64, 67]).skip(STEP + 1_000);
    let mut patch = Patch::default();
    patch.values.set(Arp::On, 1.0);
    synth.engine.set_patch(&patch);
    assert_eq!(synth.onsets(2 * STEP), [(5_000, 67), (11_000, 60)]);
}

#[test]
fn an_octave_is_the_tunings_own_and_is_left_out_past_the_keyboard() {
    let equal = |notes: f64| {
        KeyMap::from_hz(std::array::from_fn(|key| {
            261.0 * ((key as f64 - 60.0) / notes).exp2()
        }))
    };
    for (notes, key, melody) in [
        (19.0, 60, "117 98 79 60 117"),
        (5.0, 60, "75 70 65 60 75"),
        (31.0, 60, "122 91 60 122 91"),
        // Bohlen and Pierce's scale has no octave: 13 steps make a twelfth.
        (13.0 / 3_f64.log2(), 60, "85 76 68 60 85"),
        (12.0, 104, "116 104 116 104 116"),
    ] {
        let mut synth = arp("arp_mode=down arp_octaves=4");
        synth.engine.set_scale(Some(&equal(notes)));
        assert_eq!(synth.on(key).melody(5), melody);
    }
}

#[test]
fn a_step_that_is_transposed_to_no_key_is_a_rest() {
    let lane = "+0, +1, +2, +48, -48";
    assert_eq!(arp("").lane(lane).on(100).melody(5), "100 101 102 - 52");
    let mut synth = arp("");
    let hz = std::array::from_fn(|key| if key == 41 { 0.0 } else { equal_hz(key as f64) });
    synth.engine.set_scale(Some(&KeyMap::from_hz(hz)));
    synth.engine.set_keys_left_out(0, 1 << 42);
    assert_eq!(
        synth.lane(lane).chord(&[40, 41]).melody(6),
        "40 - - 88 - 40"
    );
    assert_eq!(synth.ended(), [note(0, 41)]);
}
