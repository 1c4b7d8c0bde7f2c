//! How every control moves: along a cubic B-spline through one control point a tick.
//!
//! Its value, slope and curvature are continuous, so a sweep at `f` leaves images of the control
//! rate that are `(f / 1,500 Hz)⁴` of itself at 48 kHz. It stays within the range of its points.

use super::TICK;
use fearless_simd::{f64x8, prelude::*};
use std::ops::{Add, Mul, Sub};

const LENGTH: f64 = TICK as f64;
/// Terms of a [`Curve`]: a spline's cubic, integrated once.
pub const TERMS: usize = 5;

/// A number, or a vector of them.
pub trait Linear: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// The tick's cubic from its four control points, in powers of samples. Equal points give exact zeros.
#[inline(always)]
pub fn cubic<T: Linear>([a, b, c, d]: [T; 4]) -> [T; 4] {
    let (first, second, third) = (b - a, c - b, d - c);
    let bend = second - first;
    [
        b + bend * (1.0 / 6.0),
        (first + second) * (0.5 / LENGTH),
        bend * (0.5 / (LENGTH * LENGTH)),
        (third - second - bend) * (1.0 / (6.0 * LENGTH * LENGTH * LENGTH)),
    ]
}

/// The integral of that cubic over the tick.
#[inline(always)]
pub fn area<T: Linear>([a, b, c, d]: [T; 4]) -> T {
    (b + c) * (LENGTH / 2.0) + ((a - b) + (d - c)) * (LENGTH / 24.0)
}

/// A control's last four points, oldest first. The tick runs from near the second to near the third,
/// so whoever pushes points reads two ticks ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spline(pub [f64; 4]);

impl Spline {
    #[inline(always)]
    pub const fn steady(value: f64) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    pub fn push(&mut self, point: f64) {
        let [_, b, c, d] = self.0;
        self.0 = [b, c, d, point];
    }

    /// Pushes a point, or at the start of a sound stands at it.
    #[inline(always)]
    pub fn push_or_start(&mut self, point: f64, is_start: bool) {
        if is_start {
            *self = Self::steady(point);
        } else {
            self.push(point);
        }
    }

    #[inline(always)]
    pub fn latest(self) -> f64 {
        self.0[3]
    }

    #[inline(always)]
    pub fn is_steady(self) -> bool {
        let [a, b, c, d] = self.0;
        (a == b) & (b == c) & (c == d)
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.is_steady() & (self.latest() == 0.0)
    }

    /// The spline through the products of the points, which is as smooth as either, and still cubic.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([a * e, b * f, c * g, d * h])
    }

    /// The spline through one minus each point.
    #[inline(always)]
    pub fn rest(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([1.0 - a, 1.0 - b, 1.0 - c, 1.0 - d])
    }

    #[inline(always)]
    pub fn curve(self) -> Curve {
        let [a, b, c, d] = cubic(self.0);
        Curve([a, b, c, d, 0.0])
    }

    /// The integral from the start of the tick: a phase, where the spline is a frequency.
    #[inline(always)]
    pub fn integral(self) -> Curve {
        let [a, b, c, d] = cubic(self.0);
        Curve([0.0, a, b * 0.5, c * (1.0 / 3.0), d * 0.25])
    }

    /// The value at each of the tick's samples.
    #[inline(always)]
    pub fn samples<S: Simd>(self, simd: S) -> [f64; TICK] {
        if self.is_steady() {
            return [self.latest(); TICK];
        }
        let ([a, b, c, d], mut samples) = (cubic(self.0), [0.0; TICK]);
        for (index, eight) in samples.as_chunks_mut().0.iter_mut().enumerate() {
            let times = super::lanes::counting(simd, 8 * index + 1);
            (times.mul_add(d, c).mul_add(times, b).mul_add(times, a)).store_array(eight);
        }
        samples
    }

    /// Multiplies a tick of audio.
    #[inline(always)]
    pub fn scale<S: Simd>(self, simd: S, audio: &mut [f32; TICK]) {
        if self.is_steady() {
            audio
                .iter_mut()
                .for_each(|sample| *sample *= self.latest() as f32);
        } else {
            for (sample, gain) in audio.iter_mut().zip(self.samples(simd)) {
                *sample *= gain as f32;
            }
        }
    }
}

/// A polynomial in the samples since the tick began, lowest power first. Sample `n` lies at `n + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Curve(pub [f64; TERMS]);

/// Steps of Newton's method from a straight line's guess. They time a leap of an octave to 10⁻⁴ of
/// a sample.
const NEWTON_STEPS: usize = 2;
/// The last instant that belongs to the tick.
pub const LAST_INSTANT: f64 = LENGTH * (1.0 - f64::EPSILON);

impl Curve {
    pub const TIME: Self = Self([0.0, 1.0, 0.0, 0.0, 0.0]);

    #[inline(always)]
    pub const fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0, 0.0])
    }

    /// The quartic through values at the start, the quarters and the end of the tick.
    pub fn through(values: [f64; TERMS]) -> Self {
        const QUARTER: f64 = LENGTH / 4.0;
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

    /// Its slope changes by under half a percent in the tick, as under any vibrato. One step of
    /// Newton's method then times it to 10⁻⁷ of a sample.
    #[inline(always)]
    pub fn is_gentle(&self) -> bool {
        let [_, b, c, d, e] = self.0;
        LENGTH * (2.0 * c.abs() + LENGTH * (3.0 * d.abs() + LENGTH * 4.0 * e.abs())) < 0.005 * b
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

    /// When a curve that rises from 0 reaches `level`, if it does within the tick.
    #[inline(always)]
    pub fn reaches(&self, level: f64) -> Option<f64> {
        let end = self.at(LENGTH);
        if level >= end {
            return None;
        }
        Some(self.refine(level * LENGTH / end))
    }

    /// When a curve that rises from 0 reaches the level at which its chord is at `time`.
    #[inline(always)]
    pub fn refine(&self, mut time: f64) -> f64 {
        if !self.is_straight() {
            let (level, slope) = (time * self.at(LENGTH) * (1.0 / LENGTH), self.slope());
            for _ in usize::from(self.is_gentle())..NEWTON_STEPS {
                time = within_tick(time - (self.at(time) - level) / slope.at(time));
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

/// Refines the times at which eight rising curves reach their levels. The curves start at 0, and
/// `terms` are their coefficients from the first power on. One step is enough for curves that are
/// [gentle](Curve::is_gentle).
#[inline(always)]
pub fn refine_times<S: Simd>(
    [b, c, d, e]: [f64x8<S>; 4],
    levels: f64x8<S>,
    mut times: f64x8<S>,
    is_gentle: bool,
) -> f64x8<S> {
    for _ in usize::from(is_gentle)..NEWTON_STEPS {
        let square = times * times;
        let miss = e
            .mul_add(square, d.mul_add(times, c))
            .mul_add(square, b.mul_sub(times, levels));
        let slope = (e * 4.0)
            .mul_add(times, d * 3.0)
            .mul_add(square, (c + c).mul_add(times, b));
        times -= miss / slope;
        let zero = f64x8::splat(times.token(), 0.0);
        times = times.simd_gt(0.0).select(times.min(LAST_INSTANT), zero);
    }
    times
}

/// The derivatives of the same polynomial, `time` later.
#[inline(always)]
pub fn later<const N: usize>(derivatives: [f64; N], time: f64) -> [f64; N] {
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

/// An S-curve from 0 to 1, level at both ends.
#[inline]
pub fn ease(x: f64) -> f64 {
    x * x * (3.0 - 2.0 * x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_ticks_meet_in_value_slope_and_curvature() {
        let mut spline = Spline([0.3, -1.0, 2.0, 0.5]);
        let end = later(spline.curve().derivatives(), LENGTH);
        spline.push(7.0);
        let start = spline.curve().derivatives();
        assert!((0..3).all(|k| (end[k] - start[k]).abs() < 1e-14));
        assert!((spline.integral().at(LENGTH) - area(spline.0)).abs() < 1e-13);
    }

    #[test]
    fn five_values_give_back_their_quartic() {
        let quartic = Curve([0.5, -0.1, 0.02, -3e-4, 4e-6]);
        let fitted = Curve::through([0.0, 8.0, 16.0, 24.0, 32.0].map(|time| quartic.at(time)));
        assert!((0..TERMS).all(|k| (fitted.0[k] - quartic.0[k]).abs() < 1e-14));
    }
}
