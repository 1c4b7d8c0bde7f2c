//! Integrates intervals into the samples that they cover, by Gauss-Legendre quadrature.

use super::lines::Corners;
use super::list::{CUT, Interval, Intervals, MAX_INTERVALS};
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::gauss::{Interpolant, PLACES, WEIGHTS};
use crate::dsp::lanes::{LANES, Vector, Vector16, in_memory, sum_each};
use crate::dsp::nodes::{END_OF_VALUES, Nodes, node_times};
use crate::dsp::tick::TICK;
use fearless_simd::{f64x8, prelude::*};

/// Two times that are closer than this, in samples, differ by rounding.
const SAME_TIME: f64 = 1e-11;

/// For each channel, each copy's gain.
pub type Gains = [Vector16<f64>; 2];

/// The intervals, sorted by what must be done with them.
pub struct Lists {
    /// For each cell and channel, the sum of the copies that fill it. They are zero between uses.
    cells: [[Vector; 2]; TICK + 1],
    /// The polynomial with which each sample begins, in a cell that has corners.
    fits: [Interpolant; TICK],
    /// The indices of those that are cut; of those among them that lie within one sample, and that
    /// do not; and of those among the last that begin, and that end, inside a sample.
    cut: Indices,
    short: Indices,
    long: Indices,
    heads: Indices,
    tails: Indices,
}

type Indices = [u16; MAX_INTERVALS + 1];

impl Default for Lists {
    fn default() -> Self {
        Self {
            cells: [Default::default(); _],
            fits: Default::default(),
            cut: [0; _],
            short: [0; _],
            long: [0; _],
            heads: [0; _],
            tails: [0; _],
        }
    }
}

/// Adds intervals that each lie within a sample to the nodes, times a moving level and each
/// channel's gain.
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
                add_short(interval, values, gains, nodes);
            }
        },
    );
}

/// Adds any intervals to the nodes, and spoils their values.
#[inline(never)]
pub fn integrate_copies<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    gains: &Gains,
    nodes: &mut Nodes,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (list, lists) = (&mut intervals.list[..intervals.len], &mut *intervals.lists);
            let is_stereo = nodes.channels == 2;
            let (mut cut, mut filled) = (0, 0_u64);
            for (index, interval) in list.iter().enumerate() {
                let sums = &mut lists.cells[usize::from(interval.cell.min(CUT))];
                let (values, gains) = (interval.value.get(simd), gains_of(interval, gains));
                sums[0].add_scaled(values, gains[0]);
                if is_stereo {
                    sums[1].add_scaled(values, gains[1]);
                }
                lists.cut[cut] = index as u16;
                cut += usize::from(interval.cell == CUT);
                filled |= 1 << interval.cell;
            }
            let cells = (filled as u32, intervals.cell_length);
            add_cells(simd, (lists, &intervals.corners), cells, nodes);
            intervals.corners.finish(simd, nodes);
            add_cut(simd, (list, lists), cut, gains, nodes);
        },
    );
}

#[inline(always)]
fn gains_of(interval: &Interval, gains: &Gains) -> [f64; 2] {
    let copy = usize::from(interval.copy) % (2 * LANES);
    [gains[0].0[copy], gains[1].0[copy]]
}

/// Interpolates the cells that have a bit in `filled` at the nodes of each of their samples.
#[inline(always)]
fn add_cells<S: Simd>(
    simd: S,
    (lists, corners): (&mut Lists, &Corners),
    (mut filled, length): (u32, usize),
    nodes: &mut Nodes,
) {
    while filled != 0 {
        let cell = filled.trailing_zeros() as usize % TICK;
        filled &= filled - 1;
        let samples = cell * length..((cell + 1) * length).min(TICK);
        let scale = 2.0 / samples.len() as i32 as f64;
        let shift = -1.0 - samples.start as i32 as f64 * scale;
        let has_corners = corners.samples >> samples.start << (TICK - samples.len()) != 0;
        for (channel, input) in nodes.inputs[..nodes.channels].iter_mut().enumerate() {
            let sum = &mut lists.cells[cell][channel];
            if length == 1 {
                input.values[cell].add_scaled(sum.get(simd), 1.0);
            } else if has_corners {
                let mut fit = Interpolant::through(simd, sum).0.get(simd);
                for sample in samples.clone() {
                    lists.fits[sample].0.set(fit);
                    fit += corners.added[sample][channel].change.get(simd);
                }
                for sample in samples.clone() {
                    let places = node_times(simd, sample).mul_add(scale, shift);
                    input.values[sample].add_scaled(lists.fits[sample].at(places), 1.0);
                }
            } else {
                let fit = Interpolant::through(simd, sum);
                let fit = in_memory(&fit).in_lanes(simd);
                for sample in samples.clone() {
                    let places = node_times(simd, sample).mul_add(scale, shift);
                    input.values[sample].add_scaled(fit.at(places), 1.0);
                }
            }
            *sum = Vector::default();
        }
    }
}

/// Adds the first `count` of the intervals that are listed as cut.
#[inline(always)]
fn add_cut<S: Simd>(
    simd: S,
    (list, lists): (&mut [Interval], &mut Lists),
    count: usize,
    gains: &Gains,
    nodes: &mut Nodes,
) {
    let (mut short, mut long) = (0, 0);
    for index in &lists.cut[..count] {
        let Interval { from, width, .. } = list[usize::from(*index)];
        let is_long = from + width > (from + SAME_TIME).floor() + (1.0 + SAME_TIME);
        (lists.short[short], lists.long[long]) = (*index, *index);
        (short, long) = (short + usize::from(!is_long), long + usize::from(is_long));
    }
    for index in &lists.short[..short] {
        let interval = &list[usize::from(*index)];
        let values = interval.value.get(simd);
        add_short(interval, values, gains_of(interval, gains), nodes);
    }
    // From here on, a long interval's value is its polynomial.
    let (mut heads, mut tails) = (0, 0);
    for index in &lists.long[..long] {
        let interval = &mut list[usize::from(*index)];
        interval.value = Interpolant::through(simd, &interval.value).0;
        let (first, past) = whole_samples(interval);
        (lists.heads[heads], lists.tails[tails]) = (*index, *index);
        heads += usize::from(first - interval.from > SAME_TIME);
        tails += usize::from(interval.from + interval.width - past > SAME_TIME);
    }
    for index in &lists.heads[..heads] {
        let interval = &list[usize::from(*index)];
        let (first, _) = whole_samples(interval);
        let width = first - interval.from;
        let places = PLACES.get(simd).mul_sub(2.0 * width / interval.width, 1.0);
        let values = Interpolant(interval.value).at(places);
        let part = (first - 1.0, width, width);
        add_part(part, values, true, gains_of(interval, gains), nodes);
    }
    for index in &lists.tails[..tails] {
        let interval = &list[usize::from(*index)];
        let (_, past) = whole_samples(interval);
        let width = interval.from + interval.width - past;
        let share = 2.0 * width / interval.width;
        let values = Interpolant(interval.value).at(PLACES.get(simd).mul_add(share, 1.0 - share));
        add_part(
            (past, 1.0, width),
            values,
            false,
            gains_of(interval, gains),
            nodes,
        );
    }
    for index in &lists.long[..long] {
        let interval = &list[usize::from(*index)];
        let ((first, past), gains) = (whole_samples(interval), gains_of(interval, gains));
        let (fit, scale) = (
            Interpolant(interval.value).in_lanes(simd),
            2.0 / interval.width,
        );
        let shift = -1.0 - interval.from * scale;
        for sample in first as i32 as usize..(past as i32 as usize).min(TICK) {
            let values = fit.at(node_times(simd, sample).mul_add(scale, shift));
            nodes.inputs[0].values[sample].add_scaled(values, gains[0]);
            if nodes.channels == 2 {
                nodes.inputs[1].values[sample].add_scaled(values, gains[1]);
            }
        }
    }
}

/// The first sample that an interval covers whole, and the one after the last.
#[inline(always)]
fn whole_samples(interval: &Interval) -> (f64, f64) {
    (
        (interval.from - SAME_TIME).ceil(),
        (interval.from + interval.width + SAME_TIME).floor(),
    )
}

#[inline(always)]
fn add_short<S: Simd>(interval: &Interval, values: f64x8<S>, gains: [f64; 2], nodes: &mut Nodes) {
    let sample = (interval.from + SAME_TIME).floor();
    let lead = sample + 1.0 - interval.from;
    let is_last = lead - interval.width < SAME_TIME;
    add_part(
        (sample, lead, interval.width),
        values,
        is_last,
        gains,
        nodes,
    );
}

/// Adds a part of a sample to its moments. The part begins `lead` before the sample's end, and if it
/// `is_last`, it gives the value there.
#[inline(always)]
fn add_part<S: Simd>(
    (sample, lead, width): (f64, f64, f64),
    values: f64x8<S>,
    is_last: bool,
    gains: [f64; 2],
    nodes: &mut Nodes,
) {
    let simd = values.token();
    let to_end = PLACES.get(simd).mul_add(-width, lead);
    let square = to_end * to_end;
    let mut terms = [values * (WEIGHTS.get(simd) * width); LANES];
    terms[1] *= to_end;
    for power in 2..LANES {
        terms[power] = terms[power - 2] * square;
    }
    let mut end = 0.0;
    if is_last {
        end = (values * END_OF_VALUES.get(simd)).reduce_sum();
    }
    let (moments, sample) = (sum_each(&terms), (sample as i32 as usize).min(TICK - 1));
    nodes.add_moments(0, sample, moments * gains[0], end * gains[0]);
    if nodes.channels == 2 {
        nodes.add_moments(1, sample, moments * gains[1], end * gains[1]);
    }
}
