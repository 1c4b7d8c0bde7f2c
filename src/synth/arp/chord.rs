//! The keys that the arpeggiator plays from: those that are down, and those that a latch or a pedal keeps.

use crate::synth::midi::channels::Channels;
use crate::synth::midi::event::{ARP_IDS, Note, Notes};
use crate::synth::params::MAX_VOICES;
use crate::synth::voice::allocator::{Allocator, Stroke};

/// Past this the oldest key leaves the chord.
pub const MOST_KEYS: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Hold {
    Down,
    /// It stays in the chord for as long as the latch or a pedal keeps it.
    Up,
    /// It has left the chord. Its note ends with the last voice that came from it.
    Gone,
}

pub struct Key {
    /// The note as the host sent it.
    pub stroke: Stroke,
    /// The id of every note that is played from this key.
    pub id: i32,
    /// The channel of those notes.
    pub channel: u8,
    pub struck_at: i64,
    hold: Hold,
    /// It has come since the chord was last [settled](Chord::settle).
    is_new: bool,
}

impl Key {
    /// The notes that are played from it.
    pub fn notes(&self) -> Notes {
        Notes {
            id: Some(self.id),
            ..Notes::default()
        }
    }

    pub fn is_down(&self) -> bool {
        self.hold == Hold::Down
    }

    fn is_in_chord(&self) -> bool {
        self.hold != Hold::Gone
    }
}

/// What the keys of one sample have done to the chord.
#[derive(PartialEq)]
pub enum Change {
    /// Keys have come, and no earlier one is still down.
    Replaced,
    Joined,
    None,
}

pub struct Chord {
    /// Oldest first.
    keys: Vec<Key>,
    /// Counts the ids that have been given out.
    ids: usize,
}

impl Chord {
    pub fn new() -> Self {
        Self {
            // A key that has gone is kept only while it has a voice.
            keys: Vec::with_capacity(MOST_KEYS + MAX_VOICES + 1),
            ids: 0,
        }
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.ids = 0;
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Key> + Clone {
        self.keys.iter().filter(|key| key.is_in_chord())
    }

    pub fn is_empty(&self) -> bool {
        self.keys().next().is_none()
    }

    /// The keys among these notes, whether they are still in the chord or only still heard.
    pub fn find(&mut self, notes: Notes) -> impl Iterator<Item = &mut Key> {
        (self.keys.iter_mut()).filter(move |key| notes.contains(key.stroke.note))
    }

    /// Whether the host is still to be told that this note has ended.
    pub fn has(&self, note: Note) -> bool {
        self.keys.iter().any(|key| key.stroke.note == note)
    }

    /// An id that no key has.
    pub fn free_id(&mut self) -> i32 {
        loop {
            self.ids = (self.ids + 1) % ARP_IDS.len();
            let id = ARP_IDS.start + self.ids as i32;
            if self.keys.iter().all(|key| key.id != id) {
                return id;
            }
        }
    }

    pub fn press(&mut self, stroke: Stroke, id: i32, frame: i64, allocator: &mut Allocator) {
        if self.keys().count() == MOST_KEYS
            && let Some(oldest) = self.keys.iter_mut().find(|key| key.is_in_chord())
        {
            oldest.hold = Hold::Gone;
        }
        self.end_silent_notes(allocator);
        self.keys.push(Key {
            stroke,
            id,
            channel: stroke.note.channel,
            struck_at: frame,
            hold: Hold::Down,
            is_new: true,
        });
    }

    /// With no ids, an off on the very sample of a repeated note is the late end of the one before.
    pub fn note_off(&mut self, notes: Notes, allocator: &mut Allocator) {
        let is_older = |key: &Key| key.is_down() && !key.is_new && notes == key.stroke.note.into();
        let spares_new = notes.id.is_none() && self.keys.iter().any(is_older);
        let matches = |key: &Key| notes.contains(key.stroke.note) && !(spares_new && key.is_new);
        self.lift(matches, allocator);
    }

    /// An MPE member channel moves on to another note once its key is up. So the key takes the
    /// channel's gestures with it, and plays on from the zone's master channel.
    pub fn lift(&mut self, matches: impl Fn(&Key) -> bool, allocator: &mut Allocator) {
        for key in (self.keys.iter_mut()).filter(|key| key.is_down() && matches(key)) {
            key.hold = Hold::Up;
            if let Some(master) = allocator.channels.master_of(key.channel.into()) {
                let gestures = allocator.channels.gestures(key.channel.into());
                key.stroke.expressions.keep(gestures);
                key.channel = master as u8;
                allocator.move_to_channel(key.notes(), key.channel, gestures);
            }
        }
    }

    /// Marks the keys that are down as the sostenuto pedal is pressed.
    pub fn catch(&mut self, matches: impl Fn(Note) -> bool) {
        for key in &mut self.keys {
            key.stroke.is_caught |= key.is_down() && matches(key.stroke.note);
        }
    }

    /// Takes keys out of the chord, whatever holds them.
    pub fn remove(&mut self, matches: impl Fn(&Key) -> bool) {
        for key in self.keys.iter_mut().filter(|key| matches(key)) {
            key.hold = Hold::Gone;
        }
    }

    /// Takes out the keys that are up and that nothing keeps.
    pub fn drop_loose(&mut self, is_latched: impl Fn(Note) -> bool, channels: &Channels) {
        for key in &mut self.keys {
            let Stroke {
                note, is_caught, ..
            } = &mut key.stroke;
            let (sustain, sostenuto) = channels.pedals(note.channel.into());
            *is_caught &= sostenuto;
            if key.hold == Hold::Up && !(is_latched(*note) || sustain || *is_caught) {
                key.hold = Hold::Gone;
            }
        }
    }

    /// Takes all that has happened on one sample together, so that its order does not matter.
    pub fn settle(&mut self) -> Change {
        let change = match self.keys().any(|key| key.is_new) {
            false => Change::None,
            true if self.keys().any(|key| key.is_down() && !key.is_new) => Change::Joined,
            true => Change::Replaced,
        };
        for index in 0..self.keys.len() {
            let key = &self.keys[index];
            let (note, is_up) = (key.stroke.note, key.hold == Hold::Up);
            let is_struck_again = self.keys[index + 1..].iter().any(|later| {
                let again = later.stroke.note;
                let is_same_key = (again.channel, again.key) == (note.channel, note.key);
                later.is_new && later.is_in_chord() && is_same_key && (is_up || again == note)
            });
            let is_replaced = change == Change::Replaced && !key.is_new && !key.stroke.is_caught;
            let key = &mut self.keys[index];
            key.is_new = false;
            if is_struck_again || is_replaced {
                key.hold = Hold::Gone;
            }
        }
        change
    }

    /// Empties the chord, and gives `take` each key whose end is still to be reported.
    pub fn hand_back(&mut self, mut take: impl FnMut(&Key)) {
        let is_wanted = |key: &mut Key| key.is_in_chord() && !key.stroke.has_ended;
        (self.keys.extract_if(.., is_wanted)).for_each(|key| take(&key));
        self.remove(|_| true);
    }

    /// Reports the end of each key that has left the chord and has no voice any more.
    pub fn end_silent_notes(&mut self, allocator: &mut Allocator) {
        self.keys.retain(|key| {
            let is_heard = || {
                allocator
                    .voices()
                    .any(|voice| voice.note.id == Some(key.id))
            };
            let goes_on = key.is_in_chord() || is_heard();
            if !goes_on && !key.stroke.has_ended {
                allocator.pass_over(key.stroke.note);
            }
            goes_on
        });
    }
}
