//! Waveshapers: a wavefolder, a hard clipper and a cubic soft clipper.
//!
//! Each is given twice: as a formula for one number, and for a continuous-time signal, which is
//! first cut wherever it reaches a corner of the formula.

use super::curve::ControlCurve;
use super::intervals::{Gains, Integers, Intervals, Lines, Thresholds, cut, map_lines, map_values};
use super::lanes::reflect;
use fearless_simd::{f64x8, prelude::*};

/// Soft has a slope of 1 at 0, and levels off at full scale where its input is this.
const SOFT_KNEE: f64 = 1.5;

/// A waveshaper: what happens where the driven wave passes full scale, ±1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shaper {
    /// The wave passes unchanged, whatever the gain.
    #[default]
    Off,
    /// A wavefolder: the wave is reflected at full scale, as often as it gets there.
    Fold,
    /// A hard clipper: the wave is held at full scale.
    Clip,
    /// A soft clipper: `x − 4x³/27`, which levels off at full scale where `x` is ±1.5.
    Soft,
}

impl Shaper {
    pub(crate) fn apply(self, value: f64, gain: f64) -> f64 {
        let driven = value * gain;
        match self {
            Self::Off => value,
            Self::Fold => 1.0 - ((driven + 1.0).rem_euclid(4.0) - 2.0).abs(),
            Self::Clip => driven.clamp(-1.0, 1.0),
            Self::Soft => {
                let x = (driven / SOFT_KNEE).clamp(-1.0, 1.0);
                x * (1.5 - 0.5 * x * x)
            }
        }
    }

    /// The factor on the input that, with 0.5 added, puts the corners at integers, and those integers.
    #[inline(always)]
    pub(crate) fn corners(self) -> Option<(f64, Integers)> {
        let (half_range, corners) = match self {
            Self::Off => return None,
            Self::Fold => (1.0, Integers::ALL),
            Self::Clip => (1.0, Integers::ZERO_AND_ONE),
            Self::Soft => (SOFT_KNEE, Integers::ZERO_AND_ONE),
        };
        Some((0.5 / half_range, corners))
    }

    /// The formula, for an input that is scaled as [`Self::corners`] says.
    #[inline(always)]
    pub(crate) fn of_scaled<S: Simd>(self, value: f64x8<S>) -> f64x8<S> {
        let inside = if self == Self::Fold {
            reflect(value)
        } else {
            value.max(0.0).min(1.0)
        };
        let value = inside.mul_sub(2.0, 1.0);
        if self == Self::Soft {
            (value * value).mul_add(-0.5, 1.5) * value
        } else {
            value
        }
    }
}

/// The fold or the hard clipper, for an input that is scaled as [`Shaper::corners`] says.
#[derive(Clone, Copy)]
struct Straight<const FOLDS: bool>;

impl<const FOLDS: bool> Straight<FOLDS> {
    const CORNERS: Integers = if FOLDS {
        Integers::ALL
    } else {
        Integers::ZERO_AND_ONE
    };
}

impl<const FOLDS: bool> Thresholds for Straight<FOLDS> {
    #[inline(always)]
    fn next(self, value: f64, direction: f64) -> f64 {
        match FOLDS {
            true => value.floor() + 0.5 * (1.0 + direction),
            false => Self::CORNERS.next(value, direction),
        }
    }

    #[inline(always)]
    fn clearance(self, value: f64) -> f64 {
        Self::CORNERS.clearance(value)
    }
}

impl<const FOLDS: bool> Lines for Straight<FOLDS> {
    #[inline(always)]
    fn line(self, value: f64) -> (f64, f64) {
        let below = value.floor();
        // The line passes 0 half way between two corners, and every other one falls.
        if FOLDS {
            let slope = 2.0 - 8.0 * (0.5 * below - (0.5 * below).floor());
            (-slope * (below + 0.5), slope)
        } else {
            [(-1.0, 0.0), (-1.0, 2.0), (1.0, 0.0)]
                [usize::from(below >= 0.0) + usize::from(below > 0.0)]
        }
    }
}

/// Amplifies a continuous-time signal and shapes it. It is scaled on the way so that the shaper's
/// corners lie at integers. If this is the last stage, `last` is what [`map_lines`] needs.
#[inline(always)]
pub fn drive<S: Simd>(
    simd: S,
    pieces: &mut Intervals,
    (shaper, gain): (Shaper, ControlCurve),
    last: Option<(&Gains, usize)>,
) {
    let Some((scale, corners)) = shaper.corners() else {
        return;
    };
    map_values!(simd, pieces, gain, |value, gain| (value * gain)
        .mul_add(scale, 0.5));
    match (shaper, last) {
        (Shaper::Fold, Some(gains)) => map_lines(simd, pieces, Straight::<true>, gains),
        (Shaper::Clip, Some(gains)) => map_lines(simd, pieces, Straight::<false>, gains),
        _ => {
            cut(simd, pieces, corners);
            map_values!(simd, pieces, gain, |value, _| shaper.of_scaled(value));
        }
    }
}
