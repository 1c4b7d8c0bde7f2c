//! The input of every way of rendering: each stack's continuous-time signal during one tick.

use super::stack::{Layer, OUTPUTS, Stack, WarpMode, Waves};
use super::wave::Wave;
use super::way::{Assignment, Way};
use crate::dsp::TICK;
use crate::dsp::curve::Curve;
use crate::dsp::spline::Spline;
use std::ops::Deref;

/// The most stacks that may modulate one another in a row.
pub const MAX_OPERATORS: usize = 3;

/// All of a bank's stacks during one tick, as one of its outputs hears them. Every way's `render` is
/// given this, and picks its share.
#[derive(Clone, Copy)]
pub struct Signals<'a> {
    /// These three have one entry for each stack.
    pub stacks: &'a [Stack],
    pub assignments: &'a [Assignment],
    pub waves: &'a [&'a dyn Waves],
    pub output: usize,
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

/// A carrier, the stack that modulates it if one does, and the stack that modulates that.
pub struct Operators<'a> {
    signals: [Signal<'a>; MAX_OPERATORS],
    len: usize,
}

impl<'a> Deref for Operators<'a> {
    type Target = [Signal<'a>];

    fn deref(&self) -> &[Signal<'a>] {
        &self.signals[..self.len]
    }
}

impl<'a> Signals<'a> {
    /// The whole of a stack, whichever ways render it.
    #[inline]
    pub fn whole(&self, index: usize) -> Signal<'a> {
        let (stack, waves) = (&self.stacks[index], self.waves[index]);
        let level = stack.levels[self.output];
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
            _ if !whole.stack.is_heard_in(self.output) => return None,
            Assignment::Only(only) if *only == way => return Some(whole),
            Assignment::Fading(_, fade) if way == Way::Additive => fade.additive_share,
            Assignment::Fading(other, fade) if *other == way => fade.additive_share.complement(),
            _ => return None,
        };
        let level = whole.level.times(share);
        Some(Signal { level, ..whole })
    }

    /// The stacks that one way renders alone, each with its latest level.
    #[inline(always)]
    pub fn stacks_on(&self, way: Way) -> impl Iterator<Item = (&'a Stack, f64)> + use<'a> {
        let output = self.output % OUTPUTS;
        (self.stacks.iter().zip(self.assignments))
            .filter(move |(_, assigned)| matches!(assigned, Assignment::Only(only) if *only == way))
            .map(move |(stack, _)| (stack, stack.levels[output].latest()))
            .filter(|(_, level)| *level != 0.0)
    }

    /// A stack, and then the stacks that modulate it, each at the level that quadrature plays of it.
    #[inline]
    pub fn operators(&self, index: usize) -> Operators<'a> {
        let signal =
            |index| (self.share(index, Way::Quadrature)).unwrap_or_else(|| self.whole(index));
        let (mut signals, mut len) = ([signal(index); MAX_OPERATORS], 1);
        while len < MAX_OPERATORS && signals[len - 1].stack.shaping.is_modulated() {
            signals[len] = signal(index + len);
            len += 1;
        }
        Operators { signals, len }
    }

    /// Whether a stack is shaped, and something moves that changes its DC.
    #[inline]
    pub fn moves_dc(&self, index: usize) -> bool {
        let (stack, operators) = (&self.stacks[index], self.operators(index));
        let moves = |signal: &Signal| {
            !(signal.stack.keeps_its_shape() && signal.stack.shaping.depths_are_steady())
        };
        stack.is_shaped() && (!stack.levels_are_steady || operators.iter().any(moves))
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

    /// Whether it is a sum of odd waves that are neither synced nor warped. Every shaper leaves those
    /// with no DC.
    #[inline]
    pub fn is_odd(&self) -> bool {
        let (shaping, mut layers) = (&self.stack.shaping, self.stack.layers().iter());
        self.stack.sync == Spline::steady(1.0)
            && shaping
                .heard()
                .all(|(kinds, _)| kinds.warp == WarpMode::Off)
            && layers.all(|layer| !layer.tap.is_delayed && self.wave(layer).is_odd())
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
