//! Frequency as the slope of a partial's phase.

use super::quantile;
use super::series::{Partial, Series};
use crate::tuning::{cents, window::taper};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The strongest partials, which are followed.
const PARTIALS: usize = 8;
/// Cycles of the fundamental in a probe: enough to put the next harmonic outside the main lobe.
const MIN_PERIODS: f64 = 4.2;
/// Cycles of the partial in a probe, time allowing. Its phase then unwraps within ±21 cents.
const CYCLES: f64 = 240.0;
const MAX_PROBE_SECONDS: f64 = 0.1;
/// Phases are averaged down to this many points before lines are drawn through them.
const POINTS: usize = 96;

/// Reads the amplitude and phase of one frequency from a short stretch of sound.
pub struct Probe(Vec<Complex64>);

impl Probe {
    /// The size of the phasor of a sine of amplitude 1: half of the window's mean.
    pub const GAIN: f64 = 0.35875 / 2.0;

    /// For harmonic `number` of a fundamental of `period` samples.
    pub fn new(period: f64, number: u32, rate_hz: f64) -> Self {
        let cycle = period / f64::from(number);
        let length = (CYCLES * cycle)
            .min(MAX_PROBE_SECONDS * rate_hz)
            .max(MIN_PERIODS * period);
        Self::of_length(cycle, length)
    }

    /// For a sine with a `cycle` of so many samples.
    pub fn of_length(cycle: f64, length: f64) -> Self {
        let turn = |(n, weight)| Complex64::from_polar(weight / length, -TAU * n as f64 / cycle);
        Self(
            taper(length as usize)
                .into_iter()
                .enumerate()
                .map(turn)
                .collect(),
        )
    }

    /// The phasor at the first of the samples.
    pub fn read<'a>(&self, samples: impl IntoIterator<Item = &'a f32>) -> Complex64 {
        let terms = self.0.iter().zip(samples);
        terms
            .map(|(weight, level)| weight * f64::from(*level))
            .sum()
    }
}

pub struct Slope {
    pub hz: f64,
    /// The difference in pitch between the first and the second half.
    pub drift_cents: f64,
}

/// Averages the partials of every channel, each weighted by how straight its phase runs.
pub fn measure(channels: &[&[f32]], rate_hz: f64, series: &Series) -> Option<Slope> {
    let mut partials: Vec<&Partial> = series.partials.iter().collect();
    partials.sort_by(|a, b| b.power.total_cmp(&a.power));
    let period = rate_hz / series.hz;
    let (mut total, mut gain, mut drift) = (0.0, 0.0, 0.0);
    for partial in partials.iter().take(PARTIALS) {
        let probe = Probe::new(period, partial.number, rate_hz);
        for channel in channels {
            let Some((points, power)) = follow(channel, &probe, period, partial.number) else {
                continue;
            };
            let (slope, variance) = fit_line(&points);
            // Amplitude counts too, so that a faint but steady line, such as hum, cannot
            // outvote the note.
            let weight = power.sqrt() / (variance + 1e-12);
            let (early, late) = points.split_at(points.len() / 2);
            total += weight;
            gain += weight * slope;
            drift += weight * (fit_line(late).0 - fit_line(early).0);
        }
    }
    (total > 0.0).then(|| Slope {
        hz: series.hz * (1.0 + gain / total),
        drift_cents: cents(1.0 + (drift / total).abs()),
    })
}

/// How far a partial has run ahead of its expected phase, against time, both in cycles of the
/// fundamental; and its mean power.
fn follow(
    samples: &[f32],
    probe: &Probe,
    period: f64,
    number: u32,
) -> Option<(Vec<[f64; 2]>, f64)> {
    let span = samples.len().checked_sub(probe.0.len())?;
    let hop = (probe.0.len() / 6).min(span / 8).max(1);
    let number = f64::from(number);
    let (mut points, mut ahead, mut power) = (Vec::new(), 0.0_f64, 0.0);
    for start in (0..=span).step_by(hop) {
        let (phasor, time) = (probe.read(&samples[start..]), start as f64 / period);
        let step = phasor.arg() / TAU - time * number - ahead;
        ahead += step - step.round();
        points.push([time, ahead / number]);
        power += phasor.norm_sqr();
    }
    let mean = |group: &[[f64; 2]]| {
        [0, 1].map(|axis| group.iter().map(|point| point[axis]).sum::<f64>() / group.len() as f64)
    };
    let means: Vec<_> = points
        .chunks(points.len().div_ceil(POINTS))
        .map(mean)
        .collect();
    (means.len() >= 8).then_some((means, power / points.len() as f64))
}

/// The Theil–Sen slope, which the tail of an attack does not bend, and the variance about it.
fn fit_line(points: &[[f64; 2]]) -> (f64, f64) {
    let pairs = (1..points.len()).flat_map(|b| (0..b).map(move |a| (points[a], points[b])));
    let slopes = pairs.map(|(a, b)| (b[1] - a[1]) / (b[0] - a[0]));
    let slope = quantile(slopes.collect(), 0.5);
    let errors = points.iter().map(|[time, ahead]| ahead - slope * time);
    let mean = errors.clone().sum::<f64>() / points.len() as f64;
    let variance = errors.map(|error| (error - mean).powi(2)).sum::<f64>() / points.len() as f64;
    (slope, variance)
}
