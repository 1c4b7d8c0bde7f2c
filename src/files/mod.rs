//! Reading and writing users' files.

pub mod atomic;
pub mod audio;
pub mod cycle;
pub mod json;
pub mod midi;
pub mod preset;
pub mod recording;
pub mod scala;
pub mod text;
pub mod wav_out;

pub use audio::wav;

#[cfg(test)]
mod corpus;
#[cfg(any(test, feature = "internals"))]
pub mod fuzzing;
