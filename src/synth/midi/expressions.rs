//! What a host has asked of one note alone. It belongs to the note, whichever voice plays that.

use super::channels::Gestures;
use super::event::{Expression, PER_NOTE_PARAMS, per_note_params};
use crate::synth::params::Param;

#[derive(Clone, Copy)]
pub struct Expressions {
    pub gestures: Gestures,
    /// The same in two parts: the note's own, and what it has kept of a channel that it has left.
    own: Gestures,
    kept: Gestures,
    volume_and_swell: [f64; 2],
    tunings: [f64; 2],
    /// The offset to each of [`per_note_params`], once there is one.
    pub offsets: Option<[f64; PER_NOTE_PARAMS]>,
}

impl Default for Expressions {
    fn default() -> Self {
        Self {
            gestures: Gestures::default(),
            own: Gestures::default(),
            kept: Gestures::default(),
            volume_and_swell: [1.0; 2],
            tunings: [0.0; 2],
            offsets: None,
        }
    }
}

impl Expressions {
    pub fn express(&mut self, kind: Expression, value: f64) {
        let (gestures, unit) = (&mut self.own, value.clamp(0.0, 1.0));
        match kind {
            Expression::Volume => self.volume_and_swell[0] = value.clamp(0.0, 4.0),
            Expression::Swell => self.volume_and_swell[1] = unit,
            Expression::Pan => gestures.pan = value.clamp(-1.0, 1.0),
            Expression::Tuning => self.tunings[0] = value.clamp(-120.0, 120.0),
            Expression::StruckTuning => self.tunings[1] = value.clamp(-120.0, 120.0),
            Expression::Vibrato => gestures.wheel = unit,
            Expression::Brightness => gestures.timbre = unit,
            Expression::Pressure => gestures.pressure = unit,
        }
        gestures.bend_semitones = self.tunings[0] + self.tunings[1];
        gestures.gain = self.volume_and_swell[0] * self.volume_and_swell[1];
        self.gestures = self.own.and(self.kept);
    }

    pub fn keep(&mut self, channels_gestures: Gestures) {
        self.kept = channels_gestures;
        self.gestures = self.own.and(self.kept);
    }

    pub fn modulate(&mut self, param: Param, offset: f64) {
        if let Some(index) = per_note_params().iter().position(|known| *known == param) {
            self.offsets.get_or_insert([0.0; _])[index] = offset.clamp(-1.0, 1.0);
        }
    }
}
