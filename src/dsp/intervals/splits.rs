//! Splits intervals at places that have been listed, and reads the new nodes off the old polynomial.

use super::list::{CUT, Interval, Intervals, MAX_CUTS};
use super::roots::Roots;
use crate::dsp::gauss::{Interpolant, PLACES};
use crate::dsp::lanes::{LANES, Vector};
use fearless_simd::prelude::*;

/// Intervals that are examined and split together.
pub const SUSPECTS: usize = 32;

/// An interval that may have to be cut. Places in it run from −1 to 1.
#[derive(Clone, Copy, Default)]
pub struct Suspect {
    pub value: Interpolant,
    carried: Interpolant,
    /// The value and the slope at a few places, for those who search it.
    pub probed: [Vector; 2],
    /// Where its next part begins.
    start: f64,
    /// The time at place 0, and from there to place 1.
    pub middle: f64,
    pub half_width: f64,
    pub copy: u8,
}

pub struct Splits {
    /// Each suspect's index among the intervals.
    pub indices: [u16; SUSPECTS],
    pub suspects: [Suspect; SUSPECTS],
    /// Each cut's suspect and its place. Those of one suspect come together, and rise.
    pub owners: [u8; MAX_CUTS],
    pub places: [f64; MAX_CUTS + LANES],
    pub roots: Roots,
}

impl Default for Splits {
    fn default() -> Self {
        Self {
            indices: [0; _],
            suspects: [Suspect::default(); _],
            owners: [0; _],
            places: [0.0; _],
            roots: Roots::default(),
        }
    }
}

impl Suspect {
    /// Writes the part from the last cut to `end`.
    #[inline(always)]
    fn part<S: Simd>(&mut self, simd: S, end: f64, has_carried: bool, part: &mut Interval) {
        let start = std::mem::replace(&mut self.start, end);
        let nodes = PLACES.get(simd).mul_add(end - start, start);
        part.value.set(self.value.at(nodes));
        if has_carried {
            part.carried.set(self.carried.at(nodes));
        }
        part.from = self.middle + self.half_width * start;
        part.width = self.half_width * (end - start);
        (part.copy, part.cell) = (self.copy, CUT);
    }
}

impl Intervals {
    /// Takes the next intervals that fail a test as suspects, from `*next` up to `end`, and fits
    /// their polynomials. Returns how many.
    #[inline(always)]
    pub(super) fn find_suspects<S: Simd>(
        &mut self,
        simd: S,
        (next, end): (&mut usize, usize),
        is_clear: impl Fn(&mut Interval) -> bool,
    ) -> usize {
        let (list, splits, mut count) = (&mut self.list[..end], &mut *self.splits, 0);
        while *next < list.len() && count < SUSPECTS {
            splits.indices[count] = *next as u16;
            count += usize::from(!is_clear(&mut list[*next]));
            *next += 1;
        }
        for (suspect, index) in splits.suspects[..count].iter_mut().zip(&splits.indices) {
            let interval = &list[usize::from(*index)];
            suspect.value = Interpolant::through(simd, &interval.value);
            if self.has_carried {
                suspect.carried = Interpolant::through(simd, &interval.carried);
            }
            suspect.half_width = 0.5 * interval.width;
            suspect.middle = interval.from + suspect.half_width;
            (suspect.start, suspect.copy) = (-1.0, interval.copy);
        }
        count
    }

    /// Makes the first so many of the listed cuts, if there is room. `is_cut` has a bit for each
    /// suspect that has any.
    #[inline(always)]
    pub(super) fn split<S: Simd>(&mut self, simd: S, cuts: usize, mut is_cut: u32) {
        if !self.take_room(cuts) {
            return;
        }
        let (first, has_carried) = (self.len, self.has_carried);
        self.set_len(first + cuts);
        let splits = &mut *self.splits;
        let listed = splits.owners.iter().zip(&splits.places);
        for (part, (owner, place)) in self.list[first..first + cuts].iter_mut().zip(listed) {
            splits.suspects[usize::from(*owner) % SUSPECTS].part(simd, *place, has_carried, part);
        }
        // Each one's last part takes its place in the list.
        while is_cut != 0 {
            let owner = is_cut.trailing_zeros() as usize % SUSPECTS;
            is_cut &= is_cut - 1;
            let part = &mut self.list[usize::from(splits.indices[owner])];
            splits.suspects[owner].part(simd, 1.0, has_carried, part);
        }
    }
}
