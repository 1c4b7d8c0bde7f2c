//! Private parts, opened to the benchmark and the fuzzers. Anything here may change in any release.

pub use crate::editor::Offscreen;
pub use crate::files::fuzzing::{preset, scala, table, wav};
pub use crate::files::midi::fuzzing::check as midi;
pub use crate::files::preset::factory;
// `Twin` is the name that earlier programs know.
pub use crate::oscillator::reference::{Reference, Reference as Twin};
pub use crate::spectrum::measure_tone;
pub use crate::synth::Engine;
pub use crate::synth::midi::event::{Event, Note, Notes};
pub use crate::synth::params::Param;
pub use crate::synth::patch::Patch;
pub use crate::synth::waves::drawing::{Drawing, Join, MAX_POINTS, Point};
pub use crate::synth::waves::wavetable::Wavetable;

use crate::dsp::backend::Backend;
use crate::filter::LowPass;
use crate::oscillator::{Oscillator, Wave};

/// The same oscillator on each vector back end, by name.
pub fn on_each_backend(wave: &Wave, filter: &LowPass) -> Vec<(&'static str, Oscillator)> {
    Backend::available()
        .map(|(name, backend)| (name, Oscillator::on(backend, wave.clone(), filter)))
        .collect()
}
