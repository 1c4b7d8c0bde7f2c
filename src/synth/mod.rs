//! The instrument. It takes plain values and slices, and knows nothing of hosts or windows.

mod allocator;
mod anti_alias;
pub mod channels;
pub mod drawing;
mod drone;
mod engine;
pub mod envelope;
pub mod event;
mod expressions;
mod key_tuning;
pub mod lfo;
pub mod modulation;
mod palette;
pub mod params;
pub mod patch;
pub mod player;
pub mod probe;
mod random;
mod settings;
mod smoothing;
pub mod sysex;
#[cfg(test)]
mod tests;
pub mod tone_filter;
mod voice;
#[allow(dead_code)]
pub mod wavetable;

pub use engine::{Engine, MidiSetup};

/// Samples between two evaluations of the controls. In between, they move in straight lines.
const TICK: usize = crate::oscillator::CHUNK / 2;

/// One tick of audio: left and right.
type Frames = [[f32; TICK]; 2];

fn gain_of_db(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}
