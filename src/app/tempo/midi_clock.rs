//! What another device says of its song through MIDI: clock, start, stop, continue and song position.

use super::pulse::{Pulse, TICKS_A_BEAT};

pub const TICK: u8 = 0xF8;
pub const START: u8 = 0xFA;
pub const CONTINUE: u8 = 0xFB;
pub const STOP: u8 = 0xFC;
pub const SONG_POSITION: u8 = 0xF2;
/// A song position counts sixteenth notes.
const TICKS_A_SIXTEENTH: f64 = 6.0;
/// A clock that is silent for this long has ended. It is two ticks at the slowest tempo.
pub const SILENCE_S: f64 = 0.5;

pub fn is_clock_message(message: &[u8]) -> bool {
    matches!(
        message,
        [TICK | START | CONTINUE | STOP | SONG_POSITION, ..]
    )
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Song {
    /// The ticks have come with no word of a song, so the count goes on from the app's own.
    #[default]
    Unannounced,
    Stopped,
    /// The next tick is the first of the song, or of its new place.
    Cued,
    Playing,
}

#[derive(Default)]
pub struct MidiClock {
    pub pulse: Pulse,
    song: Song,
    /// The place in the song of the next tick.
    next_tick: f64,
    heard_at_s: Option<f64>,
    /// The song has started or moved, so that its place is not to be approached gradually.
    pub has_jumped: bool,
}

impl MidiClock {
    pub fn is_ticking(&self, now_s: f64) -> bool {
        (self.heard_at_s).is_some_and(|heard_at_s| now_s - heard_at_s < SILENCE_S)
    }

    /// Whether the other device has said where its song is.
    pub fn has_song(&self) -> bool {
        self.song != Song::Unannounced
    }

    /// `own_beats` is where the app's own count stands.
    pub fn hear(&mut self, message: &[u8], time_s: f64, own_beats: f64) {
        match *message {
            [TICK] => self.tick(time_s, own_beats),
            [START] => (self.song, self.next_tick) = (Song::Cued, 0.0),
            [CONTINUE] if self.song != Song::Playing => self.song = Song::Cued,
            [STOP] => self.song = Song::Stopped,
            [SONG_POSITION, low @ ..0x80, high @ ..0x80] => {
                self.next_tick = TICKS_A_SIXTEENTH * (128.0 * f64::from(high) + f64::from(low));
                if self.song != Song::Stopped {
                    self.song = Song::Cued;
                }
            }
            _ => {}
        }
    }

    fn tick(&mut self, time_s: f64, own_beats: f64) {
        let is_back = !self.is_ticking(time_s);
        if is_back || self.song == Song::Cued {
            self.pulse.interrupt();
        }
        match self.song {
            Song::Cued => (self.song, self.has_jumped) = (Song::Playing, true),
            Song::Unannounced | Song::Playing if is_back => {
                (self.song, self.next_tick) =
                    (Song::Unannounced, (TICKS_A_BEAT * own_beats).round());
            }
            _ => {}
        }
        self.pulse.tick(time_s);
        self.heard_at_s = Some(time_s);
        if self.song != Song::Stopped {
            self.next_tick += 1.0;
        }
    }

    /// The place in quarter notes, if the song is playing.
    pub fn beats_at(&self, time_s: f64, tempo_bpm: f64) -> Option<f64> {
        matches!(self.song, Song::Unannounced | Song::Playing).then(|| {
            let line = self.pulse.line(tempo_bpm);
            (self.next_tick - 1.0 + (time_s - line.last_tick_s) / line.period_s) / TICKS_A_BEAT
        })
    }
}
