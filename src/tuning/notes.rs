//! A tuning at its reference pitch, as a list of notes in which to find the nearest to a frequency.

use super::{KeyMap, Temperament, cents, ratio};

/// A note of the tuning: a key's, or the same some periods beyond the keys' reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub key: u8,
    pub hz: f64,
}

#[derive(Clone, PartialEq)]
pub struct Tuning {
    keys_hz: [Option<f64>; 128],
    /// The mapped keys, from the lowest pitch up.
    rising: Vec<Note>,
    period_cents: f64,
    pub reference_hz: f64,
    has_note_names: bool,
}

impl Tuning {
    /// With no period given, it is the octave.
    pub fn new(keys: &KeyMap, reference_hz: f64, period_cents: Option<f64>) -> Self {
        let keys_hz: [_; 128] = std::array::from_fn(|key| keys.hz(key as u8, reference_hz));
        let note = |(key, hz): (u8, Option<f64>)| hz.map(|hz| Note { key, hz });
        let mut rising: Vec<Note> = (0..).zip(keys_hz).filter_map(note).collect();
        rising.sort_by(|a, b| a.hz.total_cmp(&b.hz));
        let mut tuning = Self {
            keys_hz,
            rising,
            period_cents: period_cents.filter(|cents| *cents >= 1.0).unwrap_or(1200.0),
            reference_hz,
            has_note_names: true,
        };
        let is_far = |key| {
            tuning
                .offset_cents(key)
                .is_some_and(|cents| cents.abs() > 50.0)
        };
        tuning.has_note_names = !(21..=108).any(is_far);
        tuning
    }

    /// Equal temperament on 440 Hz.
    pub fn standard() -> Self {
        Self::new(&KeyMap::tempered(Temperament::Equal, 0), 440.0, None)
    }

    /// The usual names hold while every key of a piano is nearer to its own note than to the next.
    pub fn has_note_names(&self) -> bool {
        self.has_note_names
    }

    /// From the lowest pitch up.
    pub fn notes(&self) -> &[Note] {
        &self.rising
    }

    pub fn hz(&self, key: u8) -> Option<f64> {
        *self.keys_hz.get(usize::from(key))?
    }

    /// How far a key lies from equal temperament.
    pub fn offset_cents(&self, key: u8) -> Option<f64> {
        Some(cents(self.hz(key)? / self.reference_hz) - 100.0 * (f64::from(key) - 69.0))
    }

    /// A scale of many notes spans few octaves of the keys, so beyond them it goes on by its period.
    pub fn nearest(&self, hz: f64) -> Option<Note> {
        let (lowest, highest) = (self.rising.first()?, self.rising.last()?);
        let beyond = cents(hz / hz.clamp(lowest.hz, highest.hz)) / self.period_cents;
        let within = |periods: f64| {
            let shift = ratio(periods * self.period_cents);
            let above = self.rising.partition_point(|note| note.hz * shift < hz);
            let around = &self.rising[above.saturating_sub(1)..self.rising.len().min(above + 1)];
            around.iter().map(move |note| Note {
                key: note.key,
                hz: note.hz * shift,
            })
        };
        let distance = |note: &Note| cents(note.hz / hz).abs();
        let notes = [beyond.floor(), beyond.ceil()].into_iter().flat_map(within);
        notes.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The nearest equal-tempered key, and the cents from it.
    pub fn equal_tempered(&self, hz: f64) -> (u8, f64) {
        let from_key_0 = 6900.0 + cents(hz / self.reference_hz);
        let key = (from_key_0 / 100.0).round() as u8;
        (key, from_key_0 - 100.0 * f64::from(key))
    }
}
