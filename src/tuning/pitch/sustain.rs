//! Finds the steady part of a note from its loudness.

use super::quantile;
use std::ops::{Range, RangeInclusive};

/// Loudness is read this often, over five steps: two cycles of a 32′ C.
const STEP_SECONDS: f64 = 0.025;
const STEPS_PER_READING: usize = 5;
/// A pipe settles within about this time, or within a fifth of a short note.
const ATTACK_SECONDS: f64 = 0.6;
/// The pitch falls as the pallet closes, before the level does.
const RELEASE_SECONDS: f64 = 0.15;
/// More adds time, not accuracy.
const MAX_SECONDS: f64 = 12.0;
/// A struck note is near its loudest within this time, as the readings see it.
const RISE_SECONDS: f64 = 0.15;
/// How much of it is read. Later, a bell is left with its hum, and a string with the room's noise.
const RING_SECONDS: RangeInclusive<f64> = 0.2..=2.0;

/// The power about each step, without DC, and the step's length in frames.
fn loudness(channels: &[Vec<f32>], rate_hz: f64) -> (Vec<f64>, usize) {
    let step = (STEP_SECONDS * rate_hz) as usize;
    let length = channels[0].len();
    let reading = |index: usize| {
        let first = index.saturating_sub(STEPS_PER_READING / 2) * step;
        let frames = first..length.min(first + STEPS_PER_READING * step);
        let variance = |channel: &Vec<f32>| {
            let levels = channel[frames.clone()]
                .iter()
                .map(|level| f64::from(*level));
            let mean = levels.clone().sum::<f64>() / frames.len() as f64;
            levels.map(|level| (level - mean).powi(2)).sum::<f64>() / frames.len() as f64
        };
        channels.iter().map(variance).sum()
    };
    ((0..length.div_ceil(step)).map(reading).collect(), step)
}

/// The frames between the attack and the release. Empty for silence.
pub fn sustain(channels: &[Vec<f32>], rate_hz: f64) -> Range<usize> {
    let (powers, step) = loudness(channels, rate_hz);
    // The level of the note is one that it holds for a while: not a chiff's, nor a long tail's.
    let peak = powers.iter().copied().fold(0.0, f64::max);
    let heard: Vec<f64> = powers
        .iter()
        .copied()
        .filter(|power| *power > peak / 300.0)
        .collect();
    if heard.is_empty() {
        return 0..0;
    }
    let threshold = quantile(heard, 0.7) / 4.0;
    // The run of steps in which the loud most outnumber the quiet. It bridges the dips of a
    // beat, and leaves out a knock before or after the note.
    let (mut best, mut best_lead, mut start, mut lead) = (0..0, 0, 0, 0);
    for (index, power) in powers.iter().enumerate() {
        lead += if *power >= threshold { 1 } else { -1 };
        if lead < 0 {
            (start, lead) = (index + 1, 0);
        } else if lead > best_lead {
            (best, best_lead) = (start..index + 1, lead);
        }
    }
    let (start, end) = (best.start * step, channels[0].len().min(best.end * step));
    let frames = |seconds: f64| (seconds * rate_hz) as usize;
    let first = start + frames(ATTACK_SECONDS).min((end - start) / 5);
    let last = end - frames(RELEASE_SECONDS).min((end - start) / 10);
    first..last.min(first + frames(MAX_SECONDS))
}

/// Whether a recording is over within its first third, as a release is and a held note is not.
pub fn dies_away(channels: &[Vec<f32>], rate_hz: f64) -> bool {
    let (powers, _) = loudness(channels, rate_hz);
    let (early, late) = powers.split_at(powers.len() / 3);
    early.iter().sum::<f64>() > 4.0 * late.iter().sum::<f64>()
}

/// How a struck or plucked note rings.
pub struct Ring {
    /// From just after the blow.
    pub frames: Range<usize>,
    /// The time that it takes to fall by 30 dB, or to end.
    pub seconds: f64,
}

/// Nothing for a note that holds its level.
pub fn ring(channels: &[Vec<f32>], rate_hz: f64) -> Option<Ring> {
    let (powers, step) = loudness(channels, rate_hz);
    let peak = powers.iter().copied().fold(0.0, f64::max);
    let start = powers.iter().position(|power| *power > peak / 10.0)?;
    let end = powers.iter().rposition(|power| *power > peak / 1000.0)? + 1;
    // It is at its loudest at once, and each quarter of it is softer than the one before.
    let rise = powers[start..]
        .iter()
        .position(|power| *power > peak / 2.0)?;
    let quarter = |n: usize| start + (end - start) * n / 4;
    let mean = |n| {
        powers[quarter(n)..quarter(n + 1)].iter().sum::<f64>()
            / (quarter(n + 1) - quarter(n)) as f64
    };
    let [first, second, third, last] = [0, 1, 2, 3].map(mean);
    // The readings blur the first two quarters of the shortest notes.
    let is_falling = first > 1.4 * second || end - start < 4 * STEPS_PER_READING;
    let is_struck =
        rise as f64 * STEP_SECONDS <= RISE_SECONDS && is_falling && first > 2.0 * third.max(last);
    // A reading looks ahead, so the blow itself is sought in the samples.
    let after = |channel: &Vec<f32>| {
        let least = (peak / channels.len() as f64).sqrt() as f32 / 2.0;
        let first = start.saturating_sub(STEPS_PER_READING / 2) * step;
        let rest = channel[first];
        Some(
            first
                + channel[first..]
                    .iter()
                    .position(|level| (level - rest).abs() > least)?,
        )
    };
    let blow = channels
        .iter()
        .filter_map(after)
        .min()
        .filter(|_| is_struck)?;
    let seconds = (end * step).saturating_sub(blow) as f64 / rate_hz;
    let length = seconds.clamp(*RING_SECONDS.start(), *RING_SECONDS.end()) * rate_hz;
    Some(Ring {
        frames: blow..channels[0].len().min(blow + length as usize),
        seconds,
    })
}
