//! The bench's writing of files, on a worker thread: the plan, the writes, and the way back.

use super::set::is_same;
use crate::editor::history::Direction;
use crate::files::recording::{Claims, Facts, Release, Stops};
use crate::files::wav::{self, Undo};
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
    fn goes_on(&self) -> bool {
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

/// Finds the releases, and drops whatever holds its pitch already.
pub fn plan(mut changes: Vec<Change>, with_releases: bool, progress: &Progress) -> Vec<Change> {
    let (stops, mut claims) = (Stops::default(), Claims::default());
    for change in (changes.iter_mut()).take_while(|_| with_releases && progress.goes_on()) {
        change.releases = stops.releases(&change.path, &change.facts, Some(change.hz));
        claims.claim(&change.path, &mut change.releases);
        (change.releases).retain(|release| !is_same(release.stored_hz, change.hz));
    }
    changes.retain(|change| change.alters_pipe || !change.releases.is_empty());
    changes
}

/// A file's pitches, as the bench knows them.
#[derive(Clone, Copy)]
pub struct State {
    pub stored_hz: Option<f64>,
    pub unsaved_hz: Option<f64>,
}

/// A write that can be taken back.
pub struct Written {
    pub path: PathBuf,
    pub is_release: bool,
    pub before: State,
    pub after: State,
    undo: Undo,
}

#[derive(Default)]
pub struct Outcome {
    pub written: Vec<Written>,
    pub failures: Vec<String>,
    /// Releases that were in doubt, each with the reason.
    pub left: Vec<String>,
    /// Set if it took earlier writes back.
    pub reversal: Option<Direction>,
}

impl Outcome {
    /// Returns whether the file now holds the pitch.
    fn store(&mut self, path: PathBuf, hz: f64, before: State, is_release: bool) -> bool {
        let result = wav::write_pitch(&path, hz);
        let is_stored = result.is_ok();
        match result {
            Ok((stored_hz, undo)) => self.written.push(Written {
                path,
                is_release,
                before,
                after: State {
                    stored_hz: Some(stored_hz),
                    unsaved_hz: None,
                },
                undo,
            }),
            Err(error) => {
                (self.failures).push(format!("{} was not saved: {error}", path.display()))
            }
        }
        is_stored
    }
}

/// Goes on past a file that cannot be written. A cancel never parts a pipe from its releases.
pub fn write(changes: impl IntoIterator<Item = Change>, progress: &Progress) -> Outcome {
    let mut outcome = Outcome::default();
    for change in changes.into_iter().take_while(|_| progress.goes_on()) {
        let before = State {
            stored_hz: change.facts.stored_hz,
            unsaved_hz: change.unsaved_hz,
        };
        if change.alters_pipe && !outcome.store(change.path, change.hz, before, false) {
            continue;
        }
        for release in change.releases {
            let before = State {
                stored_hz: release.stored_hz,
                unsaved_hz: None,
            };
            match release.doubt {
                Some(doubt) => (outcome.left).push(format!(
                    "{} was left alone: {doubt}",
                    release.path.display()
                )),
                None => _ = outcome.store(release.path, change.hz, before, true),
            }
        }
    }
    outcome
}

/// Puts back the bytes that each file had, the last written first.
pub fn reverse(writes: Vec<Written>, direction: Direction, progress: &Progress) -> Outcome {
    let mut outcome = Outcome {
        reversal: Some(direction),
        ..Outcome::default()
    };
    for write in writes.into_iter().rev() {
        progress.done.fetch_add(1, Relaxed);
        match write.undo.apply(&write.path) {
            Ok(undo) => outcome.written.push(Written {
                before: write.after,
                after: write.before,
                undo,
                ..write
            }),
            Err(error) => (outcome.failures).push(format!(
                "{} was not put back: {error}",
                write.path.display()
            )),
        }
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::wav::tests::mono_file;

    #[test]
    fn a_cancelled_save_stops_between_files() {
        let folder = tempfile::tempdir().unwrap();
        let change = |index: usize| {
            let path = folder.path().join(format!("{index}.wav"));
            std::fs::write(&path, mono_file(&[0.0; 9], &[])).unwrap();
            Change {
                path,
                name: String::new(),
                facts: Facts::default(),
                unsaved_hz: None,
                hz: 440.0,
                out_of_line_cents: None,
                alters_pipe: true,
                releases: Vec::new(),
            }
        };
        let progress = Progress::default();
        let cancel_at_third = |(index, change)| {
            progress.is_cancelled.store(index == 2, Relaxed);
            change
        };
        let changes: Vec<Change> = (0..5).map(change).collect();
        let outcome = write(
            changes.into_iter().enumerate().map(cancel_at_third),
            &progress,
        );
        let has_pitch = |index| {
            let audio = crate::files::audio::read(&folder.path().join(format!("{index}.wav")));
            audio.unwrap().stored_hz.is_some()
        };
        assert_eq!(
            [0, 1, 2, 3, 4].map(has_pitch),
            [true, true, false, false, false]
        );
        assert_eq!((outcome.written.len(), progress.done.load(Relaxed)), (2, 2));
    }
}
