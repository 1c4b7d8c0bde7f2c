//! What a plain part would cost by its corners and by its harmonics. The unit is one corner in each
//! sample, which is some 25 ns a frame on a desktop processor.

use crate::oscillator::additive::{MOST_HARMONICS, top};
use crate::oscillator::curve::Spline;
use crate::oscillator::part::Part;

/// Harmonics of one copy that cost as much as a corner.
pub const HARMONICS_A_CORNER: f64 = 80.0;
/// What the series of a synced wave adds while anything moves, in harmonics, for each of its pieces.
const ANALYSIS_HARMONICS: f64 = 0.1;
/// A saw's corner is a plain step.
const SAW_CORNER: f64 = 0.4;
/// What a copy's own clock costs, for each layer.
const OWN_CLOCK: f64 = 0.8;
/// Below this many corners a sample, a copy is cheap enough as it is.
const FEW_CORNERS: f64 = 0.5;
/// A sweep of sync or width turns each harmonic faster than its spline can follow. So that is worth
/// this many corners, over all copies.
const CORNERS_FOR_A_SWEEP: f64 = 24.0;
/// The most that a bounded stack may cost. A drawn wave of 32 points stays under it at any setting.
const BOUND: f64 = 62.0;
/// Where a wave's steepness times its step squared passes this, corners round to above −135 dB.
const TOO_STEEP: f64 = 2e4;
/// How much cheaper the other way must be before a sounding stack changes to it.
pub const HYSTERESIS: f64 = 1.5;

/// How soon a stack must be on the way that is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Haste {
    Slowly,
    Quickly,
    AtOnce,
}

pub struct Costs {
    /// Each copy's corners in a sample, and the cost of all copies by them.
    corners: f64,
    by_corners: f64,
    /// Each copy's harmonics, and likewise.
    harmonics: f64,
    by_harmonics: f64,
    /// The corners for each copy that are not worth leaving.
    few_corners: f64,
    /// Above 1, corners lose too many digits.
    rounding: f64,
    is_pure_sine: bool,
}

impl Costs {
    #[inline]
    pub fn of(part: &Part, rate_hz: f64) -> Self {
        let (stack, copies) = (part.stack, part.stack.unison.sounding as f64);
        let reading_step = stack.reading_step().latest();
        let (mut corners, mut analysed, mut steepness) = (0.0, 0.0, 0.0_f64);
        for layer in stack.layers() {
            let wave = part.wave(layer);
            let pieces = wave.pieces().len() as f64;
            corners += reading_step
                * if layer.teeth.is_saw() {
                    SAW_CORNER
                } else {
                    pieces
                };
            steepness = steepness.max(wave.steepness());
            if stack.is_synced() && !stack.is_still() && layer.weight.latest() != 0.0 {
                analysed += pieces;
            }
        }
        let mut clocks = if stack.unison.is_still() {
            0.0
        } else {
            OWN_CLOCK * stack.layers().len() as f64
        };
        if part.is_sine() {
            // Quadrature has no corners to follow, but a fast sine must be divided.
            (corners, clocks, steepness) = (0.3 + 6.0 * reading_step, 0.0, 0.0);
        }
        let harmonics = top(rate_hz) / stack.step.latest();
        let is_sweeping = !(stack.sync.is_steady() && stack.offset.is_steady());
        Self {
            corners,
            by_corners: (corners + clocks) * copies,
            harmonics,
            by_harmonics: harmonics * (copies + ANALYSIS_HARMONICS * analysed) / HARMONICS_A_CORNER,
            few_corners: if is_sweeping {
                FEW_CORNERS.max(CORNERS_FOR_A_SWEEP / copies)
            } else {
                FEW_CORNERS
            },
            rounding: steepness * reading_step * reading_step / TOO_STEEP,
            is_pure_sine: part.is_sine() && stack.sync == Spline::steady(1.0),
        }
    }

    pub fn corners_are_too_many(&self) -> bool {
        self.by_corners > BOUND
    }

    /// Whether to play by harmonics, given whether the part does so now, if it sounds.
    #[inline]
    pub fn favour_additive(&self, is_additive: Option<bool>, is_bounded: bool) -> (bool, Haste) {
        // A sine that is on the nodes stays there, since whatever put it there may well come back.
        if self.is_pure_sine && (is_additive != Some(false) || self.harmonics < 1.0) {
            return (true, Haste::Quickly);
        }
        // The way out must begin while all harmonics still fit.
        let room = MOST_HARMONICS as f64 * if is_additive == Some(true) { 0.9 } else { 0.8 };
        if self.harmonics > MOST_HARMONICS as f64 || (is_bounded && self.by_harmonics > BOUND) {
            return (false, Haste::Quickly);
        } else if self.harmonics > room {
            return (false, Haste::Slowly);
        }
        let leaning = is_additive.map_or(1.0, |is| if is { HYSTERESIS } else { 1.0 / HYSTERESIS });
        let saving = self.by_corners * leaning / self.by_harmonics;
        if self.rounding > 100.0 || (self.by_corners > 4.0 * BOUND && saving > 2.0) {
            (true, Haste::AtOnce)
        } else if self.rounding * leaning > 1.0
            || (self.corners_are_too_many() && (is_bounded || saving > 1.0))
        {
            (true, Haste::Quickly)
        } else {
            (
                self.corners * leaning > self.few_corners && saving > 1.0,
                Haste::Slowly,
            )
        }
    }
}
