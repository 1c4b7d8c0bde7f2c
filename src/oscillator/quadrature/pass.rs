//! Takes each copy of a signal through the whole path: phase, sync, FM, warp, wave, drive and ring.

use super::phases::Phases;
use super::stages::{self, shape};
use super::subdivision::Subdivision;
use crate::dsp::TICK;
use crate::dsp::curve::ControlCurve;
use crate::dsp::intervals::{Intervals, integrate};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::oscillator::signal::{Modulator, Signal};
use crate::oscillator::stack::ShapingKinds;
use fearless_simd::Simd;

/// One rendering of a signal, with one kind of warp and drive for it, and one for its modulator.
pub struct Pass<'a> {
    signal: &'a Signal<'a>,
    kinds: ShapingKinds,
    pub modulator: Option<(&'a Modulator<'a>, ShapingKinds)>,
}

impl<'a> Pass<'a> {
    /// A pass with no modulator.
    #[inline(always)]
    pub fn of(signal: &'a Signal<'a>, kinds: ShapingKinds) -> Self {
        Self {
            signal,
            kinds,
            modulator: None,
        }
    }

    /// With intervals of at most `longest` samples.
    #[inline(always)]
    pub fn subdivision(&self, longest: usize) -> Subdivision {
        Subdivision::new((self.signal, self.kinds), self.modulator, longest)
    }

    /// Adds a share of every copy to the nodes. Each copy may make `cuts` cuts.
    #[inline(never)]
    pub fn render<S: Simd>(
        &self,
        simd: S,
        share: Spline,
        mut cuts: usize,
        intervals: &mut Intervals,
        nodes: &mut Nodes,
    ) {
        let (signal, unison) = (self.signal, &self.signal.stack.unison);
        let heard = self.modulator.filter(|(other, _)| other.is_heard);
        let level = heard.map_or(signal.level.times(share), |_| share);
        let mut subdivision = self.subdivision(TICK);
        for copy in 0..unison.sounding {
            self.evaluate(simd, copy, &subdivision, cuts, intervals);
            // The cuts ran out. The other copies are as dense as this one, so none tries again.
            if intervals.is_empty() {
                (subdivision, cuts) = (self.subdivision(1), 0);
                self.evaluate(simd, copy, &subdivision, cuts, intervals);
            }
            if let Some((other, _)) = heard {
                let levels = [signal.level, other.signal.level].map(ControlCurve::from);
                stages::mix(simd, intervals, levels);
            }
            let gains = [0, 1].map(|channel| unison.gain(channel, copy));
            if unison.gains_are_steady() {
                let gains = gains.map(Spline::latest);
                integrate(simd, intervals, level.curve(), gains, nodes);
            } else {
                for (gain, sides) in gains.into_iter().zip([[1.0, 0.0], [0.0, 1.0]]) {
                    integrate(simd, intervals, level.times(gain).curve(), sides, nodes);
                }
            }
        }
    }

    /// Fills the intervals with one copy's sound, or leaves none if that takes more than `cuts`.
    #[inline(never)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        copy: usize,
        subdivision: &Subdivision,
        cuts: usize,
        intervals: &mut Intervals,
    ) {
        let (signal, kinds) = (self.signal, self.kinds);
        let phases = Phases::new(signal.stack, copy);
        let Some((modulator, other_kinds)) = self.modulator else {
            intervals.begin(subdivision.samples, phases.resets(), cuts);
            phases.fill(simd, intervals, None);
            return shape(simd, intervals, signal, kinds, subdivision.carrier);
        };
        let other = &modulator.signal;
        let other_phases = Phases::new(other.stack, copy);
        let resets = phases.resets().chain(other_phases.resets());
        intervals.begin(subdivision.samples, resets, cuts);
        other_phases.fill(simd, intervals, None);
        shape(simd, intervals, other, other_kinds, subdivision.modulator);
        phases.fill(simd, intervals, Some(modulator.fm.into()));
        intervals.has_carried = modulator.is_heard || !modulator.ring.is_zero();
        shape(simd, intervals, signal, kinds, subdivision.carrier);
        if !modulator.ring.is_zero() {
            stages::ring(simd, intervals, modulator.ring.into());
        }
    }
}
