//! Integrates intervals into the samples that they cover, by Gauss-Legendre quadrature.

use super::list::{Interval, Intervals};
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::gauss::{Interpolant, PLACES, WEIGHTS};
use crate::dsp::lanes::{LANES, Vector, in_memory, sum_each};
use crate::dsp::nodes::{END_OF_VALUES, Nodes, node_times};
use crate::dsp::tick::TICK;
use fearless_simd::{f64x8, prelude::*};

/// Two times that are closer than this, in samples, differ by rounding.
const SAME_TIME: f64 = 1e-11;

/// Adds the signal to the nodes, times a moving level and each channel's gain.
#[inline(never)]
pub fn integrate<S: Simd>(
    simd: S,
    intervals: &Intervals,
    level: Curve,
    gains: [f64; 2],
    nodes: &mut Nodes,
) {
    let level = ControlCurve::new(level);
    simd.vectorize(
        #[inline(always)]
        || {
            let (level, gains) = (level, gains);
            for interval in intervals.iter() {
                let values = interval.value.get(simd) * level.at(interval.times(simd));
                let (first, end) = (
                    (interval.from + SAME_TIME).floor(),
                    interval.from + interval.width,
                );
                if end > first + 1.0 + SAME_TIME {
                    add_long(interval, values, gains, nodes);
                } else if interval.width == 1.0 {
                    add_whole(first as i32 as usize, values, gains, nodes);
                } else {
                    add_partial(first, (interval.from, end), values, gains, nodes);
                }
            }
        },
    );
}

/// An interval that spans several samples is interpolated at the nodes of each.
#[inline(always)]
fn add_long<S: Simd>(interval: &Interval, values: f64x8<S>, gains: [f64; 2], nodes: &mut Nodes) {
    let simd = values.token();
    let interpolant = Interpolant::through(simd, in_memory(&Vector(*values)));
    let interpolant = *in_memory(&interpolant);
    let (scale, end) = (2.0 / interval.width, interval.from + interval.width);
    let shift = -1.0 - interval.from * scale;
    let (first_whole, past_whole) = (
        (interval.from - SAME_TIME).ceil(),
        (end + SAME_TIME).floor(),
    );
    for (sample, from, to) in [
        (first_whole - 1.0, interval.from, first_whole),
        (past_whole, past_whole, end),
    ] {
        if to - from > SAME_TIME {
            let places = PLACES
                .get(simd)
                .mul_add((to - from) * scale, from * scale + shift);
            add_partial(sample, (from, to), interpolant.at(places), gains, nodes);
        }
    }
    for sample in first_whole as i32 as usize..(past_whole as i32 as usize).min(TICK) {
        let places = node_times(simd, sample).mul_add(scale, shift);
        add_whole(sample, interpolant.at(places), gains, nodes);
    }
}

#[inline(always)]
fn add_whole<S: Simd>(sample: usize, values: f64x8<S>, gains: [f64; 2], nodes: &mut Nodes) {
    nodes.inputs[0].values[sample % TICK].add_scaled(values, gains[0]);
    if nodes.channels == 2 {
        nodes.inputs[1].values[sample % TICK].add_scaled(values, gains[1]);
    }
}

/// An interval that covers only some of a sample adds to its moments, and perhaps to the value at
/// its end.
#[inline(always)]
fn add_partial<S: Simd>(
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
