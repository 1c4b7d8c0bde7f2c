//! Tuning that arrives from outside, and the other system-exclusive messages.

use super::*;
use crate::tuning::KeyMap;

const GM_ON: &[u8] = &[0x7E, 0x7F, 0x09, 1];

impl Synth {
    fn sysex(&mut self, body: &[u8]) -> &mut Self {
        let message = [&[0xF0], body, &[0xF7]].concat();
        assert_no_alloc::assert_no_alloc(|| self.engine.handle_sysex(&message));
        self
    }

    /// Plays one note, whose pitch must be that of a key of equal temperament, with a fraction.
    #[track_caller]
    fn assert_plays(&mut self, channel: u8, key: u8, pitch: f64) -> &mut Self {
        self.strike(note(channel, key), 1.0).assert_pitch(pitch);
        self.send(Event::Choke(Notes::default()))
    }
}

/// A bulk dump that puts every key higher by some semitones and a quarter.
fn dump(program: u8, semitones: u8) -> Vec<u8> {
    let pitches = (0..128).flat_map(|key| [(key + semitones).min(127), 0x20, 0]);
    let head = [0x7E, 0, 8, 1, program].into_iter().chain([b' '; 16]);
    head.chain(pitches).chain([0]).collect()
}

#[test]
fn fine_and_coarse_tuning_shift_one_channel_or_all() {
    let mut synth = sines("");
    synth.rpn(1, 1, 0x60).assert_plays(1, 69, 69.5);
    synth.control(1, 38, 64).rpn(1, 2, 61).control(1, 96, 0);
    let fine = 0.5 + 64.0 / 8_192.0;
    synth.assert_plays(1, 69, 67.0 + fine);
    synth.assert_plays(0, 69, 69.0);
    // Neither Reset All Controllers nor the host's reset undoes a tuning.
    synth.control(1, 121, 0).engine.reset();
    synth.sysex(&[0x7F, 0x7F, 4, 3, 0, 0x20]);
    synth.sysex(&[0x7F, 0x7F, 4, 4, 0, 76]);
    synth.assert_plays(1, 69, 78.5 + fine);
    sines("mpe=on").rpn(0, 2, 66).assert_plays(5, 69, 71.0);
}

#[test]
fn every_form_of_the_tuning_standard_tunes_its_keys() {
    let name = [b' '; 16];
    let (mut bytes, mut pairs) = ([64; 12], [[64, 0]; 12]);
    (bytes[9], pairs[9]) = (64 - 25, [0x30, 0]);
    let mut pitches = [[0x7F; 3]; 128];
    pitches[69] = [68, 0x60, 0];
    let forms: [&[&[u8]]; 8] = [
        &[&[0x7E, 0, 8, 1, 5], &name, pitches.as_flattened(), &[0]],
        &[&[0x7F, 0x7F, 8, 2, 0, 2, 1, 1, 0, 0, 69, 68, 0x60, 0]],
        &[&[0x7E, 0, 8, 4, 1, 5], &name, pitches.as_flattened(), &[0]],
        &[&[0x7E, 0, 8, 5, 1, 5], &name, &bytes, &[0]],
        &[&[0x7E, 0, 8, 6, 1, 5], &name, pairs.as_flattened(), &[0]],
        &[&[0x7E, 0, 8, 7, 1, 5, 1, 69, 68, 0x60, 0]],
        &[&[0x7F, 0, 8, 8, 3, 0x7F, 0x7F], &bytes],
        &[&[0x7E, 0, 8, 9, 3, 0x7F, 0x7F], pairs.as_flattened()],
    ];
    for form in forms {
        let (mut synth, message) = (sines(""), form.concat());
        // A message that is cut short does no harm.
        (0..message.len()).for_each(|length| _ = synth.sysex(&message[..length]));
        assert!(synth.sysex(&message).engine.is_retuned_by_midi());
        synth.assert_plays(15, 69, 68.75).assert_plays(0, 70, 70.0);
        synth
            .send(Event::ClearMidiTuning)
            .assert_plays(15, 69, 69.0);
        assert!(!synth.engine.is_retuned_by_midi());
    }
}

#[test]
fn an_octave_message_reaches_its_channels_and_the_newest_message_wins() {
    let mut synth = sines("");
    let octave = [&[0x7F, 0, 8, 8, 1, 1, 2][..], &[114; 12]].concat();
    synth.sysex(&dump(0, 1)).sysex(&octave);
    for (channel, pitch) in [(0, 61.25), (1, 60.5), (7, 60.5), (14, 60.5), (15, 61.25)] {
        synth.assert_plays(channel, 60, pitch);
    }
    synth.sysex(&dump(0, 2)).assert_plays(1, 60, 62.25);
}

#[test]
fn channels_choose_among_tuning_programs() {
    let mut synth = sines("");
    synth.sysex(&dump(1, 1)).sysex(&dump(2, 2));
    synth.rpn(1, 3, 1).rpn(2, 3, 2).rpn(3, 4, 1).rpn(3, 3, 2);
    // Programs that nobody plays make way for more.
    for program in 0..=255 {
        synth.sysex(&[
            0x7F,
            0,
            8,
            7,
            2 + program / 128,
            program % 128,
            1,
            60,
            0,
            0,
            0,
        ]);
    }
    for (channel, pitch) in [(0, 60.0), (1, 61.25), (2, 62.25), (3, 60.0)] {
        synth.assert_plays(channel, 60, pitch);
    }
}

#[test]
fn only_a_real_time_message_moves_a_sounding_note() {
    let mut synth = sines("");
    synth
        .on(69)
        .wait(0.01)
        .sysex(&dump(0, 1))
        .assert_pitch(69.0);
    synth.sysex(&[0x7F, 0, 8, 2, 0, 1, 69, 72, 0, 0]);
    synth.assert_pitch(72.0);
}

#[test]
fn the_drone_follows_midi_and_a_master_overrules_both() {
    let mut synth = Synth::new("drone=on drone_shape=sine");
    synth.sysex(&dump(0, 1)).assert_pitch(70.25);
    let keys = KeyMap::from_hz([880.0; 128]);
    synth.engine.set_master_tuning(0, Some(&keys));
    assert_eq!(synth.assert_pitch(81.0).engine.drone_hz(), Some(880.0));
}

#[test]
fn a_reset_of_any_make_ends_the_notes_and_undoes_all_that_was_sent() {
    let gs: &[u8] = &[0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41];
    let xg: &[u8] = &[0x43, 0x10, 0x4C, 0, 0, 0x7E, 0];
    let fresh = rms(&sines("").on(69).wait(0.25).play(0.1));
    for reset in [GM_ON, gs, xg] {
        let mut synth = sines("");
        synth.sysex(&dump(0, 1)).rpn(0, 0, 12).rpn(0, 1, 0);
        synth.sysex(&[0x7F, 0x7F, 4, 1, 0, 10]).control(0, 7, 10);
        synth.send(bend(0, 0)).control(0, 64, 127).on(60).wait(0.01);
        assert!(synth.sysex(reset).is_silent() && synth.engine.held_keys() == 0);
        assert_eq!(synth.ended(), [note(0, 60)]);
        synth.on(69).sysex(reset).assert_pitch(69.0);
        assert!(db(rms(&synth.play(0.1)) / fresh).abs() < 0.01);
        synth.send(bend(0, 0)).assert_pitch(67.0);
    }
}

#[test]
fn master_volume_follows_general_midis_law_once() {
    for settings in ["", "mpe=on"] {
        let mut synth = sines(settings);
        let full = rms(&synth.strike(note(1, 69), 1.0).wait(0.25).play(0.1));
        let half = rms(&synth
            .sysex(&[0x7F, 0x7F, 4, 1, 64, 63])
            .wait(0.25)
            .play(0.1));
        assert!((db(half / full) + 12.04).abs() < 0.01, "{settings}");
    }
}

#[test]
fn a_new_engine_carries_on_with_the_zone_the_bend_range_and_the_tuning() {
    let mut old = sines("");
    old.rpn(0, 6, 15).rpn(1, 0, 24).rpn(0, 1, 0x60);
    let mut new = Synth::at(44_100.0, "osc1_shape=sine");
    new.engine.set_midi_setup(old.engine.into_midi_setup());
    new.send(bend(3, 0)).assert_plays(3, 93, 69.5);
}
