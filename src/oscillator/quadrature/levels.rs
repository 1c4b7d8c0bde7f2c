//! The levels of its input at which a stage has corners.

use crate::oscillator::wave::Wave;
use fearless_simd::{f64x8, prelude::*};

pub trait Levels {
    /// The nearest level at or below a value, and the nearest above it.
    fn around(&mut self, value: f64) -> (f64, f64);
}

/// The whole numbers from one to another.
#[derive(Clone, Copy)]
pub struct Wholes(f64, f64);

impl Wholes {
    pub const ALL: Self = Self(f64::NEG_INFINITY, f64::INFINITY);
    pub const ZERO: Self = Self(0.0, 0.0);
    pub const ZERO_AND_ONE: Self = Self(0.0, 1.0);
}

impl Levels for Wholes {
    #[inline(always)]
    fn around(&mut self, value: f64) -> (f64, f64) {
        let below = value.floor();
        (
            if below < self.0 {
                f64::NEG_INFINITY
            } else {
                below.min(self.1)
            },
            if below >= self.1 {
                f64::INFINITY
            } else {
                (below + 1.0).max(self.0)
            },
        )
    }
}

/// Reads a wave at phases in any cycle. It remembers its piece, where the next phase usually lies too.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    wave: &'a Wave,
    /// The phases of the piece, and its cubic from the first on.
    span: (f64, f64),
    derivatives: [f64; 4],
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(wave: &'a Wave) -> Self {
        Self {
            wave,
            span: (0.0, 0.0),
            derivatives: [0.0; 4],
        }
    }

    /// The wave at eight phases that lie in one piece.
    #[inline(always)]
    pub fn at<S: Simd>(&mut self, phases: f64x8<S>) -> f64x8<S> {
        let (start, _) = self.around(phases[3]);
        let ([a, b, c, d], x) = (self.derivatives, phases - start);
        if self.wave.is_curved() {
            x.mul_add(d * (1.0 / 6.0), c * 0.5)
                .mul_add(x, b)
                .mul_add(x, a)
        } else {
            x.mul_add(b, a)
        }
    }
}

impl Levels for Reader<'_> {
    #[inline(always)]
    fn around(&mut self, phase: f64) -> (f64, f64) {
        if !(self.span.0..self.span.1).contains(&phase) {
            let cycle = phase.floor();
            let piece = &self.wave.pieces()[self.wave.index_at(phase - cycle)];
            (self.span, self.derivatives) =
                ((cycle + piece.start, cycle + piece.end), piece.derivatives);
        }
        self.span
    }
}
