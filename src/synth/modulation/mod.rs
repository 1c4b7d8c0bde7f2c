//! What makes controls move: envelopes, LFOs, the smoothing of knobs, and the routes between them.

pub mod envelope;
pub mod knobs;
pub mod lfo;
pub mod live;
pub mod matrix;
pub mod smoothing;
