//! Picks quadrature or additive synthesis for a warped or driven wave.
//!
//! Quadrature follows a moving shape exactly, while harmonics only interpolate it between control
//! points. So harmonics play a shape that stands still, where they are cheaper, and any shape that
//! has too many corners for quadrature.

use super::plain::HARMONICS_PER_CORNER;
use super::transition::{HYSTERESIS, Transition};
use crate::dsp::TICK;
use crate::dsp::shaper::Shaper;
use crate::oscillator::additive::{MAX_SHAPED_HARMONICS, band_limit};
use crate::oscillator::quadrature;
use crate::oscillator::signal::Signal;
use crate::oscillator::stack::WarpMode;

/// What a corner costs by quadrature, in plain corners.
const SHAPED_CORNER: f64 = 8.0;
/// Below this many corners a sample, over all copies, a signal is cheap enough as it is.
const FEW_CORNERS: f64 = 1.5;
/// Shares of the corner limit past which harmonics are far cheaper, even for a shape that moves. A slow
/// fade to them begins at the first, and a fast one at the second.
const FULL: [f64; 2] = [0.6 / 3.0, 0.8 / 3.0];
/// Cycles with more corners than this between them cost too much to analyse at each control point.
const MAX_CORNERS: f64 = 400.0;
/// A morph between two frames of more pieces than this would leave few of those corners, or none,
/// for a shaper.
const DENSE_PIECES: usize = 129;
/// So such frames may have this many: as many as quadrature can cut in the one tick that holds a
/// high note's cycle.
const MAX_DENSE_CORNERS: f64 = 750.0;

/// About how many corners one cycle has.
fn corners(signal: &Signal) -> f64 {
    let (stack, shaping) = (signal.stack, &signal.stack.shaping);
    let (mut own, mut total_variation) = (0.0, 0.0);
    for layer in stack.layers() {
        let wave = signal.wave(layer);
        own += if wave.is_sine() {
            0
        } else {
            wave.pieces().len()
        } as f64;
        total_variation += wave.total_variation() * layer.weight.latest().abs();
    }
    // The driven wave meets a fold for each two units that it travels.
    let shaper = match shaping.kinds.shaper {
        Shaper::Off => 0.0,
        Shaper::Fold => total_variation * shaping.drive.latest() / 2.0,
        Shaper::Clip | Shaper::Soft => total_variation,
    };
    let (passes, warp) = match shaping.kinds.warp {
        WarpMode::Off => (1.0, 0.0),
        WarpMode::Bend => (1.0, 1.0),
        WarpMode::Squeeze | WarpMode::Skew => (1.0, 2.0),
        WarpMode::Mirror => (1.0 + shaping.warp.latest().abs(), 2.0),
    };
    stack.sync.latest() * (warp + passes * (own + shaper))
}

/// Whether to play by additive synthesis, and how soon. `is_additive` is whether the stack does so
/// now, or `None` if it is silent. It is one of `sharers` shaped stacks.
#[inline(never)]
pub fn favour_additive(
    signal: &Signal,
    sharers: usize,
    is_additive: Option<bool>,
    rate_hz: f64,
) -> (bool, Transition) {
    let (stack, increment) = (signal.stack, signal.stack.increment.latest());
    let harmonics = band_limit(rate_hz) / increment;
    let (bias, room) = match is_additive {
        Some(true) => (HYSTERESIS, 0.9),
        _ => (1.0, 0.8),
    };
    let corners = corners(signal);
    let is_dense = |layer| signal.wave(layer).pieces().len() > DENSE_PIECES;
    let most_corners = match stack.layers().iter().any(is_dense) {
        true => MAX_DENSE_CORNERS,
        false => MAX_CORNERS,
    } * bias
        / sharers as f64;
    if harmonics > MAX_SHAPED_HARMONICS as f64 || corners > most_corners {
        return (false, Transition::Fast);
    } else if harmonics > MAX_SHAPED_HARMONICS as f64 * room {
        return (false, Transition::Slow);
    }
    let density = corners * increment;
    let fullness = density * (stack.unison.sounding * TICK) as f64
        / quadrature::cuts_in_a_tick(&[*signal], sharers) as f64;
    if fullness > FULL[1] {
        return (true, Transition::Fast);
    }
    let is_cheaper = stack.keeps_its_shape()
        && density * bias * stack.unison.sounding as f64 > FEW_CORNERS
        && density * bias * SHAPED_CORNER > harmonics / HARMONICS_PER_CORNER;
    (is_cheaper || fullness * bias > FULL[0], Transition::Slow)
}
