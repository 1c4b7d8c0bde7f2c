//! Plain samples, as WAV and AIFF files hold them.

use super::{Audio, AudioError, MAX_LEVEL, Source, damaged};
use std::io::SeekFrom;
use std::ops::Range;

/// Frames read at a time.
const BATCH: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    Signed,
    Unsigned,
    Float,
}

pub struct Pcm {
    pub number: Number,
    pub sample_bytes: usize,
    pub is_big_endian: bool,
}

impl Pcm {
    /// Reads the whole frames in `data`.
    pub fn decode(
        &self,
        source: &mut impl Source,
        data: &Range<u64>,
        audio: &mut Audio,
    ) -> Result<(), AudioError> {
        let widths: &[usize] = match self.number {
            Number::Float => &[4, 8],
            _ => &[1, 2, 3, 4],
        };
        if !widths.contains(&self.sample_bytes) {
            let bits = 8 * self.sample_bytes;
            return Err(AudioError::Unsupported(format!("a width of {bits} bits")));
        }
        audio.is_16_bit = self.sample_bytes == 2;
        let frame_bytes = self.sample_bytes * audio.channels.len();
        let whole = data.end.saturating_sub(data.start) / frame_bytes as u64;
        let frames = whole.min(audio.max_frames() as u64) as usize;
        (audio.channels.iter_mut()).for_each(|channel| channel.reserve_exact(frames));
        source.seek(SeekFrom::Start(data.start))?;
        let mut bytes = Vec::new();
        for first in (0..frames).step_by(BATCH) {
            bytes.resize(BATCH.min(frames - first) * frame_bytes, 0);
            source.read_exact(&mut bytes)?;
            for (index, frame) in (first..).zip(bytes.chunks_exact(frame_bytes)) {
                let samples = frame.chunks_exact(self.sample_bytes);
                for (channel, sample) in audio.channels.iter_mut().zip(samples) {
                    let level = self.level(sample);
                    if !(-MAX_LEVEL..=MAX_LEVEL).contains(&level) {
                        let offset = data.start + (index * frame_bytes) as u64;
                        return Err(damaged(offset, format!("a sample is {level:e}")));
                    }
                    channel.push(level);
                }
            }
        }
        Ok(())
    }

    fn level(&self, sample: &[u8]) -> f32 {
        // With the highest byte at the top, integers of every width have one scale.
        let below = |bits: u64, byte: &u8| bits >> 8 | u64::from(*byte) << 56;
        let bits = match self.is_big_endian {
            true => sample.iter().rfold(0, below),
            false => sample.iter().fold(0, below),
        };
        let scaled = |bits: u64| bits as i64 as f32 / -(i64::MIN as f32);
        match (self.number, self.sample_bytes) {
            (Number::Float, 4) => f32::from_bits((bits >> 32) as u32),
            (Number::Float, _) => f64::from_bits(bits) as f32,
            (Number::Unsigned, _) => scaled(bits ^ 1 << 63),
            (Number::Signed, _) => scaled(bits),
        }
    }
}
