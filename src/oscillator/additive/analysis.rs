//! A part's harmonics at one control point, as the filter leaves them.

use super::cycle::{Cycle, MOST_SHAPED_HARMONICS};
use crate::filter::LowPass;
use crate::oscillator::lanes::{LANES, Line, Pair, counting};
use crate::oscillator::part::Part;
use crate::oscillator::stack::wrap;
use crate::oscillator::wave::{MAX_GROUPS, Series, add_synced_series};
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::TAU;

pub const MOST_HARMONICS: usize = MAX_GROUPS * LANES;
/// Harmonics stop here, or at Nyquist if that is lower.
const TOP_HZ: f64 = 24_000.0;
/// They fade out over this share of the band, which leaves 20 kHz untouched at 44.1 kHz.
const TOP_FADE: f64 = 0.04;

/// A weighted sum of filters: one, or two while one replaces the other.
pub type Blend<'a> = &'a [(&'a LowPass, f64)];

/// Where the harmonics stop, in cycles a sample.
pub fn top(rate_hz: f64) -> f64 {
    (TOP_HZ / rate_hz).min(0.5)
}

/// The frequency of a part's highest copy at a control point.
#[inline(always)]
fn highest_step(part: &Part, point: usize) -> f64 {
    part.stack.step.0[point] * part.stack.unison.highest_ratio().0[point]
}

/// The harmonics that fit in there.
#[inline(always)]
pub fn harmonics_at(part: &Part, point: usize, rate_hz: f64) -> usize {
    (top(rate_hz) / highest_step(part, point)) as usize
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

    /// Takes the part as it stands at one of the four control points, with its level at 1. It is
    /// plain, unless its shaped cycle is given.
    #[inline(always)]
    pub fn analyse<S: Simd>(
        &mut self,
        simd: S,
        (part, point): (&Part, usize),
        cycle: Option<&Cycle>,
        filters: Blend,
        scratch: &mut [Line<f64>; MAX_GROUPS],
    ) {
        let (rate_hz, step) = (filters[0].0.rate_hz(), part.stack.step.0[point]);
        let (top, highest_step) = (top(rate_hz), highest_step(part, point));
        let most = match cycle {
            Some(_) => MOST_SHAPED_HARMONICS,
            None if part.stack.sync.0[point] == 1.0 && part.is_sine() => 1,
            None => MOST_HARMONICS,
        };
        self.count = harmonics_at(part, point, rate_hz).min(most);
        let lines = &mut scratch[..self.count.div_ceil(LANES)];
        if let Some(cycle) = cycle {
            for (group, line) in lines.iter_mut().enumerate() {
                cycle.series.get(simd, group).store(&mut line.0);
            }
            let gains = filters
                .iter()
                .map(|(filter, weight)| filter.response(0.0).re * weight);
            self.mean = cycle.mean * gains.sum::<f64>();
        } else {
            plain_series(simd, (part, point), lines);
            self.mean = 0.0;
        }

        let zero = f64x8::splat(simd, 0.0);
        for (group, line) in lines.iter().enumerate() {
            let numbers = counting(simd, group * LANES + 1);
            let fade = (numbers.mul_add(-highest_step, top) * (1.0 / (TOP_FADE * top)))
                .max(0.0)
                .min(1.0);
            let mut gain = Pair(zero, zero);
            for (filter, weight) in filters {
                gain = response(filter, numbers * (TAU * step)).scale_add(fade * *weight, gain);
            }
            self.series
                .set(group, gain.times(Pair::load(simd, &line.0)));
        }
    }
}

#[inline(always)]
fn plain_series<S: Simd>(simd: S, (part, point): (&Part, usize), lines: &mut [Line<f64>]) {
    let (stack, ratio) = (part.stack, part.stack.sync.0[point]);
    lines.fill(Line::default());
    for layer in stack
        .layers()
        .iter()
        .filter(|layer| layer.weight.0[point] != 0.0)
    {
        let (wave, weight) = (part.wave(layer), layer.weight.0[point]);
        let offset = wrap(stack.offset_of(layer).0[point]);
        if ratio != 1.0 || offset != 0.0 {
            add_synced_series(simd, lines, wave.pieces(), offset, ratio, weight);
        } else if wave.is_sine() {
            lines
                .iter_mut()
                .take(1)
                .for_each(|line| line.0[LANES] -= weight);
        } else {
            for (group, line) in lines.iter_mut().enumerate() {
                let (sum, weight) = (Pair::load(simd, &line.0), f64x8::splat(simd, weight));
                wave.series()
                    .get(simd, group)
                    .scale_add(weight, sum)
                    .store(&mut line.0);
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
