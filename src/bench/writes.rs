//! Writes planned pitches into recordings, takes the writes back, and says what came of them.

use super::entry::is_same;
use super::plan::{Change, Progress};
use crate::files::text::{counted, with_folder};
use crate::files::wav::{self, Undo};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

/// A message names this many files: a whole rank. Its tooltip shows what the line has no room for.
const NAMED_FILES: usize = 73;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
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

/// What became of one file.
pub enum Fate {
    AlreadyStored,
    /// With the pitch that it would hold, in a trial that writes nothing.
    WouldChange(f64),
    Written(Written),
    /// A release in doubt, with the reason.
    LeftAlone(String),
    Failed(String),
}

fn store(path: &Path, hz: f64, before: State, is_release: bool, is_trial: bool) -> Fate {
    let fate = if is_trial {
        let fields = wav::check_writable(path).and_then(|()| wav::pitch_fields(hz));
        fields.map(|fields| Fate::WouldChange(wav::pitch_hz(fields).unwrap_or(hz)))
    } else {
        wav::write_pitch(path, hz).map(|(stored_hz, undo)| {
            let after = State {
                stored_hz: Some(stored_hz),
                unsaved_hz: None,
            };
            Fate::Written(Written {
                path: path.into(),
                is_release,
                before,
                after,
                undo,
            })
        })
    };
    fate.unwrap_or_else(|error| Fate::Failed(error.to_string()))
}

/// The fates of a pipe and of each of its releases, which are not tried if the pipe fails.
pub fn carry_out(change: &Change, is_trial: bool) -> (Fate, Vec<Fate>) {
    let before = State {
        stored_hz: change.facts.stored_hz,
        unsaved_hz: change.unsaved_hz,
    };
    let pipe = if change.alters_pipe {
        store(&change.path, change.hz, before, false, is_trial)
    } else {
        Fate::AlreadyStored
    };
    let tried = change
        .releases
        .iter()
        .filter(|_| !matches!(pipe, Fate::Failed(_)));
    let releases = tried.map(|release| match &release.doubt {
        Some(doubt) => Fate::LeftAlone(doubt.clone()),
        None if is_same(release.stored_hz, change.hz) => Fate::AlreadyStored,
        None => {
            let before = State {
                stored_hz: release.stored_hz,
                unsaved_hz: None,
            };
            store(&release.path, change.hz, before, true, is_trial)
        }
    });
    let releases = releases.collect();
    (pipe, releases)
}

/// Goes on past a file that cannot be written. A cancel never parts a pipe from its releases.
pub fn write(changes: impl IntoIterator<Item = Change>, progress: &Progress) -> Outcome {
    let mut outcome = Outcome::default();
    for change in changes.into_iter().take_while(|_| progress.goes_on()) {
        let (pipe, releases) = carry_out(&change, false);
        outcome.add(&change.path, pipe);
        for (release, fate) in change.releases.iter().zip(releases) {
            outcome.add(&release.path, fate);
        }
    }
    outcome
}

impl Outcome {
    fn add(&mut self, path: &Path, fate: Fate) {
        let path = path.display();
        match fate {
            Fate::Written(written) => self.written.push(written),
            Fate::Failed(cause) => self.failures.push(format!("{path} was not saved: {cause}")),
            Fate::LeftAlone(doubt) => self.left.push(format!("{path} was left alone: {doubt}")),
            Fate::AlreadyStored | Fate::WouldChange(_) => {}
        }
    }

    /// The files that were written, as the end of a sentence: `: Flute/060.wav, Flute/061.wav`.
    fn names(&self) -> String {
        let mut written: Vec<&Written> = self.written.iter().collect();
        written.sort_by_key(|write| (write.is_release, &write.path));
        let named = written.iter().take(NAMED_FILES);
        let names: Vec<String> = named.map(|write| with_folder(&write.path)).collect();
        match written.len() - names.len() {
            _ if names.is_empty() => String::new(),
            0 => format!(": {}", names.join(", ")),
            more => format!(": {} and {more} more", names.join(", ")),
        }
    }

    /// The news for the user, as an error if some file was not written.
    pub fn summary(&self, was_cancelled: bool) -> Result<String, String> {
        let releases = self.written.iter().filter(|write| write.is_release).count();
        let files = self.written.len() - releases;
        let what = match (files, releases) {
            (_, 0) => counted(files, "file"),
            (0, _) => counted(releases, "release"),
            _ => format!(
                "{} and {}",
                counted(files, "file"),
                counted(releases, "release")
            ),
        };
        let mut troubles = self.failures.iter().chain(&self.left);
        let news = match () {
            () if self.reversal == Some(Direction::Undo) => {
                format!("Put back {what}{}.", self.names())
            }
            () if self.reversal.is_some() => format!("Saved {what} again{}.", self.names()),
            () if was_cancelled => format!("Cancelled after saving {what}."),
            () if self.written.is_empty() && self.failures.is_empty() => {
                "That pitch is stored already.".into()
            }
            () => format!("Saved {what}."),
        };
        match (troubles.next(), troubles.count()) {
            (None, _) => Ok(news),
            (Some(only), 0) => Err(format!("{news} {only}.")),
            (Some(first), more) => Err(format!(
                "{news} {first}. {more} more were left as they were."
            )),
        }
    }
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
    use crate::files::recording::Facts;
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
