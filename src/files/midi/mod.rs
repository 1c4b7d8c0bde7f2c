//! Standard MIDI files, read as a list of timed events. What can be played is, whatever its flaws.

mod chunks;
mod flaws;
#[cfg(any(test, feature = "internals"))]
pub mod fuzzing;
mod limits;
mod notes;
#[cfg(test)]
mod tests;
mod track;

use crate::synth::midi::event::{Event, Expression, Note, Notes};
use crate::synth::midi::sysex::fourteen_bits;
use chunks::Division;
use flaws::Flaws;
use limits::{MAX_BYTES, MAX_PORTS, MidiError};
use std::io::Read;
use std::path::Path;
use track::{Kind, Message, Messages, put_in_order};

const DEFAULT_TEMPO_BPM: f64 = 120.0;

/// Bit `n` stands for channel `n`, counted from 0.
pub type ChannelSet = u16;

/// What happens at one moment of a song.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cue<'a> {
    pub seconds: f64,
    /// `None` is every port.
    pub port: Option<u8>,
    pub action: Action<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action<'a> {
    /// Each note has an id, and exactly one note-off.
    Play(Event),
    Sysex(&'a [u8]),
    Tempo {
        bpm: f64,
    },
}

pub struct Song {
    messages: Messages,
    flaws: Flaws,
    /// When the last note is let go, by its key or by a pedal.
    pub seconds: f64,
    /// When the last track ends, which is no sooner.
    pub end_seconds: f64,
    /// The ports that have notes, in order.
    pub ports: Vec<u8>,
    /// Whether channel 10 plays what looks like General MIDI's drum kit.
    pub has_drums: bool,
}

impl Song {
    /// Leaves out the notes of all but `channels`.
    pub fn load(path: &Path, channels: ChannelSet) -> Result<Self, MidiError> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(MidiError::Io)?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(MidiError::TooLarge);
        }
        Self::parse(&bytes, channels)
    }

    pub fn parse(bytes: &[u8], channels: ChannelSet) -> Result<Self, MidiError> {
        let mut flaws = Flaws::default();
        let (division, mut messages) = chunks::read(bytes, &mut flaws)?;
        let list = &mut messages.list;
        list.retain(|message| message.note().is_none_or(|(c, _)| channels & 1 << c != 0));
        put_in_order(list);
        ticks_to_seconds(list, division);
        let seconds = notes::pair(list, &mut flaws);
        let has_notes = |port: &u8| {
            list.iter()
                .any(|m| m.port == Some(*port) && m.note().is_some())
        };
        Ok(Self {
            seconds,
            end_seconds: list.last().map_or(0.0, |message| message.time).max(seconds),
            ports: (0..MAX_PORTS as u8).filter(has_notes).collect(),
            has_drums: notes::has_drums(list),
            messages,
            flaws,
        })
    }

    /// One line that names each kind of flaw in the file.
    pub fn warning(&self) -> Option<String> {
        self.flaws.summary()
    }

    /// Each cue in order. Some may come after [`Self::seconds`], while the last notes die away.
    pub fn cues(&self) -> impl Iterator<Item = Cue<'_>> {
        self.messages.list.iter().filter_map(|message| {
            let note = |channel, key, id| Note {
                channel,
                key,
                id: Some(id),
            };
            let action = match message.kind {
                Kind::NoteOn {
                    channel,
                    key,
                    velocity,
                    id,
                } => Action::Play(Event::NoteOn {
                    note: note(channel, key, id),
                    velocity: unit(velocity),
                }),
                Kind::NoteOff { channel, key, id } => {
                    Action::Play(Event::NoteOff(note(channel, key, id?).into()))
                }
                Kind::Control(bytes) => Action::Play(control_event(bytes)?),
                Kind::Sysex { start, end } => {
                    Action::Sysex(&self.messages.sysex[start as usize..end as usize])
                }
                Kind::Tempo { microseconds } => Action::Tempo {
                    bpm: bpm_of(microseconds),
                },
                Kind::End => return None,
            };
            Some(Cue {
                seconds: message.time,
                port: message.port,
                action,
            })
        })
    }
}

fn bpm_of(microseconds_a_beat: u32) -> f64 {
    60e6 / f64::from(microseconds_a_beat)
}

fn ticks_to_seconds(messages: &mut [Message], division: Division) {
    let (mut tick, mut seconds, mut bpm) = (0.0, 0.0, DEFAULT_TEMPO_BPM);
    for message in messages {
        seconds += (message.time - tick) * division.seconds_a_tick(bpm);
        tick = std::mem::replace(&mut message.time, seconds);
        if let Kind::Tempo { microseconds } = message.kind {
            bpm = bpm_of(microseconds);
        }
    }
}

fn unit(value: u8) -> f32 {
    f32::from(value) / 127.0
}

fn control_event([status, first, second]: [u8; 3]) -> Option<Event> {
    let channel = status & 0x0F;
    Some(match status & 0xF0 {
        0xA0 => Event::Expression {
            notes: Notes {
                channel: Some(channel),
                key: Some(first),
                id: None,
            },
            kind: Expression::Pressure,
            value: unit(second),
        },
        0xB0 => Event::Controller {
            channel,
            number: first,
            value: second,
        },
        0xD0 => Event::ChannelPressure {
            channel,
            value: unit(first),
        },
        0xE0 => Event::PitchBend {
            channel,
            value: fourteen_bits(second, first),
        },
        _ => return None,
    })
}
