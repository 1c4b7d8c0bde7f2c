//! The last stage: adds the pieces to the nodes of the samples that they cover.

use super::pieces::{Fit, Piece, Pieces};
use super::stages::Control;
use crate::oscillator::TICK;
use crate::oscillator::curve::Curve;
use crate::oscillator::lanes::{LANES, Vector, in_memory, sum_each};
use crate::oscillator::nodes::gauss::{PLACES, WEIGHTS};
use crate::oscillator::nodes::{self, END_OF_VALUES, Nodes};
use fearless_simd::{f64x8, prelude::*};

/// Two times that are closer than this, in samples, differ by rounding.
const SAME_TIME: f64 = 1e-11;

/// Adds the pieces, times a level and each channel's gain.
#[inline(never)]
pub fn integrate<S: Simd>(
    simd: S,
    pieces: &Pieces,
    level: Curve,
    gains: [f64; 2],
    nodes: &mut Nodes,
) {
    let level = Control::of(level);
    simd.vectorize(
        #[inline(always)]
        || {
            let (level, gains) = (level, gains);
            for piece in pieces.iter() {
                let values = piece.value.get(simd) * level.at(piece.times(simd));
                let (first, end) = ((piece.from + SAME_TIME).floor(), piece.from + piece.width);
                if end > first + 1.0 + SAME_TIME {
                    add_long(piece, values, gains, nodes);
                } else if piece.width == 1.0 {
                    add_whole(first as i32 as usize, values, gains, nodes);
                } else {
                    add_part(first, (piece.from, end), values, gains, nodes);
                }
            }
        },
    );
}

/// A piece of several samples is read off its fit, in each of them.
#[inline(always)]
fn add_long<S: Simd>(piece: &Piece, values: f64x8<S>, gains: [f64; 2], nodes: &mut Nodes) {
    let simd = values.token();
    let fit = Fit::through(simd, in_memory(&Vector(*values)));
    let fit = *in_memory(&fit);
    let (scale, end) = (2.0 / piece.width, piece.from + piece.width);
    let shift = -1.0 - piece.from * scale;
    let (first_whole, past_whole) = ((piece.from - SAME_TIME).ceil(), (end + SAME_TIME).floor());
    for (sample, from, to) in [
        (first_whole - 1.0, piece.from, first_whole),
        (past_whole, past_whole, end),
    ] {
        if to - from > SAME_TIME {
            let places = PLACES
                .get(simd)
                .mul_add((to - from) * scale, from * scale + shift);
            add_part(sample, (from, to), fit.at(places), gains, nodes);
        }
    }
    for sample in first_whole as i32 as usize..(past_whole as i32 as usize).min(TICK) {
        let places = nodes::times(simd, sample).mul_add(scale, shift);
        add_whole(sample, fit.at(places), gains, nodes);
    }
}

#[inline(always)]
fn add_whole<S: Simd>(sample: usize, values: f64x8<S>, gains: [f64; 2], nodes: &mut Nodes) {
    nodes.tracks[0].values[sample % TICK].add_scaled(values, gains[0]);
    if nodes.channels == 2 {
        nodes.tracks[1].values[sample % TICK].add_scaled(values, gains[1]);
    }
}

/// Part of a sample gives its share of the moments, and of the value at the sample's end.
#[inline(always)]
fn add_part<S: Simd>(
    sample: f64,
    (from, to): (f64, f64),
    values: f64x8<S>,
    gains: [f64; 2],
    nodes: &mut Nodes,
) {
    let simd = values.token();
    let to_end = PLACES.get(simd).mul_add(from - to, sample + 1.0 - from);
    let square = to_end * to_end;
    let mut terms = [values * (WEIGHTS.get(simd) * (to - from)); LANES];
    terms[1] *= to_end;
    for power in 2..LANES {
        terms[power] = terms[power - 2] * square;
    }
    let is_last = f64::from(u8::from(to > sample + 1.0 - SAME_TIME));
    let end = (values * END_OF_VALUES.get(simd)).reduce_sum() * is_last;
    let (moments, sample) = (sum_each(&terms), (sample as i32 as usize).min(TICK - 1));
    nodes.add_moments(0, sample, moments * gains[0], end * gains[0]);
    if nodes.channels == 2 {
        nodes.add_moments(1, sample, moments * gains[1], end * gains[1]);
    }
}
