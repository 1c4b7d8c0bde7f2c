//! One copy's tick, as stretches of time on each of which the signal is smooth.

use super::SHARED_CUTS;
use crate::oscillator::TICK;
use crate::oscillator::lanes::{LANES, Vector, in_memory};
use crate::oscillator::nodes::gauss::{CENTRED, PLACES, lagrange};
use fearless_simd::{f64x8, prelude::*};
use std::ops::{Deref, DerefMut};

const MOST_PIECES: usize = (1 + SHARED_CUTS) * TICK;

/// A stretch of time, and the signals at its eight nodes.
#[derive(Clone, Copy, Default)]
pub struct Piece {
    /// The output of the last stage.
    pub value: Vector,
    pub modulator: Vector,
    /// In samples since the tick began.
    pub from: f64,
    pub width: f64,
}

impl Piece {
    #[inline(always)]
    pub fn times<S: Simd>(&self, simd: S) -> f64x8<S> {
        PLACES.get(simd).mul_add(self.width, self.from)
    }
}

/// The polynomial through a piece's nodes, in a variable that runs from −1 to 1 over the piece.
#[derive(Clone, Copy, Default)]
pub struct Fit(pub Vector);

impl Fit {
    #[inline(always)]
    pub fn through<S: Simd>(simd: S, values: &Vector) -> Self {
        const BASIS: [Vector; LANES] = lagrange(CENTRED);
        Self(Vector(*values.through(simd, &BASIS)))
    }

    /// By Estrin's scheme, which waits for three products where Horner's waits for seven.
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: f64x8<S>) -> f64x8<S> {
        let ([a, b, c, d, e, f, g, h], square) = (self.0.0, x * x);
        let low = x.mul_add(d, c).mul_add(square, x.mul_add(b, a));
        let high = x.mul_add(h, g).mul_add(square, x.mul_add(f, e));
        high.mul_add(square * square, low)
    }

    #[inline(always)]
    pub fn slope<S: Simd>(&self, simd: S) -> Self {
        let powers = f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        Self(Vector(
            *(self.0.get(simd) * powers).rotate_elements_left::<1>(),
        ))
    }
}

/// In no order. It never outgrows the room that it was made with.
pub struct Pieces {
    list: Vec<Piece>,
    /// The cuts that may still be made, or none while the pieces are to stay whole.
    room: Option<usize>,
    /// Room to list the cuts in one piece.
    pub places: Box<[f64]>,
    /// The pieces hold a modulator, which must be carried through each cut.
    pub has_modulator: bool,
}

impl Pieces {
    pub fn new() -> Self {
        Self {
            list: Vec::with_capacity(MOST_PIECES),
            room: None,
            places: vec![0.0; MOST_PIECES].into(),
            has_modulator: false,
        }
    }

    /// Has the system provide the memory now, and not when it is first used.
    pub fn touch(&mut self) {
        self.list.resize(MOST_PIECES, Piece::default());
    }

    /// Starts with the tick in pieces of `span` samples, cut at some times, with room for so many cuts.
    #[inline(always)]
    pub fn begin(&mut self, span: usize, cuts: impl Iterator<Item = f64>, room: usize) {
        (self.room, self.has_modulator) =
            ((room > 0).then_some(room.min(MOST_PIECES - TICK)), false);
        // The values are about to be overwritten.
        self.list.resize(TICK.div_ceil(span), Piece::default());
        let (mut from, whole) = (0.0, self.len());
        for piece in &mut self.list {
            (piece.from, piece.width) = (from, (span as i32 as f64).min(TICK as f64 - from));
            from += piece.width;
        }
        for time in cuts {
            if !(self.may_be_cut() && self.take_room(1)) {
                return;
            }
            let holds = |piece: &Piece| piece.from < time && time < piece.from + piece.width;
            let mut candidates = [time as usize / span]
                .into_iter()
                .chain((whole..self.len()).rev());
            if let Some(index) = candidates.find(|index| self.get(*index).is_some_and(holds)) {
                let mut rest = self.list[index];
                self.list[index].width = time - rest.from;
                (rest.from, rest.width) = (time, rest.from + rest.width - time);
                self.list.push(rest);
            }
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

    /// Returns whether there was room for so many cuts. If not, it [gives up](Self::give_up).
    #[inline(always)]
    fn take_room(&mut self, cuts: usize) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(cuts));
        if self.room.is_none() {
            self.give_up();
        }
        self.room.is_some()
    }

    /// Drops every piece, which leaves the later stages nothing to do.
    #[inline(always)]
    pub fn give_up(&mut self) {
        self.list.clear();
        self.room = None;
    }

    /// Cuts a piece, whose value has this fit, at places that rise from −1 to 1.
    #[inline(always)]
    pub fn split<S: Simd>(&mut self, simd: S, index: usize, value: &Fit, places: &[f64]) {
        if !self.take_room(places.len()) {
            return;
        }
        let Piece { from, width, .. } = self.list[index];
        let mut modulator = Fit::default();
        if self.has_modulator {
            modulator = Fit::through(simd, &self.list[index].modulator);
        }
        let (modulator, mut start) = (in_memory(&modulator), -1.0);
        for part in 0..=places.len() {
            let end = places.get(part).copied().unwrap_or(1.0);
            let nodes = PLACES.get(simd).mul_add(end - start, start);
            let piece = Piece {
                value: Vector(*value.at(nodes)),
                modulator: Vector(if self.has_modulator {
                    *modulator.at(nodes)
                } else {
                    [0.0; LANES]
                }),
                from: from + 0.5 * width * (start + 1.0),
                width: 0.5 * width * (end - start),
            };
            if part == 0 {
                self.list[index] = piece;
            } else {
                self.list.push(piece);
            }
            start = end;
        }
    }
}

impl Deref for Pieces {
    type Target = [Piece];

    #[inline(always)]
    fn deref(&self) -> &[Piece] {
        &self.list
    }
}

impl DerefMut for Pieces {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Piece] {
        &mut self.list
    }
}
