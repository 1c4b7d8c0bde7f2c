//! From a phase to a level: warp, wave, drive and ring. `shaping.rs` has the same formulas for one number.

use super::crossings::{cut, divide};
use super::levels::{Reader, Wholes};
use super::pieces::Pieces;
use crate::oscillator::curve::{Curve, Spline};
use crate::oscillator::lanes::off_whole;
use crate::oscillator::part::Part;
use crate::oscillator::shaping::{MOST_SKEW, MOST_SQUEEZE, Modes, SOFT_KNEE, Shaper, WarpMode};
use crate::oscillator::taylor::sine;
use fearless_simd::{f64x8, prelude::*};

/// The cycles of a sine that one piece may span. Eight nodes integrate the first to 10⁻⁸. They fit
/// the second as closely, so that it can be cut, and the third when it has been cubed.
pub const INTEGRATED_CYCLES: f64 = 0.6;
pub const FITTED_CYCLES: f64 = 0.16;
pub const CUBED_CYCLES: f64 = 0.07;

/// How finely one oscillator's pieces must be divided.
#[derive(Clone, Copy)]
pub struct Grain {
    /// The cycles that a piece may span. Straight pieces of a wave have no limit.
    pub most_cycles: Option<f64>,
    /// The phase is moved by another oscillator.
    pub is_moved: bool,
}

/// A control over the tick.
#[derive(Clone, Copy)]
pub struct Control {
    curve: Curve,
    is_constant: bool,
}

impl Control {
    #[inline(always)]
    pub fn new(spline: Spline) -> Self {
        Self::of(spline.curve())
    }

    #[inline(always)]
    pub fn of(curve: Curve) -> Self {
        let is_constant = curve.is_constant();
        Self { curve, is_constant }
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, times: f64x8<S>) -> f64x8<S> {
        if self.is_constant {
            f64x8::splat(times.token(), self.curve.0[0])
        } else {
            self.curve.at_each(times)
        }
    }
}

/// Replaces each piece's value by a formula of it and of a control. A closure would not be sure to
/// inherit the instruction set.
macro_rules! apply {
    ($simd:ident, $pieces:ident, $control:ident, |$value:ident, $amount:pat_param| $formula:expr) => {
        for piece in $pieces.iter_mut() {
            let ($value, $amount) = (piece.value.get($simd), $control.at(piece.times($simd)));
            piece.value.set($formula);
        }
    };
}

#[inline(never)]
pub fn shape<S: Simd>(simd: S, pieces: &mut Pieces, part: &Part, modes: Modes, grain: Grain) {
    let shaping = &part.stack.shaping;
    simd.vectorize(
        #[inline(always)]
        || {
            if modes.warp == WarpMode::Bend && grain.is_moved {
                divide(simd, pieces, INTEGRATED_CYCLES / 2.0);
            }
            warp(simd, pieces, modes.warp, Control::new(shaping.warp));
            if let Some(most) = grain.most_cycles {
                divide(simd, pieces, most);
            }
            read_waves(simd, pieces, part);
            drive(simd, pieces, modes.shaper, Control::new(shaping.drive));
        },
    );
}

#[inline(always)]
fn fraction<S: Simd>(phases: f64x8<S>) -> f64x8<S> {
    off_whole(phases - 0.5) + 0.5
}

/// Runs between 0 and 1, and is the same as its input between them.
#[inline(always)]
fn reflect<S: Simd>(values: f64x8<S>) -> f64x8<S> {
    off_whole(values * 0.5).abs() * 2.0
}

#[inline(always)]
fn warp<S: Simd>(simd: S, pieces: &mut Pieces, mode: WarpMode, amount: Control) {
    if mode != WarpMode::Off {
        cut(simd, pieces, Wholes::ALL, None);
    }
    match mode {
        WarpMode::Off => {}
        WarpMode::Bend => apply!(simd, pieces, amount, |phase, amount| {
            let phase = fraction(phase);
            let leaned = (phase * amount).mul_add(-phase + 1.0, phase);
            (leaned * amount).mul_add(-leaned + 1.0, leaned)
        }),
        WarpMode::Squeeze => {
            apply!(simd, pieces, amount, |phase, amount| {
                amount.min(0.0).mul_add(MOST_SQUEEZE, fraction(phase))
                    / amount.abs().mul_add(-MOST_SQUEEZE, 1.0)
            });
            cut(simd, pieces, Wholes::ZERO_AND_ONE, None);
            // The held end stays just inside the cycle, where a wave may have an edge.
            apply!(simd, pieces, amount, |phase, _| phase
                .max(1e-10)
                .min(1.0 - 1e-10));
        }
        WarpMode::Mirror => {
            apply!(simd, pieces, amount, |phase, amount| fraction(phase)
                .mul_add(amount.abs() + 1.0, amount.min(0.0)));
            cut(simd, pieces, Wholes::ZERO_AND_ONE, None);
            apply!(simd, pieces, amount, |phase, _| reflect(phase));
        }
        WarpMode::Skew => {
            apply!(simd, pieces, amount, |phase, amount| fraction(phase)
                + amount.mul_sub(MOST_SKEW, 0.5));
            cut(simd, pieces, Wholes::ZERO, None);
            apply!(simd, pieces, amount, |past_middle, amount| {
                let outward = past_middle.simd_lt(0.0).select(-amount, amount);
                past_middle / outward.mul_add(2.0 * MOST_SKEW, 1.0) + 0.5
            });
        }
    }
}

#[inline(always)]
fn read_waves<S: Simd>(simd: S, pieces: &mut Pieces, part: &Part) {
    let layers = part.stack.layers();
    if part.is_sine() {
        let weights = layers.iter().map(|layer| layer.weight.curve());
        let weight = Control::of(weights.fold(Curve::default(), |sum, w| w.scaled_plus(1.0, sum)));
        apply!(simd, pieces, weight, |phase, weight| sine(phase) * weight);
        return;
    }
    for layer in layers.iter().filter(|layer| !part.wave(layer).is_sine()) {
        let offset = layer.pick.is_delayed.then(|| part.stack.offset.curve());
        cut(simd, pieces, Reader::new(part.wave(layer)), offset.as_ref());
    }
    let is_cut = pieces.may_be_cut();
    // A few pieces at a time, so that their sums have room beside the phases.
    for pieces in pieces.chunks_mut(8) {
        let mut sums = [f64x8::splat(simd, 0.0); 8];
        for layer in layers {
            let (wave, weight) = (part.wave(layer), Control::new(layer.weight));
            let (mut reader, offset) =
                (Reader::new(wave), Control::new(part.stack.offset_of(layer)));
            for (sum, piece) in sums.iter_mut().zip(&*pieces) {
                let times = piece.times(simd);
                let phases = piece.value.get(simd) + offset.at(times);
                let levels = if wave.is_sine() {
                    sine(phases)
                } else if is_cut {
                    reader.at(phases)
                } else {
                    wave.outline().at(phases)
                };
                *sum = levels.mul_add(weight.at(times), *sum);
            }
        }
        for (sum, piece) in sums.iter().zip(pieces) {
            piece.value.set(*sum);
        }
    }
}

/// The driven wave is first scaled so that the shaper's corners lie at whole numbers.
#[inline(always)]
fn drive<S: Simd>(simd: S, pieces: &mut Pieces, shaper: Shaper, gain: Control) {
    let (half_range, corners) = match shaper {
        Shaper::Off => return,
        Shaper::Fold => (1.0, Wholes::ALL),
        Shaper::Clip => (1.0, Wholes::ZERO_AND_ONE),
        Shaper::Soft => (SOFT_KNEE, Wholes::ZERO_AND_ONE),
    };
    let scale = 0.5 / half_range;
    apply!(simd, pieces, gain, |level, gain| (level * gain)
        .mul_add(scale, 0.5));
    cut(simd, pieces, corners, None);
    apply!(simd, pieces, gain, |level, _| {
        let inside = if shaper == Shaper::Fold {
            reflect(level)
        } else {
            level.max(0.0).min(1.0)
        };
        let level = inside.mul_sub(2.0, 1.0);
        if shaper == Shaper::Soft {
            (level * level).mul_add(-0.5, 1.5) * level
        } else {
            level
        }
    });
}

/// Fades each value into its product with the modulator.
pub fn ring<S: Simd>(simd: S, pieces: &mut Pieces, depth: Control) {
    simd.vectorize(
        #[inline(always)]
        || {
            for piece in pieces.iter_mut() {
                let share = piece.value.get(simd) * depth.at(piece.times(simd));
                piece
                    .value
                    .add_scaled(share, piece.modulator.get(simd) - 1.0);
            }
        },
    );
}

/// Adds the modulator's own sound to the carrier's, each at its level.
pub fn mix<S: Simd>(simd: S, pieces: &mut Pieces, [level, other_level]: [Control; 2]) {
    simd.vectorize(
        #[inline(always)]
        || {
            for piece in pieces.iter_mut() {
                let times = piece.times(simd);
                piece.value.set(piece.value.get(simd) * level.at(times));
                (piece.value).add_scaled(piece.modulator.get(simd), other_level.at(times));
            }
        },
    );
}
