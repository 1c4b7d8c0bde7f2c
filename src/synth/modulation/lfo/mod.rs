//! Low-frequency waves, free or at the host's tempo.
//!
//! This file keeps their time. [`wave`] says what they play, and `note` what one note makes of that.

mod note;
pub mod wave;

pub use note::{Knobs, NoteLfo};

use crate::synth::params::{Lfo, LfoMode, LfoShape, LfoSync, Values};

/// The tempo until a host or a song gives one.
pub const DEFAULT_TEMPO_BPM: f64 = 120.0;

/// What an LFO's choices and switches say.
#[derive(Clone, Copy, PartialEq)]
pub struct Setup {
    /// `None` where it plays its drawing.
    pub shape: Option<LfoShape>,
    pub is_once: bool,
    /// It starts with each note, and is not shared by them.
    pub restarts: bool,
    /// Quarter notes in a cycle, unless its rate is free.
    pub beats: Option<f64>,
}

impl Setup {
    pub fn of(values: &Values, index: usize) -> Self {
        let is_once = values.choice::<LfoMode>(Lfo::Mode.of(index)) == LfoMode::Once;
        let shape = values.choice(Lfo::Shape.of(index));
        Self {
            shape: Some(shape).filter(|_| !values.is_on(Lfo::Drawn.of(index))),
            is_once,
            restarts: is_once || values.is_on(Lfo::Retrigger.of(index)),
            beats: values.choice::<LfoSync>(Lfo::Sync.of(index)).beats(),
        }
    }
}

/// Where a free-running LFO stands, and how far any LFO moves in a tick, in cycles.
#[derive(Clone, Copy, Default)]
pub struct LfoClock {
    pub cycles: f64,
    pub step: f64,
}

impl LfoSync {
    /// Quarter notes in a cycle.
    pub fn beats(self) -> Option<f64> {
        Some(match self {
            Self::Free => return None,
            Self::FourBars => 16.0,
            Self::TwoBars => 8.0,
            Self::Whole => 4.0,
            Self::Half => 2.0,
            Self::DottedQuarter => 1.5,
            Self::Quarter => 1.0,
            Self::DottedEighth => 0.75,
            Self::TripletQuarter => 2.0 / 3.0,
            Self::Eighth => 0.5,
            Self::TripletEighth => 1.0 / 3.0,
            Self::Sixteenth => 0.25,
            Self::TripletSixteenth => 1.0 / 6.0,
            Self::ThirtySecond => 0.125,
        })
    }
}

/// The song position. It runs on at the last tempo while the host is stopped.
#[derive(Clone, Copy)]
pub struct Transport {
    pub beats_a_sample: f64,
    /// A frame, and the position at that frame.
    anchor: (u64, f64),
}

impl Transport {
    /// A host's position this close to ours is rounding. Ignoring it keeps block sizes out of the sound.
    const SAME_BEAT: f64 = 1e-6;

    pub fn new(rate_hz: f64) -> Self {
        Self {
            beats_a_sample: DEFAULT_TEMPO_BPM / 60.0 / rate_hz,
            anchor: (0, 0.0),
        }
    }

    pub fn beats_at(&self, frame: u64) -> f64 {
        self.anchor.1 + (frame - self.anchor.0) as f64 * self.beats_a_sample
    }

    pub fn set(&mut self, frame: u64, beats_a_sample: f64, beats: Option<f64>) {
        let expected = self.beats_at(frame);
        let beats = beats.unwrap_or(expected);
        if beats_a_sample != self.beats_a_sample || (beats - expected).abs() > Self::SAME_BEAT {
            *self = Self {
                beats_a_sample,
                anchor: (frame, beats),
            };
        }
    }
}
