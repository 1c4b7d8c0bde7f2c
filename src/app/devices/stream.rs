//! Playing on a sound card, and recording from one.

use super::cards::{self, Direction};
use super::format::{self, for_sample_type};
use crate::app::audio_input::{Capture, Gap, InputBuffer};
use crate::app::instrument::SharedInstrument;
use crate::dither::{Depth, Dither};
use anyhow::{Context, Result};
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, Sample, SampleFormat, SizedSample, StreamConfig,
};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub const DEFAULT_PERIOD_FRAMES: u32 = 512;
/// A Bluetooth device may take seconds to wake.
const PATIENCE: Option<Duration> = Some(Duration::from_secs(10));
/// The largest sample that does not wrap round in any integer format.
const CEILING: f32 = 1.0 - 1.0 / (1 << 23) as f32;

/// The first error after which a stream cannot go on.
type Failure = Arc<OnceLock<cpal::Error>>;

/// It runs until it is dropped.
pub struct Stream {
    stream: cpal::Stream,
    failure: Failure,
    pub name: String,
    pub rate_hz: u32,
}

impl Stream {
    /// The card's own rate is the default, since the system would convert any other.
    pub fn play(
        card: &Device,
        rate_hz: Option<u32>,
        period_frames: Option<u32>,
        instrument: &SharedInstrument,
    ) -> Result<Self> {
        let build = |config, format, failure: &Failure| {
            let (instrument, on_error) = (instrument.clone(), on_error(failure, None));
            for_sample_type!(format, player(card, config, instrument, on_error))
        };
        Self::open(card, Direction::Output, rate_hz, period_frames, build)
    }

    pub fn record(card: &Device, input: &InputBuffer) -> Result<Self> {
        let build = |config: StreamConfig, format, failure: &Failure| {
            let capture = input.open(cards::name(card), config.sample_rate.into());
            let on_error = on_error(failure, Some(capture.gap.clone()));
            for_sample_type!(format, recorder(card, config, capture, on_error))
        };
        Self::open(card, Direction::Input, None, None, build)
    }

    fn open(
        card: &Device,
        direction: Direction,
        rate_hz: Option<u32>,
        period_frames: Option<u32>,
        build: impl Fn(StreamConfig, SampleFormat, &Failure) -> Result<cpal::Stream, cpal::Error>,
    ) -> Result<Self> {
        let name = cards::name(card);
        let open = || {
            let (own, offers): (_, Vec<_>) = match direction {
                Direction::Output => (
                    card.default_output_config()?,
                    card.supported_output_configs()?.collect(),
                ),
                Direction::Input => (
                    card.default_input_config()?,
                    card.supported_input_configs()?.collect(),
                ),
            };
            let rate_hz = rate_hz.unwrap_or(own.sample_rate());
            let period_frames = period_frames.unwrap_or(DEFAULT_PERIOD_FRAMES);
            let (mut config, format) = format::nearest(offers.into_iter(), rate_hz, period_frames)
                .context("it has no rate and sample format that Piecewise can use")?;
            let failure = Failure::default();
            // A card may refuse a period that it offers, with this rate and these channels.
            let stream = build(config, format, &failure).or_else(|_| {
                config.buffer_size = BufferSize::Default;
                build(config, format, &failure)
            })?;
            stream.play()?;
            anyhow::Ok(Self {
                stream,
                failure,
                name: name.clone(),
                rate_hz: config.sample_rate,
            })
        };
        open().with_context(|| format!("{name} could not be opened"))
    }

    pub fn period_frames(&self) -> u32 {
        self.stream.buffer_size().unwrap_or_default()
    }

    pub fn failure(&self) -> Option<String> {
        let error = self.failure.get()?;
        Some(format!("{} has stopped: {error}", self.name))
    }
}

fn on_error(failure: &Failure, gap: Option<Gap>) -> Box<dyn FnMut(cpal::Error) + Send> {
    let failure = failure.clone();
    Box::new(move |error| match error.kind() {
        ErrorKind::Xrun | ErrorKind::DeviceChanged => gap.iter().for_each(Gap::mark),
        ErrorKind::RealtimeDenied => {}
        _ => _ = failure.set(error),
    })
}

fn player<T: SizedSample + FromSample<f32>>(
    card: &Device,
    config: StreamConfig,
    instrument: SharedInstrument,
    on_error: Box<dyn FnMut(cpal::Error) + Send>,
) -> Result<cpal::Stream, cpal::Error> {
    let channels = usize::from(config.channels);
    let mut dither = Dither::new(1);
    #[cfg(windows)]
    let first_block = std::sync::Once::new();
    // The block comes filled with silence.
    let fill = move |block: &mut [T], _: &_| {
        #[cfg(windows)]
        first_block.call_once(crate::app::windows::hurry_this_thread);
        if let Some(mut instrument) = instrument.try_take() {
            instrument.play(block.len() / channels, |start, left, right| {
                let frames = &mut block[start * channels..];
                interleave(left, right, frames, channels, &mut dither);
            });
        }
    };
    card.build_output_stream(config, fill, on_error, PATIENCE)
}

/// A mono card gets the mean, and channels beyond the second get nothing.
fn interleave<T: SizedSample + FromSample<f32>>(
    left: &mut [f32],
    right: &mut [f32],
    frames: &mut [T],
    channels: usize,
    dither: &mut Dither,
) {
    if channels == 1 {
        for (left, right) in left.iter_mut().zip(&*right) {
            *left = 0.5 * (*left + right);
        }
    }
    if T::FORMAT.bits_per_sample() == 16 {
        dither.process(Depth::Bits16, left, right);
    }
    for (frame, (left, right)) in frames
        .chunks_exact_mut(channels)
        .zip(left.iter().zip(&*right))
    {
        for (slot, sample) in frame.iter_mut().zip([*left, *right]) {
            *slot = T::from_sample(if T::FORMAT.is_float() {
                sample
            } else {
                sample.clamp(-1.0, CEILING)
            });
        }
    }
}

fn recorder<T: SizedSample>(
    card: &Device,
    config: StreamConfig,
    mut capture: Capture,
    on_error: Box<dyn FnMut(cpal::Error) + Send>,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels);
    // An instrument may be in either of the first two sockets. Later channels are often loop-backs.
    let heard = channels.min(2);
    let take = move |block: &[T], _: &_| {
        capture.push(block.chunks_exact(channels).map(|frame| {
            let samples = frame[..heard].iter().map(|x| f32::from_sample(*x));
            samples.sum::<f32>() / heard as f32
        }));
    };
    card.build_input_stream(config, take, on_error, PATIENCE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use cpal::I24;

    fn written<T: SizedSample + FromSample<f32>>(sides: [f32; 2], channels: usize) -> Vec<T> {
        const FRAMES: usize = 10_000;
        let [mut left, mut right] = sides.map(|sample| vec![sample; FRAMES]);
        let mut frames = vec![T::EQUILIBRIUM; FRAMES * channels];
        interleave(
            &mut left,
            &mut right,
            &mut frames,
            channels,
            &mut Dither::new(1),
        );
        frames
    }

    #[test]
    fn two_sides_fit_one_channel_or_four() {
        assert_eq!(written::<f32>([0.5, 0.25], 1)[..2], [0.375, 0.375]);
        assert_eq!(
            written::<f32>([0.5, 2.0], 4)[..5],
            [0.5, 2.0, 0.0, 0.0, 0.5]
        );
    }

    #[test]
    fn an_overload_clips_and_does_not_wrap_round() {
        let frames = written::<I24>([1.5, -1.5], 2);
        assert_eq!(
            [frames[0].inner(), frames[1].inner()],
            [8_388_607, -8_388_608]
        );
    }

    #[test]
    fn a_card_of_16_bits_keeps_what_lies_below_its_last_bit() {
        let frames = written::<i16>([0.25 / 32_768.0; 2], 2);
        let mean = frames.iter().map(|x| f64::from(*x)).sum::<f64>() / frames.len() as f64;
        assert!((mean - 0.25).abs() < 0.02, "{mean}");
    }
}
