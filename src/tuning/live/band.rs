//! Keeps the band from 20 Hz to about 5 kHz, at a rate of 16 to 32 kHz.

use crate::tuning::window::taper;
use std::f64::consts::TAU;

const LEAST_RATE_HZ: f64 = 16_000.0;
/// The low-pass is flat to 4.3 kHz, just above a piano's top C, and 90 dB down from `TOP_HZ`.
const CUTOFF_HZ: f64 = 5_300.0;
const TOP_HZ: f64 = 6_600.0;
const HIGH_PASS_HZ: f64 = 20.0;

pub struct Band {
    pub rate_hz: f64,
    /// Nothing above this comes out.
    pub top_hz: f64,
    factor: usize,
    taps: Vec<f32>,
    input: Vec<f32>,
    /// What the high-pass takes away.
    offset: f32,
}

impl Band {
    pub fn new(input_rate_hz: f64) -> Self {
        let factor = ((input_rate_hz / LEAST_RATE_HZ) as usize).max(1);
        // A telephone's rate has no room for all of it.
        let scale = (0.48 * input_rate_hz / TOP_HZ).min(1.0);
        // The window's main lobe reaches four bins either way.
        let length = (4.0 * input_rate_hz / (scale * (TOP_HZ - CUTOFF_HZ))) as usize / 2 * 2;
        let tap = |(n, weight): (usize, f64)| {
            let time = n as f64 + 0.5 - length as f64 / 2.0;
            let sinc = (TAU * scale * CUTOFF_HZ / input_rate_hz * time).sin() / (TAU / 2.0 * time);
            (weight * sinc) as f32
        };
        Self {
            rate_hz: input_rate_hz / factor as f64,
            top_hz: scale * TOP_HZ,
            factor,
            taps: taper(length).into_iter().enumerate().map(tap).collect(),
            input: Vec::new(),
            offset: 0.0,
        }
    }

    pub fn pass(&mut self, samples: &[f32], output: &mut Vec<f32>) {
        // Far beyond full scale there is no sound, only a broken driver.
        (self.input).extend(samples.iter().map(|level| level.clamp(-100.0, 100.0)));
        let (speed, mut used) = ((TAU * HIGH_PASS_HZ / self.rate_hz) as f32, 0);
        for window in self.input.windows(self.taps.len()).step_by(self.factor) {
            let level: f32 = window.iter().zip(&self.taps).map(|(x, tap)| x * tap).sum();
            self.offset += speed * (level - self.offset);
            output.push(level - self.offset);
            used += self.factor;
        }
        self.input.drain(..used);
    }
}
