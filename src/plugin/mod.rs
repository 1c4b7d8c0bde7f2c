//! The engine as a CLAP and VST3 plugin: the host's parameters, events and state.

mod events;
mod instance;
mod layer;
mod params;
mod requests;
pub mod sections;
mod slots;
pub mod state;
#[cfg(test)]
mod tests;

pub use instance::Piecewise;
pub use slots::host_spec;
