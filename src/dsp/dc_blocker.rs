//! A stereo DC blocker: a second-order Butterworth high-pass, as a state-variable filter.

use super::spline::Spline;
use super::svf::flush;
use super::tick::Frames;
use fearless_simd::{f64x2, prelude::*};
use std::f64::consts::{SQRT_2, TAU};

/// This cutoff takes 0.01 dB from A0, and settles in a tenth of a second.
pub const DC_CUTOFF_HZ: f64 = 6.0;

/// The band-pass and the low-pass of a state-variable filter, for each channel.
#[derive(Clone, Copy, Default)]
pub struct DcBlocker {
    band: [f64; 2],
    low: [f64; 2],
}

impl DcBlocker {
    /// As if the input had always had these means.
    pub fn at_rest(low: [f64; 2]) -> Self {
        Self {
            low,
            band: [0.0; 2],
        }
    }

    /// Takes a known DC, as it is at the start of the tick, out of the state. Call it when that DC
    /// will be subtracted from the input from now on.
    pub fn expect_less(&mut self, known: [Spline; 2]) {
        self.low = [0, 1].map(|channel| self.low[channel] - known[channel].curve().at(0.0));
    }

    /// A bound on what can still come out if the input stays silent.
    pub fn residue(&self) -> f64 {
        let of = |channel: usize| self.low[channel].abs() + SQRT_2 * self.band[channel].abs();
        of(0).max(of(1))
    }

    /// Call it once a tick where the input may fall silent, against denormals.
    pub fn flush(&mut self) {
        flush(&mut self.band);
        flush(&mut self.low);
    }

    /// Filters one frame.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, input: f64x2<S>, rate_hz: f64) -> f64x2<S> {
        let (simd, speed) = (input.token(), TAU * DC_CUTOFF_HZ / rate_hz);
        let unity = 1.0 - speed * (SQRT_2 / 2.0 + speed / 4.0);
        let (band, low) = (
            f64x2::load_array(simd, self.band),
            f64x2::load_array(simd, self.low),
        );
        // Each new state is written in the old ones, so that only two products stand between samples.
        let (high, keep) = (band.mul_add(-SQRT_2, input - low), 1.0 - SQRT_2 * speed);
        let next_band = band.mul_add(keep, low.mul_add(-speed, input * speed));
        let kept = low.mul_add(1.0 - speed * speed, input * (speed * speed));
        (self.band, self.low) = (*next_band, *band.mul_add(keep * speed, kept));
        high * unity
    }

    /// Filters one tick in place. In mono, both channels take their input from the first.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, rate_hz: f64, frames: &mut Frames, channels: usize) {
        let ([left, right], mut blocker) = (frames, *self);
        for (left, right) in left.iter_mut().zip(right) {
            let input = [*left, if channels == 2 { *right } else { *left }].map(f64::from);
            [*left, *right] =
                (*blocker.process(f64x2::load_array(simd, input), rate_hz)).map(|x| x as f32);
        }
        *self = blocker;
    }
}
