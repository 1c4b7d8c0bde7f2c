//! The control rate. Controls get one new value a tick, and audio is rendered a tick at a time.

/// Samples from one control point to the next.
pub const TICK: usize = 32;
/// The same, as a time.
pub const TICK_LENGTH: f64 = TICK as f64;

/// One tick of audio: left and right.
pub type Frames = [[f32; TICK]; 2];
