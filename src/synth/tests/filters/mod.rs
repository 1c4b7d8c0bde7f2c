//! The filters' models, their drive, and the ways through and past them.

mod drive;
mod models;
mod moving;
mod routing;

use super::motion::check;
use super::*;
use crate::synth::filters::response;
use num_complex::Complex64;
use std::f64::consts::TAU;

const MODES: [&str; 4] = ["lp12", "lp24", "bp", "hp"];
const MODELS: [&str; 4] = ["clean", "ladder", "comb", "formant"];
/// A3, whose eleven cycles fill a twentieth of a second.
const PROBE_KEY: u8 = 57;
const PROBE_HZ: f64 = 220.0;

/// The amplitudes of a steady A3's harmonics up to 16 kHz.
fn harmonics(synth: &mut Synth) -> Vec<f64> {
    let samples = synth.on(PROBE_KEY).wait(0.4).play(0.05);
    let amplitude = |harmonic: u32| {
        let turn = Complex64::cis(TAU * f64::from(harmonic) * PROBE_HZ / synth.rate_hz);
        let sum = samples
            .iter()
            .fold(Complex64::ZERO, |sum, x| sum * turn + f64::from(*x));
        2.0 * sum.norm() / samples.len() as f64
    };
    (1..=(16_000.0 / PROBE_HZ) as u32).map(amplitude).collect()
}

/// The worst error in dB of a quiet saw's harmonics, against the gains that are expected of them.
/// Those that should lie 70 dB down do not count.
fn error_db(synth: &mut Synth, dry: &[f64], expected: impl Fn(f64) -> Complex64) -> f64 {
    let error = |(harmonic, (wet, dry)): (u32, (f64, &f64))| {
        let gain = expected(f64::from(harmonic) * PROBE_HZ).norm();
        (db(gain) > -70.0).then(|| db(wet / dry / gain).abs())
    };
    let pairs = harmonics(synth).into_iter().zip(dry);
    (1..).zip(pairs).filter_map(error).fold(0.0, f64::max)
}

fn peak(samples: &[f32]) -> f64 {
    samples
        .iter()
        .fold(0.0, |peak, x| f64::from(x.abs()).max(peak))
}
