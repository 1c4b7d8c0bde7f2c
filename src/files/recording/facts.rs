//! What a recording stores, and what it sounds like.

use crate::files::audio::{self, Audio, AudioError};
use crate::tuning::pitch::{self, Pitch};
use std::path::Path;

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    pub stored_hz: Option<f64>,
    pub measured: Option<Pitch>,
    /// It has no loop, and is soon over: a release, or a struck note.
    pub dies_away: bool,
}

impl Facts {
    pub fn trusted_hz(&self) -> Option<f64> {
        self.measured
            .filter(Pitch::is_trusted)
            .map(|pitch| pitch.hz)
    }
}

pub fn measure(path: &Path) -> Result<(Facts, Audio), AudioError> {
    let audio = audio::read(path)?;
    let facts = Facts {
        stored_hz: audio.stored_hz,
        measured: pitch::detect(&audio.channels, audio.rate_hz),
        dies_away: audio.looped.is_none() && pitch::dies_away(&audio.channels, audio.rate_hz),
    };
    Ok((facts, audio))
}
