//! The two filters of a note: against aliasing, and for its tone.

pub mod anti_alias;
pub mod settings;
pub mod tone;
