//! What the app keeps of the bench from one run to the next: the folder, and the unsaved pitches.

use crate::bench::SampleSet;
use crate::editor::standalone::ViewMemory;
use crate::files::wav::STORABLE_HZ;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

const NAME: &str = "bench";

#[derive(Serialize, Deserialize)]
struct Kept {
    folder: Option<PathBuf>,
    unsaved: Vec<(PathBuf, f64)>,
}

#[derive(Default)]
pub struct LastSession {
    is_recalled: bool,
}

impl LastSession {
    /// The first time, puts the unsaved pitches back and returns the folder to open.
    pub fn recall(
        &mut self,
        memory: Option<&dyn ViewMemory>,
        set: &mut SampleSet,
    ) -> Option<PathBuf> {
        if std::mem::replace(&mut self.is_recalled, true) {
            return None;
        }
        let kept: Kept = memory?.recall(NAME)?;
        let storable = |(_, hz): &&(PathBuf, f64)| STORABLE_HZ.contains(hz);
        set.root = kept.folder.clone().unwrap_or_default();
        for (path, hz) in kept.unsaved.iter().filter(storable) {
            set.set_unsaved(path, Some(*hz));
        }
        kept.folder
    }

    pub fn keep(&self, memory: Option<&dyn ViewMemory>, set: &mut SampleSet) {
        let Some(memory) = memory.filter(|_| std::mem::take(&mut set.has_news)) else {
            return;
        };
        // JSON holds only names that are Unicode.
        let text = |path: &PathBuf| path.to_str().map(PathBuf::from);
        let unsaved = (set.entries.iter()).filter_map(|entry| {
            entry
                .unsaved_hz
                .and_then(|hz| Some((text(&entry.path)?, hz)))
        });
        let kept = Kept {
            folder: text(&set.root),
            unsaved: unsaved.collect(),
        };
        memory.remember(NAME, &kept);
    }
}
