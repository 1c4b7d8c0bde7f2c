//! Gauss-Legendre quadrature: for warp, drive, FM and ring modulation, and for a synced sine.
//!
//! Such a wave is no polynomial, but between its corners it is smooth. So each copy's tick starts
//! as a list of [`Intervals`] of time that hold its phase. Each stage of the signal path cuts the
//! intervals where it has a corner, and then applies its formula. The result is integrated.
//!
//! `subdivision` picks the first intervals, `phases` fills them, and `stages` turns phases into
//! sound.

mod phases;
mod reader;
mod stages;
mod subdivision;

use super::signal::{Modulator, Signal, Signals};
use super::stack::ShapingKinds;
use super::way::Way;
use crate::dsp::TICK;
use crate::dsp::curve::ControlCurve;
use crate::dsp::gauss::WEIGHTS;
use crate::dsp::intervals::{Intervals, MAX_CUTS_PER_SAMPLE, integrate};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use fearless_simd::{f64x8, prelude::*};
use phases::Phases;
use stages::shape;
use subdivision::Subdivision;

/// A signal, and the kinds of shaping in which to play it.
type Carrier<'a> = (&'a Signal<'a>, ShapingKinds);
/// The same for its modulator, if it has one.
type Modulation<'a> = Option<(&'a Modulator<'a>, ShapingKinds)>;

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
    // While the kind of warp or drive is switched, the sound is a crossfade between whole
    // renderings.
    for (kinds, share) in signal.stack.shaping.heard() {
        let Some(other) = modulator else {
            render_copies(simd, (signal, kinds), None, (share, cuts), intervals, nodes);
            continue;
        };
        for (other_kinds, other_share) in other.signal.stack.shaping.heard() {
            let (modulation, share) = (Some((other, other_kinds)), share.times(other_share));
            render_copies(
                simd,
                (signal, kinds),
                modulation,
                (share, cuts),
                intervals,
                nodes,
            );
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
    let carrier = (signal, signal.stack.shaping.kinds);
    let subdivision = Subdivision::new(carrier, None, TICK);
    evaluate(simd, carrier, None, 0, (&subdivision, cuts), intervals);
    let mut sums = f64x8::splat(simd, 0.0);
    for interval in intervals.iter() {
        sums = interval.value.get(simd).mul_add(interval.width, sums);
    }
    (!intervals.is_empty()).then_some((sums * WEIGHTS.get(simd)).reduce_sum() / TICK as f64)
}

#[inline(never)]
fn render_copies<S: Simd>(
    simd: S,
    carrier: Carrier,
    modulation: Modulation,
    (share, mut cuts): (Spline, usize),
    intervals: &mut Intervals,
    nodes: &mut Nodes,
) {
    let (signal, unison) = (carrier.0, &carrier.0.stack.unison);
    let heard = modulation
        .map(|(other, _)| other)
        .filter(|other| other.is_heard);
    let level = heard.map_or(signal.level.times(share), |_| share);
    let mut subdivision = Subdivision::new(carrier, modulation, TICK);
    for copy in 0..unison.sounding {
        evaluate(
            simd,
            carrier,
            modulation,
            copy,
            (&subdivision, cuts),
            intervals,
        );
        // The other copies are as dense as this one, so none of them tries again.
        if intervals.is_empty() {
            (subdivision, cuts) = (Subdivision::new(carrier, modulation, 1), 0);
            evaluate(
                simd,
                carrier,
                modulation,
                copy,
                (&subdivision, cuts),
                intervals,
            );
        }
        if let Some(other) = heard {
            stages::mix(
                simd,
                intervals,
                [signal.level, other.signal.level].map(ControlCurve::from),
            );
        }
        let gains = [0, 1].map(|channel| unison.gain(channel, copy));
        if unison.gains_are_steady() {
            integrate(
                simd,
                intervals,
                level.curve(),
                gains.map(Spline::latest),
                nodes,
            );
        } else {
            for (gain, sides) in gains.into_iter().zip([[1.0, 0.0], [0.0, 1.0]]) {
                integrate(simd, intervals, level.times(gain).curve(), sides, nodes);
            }
        }
    }
}

/// The signal path of one copy: phase, sync, FM, warp, wave, drive and ring. It leaves no intervals if
/// they needed more cuts than it may make.
#[inline(never)]
fn evaluate<S: Simd>(
    simd: S,
    (signal, kinds): Carrier,
    modulation: Modulation,
    copy: usize,
    (subdivision, cuts): (&Subdivision, usize),
    intervals: &mut Intervals,
) {
    let phases = Phases::new(signal.stack, copy);
    let Some((modulator, other_kinds)) = modulation else {
        intervals.begin(subdivision.samples, phases.resets(), cuts);
        phases.fill(simd, intervals, None);
        return shape(simd, intervals, signal, kinds, subdivision.carrier);
    };
    let other_phases = Phases::new(modulator.signal.stack, copy);
    intervals.begin(
        subdivision.samples,
        phases.resets().chain(other_phases.resets()),
        cuts,
    );
    other_phases.fill(simd, intervals, None);
    shape(
        simd,
        intervals,
        &modulator.signal,
        other_kinds,
        subdivision.modulator,
    );
    phases.fill(simd, intervals, Some(ControlCurve::from(modulator.fm)));
    intervals.has_carried = modulator.is_heard || !modulator.ring.is_zero();
    shape(simd, intervals, signal, kinds, subdivision.carrier);
    if !modulator.ring.is_zero() {
        stages::ring(simd, intervals, ControlCurve::from(modulator.ring));
    }
}
