//! WAV and RF64 files, the only ones in which we store a pitch.

pub(super) mod sampler;
#[cfg(test)]
pub mod tests;
mod write;

pub use sampler::{STORABLE_HZ, pitch_fields, pitch_hz};
pub use write::{Undo, check_writable, write_pitch};
#[cfg(any(test, feature = "internals"))]
pub use write::{edits, splice};

use super::chunks::{Family, Form};
use super::pcm::{Number, Pcm};
use super::{Audio, AudioError, Source, bytes_at, damaged};
use std::ops::Range;

const PCM: u32 = 1;
const FLOAT: u32 = 3;
const EXTENSIBLE: u32 = 0xFFFE;

pub(super) fn decode(source: &mut impl Source, span: Range<u64>) -> Result<Audio, AudioError> {
    let form = Form::read(source, span, Family::Riff)?;
    let (pcm, mut audio) = read_format(source, &form)?;
    pcm.decode(source, &form.needed(b"data")?.body, &mut audio)?;
    audio.chunks = form.others(source)?;
    audio.flaw = form.warning().or(audio.flaw);
    Ok(audio)
}

/// The little-endian words at the start of some bytes, with 0 for those that are missing.
fn words<const N: usize>(bytes: &[u8]) -> [u32; N] {
    let words = bytes.as_chunks().0;
    std::array::from_fn(|index| words.get(index).copied().map_or(0, u32::from_le_bytes))
}

/// Reads the `fmt ` chunk.
fn read_format(source: &mut impl Source, form: &Form) -> Result<(Pcm, Audio), AudioError> {
    let body = &form.needed(b"fmt ")?.body;
    let lie = |cause: String| Err(damaged(body.start, format!("the 'fmt ' chunk {cause}")));
    let size = body.end - body.start;
    if size < 16 {
        return lie(format!("has only {size} bytes"));
    }
    let halves = |word: u32| (word & 0xFFFF, word >> 16);
    let [kind, rate_hz, bytes_per_second, sizes, _, _, subformat] =
        words(&bytes_at(source, body.start, 28)?);
    let ((mut tag, channels), (frame_bytes, bits)) = (halves(kind), halves(sizes));
    if tag == EXTENSIBLE {
        if size < 40 {
            return lie(format!("is extensible, but has only {size} bytes"));
        }
        tag = subformat;
    }
    if tag != PCM && tag != FLOAT {
        let name = format!("compressed audio (format {tag:#x})");
        return Err(AudioError::Unsupported(name));
    }
    let mut audio = Audio::new(rate_hz.into(), channels as usize, body.start)?;
    let mut sample_bytes = bits.div_ceil(8);
    // Surge's export gives the frame's size in bits.
    if frame_bytes != sample_bytes * channels && frame_bytes != bits * channels {
        // Of the width, the frame's size and the bytes per second, two must agree.
        let fault = format!("puts {channels} × {bits} bits in frames of {frame_bytes} bytes");
        let agrees = |bytes: u32| bytes.checked_mul(rate_hz) == Some(bytes_per_second);
        if agrees(frame_bytes)
            && frame_bytes % channels == 0
            && frame_bytes > sample_bytes * channels
        {
            sample_bytes = frame_bytes / channels;
        } else if agrees(sample_bytes * channels) || frame_bytes == sample_bytes {
            audio.flaw = Some(format!("the 'fmt ' chunk {fault}"));
        } else {
            return lie(fault);
        }
    }
    let number = match (tag, sample_bytes) {
        (FLOAT, _) => Number::Float,
        (_, 1) => Number::Unsigned,
        _ => Number::Signed,
    };
    let pcm = Pcm {
        number,
        sample_bytes: sample_bytes as usize,
        is_big_endian: false,
    };
    Ok((pcm, audio))
}
