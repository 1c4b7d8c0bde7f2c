//! One control point of a stack: all that its caller can set.

use super::shaping::ShapingKinds;
use crate::oscillator::wave::Wave;

/// Waves in one control point: two neighbouring frames, and two more that are fading out.
pub const MIX_SIZE: usize = 4;

/// The most outputs that a bank can have.
pub const OUTPUTS: usize = 4;

/// The waves that a stack can play. A number must keep its wave while any weight is on it.
pub trait Waves {
    fn wave(&self, number: u16) -> &Wave;
}

impl Waves for Wave {
    fn wave(&self, _: u16) -> &Wave {
        self
    }
}

/// A wave, read at the stack's phase or behind it by the stack's delay.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tap {
    pub number: u16,
    pub is_delayed: bool,
}

/// A weighted sum of waves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mix {
    weights: [(Tap, f64); MIX_SIZE],
    len: usize,
}

impl Mix {
    pub fn only(number: u16) -> Self {
        let mut mix = Self::default();
        let is_delayed = false;
        mix.add(Tap { number, is_delayed }, 1.0);
        mix
    }

    #[inline]
    pub fn weights(&self) -> &[(Tap, f64)] {
        &self.weights[..self.len]
    }

    /// Adds a wave, of at most four.
    #[inline]
    pub fn add(&mut self, tap: Tap, weight: f64) {
        if weight != 0.0 && self.len < MIX_SIZE {
            self.weights[self.len] = (tap, weight);
            self.len += 1;
        }
    }
}

/// One control point.
#[derive(Clone, Copy, Debug)]
pub struct Controls {
    pub mix: Mix,
    /// How far a delayed tap lags, in cycles from 0 to 1. A pulse is a delayed saw minus a saw, so
    /// this is its width.
    pub delay: f64,
    pub level: f64,
    /// The share of that level which goes to each of the bank's outputs.
    pub sends: [f64; OUTPUTS],
    /// The phase increment: the frequency at the centre of the detuning, in cycles a sample.
    pub increment: f64,
    /// The hard-sync ratio. 1 is off.
    pub sync: f64,
    pub copies: usize,
    pub detune_cents: f64,
    /// The stereo width of the copies, from 0 to 1.
    pub spread: f64,
    /// From −1, the left, to 1.
    pub pan: f64,
    pub kinds: ShapingKinds,
    /// From −1 to 1.
    pub warp: f64,
    /// The gain into the shaper.
    pub drive: f64,
    /// The shift of the phase, in cycles, where the bank's next stack is at 1.
    pub fm: f64,
    /// The depth of ring modulation by that stack, from 0 to 1.
    pub ring: f64,
}

impl Default for Controls {
    /// One plain copy of wave 0, standing still.
    fn default() -> Self {
        Self {
            mix: Mix::only(0),
            delay: 0.0,
            level: 1.0,
            sends: [1.0, 0.0, 0.0, 0.0],
            increment: 0.0,
            sync: 1.0,
            copies: 1,
            detune_cents: 0.0,
            spread: 0.0,
            pan: 0.0,
            kinds: ShapingKinds::default(),
            warp: 0.0,
            drive: 1.0,
            fm: 0.0,
            ring: 0.0,
        }
    }
}
