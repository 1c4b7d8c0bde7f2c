//! The tuning as the controls now stand, and what its notes are called. It is right even while the
//! host runs no audio.

use super::document::Document;
use crate::files::scala::LoadedScale;
use crate::link::Status;
use crate::synth::params::{Main, Param};
use crate::tuning::note::Spelling;
use crate::tuning::notes::{Note, Tuning};
use crate::tuning::{KeyMap, cents, ratio};

/// A key's place in a scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Degree {
    pub number: usize,
    /// Periods above the one that starts on the scale's middle key.
    pub period: i64,
    pub cents: f64,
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
    /// Each key's place in a loaded scale whose notes have no usual names, and how many the scale has.
    degrees: Option<(Vec<Option<Degree>>, usize)>,
    pub spelling: Spelling,
    pub drone_key: u8,
    drone_cents: f64,
}

impl Pitches {
    pub fn of(doc: &Document, status: &Status) -> Self {
        let values = &doc.values;
        let scale = (doc.stored.scale.as_ref()).filter(|_| status.retuning.is_none());
        let keys = match (&status.retuning, scale) {
            (Some(retuning), _) => KeyMap::from_hz(retuning.hz),
            (None, Some(scale)) => scale.key_map(),
            (None, None) => KeyMap::tempered(
                values.choice(Main::Temperament),
                values.get(Main::Root) as u8,
            ),
        };
        let period_cents = scale.and_then(|scale| scale.cents().last().copied());
        let tuning = Tuning::new(&keys, values.get(Main::Reference).into(), period_cents);
        let degrees = |scale: &LoadedScale| {
            (
                (0..128).map(|key| degree(scale, key)).collect(),
                scale.cents().len(),
            )
        };
        Self {
            degrees: scale.filter(|_| !tuning.has_note_names()).map(degrees),
            tuning,
            spelling: doc.spelling,
            drone_key: doc.drone_key(),
            drone_cents: values.get(Main::DroneCents).into(),
        }
    }

    /// Where the keys go by a scale's degrees: a key's, and how many there are.
    pub fn degree(&self, key: u8) -> Option<(Degree, usize)> {
        let (degrees, count) = self.degrees.as_ref()?;
        Some(((*degrees.get(usize::from(key))?)?, *count))
    }

    pub fn drone_hz(&self) -> Option<f64> {
        Some(self.tuning.hz(self.drone_key)? * ratio(self.drone_cents))
    }

    /// `B♭3`, or `Key 58` where that name would mislead.
    pub fn key_name(&self, key: u8) -> String {
        if self.tuning.has_note_names() {
            self.spelling.name(key)
        } else {
            format!("Key {key}")
        }
    }

    /// `B♭3`, or else the number of the degree or of the key.
    pub fn name(&self, key: u8) -> String {
        match self.degree(key) {
            _ if self.tuning.has_note_names() => self.spelling.name(key),
            Some((degree, _)) => degree.number.to_string(),
            None if self.degrees.is_some() => "–".into(),
            None => key.to_string(),
        }
    }

    /// What a name that is a number stands for: `Degree 21 of 31, near G3`.
    pub fn explain(&self, note: Note) -> Option<String> {
        let near = self.spelling.name(self.tuning.equal_tempered(note.hz).0);
        let what = match self.degree(note.key) {
            Some((degree, count)) => format!("Degree {} of {count}", degree.number),
            None => format!("Key {}", note.key),
        };
        (!self.tuning.has_note_names()).then(|| format!("{what}, near {near}"))
    }

    /// The notes that the drone can play.
    fn drone_notes(&self) -> impl Iterator<Item = &Note> + Clone {
        let spec = Param::from(Main::DroneNote).spec();
        let keys = spec.min as u8..=spec.max as u8;
        (self.tuning.notes().iter()).filter(move |note| keys.contains(&note.key))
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
pub fn set_drone_key(doc: &mut Document, key: u8) {
    doc.set(Main::DroneLatch, 0.0);
    doc.set(Main::DroneNote, key.into());
}
