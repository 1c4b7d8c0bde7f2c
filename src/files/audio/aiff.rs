//! AIFF and AIFF-C: the chunks and samples of WAV, but big-endian and under other names.

use super::chunks::{Family, Form};
use super::pcm::{Number, Pcm};
use super::{Audio, AudioError, Source, bytes_at, damaged};
use crate::tuning::ratio;
use std::ops::Range;

/// The big-endian number in some bytes.
fn number(bytes: &[u8]) -> u64 {
    (bytes.iter()).fold(0, |sum, byte| sum << 8 | u64::from(*byte))
}

pub fn decode(source: &mut impl Source, span: Range<u64>) -> Result<Audio, AudioError> {
    let is_aifc = bytes_at(source, span.start + 8, 4)? == b"AIFC";
    let form = Form::read(source, span, Family::Aiff)?;
    let place = &form.needed(b"COMM")?.body;
    let common = bytes_at(source, place.start, 22.min(place.end - place.start))?;
    if common.len() < 18 {
        let cause = format!("the 'COMM' chunk has only {} bytes", common.len());
        return Err(damaged(place.start, cause));
    }
    // An 80-bit float: a biased exponent, and a mantissa with its leading one.
    let exponent = number(&common[8..10]) as f64 - 16_383.0 - 63.0;
    let rate_hz = number(&common[10..18]) as f64 * exponent.exp2();
    let mut audio = Audio::new(rate_hz, number(&common[..2]) as usize, place.start)?;

    let width = number(&common[6..8]).div_ceil(8) as usize;
    let kind = common.get(18..22).filter(|_| is_aifc).unwrap_or(b"none");
    let (number_kind, sample_bytes, is_big_endian) = match &kind.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (Number::Signed, width, true),
        b"sowt" => (Number::Signed, width, false),
        b"raw " => (Number::Unsigned, width, true),
        b"in24" => (Number::Signed, 3, true),
        b"42ni" => (Number::Signed, 3, false),
        b"in32" => (Number::Signed, 4, true),
        b"23ni" => (Number::Signed, 4, false),
        b"fl32" => (Number::Float, 4, true),
        b"fl64" => (Number::Float, 8, true),
        _ => {
            let name = format!("compressed audio ('{}')", kind.escape_ascii());
            return Err(AudioError::Unsupported(name));
        }
    };
    let pcm = Pcm {
        number: number_kind,
        sample_bytes,
        is_big_endian,
    };
    let sound = &form.needed(b"SSND")?.body;
    let start = sound.start + 8 + number(&bytes_at(source, sound.start, 4)?);
    // The chunk may be filled up beyond the last frame. A recorder that streams counts none.
    let end = match number(&common[2..6]) {
        0 => sound.end,
        frames => (sound.end).min(start + frames * (sample_bytes * audio.channels.len()) as u64),
    };
    pcm.decode(source, &(start..end), &mut audio)?;
    audio.chunks = form.others(source)?;
    audio.flaw = form.warning();
    Ok(audio)
}

/// The recorded pitch and the loops, from the bodies of the `INST` and `MARK` chunks.
///
/// The detune is a correction for the sampler to play, so the recording lies the other way.
pub fn instrument(inst: &[u8], markers: &[u8]) -> (Option<f64>, Vec<Range<usize>>) {
    let Some(inst) = inst.first_chunk::<20>() else {
        return Default::default();
    };
    let cents = 100.0 * (f64::from(inst[0]) - 69.0) - f64::from(inst[1] as i8);
    let looped = |fields: &[u8]| {
        let is_played = number(&fields[..2]) != 0;
        is_played.then_some(position(markers, &fields[2..4])?..position(markers, &fields[4..])?)
    };
    (
        (1..128).contains(&inst[0]).then(|| 440.0 * ratio(cents)),
        inst[8..].chunks(6).filter_map(looped).collect(),
    )
}

/// The frame before which a marker stands.
fn position(markers: &[u8], id: &[u8]) -> Option<usize> {
    let mut rest = markers.get(2..)?;
    loop {
        // An id, a position, and a name with its length before it, padded to an even size.
        let marker = rest.first_chunk::<7>()?;
        if marker[..2] == *id {
            return Some(number(&marker[2..6]) as usize);
        }
        rest = rest.get((7 + usize::from(marker[6])).next_multiple_of(2)..)?;
    }
}
