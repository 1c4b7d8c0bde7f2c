//! Makes the loop that the bench plays.

use crate::files::audio::Audio;
use crate::synth::player::Loop;
use crate::tuning::pitch;
use std::f64::consts::PI;
use std::ops::Range;

/// A shorter loop than this is a placeholder, not a sound.
const MIN_LOOP_FRAMES: usize = 32;
const CROSSFADE_SECONDS: f64 = 0.1;

fn mean_square(samples: &[f32]) -> f64 {
    samples
        .iter()
        .map(|level| f64::from(*level).powi(2))
        .sum::<f64>()
        / samples.len() as f64
}

/// The recording's own loop, or else its steady stretch joined end to start, at an RMS level of 1.
///
/// It is the louder channel alone, since a mix of two microphones can cancel a harmonic.
/// Silence has no loop.
pub fn tuning_loop(audio: &Audio, hz: Option<f64>) -> Option<Loop> {
    let own = audio
        .looped
        .clone()
        .filter(|frames| frames.len() >= MIN_LOOP_FRAMES);
    let frames = own
        .clone()
        .unwrap_or_else(|| pitch::sustain(&audio.channels, audio.rate_hz));
    let power = |channel: &&Vec<f32>| mean_square(&channel[frames.clone()]);
    let channel = audio
        .channels
        .iter()
        .max_by(|a, b| power(a).total_cmp(&power(b)))?;
    let mut samples = match own {
        Some(frames) => channel[frames].to_vec(),
        None => join_ends(channel, frames, audio.rate_hz, hz)?,
    };
    let mean = samples.iter().map(|level| f64::from(*level)).sum::<f64>() / samples.len() as f64;
    samples.iter_mut().for_each(|level| *level -= mean as f32);
    let rms = mean_square(&samples).sqrt() as f32;
    // A click in silence must not be raised to a bang.
    let scale = samples
        .iter()
        .fold(rms, |scale, level| scale.max(level.abs() / 8.0));
    samples.iter_mut().for_each(|level| *level /= scale);
    (rms > 1e-7).then_some(Loop {
        samples,
        rate_hz: audio.rate_hz,
    })
}

/// Cross-fades the end of a stretch into its start.
fn join_ends(
    channel: &[f32],
    frames: Range<usize>,
    rate_hz: f64,
    hz: Option<f64>,
) -> Option<Vec<f32>> {
    let stretch = &channel[frames];
    if stretch.len() < 2 * MIN_LOOP_FRAMES {
        return None;
    }
    let fade = ((CROSSFADE_SECONDS * rate_hz) as usize).min(stretch.len() / 4);
    let longest = stretch.len() - fade;
    // A whole number of cycles keeps the pitch. Of the last few, take the nearest to whole samples.
    let whole_cycles = hz.and_then(|hz| {
        let period = rate_hz / hz;
        let most = (longest as f64 / period) as usize;
        let lengths = ((most - most / 8).max(1)..=most).map(|cycles| cycles as f64 * period);
        let miss = |length: &f64| (length - length.round()).abs();
        lengths.min_by(|a, b| miss(a).total_cmp(&miss(b)))
    });
    let length = whole_cycles.map_or(longest, |length| length.round() as usize);
    let mut samples = stretch[..length].to_vec();
    let fade = fade.min(length);
    for (index, (level, past_end)) in samples
        .iter_mut()
        .zip(&stretch[length..length + fade])
        .enumerate()
    {
        let leaving = 0.5 + 0.5 * (PI * index as f64 / fade as f64).cos();
        *level += (past_end - *level) * leaving as f32;
    }
    Some(samples)
}
