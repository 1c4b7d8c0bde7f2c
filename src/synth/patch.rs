//! A value for every parameter, and the custom waves.

use super::params::{Choice, MACROS, OSCILLATORS, Param};
use super::wavetable::Wavetable;

/// The custom wave of each oscillator.
pub type Drawings = [Wavetable; OSCILLATORS];
/// What a preset calls each macro. An empty name shows as the parameter's own.
pub type MacroNames = [String; MACROS];

/// A legal value for every parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Values([f32; Param::COUNT]);

impl Default for Values {
    fn default() -> Self {
        let mut values = [0.0; Param::COUNT];
        for param in Param::all() {
            values[param.index()] = param.spec().default;
        }
        Self(values)
    }
}

impl Values {
    pub fn get(&self, param: impl Into<Param>) -> f32 {
        self.0[param.into().index()]
    }

    pub fn is_on(&self, param: impl Into<Param>) -> bool {
        self.get(param) > 0.0
    }

    pub fn choice<T: Choice>(&self, param: impl Into<Param>) -> T {
        T::from_value(self.get(param))
    }

    /// Stores the nearest legal value.
    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        self.0[param.index()] = param.spec().meaning(value);
    }
}

/// Everything that decides the sound, but for a loaded scale. Cloning it copies no table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub values: Values,
    pub drawings: Drawings,
}
