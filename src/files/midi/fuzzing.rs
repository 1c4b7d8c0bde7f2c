//! What must hold for any bytes. The fuzzer and the property tests call this.

use super::{Action, ChannelSet, Song};
use crate::synth::midi::event::Event;
use crate::synth::midi::sysex::{Retune, Sysex};
use std::collections::HashSet;

/// A song has its cues in order, and ends each of its notes once, by the end of the playing.
pub fn check(bytes: &[u8]) {
    let song = match Song::parse(bytes, ChannelSet::MAX) {
        Ok(song) => song,
        Err(error) => return assert!(!error.to_string().contains('\n')),
    };
    assert!(song.seconds.is_finite() && song.cues().is_sorted_by_key(|cue| cue.seconds));
    assert!(song.warning().is_none_or(|warning| !warning.contains('\n')));
    let mut sounding = HashSet::new();
    for cue in song.cues() {
        match cue.action {
            Action::Play(Event::NoteOn { note, velocity }) => {
                assert!(note.key < 128 && velocity > 0.0 && velocity <= 1.0);
                assert!(cue.port.is_some_and(|port| song.ports.contains(&port)));
                assert!(sounding.insert((cue.port, note.id)));
            }
            Action::Play(Event::NoteOff(notes)) => {
                assert!(sounding.remove(&(cue.port, notes.id)) && cue.seconds <= song.seconds);
            }
            Action::Sysex(message) => {
                if let Some(Sysex::Retune {
                    change: Retune::Keys { keys, .. },
                    ..
                }) = Sysex::parse(message)
                {
                    keys.for_each(|key, pitch| {
                        assert!(key < 128 && (-1.0..129.0).contains(&pitch))
                    });
                }
            }
            _ => {}
        }
    }
    assert!(sounding.is_empty());
}
