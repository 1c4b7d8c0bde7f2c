//! Polynomials in time over one tick: evaluating them, and solving for when they reach a value.

use super::tick::TICK_LENGTH;
use fearless_simd::{f64x8, prelude::*};

/// Terms of a [`Curve`]: a spline's cubic, integrated once.
pub const TERMS: usize = 5;

/// A polynomial in the samples since the tick began, lowest power first. Sample `n` lies at `n + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Curve(pub [f64; TERMS]);

/// Steps of Newton's method, starting from a straight line's solution. Two solve a phase whose
/// frequency jumps by an octave to 10⁻⁴ of a sample.
const NEWTON_STEPS: usize = 2;
/// The last instant that belongs to the tick.
pub const LAST_INSTANT: f64 = TICK_LENGTH * (1.0 - f64::EPSILON);

impl Curve {
    pub const TIME: Self = Self([0.0, 1.0, 0.0, 0.0, 0.0]);

    #[inline(always)]
    pub const fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0, 0.0])
    }

    /// The quartic through values at the start, the quarters and the end of the tick.
    pub fn through(values: [f64; TERMS]) -> Self {
        const QUARTER: f64 = TICK_LENGTH / 4.0;
        let mut differences = values;
        for order in 1..TERMS {
            for k in (order..TERMS).rev() {
                differences[k] = (differences[k] - differences[k - 1]) / (order as f64 * QUARTER);
            }
        }
        // Newton's form, multiplied out from the inside.
        for point in (0..TERMS - 1).rev() {
            for k in point..TERMS - 1 {
                differences[k] -= differences[k + 1] * (point as f64 * QUARTER);
            }
        }
        Self(differences)
    }

    #[inline(always)]
    pub fn is_straight(&self) -> bool {
        (self.0[2] == 0.0) & (self.0[3] == 0.0) & (self.0[4] == 0.0)
    }

    /// Whether its slope changes by under half a percent in the tick, as under any vibrato. One
    /// step of Newton's method then solves it to 10⁻⁷ of a sample.
    #[inline(always)]
    pub fn is_gentle(&self) -> bool {
        let [_, b, c, d, e] = self.0;
        TICK_LENGTH * (2.0 * c.abs() + TICK_LENGTH * (3.0 * d.abs() + TICK_LENGTH * 4.0 * e.abs()))
            < 0.005 * b
    }

    #[inline(always)]
    pub fn is_constant(&self) -> bool {
        self.is_straight() & (self.0[1] == 0.0)
    }

    #[inline(always)]
    pub fn at(&self, time: f64) -> f64 {
        let [a, b, c, d, e] = self.0;
        a + time * (b + time * (c + time * (d + time * e)))
    }

    #[inline(always)]
    pub fn at_each<S: Simd>(&self, times: f64x8<S>) -> f64x8<S> {
        let [a, b, c, d, e] = self.0;
        let high = times.mul_add(e, d).mul_add(times, c);
        high.mul_add(times, b).mul_add(times, a)
    }

    #[inline(always)]
    pub fn slope(&self) -> Self {
        let [_, b, c, d, e] = self.0;
        Self([b, 2.0 * c, 3.0 * d, 4.0 * e, 0.0])
    }

    /// `self · scale + other`.
    #[inline(always)]
    pub fn scaled_plus(mut self, scale: f64, other: Self) -> Self {
        for k in 0..TERMS {
            self.0[k] = self.0[k] * scale + other.0[k];
        }
        self
    }

    /// The value and its derivatives at the start of the tick.
    #[inline(always)]
    pub fn derivatives(&self) -> [f64; TERMS] {
        let [a, b, c, d, e] = self.0;
        [a, b, 2.0 * c, 6.0 * d, 24.0 * e]
    }

    /// When a curve that rises from 0 reaches `target`, if it does within the tick.
    #[inline(always)]
    pub fn reaches(&self, target: f64) -> Option<f64> {
        let end = self.at(TICK_LENGTH);
        if target >= end {
            return None;
        }
        Some(self.refine(target * TICK_LENGTH / end))
    }

    /// Corrects a time that was solved on the curve's chord, the straight line between its ends.
    /// The curve must rise from 0.
    #[inline(always)]
    pub fn refine(&self, mut time: f64) -> f64 {
        if !self.is_straight() {
            let (target, slope) = (
                time * self.at(TICK_LENGTH) * (1.0 / TICK_LENGTH),
                self.slope(),
            );
            for _ in usize::from(self.is_gentle())..NEWTON_STEPS {
                time = within_tick(time - (self.at(time) - target) / slope.at(time));
            }
        }
        within_tick(time)
    }
}

/// Clamps, and takes NaN as 0.
#[inline(always)]
fn within_tick(time: f64) -> f64 {
    if time > 0.0 {
        time.min(LAST_INSTANT)
    } else {
        0.0
    }
}

/// Refines the times at which eight rising curves reach their targets. The curves start at 0, and
/// `terms` are their coefficients from the first power on. One step is enough for curves that are
/// [gentle](Curve::is_gentle).
#[inline(always)]
pub fn refine_times<S: Simd>(
    [b, c, d, e]: [f64x8<S>; 4],
    targets: f64x8<S>,
    mut times: f64x8<S>,
    is_gentle: bool,
) -> f64x8<S> {
    for _ in usize::from(is_gentle)..NEWTON_STEPS {
        let square = times * times;
        let miss = e
            .mul_add(square, d.mul_add(times, c))
            .mul_add(square, b.mul_sub(times, targets));
        let slope = (e * 4.0)
            .mul_add(times, d * 3.0)
            .mul_add(square, (c + c).mul_add(times, b));
        times -= miss / slope;
        let zero = f64x8::splat(times.token(), 0.0);
        times = times.simd_gt(0.0).select(times.min(LAST_INSTANT), zero);
    }
    times
}

/// Given a polynomial's value and derivatives at one point, gives them at `time` after that point.
#[inline(always)]
pub fn taylor_shift<const N: usize>(derivatives: [f64; N], time: f64) -> [f64; N] {
    const RECIPROCALS: [f64; TERMS] = [1.0, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0, 1.0 / 5.0];
    let mut shifted = derivatives;
    for k in 0..N {
        let mut sum = derivatives[N - 1];
        for i in (k..N - 1).rev() {
            sum = derivatives[i] + sum * (time * RECIPROCALS[i - k]);
        }
        shifted[k] = sum;
    }
    shifted
}

/// A curve that is quicker to evaluate many times when it is constant, as most controls are.
#[derive(Clone, Copy)]
pub struct ControlCurve {
    pub curve: Curve,
    is_constant: bool,
}

impl ControlCurve {
    #[inline(always)]
    pub fn new(curve: Curve) -> Self {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_values_give_back_their_quartic() {
        let quartic = Curve([0.5, -0.1, 0.02, -3e-4, 4e-6]);
        let fitted = Curve::through([0.0, 8.0, 16.0, 24.0, 32.0].map(|time| quartic.at(time)));
        assert!((0..TERMS).all(|k| (fitted.0[k] - quartic.0[k]).abs() < 1e-14));
    }
}
