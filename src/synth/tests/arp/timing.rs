//! When the steps fall.

use super::*;
use std::hash::{DefaultHasher, Hasher};

/// 30 ms.
const CATCH: usize = 1_440;

#[test]
fn while_the_song_is_stopped_the_first_key_starts_the_steps() {
    for place in [SongPlace::Stopped, SongPlace::Counting(7.1)] {
        let mut synth = arp("");
        synth.engine.set_song_place(place);
        synth.lane("+0, +1, +2").skip(2_345).on(60);
        assert_eq!(synth.onsets(STEP + 4_000), [(0, 60), (STEP, 61)]);
        synth.off(60).skip(1).on(60);
        assert_eq!(synth.onsets(STEP + 1), [(0, 60), (STEP, 61)]);
    }
}

#[test]
fn a_first_key_up_to_30_ms_late_catches_its_step_and_the_grid_stays() {
    for (late, onsets) in [
        (1, [(0, 60), (STEP - 1, 64)]),
        (CATCH, [(0, 60), (STEP - CATCH, 64)]),
        (
            CATCH + 1,
            [(STEP - CATCH - 1, 60), (2 * STEP - CATCH - 1, 64)],
        ),
        (STEP - 1, [(1, 60), (STEP + 1, 64)]),
    ] {
        let mut synth = arp("");
        synth.at_beat(-1.0).skip(STEP + late).chord(&[64, 60]);
        assert_eq!(synth.onsets(2 * STEP)[..2], onsets);
    }
}

#[test]
fn a_late_chord_takes_its_step_over_from_a_latched_one_and_late_keys_join_a_whole_chord() {
    let mut synth = arp("arp_latch=on");
    synth
        .at_beat(0.0)
        .on(60)
        .off(60)
        .skip(STEP + 500)
        .chord(&[65, 69]);
    assert_eq!(synth.onsets(STEP), [(0, 65), (STEP - 500, 69)]);
    let mut synth = arp("arp_mode=chord");
    assert_eq!(synth.on(64).skip(CATCH).on(60).onsets(1), [(0, 60)]);
    assert_eq!(synth.on(67).onsets(STEP / 2), []);
}

#[test]
fn a_jump_of_the_song_moves_the_lane_and_leaves_the_note_its_length() {
    let mut synth = arp("");
    synth.lane("+0, +1, +2, +3").at_beat(8.0).on(60).skip(1_000);
    assert_eq!(synth.at_beat(2.1).skip(2_000).engine.held_keys(), 1 << 60);
    assert_eq!(synth.skip(1).engine.held_keys(), 0);
    assert_eq!(synth.onsets(STEP), [(599 + 1_000, 61)]);
    assert_eq!(
        synth.at_beat(100.75).onsets(STEP + 1),
        [(0, 63), (STEP, 60)]
    );
    // When the song stops, the steps go on as they were.
    synth.engine.set_song_place(SongPlace::Stopped);
    assert_eq!(synth.onsets(STEP), [(STEP - 1, 61)]);
}

#[test]
fn a_loop_repeats_its_steps_whether_or_not_the_host_starts_a_block_at_its_end() {
    // The loop has three steps, and the lane four.
    let (start, length) = (4.0, 3 * STEP);
    for (block, looped) in [
        (500, None),
        (500, Some([start, 4.75])),
        (4_096, Some([start, 4.75])),
    ] {
        let (mut synth, mut onsets) = (arp(""), Vec::new());
        synth.lane("+0, +1, +2, +3").on(60);
        for now in (0..10 * STEP).step_by(block) {
            // A block is cut in two where a parameter changes, and its position is counted on.
            for part in [0, block / 2] {
                let beats = start + (now % length + part) as f64 / 24_000.0;
                synth
                    .engine
                    .set_song_place(SongPlace::Playing { beats, looped });
                let heard = synth.onsets(block / 2).into_iter();
                onsets.extend(heard.map(|(frame, key)| (now + part + frame, key)));
            }
        }
        let expected = Vec::from_iter((0..10).map(|n| (n * STEP, 60 + (n % 3) as u8)));
        assert_eq!(onsets[..10], expected, "blocks of {block}");
    }
}

#[test]
fn a_host_whose_position_wavers_or_whose_tempo_changes_unseen_gets_each_step_once() {
    let (mut synth, mut keys) = (arp("arp_gate=10"), Vec::new());
    synth.lane("+0, +1, +2, +3, +4").on(60);
    let (mut beats, mut random) = (0.0, crate::synth::random::Random(1));
    for block in 0..100 {
        // Each tempo has begun just after the start of the block before.
        let tempo_of = |block: usize| [60.0, 60.0, 150.0][block % 3];
        synth.engine.set_transport(tempo_of(block), None);
        synth.at_beat(beats + 1e-3 * f64::from(random.bipolar()));
        keys.extend(synth.onsets(2_048).into_iter().map(|(_, key)| key));
        beats += 2_048.0 / RATE_HZ * tempo_of(block + 1) / 60.0;
    }
    assert_eq!(keys, Vec::from_iter((0..26).map(|n| 60 + n % 5)));
}

#[test]
fn a_new_rate_starts_on_its_own_grid() {
    let mut synth = arp("arp_rate=1/1 arp_gate=100");
    synth.at_beat(0.0).chord(&[60, 64]).skip(STEP + 100);
    assert_eq!(
        synth.set("arp_rate=1/8t").onsets(2 * STEP),
        [(1_900, 64), (9_900, 60)]
    );
}

const LONG_RATE_HZ: i64 = 44_100;
/// Positions are whole numbers of this share of a beat, since every tempo is a whole number.
const BEAT: i64 = 60 * LONG_RATE_HZ;

/// A stretch of one tempo.
struct Stretch {
    frames: std::ops::Range<i64>,
    bpm: i64,
    position: i64,
}

/// Ten minutes. The first two are at 120 BPM, where every other step lies halfway between two samples.
fn tempo_map() -> Vec<Stretch> {
    let (mut map, mut random) = (Vec::new(), crate::synth::random::Random(5));
    let (mut frames, mut bpm, mut position) = (0..120 * LONG_RATE_HZ, 120, 0);
    while frames.start < 600 * LONG_RATE_HZ {
        let (start, next) = (frames.end, position + bpm * (frames.end - frames.start));
        map.push(Stretch {
            frames,
            bpm,
            position,
        });
        frames = start..start + 1 + (random.bits() % 40_000) as i64;
        (bpm, position) = (40 + (random.bits() % 200) as i64, next);
    }
    map
}

/// A digest of the audio. `before` is called at the start of each block, and gives its most frames.
fn digest(synth: &mut Synth, mut before: impl FnMut(&mut Synth, &Stretch, i64) -> i64) -> u64 {
    let (mut hasher, [mut left, mut right]) = (DefaultHasher::new(), [[0.0; 4_096]; 2]);
    for stretch in tempo_map() {
        let mut now = stretch.frames.start;
        while now < stretch.frames.end {
            let count = before(synth, &stretch, now)
                .min(stretch.frames.end - now)
                .min(4_096);
            synth.engine.render(&mut left[..count as usize], &mut right);
            for (frame, sample) in (now..now + count).zip(left).filter(|(_, x)| *x != 0.0) {
                hasher.write_i64(frame << 32 | i64::from(sample.to_bits()));
            }
            now += count;
        }
    }
    hasher.finish()
}

#[test]
fn over_ten_minutes_of_changing_tempo_each_note_starts_and_ends_on_its_nearest_sample() {
    let new = |settings| Synth::at(LONG_RATE_HZ as f64, &format!("amp_release=1ms {settings}"));
    // The same notes by hand, at frames that are worked out in whole numbers.
    let mut edges = 0;
    let expected = digest(&mut new(""), |synth, stretch, now| {
        loop {
            let (step, is_end) = (edges / 2, edges % 2);
            let position = step * BEAT / 4 + is_end * BEAT / 200;
            let twice_frames = 2 * (position - stretch.position) + stretch.bpm;
            let due = stretch.frames.start + twice_frames.div_euclid(2 * stretch.bpm);
            if due > now {
                return due - now;
            }
            synth.strike(
                note(0, [60, 64, 67][step as usize % 3]),
                1.0 - is_end as f32,
            );
            edges += 1;
        }
    });
    assert!(edges / 2 > 5_000);
    for block in [61, 4_096] {
        let mut synth = new("arp=on arp_gate=2");
        let heard = digest(synth.chord(&[60, 64, 67]), |synth, stretch, now| {
            let position = stretch.position + stretch.bpm * (now - stretch.frames.start);
            // As CLAP gives it, to 31 binary places.
            let beats = (position as f64 / BEAT as f64 * 2_f64.powi(31)).floor() / 2_f64.powi(31);
            synth.engine.set_transport(stretch.bpm as f64, Some(beats));
            synth.at_beat(beats);
            block
        });
        assert_eq!(heard, expected, "blocks of {block}");
    }
}
