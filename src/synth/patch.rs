//! A value for every parameter, and all that is drawn.

use super::arp::lane::Lane;
use super::params::{LFOS, MACROS, OSCILLATORS, Values};
use super::waves::drawing::Drawing;
use super::waves::wavetable::Wavetable;

/// The custom wave of each oscillator.
pub type Drawings = [Wavetable; OSCILLATORS];
/// What a preset calls each macro. An empty name shows as the parameter's own.
pub type MacroNames = [String; MACROS];

/// What the user draws to make rhythm and movement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patterns {
    /// The cycle that each LFO plays while its Drawn switch is on.
    pub lfos: [Drawing; LFOS],
    pub lane: Lane,
}

impl Default for Patterns {
    fn default() -> Self {
        Self {
            lfos: [Drawing::sine(); LFOS],
            lane: Lane::default(),
        }
    }
}

/// Everything that decides the sound, but for a loaded scale. Cloning it copies no table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub values: Values,
    pub drawings: Drawings,
    pub patterns: Patterns,
}
