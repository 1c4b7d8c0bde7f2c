//! A wave as one compact string, which presets and states hold in place of a long list of points.
//!
//! The string is Base64. Each point is a byte for its join, then `x`, `y` and a curve's two bends
//! as little-endian floats, so nothing is rounded. An Adler-32 checksum of the points comes last.

use super::drawing::{Drawing, DrawingError, Join, MAX_POINTS, Point};
use base64::prelude::{BASE64_STANDARD, Engine};

const STEP: u8 = 0;
const LINE: u8 = 1;
const CURVE: u8 = 2;
const MAX_BYTES: usize = MAX_POINTS * (1 + 4 * size_of::<f32>()) + size_of::<u32>();

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum PackingError {
    #[error("this packed wave is damaged: some of its characters were changed, added or lost")]
    Damaged,
    #[error(transparent)]
    Drawing(#[from] DrawingError),
}

/// A wave's points, without the checksum.
pub fn bytes(drawing: &Drawing) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(MAX_BYTES);
    for Point { x, y, join } in drawing.points() {
        let (kind, bends) = match join {
            Join::Step => (STEP, &[][..]),
            Join::Line => (LINE, &[][..]),
            Join::Curve(bends) => (CURVE, &bends[..]),
        };
        bytes.push(kind);
        for number in [x, y].into_iter().chain(bends) {
            bytes.extend(number.to_le_bytes());
        }
    }
    bytes
}

pub fn pack(drawing: &Drawing) -> String {
    let mut bytes = bytes(drawing);
    bytes.extend(adler2::adler32_slice(&bytes).to_le_bytes());
    BASE64_STANDARD.encode(bytes)
}

/// White space is passed over, since a mail or an editor may have wrapped the line.
pub fn unpack(text: &str) -> Result<Drawing, PackingError> {
    let letters = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    let letters: Vec<u8> = letters.take(2 * MAX_BYTES).collect();
    let bytes = BASE64_STANDARD.decode(letters).unwrap_or_default();
    let points = (bytes.split_last_chunk())
        .filter(|(body, sum)| adler2::adler32_slice(body) == u32::from_le_bytes(**sum))
        .and_then(|(body, _)| points(body));
    Ok(Drawing::new(&points.ok_or(PackingError::Damaged)?)?)
}

fn points(mut bytes: &[u8]) -> Option<Vec<Point>> {
    let mut points = Vec::new();
    while let Some(kind) = bytes.split_off_first() {
        let mut number = || Some(f32::from_le_bytes(*bytes.split_off(..4)?.first_chunk()?));
        let (x, y) = (number()?, number()?);
        let join = match *kind {
            STEP => Join::Step,
            LINE => Join::Line,
            CURVE => Join::Curve([number()?, number()?]),
            _ => return None,
        };
        points.push(Point { x, y, join });
    }
    Some(points)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saw_is_packed_as_the_manual_says() {
        // From Python's `struct`, `zlib` and `base64`.
        let text = "AQAAAAAAAIC/AQAAgD8AAIA/wAKdEg==";
        assert_eq!(pack(&Drawing::saw()), text);
        let wrapped = format!("{}\n {}", &text[..9], &text[9..]);
        assert_eq!(unpack(&wrapped), Ok(Drawing::saw()));
    }

    #[test]
    fn any_changed_or_missing_character_is_noticed() {
        let text = pack(&Drawing::sine());
        for index in 0..text.len() {
            for other in ["", "A", "z", "/", "é"] {
                let damaged = [&text[..index], other, &text[index + 1..]].concat();
                assert!(damaged == text || unpack(&damaged) == Err(PackingError::Damaged));
            }
        }
    }
}
