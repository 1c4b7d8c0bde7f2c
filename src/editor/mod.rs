//! The window, in egui. It reaches the plugin only through [`Link`] and [`Host`].

mod alias;
mod app;
mod chooser;
mod devices;
mod footer;
mod header;
mod history;
mod keyboard;
mod layout;
mod messages;
mod meter;
mod model;
#[cfg(feature = "internals")]
mod offscreen;
mod page;
mod pitches;
mod presets;
mod retuned;
mod routes;
mod status_line;
mod synth_page;
#[cfg(test)]
mod tests;
mod theme;
mod tuner;
mod wave;
mod widgets;
mod window;
mod workers;

pub use model::Host;
#[cfg(feature = "internals")]
pub use offscreen::Offscreen;
pub use window::{Editor, HostKey, Remote};
