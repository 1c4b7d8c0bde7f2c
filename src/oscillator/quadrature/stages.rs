//! The stages from a phase to a sound: phase distortion, wave lookup, waveshaping and ring
//! modulation.
//!
//! `stack/warp.rs` has the phase distortions' formulas for one number.

use super::reader::Reader;
use super::subdivision::{INTEGRATED_CYCLES, Resolution};
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::intervals::{
    Gains, Integers, Interval, Intervals, cut, divide, map_lines, map_values,
};
use crate::dsp::lanes::{fraction, reflect};
use crate::dsp::shaper::{Shaper, drive};
use crate::dsp::spline::Spline;
use crate::dsp::taylor::sine;
use crate::oscillator::signal::Signal;
use crate::oscillator::stack::{Layer, MAX_SKEW, MAX_SQUEEZE, ShapingKinds, WarpMode};
use crate::oscillator::wave::Wave;
use fearless_simd::{f64x8, prelude::*};

/// Turns phases into a wave: warp, wave lookup and drive. If the wave will only be multiplied by steady
/// gains, `last` has those and the number of channels.
#[inline(never)]
pub fn shape<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    signal: &Signal,
    (kinds, resolution): (ShapingKinds, Resolution),
    last: Option<(&Gains, usize)>,
) {
    let shaping = &signal.stack.shaping;
    simd.vectorize(
        #[inline(always)]
        || {
            if kinds.warp == WarpMode::Bend && resolution.is_modulated {
                divide(simd, intervals, INTEGRATED_CYCLES / 2.0);
            }
            warp(
                simd,
                intervals,
                kinds.warp,
                ControlCurve::from(shaping.warp),
            );
            if let Some(most) = resolution.most_cycles {
                divide(simd, intervals, most);
            }
            let is_warped = kinds.warp != WarpMode::Off;
            let last = last.filter(|_| intervals.may_be_cut());
            if let (Shaper::Off, Some((gains, channels)), [layer]) =
                (kinds.shaper, last, signal.stack.layers())
                && let wave = signal.wave(layer)
                && !(wave.is_curved()
                    || layer.tap.is_delayed
                    || (is_warped && wave.pieces().len() == 1))
                && layer.weight == Spline::steady(1.0)
            {
                return map_lines(simd, intervals, Reader::new(wave), (gains, channels));
            }
            read_waves(simd, intervals, signal, is_warped);
            drive(simd, intervals, (kinds.shaper, shaping.drive.into()), last);
        },
    );
}

#[inline(always)]
fn warp<S: Simd>(simd: S, intervals: &mut Intervals, mode: WarpMode, amount: ControlCurve) {
    if mode != WarpMode::Off {
        cut(simd, intervals, Integers::ALL);
    }
    match mode {
        WarpMode::Off => {}
        WarpMode::Bend => map_values!(simd, intervals, amount, |phase, amount| {
            let phase = fraction(phase);
            let leaned = (phase * amount).mul_add(-phase + 1.0, phase);
            // At full amount the phase nears 1 so slowly that it would round to 1, the next cycle.
            (leaned * amount)
                .mul_add(-leaned + 1.0, leaned)
                .min(1.0 - 1e-14)
        }),
        WarpMode::Squeeze => {
            map_values!(simd, intervals, amount, |phase, amount| {
                amount.min(0.0).mul_add(MAX_SQUEEZE, fraction(phase))
                    / amount.abs().mul_add(-MAX_SQUEEZE, 1.0)
            });
            cut(simd, intervals, Integers::ZERO_AND_ONE);
            // The held end stays just inside the cycle, where a wave may have an edge.
            map_values!(simd, intervals, amount, |phase, _| phase
                .max(1e-10)
                .min(1.0 - 1e-10));
        }
        WarpMode::Mirror => {
            map_values!(simd, intervals, amount, |phase, amount| fraction(phase)
                .mul_add(amount.abs() + 1.0, amount.min(0.0)));
            cut(simd, intervals, Integers::ZERO_AND_ONE);
            map_values!(simd, intervals, amount, |phase, _| reflect(phase));
        }
        WarpMode::Skew => {
            map_values!(simd, intervals, amount, |phase, amount| fraction(phase)
                + amount.mul_sub(MAX_SKEW, 0.5));
            cut(simd, intervals, Integers::ZERO);
            map_values!(simd, intervals, amount, |past_middle, amount| {
                let outward = past_middle.simd_lt(0.0).select(-amount, amount);
                past_middle / outward.mul_add(2.0 * MAX_SKEW, 1.0) + 0.5
            });
        }
    }
}

/// A phase that `is_warped` lies within one cycle.
#[inline(always)]
fn read_waves<S: Simd>(simd: S, intervals: &mut Intervals, signal: &Signal, is_warped: bool) {
    let layers = signal.stack.layers();
    if signal.is_sine() {
        let weights = layers.iter().map(|layer| layer.weight.curve());
        let weight =
            ControlCurve::new(weights.fold(Curve::default(), |sum, w| w.scaled_plus(1.0, sum)));
        map_values!(simd, intervals, weight, |phase, weight| sine(phase)
            * weight);
        return;
    }
    for layer in layers.iter().filter(|layer| !signal.wave(layer).is_sine()) {
        let (wave, delay) = (signal.wave(layer), ControlCurve::from(signal.stack.offset));
        if layer.tap.is_delayed {
            map_values!(simd, intervals, delay, |phase, delay| phase + delay);
            cut(simd, intervals, Reader::new(wave));
            map_values!(simd, intervals, delay, |phase, delay| phase - delay);
        } else if !is_warped || wave.pieces().len() > 1 {
            cut(simd, intervals, Reader::new(wave));
        }
    }
    let is_cut = intervals.may_be_cut();
    if let [layer] = layers {
        let layer = LayerReader::new(signal, layer, is_cut);
        for interval in intervals.iter_mut() {
            interval.value.set(layer.at(simd, interval));
        }
        return;
    }
    // A few intervals at a time, so that their sums fit on the stack while the phases are still
    // needed.
    for intervals in intervals.chunks_mut(16) {
        let mut sums = [f64x8::splat(simd, 0.0); 16];
        for layer in layers {
            let layer = LayerReader::new(signal, layer, is_cut);
            for (sum, interval) in sums.iter_mut().zip(&*intervals) {
                *sum += layer.at(simd, interval);
            }
        }
        for (sum, interval) in sums.iter().zip(intervals) {
            interval.value.set(*sum);
        }
    }
}

/// Reads one layer at its delay and its weight.
struct LayerReader<'a> {
    wave: &'a Wave,
    reader: Reader<'a>,
    delay: Option<ControlCurve>,
    weight: ControlCurve,
    /// Each interval lies within one of the wave's pieces.
    is_cut: bool,
}

impl<'a> LayerReader<'a> {
    #[inline(always)]
    fn new(signal: &Signal<'a>, layer: &Layer, is_cut: bool) -> Self {
        Self {
            wave: signal.wave(layer),
            reader: Reader::new(signal.wave(layer)),
            delay: layer.tap.is_delayed.then_some(signal.stack.offset.into()),
            weight: layer.weight.into(),
            is_cut,
        }
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, interval: &Interval) -> f64x8<S> {
        let (mut phases, mut inside) = (interval.value.get(simd), interval.value.0[3]);
        if let Some(delay) = &self.delay {
            phases += delay.at(interval.times(simd));
            inside = phases[3];
        }
        let values = if self.wave.is_sine() {
            sine(phases)
        } else if self.is_cut {
            self.reader.at(phases, inside)
        } else {
            self.wave.lookup().at(phases)
        };
        values * self.weight.at(interval.times(simd))
    }
}

/// Ring modulation: crossfades each value into its product with the modulator.
pub fn ring<S: Simd>(simd: S, intervals: &mut Intervals, depth: ControlCurve) {
    simd.vectorize(
        #[inline(always)]
        || {
            for interval in intervals.iter_mut() {
                let share = interval.value.get(simd) * depth.at(interval.times(simd));
                interval
                    .value
                    .add_scaled(share, interval.carried.get(simd) - 1.0);
            }
        },
    );
}

/// Adds the modulator's own sound to the carrier's, each at its level.
pub fn mix<S: Simd>(simd: S, intervals: &mut Intervals, [level, other_level]: [ControlCurve; 2]) {
    simd.vectorize(
        #[inline(always)]
        || {
            for interval in intervals.iter_mut() {
                let times = interval.times(simd);
                interval
                    .value
                    .set(interval.value.get(simd) * level.at(times));
                (interval.value).add_scaled(interval.carried.get(simd), other_level.at(times));
            }
        },
    );
}
