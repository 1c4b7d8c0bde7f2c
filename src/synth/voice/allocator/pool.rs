//! The voices: which sound, which to steal, and which notes have ended.

use crate::dsp::backend::Backend;
use crate::synth::midi::event::Note;
use crate::synth::params::MAX_VOICES;
use crate::synth::voice::{Gate, Voice};
use std::collections::VecDeque;

/// Every voice can be stolen at once, and still fade out beside the note that took its place.
pub const POOL: usize = 2 * MAX_VOICES;
/// Ended notes that are remembered until someone asks.
const MOST_ENDED: usize = 2_048;

pub struct Pool {
    voices: Vec<Voice>,
    /// Indices of the voices that sound, oldest first, and of the others.
    sounding: Vec<usize>,
    free: Vec<usize>,
    ended: VecDeque<Note>,
}

impl Pool {
    pub fn new(backend: Backend) -> Self {
        Self {
            voices: (0..POOL).map(|_| Voice::new(backend)).collect(),
            sounding: Vec::with_capacity(POOL),
            free: (0..POOL).rev().collect(),
            ended: VecDeque::with_capacity(MOST_ENDED),
        }
    }

    pub fn clear(&mut self) {
        self.free.append(&mut self.sounding);
        self.ended.clear();
    }

    /// Voices that sound, counting those that have been cut.
    pub fn len(&self) -> usize {
        self.sounding.len()
    }

    /// The voice at a position in the order of age.
    pub fn at(&mut self, position: usize) -> &mut Voice {
        &mut self.voices[self.sounding[position]]
    }

    pub fn get(&self, position: usize) -> &Voice {
        &self.voices[self.sounding[position]]
    }

    /// The voices that still belong to their notes, oldest first, with their positions.
    pub fn live(&self) -> impl DoubleEndedIterator<Item = (usize, &Voice)> {
        self.sounding
            .iter()
            .map(|index| &self.voices[*index])
            .enumerate()
            .filter(|(_, voice)| voice.gate.is_live())
    }

    /// The position of the voice that will be missed least: the quietest of those released, or else
    /// the oldest that a pedal holds, or else the oldest.
    pub fn victim(&self) -> Option<usize> {
        let worth = |voice: &Voice| match voice.gate {
            Gate::Key => 3.0,
            Gate::Pedal => 2.0,
            _ => voice.level(),
        };
        self.live()
            .min_by(|a, b| worth(a.1).total_cmp(&worth(b.1)))
            .map(|(position, _)| position)
    }

    /// Where too few voices are free, the quietest of those that are fading out give way.
    pub fn free_at_least(&mut self, count: usize) {
        while self.free.len() < count {
            let loudness = |position: &usize| match self.get(*position) {
                voice if voice.gate.is_live() => f64::INFINITY,
                voice => voice.level(),
            };
            let quietest = (0..self.len()).min_by(|a, b| loudness(a).total_cmp(&loudness(b)));
            self.free.push(self.sounding.remove(quietest.unwrap_or(0)));
        }
    }

    /// A voice for a new note.
    pub fn take(&mut self) -> &mut Voice {
        self.free_at_least(1);
        // The order in which voices were freed depends on the block size, and the choice must not.
        self.free.sort_unstable_by(|a, b| b.cmp(a));
        let index = self.free.pop().unwrap_or(0);
        self.sounding.push(index);
        &mut self.voices[index]
    }

    /// Frees the voices that have finished, and those that were cut before they made a sound.
    pub fn sweep(&mut self) {
        for position in (0..self.len()).rev() {
            let voice = self.at(position);
            let (note, was_cut) = (voice.note, !voice.gate.is_live());
            if voice.is_finished() || (was_cut && !voice.has_sounded()) {
                self.free.push(self.sounding.remove(position));
                if !was_cut {
                    self.report_ended(note);
                }
            }
        }
    }

    /// No host knows of the arpeggiator's notes. It reports the keys that they came from.
    pub fn report_ended(&mut self, note: Note) {
        if note.is_arpeggiated() {
            return;
        }
        if self.ended.len() == MOST_ENDED {
            self.ended.pop_front();
        }
        self.ended.push_back(note);
    }

    pub fn take_ended(&mut self) -> Option<Note> {
        self.ended.pop_front()
    }
}
