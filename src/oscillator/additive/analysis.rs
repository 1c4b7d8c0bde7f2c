//! A signal's spectrum at one control point: its Fourier series times the filter's response.

use super::cycle::{MAX_SHAPED_HARMONICS, ShapedCycle};
use crate::dsp::lanes::{LANES, Pair, Vector16, lane_numbers};
use crate::filter::LowPass;
use crate::oscillator::signal::Signal;
use crate::oscillator::stack::wrap;
use crate::oscillator::wave::{MAX_GROUPS, Series, add_synced_series};
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::TAU;

pub const MAX_HARMONICS: usize = MAX_GROUPS * LANES;
/// Harmonics stop here, or at Nyquist if that is lower.
const BAND_LIMIT_HZ: f64 = 24_000.0;
/// They fade out over this share of the band, which leaves 20 kHz untouched at 44.1 kHz.
const BAND_EDGE: f64 = 0.04;

/// A weighted sum of filters: one, or two while one replaces the other.
pub type Blend<'a> = &'a [(&'a LowPass, f64)];

/// Where the harmonics stop, in cycles a sample.
pub fn band_limit(rate_hz: f64) -> f64 {
    (BAND_LIMIT_HZ / rate_hz).min(0.5)
}

/// The frequency of a signal's highest copy at a control point.
#[inline(always)]
fn highest_increment(signal: &Signal, point: usize) -> f64 {
    signal.stack.increment.0[point] * signal.stack.unison.highest_ratio().0[point]
}

/// How many of that copy's harmonics lie below the band limit.
#[inline(always)]
pub fn harmonics_at(signal: &Signal, point: usize, rate_hz: f64) -> usize {
    (band_limit(rate_hz) / highest_increment(signal, point)) as usize
}

#[derive(Clone, Default)]
pub struct Spectrum {
    series: Series,
    pub mean: f64,
    pub count: usize,
}

impl Spectrum {
    /// The amplitudes of a group of eight harmonics.
    #[inline(always)]
    pub fn group<S: Simd>(&self, simd: S, group: usize) -> Pair<f64x8<S>> {
        if group * LANES < self.count {
            self.series.get(simd, group)
        } else {
            Pair(f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0))
        }
    }

    /// Computes the spectrum at one of the four control points, with the level at 1. It comes from
    /// `cycle` if that is given, and otherwise from the plain wave.
    #[inline(always)]
    pub fn analyse<S: Simd>(
        &mut self,
        simd: S,
        (signal, point): (&Signal, usize),
        cycle: Option<&ShapedCycle>,
        filters: Blend,
        scratch: &mut [Vector16<f64>; MAX_GROUPS],
    ) {
        let (rate_hz, increment) = (filters[0].0.rate_hz(), signal.stack.increment.0[point]);
        let (limit, highest_increment) = (band_limit(rate_hz), highest_increment(signal, point));
        let most = match cycle {
            Some(_) => MAX_SHAPED_HARMONICS,
            None if signal.stack.sync.0[point] == 1.0 && signal.is_sine() => 1,
            None => MAX_HARMONICS,
        };
        self.count = harmonics_at(signal, point, rate_hz).min(most);
        let groups = &mut scratch[..self.count.div_ceil(LANES)];
        if let Some(cycle) = cycle {
            for (group, packed) in groups.iter_mut().enumerate() {
                cycle.series.get(simd, group).store(&mut packed.0);
            }
            let gains = filters
                .iter()
                .map(|(filter, weight)| filter.response(0.0).re * weight);
            self.mean = cycle.mean * gains.sum::<f64>();
        } else {
            plain_series(simd, (signal, point), groups);
            self.mean = 0.0;
        }

        let zero = f64x8::splat(simd, 0.0);
        for (group, packed) in groups.iter().enumerate() {
            let numbers = lane_numbers(simd, group * LANES + 1);
            let fade = (numbers.mul_add(-highest_increment, limit) * (1.0 / (BAND_EDGE * limit)))
                .max(0.0)
                .min(1.0);
            let mut gain = Pair(zero, zero);
            for (filter, weight) in filters {
                gain =
                    response(filter, numbers * (TAU * increment)).scale_add(fade * *weight, gain);
            }
            self.series
                .set(group, gain.times(Pair::load(simd, &packed.0)));
        }
    }
}

#[inline(always)]
fn plain_series<S: Simd>(simd: S, (signal, point): (&Signal, usize), groups: &mut [Vector16<f64>]) {
    let (stack, ratio) = (signal.stack, signal.stack.sync.0[point]);
    groups.fill(Vector16::default());
    for layer in stack
        .layers()
        .iter()
        .filter(|layer| layer.weight.0[point] != 0.0)
    {
        let (wave, weight) = (signal.wave(layer), layer.weight.0[point]);
        let offset = wrap(stack.offset_of(layer).0[point]);
        if ratio != 1.0 || offset != 0.0 {
            add_synced_series(simd, groups, wave.pieces(), offset, ratio, weight);
        } else if wave.is_sine() {
            groups
                .iter_mut()
                .take(1)
                .for_each(|packed| packed.0[LANES] -= weight);
        } else {
            for (group, packed) in groups.iter_mut().enumerate() {
                let (sum, weight) = (Pair::load(simd, &packed.0), f64x8::splat(simd, weight));
                wave.series()
                    .get(simd, group)
                    .scale_add(weight, sum)
                    .store(&mut packed.0);
            }
        }
    }
}

/// The filter's response at eight frequencies, in radians a sample.
#[inline(always)]
fn response<S: Simd>(filter: &LowPass, omega: f64x8<S>) -> Pair<f64x8<S>> {
    let simd = omega.token();
    let mut sum = Pair(f64x8::splat(simd, filter.direct()), f64x8::splat(simd, 0.0));
    for mode in filter.modes() {
        // A mode and its conjugate: (s·Re w − Re(w·p̄)) / (s² − 2s·Re p + |p|²).
        let above = Pair(
            f64x8::splat(simd, -(mode.weight * mode.pole.conj()).re),
            omega * mode.weight.re,
        );
        let below = Pair(
            -(omega * omega) + mode.pole.norm_sqr(),
            omega * (2.0 * mode.pole.re),
        );
        sum = above
            .times(below)
            .scale_add((below.0 * below.0 + below.1 * below.1).recip(), sum);
    }
    sum
}
