//! The pitch of a struck or plucked note.
//!
//! Its partials ring freely, so they need not be harmonic, and the highest notes are over in a
//! fraction of a second. The blow also knocks the whole instrument, often louder than the note.

use super::peaks::{Peak, Spectrum};
use super::sustain::Ring;
use super::{HALF_TONAL, Pitch, bell, halved, string};

/// Cycles of the clearest partial that are read. By then a piano's top notes have died, and
/// only the strings that rang in sympathy are left.
const CYCLES: f64 = 1000.0;
const MIN_SECONDS: f64 = 0.2;
/// The knock's resonances stand less than 30 dB out of their surroundings. They are left out
/// where a line is ten times as clear.
const KNOCK_PROMINENCE: f64 = 1000.0;
const KNOCK_SHARE: f64 = 0.1;
/// The prominence of the clearest line at which confidence halves.
const HALF_PROMINENCE: f64 = 400.0;
/// The cycles that a note rings for at which confidence halves.
const HALF_CYCLES: f64 = 12.0;

pub enum Struck {
    /// As far as the spectrum can tell.
    Harmonic(Pitch),
    Inharmonic(Pitch),
}

fn clearest(peaks: &[Peak]) -> Option<Peak> {
    (peaks.iter().copied()).max_by(|a, b| a.prominence.total_cmp(&b.prominence))
}

pub fn measure(channels: &[Vec<f32>], rate_hz: f64, ring: &Ring) -> Option<Struck> {
    let spectrum = |seconds: f64| {
        let frames = ring.frames.len().min((seconds * rate_hz) as usize);
        let channels = channels
            .iter()
            .map(|channel| &channel[ring.frames.start..][..frames]);
        Spectrum::new(&channels.collect::<Vec<_>>(), rate_hz)
    };
    let rough_hz = clearest(&spectrum(f64::MAX)?.peaks())?.hz;
    let spectrum = spectrum((CYCLES / rough_hz).max(MIN_SECONDS))?;
    let mut peaks = spectrum.peaks();
    let prominence = clearest(&peaks)?.prominence;
    peaks.retain(|peak| peak.prominence >= (KNOCK_SHARE * prominence).min(KNOCK_PROMINENCE));

    let string = string::fit(&peaks, spectrum.bin_hz);
    if let Some(pitch) = bell::strike_note(&peaks, string.as_ref()) {
        return Some(Struck::Inharmonic(pitch));
    }
    let string = string?;
    let mut confidence = string.certainty
        * halved(HALF_TONAL * spectrum.power_above(0.5 * string.hz) / string.power)
        * halved(HALF_PROMINENCE / prominence)
        * halved(HALF_CYCLES / (ring.seconds * string.hz));
    if string.has_foreign_overtones {
        confidence = confidence.min(bell::CONFIDENCE);
    }
    let hz = string.hz;
    Some(match string.is_stiff || string.has_foreign_overtones {
        true => Struck::Inharmonic(Pitch { hz, confidence }),
        false => Struck::Harmonic(Pitch { hz, confidence }),
    })
}
