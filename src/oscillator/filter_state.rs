//! The state of the anti-alias filter, which the ways of rendering share.
//!
//! A mode obeys `dz/dt = p·z + w·u`, with time in samples. While the input `u` is a polynomial, `z`
//! is a polynomial too, plus a transient that turns and decays as `exp(p·t)`. The filter is linear,
//! so any other input adds to the transient, and a stack can change its way between two ticks.

use super::curve::TERMS;
use super::lanes::Line;

/// Keeps the transient, 360 dB down, from decaying into denormals.
pub const FLOOR: f64 = 1e-18;

/// One channel, between ticks.
#[derive(Clone, Copy, Default)]
pub struct Channel {
    /// The real and then the imaginary part of each mode's transient.
    pub transient: Line<f64>,
    /// The polynomial input where the last tick ended: its value, and its derivatives per sample.
    pub input: [f64; TERMS],
}

impl Channel {
    /// As if the input had always stood at this level. It does not ring.
    pub fn at_rest(level: f64) -> Self {
        let mut channel = Self::default();
        channel.input[0] = level;
        channel
    }

    /// Nothing of it can be heard any more.
    pub fn is_at_rest(&self) -> bool {
        !self.has_input() && self.transient.0.iter().all(|part| part.abs() < 1e3 * FLOOR)
    }

    pub fn has_input(&self) -> bool {
        self.input != [0.0; TERMS]
    }
}

pub type FilterState = [Channel; 2];
