//! The state of the anti-alias filter, which the ways of rendering share.
//!
//! A mode obeys `dz/dt = p·z + w·u`, with time in samples. While the input `u` is a polynomial, `z`
//! is a polynomial too, plus a transient that turns and decays as `exp(p·t)`. The filter is linear,
//! so any other input adds to the transient, and a stack can change its way between two ticks.

use crate::dsp::curve::TERMS;
use crate::dsp::lanes::Vector16;
use crate::dsp::nodes::DENORMAL_FLOOR;

/// One channel, between ticks.
#[derive(Clone, Copy, Default)]
pub struct ChannelState {
    /// The real and then the imaginary part of each mode's transient.
    pub transient: Vector16<f64>,
    /// The polynomial input where the last tick ended: its value, and its derivatives per sample.
    pub input: [f64; TERMS],
}

impl ChannelState {
    /// As if the input had always stood at this value. It does not ring.
    pub fn at_rest(value: f64) -> Self {
        let mut channel = Self::default();
        channel.input[0] = value;
        channel
    }

    /// The filter has no input, and has stopped ringing.
    pub fn is_at_rest(&self) -> bool {
        !self.has_input()
            && self
                .transient
                .0
                .iter()
                .all(|x| x.abs() < 1e3 * DENORMAL_FLOOR)
    }

    pub fn has_input(&self) -> bool {
        self.input != [0.0; TERMS]
    }
}

pub type FilterState = [ChannelState; 2];
