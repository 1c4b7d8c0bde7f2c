//! The instrument. It takes plain values and slices, and knows nothing of hosts or windows.

pub mod arp;
mod bus;
mod drone;
mod engine;
pub mod filters;
pub mod loudness;
pub mod midi;
pub mod modulation;
pub mod params;
pub mod patch;
pub mod player;
pub mod probe;
mod rack;
pub mod random;
mod settings;
#[cfg(test)]
mod tests;
mod voice;
pub mod waves;

pub use bus::tail;
pub use drone::parts as drone_parts;
pub use engine::{Engine, MidiSetup};
pub use rack::{EffectsActivity, effect_controls};

use crate::dsp::{Frames, TICK};

fn gain_of_db(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}
