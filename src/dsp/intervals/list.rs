//! The list of intervals that cover one tick, for one or more copies of a signal.

use super::integral::Lists;
use super::lines::Corners;
use super::splits::Splits;
use super::thresholds::lesser;
use crate::dsp::gauss::PLACES;
use crate::dsp::lanes::Vector;
use crate::dsp::tick::TICK;
use fearless_simd::{f64x8, prelude::*};
use std::ops::{Deref, DerefMut, Range};

/// The most cuts that there is room for in one list.
pub const MAX_CUTS: usize = 768;
/// The most intervals before any cut. So many stay in the L1 cache.
pub const MAX_CELLS: usize = 96;
pub(super) const MAX_INTERVALS: usize = MAX_CELLS + MAX_CUTS;
/// The cell of an interval that is only a part of one.
pub(super) const CUT: u8 = TICK as u8;

/// A stretch of time, and the signals at its eight nodes.
#[derive(Clone, Copy, Default)]
pub struct Interval {
    /// The output of the last stage.
    pub value: Vector,
    /// A second signal that is kept through the cuts, such as the modulator of a ring modulator.
    pub carried: Vector,
    /// In samples since the tick began.
    pub from: f64,
    pub width: f64,
    /// A value in the piece of a formula with which it begins, while that formula is applied.
    pub(super) inside: f64,
    pub copy: u8,
    /// Every copy's tick begins as the same *cells* of whole samples. This is the one that it still
    /// fills, or else [`CUT`].
    pub(super) cell: u8,
}

impl Interval {
    #[inline(always)]
    pub fn times<S: Simd>(&self, simd: S) -> f64x8<S> {
        PLACES.get(simd).mul_add(self.width, self.from)
    }
}

/// Intervals that together cover one tick of each copy, in no order. The list never allocates after
/// it is made.
pub struct Intervals {
    /// Those past `len` are stale. They are kept so that they need not be written twice.
    pub(super) list: Vec<Interval>,
    pub(super) len: usize,
    /// The samples in a cell, and the cells of all copies.
    pub(super) cell_length: usize,
    pub(super) cells: usize,
    /// The intervals with which each copy began.
    each: usize,
    /// The cuts that may still be made, or `None` if the intervals are not to be cut at all.
    room: Option<usize>,
    /// Whether [`Interval::carried`] is in use, and so must be interpolated at each cut.
    pub has_carried: bool,
    pub(super) splits: Box<Splits>,
    pub(super) lists: Box<Lists>,
    pub(super) corners: Box<Corners>,
}

impl Intervals {
    pub fn new() -> Self {
        Self {
            list: Vec::with_capacity(MAX_INTERVALS),
            len: 0,
            cell_length: 1,
            cells: 0,
            each: 0,
            room: None,
            has_carried: false,
            splits: Box::default(),
            lists: Box::default(),
            corners: Box::default(),
        }
    }

    /// Makes the system provide the memory now, so that the audio thread meets no page fault.
    pub fn prefault(&mut self) {
        self.list.resize(MAX_INTERVALS, Interval::default());
    }

    /// Sets the number of intervals. The new ones hold anything.
    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        if self.list.len() < len {
            self.list.resize(len, Interval::default());
        }
        self.len = len;
    }

    /// Starts a `span` of some copies' tick, as intervals of `length` samples: at most [`MAX_CELLS`] in
    /// all. They are cells unless that is less than 1. At most `room` cuts may be made, or if that is 0,
    /// cutting is off.
    #[inline(always)]
    pub fn begin(&mut self, copies: Range<usize>, span: Range<f64>, length: f64, room: usize) {
        (self.room, self.has_carried) = ((room > 0).then_some(room.min(MAX_CUTS)), false);
        let per_length = length.recip();
        let each = ((span.end - span.start) * per_length + (1.0 - 1e-9)) as i32 as usize;
        let (are_cells, first_cell) = (length >= 1.0, (span.start * per_length) as i32 as usize);
        (self.cell_length, self.each) = (length as i32 as usize, each);
        self.cells = usize::from(are_cells) * each * copies.len();
        self.set_len(each * copies.len());
        let mut intervals = self.iter_mut();
        for copy in copies {
            let mut from = span.start;
            for (cell, interval) in (first_cell..first_cell + each).zip(&mut intervals) {
                (interval.from, interval.width) = (from, lesser(length, span.end - from));
                (interval.copy, from) = (copy as u8, from + length);
                interval.cell = if are_cells { cell as u8 } else { CUT };
            }
        }
    }

    /// Cuts a copy at a known time in the span. Call it before the intervals have any values.
    #[inline(always)]
    pub fn cut_at(&mut self, copy: usize, time: f64) {
        if !(self.may_be_cut() && self.take_room(1)) {
            return;
        }
        let holds = |interval: &Interval| {
            usize::from(interval.copy) == copy
                && (interval.from < time && time < interval.from + interval.width)
        };
        let first = (copy - usize::from(self[0].copy)) * self.each;
        let likely = first + (time - self[0].from) as usize / self.cell_length.max(1);
        let mut candidates = [likely].into_iter().chain((0..self.len).rev());
        if let Some(index) = candidates.find(|index| self.get(*index).is_some_and(holds)) {
            let (whole, last) = (self[index], self.len);
            (self[index].width, self[index].cell) = (time - whole.from, CUT);
            self.set_len(last + 1);
            self[last] = whole;
            let rest = &mut self[last];
            (rest.from, rest.width, rest.cell) = (time, whole.from + whole.width - time, CUT);
        }
    }

    /// Starts with the two halves of one sample, in which at most `room` cuts may be made.
    #[inline(always)]
    pub fn begin_halves(&mut self, sample: usize, room: usize) {
        (self.room, self.has_carried) = (Some(room.min(MAX_CUTS)), false);
        self.set_len(2);
        for (interval, start) in self.iter_mut().zip([0.0, 0.5]) {
            (interval.from, interval.width) = (sample as i32 as f64 + start, 0.5);
        }
    }

    #[inline(always)]
    pub fn may_be_cut(&self) -> bool {
        self.room.is_some()
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        self.room.unwrap_or(0)
    }

    /// Returns whether there was room for so many cuts. If not, it empties the list, which tells the
    /// caller that the cuts ran out, and leaves later stages nothing to do.
    #[inline(always)]
    pub(super) fn take_room(&mut self, cuts: usize) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(cuts));
        if self.room.is_none() {
            self.len = 0;
            self.corners.clear();
        }
        self.room.is_some()
    }
}

impl Deref for Intervals {
    type Target = [Interval];

    #[inline(always)]
    fn deref(&self) -> &[Interval] {
        &self.list[..self.len]
    }
}

impl DerefMut for Intervals {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Interval] {
        &mut self.list[..self.len]
    }
}

/// Replaces each interval's value by a formula of it and of a control. It is a macro because a
/// closure might not be compiled for the caller's instruction set.
macro_rules! map_values {
    ($simd:ident, $intervals:ident, $control:ident, |$value:ident, $amount:pat_param| $formula:expr) => {
        for interval in $intervals.iter_mut() {
            let ($value, $amount) = (
                interval.value.get($simd),
                $control.at(interval.times($simd)),
            );
            interval.value.set($formula);
        }
    };
}
pub(crate) use map_values;
