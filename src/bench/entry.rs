//! What is known of one recording.

use super::neighbours;
use crate::files::recording::Facts;
use crate::files::text::{file_name, signed};
use crate::tuning::cents;
use crate::tuning::notes::Note;
use std::fmt;
use std::path::PathBuf;

/// Pitches this close leave nothing to save.
const SAME_CENTS: f64 = 1e-4;

/// What a pipe is out of line with, and the cents by which the pipe sounds higher.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    Stored(f64),
    Neighbours(f64),
}

impl Flag {
    pub fn cents(self) -> f64 {
        let (Self::Stored(cents) | Self::Neighbours(cents)) = self;
        cents
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let what = match self {
            Self::Stored(_) => "its stored pitch",
            Self::Neighbours(_) => "the line of its neighbours",
        };
        write!(
            formatter,
            "Sounds {} cents from {what}",
            signed(self.cents(), 1)
        )
    }
}

/// What reading a file has told.
#[derive(Clone)]
pub struct Scanned {
    pub facts: Facts,
    /// Why no pitch can be stored in it.
    pub refusal: Option<String>,
    /// What is wrong with the file, though it plays.
    pub flaw: Option<String>,
}

pub struct Entry {
    pub path: PathBuf,
    /// The path from the open folder.
    pub name: String,
    /// The number in its name that tells its key.
    pub key: Option<u8>,
    /// `None` until the file has been read.
    pub scanned: Option<Result<Scanned, String>>,
    pub unsaved_hz: Option<f64>,
    /// The harmonic of the key's note that the pipe sounds: 3 for a twelfth, 5 for a tierce.
    pub harmonic: u32,
    /// The tuning's note for the measured pitch, and the cents from it.
    pub nearest: Option<(Note, f64)>,
    pub flag: Option<Flag>,
    /// How far it sounds above its neighbours, if it is out of line with them, whatever it stores.
    pub out_of_line_cents: Option<f64>,
}

impl Entry {
    pub fn new(path: PathBuf) -> Self {
        Self {
            name: String::new(),
            key: neighbours::key_in_name(&file_name(&path)),
            path,
            scanned: None,
            unsaved_hz: None,
            harmonic: 1,
            nearest: None,
            flag: None,
            out_of_line_cents: None,
        }
    }

    pub fn facts(&self) -> Option<Facts> {
        Some(self.scanned.as_ref()?.as_ref().ok()?.facts)
    }

    pub fn error(&self) -> Option<&str> {
        Some(self.scanned.as_ref()?.as_ref().err()?)
    }

    pub fn refusal(&self) -> Option<&str> {
        self.scanned.as_ref()?.as_ref().ok()?.refusal.as_deref()
    }

    pub fn stored_hz(&self) -> Option<f64> {
        self.facts()?.stored_hz
    }

    pub fn measured_hz(&self) -> Option<f64> {
        Some(self.facts()?.measured?.hz)
    }

    pub fn working_hz(&self) -> Option<f64> {
        self.unsaved_hz.or(self.stored_hz()).or(self.measured_hz())
    }

    pub fn stores(&self, hz: f64) -> bool {
        is_same(self.stored_hz(), hz)
    }

    /// What Save all stores: the user's pitch, or a trusted measurement where the file has none.
    pub fn pending_hz(&self) -> Option<f64> {
        let is_blank = self.stored_hz().is_none() && self.refusal().is_none();
        (self.unsaved_hz).or_else(|| self.facts()?.trusted_hz().filter(|_| is_blank))
    }
}

pub fn is_same(stored_hz: Option<f64>, hz: f64) -> bool {
    stored_hz.is_some_and(|stored_hz| cents(hz / stored_hz).abs() < SAME_CENTS)
}
