//! Tells the drone from a player at one frequency of the drone.
//!
//! Seen from a frame that turns at that frequency, the drone is a fixed point `D`. A player's
//! partial adds an arm that goes round at the beat rate, and may shrink as the note dies. So
//! from one step to the next `z′ − D = ρ (z − D)`, which is a straight line through the pairs
//! `(z, z′)`. Its fit gives `D` from a part of one beat.

use num_complex::Complex64;

/// The path must have turned this far, in radians, to show its centre.
const MIN_ARC: f64 = 1.2;
/// And this far to leave no doubt of it.
const FULL_ARC: f64 = 4.5;
/// Steps overlap, so only about one in this many tells anything new.
const STEPS_PER_NEWS: f64 = 4.0;
/// A player who wavers smoothly leaves no misfit, and yet moves the centre: by this share of the
/// arm's power after one radian, and by less as the path goes round.
const WAVER: f64 = 0.1;

/// A place, and the expected square of its error.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub at: Complex64,
    pub variance: f64,
}

/// The mean of a path, and its scatter about that.
pub fn mean(path: &[Complex64]) -> Estimate {
    let count = path.len() as f64;
    let at = path.iter().sum::<Complex64>() / count;
    let variance = path.iter().map(|z| (z - at).norm_sqr()).sum::<f64>() / count;
    Estimate { at, variance }
}

/// The point that a path turns about, if it turns by over `least_turn` radians a step.
///
/// A player who is in tune shifts the whole path without turning it. So a centre that lies further
/// from the `expected` one than the arm can account for is doubted by that much, until the path
/// has gone round it.
pub fn centre(
    path: &[Complex64],
    least_turn: f64,
    expected: Option<Complex64>,
) -> Option<Estimate> {
    let (before, after) = (&path[..path.len() - 1], &path[1..]);
    let (from, to, count) = (mean(before), mean(after), before.len() as f64);
    let pairs = before
        .iter()
        .zip(after)
        .map(|(z, next)| (z - from.at, next - to.at));
    let products = pairs.clone().map(|(z, next)| next * z.conj());
    let step = products.sum::<Complex64>() / (count * from.variance);
    let misfit = pairs
        .map(|(z, next)| (next - step * z).norm_sqr())
        .sum::<f64>()
        / count;
    let (motion, turn) = ((1.0 - step).norm(), step.arg().abs());
    // A note that only swells or fades has no centre to go by.
    (turn * count > MIN_ARC && turn > least_turn).then(|| {
        let at = from.at + (to.at - from.at) / (1.0 - step);
        let arm = (at - from.at).norm_sqr() + from.variance;
        let scatter = misfit / (motion * motion) * arm / from.variance * STEPS_PER_NEWS / count;
        let is_full_circle = turn * count > FULL_ARC && radial_scatter(path, at) < 0.03 * arm;
        let expected = expected.filter(|_| !is_full_circle);
        let shift = expected.map_or(0.0, |expected| (at - expected).norm_sqr());
        Estimate {
            at,
            variance: scatter + WAVER * arm / (turn * count).powi(2) + (shift - 4.0 * arm).max(0.0),
        }
    })
}

/// The scatter of a path's distance from a point.
pub fn radial_scatter(path: &[Complex64], about: Complex64) -> f64 {
    let lengths: Vec<Complex64> = path.iter().map(|z| (z - about).norm().into()).collect();
    mean(&lengths).variance
}

/// Its angle is the path's mean turn about zero in one step. Its length grows with the path's power.
pub fn turn(path: &[Complex64]) -> Complex64 {
    path.windows(2).map(|pair| pair[1] * pair[0].conj()).sum()
}

/// The mean and the scatter of a path, once its steady turn about zero is taken out.
pub fn unwound(path: &[Complex64]) -> Estimate {
    let angle = turn(path).arg();
    let unwind = |(step, z): (usize, &Complex64)| z * Complex64::cis(-angle * step as f64);
    mean(&path.iter().enumerate().map(unwind).collect::<Vec<_>>())
}
