//! The built plugin in a real CLAP host. Every block of every test runs under the tripwire.

#[cfg(target_os = "linux")]
mod editor;
mod host;
mod playing;
mod retuning;
mod soak;
#[path = "../../src/spectrum.rs"]
mod spectrum;
mod state;
mod tripwire;
