//! Our own entry points, round nice-plug's wrappers: what hosts expect and the framework lacks.
//!
//! Everything else is passed through. The plugin also runs with no layer at all, as in the app.

mod clap;
mod vst3;
