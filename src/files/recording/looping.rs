//! Makes the sounds that the bench plays.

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
/// Silence has no loop. Also returns the frames that it was made from.
pub fn tuning_loop(audio: &Audio, hz: Option<f64>) -> Option<(Loop, Range<usize>)> {
    let own = audio
        .looped
        .clone()
        .filter(|frames| frames.len() >= MIN_LOOP_FRAMES);
    let frames = own
        .clone()
        .unwrap_or_else(|| pitch::sustain(&audio.channels, audio.rate_hz));
    let channel = louder(audio, &frames)?;
    let samples = match own {
        Some(frames) => channel[frames].to_vec(),
        None => join_ends(channel, frames.clone(), audio.rate_hz, hz)?,
    };
    let count = samples.len();
    Some((levelled(samples, count, audio.rate_hz, true)?, frames))
}

/// A whole recording, to be heard once. At its loudest it is as loud as a [`tuning_loop`].
pub fn whole(audio: &Audio) -> Option<Loop> {
    let mut samples = louder(audio, &(0..audio.frames()))?.to_vec();
    let fade = ((CROSSFADE_SECONDS * audio.rate_hz) as usize).min(samples.len() / 4);
    for (index, level) in samples.iter_mut().rev().take(fade).enumerate() {
        *level *= index as f32 / fade as f32;
    }
    levelled(samples, fade.max(1), audio.rate_hz, false)
}

fn louder<'a>(audio: &'a Audio, frames: &Range<usize>) -> Option<&'a [f32]> {
    let power = |channel: &&Vec<f32>| mean_square(&channel[frames.clone()]);
    let channel = (audio.channels.iter()).max_by(|a, b| power(a).total_cmp(&power(b)))?;
    Some(channel)
}

/// Removes any offset, and brings the loudest run of `span` samples to an RMS level of 1.
fn levelled(mut samples: Vec<f32>, span: usize, rate_hz: f64, repeats: bool) -> Option<Loop> {
    let mean = samples.iter().map(|level| f64::from(*level)).sum::<f64>() / samples.len() as f64;
    samples.iter_mut().for_each(|level| *level -= mean as f32);
    let rms = samples
        .chunks(span)
        .map(mean_square)
        .fold(0.0, f64::max)
        .sqrt() as f32;
    // A click in silence must not be raised to a bang.
    let scale = samples
        .iter()
        .fold(rms, |scale, level| scale.max(level.abs() / 8.0));
    samples.iter_mut().for_each(|level| *level /= scale);
    (rms > 1e-7).then_some(Loop {
        samples,
        rate_hz,
        repeats,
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
