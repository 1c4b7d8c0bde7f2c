//! Finds the chunks of a WAV or AIFF file, whose sizes are often wrong while the audio is whole.
//!
//! The walk trusts a chunk's size only if another chunk, a tag or the end of the file follows.
//! Otherwise it searches for the next chunk by name.

use super::{AudioError, Source, bytes_at, damaged, tags};
use std::io;
use std::ops::Range;

/// Real files have a dozen.
const MAX_CHUNKS: usize = 10_000;
/// What is kept of a chunk: room for 2,700 loops.
pub const KEPT_BYTES: u64 = 1 << 16;
/// A search looks this far either side of the lost place, and as far from the end of the file.
const SEARCH_BYTES: u64 = 1 << 20;
const MAX_SEARCHES: usize = 8;
/// The names that a search takes for chunks. In audio, one turns up by chance every 200 MB, and
/// almost never with a size that fits.
const SOUGHT: [&[u8; 4]; 22] = [
    b"fmt ", b"data", b"smpl", b"cue ", b"LIST", b"inst", b"id3 ", b"ID3 ", b"bext", b"fact",
    b"acid", b"clm ", b"iXML", b"JUNK", b"_PMX", b"COMM", b"SSND", b"INST", b"MARK", b"APPL",
    b"ANNO", b"COMT",
];
/// Recorders that stream put a size from here up in the header, and never come back to it.
const PLACEHOLDERS: Range<u64> = 0x7F00_0000..1 << 32;

/// A chunk that is not the audio.
#[derive(Debug, PartialEq)]
pub struct Chunk {
    pub id: [u8; 4],
    pub body: Vec<u8>,
}

/// Where a chunk lies.
#[derive(Clone)]
pub struct Place {
    pub id: [u8; 4],
    pub body: Range<u64>,
    /// Every size before it was right, so other programs find it too.
    pub is_chained: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Riff,
    Aiff,
}

impl Family {
    fn size(self, bytes: [u8; 4]) -> u64 {
        u64::from(match self {
            Self::Riff => u32::from_le_bytes(bytes),
            Self::Aiff => u32::from_be_bytes(bytes),
        })
    }

    pub fn audio_id(self) -> [u8; 4] {
        match self {
            Self::Riff => *b"data",
            Self::Aiff => *b"SSND",
        }
    }

    /// The name and the size in a chunk's header.
    fn header(self, bytes: &[u8]) -> Option<([u8; 4], u64)> {
        let ([id, size, ..], _) = bytes.as_chunks() else {
            return None;
        };
        let is_text = id.iter().all(|byte| (b' '..=b'~').contains(byte));
        is_text.then(|| (*id, self.size(*size)))
    }

    /// The chunks in a piece of a file that a FLAC or WavPack encoder has kept, without the audio.
    pub fn kept_chunks(self, mut bytes: &[u8]) -> Vec<Chunk> {
        if let Some((b"RIFF" | b"RF64" | b"BW64" | b"FORM", _)) = bytes.split_first_chunk() {
            bytes = bytes.get(12..).unwrap_or_default();
        }
        let mut chunks = Vec::new();
        while chunks.len() < MAX_CHUNKS {
            // A pad byte, of the chunk before or of the audio.
            bytes = bytes.strip_prefix(&[0]).unwrap_or(bytes);
            let Some((id, size)) = self.header(bytes).filter(|(id, _)| *id != self.audio_id())
            else {
                break;
            };
            let (body, rest) = bytes[8..].split_at(size.min(bytes.len() as u64 - 8) as usize);
            let body = body[..body.len().min(KEPT_BYTES as usize)].into();
            chunks.push(Chunk { id, body });
            bytes = rest;
        }
        chunks
    }
}

/// The chunks of a file.
pub struct Form {
    family: Family,
    span: Range<u64>,
    /// Where the header says that the form ends.
    pub claimed_end: u64,
    /// The size of the audio, if an RF64 header gives it.
    long_size: Option<u64>,
    pub places: Vec<Place>,
    /// The end of the last chunk.
    pub chunks_end: u64,
    /// The last chunk's size is odd, and no pad byte follows it.
    pub lacks_last_pad: bool,
    /// The first chunk size that was wrong, in words.
    pub flaw: Option<String>,
}

impl Form {
    /// `span` starts with the form's twelve bytes of header, and ends with the file.
    pub fn read(
        source: &mut impl Source,
        span: Range<u64>,
        family: Family,
    ) -> Result<Self, AudioError> {
        let head = bytes_at(source, span.start, 36)?;
        let mut size = family.header(&head).map_or(0, |(_, size)| size);
        let mut long_size = None;
        if head.len() == 36 && head[12..16] == *b"ds64" && !head.starts_with(b"RIFF") {
            // Far more than any disk holds, and small enough to add up.
            let long = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).min(1 << 60);
            let sizes = head[20..].as_chunks().0;
            (size, long_size) = (long(&sizes[0]), Some(long(&sizes[1])));
        }
        let mut form = Self {
            family,
            claimed_end: span.start + 8 + size,
            chunks_end: span.start + 12,
            span,
            long_size,
            places: Vec::new(),
            lacks_last_pad: false,
            flaw: None,
        };
        form.walk(source)?;
        Ok(form)
    }

    pub fn is_rf64(&self) -> bool {
        self.long_size.is_some()
    }

    /// The first chunk of this name, which the file must have.
    pub fn needed(&self, id: &[u8; 4]) -> Result<&Place, AudioError> {
        let named = || self.places.iter().filter(|place| place.id == *id);
        let place = named().find(|place| !place.body.is_empty());
        place.or(named().next()).ok_or_else(|| {
            let cause = format!("the chunks end with no '{}' chunk", id.escape_ascii());
            damaged(self.chunks_end, cause)
        })
    }

    /// The start of every chunk but the audio.
    pub fn others(&self, source: &mut impl Source) -> io::Result<Vec<Chunk>> {
        let others = (self.places.iter()).filter(|place| place.id != self.family.audio_id());
        let read = |Place { id, body, .. }: &Place| {
            let body = bytes_at(source, body.start, KEPT_BYTES.min(body.end - body.start))?;
            Ok(Chunk { id: *id, body })
        };
        others.map(read).collect()
    }

    /// Whether the header counts the chunks, and at most some zeros or a last pad byte.
    pub fn is_size_right(&self) -> bool {
        let most = self.span.end + u64::from(self.lacks_last_pad);
        (self.chunks_end - self.chunks_end % 2..=most).contains(&self.claimed_end)
    }

    /// What a reader should be told. Many programs count the form's own header in its size, or a
    /// part of it, and that does no harm.
    pub fn warning(&self) -> Option<String> {
        let wrong_size = || "the size in the file's header is wrong".into();
        let is_harmless = (self.span.end..=self.span.end + 8).contains(&self.claimed_end);
        (self.flaw.clone()).or_else(|| (!self.is_size_right() && !is_harmless).then(wrong_size))
    }

    fn walk(&mut self, source: &mut impl Source) -> Result<(), AudioError> {
        let (mut next, mut searches) = (self.chunk_at(source, self.chunks_end)?, 0);
        if next.is_none() {
            self.flaw = Some("stray bytes come before the first chunk".into());
            let found = self.search(source, self.chunks_end, self.chunks_end)?;
            next = self.chunk_at(source, found)?;
        }
        while let Some(mut place) = next {
            if self.places.len() == MAX_CHUNKS {
                let cause = format!("over {MAX_CHUNKS} chunks");
                return Err(damaged(self.chunks_end, cause));
            }
            let is_odd = (place.body.end - place.body.start) % 2 == 1;
            // Some programs leave out the pad byte after a chunk of odd size.
            let unpadded = self.chunk_at(source, place.body.end)?;
            let is_padded = is_odd && !unpadded.is_some_and(|next| SOUGHT.contains(&&next.id));
            let mut end = None;
            for offset in [place.body.end + u64::from(is_padded), place.body.end] {
                if end.is_none() && self.is_boundary(source, offset, &place)? {
                    end = Some(offset);
                }
            }
            self.lacks_last_pad = is_odd && end == Some(place.body.end);
            self.chunks_end = match end {
                Some(end) => end,
                None if searches == MAX_SEARCHES => {
                    return Err(damaged(
                        place.body.start,
                        "chunk after chunk has a wrong size",
                    ));
                }
                None => {
                    searches += 1;
                    self.mend(source, &mut place)?
                }
            };
            self.places.push(place);
            next = self.chunk_at(source, self.chunks_end)?;
        }
        Ok(())
    }

    /// Whether a chunk may end here.
    fn is_boundary(
        &self,
        source: &mut impl Source,
        offset: u64,
        place: &Place,
    ) -> io::Result<bool> {
        let Some(left) = self.span.end.checked_sub(offset) else {
            return Ok(false);
        };
        if self.chunk_at(source, offset)?.is_some() {
            return Ok(true);
        }
        let rest = bytes_at(source, offset, KEPT_BYTES)?;
        let is_filling = |end: u64| {
            let filling = end.checked_sub(offset).and_then(|n| rest.get(..n as usize));
            filling.is_some_and(|bytes| bytes.iter().all(|byte| *byte == 0))
        };
        // What follows the form is no part of it. But straight after the audio it may be more
        // audio, under a header that was never brought up to date.
        let is_apart = place.id != self.family.audio_id() || tags::resembles(&rest);
        Ok(tags::starts_at(&rest, left)
            || is_filling(self.span.end)
            || (is_filling(self.claimed_end) && is_apart))
    }

    fn chunk_at(&self, source: &mut impl Source, offset: u64) -> io::Result<Option<Place>> {
        Ok(self.place(&bytes_at(source, offset, 10)?, offset))
    }

    /// The chunk whose header is at the start of `bytes`. Only a well-known one may overrun the file.
    fn place(&self, bytes: &[u8], offset: u64) -> Option<Place> {
        let (id, mut size) = self.family.header(bytes)?;
        if id == self.family.audio_id() && size == u64::from(u32::MAX) {
            size = self.long_size.unwrap_or(size);
        }
        let body = offset + 8..offset + 8 + size;
        let is_chunk = (body.end <= self.span.end || SOUGHT.contains(&&id))
            && !tags::starts_at(bytes, self.span.end.saturating_sub(offset));
        is_chunk.then_some(Place {
            id,
            body,
            is_chained: self.flaw.is_none(),
        })
    }

    /// The first chunk or tag from `floor` on that lies near `lost` or the end. Or else the end.
    fn search(&self, source: &mut impl Source, floor: u64, lost: u64) -> io::Result<u64> {
        let end = self.span.end;
        for middle in [lost.min(end), end] {
            let start = floor.max(middle.saturating_sub(SEARCH_BYTES));
            let bytes = bytes_at(source, start, 2 * SEARCH_BYTES)?;
            let is_start = |index: &usize| {
                let (bytes, offset) = (&bytes[*index..], start + *index as u64);
                let is_sought = |place: Place| {
                    // The audio alone may overrun the file, and only where it is still to come.
                    let is_due = place.id == self.family.audio_id() && offset < SEARCH_BYTES;
                    SOUGHT.contains(&&place.id) && (place.body.end <= end || is_due)
                };
                tags::starts_at(bytes, end.saturating_sub(offset))
                    || self.place(bytes, offset).is_some_and(is_sought)
            };
            if let Some(index) = (0..bytes.len()).find(is_start) {
                return Ok(start + index as u64);
            }
        }
        Ok(end)
    }

    /// Finds the true end of a chunk that nothing follows, and returns where the next starts.
    fn mend(&mut self, source: &mut impl Source, place: &mut Place) -> Result<u64, AudioError> {
        let Range { start, end } = place.body;
        let next = self.search(source, start, end)?.max(start);
        let (id, claimed, found) = (place.id.escape_ascii(), end - start, next - start);
        let is_audio = place.id == self.family.audio_id();
        // A wrong size is one that was never filled in, or counts the header, or that the form's
        // own size belies. Any other that overruns the file tells of lost audio.
        let is_cut = next == self.span.end
            && claimed > found + (start - self.span.start)
            && !PLACEHOLDERS.contains(&claimed)
            && self.claimed_end.abs_diff(self.span.end) > 8;
        if is_audio && is_cut {
            let cause = format!("the file is truncated: its header promises {end} bytes");
            return Err(damaged(next, cause));
        }
        // A few stray bytes are left out, as other programs leave them out. More than the size
        // admits to are a recording whose header was never brought up to date.
        if next < end || (is_audio && found > 2 * claimed) {
            place.body.end = next;
        }
        let flaw = format!("the '{id}' chunk claims {claimed} bytes, but {found} follow");
        self.flaw.get_or_insert(flaw);
        Ok(next)
    }
}
