//! Takes each copy of a signal through the whole path: phase, sync, FM, warp, wave, drive and ring.

use super::phases::Phases;
use super::stages::{self, shape};
use super::subdivision::Subdivision;
use crate::dsp::TICK;
use crate::dsp::curve::ControlCurve;
use crate::dsp::intervals::{Intervals, integrate};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::oscillator::signal::{MAX_OPERATORS, Signal};
use crate::oscillator::stack::ShapingKinds;
use fearless_simd::Simd;

/// One rendering of a signal and its modulators, with one set of kinds for each.
pub struct Pass<'a> {
    operators: &'a [Signal<'a>],
    kinds: [ShapingKinds; MAX_OPERATORS],
    /// The first modulator is heard too.
    carries: bool,
}

impl<'a> Pass<'a> {
    /// A pass with no modulator, in the signal's newest kinds.
    #[inline(always)]
    pub fn of(signal: &'a Signal<'a>) -> Self {
        Self {
            operators: std::slice::from_ref(signal),
            kinds: [signal.stack.shaping.kinds; _],
            carries: false,
        }
    }

    /// While kinds are switched, the sound is a crossfade between passes. This gives each, with its
    /// share.
    #[inline(always)]
    pub fn all(operators: &'a [Signal<'a>], carries: bool) -> impl Iterator<Item = (Self, Spline)> {
        // Each bit chooses an operator's new kinds or its old ones.
        (0..1 << operators.len()).filter_map(move |bits: usize| {
            let (mut kinds, mut share) = ([ShapingKinds::default(); _], Spline::steady(1.0));
            for (index, signal) in operators.iter().enumerate() {
                let heard = signal.stack.shaping.heard().nth(bits >> index & 1)?;
                (kinds[index], share) = (heard.0, share.times(heard.1));
            }
            let pass = Self {
                operators,
                kinds,
                carries,
            };
            Some((pass, share))
        })
    }

    /// With intervals of at most `longest` samples.
    #[inline(always)]
    pub fn subdivision(&self, longest: usize) -> Subdivision {
        Subdivision::new(self.operators, &self.kinds, longest)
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
        let (signal, unison) = (&self.operators[0], &self.operators[0].stack.unison);
        let heard = self.operators.get(1).filter(|_| self.carries);
        let level = heard.map_or(signal.level.times(share), |_| share);
        let mut subdivision = self.subdivision(TICK);
        for copy in 0..unison.sounding {
            self.evaluate(simd, copy, &subdivision, cuts, intervals);
            // The cuts ran out. The other copies are as dense as this one, so none tries again.
            if intervals.is_empty() {
                (subdivision, cuts) = (self.subdivision(1), 0);
                self.evaluate(simd, copy, &subdivision, cuts, intervals);
            }
            if let Some(other) = heard {
                let levels = [signal.level, other.level].map(ControlCurve::from);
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
        let (mut phases, mut copy) = ([const { None }; MAX_OPERATORS], copy);
        for ((phases, signal), kinds) in phases.iter_mut().zip(self.operators).zip(self.kinds) {
            *phases = Some(Phases::new(signal.stack, copy));
            copy = kinds.pairing.partner(copy);
        }
        let resets = phases.iter().flatten().flat_map(Phases::resets);
        intervals.begin(subdivision.samples, resets, cuts);
        // Each operator leaves its wave in the intervals, where its carrier finds it.
        for (index, signal) in self.operators.iter().enumerate().rev() {
            let (Some(phases), shaping) = (&phases[index], &signal.stack.shaping) else {
                continue;
            };
            let is_modulated = index + 1 < self.operators.len();
            let is_ringed = is_modulated && !shaping.ring.is_zero();
            phases.fill(simd, intervals, is_modulated.then(|| shaping.fm.into()));
            intervals.has_carried = is_ringed || (index == 0 && self.carries);
            let resolution = subdivision.resolutions[index];
            shape(simd, intervals, signal, self.kinds[index], resolution);
            if is_ringed {
                stages::ring(simd, intervals, shaping.ring.into());
            }
        }
    }
}
