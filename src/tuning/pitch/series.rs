//! Chooses the fundamental whose harmonics explain a spectrum's peaks.
//!
//! Every subharmonic of the right answer explains as much as it does, so a lower candidate must
//! pay its way: with peaks that only it explains, against the harmonics that it lacks.

use super::peaks::Peak;
use std::ops::RangeInclusive;

/// From under a 32′ C at low pitch to the highest note that a `smpl` chunk holds.
pub const RANGE_HZ: RangeInclusive<f64> = 13.0..=13_289.0;
/// Candidates are these many of the strongest peaks, each divided by 1 to `MAX_DIVISOR`.
const ANCHORS: usize = 4;
const MAX_DIVISOR: u32 = 32;
/// How far a partial may lie from its place: 6 cents, and a little of a bin for noise.
const TOLERANCE: f64 = 0.0035;
const TOLERANCE_BINS: f64 = 0.15;
/// A tremulant puts side tones this near a partial: 35 cents.
const SIDEBANDS: f64 = 0.02;
/// Only the peaks up to this many strong ones count. Higher up, any low candidate fits.
const STRONG_PEAKS: usize = 24;
/// Peaks below this frequency count for less, as they do to the ear: blowers live there.
const RUMBLE_HZ: f64 = 60.0;
/// The share of the peaks' amplitude that buys one octave down.
const OCTAVE_COST: f64 = 0.015;
/// The same, for lacking every odd harmonic. Stopped pipes lack the even ones by nature.
const GAP_COST: f64 = 0.15;

pub struct Partial {
    pub number: u32,
    pub power: f64,
}

pub struct Series {
    pub hz: f64,
    /// The harmonics that are present, from the lowest up.
    pub partials: Vec<Partial>,
    /// From 0 to 1: how much of the peaks' power it explains, how clearly it won, and how whole it is.
    pub certainty: f64,
}

struct Candidate {
    hz: f64,
    /// The share of its lower odd harmonics that is missing.
    gaps: f64,
    score: f64,
}

pub fn weight(peak: &Peak) -> f64 {
    peak.power.sqrt() * peak.hz / (peak.hz + RUMBLE_HZ)
}

pub fn find(peaks: &[Peak], bin_hz: f64) -> Option<Series> {
    let strongest = peaks.iter().map(weight).fold(0.0, f64::max);
    let mut strong = (0..peaks.len()).filter(|index| weight(&peaks[*index]) > 0.1 * strongest);
    let low = &peaks[..strong.nth(STRONG_PEAKS).unwrap_or(peaks.len())];
    let mut anchors = low.to_vec();
    anchors.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    let mut candidates: Vec<Candidate> = (anchors.iter().take(ANCHORS))
        .flat_map(|anchor| (1..=MAX_DIVISOR).map(|divisor| anchor.hz / f64::from(divisor)))
        .filter(|hz| RANGE_HZ.contains(hz) && *hz > 3.5 * bin_hz)
        .map(|hz| judge(hz, low, bin_hz))
        .collect();
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    let best = candidates.first()?;
    let rival = candidates
        .iter()
        .find(|other| (other.hz / best.hz).ln().abs() > 2.0 * SIDEBANDS);
    let lead = rival.map_or(1.0, |rival| (best.score - rival.score) / OCTAVE_COST);
    let is_near = |peak: &&Peak| {
        let miss_hz = (peak.hz - (peak.hz / best.hz).round() * best.hz).abs();
        miss_hz < (SIDEBANDS * peak.hz).min(best.hz / 4.0)
    };
    let power = |peak: &Peak| peak.power;
    let own: f64 = low.iter().filter(is_near).map(power).sum();
    let explained = own / low.iter().map(power).sum::<f64>();
    let partials = harmonics(best.hz, peaks, bin_hz).map(|(partial, _)| partial);
    let partials: Vec<Partial> = partials.collect();
    // Any few lines are high harmonics of something. It takes two for each that is missing below.
    let missing = partials
        .first()
        .map_or(0, |lowest| lowest.number.saturating_sub(1));
    let support = (partials.len() as f64 / f64::from(2 * missing))
        .min(1.0)
        .powi(2);
    Some(Series {
        hz: best.hz,
        partials,
        certainty: explained.powi(2)
            * (0.4 + 0.6 * lead.min(1.0))
            * (1.0 - best.gaps.powi(3))
            * support,
    })
}

/// The peaks that are harmonics of `hz`, each with its weight less the odds of a chance match.
fn harmonics(hz: f64, peaks: &[Peak], bin_hz: f64) -> impl Iterator<Item = (Partial, f64)> {
    peaks.iter().filter_map(move |peak| {
        let number = (peak.hz / hz).round();
        let tolerance_hz = TOLERANCE * peak.hz + TOLERANCE_BINS * bin_hz;
        let chance = (2.0 * tolerance_hz / hz).min(1.0);
        let partial = Partial {
            number: number as u32,
            power: peak.power,
        };
        ((peak.hz - number * hz).abs() <= tolerance_hz)
            .then(|| (partial, weight(peak) * (1.0 - chance)))
    })
}

fn judge(hz: f64, peaks: &[Peak], bin_hz: f64) -> Candidate {
    let (partials, weights): (Vec<Partial>, Vec<f64>) = harmonics(hz, peaks, bin_hz).unzip();
    let explained = weights.iter().sum::<f64>() / peaks.iter().map(weight).sum::<f64>();
    // Gaps count only up to the loudest partial: above it a spectrum may end anywhere. An odd
    // harmonic just above it counts in favour, since a fundamental may be missing.
    let loudest = partials.iter().max_by(|a, b| a.power.total_cmp(&b.power));
    let loudest = loudest.map_or(1, |partial| partial.number);
    let is_missing = |number: &u32| partials.iter().all(|partial| partial.number != *number);
    let odd = (1..=loudest + u32::from(!is_missing(&(loudest + 1)))).step_by(2);
    let gaps = odd.clone().filter(is_missing).count() as f64 / odd.count() as f64;
    Candidate {
        hz,
        gaps,
        score: explained + OCTAVE_COST * hz.log2() - GAP_COST * gaps * gaps,
    }
}
