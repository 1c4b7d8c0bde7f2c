//! Gauss-Legendre quadrature: for warp, drive, FM and ring modulation, and for a synced sine.
//!
//! Such a wave is no polynomial, but between its corners it is smooth. So each copy's tick starts
//! as a list of [`Intervals`] of time that hold its phase. Each stage of the signal path cuts the
//! intervals where it has a corner, and then applies its formula. The result is integrated.
//!
//! `subdivision` picks the first intervals, `phases` fills them, and `stages` turns phases into
//! sound. `pass` runs those three for several copies at once, and `portion` keeps its cost
//! within the corner limit.

mod pass;
mod phases;
mod portion;
mod reader;
mod stages;
mod subdivision;

use super::signal::{Signal, Signals};
use super::stack::{Pairing, Stack};
use super::way::Way;
use crate::dsp::TICK;
use crate::dsp::gauss::WEIGHTS;
use crate::dsp::intervals::Intervals;
use crate::dsp::nodes::Nodes;
use fearless_simd::{f64x8, prelude::*};
use pass::Pass;
use portion::Portions;

/// The cuts that a bank's output may make in each sample, if it has one or two waves.
const CUTS_PER_SAMPLE: usize = 72;

/// The corner limit, which keeps any one note from taking the whole processor.
#[derive(Clone, Copy, Default)]
pub struct CornerLimit {
    pub is_lifted: bool,
    /// How often a signal has been past it for a tick.
    pub overruns: u64,
}

pub struct Context<'a> {
    /// Where the signal is held, from one stage to the next.
    pub intervals: &'a mut Intervals,
    pub limit: &'a mut CornerLimit,
}

/// Adds this way's share of each stack to `output`.
#[inline(never)]
pub fn render<S: Simd>(simd: S, signals: &Signals, context: Context, output: &mut Nodes) {
    let is_own = |index: &usize| {
        signals.assignments[*index].way_on_nodes() == Some(Way::Quadrature)
            && signals.stacks[*index].is_heard_in(signals.output)
    };
    // A bit for each stack that is rendered, and for each that carries its modulator: one that is
    // heard too, and just as the carrier is, is evaluated once for both.
    let (mut rendered, mut carriers) = (0_u32, 0_u32);
    for index in (0..signals.stacks.len()).filter(is_own) {
        let Stack {
            shaping, unison, ..
        } = &signals.stacks[index];
        if carriers << 1 >> index & 1 == 0 {
            let carries = shaping.is_modulated()
                && is_own(&(index + 1))
                && unison.has_gains_of(&signals.stacks[index + 1].unison)
                && (shaping.heard()).all(|(kinds, _)| kinds.pairing == Pairing::Equal);
            rendered |= 1 << index;
            carriers |= u32::from(carries) << index;
        }
    }
    for index in (0..signals.stacks.len()).filter(|index| rendered >> index & 1 == 1) {
        let (operators, carries) = (signals.operators(index), carriers >> index & 1 == 1);
        let cuts = match context.limit.is_lifted {
            true => usize::MAX,
            false => cuts_in_a_tick(&operators, rendered.count_ones() as usize),
        };
        let is_past = render_one(simd, &operators, carries, cuts, context.intervals, output);
        context.limit.overruns += u64::from(is_past);
    }
}

/// The cuts that all copies of a signal may make: its share of the corner limit, among `sharers` signals.
pub fn cuts_in_a_tick(operators: &[Signal], sharers: usize) -> usize {
    // Each wave of a pulse, a morph or a modulator makes every interval cost more.
    let waves = operators.iter().map(|one| one.stack.layers().len().max(1));
    4 * CUTS_PER_SAMPLE * TICK / ((waves.sum::<usize>().max(2) + 2) * sharers)
}

/// Adds the first of some [operators](super::signal::Operators) to the nodes, and if it `carries` the
/// second, that too. Returns whether that needed more than `cuts`.
pub fn render_one<S: Simd>(
    simd: S,
    operators: &[Signal],
    carries: bool,
    cuts: usize,
    intervals: &mut Intervals,
    nodes: &mut Nodes,
) -> bool {
    let mut is_past_limit = false;
    for bits in 0..1 << operators.len() {
        if let Some((pass, share)) = Pass::new(operators, carries, bits) {
            is_past_limit |= pass.render(simd, share, cuts, intervals, nodes);
        }
    }
    is_past_limit
}

/// The mean over the tick of a signal's first copy, at full level, unless that takes more than `cuts`.
#[inline(always)]
pub fn mean<S: Simd>(
    simd: S,
    signal: &Signal,
    cuts: usize,
    intervals: &mut Intervals,
) -> Option<f64> {
    let pass = Pass::of(signal);
    let subdivision = pass.subdivision();
    let whole = Portions::new(1, subdivision.samples, cuts).next()?;
    pass.evaluate(simd, &whole, &subdivision, None, intervals);
    let mut sums = f64x8::splat(simd, 0.0);
    for interval in intervals.iter() {
        sums = interval.value.get(simd).mul_add(interval.width, sums);
    }
    (!intervals.is_empty()).then_some((sums * WEIGHTS.get(simd)).reduce_sum() / TICK as f64)
}
