//! The arpeggiator's notes are ordinary notes: most of these tests play them by hand too.

use super::*;
use crate::synth::midi::event::Expression;

/// The frame, the key, and the velocity, which is 0 for a note-off.
type Score<'a> = &'a [(usize, u8, f32)];

fn by_hand(settings: &str, score: Score, frames: usize) -> Vec<f32> {
    let (mut synth, mut audio) = (Synth::new(settings), Vec::new());
    for &(frame, key, velocity) in score {
        audio.extend(synth.frames(frame - audio.len()));
        synth.strike(note(0, key), velocity);
    }
    audio.extend(synth.frames(frames - audio.len()));
    audio
}

#[track_caller]
fn assert_plays(settings: &str, lane: &str, keys: &[u8], score: Score) {
    let frames = lane.split(',').count() * STEP;
    let mut synth = Synth::new(&format!("arp=on {settings}"));
    let audio = synth.lane(lane).chord(keys).frames(frames);
    assert!(audio == by_hand(settings, score, frames), "{settings}");
}

#[test]
fn the_lane_gives_velocities_transpositions_rests_and_ties_and_the_swing_delays_odd_steps() {
    let score = [
        (0, 60, 1.0),
        (3_750, 60, 0.0),
        (7_500, 76, 0.5),
        // Half of the second tie's step, which the swing has shortened.
        (21_750, 76, 0.0),
        (31_500, 55, 0.25),
        (33_750, 55, 0.0),
    ];
    let (settings, lane) = (
        "arp_swing=50 temperament=meantone",
        "100%, 50% +12, tie, tie, rest, 25% -5",
    );
    assert_plays(settings, lane, &[60, 64], &score);
}

#[test]
fn at_a_gate_of_100_percent_a_repeated_note_is_struck_again_and_only_legato_joins_the_others() {
    let (first, repeat) = ([(0, 60, 1.0)], [(STEP, 60, 0.0), (STEP, 60, 1.0)]);
    let (off, on) = ((2 * STEP, 60, 0.0), (2 * STEP, 67, 1.0));
    for (mode, change) in [
        ("poly", [off, on]),
        ("mono", [off, on]),
        ("legato", [on, off]),
    ] {
        let settings = format!("arp_gate=100 glide=30ms amp_sustain=30 voice_mode={mode}");
        let score = [&first[..], &repeat, &change].concat();
        assert_plays(&settings, "+0, +0, +7", &[60], &score);
    }
}

#[test]
fn in_legato_a_slide_glides_with_no_new_attack_whatever_the_gate() {
    let score = [
        (0, 60, 1.0),
        (2 * STEP, 72, 1.0),
        (2 * STEP, 60, 0.0),
        (2 * STEP + 600, 72, 0.0),
        (3 * STEP, 60, 1.0),
        (3 * STEP + 600, 60, 0.0),
    ];
    let settings = "arp_gate=10 glide=5ms voice_mode=legato amp_sustain=30";
    assert_plays(settings, "note, tie, slide +12, note", &[60], &score);
}

#[test]
fn a_note_has_the_bend_and_the_pressure_of_its_own_key() {
    let slow = "arp_rate=2/1 arp_gate=100 arp_octaves=2 amp_release=1ms";
    let route = "mod1_source=pressure mod1_target=osc1_fine mod1_amount=100";
    let mut synth = arp(&format!("{slow} {route}"));
    let express = |note: Note, kind, value| Event::Expression {
        notes: note.into(),
        kind,
        value,
    };
    synth.strike(with_id(60, 1), 1.0).on(72);
    synth.send(express(with_id(60, 1), Expression::Tuning, 0.25));
    synth.assert_pitch(60.25).wait(3.5).assert_pitch(72.0);
    synth.send(express(note(0, 72), Expression::Pressure, 0.5));
    synth.assert_pitch(72.5).wait(2.5);
    // This is the first key's octave, and the second key has no say in it.
    synth.send(express(note(0, 72), Expression::Pressure, 1.0));
    synth.assert_pitch(72.25).wait(3.5).assert_pitch(85.0);
}

#[test]
fn under_mpe_a_latched_key_keeps_its_bend_when_its_channel_moves_on() {
    let mut synth = arp("mpe=on arp_latch=on arp_rate=2/1 arp_gate=100 amp_release=1ms");
    synth.send(bend(1, 8_192 - 512)).strike(note(1, 60), 1.0);
    synth.strike(note(2, 67), 1.0).assert_pitch(57.0);
    synth
        .strike(note(1, 60), 0.0)
        .send(bend(1, 0))
        .assert_pitch(57.0);
    synth
        .send(bend(2, 8_192 - 256))
        .wait(2.5)
        .assert_pitch(65.5);
    synth.send(bend(0, 0)).wait(3.5).assert_pitch(55.0);
}

#[test]
fn the_lane_is_a_source_with_the_arpeggiator_on_or_off() {
    let route = "mod1_source=lane mod1_target=osc1_fine mod1_amount=100 arp_rate=1/2";
    for settings in ["", "arp=on amp_release=1ms"] {
        let mut synth = sines(&format!("{route} {settings}"));
        // The lane starts with the first key, whenever that comes.
        synth.lane("20%, tie 70%, tie 0%").wait(0.4).on(69);
        for pitch in [69.2, 69.7] {
            synth.assert_pitch(pitch).wait(0.25);
        }
    }
}

#[test]
fn routes_move_the_gate_and_the_swing() {
    let routes = "macro1=100 mod1_source=macro1 mod1_target=arp_swing mod1_amount=50 \
                  mod2_source=lane mod2_target=arp_gate mod2_amount=50 arp_gate=25";
    let mut synth = arp(routes);
    assert_eq!(
        synth
            .lane("100%, 50%")
            .on(60)
            .skip(5_624)
            .engine
            .held_keys(),
        1 << 60
    );
    assert_eq!(synth.skip(2).engine.held_keys(), 0);
    assert_eq!(synth.onsets(1_900), [(7_500 - 5_626, 60)]);
    assert_eq!(synth.skip(2_223).engine.held_keys(), 1 << 60);
    assert_eq!(synth.skip(2).engine.held_keys(), 0);
}

#[test]
fn a_key_ends_only_once_its_last_note_has_died_away() {
    let mut synth = arp("arp_octaves=2 amp_release=100ms");
    synth.strike(with_id(60, 3), 1.0).skip(STEP + 100).off(60);
    assert_eq!(synth.wait(0.09).ended(), []);
    assert_eq!(synth.wait(0.02).ended(), [with_id(60, 3)]);
}

#[test]
fn while_it_is_off_its_controls_and_the_song_change_nothing() {
    let score = [(100, 60, 1.0), (7_000, 64, 0.5), (9_000, 60, 0.0)];
    let mut synth = Synth::new("arp_latch=on arp_mode=chord arp_gate=5 arp_octaves=3");
    let mut audio = synth.lane("rest, +5").at_beat(0.3).frames(100);
    audio.extend(synth.on(60).frames(6_900));
    audio.extend(synth.at_beat(9.0).strike(note(0, 64), 0.5).frames(2_000));
    audio.extend(synth.off(60).frames(9_000));
    assert!(audio == by_hand("", &score, 18_000));
}
