//! Finds the header and the tracks, and trusts no length or count until the contents bear it out.

use super::flaws::{Flaw, Flaws};
use super::limits::MidiError;
use super::track::{self, Messages};

/// A chunk's tag and length.
const CHUNK_HEAD: usize = 8;
/// The type, the number of tracks and the division.
const HEADER_BODY: usize = 6;
/// The type of file in which each track starts where the one before ends.
const SEQUENTIAL: u16 = 2;
const END_OF_TRACK: [u8; 3] = [0xFF, 0x2F, 0];

#[derive(Clone, Copy)]
pub enum Division {
    TicksABeat(f64),
    TicksASecond(f64),
}

impl Division {
    fn new([high, low]: [u8; 2]) -> Option<Self> {
        let frames_a_second = match high.wrapping_neg() {
            _ if [high, low] == [0, 0] => return None,
            _ if high < 0x80 => {
                return Some(Self::TicksABeat(u16::from_be_bytes([high, low]).into()));
            }
            // SMPTE's drop-frame rate.
            29 => 30.0 / 1.001,
            whole => f64::from(whole),
        };
        (low > 0).then(|| Self::TicksASecond(frames_a_second * f64::from(low)))
    }

    pub fn seconds_a_tick(self, tempo_bpm: f64) -> f64 {
        match self {
            Self::TicksABeat(ticks) => 60.0 / tempo_bpm / ticks,
            Self::TicksASecond(ticks) => 1.0 / ticks,
        }
    }
}

/// The offset of the next chunk with one of these tags.
fn find(bytes: &[u8], from: usize, tags: &[&[u8]]) -> Option<usize> {
    let mut windows = bytes.get(from..)?.windows(4);
    Some(from + windows.position(|window| tags.contains(&window))?)
}

/// Where the chunk at `offset` says that it ends.
fn stated_end(bytes: &[u8], offset: usize) -> Option<usize> {
    let length = u32::from_be_bytes(*bytes.get(offset + 4..)?.first_chunk()?);
    Some((offset + CHUNK_HEAD).saturating_add(length as usize))
}

/// The end of the chunk at `offset`, if it is a whole one of a kind that we do not know.
fn end_of_unknown(bytes: &[u8], offset: usize) -> Option<usize> {
    let tag: &[u8; 4] = bytes.get(offset..)?.first_chunk()?;
    let is_tag = tag.iter().all(|byte| (b' '..=b'~').contains(byte)) && !tag.starts_with(b"MT");
    stated_end(bytes, offset).filter(|end| is_tag && *end <= bytes.len())
}

/// Whether a chunk can end here: at another chunk, or at the end of the file or of its contents.
fn is_boundary(bytes: &[u8], offset: usize) -> bool {
    /// Old transfer programs fill up their last block.
    const MOST_PADDING: usize = 1_024;
    bytes.get(offset..).is_some_and(|rest| {
        rest.starts_with(b"MTrk")
            || end_of_unknown(bytes, offset).is_some()
            || (rest.len() < MOST_PADDING && rest.iter().all(|byte| b"\0\x1a\r\n".contains(byte)))
    })
}

/// Gives the messages of all tracks, one track after another, timed in ticks.
pub fn read(bytes: &[u8], flaws: &mut Flaws) -> Result<(Division, Messages), MidiError> {
    // Text may hold the tag, as the name in a wrapper can, but a header's length starts with zeros.
    let is_header = |head: &[u8]| head.starts_with(b"MThd") && head[4] == 0;
    let start = bytes
        .windows(5)
        .position(is_header)
        .ok_or(MidiError::NotMidi)?;
    let body = bytes.get(start + CHUNK_HEAD..).unwrap_or_default();
    let &[format, count, division] = body
        .as_chunks()
        .0
        .first_chunk()
        .ok_or(MidiError::NoTracks)?;
    let (format, promised) = (u16::from_be_bytes(format), u16::from_be_bytes(count).into());
    let division = Division::new(division).ok_or(MidiError::NoDivision)?;
    if start > 0 && !(bytes.starts_with(b"RIFF") && bytes[8..].starts_with(b"RMID")) {
        flaws.add(Flaw::Wrapped(start));
    }
    let usual_end = start + CHUNK_HEAD + HEADER_BODY;
    // A later standard may make the header longer, but not so long that it holds a track.
    let end = stated_end(bytes, start)
        .filter(|end| *end == usual_end || find(bytes, usual_end, &[b"MTrk"]) == Some(*end));
    if end.is_none() || format > SEQUENTIAL {
        flaws.add(Flaw::Header);
    }

    let mut messages = Messages::default();
    let (mut offset, mut found, mut tick) = (end.unwrap_or(usual_end), 0, 0);
    while let Some(start) = next_track(bytes, &mut offset, found, flaws) {
        let index = u16::try_from(found).map_err(|_| MidiError::TooManyTracks)?;
        found += 1;
        let first_tick = if format == SEQUENTIAL { tick } else { 0 };
        (offset, tick) = read_track(bytes, start, index, first_tick, &mut messages, flaws);
    }
    if found == 0 && promised > 0 {
        return Err(MidiError::NoTracks);
    }
    if found != promised {
        flaws.add(Flaw::TrackCount { promised, found });
    }
    Ok((division, messages))
}

/// Passes over unknown chunks and stray bytes, to the offset of the next track.
fn next_track(bytes: &[u8], offset: &mut usize, found: usize, flaws: &mut Flaws) -> Option<usize> {
    while let Some(end) = end_of_unknown(bytes, *offset) {
        *offset = end;
    }
    let start = find(bytes, *offset, &[b"MTrk", b"MThd"])?;
    if bytes[start..].starts_with(b"MThd") {
        flaws.add(Flaw::SecondSong { offset: start });
        return None;
    }
    if start > *offset {
        flaws.add(Flaw::Gap { track: found + 1 });
    }
    (start + CHUNK_HEAD <= bytes.len()).then_some(start)
}

/// Returns the offset at which the next chunk is due, and the tick at which the track ends.
fn read_track(
    bytes: &[u8],
    chunk: usize,
    index: u16,
    first_tick: u64,
    messages: &mut Messages,
    flaws: &mut Flaws,
) -> (usize, u64) {
    let (start, track) = (chunk + CHUNK_HEAD, usize::from(index) + 1);
    let stated = stated_end(bytes, chunk).unwrap_or(start);
    let next_after = |offset| find(bytes, offset, &[b"MTrk"]).unwrap_or(bytes.len());
    let has_its_end = (bytes.get(start..stated)).is_some_and(|body| body.ends_with(&END_OF_TRACK));
    let is_borne_out = has_its_end || is_boundary(bytes, stated);
    let limit = if is_borne_out {
        stated
    } else {
        next_after(start)
    };
    let ending = track::read(&bytes[..limit], start, index, first_tick, messages, flaws);
    let end = match ending.offset {
        // Whatever else lies within the track's length is not played, but another track is.
        Some(end) if is_borne_out => next_after(end).min(stated),
        Some(end) => end,
        None => limit,
    };
    if end < stated && ending.offset.is_none() && end == bytes.len() {
        if !ending.is_cut {
            flaws.add(Flaw::Cut { track, offset: end });
        }
    } else if end != stated {
        flaws.add(Flaw::TrackLength { track });
    }
    (end, ending.tick)
}
