//! The largest tables: 256 frames of 256 points.

use super::{RATE_HZ, Synth, equal_hz};
use crate::spectrum;
use crate::synth::patch::Patch;
use crate::synth::probe::steady_tone;
use crate::synth::waves::drawing::{Drawing, Join, MAX_POINTS, Point};
use crate::synth::waves::wavetable::Wavetable;
use std::f32::consts::TAU;

#[test]
fn the_last_frames_of_a_full_table_play_as_they_would_alone_with_no_allocation() {
    let full = Wavetable::fullest(0.0).prepared();
    let play = |tables: &[&Wavetable]| {
        let mut synth = Synth::new("osc1_shape=custom osc1_morph=100 phase=retrigger");
        for table in tables {
            let drawings = [(*table).clone(), full.clone(), full.clone()];
            assert_no_alloc::assert_no_alloc(|| synth.engine.set_drawings(&drawings));
            synth.wait(0.1);
        }
        synth.on(45).play(0.05)
    };
    let alone = play(&[&full.rearranged(&[254, 255]).unwrap()]);
    assert!(super::rms(&alone) > 0.01);
    // An oscillator has two places for tables, and takes them in turn.
    assert!(play(&[&full]) == alone);
    assert!(play(&[&Wavetable::fullest(1.0).prepared(), &full]) == alone);
}

#[test]
fn a_morph_between_the_densest_frames_is_clean_when_synced_bent_or_folded() {
    let frame = |seed: f32| {
        let point = |n: usize| {
            let x = n as f32 / MAX_POINTS as f32;
            Point {
                x,
                y: 0.7 * (TAU * x).sin() + 0.1 * (seed * (n * n) as f32).sin(),
                join: Join::Curve([0.03, -0.05]),
            }
        };
        Drawing::new(&Vec::from_iter((0..MAX_POINTS).map(point))).unwrap()
    };
    let table = Wavetable::pair(frame(1.0), frame(2.0));
    for settings in [
        "",
        "osc1_sync=2.37",
        "osc1_warp_mode=bend osc1_warp=50",
        "osc1_shaper=fold osc1_drive=12 unison=7",
    ] {
        let synth = Synth::new(&format!("osc1_shape=custom osc1_morph=50 {settings}"));
        let patch = Patch {
            values: synth.engine.settings.values,
            drawings: std::array::from_fn(|_| table.clone()),
            ..Patch::default()
        };
        let alias_db = |key: u8| {
            let probe = steady_tone(&patch, RATE_HZ, equal_hz(key.into()), 16_384).unwrap();
            let tone = spectrum::measure_tone(&probe.ours, RATE_HZ, probe.hz);
            tone.unwrap().alias_db
        };
        let each_db = [60, 72, 84, 96, 105].map(alias_db);
        assert!(
            each_db.iter().all(|db| *db < -137.0),
            "{settings}: {each_db:.0?}"
        );
    }
}
