//! S-curves and crossfades.

use super::spline::Spline;
use super::tick::Frames;

/// An S-curve from 0 to 1, flat at both ends.
#[inline]
pub fn ease(x: f64) -> f64 {
    x * x * (3.0 - 2.0 * x)
}

/// An S-curve from 0 to 1, whose first three derivatives are zero at both ends.
#[inline]
pub fn smooth_ease(x: f64) -> f64 {
    x.powi(4) * (35.0 + x * (-84.0 + x * (70.0 - 20.0 * x)))
}

/// Blends `old` into `new`. `share` is the weight of `old`, from 0 to 1.
pub fn crossfade(new: &mut Frames, old: &Frames, share: Spline) {
    let share = share.curve();
    for (new, old) in new.iter_mut().zip(old) {
        for (frame, (new, old)) in new.iter_mut().zip(old).enumerate() {
            *new += (old - *new) * share.at((frame + 1) as f64) as f32;
        }
    }
}
