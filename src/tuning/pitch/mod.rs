//! The pitch of a recording of one note, from the audio alone.
//!
//! 1. [`sustain`] tells a [`held`] note from a [`struck`] one, and finds the part to read.
//! 2. [`peaks`] finds the lines that stand out of the noise.
//! 3. A harmonic [`series`], a stiff [`string`] or a [`bell`] explains them, which settles the octave.
//! 4. For harmonics, [`phase`] follows each strong one's phase, whose slope is the frequency.
//!
//! Channels are combined as powers and slopes, never as waves, so they cannot cancel.

mod bell;
mod held;
mod peaks;
mod phase;
mod series;
mod string;
mod struck;
mod sustain;
#[cfg(test)]
pub mod tests;

pub use phase::Probe;
pub use sustain::{dies_away, sustain};

use crate::tuning::cents;
use struck::Struck;

/// Below this confidence there is no pitch at all.
const AUDIBLE: f64 = 0.1;
/// Below this confidence a pitch is shown, but never stored unasked.
const TRUSTED: f64 = 0.7;
/// The share of the power in the partials at which confidence halves: a tone 10 dB under its noise.
const HALF_TONAL: f64 = 0.1;
/// Within this, the phase of a dying note refines what its spectrum says.
const SAME_CENTS: f64 = 0.5;

/// A measured pitch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pitch {
    pub hz: f64,
    /// From 0 to 1. Noise, drift, other notes and a doubtful octave each lower it.
    pub confidence: f64,
}

impl Pitch {
    pub fn is_trusted(&self) -> bool {
        self.confidence >= TRUSTED
    }
}

/// Measures a recording, given as channels of one length. Noise and silence have no pitch.
pub fn detect(channels: &[Vec<f32>], rate_hz: f64) -> Option<Pitch> {
    let held = || held::measure(channels, rate_hz);
    let ring = sustain::ring(channels, rate_hz);
    let pitch = match ring.and_then(|ring| struck::measure(channels, rate_hz, &ring)) {
        None => held()?,
        Some(Struck::Inharmonic(pitch)) => pitch,
        Some(Struck::Harmonic(pitch)) => {
            let agrees = |held: &Pitch| cents(held.hz / pitch.hz).abs() < SAME_CENTS;
            let finer = held().filter(Pitch::is_trusted).filter(agrees);
            finer.map_or(pitch, |held| Pitch {
                hz: held.hz,
                confidence: held.confidence.max(pitch.confidence),
            })
        }
    };
    (pitch.confidence >= AUDIBLE).then_some(pitch)
}

/// 1 at 0, and a half at 1.
fn halved(x: f64) -> f64 {
    1.0 / (1.0 + x * x)
}

/// The value below which `share` of the values lie. There must be at least one.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let index = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}
