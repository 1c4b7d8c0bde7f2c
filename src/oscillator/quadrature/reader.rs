//! Evaluates a wave at any phase, and tells where its corners lie.

use crate::dsp::intervals::{Lines, Thresholds};
use crate::oscillator::wave::{Piece, Wave};
use fearless_simd::{f64x8, prelude::*};

/// Reads a wave at phases in any cycle.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    wave: &'a Wave,
    pieces: &'a [Piece],
    is_curved: bool,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(wave: &'a Wave) -> Self {
        Self {
            wave,
            pieces: wave.pieces(),
            is_curved: wave.is_curved(),
        }
    }

    /// The cycle and the piece that hold a phase.
    #[inline(always)]
    fn locate(self, phase: f64) -> (f64, &'a Piece) {
        let cycle = phase.floor();
        match self.pieces {
            [only] => (cycle, only),
            pieces => (cycle, &pieces[self.wave.index_at(phase - cycle)]),
        }
    }

    /// The wave at eight phases that lie in one piece, with `inside`.
    #[inline(always)]
    pub fn at<S: Simd>(self, phases: f64x8<S>, inside: f64) -> f64x8<S> {
        let (cycle, piece) = self.locate(inside);
        let ([a, b, c, d], x) = (piece.derivatives, phases - (cycle + piece.start));
        if self.is_curved {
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
    fn next(self, phase: f64, direction: f64) -> f64 {
        let (cycle, piece) = self.locate(phase);
        cycle + [piece.start, piece.end][usize::from(direction > 0.0)]
    }

    #[inline(always)]
    fn clearance(self, phase: f64) -> f64 {
        let (cycle, piece) = self.locate(phase);
        0.5 * (piece.end - piece.start) - (phase - cycle - 0.5 * (piece.start + piece.end)).abs()
    }
}

/// For a wave that is not curved.
impl Lines for Reader<'_> {
    #[inline(always)]
    fn line(self, phase: f64) -> (f64, f64) {
        let (cycle, piece) = self.locate(phase);
        let [value, slope, ..] = piece.derivatives;
        (value - slope * (cycle + piece.start), slope)
    }
}
