//! FLAC, decoded by symphonia, but for the frames that `wide` takes.
//!
//! The metadata is read here, and symphonia sees only the stream's parameters and its frames. A
//! flaw in a tag or a picture then costs nothing.

#[cfg(test)]
mod tests;
mod wide;

use super::chunks::{Family, KEPT_BYTES};
use super::{Audio, AudioError, Source, bytes_at, damaged, tags};
use std::io::{Cursor, ErrorKind, Read, SeekFrom};
use std::ops::Range;
use symphonia::core::checksum::Md5;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSourceStream, Monitor, ReadOnlySource};
use symphonia::default::{codecs::FlacDecoder, formats::FlacReader};

const STREAM_INFO: u8 = 0;
const APPLICATION: u8 = 2;
const COMMENTS: u8 = 4;
const IS_LAST: u8 = 0x80;
const INFO_BYTES: u8 = 34;
/// Where the checksum of the samples lies. An encoder may leave it zero.
const MD5: Range<usize> = 26..42;
/// Real files have a dozen.
const MAX_BLOCKS: usize = 10_000;

pub fn decode(source: &mut impl Source, span: Range<u64>) -> Result<Audio, AudioError> {
    let end = tags::skip_trailing(source, &span)?;
    let mut head = bytes_at(source, span.start, 8 + u64::from(INFO_BYTES))?;
    let Some((fields, _)) = (head.get(18..).and_then(<[u8]>::split_first_chunk))
        .filter(|_| head[4] & !IS_LAST == STREAM_INFO)
    else {
        return Err(damaged(span.start + 4, "the stream has no STREAMINFO"));
    };
    // 20 bits of rate, 3 of channels, 5 of width, and 36 of length, which 0 leaves open.
    let fields = u64::from_be_bytes(*fields);
    let (rate_hz, channels) = ((fields >> 44) as f64, (fields >> 41 & 7) as usize + 1);
    let width = (fields >> 36 & 31) as u32 + 1;
    let mut audio = Audio::new(rate_hz, channels, span.start + 18)?;
    let promised = (fields & ((1 << 36) - 1)).min(audio.max_frames() as u64) as usize;

    let start = read_metadata(source, span.start + 4..end, &mut audio)?;
    head[4..8].copy_from_slice(&[STREAM_INFO | IS_LAST, 0, 0, INFO_BYTES]);
    source.seek(SeekFrom::Start(start))?;
    let stream = Cursor::new(&head).chain(source.take(end - start));
    let mut md5 = Md5::default();
    let cause = match read_frames(stream, width, &mut audio, &mut md5) {
        Ok(()) => None,
        Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => None,
        Err(Error::IoError(error)) => return Err(error.into()),
        Err(error) => Some(error.to_string()),
    };
    let (frames, most) = (audio.frames(), audio.max_frames());
    let cut = || format!("the file is truncated: it has {frames} of {promised} frames");
    if let Some(cause) = cause.or_else(|| (frames < promised).then(cut)) {
        return Err(damaged(source.stream_position()?, cause));
    }
    // Of a long file, only a part has been read.
    if frames < most
        && let Some(stored) = head.get(MD5)
        && stored != [0; 16]
        && stored != md5.md5()
    {
        let cause = "the FLAC audio does not match its MD5 checksum";
        return Err(damaged(span.start + MD5.start as u64, cause));
    }
    (audio.channels.iter_mut()).for_each(|channel| channel.truncate(most));
    Ok(audio)
}

/// Takes the chunks kept from the original, and a loop in the comments. Returns where the frames start.
fn read_metadata(
    source: &mut impl Source,
    span: Range<u64>,
    audio: &mut Audio,
) -> Result<u64, AudioError> {
    let mut offset = span.start;
    for _ in 0..MAX_BLOCKS {
        let Ok([kind, a, b, c]) = <[u8; 4]>::try_from(bytes_at(source, offset, 4)?) else {
            break;
        };
        let size = u64::from(u32::from_be_bytes([0, a, b, c]));
        if matches!(kind & !IS_LAST, APPLICATION | COMMENTS) {
            let body = bytes_at(source, offset + 4, size.min(KEPT_BYTES))?;
            match (kind & !IS_LAST, body.split_first_chunk()) {
                (COMMENTS, _) => audio.looped = commented_loop(&body),
                (_, Some((b"riff", kept))) => audio.chunks.extend(Family::Riff.kept_chunks(kept)),
                (_, Some((b"aiff", kept))) => audio.chunks.extend(Family::Aiff.kept_chunks(kept)),
                _ => {}
            }
        }
        offset += 4 + size;
        if kind & IS_LAST != 0 && offset <= span.end {
            return Ok(offset);
        }
    }
    let cause = "the file is truncated, or its metadata has no end";
    Err(damaged(offset.min(span.end), cause))
}

/// The loop that games and samplers put in comments: `LOOPSTART`, and `LOOPLENGTH` or `LOOPEND`.
fn commented_loop(mut bytes: &[u8]) -> Option<Range<usize>> {
    let next = |bytes: &mut &[u8]| {
        let (length, rest) = bytes.split_first_chunk()?;
        let (text, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        *bytes = rest;
        Some(
            String::from_utf8_lossy(text)
                .to_uppercase()
                .replace('_', ""),
        )
    };
    // The encoder's name and the count come first.
    next(&mut bytes)?;
    bytes = bytes.get(4..)?;
    let comments: Vec<String> = std::iter::from_fn(|| next(&mut bytes)).collect();
    let frames = |key: &str| {
        let value = comments.iter().find_map(|text| text.strip_prefix(key))?;
        value.trim().parse::<usize>().ok()
    };
    let start = frames("LOOPSTART=")?;
    let end = frames("LOOPLENGTH=").and_then(|length| length.checked_add(start));
    Some(start..end.or(frames("LOOPEND="))?)
}

/// Adds samples of `width` bits to the audio and to their checksum.
fn read_frames(
    stream: impl Read + Send + Sync,
    width: u32,
    audio: &mut Audio,
    md5: &mut Md5,
) -> Result<(), Error> {
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(stream)), Default::default());
    let mut reader = FlacReader::try_new(stream, Default::default())?;
    let track = reader.tracks().first();
    let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
    let parameters = parameters.ok_or(Error::DecodeError("the stream has no audio"))?;
    let mut decoder = FlacDecoder::try_new(parameters, &Default::default())?;
    let mut planes: Vec<Vec<i32>> = Vec::new();
    let mut first_frame = None;
    while audio.frames() < audio.max_frames()
        && let Some(packet) = reader.next_packet()?
    {
        // symphonia passes over a frame whose checksum is wrong, which would shift all the rest.
        let frame = packet.pts.get();
        if frame - *first_frame.get_or_insert(frame) != audio.frames() as i64 {
            return Err(Error::DecodeError("a frame fails its checksum"));
        }
        if width == 32 && wide::has_side_channel(&packet.data) {
            planes = wide::decode(&packet.data, packet.dur.get() as usize)?;
        } else {
            decoder.decode(&packet)?.copy_to_vecs_planar(&mut planes);
        }
        if planes.len() != audio.channels.len() {
            return Err(Error::DecodeError("the number of channels changes"));
        }
        for (channel, plane) in audio.channels.iter_mut().zip(&planes) {
            channel.extend(
                plane
                    .iter()
                    .map(|sample| *sample as f32 / -(i32::MIN as f32)),
            );
        }
        md5.process_buf_bytes(&interleaved(&planes, width));
    }
    Ok(())
}

/// The bytes of which FLAC takes its MD5. The planes' samples are scaled to 32 bits.
fn interleaved(planes: &[Vec<i32>], width: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    for frame in 0..planes[0].len() {
        for plane in planes {
            let sample = (plane[frame] >> (32 - width)).to_le_bytes();
            bytes.extend_from_slice(&sample[..width.div_ceil(8) as usize]);
        }
    }
    bytes
}
