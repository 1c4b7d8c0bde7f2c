//! Finds the note in the latest stretch of sound.
//!
//! The period is the shortest lag at which the sound repeats about as well as at any: Boersma's
//! autocorrelation, divided by the window's own. That is robust but coarse, so the frequency then
//! comes from how fast the partials' phases turn.

use super::HARMONICS;
use crate::tuning::pitch::Probe;
use crate::tuning::{cents, ratio};
use num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// From a piano's lowest A to its highest C, with room to be out of tune.
const RANGE_HZ: RangeInclusive<f64> = 26.0..=4_500.0;
/// Three of the longest periods.
const WINDOW_SECONDS: f64 = 0.115;
/// Lags are read this much finer than the samples, since the shortest period is under four.
const FINER: usize = 4;
/// Sound below this counts for less: fans, traffic and handling live there.
const RUMBLE_HZ: f64 = 70.0;
/// The least share of the power that must repeat.
const MIN_CLARITY: f64 = 0.75;
/// A shorter period wins if what does not repeat is under twice the least, plus this.
const OCTAVE_MARGIN: f64 = 0.03;
/// An amplitude of −80 dB. Below it a sound card's own whine would be read.
const MIN_AMPLITUDE: f64 = 1e-4;
/// A piano's strings have no dampers from about here up, and its notes are nearly sines.
pub const UNDAMPED_HZ: f64 = 1_300.0;
/// The share of the partials' power that one of them must have to sound alone.
const LONE_SHARE: f64 = 0.95;
const PARTIALS: u32 = 8;
/// A probe takes 4.2 cycles, to part the harmonics, or else this long, to shut out noise.
const PROBE_SECONDS: f64 = 0.05;
const PROBE_CYCLES: RangeInclusive<f64> = 4.2..=40.0;

pub struct Found {
    pub hz: f64,
    pub levels: [f64; HARMONICS],
    /// The frequency of the strongest partial.
    pub loudest_hz: f64,
    /// The sum of the partials' squared amplitudes.
    pub power: f64,
}

impl Found {
    /// The number of a high partial that sounds all but alone, and so is the note itself. The noise
    /// of a piano's soundboard can make such a note repeat best at a multiple of its period.
    fn lone_partial(&self, clarity: f64) -> Option<f64> {
        let number = (self.loudest_hz / self.hz).round();
        let level = self.levels.get((number as usize).checked_sub(1)?)?;
        // The others must also be weaker than the noise.
        let is_alone = level * level > LONE_SHARE.max(clarity) * self.power;
        (number > 1.0 && self.loudest_hz > UNDAMPED_HZ && is_alone).then_some(number)
    }
}

pub struct Finder {
    rate_hz: f64,
    window: Vec<f32>,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The window's own autocorrelation, at each fine lag that is searched.
    envelope: Vec<f32>,
}

impl Finder {
    pub fn new(rate_hz: f64) -> Self {
        let length = (WINDOW_SECONDS * rate_hz) as usize;
        let longest = rate_hz / RANGE_HZ.start();
        let size = (length + longest as usize + 2).next_multiple_of(512);
        let hann = |n| (PI * (n as f64 + 0.5) / length as f64).sin().powi(2) as f32;
        let envelope = |lag: usize| {
            let x = lag as f64 / (FINER * length) as f64;
            ((1.0 - x) * (2.0 + (TAU * x).cos()) / 3.0 + (TAU * x).sin() / TAU) as f32
        };
        let mut planner = RealFftPlanner::new();
        Self {
            rate_hz,
            window: (0..length).map(hann).collect(),
            forward: planner.plan_fft_forward(size),
            inverse: planner.plan_fft_inverse(FINER * size),
            envelope: (0..FINER * (longest as usize + 2)).map(envelope).collect(),
        }
    }

    /// The number of samples that [`Self::find`] takes.
    pub fn needs(&self) -> usize {
        ((PROBE_CYCLES.start() + 1.0) * self.rate_hz / (0.9 * RANGE_HZ.start())) as usize
    }

    pub fn find(&self, samples: &[f32]) -> Option<Found> {
        let (mut period, clarity) = self.period(samples)?;
        let mut found = self.refine(samples, period)?;
        if let Some(number) = found.lone_partial(clarity) {
            period /= number;
            found = self.refine(samples, period)?;
        }
        // Where the two disagree by more than a vibrato can explain, one note is giving way to another.
        let is_settled = cents(found.hz * period / self.rate_hz).abs() < 130.0;
        (is_settled && found.power > MIN_AMPLITUDE * MIN_AMPLITUDE).then_some(found)
    }

    /// In samples, and the share of the power that repeats.
    fn period(&self, samples: &[f32]) -> Option<(f64, f64)> {
        let mut frame = self.forward.make_input_vec();
        let (speed, mut rumble) = ((TAU * RUMBLE_HZ / self.rate_hz) as f32, 0.0);
        let high_pass = |level: &f32| {
            rumble += speed * (level - rumble);
            level - rumble
        };
        let high_passed: Vec<f32> = samples.iter().map(high_pass).collect();
        let latest = &high_passed[samples.len() - self.window.len()..];
        for ((slot, level), weight) in frame.iter_mut().zip(latest).zip(&self.window) {
            *slot = level * weight;
        }
        let mut bins = self.forward.make_output_vec();
        self.forward.process(&mut frame, &mut bins).ok()?;
        let mut powers = self.inverse.make_input_vec();
        for (power, bin) in powers.iter_mut().zip(&bins) {
            power.re = bin.norm_sqr();
        }
        let mut sums = self.inverse.make_output_vec();
        self.inverse.process(&mut powers, &mut sums).ok()?;

        let likeness = |lag: usize| f64::from(sums[lag] / (sums[0] * self.envelope[lag]));
        let peak = |lag: usize| {
            let [before, here, after] = [lag - 1, lag, lag + 1].map(likeness);
            (here > before && here >= after).then(|| {
                // The top of the parabola through the three.
                let shift = 0.5 * (after - before) / (2.0 * here - before - after);
                let height = here + 0.25 * (after - before) * shift;
                ((lag as f64 + shift) / FINER as f64, height.min(1.0))
            })
        };
        // Every sound is like itself until the likeness has first fallen away.
        let first = (1..self.envelope.len()).find(|lag| sums[*lag] < 0.0)?;
        let peaks: Vec<(f64, f64)> = (first..self.envelope.len() - 1).filter_map(peak).collect();
        let best = peaks.iter().map(|peak| peak.1).fold(0.0, f64::max);
        let enough = (1.0 - 2.0 * (1.0 - best) - OCTAVE_MARGIN).max(best - 0.1);
        let (period, _) = peaks.into_iter().find(|peak| peak.1 >= enough)?;
        (best >= MIN_CLARITY && RANGE_HZ.contains(&(self.rate_hz / period)))
            .then_some((period, best))
    }

    /// The mean of the partials' frequencies. The low ones weigh most, as a string's upper ones are sharp.
    fn refine(&self, samples: &[f32], period: f64) -> Option<Found> {
        let cycles = PROBE_SECONDS * self.rate_hz / period;
        let length = cycles.clamp(*PROBE_CYCLES.start(), *PROBE_CYCLES.end()) * period;
        // One period on, every harmonic is back in phase, but for the error.
        let shift = period.round();
        let late = samples.len().checked_sub(length as usize)?;
        let early = late.checked_sub(shift as usize)?;
        let mut found = Found {
            hz: 0.0,
            levels: [0.0; HARMONICS],
            loudest_hz: 0.0,
            power: 0.0,
        };
        let (mut total, mut loudest) = (0.0, 0.0);
        for number in (1..=PARTIALS).filter(|number| period > 2.2 * f64::from(*number)) {
            let n = f64::from(number);
            let probe = Probe::of_length(period / n, length);
            let [before, after] = [early, late].map(|start| probe.read(&samples[start..]));
            let turn = after * before.conj() * Complex::cis(-TAU * n * shift / period);
            let hz = self.rate_hz * (n / period + turn.arg() / (TAU * shift));
            let level = after.norm() / Probe::GAIN;
            if let Some(slot) = found.levels.get_mut(number as usize - 1) {
                *slot = level;
            }
            if level > loudest {
                (loudest, found.loudest_hz) = (level, hz);
            }
            found.power += level * level;
            found.hz += level * level * hz / n;
            total += level * level;
        }
        found.hz /= total;
        let limits = RANGE_HZ.start() * ratio(-100.0)..RANGE_HZ.end() * ratio(100.0);
        limits.contains(&found.hz).then_some(found)
    }
}
