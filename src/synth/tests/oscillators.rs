//! The third oscillator, each oscillator's own unison, pan and ratio, and where each goes.

use super::clicks::worst_db;
use super::shaping::{SINES, assert_spectrum, mean};
use super::*;
use crate::synth::patch::{Drawings, Patch};
use crate::synth::probe::steady_tone;
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::wavetable::Wavetable;
use num_complex::Complex64;
use std::f64::consts::TAU;

fn play(settings: &str) -> [Vec<f32>; 2] {
    let mut synth = Synth::new(&format!("phase=retrigger dither=off {settings}"));
    synth.on(57).stereo(0.05)
}

#[test]
fn the_third_oscillator_plays_as_the_first_does_with_a_table_of_its_own() {
    let own = "oscN_level=80 oscN_shape=custom oscN_morph=40 oscN_octave=1 oscN_sync=1.3 oscN_warp_mode=skew \
        oscN_warp=30 oscN_shaper=fold oscN_drive=6 oscN_unison=3 oscN_detune=20 oscN_pan=-30";
    let [first, third] = [1, 3].map(|number| {
        let own = own.replace('N', &number.to_string());
        let mut synth = Synth::new(&format!("phase=retrigger osc1_level=0 {own}"));
        let mut drawings = Drawings::default();
        drawings[number - 1] = Wavetable::pair(Drawing::pulse(0.3), Drawing::parabola());
        synth.engine.set_drawings(&drawings);
        synth.on(57).stereo(0.05)
    });
    assert!(first == third && rms(&third[0]) > 0.01);
}

#[test]
fn three_sines_in_a_row_have_the_fourier_series_of_their_formula() {
    // Amounts of 50% and 40% are half a cycle and 0.32 of one.
    let sine = |cycles: f64| (TAU * cycles).sin();
    let second = |x: f64| sine(2.0 * x + 0.32 * sine(3.0 * x));
    let first = |x: f64| sine(x + 0.5 * second(x));
    let cases: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("osc1_level=0 osc2_level=100", &second),
        ("fm=50", &first),
        ("fm=50 ring=100 osc2_level=50 osc3_level=25", &|x| {
            (first(x) + 0.5) * second(x) + 0.25 * sine(3.0 * x)
        }),
    ];
    for (settings, wave) in cases {
        // The third harmonic adds up from two ways of rendering, which must agree in phase too.
        let harmonic = |n: f64| 2.0 * mean(1024, |x| Complex64::cis(TAU * n * x) * wave(x)).norm();
        let chain = "osc2_ratio=2 osc3_ratio=3 osc3_shape=sine osc3_fm=40";
        let harmonics = (1..46).map(f64::from).map(|n| (440.0 * n, harmonic(n)));
        assert_spectrum(&format!("{chain} {settings}"), harmonics);
    }
}

#[test]
fn three_oscillators_in_a_row_are_free_of_aliases_up_to_c7() {
    let shapes = [
        "oscN_shape=sine",
        "oscN_shape=saw",
        "oscN_shape=triangle oscN_sync=1.7",
        "oscN_shape=custom oscN_warp_mode=bend oscN_warp=40 oscN_shaper=soft oscN_drive=6",
    ];
    let mut figures = Vec::new();
    for (case, key) in (0..64).flat_map(|case| [(case, 69.0), (case, 96.0)]) {
        let own =
            |index: usize| shapes[case >> (2 * index) & 3].replace('N', &(index + 1).to_string());
        let shapes = [0, 1, 2].map(own).join(" ");
        let settings = format!("{shapes} fm=40 osc3_fm=40 osc2_ratio=1.1 osc3_ratio=2.1");
        let mut patch = Patch::default();
        parse(&settings).for_each(|(param, value)| patch.values.set(param, value));
        let probe = steady_tone(&patch, RATE_HZ, equal_hz(key), 16_384).unwrap();
        let tone = spectrum::measure_tone(&probe.ours, RATE_HZ, probe.hz).unwrap();
        figures.push((tone.alias_db, key, shapes));
    }
    figures.sort_by(|a, b| b.0.total_cmp(&a.0));
    let median_db = figures[figures.len() / 2].0;
    println!("{:#.1?}, median {median_db:.1} dB", &figures[..5]);
    assert!(figures[0].0 <= -125.0 && median_db <= -145.0);
}

#[test]
fn an_oscillators_own_unison_and_detune_take_the_place_of_the_common_ones() {
    let common = play("unison=5 detune=30");
    assert!(play("osc1_unison=5 osc1_detune=30") == common);
    assert!(play("unison=5 osc1_detune=30 osc2_unison=2 osc2_detune=0") == common);
    assert!(play("unison=9 detune=30 osc1_unison=5 osc1_detune=common") == common);
    assert!(play("unison=5 detune=30 osc1_detune=0") == play("unison=5 detune=0"));
}

#[test]
fn pan_moves_one_oscillator_at_constant_power_even_while_it_modulates() {
    let levels = |settings: &str| {
        let mut synth = Synth::new(&format!("{SINES} osc2_level=100 osc2_ratio=3.5 {settings}"));
        let power = synth
            .on(69)
            .wait(0.3)
            .stereo(0.1)
            .map(|side| spectrum::power(&side));
        [44, 154].map(|bin| [0, 1].map(|side| power[side][bin]))
    };
    for fm in ["", "fm=1"] {
        let [first, second] = levels(fm);
        let moved = levels(&format!("{fm} osc1_pan=-50 osc2_pan=100"));
        let expected = [[1.5 * first[0], 0.5 * first[1]], [0.0, 2.0 * second[1]]];
        let mut errors = std::iter::zip(moved.as_flattened(), expected.as_flattened());
        assert!(
            errors.all(|(a, b)| (a - b).abs() < 1e-5 * first[0]),
            "{moved:?}"
        );
    }
}

#[test]
fn between_unequal_counts_each_copy_is_modulated_by_the_nearest() {
    // The outer copies lie 100 cents from the note. Ring leaves only sums and differences.
    let (flat, sharp) = (equal_hz(68.0) / 440.0, equal_hz(70.0) / 440.0);
    for (counts, pairs) in [
        ([2, 1], vec![[flat, 1.0], [sharp, 1.0]]),
        ([1, 3], vec![[1.0, 1.0]]),
        ([2, 7], vec![[flat, flat], [sharp, sharp]]),
        ([3, 2], vec![[flat, flat], [1.0, sharp], [sharp, sharp]]),
    ] {
        let [carriers, modulators] = counts;
        let settings = format!(
            "{SINES} ring=100 detune=100 spread=0 osc2_ratio=3.5 osc1_unison={carriers} osc2_unison={modulators}"
        );
        let power = spectrum::power(&Synth::new(&settings).on(69).wait(0.3).play(2.0));
        let lines = (pairs.iter()).flat_map(|[own, other]| [3.5 * other - own, 3.5 * other + own]);
        let total: f64 = power.iter().sum();
        let shares: Vec<f64> = lines
            .map(|ratio| {
                power[(880.0 * ratio) as usize - 12..][..25]
                    .iter()
                    .sum::<f64>()
                    / total
            })
            .collect();
        // The anti-alias filter's ripple is a quarter of a percent.
        let is_even = |share: &f64| (share * shares.len() as f64 - 1.0).abs() < 3e-3;
        assert!(shares.iter().all(is_even), "{counts:?}: {shares:?}");
    }
}

#[test]
fn a_ratio_multiplies_the_pitch_that_the_other_controls_give() {
    for (settings, hz) in [
        ("3.5", 1540.0),
        ("1/3", 440.0 / 3.0),
        ("0.5 osc2_octave=2", 880.0),
    ] {
        let settings = format!("osc1_level=0 osc2_level=100 osc2_ratio={settings}");
        let tone = Synth::new(&settings).on(69).tone(hz);
        assert!(cents(tone.hz, hz).abs() < 0.001, "{settings}: {tone:?}");
    }
}

#[test]
fn no_change_of_an_oscillators_own_controls_clicks() {
    const FM: &str = "osc2_shape=sine osc3_shape=sine fm=30 unison=12";
    for (settings, change) in [
        ("", "osc1_pan=-100"),
        ("", "osc1_unison=5"),
        ("unison=5", "osc1_detune=60"),
        ("", "osc1_ratio=1.5"),
        ("osc3_shape=sine", "osc3_level=100"),
        (FM, "osc3_fm=30"),
        (FM, "osc2_unison=1"),
        (FM, "osc1_unison=3"),
        ("", "osc1_filter=2"),
        ("osc1_filter=none", "osc1_filter=both"),
        (
            "osc1_shape=custom osc1_level=50 osc1_filter=both",
            "osc1_filter=1",
        ),
        ("osc1_shaper=soft osc1_filter=2", "osc1_filter=1"),
        (&format!("{FM} osc2_level=50"), "osc2_filter=none"),
    ] {
        let db = worst_db(settings, |synth| _ = synth.set(change));
        println!("{settings}, then {change}: {db:.1} dB");
        assert!(db < -88.0, "{settings}, then {change}: {db}");
    }
}
