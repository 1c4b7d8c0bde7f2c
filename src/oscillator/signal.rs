//! The input of every way of rendering: each stack's continuous-time signal during one tick.

use super::stack::{Layer, Stack, Waves};
use super::wave::Wave;
use super::way::{Assignment, Way};
use crate::dsp::TICK;
use crate::dsp::curve::Curve;
use crate::dsp::spline::Spline;

/// All of a bank's stacks during one tick. Every way's `render` is given this, and picks its share.
#[derive(Clone, Copy)]
pub struct Signals<'a> {
    /// These three have one entry for each stack.
    pub stacks: &'a [Stack],
    pub assignments: &'a [Assignment],
    pub waves: &'a [&'a dyn Waves],
    /// What the second stack does to the first. See [`Modulator`].
    pub fm: Spline,
    pub ring: Spline,
    /// 1 for mono, or 2.
    pub channels: usize,
}

/// One stack's continuous-time signal during one tick.
#[derive(Clone, Copy)]
pub struct Signal<'a> {
    pub stack: &'a Stack,
    pub waves: &'a dyn Waves,
    /// The stack's level, times this way's share while one way fades into another.
    pub level: Spline,
}

/// The source of FM and ring modulation. Each copy of the carrier is modulated by the copy of the
/// same number.
#[derive(Clone, Copy)]
pub struct Modulator<'a> {
    pub signal: Signal<'a>,
    /// The shift of the phase, in cycles, where the modulator is at 1.
    pub fm: Spline,
    /// The depth of ring modulation, from 0 to 1.
    pub ring: Spline,
    /// The modulator is also heard, and is to be rendered together with the carrier.
    pub is_heard: bool,
}

impl<'a> Signals<'a> {
    /// The whole of a stack, whichever ways render it.
    #[inline]
    pub fn whole(&self, index: usize) -> Signal<'a> {
        let (stack, waves) = (&self.stacks[index], self.waves[index]);
        let level = stack.level;
        Signal {
            stack,
            waves,
            level,
        }
    }

    /// What one way must render of a stack, if anything.
    #[inline(always)]
    pub fn share(&self, index: usize, way: Way) -> Option<Signal<'a>> {
        let whole = self.whole(index);
        let share = match &self.assignments[index] {
            Assignment::Only(only) if *only == way => return Some(whole),
            Assignment::Fading(_, fade) if way == Way::Additive => fade.additive_share,
            Assignment::Fading(other, fade) if *other == way => fade.additive_share.complement(),
            _ => return None,
        };
        let level = whole.level.times(share);
        Some(Signal { level, ..whole })
    }

    /// The stacks that one way renders alone.
    #[inline(always)]
    pub fn stacks_on(&self, way: Way) -> impl Iterator<Item = &'a Stack> + use<'a> {
        (self.stacks.iter().zip(self.assignments))
            .filter(move |(_, assigned)| matches!(assigned, Assignment::Only(only) if *only == way))
            .map(|(stack, _)| stack)
    }

    /// What modulates a stack. Only the first has a modulator, and only while FM or ring is on.
    #[inline]
    pub fn modulator(&self, index: usize) -> Option<Modulator<'a>> {
        let (fm, ring) = (self.fm, self.ring);
        (index == 0 && !(fm.is_zero() && ring.is_zero())).then(|| Modulator {
            signal: self.whole(1),
            fm,
            ring,
            is_heard: false,
        })
    }

    /// Whether a stack is warped, driven or modulated. If not, it is *plain*: a chain of polynomials.
    #[inline]
    pub fn is_shaped(&self, index: usize) -> bool {
        !self.stacks[index].shaping.is_plain() || self.modulator(index).is_some()
    }

    /// Whether a stack is shaped, and something moves that changes its DC.
    #[inline]
    pub fn moves_dc(&self, index: usize) -> bool {
        let modulator_moves = self.modulator(index).is_some_and(|other| {
            !(other.signal.stack.keeps_its_shape()
                && other.fm.is_steady()
                && other.ring.is_steady())
        });
        let stack = &self.stacks[index];
        modulator_moves
            || (self.is_shaped(index) && !(stack.keeps_its_shape() && stack.level.is_steady()))
    }
}

impl<'a> Signal<'a> {
    #[inline(always)]
    pub fn wave(&self, layer: &Layer) -> &'a Wave {
        self.waves.wave(layer.tap.number)
    }

    pub fn is_sine(&self) -> bool {
        let mut layers = self.stack.layers().iter();
        layers.all(|layer| self.wave(layer).is_sine())
    }

    /// The mean that hard sync adds to one copy at full level, at the latest control point.
    #[inline(always)]
    pub fn latest_sync_mean(&self) -> f64 {
        let means = self.stack.layers().iter().map(|layer| {
            let start = self.stack.offset_of(layer).latest();
            layer.weight.latest() * self.wave(layer).mean_over(start, self.stack.sync.latest())
        });
        means.sum()
    }

    /// The DC that hard sync adds to each channel. A sweep of the ratio moves it faster than a
    /// spline can follow, so it is then sampled at five instants.
    pub fn sync_mean(&self) -> [Curve; 2] {
        let stack = self.stack;
        let mean_at = |time: f64| {
            let at = |spline: Spline| spline.curve().at(time);
            let mean = |layer: &Layer| {
                let start = at(stack.offset_of(layer));
                at(layer.weight) * self.wave(layer).mean_over(start, at(stack.sync))
            };
            let mean = at(self.level) * stack.layers().iter().map(mean).sum::<f64>();
            stack.unison.gain_sums.map(|gain| mean * at(gain))
        };
        if stack.only_glides() && self.level.is_steady() {
            let mean = self.level.latest() * self.latest_sync_mean();
            return stack
                .unison
                .gain_sums
                .map(|gain| Curve::constant(mean * gain.latest()));
        }
        let means = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| mean_at(share * TICK as f64));
        [0, 1].map(|channel| Curve::through(means.map(|mean| mean[channel])))
    }
}
