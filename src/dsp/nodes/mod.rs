//! Band-limits and samples a continuous-time signal, given as eight values in each sample.
//!
//! The values lie at the sample's Gauss-Legendre nodes. Within one sample the analog filter's
//! impulse response is smooth, so the filter cannot tell a signal from the signal's best fit of
//! degree 7, and those eight values define that fit. [`Reconstruction`] goes the other way, from
//! samples to nodes.

mod filter;
mod input;
mod reconstruction;

pub(super) use filter::for_each_mode;
pub use filter::{DENORMAL_FLOOR, NodeFilter};
pub use input::{END_OF_VALUES, Nodes, node_times};
pub use reconstruction::Reconstruction;
