//! A value for every parameter, and the custom waves.

use super::params::{MACROS, OSCILLATORS, Values};
use super::waves::wavetable::Wavetable;

/// The custom wave of each oscillator.
pub type Drawings = [Wavetable; OSCILLATORS];
/// What a preset calls each macro. An empty name shows as the parameter's own.
pub type MacroNames = [String; MACROS];

/// Everything that decides the sound, but for a loaded scale. Cloning it copies no table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub values: Values,
    pub drawings: Drawings,
}
