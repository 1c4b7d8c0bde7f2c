//! The stages from a phase to a sound: phase distortion, wave lookup, waveshaping and ring
//! modulation.
//!
//! `stack/warp.rs` has the phase distortions' formulas for one number.

use super::reader::Reader;
use super::subdivision::{INTEGRATED_CYCLES, Resolution};
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::intervals::{Integers, Intervals, cut, divide, map_values};
use crate::dsp::lanes::{fraction, reflect};
use crate::dsp::shaper::drive;
use crate::dsp::taylor::sine;
use crate::oscillator::signal::Signal;
use crate::oscillator::stack::{MAX_SKEW, MAX_SQUEEZE, ShapingKinds, WarpMode};
use fearless_simd::{f64x8, prelude::*};

/// Turns phases into a wave: warp, wave lookup and drive.
#[inline(never)]
pub fn shape<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    signal: &Signal,
    kinds: ShapingKinds,
    resolution: Resolution,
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
            read_waves(simd, intervals, signal);
            drive(
                simd,
                intervals,
                kinds.shaper,
                ControlCurve::from(shaping.drive),
            );
        },
    );
}

#[inline(always)]
fn warp<S: Simd>(simd: S, intervals: &mut Intervals, mode: WarpMode, amount: ControlCurve) {
    if mode != WarpMode::Off {
        cut(simd, intervals, Integers::ALL, None);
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
            cut(simd, intervals, Integers::ZERO_AND_ONE, None);
            // The held end stays just inside the cycle, where a wave may have an edge.
            map_values!(simd, intervals, amount, |phase, _| phase
                .max(1e-10)
                .min(1.0 - 1e-10));
        }
        WarpMode::Mirror => {
            map_values!(simd, intervals, amount, |phase, amount| fraction(phase)
                .mul_add(amount.abs() + 1.0, amount.min(0.0)));
            cut(simd, intervals, Integers::ZERO_AND_ONE, None);
            map_values!(simd, intervals, amount, |phase, _| reflect(phase));
        }
        WarpMode::Skew => {
            map_values!(simd, intervals, amount, |phase, amount| fraction(phase)
                + amount.mul_sub(MAX_SKEW, 0.5));
            cut(simd, intervals, Integers::ZERO, None);
            map_values!(simd, intervals, amount, |past_middle, amount| {
                let outward = past_middle.simd_lt(0.0).select(-amount, amount);
                past_middle / outward.mul_add(2.0 * MAX_SKEW, 1.0) + 0.5
            });
        }
    }
}

#[inline(always)]
fn read_waves<S: Simd>(simd: S, intervals: &mut Intervals, signal: &Signal) {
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
        let offset = layer.tap.is_delayed.then(|| signal.stack.offset.curve());
        cut(
            simd,
            intervals,
            Reader::new(signal.wave(layer)),
            offset.as_ref(),
        );
    }
    let is_cut = intervals.may_be_cut();
    // Eight intervals at a time, so that their sums fit on the stack while the phases are still
    // needed.
    for intervals in intervals.chunks_mut(8) {
        let mut sums = [f64x8::splat(simd, 0.0); 8];
        for layer in layers {
            let (wave, weight) = (signal.wave(layer), ControlCurve::from(layer.weight));
            let (mut reader, offset) = (
                Reader::new(wave),
                ControlCurve::from(signal.stack.offset_of(layer)),
            );
            for (sum, interval) in sums.iter_mut().zip(&*intervals) {
                let times = interval.times(simd);
                let phases = interval.value.get(simd) + offset.at(times);
                let values = if wave.is_sine() {
                    sine(phases)
                } else if is_cut {
                    reader.at(phases)
                } else {
                    wave.lookup().at(phases)
                };
                *sum = values.mul_add(weight.at(times), *sum);
            }
        }
        for (sum, interval) in sums.iter().zip(intervals) {
            interval.value.set(*sum);
        }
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
