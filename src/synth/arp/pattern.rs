//! Which of the chord's keys comes next, and in which octave.
//!
//! The pattern remembers the last note that it played, and not a count. So when keys come or go
//! between two steps, the line goes on from where it was.

use super::chord::{Chord, Key};
use crate::synth::midi::event::Note;
use crate::synth::params::{Arp, ArpMode};
use crate::synth::random::Random;
use crate::synth::settings::Settings;

const KEYS: std::ops::Range<u8> = 0..128;
/// A quarter tone, as a ratio. An octave that lies further above the highest key is off the keyboard.
const QUARTER_TONE: f64 = 1.029_302_236_643_492;

/// Orders the notes of an arpeggio.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    octave: u8,
    /// 0 unless the order is that of playing.
    struck_at: i64,
    key: u8,
    channel: u8,
}

#[derive(Default)]
pub struct Pattern {
    last: Option<Rank>,
    /// Up and down is on its way down.
    is_falling: bool,
    random: Random,
}

impl Pattern {
    pub fn restart(&mut self) {
        (self.last, self.is_falling) = (None, false);
    }

    /// Moves on by one note, or by one octave of the whole chord.
    pub fn advance(&mut self, chord: &Chord, settings: &Settings) {
        let mode: ArpMode = settings.values.choice(Arp::Mode);
        let ranks = (0..settings.values.get(Arp::Octaves) as u8).flat_map(|octave| {
            let is_playable = move |key: &&Key| octave_of(key, octave, settings).is_some();
            let keys = chord.keys().filter(is_playable);
            keys.map(move |key| rank(key, octave, mode))
        });
        let last = self.last;
        let above = || ranks.clone().filter(|rank| Some(*rank) > last).min();
        let below = || {
            let is_below = |rank: &Rank| last.is_none_or(|last| *rank < last);
            ranks.clone().filter(is_below).max()
        };
        let next = match mode {
            ArpMode::Up | ArpMode::AsPlayed | ArpMode::Chord => above(),
            ArpMode::Down => below().or_else(|| ranks.clone().max()),
            ArpMode::UpDown => {
                let onward = if self.is_falling { below() } else { above() };
                self.is_falling ^= onward.is_none();
                onward.or_else(|| if self.is_falling { below() } else { above() })
            }
            // Each note draws a lot, so that the order in which the keys came does not matter.
            ArpMode::Random => {
                let seed = self.random.bits();
                let lot = |rank: &Rank| {
                    let number = u32::from_le_bytes([rank.octave, rank.key, rank.channel, 0]);
                    Random(seed ^ u64::from(number)).bits()
                };
                let others = ranks.clone().filter(|rank| Some(*rank) != last);
                others.min_by_key(lot)
            }
        };
        self.last = next.or_else(|| ranks.min());
    }

    /// The note that a key plays at this point of the pattern, if it plays any.
    pub fn note_of(&self, key: &Key, transposition: i8, settings: &Settings) -> Option<Note> {
        let mode = settings.values.choice(Arp::Mode);
        let last = (self.last).filter(|last| *last == rank(key, last.octave, mode))?;
        let number = octave_of(key, last.octave, settings)?.checked_add_signed(transposition)?;
        let note = Note {
            channel: key.channel,
            key: number,
            id: Some(key.id),
        };
        settings.is_mapped(note).then_some(note)
    }
}

fn rank(key: &Key, octave: u8, mode: ArpMode) -> Rank {
    let Note {
        channel,
        key: number,
        ..
    } = key.stroke.note;
    let (struck_at, key, channel) = match mode {
        ArpMode::Chord => (0, 0, 0),
        ArpMode::AsPlayed => (key.struck_at, number, channel),
        _ => (0, number, channel),
    };
    Rank {
        octave,
        struck_at,
        key,
        channel,
    }
}

/// The key whose pitch is nearest to so many octaves above this one's, in any tuning.
fn octave_of(key: &Key, octaves: u8, settings: &Settings) -> Option<u8> {
    let hz_of = |number: u8| {
        let note = Note {
            channel: key.channel,
            key: number,
            id: None,
        };
        settings.note_hz(note).filter(|_| settings.is_mapped(note))
    };
    let own = key.stroke.note.key;
    let wanted_hz = hz_of(own)? * f64::from(1 << octaves);
    let miss = |hz: f64| (hz / wanted_hz).max(wanted_hz / hz);
    let usual = own.saturating_add(12 * octaves);
    if hz_of(usual).is_some_and(|hz| miss(hz) < 1.0 + 1e-9) {
        return Some(usual);
    }
    let mapped = KEYS.filter_map(|number| Some((number, hz_of(number)?)));
    let is_in_reach = mapped.clone().any(|(_, hz)| hz * QUARTER_TONE > wanted_hz);
    let nearest = mapped.min_by(|a, b| miss(a.1).total_cmp(&miss(b.1)))?;
    is_in_reach.then_some(nearest.0)
}
