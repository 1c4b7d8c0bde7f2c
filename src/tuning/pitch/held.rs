//! The pitch of a note that is blown or bowed.
//!
//! A blown pipe is a self-sustained oscillator, so its partials are exact multiples of one
//! frequency. Wind noise, hum and the pipe's own passive resonances are not.

use super::peaks::Spectrum;
use super::{HALF_TONAL, Pitch, TRUSTED, bell, halved, phase, series, string, sustain};

/// The length of sustain at which confidence halves: a knock rings about this long.
const HALF_SECONDS: f64 = 0.08;
/// The change of pitch through the sustain at which confidence halves.
const HALF_DRIFT_CENTS: f64 = 10.0;

pub fn measure(channels: &[Vec<f32>], rate_hz: f64) -> Option<Pitch> {
    let frames = sustain(channels, rate_hz);
    let steady: Vec<&[f32]> = channels
        .iter()
        .map(|channel| &channel[frames.clone()])
        .collect();
    let spectrum = Spectrum::new(&steady, rate_hz)?;
    let peaks = spectrum.peaks();
    let heard = |power: f64| {
        halved(HALF_TONAL * spectrum.power_above(0.0) / power)
            * halved(HALF_SECONDS * rate_hz / frames.len() as f64)
    };

    // A short piece of a large bell or a long string holds its level too.
    let string = string::fit(&peaks, spectrum.bin_hz);
    if let Some(pitch) = bell::strike_note(&peaks, string.as_ref()) {
        return Some(pitch);
    }
    if let Some(string) = string.filter(|string| string.is_stiff && string.certainty > TRUSTED) {
        return Some(Pitch {
            hz: string.hz,
            confidence: string.certainty * heard(string.power),
        });
    }

    let series = series::find(&peaks, spectrum.bin_hz)?;
    let slope = phase::measure(&steady, rate_hz, &series)?;
    let power = series.partials.iter().map(|partial| partial.power).sum();
    Some(Pitch {
        hz: slope.hz,
        confidence: series.certainty * heard(power) * halved(slope.drift_cents / HALF_DRIFT_CENTS),
    })
}
