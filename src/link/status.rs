//! What the audio thread reports.

use crate::synth::arp::ArpActivity;
use crate::synth::modulation::lfo::DEFAULT_TEMPO_BPM;
use crate::synth::modulation::live::Live;
use crate::synth::params::{Param, Values};
use crate::synth::{EffectsActivity, Engine};
use atomic_float::{AtomicF32, AtomicF64};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// A tuning that has come from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Retuning {
    pub by_midi: bool,
    /// By an MTS-ESP master.
    pub by_master: bool,
    /// Each key of the first channel, or 0 where it is unmapped.
    pub hz: [f64; 128],
}

impl Retuning {
    /// `None` while the engine plays in the project's own tuning.
    pub(super) fn of(engine: &Engine, by_master: bool) -> Option<Self> {
        let by_midi = engine.is_retuned_by_midi();
        (by_midi || by_master).then(|| Self {
            by_midi,
            by_master,
            hz: std::array::from_fn(|key| engine.key_hz(key as u8).unwrap_or(0.0)),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Status {
    pub rate_hz: f64,
    /// Of the left and right outputs. Full scale is 1.
    pub peaks: [f32; 2],
    /// The share of real time that the plugin spends on its audio.
    pub load: f32,
    pub voices: usize,
    /// A count that rises while a note is past the corner limit.
    pub corner_overruns: u64,
    /// Bit `n` is set while key `n` is down, or while the arpeggiator plays it.
    pub held_keys: u128,
    /// The key and its frequency.
    pub last_note: Option<(u8, f64)>,
    pub drone_key: u8,
    /// `None` where the scale leaves the drone's key unmapped.
    pub drone_hz: Option<f64>,
    pub retuning: Option<Retuning>,
}

impl Default for Status {
    /// What is shown until the host first runs the plugin.
    fn default() -> Self {
        Self {
            rate_hz: 48_000.0,
            peaks: [0.0; 2],
            load: 0.0,
            voices: 0,
            corner_overruns: 0,
            held_keys: 0,
            last_note: None,
            drone_key: 69,
            drone_hz: Some(440.0),
            retuning: None,
        }
    }
}

/// The modulation of the newest note and of the effects, and the wheels. Unlike a [`Status`], it is all from one block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    /// `None` while no note sounds.
    pub note: Option<Live>,
    /// As last moved on any channel: the pitch wheel from −1 to 1, and the mod wheel from 0 to 1.
    pub wheels: [f32; 2],
    /// `None` while no effect runs. They run under the notes, and on through their tails.
    pub effects: Option<EffectsActivity>,
    /// `None` while the lane is at rest.
    pub arp: Option<ArpActivity>,
    /// The tempo that the synced effects follow.
    pub tempo_bpm: f64,
}

impl Default for Motion {
    fn default() -> Self {
        Self {
            note: None,
            wheels: [0.0; 2],
            effects: None,
            arp: None,
            tempo_bpm: DEFAULT_TEMPO_BPM,
        }
    }
}

impl Motion {
    /// The value that a parameter has with its modulation, unless nothing sounds that it acts on.
    pub fn value(&self, values: &Values, param: Param) -> Option<f32> {
        let effects = self
            .effects
            .as_ref()
            .and_then(|effects| effects.value(values, param));
        effects.or_else(|| Some(self.note.as_ref()?.value(values, param)))
    }

    /// The knobs as they would stand to sound as the instrument does now.
    pub fn modulated(&self, values: &Values) -> Values {
        let mut modulated = *values;
        for param in Param::all().filter(|param| param.spec().reach.is_some()) {
            if let Some(value) = self.value(values, param) {
                modulated.set(param, value);
            }
        }
        modulated
    }
}

/// A [`Status`] that two threads share. A reader may get fields from two neighbouring blocks, which
/// does no harm to a display. A frequency of 0 stands for `None`.
#[derive(Default)]
pub(super) struct AtomicStatus {
    rate_hz: AtomicF64,
    peaks: [AtomicF32; 2],
    load: AtomicF32,
    voices: AtomicUsize,
    corner_overruns: AtomicU64,
    held_keys: [AtomicU64; 2],
    last_key: AtomicU8,
    last_hz: AtomicF64,
    drone_key: AtomicU8,
    drone_hz: AtomicF64,
    /// By MIDI, and by a master.
    is_retuned: [AtomicBool; 2],
    /// One octave to a row, since `Default` stops at 32 elements.
    retuned_hz: [[AtomicF64; 12]; 11],
}

impl AtomicStatus {
    pub fn publish(&self, status: &Status) {
        for half in 0..2 {
            self.peaks[half].fetch_max(status.peaks[half], Relaxed);
            self.held_keys[half].store((status.held_keys >> (64 * half)) as u64, Relaxed);
        }
        let (last_key, last_hz) = status.last_note.unwrap_or_default();
        self.load.store(status.load, Relaxed);
        self.voices.store(status.voices, Relaxed);
        self.corner_overruns.store(status.corner_overruns, Relaxed);
        self.last_key.store(last_key, Relaxed);
        self.last_hz.store(last_hz, Relaxed);
        self.drone_key.store(status.drone_key, Relaxed);
        self.drone_hz.store(status.drone_hz.unwrap_or(0.0), Relaxed);
        let retuning = status.retuning.as_ref();
        let keys_hz = retuning.into_iter().flat_map(|retuning| retuning.hz);
        for (shared, hz) in self.retuned_hz.as_flattened().iter().zip(keys_hz) {
            shared.store(hz, Relaxed);
        }
        self.is_retuned[0].store(retuning.is_some_and(|r| r.by_midi), Relaxed);
        self.is_retuned[1].store(retuning.is_some_and(|r| r.by_master), Relaxed);
        self.rate_hz.store(status.rate_hz, Relaxed);
    }

    pub fn take(&self) -> Status {
        let hz = |hz: &AtomicF64| Some(hz.load(Relaxed)).filter(|hz| *hz > 0.0);
        let [low_keys, high_keys] = [0, 1].map(|half| self.held_keys[half].load(Relaxed));
        let [by_midi, by_master] = [0, 1].map(|source| self.is_retuned[source].load(Relaxed));
        hz(&self.rate_hz).map_or_else(Status::default, |rate_hz| Status {
            rate_hz,
            peaks: [0, 1].map(|side| self.peaks[side].swap(0.0, Relaxed)),
            load: self.load.load(Relaxed),
            voices: self.voices.load(Relaxed),
            corner_overruns: self.corner_overruns.load(Relaxed),
            held_keys: u128::from(high_keys) << 64 | u128::from(low_keys),
            last_note: hz(&self.last_hz).map(|hz| (self.last_key.load(Relaxed), hz)),
            drone_key: self.drone_key.load(Relaxed),
            drone_hz: hz(&self.drone_hz),
            retuning: (by_midi || by_master).then(|| Retuning {
                by_midi,
                by_master,
                hz: std::array::from_fn(|key| self.retuned_hz[key / 12][key % 12].load(Relaxed)),
            }),
        })
    }
}
