//! Divides a pass into portions that fit in one list of intervals, and keeps to the corner limit.
//!
//! A portion is some copies' whole tick, or a span of one copy's. One that needs more cuts than the list
//! holds is tried again in smaller portions. Once the pass has used up its cuts, the rest of it is not cut
//! at all, but oversampled. So a note that is just past the limit aliases in only a small share of its tick.

use crate::dsp::TICK_LENGTH;
use crate::dsp::intervals::{MAX_CELLS, MAX_CUTS};
use std::ops::Range;

/// A portion that does not fit is divided by this.
const SHRINKING: f64 = 4.0;
/// No shorter span is cut, in samples. It would have millions of corners in each.
const SHORTEST_SPAN: f64 = 1.0 / 4096.0;
/// The intervals in each sample that is not cut, shared among the copies. Each has eight nodes.
const UNCUT_INTERVALS: usize = 16;

pub struct Portion {
    pub copies: Range<usize>,
    pub span: Range<f64>,
    /// Of its intervals, in samples.
    pub length: f64,
    /// The cuts that it may make. With none, it is oversampled.
    pub room: usize,
}

pub struct Portions {
    /// Where the next portion begins.
    copy: usize,
    time: f64,
    copies: usize,
    /// The size of a portion, in samples of one copy. Below a tick it is a power of two.
    size: f64,
    length: f64,
    cuts: usize,
    has_retried: bool,
}

impl Portions {
    /// For cells of `length` samples, and at most so many cuts in all.
    #[inline(always)]
    pub fn new(copies: usize, length: usize, cuts: usize) -> Self {
        let length = length as i32 as f64;
        let together = (MAX_CELLS as f64 / (TICK_LENGTH / length).ceil()).floor();
        Self {
            copy: 0,
            time: 0.0,
            copies,
            size: together.min(copies as i32 as f64) * TICK_LENGTH,
            length,
            cuts,
            has_retried: false,
        }
    }

    #[inline(always)]
    pub fn is_past_limit(&self) -> bool {
        self.cuts == 0
    }

    #[inline(always)]
    pub fn next(&self) -> Option<Portion> {
        let is_whole = self.time == 0.0 && self.size >= TICK_LENGTH;
        let count = if is_whole {
            (self.size / TICK_LENGTH) as i32 as usize
        } else {
            1
        };
        // A span within a sample ends with it, so that the next can begin with a cell.
        let end = if self.time.fract() > 0.0 {
            self.time.ceil()
        } else {
            TICK_LENGTH
        };
        let span = self.time..end.min(self.time + self.size);
        (self.copy < self.copies).then(|| Portion {
            copies: self.copy..self.copies.min(self.copy + count),
            length: self.length.min(span.end - span.start),
            span,
            room: self.cuts.min(MAX_CUTS),
        })
    }

    /// Moves past a portion that has made so many cuts.
    #[inline(always)]
    pub fn finish(&mut self, portion: &Portion, cuts: usize) {
        (self.copy, self.time) = match portion.span.end {
            TICK_LENGTH.. => (portion.copies.end, 0.0),
            end => (self.copy, end),
        };
        // One is kept, since the rest may need none.
        self.cuts = (self.cuts - cuts).max(self.cuts.min(1));
    }

    /// Takes note that a portion did not fit.
    pub fn retry(&mut self, portion: &Portion) {
        let size =
            portion.copies.len() as f64 * (portion.span.end - portion.span.start) / SHRINKING;
        // The work is lost, and counts against the limit. A first try is only charged by half.
        let is_repeated = std::mem::replace(&mut self.has_retried, true);
        self.cuts -= portion.room.div_ceil(if is_repeated { 1 } else { 2 });
        if self.cuts <= MAX_CUTS / 2 || size < SHORTEST_SPAN {
            let each = 1 << (UNCUT_INTERVALS / self.copies).ilog2();
            (self.cuts, self.length) = (0, f64::from(each).recip());
            self.size = MAX_CELLS as f64 * self.length;
        } else if size >= TICK_LENGTH {
            self.size = size;
        } else {
            (self.size, self.length) = (size.log2().floor().exp2(), 1.0);
        }
    }
}
