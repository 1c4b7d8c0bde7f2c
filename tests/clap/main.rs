//! The built plugin in a real CLAP host, and in a VST3 one. Every block of every test runs under the tripwire.

// Parts of the hosts serve only the tests that run on Linux.
#![cfg_attr(not(target_os = "linux"), allow(dead_code))]

mod arp;
#[cfg(target_os = "linux")]
mod editor;
mod effects;
#[cfg(target_os = "linux")]
mod frame;
mod host;
mod hosting;
#[cfg(target_os = "linux")]
mod mts_esp;
mod playing;
#[cfg(target_os = "linux")]
mod presets;
#[cfg(target_os = "linux")]
mod programs;
mod retuning;
mod routes;
#[path = "../../src/skip.rs"]
mod skip;
mod soak;
#[path = "../../src/spectrum.rs"]
mod spectrum;
mod state;
mod tripwire;
mod vst3;
#[cfg(windows)]
mod windows;
