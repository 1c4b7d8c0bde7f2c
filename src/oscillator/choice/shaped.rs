//! When a warped or driven part is summed as harmonics, in place of quadrature.
//!
//! Quadrature follows a moving shape exactly, and harmonics only along their splines. So they play a
//! shape that stands still, where they are cheaper, and any that is too dense for quadrature.

use super::costs::{HARMONICS_A_CORNER, HYSTERESIS, Haste};
use crate::oscillator::additive::{MOST_SHAPED_HARMONICS, top};
use crate::oscillator::part::Part;
use crate::oscillator::quadrature;
use crate::oscillator::shaping::{Shaper, WarpMode};

/// What a corner costs by quadrature, in plain corners.
const SHAPED_CORNER: f64 = 3.0;
/// Below this many corners a sample, over all copies, a part is cheap enough as it is.
const FEW_CORNERS: f64 = 1.5;
/// Corners come in bursts, so quadrature may run out of cuts when their mean takes the second share
/// of them. The way out begins at the first.
const FULL: [f64; 2] = [0.6, 0.8];
/// Cycles with more corners than this between them cost too much to analyse at each control point.
const MOST_CORNERS: f64 = 400.0;
/// A morph between frames of more pieces than this would leave a shaper few of those, or none.
const DENSE_PIECES: usize = 129;
/// So such frames get as many as quadrature can cut into the one tick in which a high note is drawn.
const MOST_DENSE_CORNERS: f64 = 750.0;

/// About how many corners one cycle has.
fn corners(part: &Part) -> f64 {
    let (stack, shaping) = (part.stack, &part.stack.shaping);
    let (mut own, mut travel) = (0.0, 0.0);
    for layer in stack.layers() {
        let wave = part.wave(layer);
        own += if wave.is_sine() {
            0
        } else {
            wave.pieces().len()
        } as f64;
        travel += wave.travel() * layer.weight.latest().abs();
    }
    // The driven wave meets a fold for each two units that it travels.
    let shaper = match shaping.modes.shaper {
        Shaper::Off => 0.0,
        Shaper::Fold => travel * shaping.drive.latest() / 2.0,
        Shaper::Clip | Shaper::Soft => travel,
    };
    let (passes, warp) = match shaping.modes.warp {
        WarpMode::Off => (1.0, 0.0),
        WarpMode::Bend => (1.0, 1.0),
        WarpMode::Squeeze | WarpMode::Skew => (1.0, 2.0),
        WarpMode::Mirror => (1.0 + shaping.warp.latest().abs(), 2.0),
    };
    stack.sync.latest() * (warp + passes * (own + shaper))
}

/// Whether to play by harmonics, given whether the part does so now, if it sounds. It is one of
/// `sharers` that are shaped.
#[inline(never)]
pub fn favour_additive(
    part: &Part,
    sharers: usize,
    is_additive: Option<bool>,
    rate_hz: f64,
) -> (bool, Haste) {
    let (stack, step) = (part.stack, part.stack.step.latest());
    let harmonics = top(rate_hz) / step;
    let (leaning, room) = match is_additive {
        Some(true) => (HYSTERESIS, 0.9),
        _ => (1.0, 0.8),
    };
    let corners = corners(part);
    let is_dense = |layer| part.wave(layer).pieces().len() > DENSE_PIECES;
    let most_corners = match stack.layers().iter().any(is_dense) {
        true => MOST_DENSE_CORNERS,
        false => MOST_CORNERS,
    } * leaning
        / sharers as f64;
    if harmonics > MOST_SHAPED_HARMONICS as f64 || corners > most_corners {
        return (false, Haste::Quickly);
    } else if harmonics > MOST_SHAPED_HARMONICS as f64 * room {
        return (false, Haste::Slowly);
    }
    let density = corners * step;
    let fullness = density / quadrature::cuts_in_a_sample(part, None, sharers);
    if fullness > FULL[1] {
        return (true, Haste::Quickly);
    }
    let is_cheaper = stack.keeps_its_shape()
        && density * leaning * stack.unison.sounding as f64 > FEW_CORNERS
        && density * leaning * SHAPED_CORNER > harmonics / HARMONICS_A_CORNER;
    (is_cheaper || fullness * leaning > FULL[0], Haste::Slowly)
}
