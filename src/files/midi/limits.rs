//! The limits of a song, and the errors that refuse one.

use std::io;

/// Hours of dense playing take a few megabytes.
pub const MAX_BYTES: u64 = 32 << 20;
/// Each port gets an instrument of its own. Any further ones share the last.
pub const MAX_PORTS: usize = 16;
/// How long a note that nothing ends is played, and a pedal that is never lifted holds.
pub const UNRELEASED_SECONDS: f64 = 4.0;

#[derive(Debug, thiserror::Error)]
pub enum MidiError {
    #[error("{0}")]
    Io(io::Error),
    #[error("the file is larger than the limit of {} MB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("this is not a MIDI file (it has no MThd header)")]
    NotMidi,
    #[error("the header's time division is zero")]
    NoDivision,
    #[error("the file is truncated: it ends before its first track")]
    NoTracks,
    #[error("the file has more tracks than the limit of {}", 1 << u16::BITS)]
    TooManyTracks,
}
