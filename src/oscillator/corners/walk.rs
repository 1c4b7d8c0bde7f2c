//! Follows copies along their wave for one tick: where they start, and the corners that they pass.

use super::chain::Chain;
use crate::dsp::TICK_LENGTH;
use crate::dsp::curve::Curve;
use crate::dsp::lanes::{LANES, Vector, Vector16, in_memory, lane_numbers, sum_each};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::oscillator::stack::{Stack, wrap};
use crate::oscillator::wave::{Piece, Wave};
use fearless_simd::{f64x8, prelude::*};
use std::ops::Range;

/// Up to this many pieces, every lane tries each. Past it, each copy searches for its own.
const FEW_PIECES: usize = 6;

/// Copies of one layer that share a clock.
pub struct ClockGroup<'a> {
    pub wave: &'a Wave,
    pub copies: Range<usize>,
    /// How far the master phase has come,
    pub master: Curve,
    /// and the phase at which the wave is read, its delay included.
    pub reading: Curve,
    pub offset: Curve,
    /// Each copy's own factor on those two, and its gains.
    pub ratios: &'a Vector16<f64>,
    pub gains: [&'a Vector16<f64>; 2],
    /// What those gains are multiplied by.
    pub weights: [Spline; 2],
}

/// Where eight copies stand as the tick begins.
#[derive(Default)]
struct Starts {
    phases: Vector,
    /// The index of each one's piece.
    indices: Vector,
    /// In cycles for each unit of the clock, and its inverse.
    speeds: Vector,
    periods: Vector,
    /// The next sync reset and the time between two, if the master's phase were a straight line.
    resets: Vector,
    reset_periods: Vector,
}

/// Adds a group of copies to the chain: the cubic with which they start, and each of their corners.
#[inline(never)]
pub fn walk<S: Simd>(
    simd: S,
    stack: &Stack,
    group: &ClockGroup,
    chain: &mut Chain,
    nodes: &mut Nodes,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            // The clock is the reading phase, scaled to run from 0 to 32 in the tick.
            let rate = (group.reading.at(TICK_LENGTH) * (1.0 / TICK_LENGTH)).max(0.0);
            let clock = if group.reading.is_straight() || rate < 1e-12 {
                Curve::TIME
            } else {
                group.reading.scaled_plus(1.0 / rate, Curve::default())
            };
            let scales = chain.prepare(simd, clock, group.weights, group.wave.is_curved(), nodes);
            let mut sums = [f64x8::splat(simd, 0.0); LANES];
            for half in group.copies.start / LANES..group.copies.end.div_ceil(LANES) {
                let mut starts = Starts::default();
                let mut due = start(simd, (stack, group), half, rate, &mut starts, &mut sums);
                while due != 0 {
                    let lane = due.trailing_zeros() as usize % LANES;
                    due &= due - 1;
                    let gain = |channel: usize| {
                        scales[channel] * group.gains[channel].0[half * LANES + lane]
                    };
                    let gains = [gain(0), gain(1)];
                    follow(
                        simd,
                        (group, &clock),
                        (in_memory(&starts), lane),
                        gains,
                        chain,
                        nodes,
                    );
                }
            }
            chain.start(sum_each(&sums), scales);
        },
    );
}

/// Finds where eight copies start, and adds their derivative `k` in each channel to `sums[2·k +
/// channel]`. Returns a bit for each that has a corner or a sync reset in this tick.
#[inline(always)]
fn start<S: Simd>(
    simd: S,
    (stack, group): (&Stack, &ClockGroup),
    half: usize,
    rate: f64,
    starts: &mut Starts,
    sums: &mut [f64x8<S>; LANES],
) -> u64 {
    let (copies, zero) = (lane_numbers(simd, half * LANES), f64x8::splat(simd, 0.0));
    let is_member = copies.simd_ge(group.copies.start as i32 as f64)
        & copies.simd_lt(group.copies.end as i32 as f64);
    let phases = stack.reading_phases().half(simd, half) + group.offset.0[0];
    let phases = phases.simd_lt(0.0).select(phases + 1.0, phases);
    let ratios = group.ratios.half(simd, half);
    let (speeds, members) = (ratios * rate, is_member.to_bitmask());
    let [indices, begins, ends, a, b, c, d] = pieces_at(group.wave, phases, members);

    let (x, square) = (phases - begins, speeds * speeds);
    let third = d * x;
    let derivatives = [
        third
            .mul_add(1.0 / 3.0, c)
            .mul_add(x * 0.5, b)
            .mul_add(x, a),
        third.mul_add(0.5, c).mul_add(x, b) * speeds,
        (third + c) * square,
        d * square * speeds,
    ];
    for channel in 0..2 {
        let gains = is_member.select(group.gains[channel].half(simd, half), zero);
        for k in 0..4 {
            sums[2 * k + channel] = derivatives[k].mul_add(gains, sums[2 * k + channel]);
        }
    }

    // A copy that stands still gives infinity or NaN, and has no corner.
    let (periods, mut resets) = (speeds.recip(), zero + f64::INFINITY);
    if stack.is_synced() {
        let reset_periods = (ratios * (group.master.at(TICK_LENGTH) * (1.0 / TICK_LENGTH))).recip();
        resets = (-stack.master.half(simd, half) + 1.0) * reset_periods;
        starts.reset_periods.set(reset_periods);
    }
    starts.phases.set(phases);
    starts.indices.set(indices);
    starts.speeds.set(speeds);
    starts.periods.set(periods);
    starts.resets.set(resets);
    (((ends - phases) * periods).simd_lt(TICK_LENGTH) | resets.simd_lt(TICK_LENGTH)).to_bitmask()
        & members
}

/// For each of the chosen lanes, the piece that holds its phase: its index, its start, its end, and
/// its four derivatives.
#[inline(always)]
fn pieces_at<S: Simd>(wave: &Wave, phases: f64x8<S>, mut chosen: u64) -> [f64x8<S>; 7] {
    let (simd, pieces) = (phases.token(), wave.pieces());
    let fields = |index: usize| {
        let Piece {
            start,
            end,
            derivatives: [a, b, c, d],
            ..
        } = pieces[index];
        [index as i32 as f64, start, end, a, b, c, d]
    };
    let mut found = [f64x8::splat(simd, 0.0); 7];
    if pieces.len() <= FEW_PIECES {
        for (index, piece) in pieces.iter().enumerate() {
            let is_past = phases.simd_ge(piece.start);
            for (found, field) in found.iter_mut().zip(fields(index)) {
                *found = is_past.select(f64x8::splat(simd, field), *found);
            }
        }
    } else {
        while chosen != 0 {
            let lane = chosen.trailing_zeros() as usize % LANES;
            chosen &= chosen - 1;
            let is_lane = lane_numbers(simd, 0).simd_eq(lane as i32 as f64);
            for (found, field) in found.iter_mut().zip(fields(wave.index_at(phases[lane]))) {
                *found = is_lane.select(f64x8::splat(simd, field), *found);
            }
        }
    }
    found
}

/// Lists the corners of the copy in one lane.
#[inline(always)]
fn follow<S: Simd>(
    simd: S,
    (group, clock): (&ClockGroup, &Curve),
    (starts, lane): (&Starts, usize),
    gains: [f64; 2],
    chain: &mut Chain,
    nodes: &mut Nodes,
) {
    let (wave, pieces) = (group.wave, group.wave.pieces());
    let (speed, period, mut reset) = (
        starts.speeds.0[lane],
        starts.periods.0[lane],
        starts.resets.0[lane],
    );
    let powers = [1.0, speed, speed * speed, speed * speed * speed];
    let per_clock = |jumps: [f64; 4]| std::array::from_fn(|k| jumps[k] * powers[k]);
    // The copy is at `phase` when the clock is at `origin`; `phase` drops by 1 at each wrap.
    let (mut origin, mut phase) = (0.0, starts.phases.0[lane]);
    let mut index = starts.indices.0[lane] as i32 as usize;
    loop {
        let (mut time, mut end) = (reset, reset.min(TICK_LENGTH));
        if reset < TICK_LENGTH && !(group.master.is_straight() && group.reading.is_straight()) {
            time = group.master.refine(reset);
            end = clock.at(time);
        }
        loop {
            let corner = origin + (pieces[index].end - phase) * period;
            if !(..end).contains(&corner) {
                break;
            }
            index += 1;
            if index == pieces.len() {
                (index, phase) = (0, phase - 1.0);
            }
            if pieces[index].jump_terms > 0 {
                chain.corner(simd, corner, per_clock(pieces[index].jumps), gains, nodes);
            }
        }
        if !(..TICK_LENGTH).contains(&reset) {
            return;
        }
        let before = pieces[index].at(phase + (end - origin) * speed);
        (origin, phase, index) = (end, 0.0, 0);
        let mut after = pieces[0].derivatives;
        if group.offset != Curve::default() {
            phase = wrap(group.offset.at(time));
            index = wave.index_at(phase);
            after = pieces[index].at(phase);
        }
        chain.corner(
            simd,
            end,
            per_clock(std::array::from_fn(|k| after[k] - before[k])),
            gains,
            nodes,
        );
        reset += starts.reset_periods.0[lane];
    }
}
