//! The ID3 and APE tags that music players put before and after a file of any format.

use super::{Source, bytes_at};
use std::io;
use std::ops::Range;

const ID3V1_BYTES: u64 = 128;
const APE_FOOTER_BYTES: u64 = 32;
/// A careless tagger adds a tag each time, and does not replace the last.
const MAX_LEADING: usize = 16;

/// The length of the ID3v2 tag that starts here.
fn id3v2_length(bytes: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, size @ ..] = bytes.first_chunk::<10>()? else {
        return None;
    };
    let footer = if flags & 0x10 == 0 { 0 } else { 10 };
    let seven_bits = |sum: u64, byte: &u8| (*byte < 128).then(|| sum << 7 | u64::from(*byte));
    Some(10 + size.iter().try_fold(0, seven_bits)? + footer)
}

/// The offset of the first byte that is no tag's.
pub fn skip_leading(source: &mut impl Source) -> io::Result<u64> {
    let mut offset = 0;
    for _ in 0..MAX_LEADING {
        match id3v2_length(&bytes_at(source, offset, 10)?) {
            Some(length) => offset += length,
            None => break,
        }
    }
    Ok(offset)
}

/// Whether a tag starts at these bytes, which lie `left` bytes before the end of the file.
pub fn starts_at(bytes: &[u8], left: u64) -> bool {
    id3v2_length(bytes).is_some_and(|length| length <= left)
        || bytes.starts_with(b"APETAGEX")
        || (left == ID3V1_BYTES && bytes.starts_with(b"TAG"))
}

/// The same, for a tag that may be cut or malformed.
pub fn resembles(bytes: &[u8]) -> bool {
    bytes.starts_with(b"ID3") || bytes.starts_with(b"TAG")
}

/// Where `span` ends without an APE tag and an ID3v1 tag.
pub fn skip_trailing(source: &mut impl Source, span: &Range<u64>) -> io::Result<u64> {
    let mut end = span.end;
    if end - span.start >= ID3V1_BYTES && bytes_at(source, end - ID3V1_BYTES, 3)? == b"TAG" {
        end -= ID3V1_BYTES;
    }
    let footer = bytes_at(
        source,
        end.saturating_sub(APE_FOOTER_BYTES),
        APE_FOOTER_BYTES,
    )?;
    if let (
        [
            [b'A', b'P', b'E', b'T'],
            [b'A', b'G', b'E', b'X'],
            _,
            size,
            _,
            flags,
            ..,
        ],
        _,
    ) = footer.as_chunks()
    {
        let header = APE_FOOTER_BYTES * u64::from(flags[3] >> 7);
        end = end.saturating_sub(u64::from(u32::from_le_bytes(*size)) + header);
    }
    Ok(end.max(span.start))
}
