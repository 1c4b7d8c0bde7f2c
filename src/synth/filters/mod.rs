//! The filters of a voice, in the order in which to read them.

// The oscillators' own.
pub mod anti_alias;
// What a model is told and given, and the four models.
pub mod clean;
mod comb;
mod formant;
mod ladder;
mod model;
// One filter: its drive, and then its model.
mod drive;
mod filter;
// Both filters and the paths past them, with the switches that all voices share.
mod lag;
mod network;
mod paths;
pub mod settings;
// What they do to each frequency, for the editor's graph.
pub mod response;

pub use filter::FilterPoint;
pub use model::Tools;
pub use network::Network;
pub use paths::{PATHS, Paths, add_scaled};
