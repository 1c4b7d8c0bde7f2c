//! The `smpl` chunk: the pitch that was recorded, and the loops.
//!
//! The pitch is `440 · 2^((unity + fraction / 2³² − 69) / 12)` Hz.

use super::{AudioError, words};
use crate::tuning::{cents, ratio};
use std::ops::{Range, RangeInclusive};

/// Unity note 1 up to the top of unity note 127, rounded inwards. Unity 0 means no pitch.
pub const STORABLE_HZ: RangeInclusive<f64> = 8.67..=13_289.0;
/// Where the unity note and the fraction lie in the chunk's body.
pub const PITCH_BYTES: Range<u64> = 12..20;

const HEADER_BYTES: usize = 36;
const LOOP_BYTES: usize = 24;
const SEMITONE: f64 = (1_u64 << 32) as f64;

/// The pitch and the loops, as far as the body goes.
pub fn read(body: &[u8]) -> (Option<f64>, Vec<Range<usize>>) {
    let [_, _, _, unity, fraction, _, _, count] = words(body);
    let frames = |fields: &[u8]| {
        let [_, _, first, last] = words(fields);
        first as usize..(last as usize).saturating_add(1)
    };
    let loops = body.get(HEADER_BYTES..).unwrap_or_default();
    let loops = loops.chunks(LOOP_BYTES).filter(|fields| fields.len() >= 16);
    let loops = loops.take(count as usize).map(frames).collect();
    (pitch_hz([unity, fraction]), loops)
}

/// A whole chunk, with a pitch and no loops.
pub fn new_chunk([unity, fraction]: [u32; 2], rate_hz: f64) -> Vec<u8> {
    let period_ns = (1e9 / rate_hz) as u32;
    let body = bytes(&[0, 0, period_ns, unity, fraction, 0, 0, 0, 0]);
    [b"smpl", &bytes(&[HEADER_BYTES as u32])[..], &body].concat()
}

pub fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn pitch_hz([unity, fraction]: [u32; 2]) -> Option<f64> {
    let key = f64::from(unity) + f64::from(fraction) / SEMITONE;
    (1..128)
        .contains(&unity)
        .then(|| 440.0 * ratio(100.0 * (key - 69.0)))
}

/// The unity note and the pitch fraction.
pub fn pitch_fields(hz: f64) -> Result<[u32; 2], AudioError> {
    if !STORABLE_HZ.contains(&hz) {
        return Err(AudioError::Pitch(hz));
    }
    // Rounded as one number, so that a fraction of almost 1 carries into the note.
    let key = ((69.0 + cents(hz / 440.0) / 100.0) * SEMITONE).round() as u64;
    Ok([(key >> 32) as u32, key as u32])
}
