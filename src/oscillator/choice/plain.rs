//! Estimates what a plain wave would cost by its corners and by its harmonics, and picks one.
//!
//! The unit of cost is one corner in each sample, which is some 25 ns a frame on a desktop
//! processor.

use super::transition::{HYSTERESIS, Transition};
use crate::dsp::spline::Spline;
use crate::oscillator::additive::{MAX_HARMONICS, band_limit};
use crate::oscillator::signal::Signal;

/// Harmonics of one copy that cost as much as a corner.
pub const HARMONICS_PER_CORNER: f64 = 80.0;
/// The cost of recomputing a synced wave's Fourier series while anything moves, in copies, for each
/// of the wave's pieces.
const ANALYSIS_HARMONICS: f64 = 0.1;
/// A saw's corner is only a step, and so costs less.
const SAW_CORNER: f64 = 0.4;
/// The cost of a copy that cannot share a clock with the others, for each layer. See `corners`.
const OWN_CLOCK: f64 = 0.8;
/// Below this many corners a sample, a copy is cheap enough as it is.
const FEW_CORNERS: f64 = 0.5;
/// A sweep of sync or width rotates each harmonic faster than its spline can follow. So a sweeping
/// stack stays on corners up to this many in a sample, over all copies.
const CORNERS_FOR_A_SWEEP: f64 = 24.0;
/// The most that a stack may cost, if it may alias. A drawn wave of 32 points stays under it at any
/// setting.
const MAX_COST: f64 = 62.0;
/// Where a wave's steepness times its phase increment squared passes this, the rounding error of
/// corners is above −135 dB.
const TOO_STEEP: f64 = 2e4;

pub struct Costs {
    /// Each copy's corners in a sample, and the cost of all copies by them.
    corners: f64,
    by_corners: f64,
    /// Each copy's harmonics, and the cost of all copies by them.
    harmonics: f64,
    by_harmonics: f64,
    /// With fewer corners in a sample than this, harmonics are not considered.
    few_corners: f64,
    /// Above 1, corners lose too many digits.
    rounding: f64,
    is_pure_sine: bool,
}

impl Costs {
    #[inline]
    pub fn of(signal: &Signal, rate_hz: f64) -> Self {
        let (stack, copies) = (signal.stack, signal.stack.unison.sounding as f64);
        let reading_increment = stack.reading_increment().latest();
        let (mut corners, mut analysed, mut steepness) = (0.0, 0.0, 0.0_f64);
        for layer in stack.layers() {
            let wave = signal.wave(layer);
            let pieces = wave.pieces().len() as f64;
            corners += reading_increment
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
        if signal.is_sine() {
            // Quadrature has no corners to follow, but a fast sine must be divided.
            (corners, clocks, steepness) = (0.3 + 6.0 * reading_increment, 0.0, 0.0);
        }
        let harmonics = band_limit(rate_hz) / stack.increment.latest();
        let is_sweeping = !(stack.sync.is_steady() && stack.offset.is_steady());
        Self {
            corners,
            by_corners: (corners + clocks) * copies,
            harmonics,
            by_harmonics: harmonics * (copies + ANALYSIS_HARMONICS * analysed)
                / HARMONICS_PER_CORNER,
            few_corners: if is_sweeping {
                FEW_CORNERS.max(CORNERS_FOR_A_SWEEP / copies)
            } else {
                FEW_CORNERS
            },
            rounding: steepness * reading_increment * reading_increment / TOO_STEEP,
            is_pure_sine: signal.is_sine() && stack.sync == Spline::steady(1.0),
        }
    }

    pub fn corners_are_too_many(&self) -> bool {
        self.by_corners > MAX_COST
    }

    /// Whether to play by additive synthesis, and how soon. `is_additive` is whether the stack does
    /// so now, or `None` if it is silent.
    #[inline]
    pub fn favour_additive(
        &self,
        is_additive: Option<bool>,
        may_alias: bool,
    ) -> (bool, Transition) {
        // A sine that is on quadrature stays there, since the shaping or sync that put it there may
        // well return.
        if self.is_pure_sine && (is_additive != Some(false) || self.harmonics < 1.0) {
            return (true, Transition::Fast);
        }
        // The fade away from harmonics must begin before there are too many of them.
        let room = MAX_HARMONICS as f64 * if is_additive == Some(true) { 0.9 } else { 0.8 };
        if self.harmonics > MAX_HARMONICS as f64 || (may_alias && self.by_harmonics > MAX_COST) {
            return (false, Transition::Fast);
        } else if self.harmonics > room {
            return (false, Transition::Slow);
        }
        let bias = is_additive.map_or(1.0, |is| if is { HYSTERESIS } else { 1.0 / HYSTERESIS });
        let saving = self.by_corners * bias / self.by_harmonics;
        if self.rounding > 100.0 || (self.by_corners > 4.0 * MAX_COST && saving > 2.0) {
            (true, Transition::Immediate)
        } else if self.rounding * bias > 1.0
            || (self.corners_are_too_many() && (may_alias || saving > 1.0))
        {
            (true, Transition::Fast)
        } else {
            (
                self.corners * bias > self.few_corners && saving > 1.0,
                Transition::Slow,
            )
        }
    }
}
