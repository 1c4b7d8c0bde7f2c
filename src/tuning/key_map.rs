//! The pitch of each MIDI key, in a form that the audio thread can copy and read.

use super::{Temperament, ratio};

/// Keys further than a thousand octaves from the anchor are unmapped: f64 ends at 1,023.
const MAX_CENTS: f64 = 1.2e6;

/// The pitches of the 128 keys. It holds no heap memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyMap {
    /// Each key's frequency over the anchor, or 0 where it is unmapped.
    ratios: [f64; 128],
    /// A keyboard map's own reference frequency. Without one the anchor is the reference A4.
    anchor_hz: Option<f64>,
}

impl KeyMap {
    /// A temperament built on `root`, in semitones above C, with A4 at the reference.
    pub fn tempered(temperament: Temperament, root: u8) -> Self {
        let offsets = temperament.offsets_cents(root);
        Self::from_cents(None, |key| {
            Some(100.0 * (f64::from(key) - 69.0) + offsets[usize::from(key % 12)])
        })
    }

    /// Frequencies that owe nothing to the reference. A key with none above 0 is unmapped.
    pub fn from_hz(hz: [f64; 128]) -> Self {
        Self {
            ratios: hz.map(|hz| if hz > 0.0 { hz } else { 0.0 }),
            anchor_hz: Some(1.0),
        }
    }

    pub(super) fn from_cents(anchor_hz: Option<f64>, cents: impl Fn(u8) -> Option<f64>) -> Self {
        let ratios = std::array::from_fn(|key| {
            cents(key as u8)
                .filter(|cents| cents.abs() <= MAX_CENTS)
                .map_or(0.0, ratio)
        });
        Self { ratios, anchor_hz }
    }

    /// A key's frequency: finite and positive, though a scale may put it far outside hearing.
    pub fn hz(&self, key: u8, reference_hz: f64) -> Option<f64> {
        let hz = self.ratios.get(usize::from(key))? * self.anchor_hz.unwrap_or(reference_hz);
        (hz > 0.0 && hz.is_finite()).then_some(hz)
    }
}
