//! Interpolates a control from the control rate to the audio rate, along a cubic B-spline.
//!
//! The spline's value, slope and curvature are continuous, so a sweep at `f` leaves images of the
//! control rate that are `(f / 1,500 Hz)⁴` of itself at 48 kHz. It never overshoots its points.

use super::curve::{ControlCurve, Curve};
use super::lanes::lane_numbers;
use super::tick::{TICK, TICK_LENGTH};
use fearless_simd::prelude::*;
use std::ops::{Add, Mul, Sub};

/// A number, or a vector of them.
pub trait Linear: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// The tick's cubic from its four control points, in powers of samples. Equal points give exact zeros.
#[inline(always)]
pub fn cubic<T: Linear>([a, b, c, d]: [T; 4]) -> [T; 4] {
    let (first, second, third) = (b - a, c - b, d - c);
    let curvature = second - first;
    [
        b + curvature * (1.0 / 6.0),
        (first + second) * (0.5 / TICK_LENGTH),
        curvature * (0.5 / (TICK_LENGTH * TICK_LENGTH)),
        (third - second - curvature) * (1.0 / (6.0 * TICK_LENGTH * TICK_LENGTH * TICK_LENGTH)),
    ]
}

/// The integral of that cubic over the tick.
#[inline(always)]
pub fn area<T: Linear>([a, b, c, d]: [T; 4]) -> T {
    (b + c) * (TICK_LENGTH / 2.0) + ((a - b) + (d - c)) * (TICK_LENGTH / 24.0)
}

/// A control's last four points, oldest first. The tick runs from near the second to near the
/// third, so a point is heard two ticks after it is pushed.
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

    /// Pushes a point. At the start of a sound, all four points are set to it.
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
    pub fn complement(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([1.0 - a, 1.0 - b, 1.0 - c, 1.0 - d])
    }

    /// The cubic that the control follows through the tick.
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
            let times = lane_numbers(simd, 8 * index + 1);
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

impl From<Spline> for ControlCurve {
    #[inline(always)]
    fn from(spline: Spline) -> Self {
        Self::new(spline.curve())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::curve::taylor_shift;

    #[test]
    fn neighbouring_ticks_meet_in_value_slope_and_curvature() {
        let mut spline = Spline([0.3, -1.0, 2.0, 0.5]);
        let end = taylor_shift(spline.curve().derivatives(), TICK_LENGTH);
        spline.push(7.0);
        let start = spline.curve().derivatives();
        assert!((0..3).all(|k| (end[k] - start[k]).abs() < 1e-14));
        assert!((spline.integral().at(TICK_LENGTH) - area(spline.0)).abs() < 1e-13);
    }
}
