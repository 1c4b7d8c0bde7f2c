//! Feeds the app's input to the pitch tracker, and keeps its last readings.

use crate::editor::document::Document;
use crate::editor::pitches::Pitches;
use crate::editor::standalone::AudioInput;
use crate::synth::drone_parts;
use crate::synth::params::Main;
use crate::tuning::live::{Drone, HOP_SECONDS, Reading, Tracker};
use std::collections::VecDeque;

pub const TRACE_SECONDS: f64 = 8.0;
/// The level meter falls by a factor of e in this time.
const FALL_SECONDS: f64 = 0.3;
/// What changes the drone's sound, but not its pitch.
const VOICING: [Main; 3] = [Main::DroneLevel, Main::DroneBrightness, Main::DroneShape];

#[derive(Default)]
pub struct Listener {
    tracker: Option<Tracker>,
    samples: Vec<f32>,
    /// One for each hop, the oldest first.
    pub trace: VecDeque<Option<Reading>>,
    pub peak: f32,
}

impl Listener {
    pub fn reading(&self) -> Option<Reading> {
        *self.trace.back().filter(|_| self.tracker.is_some())?
    }

    pub fn is_too_soft(&self) -> bool {
        self.tracker.as_ref().is_some_and(Tracker::is_too_soft)
    }

    pub fn update(&mut self, input: &dyn AudioInput, doc: &Document, pitches: &Pitches) {
        self.samples.clear();
        let Some(heard) = input.read(&mut self.samples) else {
            (self.tracker, self.peak) = (None, 0.0);
            return;
        };
        // A gap shifts the phase of all that was learned of the drone.
        if !heard.is_unbroken {
            self.tracker = None;
            self.trace.push_back(None);
        }
        let tracker = (self.tracker).get_or_insert_with(|| Tracker::new(heard.rate_hz));
        tracker.set_drone(&sounding_drone(doc, pitches));
        tracker.hear(&self.samples, |reading| self.trace.push_back(reading));
        let excess = (self.trace.len()).saturating_sub((TRACE_SECONDS / HOP_SECONDS) as usize);
        self.trace.drain(..excess);

        let fall = (-(self.samples.len() as f64) / (FALL_SECONDS * heard.rate_hz)).exp() as f32;
        self.peak = (self.samples.iter()).fold(fall * self.peak, |peak, x| peak.max(x.abs()));
    }
}

fn sounding_drone(doc: &Document, pitches: &Pitches) -> Drone {
    let values = &doc.values;
    if !values.is_on(Main::Drone) {
        return Drone::default();
    }
    let cents = values.get(Main::DroneCents).into();
    let parts = drone_parts(values, pitches.drone_key, cents, |key| {
        pitches.tuning.hz(key)
    });
    Drone {
        parts_hz: parts.into_iter().flatten().collect(),
        voicing: VOICING.map(|param| values.get(param)).into(),
    }
}
