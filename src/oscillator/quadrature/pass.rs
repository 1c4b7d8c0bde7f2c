//! Takes the copies of a signal through the whole path: phase, sync, FM, warp, wave, drive and ring.

use super::phases::Phases;
use super::portion::{Portion, Portions};
use super::stages::{self, shape};
use super::subdivision::Subdivision;
use crate::dsp::curve::ControlCurve;
use crate::dsp::intervals::{Gains, Intervals, integrate_copies, map_values};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::oscillator::signal::{MAX_OPERATORS, Signal};
use crate::oscillator::stack::{Pairing, ShapingKinds};
use fearless_simd::prelude::*;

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

    /// While kinds are switched, the sound is a crossfade between passes. This gives one of them, with
    /// its share. Each of the `bits` chooses an operator's old kinds in place of its new ones.
    #[inline(always)]
    pub fn new(operators: &'a [Signal<'a>], carries: bool, bits: usize) -> Option<(Self, Spline)> {
        let (mut kinds, mut share) = ([ShapingKinds::default(); _], Spline::steady(1.0));
        for (index, signal) in operators.iter().enumerate() {
            let heard = signal.stack.shaping.heard_part(bits >> index & 1 == 1)?;
            (kinds[index], share) = (heard.0, share.times(heard.1));
        }
        let pass = Self {
            operators,
            kinds,
            carries,
        };
        Some((pass, share))
    }

    #[inline(always)]
    pub fn subdivision(&self) -> Subdivision {
        Subdivision::new(self.operators, &self.kinds)
    }

    /// Adds a share of every copy to the nodes. Returns whether that needed more than `cuts`.
    #[inline(never)]
    pub fn render<S: Simd>(
        &self,
        simd: S,
        share: Spline,
        cuts: usize,
        intervals: &mut Intervals,
        nodes: &mut Nodes,
    ) -> bool {
        simd.vectorize(
            #[inline(always)]
            || {
                let (carrier, level) = (
                    self.operators[0].stack,
                    share.times(self.operators[0].level),
                );
                let is_steady = level.is_steady() && carrier.unison.gains_are_steady();
                let gains = self.gains(level.latest());
                let last = (is_steady && carrier.shaping.ring.is_zero())
                    .then_some((&gains, nodes.channels));
                let subdivision = self.subdivision();
                let mut portions =
                    Portions::new(carrier.unison.sounding, subdivision.samples, cuts);
                while let Some(portion) = portions.next() {
                    self.evaluate(simd, &portion, &subdivision, last, intervals);
                    if intervals.is_empty() {
                        portions.retry(&portion);
                    } else {
                        portions.finish(&portion, portion.room - intervals.room());
                        self.add(simd, share, intervals, nodes);
                    }
                }
                portions.is_past_limit()
            },
        )
    }

    #[inline(always)]
    fn gains(&self, level: f64) -> Gains {
        let mut gains = *self.operators[0].stack.unison.gains();
        for channel in &mut gains {
            channel.0.iter_mut().for_each(|gain| *gain *= level);
        }
        gains
    }

    /// Adds the intervals to the nodes, at the level and the gains of their copies.
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        mut level: Spline,
        intervals: &mut Intervals,
        nodes: &mut Nodes,
    ) {
        let (signal, unison) = (&self.operators[0], &self.operators[0].stack.unison);
        if self.carries {
            let levels = [signal.level.into(), self.operators[1].level.into()];
            stages::mix(simd, intervals, levels);
        } else {
            level = level.times(signal.level);
        }
        if unison.gains_are_steady() {
            if !level.is_steady() {
                let moving = ControlCurve::from(std::mem::replace(&mut level, Spline::steady(1.0)));
                map_values!(simd, intervals, moving, |value, level| value * level);
            }
            return integrate_copies(simd, intervals, &self.gains(level.latest()), nodes);
        }
        // Moving gains make each channel another signal.
        for interval in intervals.iter_mut() {
            interval.carried = interval.value;
        }
        for channel in 0..nodes.channels {
            for interval in intervals.iter_mut() {
                let gain = level
                    .times(unison.gain(channel, interval.copy.into()))
                    .curve();
                let values = interval.carried.get(simd) * gain.at_each(interval.times(simd));
                interval.value.set(values);
            }
            let mut gains = Gains::default();
            gains[channel].0.fill(1.0);
            integrate_copies(simd, intervals, &gains, nodes);
        }
    }

    /// Fills the intervals with the sound of a portion, or leaves none if it does not fit. `last` is
    /// for the carrier, as in [`shape`].
    #[inline(never)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        portion: &Portion,
        subdivision: &Subdivision,
        last: Option<(&Gains, usize)>,
        intervals: &mut Intervals,
    ) {
        let Portion { copies, span, .. } = portion;
        intervals.begin(copies.clone(), span.clone(), portion.length, portion.room);
        let mut partners = [std::array::from_fn(|copy| copy as u8); MAX_OPERATORS];
        for index in 1..self.operators.len() {
            let pairing = self.kinds[index - 1].pairing;
            partners[index] = match pairing {
                Pairing::Equal => partners[index - 1],
                _ => partners[index - 1].map(|copy| pairing.partner(copy.into()) as u8),
            };
        }
        let phases = |index: usize| Phases {
            stack: self.operators[index].stack,
            copies: copies.clone(),
            partners: partners[index],
        };
        for index in 0..self.operators.len() {
            phases(index).cut_at_resets(span, intervals);
        }
        // Each operator leaves its wave in the intervals, where its carrier finds it.
        for (index, signal) in self.operators.iter().enumerate().rev() {
            let (shaping, is_modulated) = (&signal.stack.shaping, index + 1 < self.operators.len());
            let is_ringed = is_modulated && !shaping.ring.is_zero();
            intervals.has_carried = is_ringed || (index == 0 && self.carries);
            phases(index).fill(simd, intervals, is_modulated.then(|| shaping.fm.into()));
            let kinds = (self.kinds[index], subdivision.resolutions[index]);
            shape(simd, intervals, signal, kinds, last.filter(|_| index == 0));
            if is_ringed {
                stages::ring(simd, intervals, shaping.ring.into());
            }
        }
    }
}
