//! Picks the rate, period, channels and sample format nearest to those that are wanted.

use crate::filter::RATES_HZ;
use cpal::{
    BufferSize, SampleFormat, StreamConfig, SupportedBufferSize, SupportedStreamConfigRange,
};

/// The best first.
const SAMPLE_FORMATS: [SampleFormat; 7] = [
    SampleFormat::F32,
    SampleFormat::I32,
    SampleFormat::I24,
    SampleFormat::F64,
    SampleFormat::I16,
    SampleFormat::U16,
    SampleFormat::U8,
];

/// Calls a function for the type of a sample format that [`nearest`] has picked.
macro_rules! for_sample_type {
    ($format:expr, $function:ident($($argument:expr),*)) => {
        match $format {
            cpal::SampleFormat::I32 => $function::<i32>($($argument),*),
            cpal::SampleFormat::I24 => $function::<cpal::I24>($($argument),*),
            cpal::SampleFormat::F64 => $function::<f64>($($argument),*),
            cpal::SampleFormat::I16 => $function::<i16>($($argument),*),
            cpal::SampleFormat::U16 => $function::<u16>($($argument),*),
            cpal::SampleFormat::U8 => $function::<u8>($($argument),*),
            _ => $function::<f32>($($argument),*),
        }
    };
}
pub(super) use for_sample_type;

/// The rate matters most, then two channels, then the sample format.
pub fn nearest(
    offers: impl Iterator<Item = SupportedStreamConfigRange>,
    rate_hz: u32,
    period_frames: u32,
) -> Option<(StreamConfig, SampleFormat)> {
    let usable = offers.filter_map(|offer| {
        let format = offer.sample_format();
        let format_rank = SAMPLE_FORMATS.iter().position(|known| *known == format)?;
        let config = StreamConfig {
            channels: offer.channels(),
            sample_rate: rate_hz
                .max(offer.min_sample_rate())
                .min(offer.max_sample_rate()),
            buffer_size: match *offer.buffer_size() {
                SupportedBufferSize::Range { min, max } => {
                    BufferSize::Fixed(period_frames.max(min).min(max))
                }
                SupportedBufferSize::Unknown => BufferSize::Default,
            },
        };
        let distance = (
            config.sample_rate.abs_diff(rate_hz),
            config.channels < 2,
            config.channels,
            format_rank,
        );
        let is_playable = config.channels > 0 && RATES_HZ.contains(&config.sample_rate.into());
        is_playable.then_some((distance, (config, format)))
    });
    let best = usable.min_by_key(|(distance, _)| *distance);
    best.map(|(_, picked)| picked)
}

#[cfg(test)]
mod tests {
    use super::*;
    use SampleFormat::{DsdU8, F32, I16, I32};

    type Offer = (u16, [u32; 2], [u32; 2], SampleFormat);

    fn pick(offers: &[Offer], rate_hz: u32) -> Option<(u16, u32, BufferSize, SampleFormat)> {
        let offers = offers.iter().map(|&(channels, rates, [min, max], format)| {
            let periods = SupportedBufferSize::Range { min, max };
            SupportedStreamConfigRange::new(channels, rates[0], rates[1], periods, format)
        });
        let (config, format) = nearest(offers, rate_hz, 512)?;
        Some((
            config.channels,
            config.sample_rate,
            config.buffer_size,
            format,
        ))
    }

    #[test]
    fn a_card_with_one_period_to_each_rate_gets_that_period() {
        let wasapi = [
            (2, [44_100; 2], [441; 2], F32),
            (2, [48_000; 2], [480; 2], F32),
        ];
        let at = |rate_hz, frames| Some((2, rate_hz, BufferSize::Fixed(frames), F32));
        assert_eq!(pick(&wasapi, 48_000), at(48_000, 480));
        assert_eq!(pick(&wasapi, 44_100), at(44_100, 441));
        assert_eq!(pick(&wasapi, 96_000), at(48_000, 480));
    }

    #[test]
    fn more_channels_come_before_mono_and_more_bits_before_fewer() {
        let offer = |channels, format| (channels, [8_000, 192_000], [32, 4096], format);
        let offers = [offer(1, F32), offer(8, I32), offer(4, I16), offer(4, I32)];
        let expected = (4, 48_000, BufferSize::Fixed(512), I32);
        assert_eq!(pick(&offers, 48_000), Some(expected));
        assert_eq!(pick(&offers[..1], 48_000).unwrap().0, 1);
        assert_eq!(pick(&[offer(2, DsdU8)], 48_000), None);
    }
}
