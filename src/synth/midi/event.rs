//! What a player, a host or a MIDI file tells the engine.

use crate::synth::params::{Filter, Macro, Main, Osc, Param};

pub const CHANNELS: usize = 16;
/// The ids of the arpeggiator's notes. VST3 leaves these to a plugin, and CLAP's are never negative.
pub const ARP_IDS: std::ops::Range<i32> = -10_000..-1_000;

/// One note. Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    pub channel: u8,
    pub key: u8,
    /// The host's id for the note, if it gave one.
    pub id: Option<i32>,
}

impl Note {
    pub fn is_arpeggiated(self) -> bool {
        self.id.is_some_and(|id| ARP_IDS.contains(&id))
    }
}

/// A set of notes. `None` matches anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

impl Notes {
    pub fn contains(self, note: Note) -> bool {
        let id_matches = match (self.id, self.key) {
            _ if self.id == note.id => true,
            (None, None) => true,
            // What a player does to a key is not for a note that the arpeggiator has put there.
            (None, Some(_)) => !note.is_arpeggiated(),
            // A note that began without an id is found by its key.
            (Some(_), key) => note.id.is_none() && key.is_some(),
        };
        id_matches
            && self.channel.is_none_or(|c| c == note.channel)
            && self.key.is_none_or(|k| k == note.key)
    }
}

impl From<Note> for Notes {
    fn from(note: Note) -> Self {
        Self {
            channel: Some(note.channel),
            key: Some(note.key),
            id: note.id,
        }
    }
}

/// A control of single notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expression {
    /// A gain from 0 to 4.
    Volume,
    /// From −1 to 1.
    Pan,
    /// In semitones.
    Tuning,
    /// In semitones: the tuning that came with the note-on, to which [`Self::Tuning`] adds.
    StruckTuning,
    /// From 0 to 1. Adds to the mod wheel.
    Vibrato,
    /// A gain from 0 to 1.
    Swell,
    /// From 0 to 1: the timbre source.
    Brightness,
    /// From 0 to 1.
    Pressure,
}

pub const PER_NOTE_PARAMS: usize = 39;

/// The parameters that a host may modulate note by note. Hosts know them by their position here.
pub fn per_note_params() -> [Param; PER_NOTE_PARAMS] {
    [
        Main::Volume.into(),
        Main::Pan.into(),
        Main::Detune.into(),
        Main::SubLevel.into(),
        Main::NoiseLevel.into(),
        Filter::Cutoff.of(0),
        Filter::Resonance.of(0),
        Osc::Level.of(0),
        Osc::Fine.of(0),
        Osc::Width.of(0),
        Osc::Sync.of(0),
        Osc::Morph.of(0),
        Osc::Level.of(1),
        Osc::Fine.of(1),
        Osc::Width.of(1),
        Osc::Sync.of(1),
        Osc::Morph.of(1),
        Main::Fm.into(),
        Main::Ring.into(),
        Osc::Warp.of(0),
        Osc::Drive.of(0),
        Osc::Warp.of(1),
        Osc::Drive.of(1),
        Macro::Value.of(0),
        Macro::Value.of(1),
        Macro::Value.of(2),
        Macro::Value.of(3),
        Filter::Drive.of(0),
        Filter::Cutoff.of(1),
        Filter::Resonance.of(1),
        Filter::Drive.of(1),
        Osc::Level.of(2),
        Osc::Fine.of(2),
        Osc::Width.of(2),
        Osc::Sync.of(2),
        Osc::Morph.of(2),
        Osc::Warp.of(2),
        Osc::Drive.of(2),
        Main::Osc3Fm.into(),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Velocity runs from 0 to 1, and 0 releases the note.
    NoteOn {
        note: Note,
        velocity: f32,
    },
    NoteOff(Notes),
    /// Ends the notes at once, whatever the pedals say.
    Choke(Notes),
    Expression {
        notes: Notes,
        kind: Expression,
        value: f32,
    },
    /// Offsets the knob position of one of [`per_note_params`] for the notes.
    Modulation {
        notes: Notes,
        param: Param,
        offset: f32,
    },
    /// A MIDI control change, with its 7-bit value.
    Controller {
        channel: u8,
        number: u8,
        value: u8,
    },
    /// From 0 to 16,383, with the centre at 8,192.
    PitchBend {
        channel: u8,
        value: u16,
    },
    /// From 0 to 1.
    ChannelPressure {
        channel: u8,
        value: f32,
    },
    /// Ends every note, lifts the pedals and resets the controllers.
    Panic,
    /// Forgets all that MIDI has said about tuning.
    ClearMidiTuning,
}
