//! What the app keeps of the bench from one run to the next: the folder, and the unsaved pitches.

use crate::bench::SampleSet;
use crate::editor::model::Model;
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
pub struct Memory {
    is_recalled: bool,
}

impl Memory {
    /// The first time, puts the unsaved pitches back and returns the folder to open.
    pub fn recall(&mut self, model: &Model, set: &mut SampleSet) -> Option<PathBuf> {
        if std::mem::replace(&mut self.is_recalled, true) {
            return None;
        }
        let kept: Kept = model.link.standalone.get()?.recall(NAME)?;
        let storable = |(_, hz): &&(PathBuf, f64)| STORABLE_HZ.contains(hz);
        set.root = kept.folder.clone().unwrap_or_default();
        for (path, hz) in kept.unsaved.iter().filter(storable) {
            set.set_unsaved(path, Some(*hz));
        }
        kept.folder
    }

    pub fn keep(&self, model: &Model, set: &mut SampleSet) {
        let Some(app) = model
            .link
            .standalone
            .get()
            .filter(|_| std::mem::take(&mut set.has_news))
        else {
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
        app.remember(NAME, &kept);
    }
}
