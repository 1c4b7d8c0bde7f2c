//! Warp and drive, as a user of the library meets them.

use super::*;
use crate::dsp::shaper::Shaper;
use crate::oscillator::stack::WarpMode;
use crate::spectrum::{measure_tone, power};
use num_complex::Complex64;
use std::f64::consts::TAU;

const RATE_HZ: f64 = 48_000.0;
const WARP_MODES: [WarpMode; 5] = [
    WarpMode::Off,
    WarpMode::Bend,
    WarpMode::Squeeze,
    WarpMode::Mirror,
    WarpMode::Skew,
];
const SHAPERS: [Shaper; 4] = [Shaper::Off, Shaper::Fold, Shaper::Clip, Shaper::Soft];

fn playing(wave: Wave, hz: f64) -> Oscillator {
    let mut oscillator = Oscillator::new(wave, &elliptic(RATE_HZ));
    oscillator.set_frequency(hz);
    oscillator
}

/// The amplitude of one harmonic, in values that span whole periods.
fn amplitude(values: &[f64], period: usize, harmonic: usize) -> f64 {
    let phasor = |n: usize| Complex64::cis(TAU * (harmonic * n % period) as f64 / period as f64);
    let sum: Complex64 = values.iter().enumerate().map(|(n, x)| phasor(n) * x).sum();
    2.0 * sum.norm() / values.len() as f64
}

#[test]
fn every_warp_and_shaper_is_clean_at_its_fullest() {
    for (name, wave) in [("sine", Wave::sine()), ("saw", Wave::saw())] {
        for hz in [130.81, 1_046.5, 4_186.01] {
            let plain = playing(wave.clone(), hz);
            for (mode, shaper) in WARP_MODES
                .into_iter()
                .flat_map(|mode| SHAPERS.map(|shaper| (mode, shaper)))
            {
                let mut oscillator = plain.clone();
                oscillator.set_warp(mode, 1.0);
                oscillator.set_drive(shaper, 30.0);
                let tone = measure_tone(&settled(&mut oscillator, 1 << 15), RATE_HZ, hz).unwrap();
                assert!(
                    tone.alias_db < -131.0,
                    "{name} at {hz} Hz, {mode:?}, {shaper:?}: {tone:?}"
                );
            }
        }
    }
}

#[test]
fn the_harmonics_are_the_fourier_series_of_the_formula_times_the_filter() {
    const FINE: usize = 1 << 16;
    fn sine(phase: f64) -> f64 {
        (TAU * phase).sin()
    }
    fn bend(x: f64) -> f64 {
        x + 0.5 * x * (1.0 - x)
    }
    type Formula = fn(f64) -> f64;
    let cases: [(WarpMode, f64, Shaper, f64, Formula); 8] = [
        (WarpMode::Off, 0.0, Shaper::Soft, 0.0, |x| {
            sine(x) * 8.0 / 9.0 + sine(3.0 * x) / 27.0
        }),
        (WarpMode::Off, 0.0, Shaper::Clip, 20.0, |x| {
            (10.0 * sine(x)).clamp(-1.0, 1.0)
        }),
        (WarpMode::Off, 0.0, Shaper::Fold, 20.0, |x| {
            sine(2.5 * sine(x)).asin() * 4.0 / TAU
        }),
        (WarpMode::Bend, 0.5, Shaper::Off, 0.0, |x| {
            sine(bend(bend(x)))
        }),
        (WarpMode::Squeeze, 1.0, Shaper::Off, 0.0, |x| {
            sine((10.0 * x).min(1.0))
        }),
        (WarpMode::Mirror, 1.0, Shaper::Off, 0.0, |x| {
            sine(2.0 * x.min(1.0 - x))
        }),
        (WarpMode::Skew, -1.0, Shaper::Off, 0.0, |x| {
            sine((x / 1.94).max(1.0 - (1.0 - x) / 0.06))
        }),
        (WarpMode::Bend, 0.5, Shaper::Clip, 20.0, |x| {
            (10.0 * sine(bend(bend(x)))).clamp(-1.0, 1.0)
        }),
    ];
    for (mode, amount, shaper, gain_db, formula) in cases {
        let cycle: Vec<_> = (0..FINE).map(|n| formula(n as f64 / FINE as f64)).collect();
        for period in [12, 96] {
            let (hz, filter) = (RATE_HZ / period as f64, elliptic(RATE_HZ));
            let mut oscillator = playing(Wave::sine(), hz);
            oscillator.set_warp(mode, amount);
            oscillator.set_drive(shaper, gain_db);
            let audio: Vec<_> = settled(&mut oscillator, 9_600)
                .into_iter()
                .map(f64::from)
                .collect();
            let numbers = 1..=period * 20 / 48;
            let actual: Vec<_> = numbers
                .clone()
                .map(|n| amplitude(&audio, period, n) as f32)
                .collect();
            let expected =
                numbers.map(|n| amplitude(&cycle, FINE, n) * filter.response(n as f64 * hz).norm());
            let db = error_db(&actual, expected);
            assert!(db < -132.0, "{mode:?} and {shaper:?} at {hz} Hz: {db} dB");
        }
    }
}

/// Below its knee the soft clipper adds only a third harmonic, so any treble comes from the change.
#[test]
fn a_change_of_drive_or_of_shaper_makes_no_click() {
    let (soft, softer, off) = ((Shaper::Soft, 3.5), (Shaper::Soft, 0.0), (Shaper::Off, 0.0));
    // The first shaping of a note also moves it from additive synthesis, and starts the DC blocker.
    for (from, to, limit_db) in [
        (softer, soft, -120.0),
        (soft, off, -123.0),
        (off, soft, -69.0),
    ] {
        let mut oscillator = playing(Wave::sine(), 110.0);
        oscillator.set_drive(from.0, from.1);
        let mut audio = settled(&mut oscillator, 4_096);
        oscillator.set_drive(to.0, to.1);
        audio.resize(8_192, 0.0);
        oscillator.render(&mut audio[4_096..]);
        let power = power(&audio);
        let above_1_khz = &power[power.len() / 24..];
        let db = 10.0 * (above_1_khz.iter().sum::<f64>() / power.iter().sum::<f64>()).log10();
        assert!(db < limit_db, "{from:?} to {to:?}: {db} dB");
    }
}

#[test]
fn a_change_of_warp_is_gradual_and_ends_on_the_new_sound() {
    let mut oscillator = playing(Wave::sine(), 500.0);
    oscillator.set_warp(WarpMode::Mirror, 0.0);
    oscillator.render(&mut [0.0; 960]);
    oscillator.set_warp(WarpMode::Mirror, 1.0);
    let mut audio = vec![0.0; 48_000];
    oscillator.render(&mut audio);
    let audio: Vec<_> = audio.into_iter().map(f64::from).collect();
    let fundamentals: Vec<_> = audio
        .chunks(96)
        .map(|cycle| amplitude(cycle, 96, 1))
        .collect();
    // After 4 ms it is still the sine. A sine played forwards and backwards has a fundamental of 8/3π.
    assert!((fundamentals[1] - 1.0).abs() < 0.02, "{}", fundamentals[1]);
    let expected = 16.0 / (3.0 * TAU) * elliptic(RATE_HZ).response(500.0).norm();
    assert!(
        (fundamentals[499] - expected).abs() < 1e-4,
        "{}",
        fundamentals[499]
    );
}

#[test]
fn any_warp_and_drive_give_finite_audio_without_allocating() {
    let amounts = [
        f64::NAN,
        f64::INFINITY,
        -0.3,
        f64::NEG_INFINITY,
        0.0,
        1e9,
        12.0,
    ];
    let frequencies_hz = [
        0.0,
        20.0,
        3_000.0,
        f64::NAN,
        23_999.0,
        440.0,
        f64::INFINITY,
        1e-300,
        9_000.0,
    ];
    for wave in [Wave::sine(), Wave::pulse(0.1), rough(5, 32, 1e-9)] {
        // A clone must have its memory reserved too.
        let mut oscillator = playing(wave, 0.0).clone();
        let mut samples = [0.0; 900];
        for round in 0..180 {
            assert_no_alloc::assert_no_alloc(|| {
                oscillator.set_warp(WARP_MODES[round % 5], amounts[(round + 1) % 7]);
                oscillator.set_drive(SHAPERS[round % 4], amounts[round / 2 % 7]);
                oscillator.set_frequency(frequencies_hz[round % 9]);
                oscillator.set_sync([1.0, 2.37, 16.0][round / 20 % 3]);
                oscillator.set_unison([1, 16][round / 90], 30.0);
                oscillator.render(&mut samples);
            });
            assert!(
                samples.iter().all(|sample| sample.abs() < 16.0),
                "round {round}"
            );
        }
    }
}
