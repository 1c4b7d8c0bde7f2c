//! Evaluates a wave at any phase, and tells where its corners lie.

use crate::dsp::intervals::Thresholds;
use crate::oscillator::wave::Wave;
use fearless_simd::{f64x8, prelude::*};

/// Reads a wave at phases in any cycle. It remembers its piece, where the next phase usually lies too.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    wave: &'a Wave,
    /// The phases of the piece, and its cubic from the first on.
    bounds: (f64, f64),
    derivatives: [f64; 4],
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(wave: &'a Wave) -> Self {
        Self {
            wave,
            bounds: (0.0, 0.0),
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

impl Thresholds for Reader<'_> {
    #[inline(always)]
    fn around(&mut self, phase: f64) -> (f64, f64) {
        if !(self.bounds.0..self.bounds.1).contains(&phase) {
            let cycle = phase.floor();
            let piece = &self.wave.pieces()[self.wave.index_at(phase - cycle)];
            (self.bounds, self.derivatives) =
                ((cycle + piece.start, cycle + piece.end), piece.derivatives);
        }
        self.bounds
    }
}
