//! Private parts, opened to the benchmark and the fuzzers. Anything here may change in any release.

pub use crate::editor::Offscreen;
pub use crate::files::fuzzing::{preset, scala, wav};
pub use crate::files::midi::fuzzing::check as midi;
pub use crate::spectrum::measure_tone;
pub use crate::synth::Engine;
pub use crate::synth::drawing::{Drawing, Join, Point};
pub use crate::synth::event::{Event, Note, Notes};
pub use crate::synth::params::Param;
pub use crate::synth::wavetable::Wavetable;

use crate::dither::{Depth, Dither};
use crate::filter::LowPass;
use crate::oscillator::{Backend, Oscillator, Wave};

/// The same oscillator on the scalar twin, and then on each vector back end, by name.
pub fn on_each_backend(wave: &Wave, filter: &LowPass) -> Vec<(&'static str, Oscillator)> {
    let backends = [("twin", Backend::twin())]
        .into_iter()
        .chain(Backend::available());
    backends
        .map(|(name, backend)| (name, Oscillator::on(backend, wave.clone(), filter)))
        .collect()
}

/// [`Dither::process`], drawing its numbers from another generator.
pub fn dither_with(
    dither: &mut Dither,
    draw: impl Fn(&mut u32) -> [u32; 4],
    depth: Depth,
    left: &mut [f32],
    right: &mut [f32],
) {
    dither.process_with(draw, depth, left, right);
}
