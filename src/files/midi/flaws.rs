//! What is wrong with a file that plays all the same.

use super::limits::{MAX_PORTS, UNRELEASED_SECONDS};
use std::mem::discriminant;

/// Tracks count from 1, and offsets from the start of the file.
#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("the song is wrapped: {0} bytes come before its header")]
    Wrapped(usize),
    #[error("the header has a wrong length or type")]
    Header,
    #[error("the header promises {promised} tracks, and the file has {found}")]
    TrackCount { promised: usize, found: usize },
    #[error("track {track} has a wrong length")]
    TrackLength { track: usize },
    #[error("stray bytes before track {track} were skipped")]
    Gap { track: usize },
    #[error("a second song at byte {offset} was left out")]
    SecondSong { offset: usize },
    #[error("track {track} is cut short at byte {offset}")]
    Cut { track: usize, offset: usize },
    #[error("track {track} has a time out of range at byte {offset}, and ends there")]
    BadTime { track: usize, offset: usize },
    #[error("track {track} has a data byte above 127 at byte {offset}")]
    OutOfRange { track: usize, offset: usize },
    #[error("track {track} has a real-time or system byte at byte {offset}, which was skipped")]
    SystemByte { track: usize, offset: usize },
    #[error("track {track} has data with no status at byte {offset}, which was skipped")]
    NoStatus { track: usize, offset: usize },
    #[error("the ports after the first {MAX_PORTS} were merged")]
    TooManyPorts,
    #[error("a note at {seconds:.1} s has no note-off, and was ended after {UNRELEASED_SECONDS} s")]
    Unreleased { seconds: f64 },
}

/// The first flaw of each kind, and how many more there are like it.
#[derive(Default)]
pub struct Flaws(Vec<(Flaw, usize)>);

impl Flaws {
    pub fn add(&mut self, flaw: Flaw) {
        let is_alike = |known: &&mut (Flaw, _)| discriminant(&known.0) == discriminant(&flaw);
        match self.0.iter_mut().find(is_alike) {
            Some((_, more)) => *more += 1,
            None => self.0.push((flaw, 0)),
        }
    }

    pub fn summary(&self) -> Option<String> {
        let sentences = self.0.iter().map(|(flaw, more)| match more {
            0 => flaw.to_string(),
            _ => format!("{flaw} (and {more} more like it)"),
        });
        sentences.reduce(|line, sentence| line + "; " + &sentence)
    }
}
