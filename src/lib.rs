//! Alias-free oscillators made of polynomial segments.
//!
//! This crate is the Piecewise synthesizer. As a library it offers four parts:
//!
//! - [`oscillator`] plays any periodic chain of segments, up to cubic, through a low-pass.
//! - [`filter`] designs that low-pass: elliptic or Bessel.
//! - [`state_space`] is the algebra that turns the design into independent blocks.
//! - [`dither`] rounds the result to 16 or 24 bits.

pub mod dither;
pub mod filter;
pub mod oscillator;
pub mod state_space;

/// What the benchmark and the fuzzers need. Not part of the library's interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

mod app;
mod bench;
mod cli;
mod editor;
mod files;
mod link;
mod plugin;
#[cfg(test)]
mod skip;
mod spectrum;
mod synth;
mod tuning;

/// The body of the `piecewise` program. Not part of the library's interface.
#[doc(hidden)]
pub use cli::run as run_command_line;

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
