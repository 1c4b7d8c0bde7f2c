//! Tests that drive the real editor and the real engine, with a stand-in for the host alone.

mod arp;
mod browsing;
mod controls;
mod corner_limit;
mod effects;
pub mod fake_app;
mod filters;
mod keys_only;
mod learn;
mod modulation;
mod modulators;
mod playing;
mod preset_change;
mod presets;
pub mod rig;
mod standalone;
mod wave;
