//! Our own entry points, round nice-plug's wrappers: what hosts expect and the framework lacks.
//!
//! Everything else is passed through. The plugin also runs with no layer at all, as in the app.

mod clap;
mod vst3;

pub use vst3::Inbox;

use super::Piecewise;
use std::cell::Cell;
use std::mem::ManuallyDrop;

/// What the plugin can ask of a host only through the layer.
pub trait Requests: Send + Sync {
    /// Call a sleeping plugin again. From any thread.
    fn wake(&self) {}
    /// The project has changed. From the main thread.
    fn mark_changed(&self);
}

thread_local! {
    /// It has no destructor, which would keep the library from being unloaded.
    static PREPARED: Cell<Option<ManuallyDrop<Box<Piecewise>>>> = const { Cell::new(None) };
}

/// A wrapper makes its plugin with `Default`, and never gives it out. This has it take ours.
fn wrap<W>(plugin: Piecewise, new_wrapper: impl FnOnce() -> W) -> W {
    PREPARED.set(Some(ManuallyDrop::new(Box::new(plugin))));
    new_wrapper()
}

/// The plugin that [`wrap`] is waiting to hand over.
pub fn take_prepared() -> Option<Piecewise> {
    PREPARED
        .take()
        .map(|plugin| *ManuallyDrop::into_inner(plugin))
}
