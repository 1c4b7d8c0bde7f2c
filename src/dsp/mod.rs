//! Signal processing that is not tied to the oscillator, for filters and effects to use too.

// Time and vectors.
pub mod backend;
pub mod lanes;
pub mod taylor;
mod tick;
// Controls that move without zipper noise.
pub mod curve;
pub mod fade;
pub mod ramp;
pub mod smoothing;
pub mod spline;
// Waveshaping in continuous time, and the way from there back to samples.
pub mod gauss;
pub mod intervals;
pub mod nodes;
pub mod overdrive;
pub mod oversampler;
pub mod shaper;
// The state-variable filter, which stays stable however it is modulated.
pub mod svf;
// High-pass filters, for the DC and the rumble that shaping leaves.
pub mod dc_blocker;
pub mod subsonic;
// Delays, read between their samples.
pub mod delay_line;
pub mod lagrange;
pub mod sinc;

pub use tick::{Frames, TICK, TICK_LENGTH};
