//! The pitch that the player aims at.

use crate::tuning::notes::Note;

/// Within this a note is in tune: about the least that a good ear tells apart.
pub const IN_TUNE_CENTS: f64 = 2.0;

/// The pitch that a note is measured against.
#[derive(Clone, Copy)]
pub struct TargetPitch {
    pub note: Note,
    /// What has set it, if not the tuning alone.
    pub set_by: Option<&'static str>,
}
