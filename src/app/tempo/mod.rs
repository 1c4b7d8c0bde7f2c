//! The app's tempo and song position. A JACK client that gives a tempo has the first word, MIDI clock
//! the second, and the user's own tempo holds otherwise.

pub mod midi_clock;
mod pulse;
mod setting;
#[cfg(test)]
mod tests;

pub use setting::{SharedTempo, TempoChoice};

use crate::editor::standalone::{TempoControl, TempoSource};
use crate::link::Waker;
use midi_clock::MidiClock;
use std::sync::Arc;

/// The time in which the position makes up most of its distance from the clock's. An LFO that went
/// there at once would jump at every tick.
const CATCH_UP_S: f64 = 0.25;

/// Where the song stands at the start of a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SongPosition {
    pub is_playing: bool,
    /// Both count quarter notes.
    pub tempo_bpm: f64,
    pub beats: f64,
}

#[derive(Clone, Copy)]
pub enum JackTransport {
    /// Some client gives the tempo and the bars.
    Metred(SongPosition),
    /// With the seconds into the song.
    Rolling(f64),
    Stopped,
}

/// The audio thread's keeper of time.
pub struct Conductor {
    setting: Arc<SharedTempo>,
    waker: Waker,
    clock: MidiClock,
    /// The last block's beats were those of another program's song, and not just a count.
    pub has_song: bool,
    /// These three are as of the start of the next block.
    now_s: f64,
    beats: f64,
    /// Where JACK's transport will be, unless it is moved.
    jacks_s: Option<f64>,
}

impl Conductor {
    pub fn new(setting: Arc<SharedTempo>, waker: Waker) -> Self {
        Self {
            setting,
            waker,
            clock: MidiClock::default(),
            has_song: false,
            now_s: 0.0,
            beats: 0.0,
            jacks_s: None,
        }
    }

    /// Takes any MIDI message of the next block, with its time from the start of that.
    pub fn hear(&mut self, offset_s: f64, message: &[u8]) {
        (self.clock).hear(message, self.now_s + offset_s, self.beats);
    }

    /// Gives the song at the start of a block of this length, and moves on to its end.
    pub fn advance(&mut self, block_s: f64, jack: Option<JackTransport>) -> SongPosition {
        let has_clock = self.setting.follows_clock() && self.clock.is_ticking(self.now_s);
        let expected_s = self.jacks_s.take();
        let (source, song) = match jack {
            Some(JackTransport::Metred(song)) => (TempoSource::Jack, song),
            _ if has_clock => (TempoSource::MidiClock, self.follow_clock(block_s)),
            Some(JackTransport::Rolling(seconds)) => {
                // Only a start or a move sets the place, so that a change of tempo makes no jump.
                if expected_s.is_none_or(|expected_s| (seconds - expected_s).abs() > 1e-6) {
                    self.beats = seconds * self.setting.bpm() / 60.0;
                }
                self.jacks_s = Some(seconds + block_s);
                (TempoSource::Own, self.song(true))
            }
            _ => (TempoSource::Own, self.song(jack.is_none())),
        };
        self.has_song = match source {
            TempoSource::Jack => true,
            TempoSource::MidiClock => self.clock.has_song(),
            TempoSource::Own => self.jacks_s.is_some(),
        };
        if self.setting.set_source(source) {
            self.waker.wake();
        }
        self.now_s += block_s;
        self.beats = song.beats + block_s * song.tempo_bpm / 60.0;
        song
    }

    fn song(&self, is_playing: bool) -> SongPosition {
        SongPosition {
            is_playing,
            tempo_bpm: self.setting.bpm(),
            beats: self.beats,
        }
    }

    fn follow_clock(&mut self, block_s: f64) -> SongPosition {
        // It becomes the user's tempo, and so stays when the clock ends, as many do on Stop.
        if let Some(bpm) = self.clock.pulse.tempo_bpm {
            self.setting.set_bpm(bpm);
        }
        let Some(beats) = self.clock.beats_at(self.now_s, self.setting.bpm()) else {
            return self.song(false);
        };
        let distance = beats - self.beats;
        let is_far = std::mem::take(&mut self.clock.has_jumped) || distance.abs() > 0.5;
        let share = if is_far { 1.0 } else { block_s / CATCH_UP_S };
        self.beats += distance * share.min(1.0);
        self.song(true)
    }
}
