//! The app: the plugin in a window of its own, with the app as its host.
//!
//! The main thread runs the window. One more thread keeps the devices as the user wants them, and
//! another writes down what has changed.

#[cfg(feature = "standalone")]
mod chore;
#[cfg(feature = "standalone")]
mod controls;
#[cfg(feature = "standalone")]
mod devices;
#[cfg(feature = "standalone")]
mod instrument;
#[cfg(feature = "standalone")]
mod memory;
#[cfg(feature = "standalone")]
mod midi_queue;
mod options;
#[cfg(feature = "standalone")]
mod start;
#[cfg(all(windows, feature = "standalone"))]
pub mod windows;

pub use options::Options;

#[cfg(feature = "standalone")]
pub use start::run;

#[cfg(not(feature = "standalone"))]
pub fn run(_: Options) -> anyhow::Result<()> {
    anyhow::bail!(
        "this build has no window: build with `--features standalone`, or use `cargo xtask run`. \
         `piecewise --help` lists the commands"
    )
}
