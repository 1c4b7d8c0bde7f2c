//! MIDI learn: controllers that turn knobs, whether or not the editor is open.
//!
//! Only the editor can tell the host of a new value. So a controller that has moved overrides the
//! host's value until that changes, and is saved with the project meanwhile. An open editor passes
//! each move on to the host.

mod bindings;
mod coding;
mod detector;
mod overrides;

pub use bindings::{Binding, MidiLearn};
pub use coding::Coding;
pub(super) use overrides::Overrides;
