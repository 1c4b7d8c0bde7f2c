//! A wave as a short table of levels. It is far from exact, and quick to read at scattered phases.

use super::piece::{Piece, index_at};
use crate::oscillator::lanes::{LANES, Lane, off_whole};
use fearless_simd::{f32x8, f64x8, prelude::*};

/// Four to each piece of the finest drawn wave. Six such tables fit a processor's first cache.
const STEPS: usize = 1024;

#[derive(Clone)]
pub struct Outline([f32; STEPS + 1]);

impl Default for Outline {
    fn default() -> Self {
        Self([0.0; STEPS + 1])
    }
}

impl Outline {
    pub(super) fn of(pieces: &[Piece]) -> Self {
        Self(std::array::from_fn(|step| {
            let phase = (step % STEPS) as f64 / STEPS as f64;
            pieces[index_at(pieces, phase)].at(phase)[0] as f32
        }))
    }

    /// The levels at eight phases in any cycle, along straight lines between the entries.
    #[inline(always)]
    pub fn at<S: Simd>(&self, phases: f64x8<S>) -> f64x8<S> {
        let (simd, places) = (phases.token(), phases * STEPS as f64);
        let onward = off_whole(places - 0.5) + 0.5;
        // The sum's low bits are the index, for negative phases too.
        let indices = *(places - onward + (3_u64 << 51) as f64);
        let (mut from, mut to) = ([0.0; LANES], [0.0; LANES]);
        for ((from, to), index) in from.iter_mut().zip(&mut to).zip(indices) {
            let index = index.to_bits() as usize % STEPS;
            (*from, *to) = (self.0[index], self.0[index + 1]);
        }
        let from = f32::to_f64s(f32x8::load_array(simd, from));
        (f32::to_f64s(f32x8::load_array(simd, to)) - from).mul_add(onward, from)
    }
}
