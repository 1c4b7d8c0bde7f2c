//! Plans a save: which pitch goes to which pipe, and to which of its releases.

use super::entry::{Entry, is_same};
use crate::files::recording::{Claims, Facts, Release, Stops};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The worker counts, and the window may cancel.
#[derive(Default)]
pub struct Progress {
    pub total: usize,
    pub done: AtomicUsize,
    pub is_cancelled: AtomicBool,
}

impl Progress {
    /// Counts one more, unless the work is to stop.
    pub(super) fn goes_on(&self) -> bool {
        let goes_on = !self.is_cancelled.load(Relaxed);
        self.done.fetch_add(goes_on.into(), Relaxed);
        goes_on
    }
}

/// A pitch for a pipe and its releases.
pub struct Change {
    pub path: PathBuf,
    pub name: String,
    pub facts: Facts,
    pub unsaved_hz: Option<f64>,
    pub hz: f64,
    /// How far that pitch lies above the neighbours', if it is a measured one and out of line.
    pub out_of_line_cents: Option<f64>,
    /// Whether the pipe's own file is to be written.
    pub alters_pipe: bool,
    pub releases: Vec<Release>,
}

impl Change {
    /// `None` if the file could not be read.
    pub fn new(entry: &Entry, hz: f64) -> Option<Self> {
        Some(Self {
            path: entry.path.clone(),
            name: entry.name.clone(),
            facts: entry.facts()?,
            unsaved_hz: entry.unsaved_hz,
            hz,
            out_of_line_cents: (entry.out_of_line_cents).filter(|_| entry.unsaved_hz != Some(hz)),
            alters_pipe: !entry.stores(hz),
            releases: Vec::new(),
        })
    }

    /// It measures them, which is slow.
    pub fn find_releases(&mut self, stops: &Stops) {
        self.releases = stops.releases(&self.path, &self.facts, Some(self.hz));
    }
}

/// Gives each release to the first pipe that found it.
pub fn claim_releases<'a>(changes: impl IntoIterator<Item = &'a mut Change>) -> Claims {
    let mut claims = Claims::default();
    for change in changes {
        claims.claim(&change.path, &mut change.releases);
    }
    claims
}

/// Finds the releases if they are wanted, and drops whatever holds its pitch already.
pub fn plan(mut changes: Vec<Change>, with_releases: bool, progress: &Progress) -> Vec<Change> {
    let stops = Stops::default();
    for change in (changes.iter_mut()).take_while(|_| with_releases && progress.goes_on()) {
        change.find_releases(&stops);
    }
    claim_releases(&mut changes);
    for change in &mut changes {
        (change.releases).retain(|release| !is_same(release.stored_hz, change.hz));
    }
    changes.retain(|change| change.alters_pipe || !change.releases.is_empty());
    changes
}
