//! What the bench uses of the editor.

use crate::editor::document::Document;
use crate::editor::messages::Messages;
use crate::editor::pitches::Pitches;
use crate::editor::standalone::ViewMemory;
use crate::editor::workers::Workers;
use crate::link::Status;

pub struct BenchContext<'a> {
    /// The drone and the tuning.
    pub doc: &'a mut Document,
    pub status: &'a Status,
    pub messages: &'a mut Messages,
    pub workers: &'a mut Workers,
    /// `None` in a plugin.
    pub memory: Option<&'a dyn ViewMemory>,
}

impl BenchContext<'_> {
    pub fn pitches(&self) -> Pitches {
        Pitches::of(self.doc, self.status)
    }
}
