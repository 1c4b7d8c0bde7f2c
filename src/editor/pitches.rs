//! The tuning as the controls now stand, and what its notes are called. It is right even while the
//! host runs no audio.

use super::model::Model;
use crate::files::scala::LoadedScale;
use crate::synth::params::{Main, Param};
use crate::tuning::note::Spelling;
use crate::tuning::{KeyMap, cents, ratio};

/// A note of the tuning: a key's, or the same some periods beyond the keys' reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub key: u8,
    pub hz: f64,
}

/// A key's place in a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Degree {
    pub number: usize,
    /// Periods above the one that starts on the scale's middle key.
    pub period: i64,
    pub cents: f64,
}

#[derive(Clone, PartialEq)]
enum Naming {
    Notes,
    /// Each key's, and how many the scale has.
    Degrees(Vec<Option<Degree>>, usize),
    /// A tuning from MIDI has no degrees.
    KeyNumbers,
}

#[derive(Clone, PartialEq)]
pub struct Tuning {
    keys_hz: [Option<f64>; 128],
    /// The mapped keys, from the lowest pitch up.
    rising: Vec<Note>,
    period_cents: f64,
    pub reference_hz: f64,
    naming: Naming,
}

impl Tuning {
    fn of(model: &Model) -> Self {
        let values = &model.values;
        let scale = (model.stored.scale.as_ref()).filter(|_| model.status.retuning.is_none());
        let keys = match (&model.status.retuning, scale) {
            (Some(retuning), _) => KeyMap::from_hz(retuning.hz),
            (None, Some(scale)) => scale.key_map(),
            (None, None) => KeyMap::tempered(
                values.choice(Main::Temperament),
                values.get(Main::Root) as u8,
            ),
        };
        let reference_hz = values.get(Main::Reference).into();
        let keys_hz: [_; 128] = std::array::from_fn(|key| keys.hz(key as u8, reference_hz));
        let note = |(key, hz): (u8, Option<f64>)| hz.map(|hz| Note { key, hz });
        let mut rising: Vec<Note> = (0..).zip(keys_hz).filter_map(note).collect();
        rising.sort_by(|a, b| a.hz.total_cmp(&b.hz));
        let period = scale.and_then(|scale| scale.cents().last().copied());
        let mut tuning = Self {
            keys_hz,
            rising,
            period_cents: period.filter(|cents| *cents >= 1.0).unwrap_or(1200.0),
            reference_hz,
            naming: Naming::Notes,
        };
        // The usual names hold while every key is nearer to its own note than to the next.
        let mut offsets = (21..=108).filter_map(|key| tuning.offset_cents(key));
        if offsets.any(|cents| cents.abs() > 50.0) {
            tuning.naming = scale.map_or(Naming::KeyNumbers, |scale| {
                let degrees = (0..128).map(|key| degree(scale, key));
                Naming::Degrees(degrees.collect(), scale.cents().len())
            });
        }
        tuning
    }

    pub fn hz(&self, key: u8) -> Option<f64> {
        *self.keys_hz.get(usize::from(key))?
    }

    /// How far a key lies from equal temperament.
    pub fn offset_cents(&self, key: u8) -> Option<f64> {
        Some(cents(self.hz(key)? / self.reference_hz) - 100.0 * (f64::from(key) - 69.0))
    }

    pub fn has_note_names(&self) -> bool {
        self.naming == Naming::Notes
    }

    /// Where the keys go by a scale's degrees: a key's, and how many there are.
    pub fn degree(&self, key: u8) -> Option<(Degree, usize)> {
        match &self.naming {
            Naming::Degrees(degrees, count) => Some(((*degrees.get(usize::from(key))?)?, *count)),
            _ => None,
        }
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

fn degree(scale: &LoadedScale, key: i32) -> Option<Degree> {
    let count = scale.cents().len().max(1) as i64;
    let steps = match scale.keyboard() {
        None => i64::from(key) - 60,
        Some(keyboard) => {
            let (repeats, degree) = keyboard.place(key)?;
            let span = Some(i64::from(keyboard.octave_degree)).filter(|span| *span != 0);
            repeats * span.unwrap_or(count) + degree
        }
    };
    let number = steps.rem_euclid(count) as usize;
    Some(Degree {
        number,
        period: steps.div_euclid(count),
        cents: number
            .checked_sub(1)
            .map_or(0.0, |line| scale.cents()[line]),
    })
}

pub struct Pitches {
    pub tuning: Tuning,
    pub spelling: Spelling,
    pub drone_key: u8,
    drone_cents: f64,
}

impl Pitches {
    pub fn of(model: &Model) -> Self {
        Self {
            tuning: Tuning::of(model),
            spelling: model.spelling,
            drone_key: model.drone_key(),
            drone_cents: model.values.get(Main::DroneCents).into(),
        }
    }

    pub fn drone_hz(&self) -> Option<f64> {
        Some(self.tuning.hz(self.drone_key)? * ratio(self.drone_cents))
    }

    /// `B♭3`, or `Key 58` where that name would mislead.
    pub fn key_name(&self, key: u8) -> String {
        match self.tuning.naming {
            Naming::Notes => self.spelling.name(key),
            _ => format!("Key {key}"),
        }
    }

    /// `B♭3`, or else the number of the degree or of the key.
    pub fn name(&self, key: u8) -> String {
        match (&self.tuning.naming, self.tuning.degree(key)) {
            (Naming::Notes, _) => self.spelling.name(key),
            (Naming::Degrees(..), None) => "–".into(),
            (_, Some((degree, _))) => degree.number.to_string(),
            (Naming::KeyNumbers, None) => key.to_string(),
        }
    }

    /// What a name that is a number stands for: `Degree 21 of 31, near G3`.
    pub fn explain(&self, note: Note) -> Option<String> {
        let near = self.spelling.name(self.tuning.equal_tempered(note.hz).0);
        let what = match self.tuning.degree(note.key) {
            Some((degree, count)) => format!("Degree {} of {count}", degree.number),
            None => format!("Key {}", note.key),
        };
        (!self.tuning.has_note_names()).then(|| format!("{what}, near {near}"))
    }

    /// The notes that the drone can play.
    fn drone_notes(&self) -> impl Iterator<Item = &Note> + Clone {
        let spec = Param::from(Main::DroneNote).spec();
        let keys = spec.min as u8..=spec.max as u8;
        (self.tuning.rising.iter()).filter(move |note| keys.contains(&note.key))
    }

    pub fn nearest_drone_note(&self, hz: f64) -> Option<Note> {
        let distance = |note: &&Note| cents(note.hz / hz).abs();
        (self
            .drone_notes()
            .min_by(|a, b| distance(a).total_cmp(&distance(b))))
        .copied()
    }

    /// The drone's key for tuning a note, and the harmonic of the drone that the note is.
    /// That is 1, but for notes above the drone's range.
    pub fn key_for(&self, hz: f64) -> Option<(u8, f64)> {
        let top_hz = self.drone_notes().last()?.hz * ratio(50.0);
        let harmonic = (hz / top_hz).log2().ceil().max(0.0).exp2();
        Some((self.nearest_drone_note(hz / harmonic)?.key, harmonic))
    }
}

/// Puts the drone on a key, whatever was latched.
pub fn set_drone_key(model: &mut Model, key: u8) {
    model.set(Main::DroneLatch, 0.0);
    model.set(Main::DroneNote, key.into());
}
