//! A subsonic filter: a steep high-pass just below the lowest note of a piano.

use fearless_simd::{f64x2, prelude::*};
use std::f64::consts::{PI, TAU};

/// The filter is an inverse Chebyshev high-pass of order 4. It takes at least this much from all
/// that lies below its edge, and 0.4 dB from A0.
const STOPBAND_DB: f64 = 26.0;
const EDGE_HZ: f64 = 15.0;

/// A stereo high-pass of two sections in series.
#[derive(Clone, Copy, Default)]
pub struct SubsonicFilter([Section; 2]);

impl SubsonicFilter {
    pub fn new(rate_hz: f64) -> Self {
        Self([1.0, 3.0].map(|eighths| Section::new(eighths * PI / 8.0, rate_hz)))
    }

    /// Filters one frame.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, input: f64x2<S>) -> f64x2<S> {
        let [first, second] = &mut self.0;
        second.process(first.process(input))
    }
}

/// One of the filter's two sections: a state-variable filter whose high-pass and low-pass outputs
/// add up to a notch.
#[derive(Clone, Copy, Default)]
struct Section {
    /// The poles' frequency in radians a sample, and the reciprocal of their Q.
    speed: f64,
    damping: f64,
    /// What is left of the band-pass after a sample.
    keep: f64,
    /// Without this factor the gain in the treble would be a little above 1.
    unity: f64,
    /// The square of the zeros' frequency against the poles'.
    low_gain: f64,
    band: [f64; 2],
    low: [f64; 2],
}

impl Section {
    /// The poles are those of a Chebyshev low-pass at this angle, and the zeros lie where its ripple
    /// is least.
    fn new(angle: f64, rate_hz: f64) -> Self {
        let spread = (10_f64.powf(STOPBAND_DB / 10.0) - 1.0).sqrt().asinh() / 4.0;
        let (real, imaginary) = (spread.sinh() * angle.sin(), spread.cosh() * angle.cos());
        let radius = real.hypot(imaginary);
        let (speed, damping) = (TAU * EDGE_HZ * radius / rate_hz, 2.0 * real / radius);
        Self {
            speed,
            damping,
            keep: 1.0 - damping * speed,
            unity: 1.0 - speed * (damping / 2.0 + speed / 4.0),
            low_gain: (angle.cos() / radius).powi(2),
            ..Self::default()
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, input: f64x2<S>) -> f64x2<S> {
        let (simd, speed, damping) = (input.token(), self.speed, self.damping);
        let (band, low) = (
            f64x2::load_array(simd, self.band),
            f64x2::load_array(simd, self.low),
        );
        let high = band.mul_add(-damping, input - low);
        let band = band.mul_add(self.keep, (input - low) * speed);
        (self.band, self.low) = (*band, *band.mul_add(speed, low));
        low.mul_add(self.low_gain, high) * self.unity
    }
}
