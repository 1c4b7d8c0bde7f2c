//! The instrument. It takes plain values and slices, and knows nothing of hosts or windows.

mod allocator;
mod anti_alias;
mod bus;
pub mod channels;
pub mod drawing;
mod drone;
mod engine;
pub mod envelope;
pub mod event;
mod expressions;
mod key_tuning;
pub mod lfo;
pub mod live;
pub mod modulation;
pub mod packing;
mod palette;
pub mod params;
pub mod patch;
pub mod player;
pub mod probe;
mod random;
mod rpn;
mod settings;
mod smoothing;
pub mod sysex;
#[cfg(test)]
mod tests;
pub mod tone_filter;
mod voice;
pub mod wavetable;

pub use bus::tail;
pub use drone::parts as drone_parts;
pub use engine::{Engine, MidiSetup};

use crate::oscillator::{Frames, TICK};

fn gain_of_db(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}
