//! A wave as a lookup table with linear interpolation. It is far from exact, but quick to read at
//! scattered phases. Quadrature uses it only for a signal that has too many corners to cut.

use super::piece::{Piece, index_at};
use crate::dsp::lanes::{LANES, Lane, signed_fraction};
use fearless_simd::{f32x8, f64x8, prelude::*};

/// Four entries for each piece of the finest drawn wave. Six such tables fit in the L1 cache.
const ENTRIES: usize = 1024;

#[derive(Clone)]
pub struct Lookup([f32; ENTRIES + 1]);

impl Default for Lookup {
    fn default() -> Self {
        Self([0.0; ENTRIES + 1])
    }
}

impl Lookup {
    pub(super) fn of(pieces: &[Piece]) -> Self {
        Self(std::array::from_fn(|entry| {
            let phase = (entry % ENTRIES) as f64 / ENTRIES as f64;
            pieces[index_at(pieces, phase)].at(phase)[0] as f32
        }))
    }

    /// The values at eight phases in any cycle, along straight lines between the entries.
    #[inline(always)]
    pub fn at<S: Simd>(&self, phases: f64x8<S>) -> f64x8<S> {
        let (simd, places) = (phases.token(), phases * ENTRIES as f64);
        let onward = signed_fraction(places - 0.5) + 0.5;
        // The sum's low bits are the index, for negative phases too.
        let indices = *(places - onward + (3_u64 << 51) as f64);
        let (mut from, mut to) = ([0.0; LANES], [0.0; LANES]);
        for ((from, to), index) in from.iter_mut().zip(&mut to).zip(indices) {
            let index = index.to_bits() as usize % ENTRIES;
            (*from, *to) = (self.0[index], self.0[index + 1]);
        }
        let from = f32::to_f64s(f32x8::load_array(simd, from));
        (f32::to_f64s(f32x8::load_array(simd, to)) - from).mul_add(onward, from)
    }
}
