//! Scales of any size and period, and how they lie on the keyboard, as Scala defines both.

use super::KeyMap;
use serde::{Deserialize, Serialize};

/// The degrees above the implied 1/1, in cents, in any order. The last is the period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Scale {
    pub cents: Vec<f64>,
}

/// Which degree each key plays, and the frequency of one key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Keyboard {
    /// Keys in the repeating pattern. With 0, each key plays the next degree.
    pub size: u32,
    pub first_key: i32,
    pub last_key: i32,
    /// Where the pattern starts.
    pub middle_key: i32,
    pub reference_key: i32,
    pub reference_hz: f64,
    /// The degree by which each repeat of the pattern rises. 0 stands for the scale's period.
    pub octave_degree: i32,
    /// The pattern. Keys past its end are unmapped.
    pub degrees: Vec<Option<i32>>,
}

impl Scale {
    /// Any degree, below 0 or beyond the period. A scale of no degrees is 1/1 throughout.
    pub fn degree_cents(&self, degree: i64) -> f64 {
        let Some(period) = self.cents.last() else {
            return 0.0;
        };
        let count = self.cents.len() as i64;
        let within = match degree.rem_euclid(count) {
            0 => 0.0,
            step => self.cents[step as usize - 1],
        };
        degree.div_euclid(count) as f64 * period + within
    }

    /// Without a keyboard map, degree 0 lies on middle C, at its equal-tempered pitch.
    pub fn key_map(&self, keyboard: Option<&Keyboard>) -> KeyMap {
        let Some(keyboard) = keyboard else {
            return KeyMap::from_cents(None, |key| {
                Some(self.degree_cents(i64::from(key) - 60) - 900.0)
            });
        };
        let octave_cents = match keyboard.octave_degree {
            0 => self.degree_cents(self.cents.len() as i64),
            degree => self.degree_cents(degree.into()),
        };
        let key_cents = |key: i32| {
            let (repeats, degree) = keyboard.place(key)?;
            Some(repeats as f64 * octave_cents + self.degree_cents(degree))
        };
        KeyMap::from_cents(Some(keyboard.reference_hz), |key| {
            let cents = key_cents(key.into())? - key_cents(keyboard.reference_key)?;
            (keyboard.first_key..=keyboard.last_key)
                .contains(&key.into())
                .then_some(cents)
        })
    }
}

impl Keyboard {
    /// Each key plays the next degree.
    pub fn linear(middle_key: i32, reference_key: i32, reference_hz: f64) -> Self {
        Self {
            size: 0,
            first_key: 0,
            last_key: 127,
            middle_key,
            reference_key,
            reference_hz,
            octave_degree: 0,
            degrees: Vec::new(),
        }
    }

    /// How many patterns above the middle key a key lies, and its degree there.
    pub fn place(&self, key: i32) -> Option<(i64, i64)> {
        let steps = i64::from(key) - i64::from(self.middle_key);
        if self.size == 0 {
            return Some((0, steps));
        }
        let size = i64::from(self.size);
        let degree = (*self.degrees.get(steps.rem_euclid(size) as usize)?)?;
        Some((steps.div_euclid(size), degree.into()))
    }
}
