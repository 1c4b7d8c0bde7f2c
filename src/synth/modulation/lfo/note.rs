//! One note's LFO: its place, its fade-in, and its rounded edges.

use super::wave::{END, FULL_SMOOTHING, Wave};
use super::{LfoClock, Setup};
use crate::dsp::fade::ease;
use crate::dsp::smoothing::{Smoother, Smoothing};

/// The time in which a change of shape or mode is bridged. No fade-in is made shorter under a note.
const BRIDGE_SECONDS: f64 = 0.01;

/// An LFO's knobs for one note, with what the routes add.
#[derive(Clone, Copy)]
pub struct Knobs {
    /// How far the routes move the rate.
    pub rate_octaves: f64,
    pub phase_cycles: f64,
    pub fade_s: f64,
    /// From 0 to 1.
    pub smooth: f64,
}

#[derive(Clone, Copy, Default)]
pub struct NoteLfo {
    /// A whole number, which gives each note its own stretch of a random shape.
    first_cycle: f64,
    /// That, and the cycles since the note began.
    own_cycles: f64,
    /// How far modulation of the rate has taken the note from the shared LFO.
    drift: f64,
    /// How far it moved in the last tick.
    step: f64,
    /// The note's age when it last moved on.
    age_ticks: u64,
    /// The progress of the fade-in, from 0 to 1.
    fade: f64,
    /// The level, with its edges rounded.
    rounded: Smoother,
    /// The last level before the fade-in, and the setup that gave it.
    level: f64,
    setup: Option<Setup>,
    /// The jump that a change of setup would have made, and the share of its time that is left.
    bridge: (f64, f64),
}

impl NoteLfo {
    pub fn new(first_cycle: u16) -> Self {
        Self {
            first_cycle: first_cycle.into(),
            own_cycles: first_cycle.into(),
            ..Self::default()
        }
    }

    /// Moves on to the note's age. An LFO that no route has used for a while catches up in one step.
    #[inline]
    pub fn advance(&mut self, age_ticks: u64, clock: LfoClock, knobs: &Knobs, tick_s: f64) {
        let ticks = (age_ticks - std::mem::replace(&mut self.age_ticks, age_ticks)) as f64;
        let extra = match knobs.rate_octaves {
            0.0 => 0.0,
            octaves => clock.step * (octaves.clamp(-12.0, 6.0).exp2() - 1.0),
        };
        self.own_cycles = self.own_cycles + ticks * clock.step + extra;
        (self.drift, self.step) = (self.drift + extra, clock.step + extra);
        if self.fade < 1.0 {
            self.fade = (self.fade + ticks * tick_s / knobs.fade_s.max(BRIDGE_SECONDS)).min(1.0);
        }
    }

    /// The place in its wave, where the shared LFO has played so many cycles.
    #[inline]
    pub fn cycles(&self, setup: Setup, shared_cycles: f64, knobs: &Knobs) -> f64 {
        match setup.restarts {
            true => self.own_cycles + knobs.phase_cycles,
            false => shared_cycles + self.drift + knobs.phase_cycles,
        }
    }

    /// The same, but at rest at the end of a cycle that is played once.
    pub fn shown_cycles(&self, setup: Setup, shared_cycles: f64, knobs: &Knobs) -> f64 {
        let cycles = self.cycles(setup, shared_cycles, knobs);
        match setup.is_once {
            true => cycles.clamp(self.first_cycle, self.first_cycle + END),
            false => cycles,
        }
    }

    /// The level at the next control point, from −1 to 1. With no `edge` to round it along, this is
    /// the note's first point.
    #[inline]
    pub fn level(
        &mut self,
        wave: &Wave,
        shared_cycles: f64,
        knobs: &Knobs,
        edge: Option<&Smoothing>,
        tick_s: f64,
    ) -> f64 {
        // A drawing's corners have harmonics that control points would alias. Its mean over the tick
        // has none at the control rate, and also puts each edge in its place between two points.
        let least_width = if wave.setup.shape.is_none() {
            self.step
        } else {
            0.0
        };
        let width = (FULL_SMOOTHING * knobs.smooth).max(least_width);
        let cycles = self.cycles(wave.setup, shared_cycles, knobs);
        let level = wave.level(self.first_cycle, cycles, width);
        self.rounded.follow(level, edge.filter(|_| wave.jumps()));

        let before = self.setup.replace(wave.setup);
        if edge.is_none() {
            self.bridge = (0.0, 0.0);
        } else if before.is_some_and(|before| before != wave.setup) {
            self.bridge = (self.level - self.rounded.value, 1.0);
        }
        self.level = self.rounded.value;
        if let (jump, left @ f64::MIN_POSITIVE..) = self.bridge {
            self.level = (self.level + jump * ease(left)).clamp(-1.0, 1.0);
            self.bridge.1 = left - tick_s / BRIDGE_SECONDS;
        }
        self.level
    }

    /// Takes the place of [`Self::level`] while it is not heard.
    #[inline]
    pub fn rest(&mut self) {
        (self.setup, self.bridge) = (None, (0.0, 0.0));
    }

    /// Puts the fade-in where it would be had the note begun with these knobs.
    pub fn start_fade(&mut self, knobs: &Knobs, tick_s: f64) {
        self.fade = match knobs.fade_s > 0.0 {
            true => (self.age_ticks as f64 * tick_s / knobs.fade_s).min(1.0),
            false => 1.0,
        };
    }

    /// The share of its depth that the fade-in has reached.
    #[inline]
    pub fn faded_in(&self) -> f64 {
        ease(self.fade)
    }
}
