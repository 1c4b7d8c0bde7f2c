//! The sample bench: measures a set of recordings, flags those that are out of line, and plans,
//! makes and undoes the writes of their pitches. The editor and `piecewise tune` both work through it.
//!
//! Nothing here starts a thread or draws. The callers choose what runs where.

mod entry;
pub mod flags;
pub mod history;
mod neighbours;
pub mod plan;
mod proposal;
pub mod reading;
mod set;
pub mod writes;

pub use entry::{Entry, Flag, Scanned};
pub use proposal::{File, Proposal};
pub use set::{Column, SampleSet};
