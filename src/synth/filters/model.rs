//! What the ladder, the comb and the formant filter have in common.

use crate::dsp::Frames;
use crate::dsp::backend::Backend;
use crate::dsp::overdrive::Overdrive;
use crate::dsp::oversampler::{Dense, Oversampler};
use num_complex::Complex64;

/// How much of each mode is heard, in the order of `FilterMode` but without Off. It adds up to 1.
pub type Kinds = [f64; 4];

/// A share of 1 for one option, and 0 for the others.
pub fn only<const N: usize>(option: usize) -> [f64; N] {
    std::array::from_fn(|index| f64::from(index == option))
}

/// One control point of a model.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Setting {
    pub rate_hz: f64,
    pub cutoff_hz: f64,
    /// From 0 to 1.
    pub resonance: f64,
    pub kinds: Kinds,
}

pub trait Model {
    /// Pushes a control point. At the start, the model forgets all that it has played.
    fn steer(&mut self, setting: Setting, is_start: bool);

    /// Filters one tick. `channels` is 1 while both sides have always been the same.
    fn run(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames);

    /// The gain and phase for a quiet sine, leaving out the delay of the oversampler.
    fn response(setting: Setting, hz: f64) -> Complex64
    where
        Self: Sized;
}

/// Coefficients and scratch memory. They keep nothing between ticks, so all voices share them.
pub struct Tools {
    pub(super) backend: Backend,
    pub(super) rate_hz: f64,
    pub(super) overdrive: Overdrive,
    pub(super) oversampler: Oversampler,
    pub(super) dense: Dense,
    /// The input of a filter's models.
    pub(super) driven: Frames,
}

impl Tools {
    pub fn new(rate_hz: f64, backend: Backend) -> Self {
        Self {
            backend,
            rate_hz,
            overdrive: Overdrive::new(rate_hz),
            oversampler: Oversampler::new(rate_hz),
            dense: Dense::default(),
            driven: Frames::default(),
        }
    }
}
