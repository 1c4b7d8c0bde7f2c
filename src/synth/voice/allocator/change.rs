//! A change of preset: hands each held note from the old sound to the new.

use super::Allocator;
use crate::synth::midi::event::Note;
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::voice::{Gate, Voice};

impl Allocator {
    /// From here on, every voice that has sounded plays with the `old` settings.
    pub fn change_sound(&mut self, old: &Settings, new: &Settings) {
        self.pool.free_at_least(self.voice_count());
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            let (note, gate, mut lingers) = (voice.note, voice.gate, false);
            if let Some(held) = voice.held_note(old) {
                let random = Random(self.random.bits());
                lingers = self.pool.take().resume(&held, new, &self.channels, random);
            } else if gate.is_live() {
                self.retire(note, gate);
            }
            self.pool.at(position).leave(lingers, old);
        }
        self.pool.sweep();
    }

    /// Whether a voice still plays the sound from before a change.
    pub fn has_outgoing(&self) -> bool {
        (0..self.pool.len()).any(|position| self.pool.get(position).gate == Gate::Outgoing)
    }

    pub fn hurry_outgoing(&mut self, matches: impl Fn(Note) -> bool, settings: &Settings) {
        self.for_each_outgoing(|voice| {
            if matches(voice.note) {
                voice.hurry(settings);
            }
        });
    }

    pub(super) fn for_each_outgoing(&mut self, mut action: impl FnMut(&mut Voice)) {
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            if voice.gate == Gate::Outgoing {
                action(voice);
            }
        }
    }
}
