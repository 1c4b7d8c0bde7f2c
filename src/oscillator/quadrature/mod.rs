//! Gauss-Legendre quadrature: for warp, drive, FM and ring modulation, and for a synced sine.
//!
//! Such a wave is no polynomial, but between its corners it is smooth. So each copy's tick starts
//! as a list of [`Intervals`] of time that hold its phase. Each stage of the signal path cuts the
//! intervals where it has a corner, and then applies its formula. The result is integrated.
//!
//! `subdivision` picks the first intervals, `phases` fills them, and `stages` turns phases into
//! sound. `pass` runs those three for each copy.

mod pass;
mod phases;
mod reader;
mod stages;
mod subdivision;

use super::signal::{Modulator, Signal, Signals};
use super::way::Way;
use crate::dsp::TICK;
use crate::dsp::gauss::WEIGHTS;
use crate::dsp::intervals::{Intervals, MAX_CUTS_PER_SAMPLE};
use crate::dsp::nodes::Nodes;
use fearless_simd::{f64x8, prelude::*};
use pass::Pass;

/// Where a copy's signal is held, from one stage to the next.
pub struct Context<'a> {
    pub intervals: &'a mut Intervals,
}

/// Adds this way's share of each stack to `output`.
#[inline(never)]
pub fn render<S: Simd>(simd: S, signals: &Signals, context: Context, output: &mut Nodes) {
    let share = |index: usize| signals.share(index, Way::Quadrature);
    // A modulator that is also heard by this way is evaluated once, together with its carrier.
    let modulator = share(0)
        .and(signals.modulator(0))
        .map(|modulator| match share(1) {
            Some(signal) => Modulator {
                signal,
                is_heard: true,
                ..modulator
            },
            None => modulator,
        });
    let is_carried = |index: &usize| *index == 1 && modulator.is_some();
    let indices = (0..signals.stacks.len()).filter(|index| !is_carried(index));
    let carriers =
        indices.filter_map(|index| Some((share(index)?, modulator.filter(|_| index == 0))));
    let sharers = carriers.clone().count();
    for (signal, modulator) in carriers {
        render_one(
            simd,
            &signal,
            modulator.as_ref(),
            sharers,
            context.intervals,
            output,
        );
    }
}

/// The cuts that each copy of a signal may make in a sample: its share of one budget for the whole
/// bank, among `sharers` signals. A copy that needs more is not cut at all. It then aliases as if
/// oversampled eight times, and its cost stops growing.
pub fn cuts_per_sample(signal: &Signal, modulator: Option<&Modulator>, sharers: usize) -> f64 {
    // Each wave of a pulse, a morph or a modulator makes every interval cost more.
    let waves = |signal: &Signal| signal.stack.layers().len().max(1);
    let waves = waves(signal) + modulator.map_or(0, |other| waves(&other.signal));
    (4 * MAX_CUTS_PER_SAMPLE) as f64
        / ((waves.max(2) + 2) * sharers * signal.stack.unison.sounding) as f64
}

/// Adds one signal to the nodes. It is one of `sharers` that divide the budget of cuts among them.
pub fn render_one<S: Simd>(
    simd: S,
    signal: &Signal,
    modulator: Option<&Modulator>,
    sharers: usize,
    intervals: &mut Intervals,
    nodes: &mut Nodes,
) {
    let cuts = (cuts_per_sample(signal, modulator, sharers) * TICK as f64) as usize;
    // While the kind of warp or drive is switched, the sound is a crossfade between passes.
    for (kinds, share) in signal.stack.shaping.heard() {
        let mut pass = Pass::of(signal, kinds);
        let Some(other) = modulator else {
            pass.render(simd, share, cuts, intervals, nodes);
            continue;
        };
        for (other_kinds, other_share) in other.signal.stack.shaping.heard() {
            pass.modulator = Some((other, other_kinds));
            pass.render(simd, share.times(other_share), cuts, intervals, nodes);
        }
    }
}

/// The mean over the tick of a signal's first copy, at full level, unless that takes more than `cuts`.
#[inline(always)]
pub fn mean<S: Simd>(
    simd: S,
    signal: &Signal,
    cuts: usize,
    intervals: &mut Intervals,
) -> Option<f64> {
    let pass = Pass::of(signal, signal.stack.shaping.kinds);
    pass.evaluate(simd, 0, &pass.subdivision(TICK), cuts, intervals);
    let mut sums = f64x8::splat(simd, 0.0);
    for interval in intervals.iter() {
        sums = interval.value.get(simd).mul_add(interval.width, sums);
    }
    (!intervals.is_empty()).then_some((sums * WEIGHTS.get(simd)).reduce_sum() / TICK as f64)
}
