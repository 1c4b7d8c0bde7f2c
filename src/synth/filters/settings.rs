//! The filters' switches as all voices hear them: each turned into gains that fade.

use super::tone::{Blend, blend_of};
use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::synth::params::*;

#[derive(Clone, Copy, Default)]
pub struct FilterSettings {
    /// How much of each mode each filter plays.
    pub blends: [Blend; FILTERS],
    /// How much of each sound goes into filter 1, into filter 2, and past both.
    pub sends: [[f64; 3]; SENDERS],
    blend_smoothers: [[Smoother; 5]; FILTERS],
    send_smoothers: [[Smoother; 3]; SENDERS],
}

fn sends_of(input: FilterInput) -> [f64; 3] {
    match input {
        FilterInput::First => [1.0, 0.0, 0.0],
        FilterInput::Second => [0.0, 1.0, 0.0],
        FilterInput::Both => [1.0, 1.0, 0.0],
        FilterInput::Neither => [0.0, 0.0, 1.0],
    }
}

impl FilterSettings {
    /// Moves one tick towards the values, or with no smoothing all the way. Returns whether it moved.
    pub fn follow(&mut self, values: &Values, smoothing: Option<&Smoothing>) -> bool {
        let mut has_moved = false;
        let mut follow = |gains: &mut [f64], smoothers: &mut [Smoother], wanted: &[f64]| {
            for ((gain, smoother), wanted) in gains.iter_mut().zip(smoothers).zip(wanted) {
                has_moved |= smoother.follow(*wanted, smoothing);
                *gain = smoother.value;
            }
        };
        for index in 0..FILTERS {
            let wanted = blend_of(values.choice(Filter::Mode.of(index)));
            follow(
                &mut self.blends[index],
                &mut self.blend_smoothers[index],
                &wanted,
            );
        }
        for index in 0..SENDERS {
            let wanted = sends_of(values.choice(Sender::Filter.of(index)));
            follow(
                &mut self.sends[index],
                &mut self.send_smoothers[index],
                &wanted,
            );
        }
        has_moved
    }
}
