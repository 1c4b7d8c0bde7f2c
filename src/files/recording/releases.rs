//! Decides which files are a pipe's releases, and so take its pitch.
//!
//! They have the pipe's file name, and so have the pipes and releases of every other stop. A file
//! counts only if its folder belongs to the pipe's stop, by place or by name, and neither its
//! sound nor its stored pitch says otherwise.

use super::facts::{Facts, measure};
use super::find::subfolders;
use super::folder_name::{FolderName, Role};
use crate::tuning::cents;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// Further apart than this, two pitches are different notes.
const SAME_NOTE_CENTS: f64 = 50.0;
/// A release is short, so even a doubtful pitch may speak against it. Below this it is chance.
const TELLING_CONFIDENCE: f64 = 0.3;

/// A file that may be a pipe's release.
#[derive(Clone, Debug)]
pub struct Release {
    pub path: PathBuf,
    pub stored_hz: Option<f64>,
    /// Why it is to be left alone.
    pub doubt: Option<String>,
}

/// What ties a folder to a stop.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    /// It is named for releases, and lies in the stop's folder or bears its name.
    Firm,
    /// It lies in the stop's folder, but only its sound can tell what it holds.
    Place,
    /// The same, but it is named like a stop of its own.
    Weak,
    /// It lies beside the stop and names none, so it is this stop's only if there is no other.
    Shared,
}

/// The folders in which one folder's releases may lie.
#[derive(Default)]
struct Stop {
    folders: Vec<(PathBuf, Tie)>,
    /// The other folders that might own a [`Tie::Shared`] one.
    rivals: Vec<PathBuf>,
}

impl Stop {
    fn of(folder: &Path) -> Self {
        let mut stop = Self::default();
        let mut own = FolderName::of(folder);
        if own.role == Role::Releases {
            return stop;
        }
        let named = |parent: &Path| -> Vec<_> {
            let name = |path: PathBuf| (FolderName::of(&path), path);
            subfolders(parent).into_iter().map(name).collect()
        };
        // In `Gamba/A0`, the stop is the folder above.
        let is_within_stop = own.role == Role::Attacks && own.is_bare();
        if let Some(parent) = folder.parent().filter(|_| is_within_stop) {
            own = FolderName::of(parent);
        }

        let inner = named(folder);
        for (name, path) in &inner {
            let mut others = inner.iter().filter(|other| other.0.role != Role::Releases);
            let tie = match name.role {
                Role::Releases if others.any(|other| other.0.is_same_stop(name)) => continue,
                Role::Releases => Tie::Firm,
                Role::Attacks => continue,
                Role::Unsaid if name.has_footage() => Tie::Weak,
                Role::Unsaid => Tie::Place,
            };
            stop.folders.push((path.clone(), tie));
            if tie == Tie::Firm {
                let deeper = subfolders(path).into_iter();
                stop.folders.extend(deeper.map(|path| (path, tie)));
            }
        }

        let Some(parent) = folder.parent() else {
            return stop;
        };
        stop.rivals.push(parent.into());
        for (name, path) in named(parent).into_iter().filter(|other| other.1 != folder) {
            let tie = match name.role {
                Role::Releases if name.is_same_stop(&own) => Tie::Firm,
                Role::Releases if name.is_bare() && is_within_stop => Tie::Firm,
                Role::Releases if name.is_bare() => Tie::Shared,
                Role::Releases => continue,
                _ => {
                    stop.rivals.push(path);
                    continue;
                }
            };
            stop.folders.push((path.clone(), tie));
            // `Releases/Gamba` and `Gamba_rel/short`, but not `Releases/Oboe`.
            for (name, path) in named(&path) {
                if name.is_same_stop(&own) {
                    stop.folders.push((path, Tie::Firm));
                } else if name.is_bare() {
                    stop.folders.push((path, tie));
                }
            }
        }
        stop
    }
}

/// Finds releases, and looks through each pipe's folder only once. Any thread may ask.
#[derive(Default)]
pub struct Stops(Mutex<HashMap<PathBuf, Arc<Stop>>>);

impl Stops {
    /// The files that may be releases of the pipe at `path`, which is to store `new_hz`.
    pub fn releases(&self, path: &Path, pipe: &Facts, new_hz: Option<f64>) -> Vec<Release> {
        let Some((name, stop)) = path.file_name().zip(self.stop_of(path)) else {
            return Vec::new();
        };
        let itself = path.canonicalize().ok();
        let release = |(folder, tie): &(PathBuf, Tie)| {
            let path = folder.join(name);
            if !path.is_file() || path.canonicalize().ok() == itself {
                return None;
            }
            let facts = measure(&path).map(|(facts, _)| facts);
            let has_rival = || stop.rivals.iter().any(|rival| rival.join(name).is_file());
            let doubt = match (&facts, tie) {
                (Err(error), _) => Some(error.to_string()),
                // Another attack, as with the tremulant on.
                (Ok(facts), Tie::Place | Tie::Weak) if !facts.dies_away => return None,
                (Ok(facts), Tie::Place) if !pipe.dies_away && facts.trusted_hz().is_some() => {
                    objection(facts, pipe, new_hz)
                }
                (Ok(_), Tie::Place | Tie::Weak) => {
                    Some("its folder is not named as one for releases".into())
                }
                (Ok(_), Tie::Shared) if has_rival() => {
                    Some("its folder may be another stop's".into())
                }
                (Ok(facts), _) => objection(facts, pipe, new_hz),
            };
            Some(Release {
                stored_hz: facts.ok().and_then(|facts| facts.stored_hz),
                path,
                doubt,
            })
        };
        stop.folders.iter().filter_map(release).collect()
    }

    fn stop_of(&self, path: &Path) -> Option<Arc<Stop>> {
        let path = std::path::absolute(path).ok()?;
        let mut folder = path.parent()?.to_owned();
        // The folder's name and its neighbours count, and `..` tells of neither.
        if folder.iter().any(|part| part == "..") {
            folder = folder.canonicalize().ok()?;
        }
        let mut stops = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let stop = (stops.entry(folder)).or_insert_with_key(|folder| Arc::new(Stop::of(folder)));
        Some(stop.clone())
    }
}

/// What a file's own sound and stored pitch say against its being the pipe's release.
fn objection(release: &Facts, pipe: &Facts, new_hz: Option<f64>) -> Option<String> {
    let is_apart = |hz: &f64, others: &[Option<f64>]| {
        let mut others = others.iter().flatten().peekable();
        others.peek().is_some() && others.all(|other| cents(hz / other).abs() > SAME_NOTE_CENTS)
    };
    let heard_hz = |facts: &Facts| {
        let pitch = (facts.measured).filter(|pitch| pitch.confidence >= TELLING_CONFIDENCE);
        pitch.map(|pitch| pitch.hz)
    };
    let sounds = heard_hz(release).filter(|hz| is_apart(hz, &[heard_hz(pipe), new_hz]));
    // A release may well share the wrong pitch that its pipe had.
    let known = [heard_hz(pipe), new_hz, pipe.stored_hz];
    let stores = release.stored_hz.filter(|hz| is_apart(hz, &known));
    (sounds.map(|hz| format!("it sounds at {hz:.1} Hz, another note")))
        .or(stores.map(|hz| format!("it stores {hz:.1} Hz, another note")))
}

/// Gives each release to one pipe, where several attacks share it: the first that asks.
#[derive(Default)]
pub struct Claims(HashMap<PathBuf, PathBuf>);

impl Claims {
    pub fn claim(&mut self, pipe: &Path, releases: &mut [Release]) {
        for release in releases
            .iter_mut()
            .filter(|release| release.doubt.is_none())
        {
            let file = release.path.canonicalize().unwrap_or(release.path.clone());
            let owner = self.0.entry(file).or_insert_with(|| pipe.into());
            if owner != pipe {
                release.doubt = Some(format!("it takes the pitch of {}", owner.display()));
            }
        }
    }

    /// The pipe whose release this file is.
    pub fn owner(&self, path: &Path) -> Option<&Path> {
        self.0.get(&path.canonicalize().ok()?).map(PathBuf::as_path)
    }
}
