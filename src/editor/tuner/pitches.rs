//! The tuning as the controls now stand. It is right even while the host runs no audio.

use crate::editor::model::Model;
use crate::synth::params::{Main, Param};
use crate::tuning::{KeyMap, cents, ratio};

pub struct Pitches {
    keys: KeyMap,
    reference_hz: f64,
    pub drone_key: u8,
    drone_cents: f64,
}

impl Pitches {
    pub fn of(model: &Model) -> Self {
        let values = &model.values;
        Self {
            keys: match (&model.status.retuning, &model.stored.scale) {
                (Some(retuning), _) => KeyMap::from_hz(retuning.hz),
                (None, Some(scale)) => scale.key_map(),
                (None, None) => KeyMap::tempered(
                    values.choice(Main::Temperament),
                    values.get(Main::Root) as u8,
                ),
            },
            reference_hz: values.get(Main::Reference).into(),
            drone_key: model.drone_key(),
            drone_cents: values.get(Main::DroneCents).into(),
        }
    }

    pub fn drone_hz(&self) -> Option<f64> {
        Some(self.keys.hz(self.drone_key, self.reference_hz)? * ratio(self.drone_cents))
    }

    /// How far a key lies from equal temperament.
    pub fn offset_cents(&self, key: u8) -> Option<f64> {
        let hz = self.keys.hz(key, self.reference_hz)?;
        Some(cents(hz / self.reference_hz) - 100.0 * (f64::from(key) - 69.0))
    }

    /// The drone's key for tuning a note, and the harmonic of the drone that the note is.
    /// That is 1, but for notes above the drone's range.
    pub fn key_for(&self, hz: f64) -> Option<(u8, f64)> {
        let spec = Param::from(Main::DroneNote).spec();
        let keys = spec.min as u8..=spec.max as u8;
        let mapped = keys.filter_map(|key| Some((key, self.keys.hz(key, self.reference_hz)?)));
        let top_hz = mapped.clone().map(|(_, hz)| hz).reduce(f64::max)? * ratio(50.0);
        let harmonic = (hz / top_hz).log2().ceil().max(0.0).exp2();
        let distance = |key_hz: f64| cents(harmonic * key_hz / hz).abs();
        let (key, _) = mapped.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))?;
        Some((key, harmonic))
    }
}

/// Puts the drone on a key, whatever was latched.
pub fn set_drone_key(model: &mut Model, key: u8) {
    model.set(Main::DroneLatch, 0.0);
    model.set(Main::DroneNote, key.into());
}
