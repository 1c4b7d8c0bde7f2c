//! What the arpeggiator needs of the allocator, beyond striking notes and letting them go.

use super::{Allocator, Stroke};
use crate::synth::midi::channels::Gestures;
use crate::synth::midi::event::Notes;
use crate::synth::params::Source;
use crate::synth::settings::Settings;
use crate::synth::voice::{Gate, Voice};

impl Allocator {
    /// Gives up a note that a pedal holds, or else the oldest key that is down, with the frames for
    /// which it has been. Its voice is released under the arpeggiator's `id`, and so reports no end.
    pub fn hand_over(&mut self, id: i32, settings: &Settings) -> Option<(Stroke, Option<i64>)> {
        let find = |matches: &dyn Fn(&Voice) -> bool| {
            let found = self.pool.live().find(|(_, voice)| matches(voice));
            found.map(|(position, _)| position)
        };
        let (stroke, age_frames, position) = match find(&|voice| voice.gate == Gate::Pedal) {
            Some(position) => {
                let voice = self.pool.get(position);
                let velocity = voice.controls.modulators.sources.levels[Source::Velocity as usize];
                let stroke = Stroke {
                    expressions: voice.controls.expressions,
                    ..Stroke::new(voice.note, velocity)
                };
                (stroke, None, Some(position))
            }
            None => {
                let held = *self.held.first()?;
                let position = find(&|voice| voice.gate == Gate::Key && voice.note == held.note);
                self.held.remove(0);
                let stroke = Stroke {
                    expressions: held.expressions,
                    has_ended: position.is_none() && !held.is_waiting,
                    ..Stroke::new(held.note, held.velocity)
                };
                (stroke, Some((self.frame - held.struck_at) as i64), position)
            }
        };
        let is_caught = position.is_some_and(|position| {
            let voice = self.pool.at(position);
            voice.note.id = Some(id);
            voice.release(settings);
            voice.is_caught
        });
        Some((
            Stroke {
                is_caught,
                ..stroke
            },
            age_frames,
        ))
    }

    /// Moves the notes that are still held to another channel. They keep these gestures of the old one.
    pub fn move_to_channel(&mut self, notes: Notes, channel: u8, gestures: Gestures) {
        self.for_each(notes, |voice| {
            if voice.gate == Gate::Key {
                voice.note.channel = channel;
                voice.controls.expressions.keep(gestures);
            }
        });
        for held in (self.held.iter_mut()).filter(|held| notes.contains(held.note)) {
            held.note.channel = channel;
            held.expressions.keep(gestures);
        }
    }
}
