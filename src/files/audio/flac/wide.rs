//! Frames of 32-bit stereo that store the difference of their channels, as RFC 9639 lays them out.
//!
//! That difference takes 33 bits. symphonia keeps it in 32, and gives wrong samples with no error.

use symphonia::core::errors::Error;
use symphonia::core::io::{BitReaderLtr, ReadBitsLtr};

const LEFT_SIDE: u8 = 8;
const SIDE_RIGHT: u8 = 9;
const MID_SIDE: u8 = 10;
/// The weights of the fixed predictors, with the latest sample's first.
const FIXED: [&[i64]; 5] = [&[], &[1], &[2, -1], &[3, -3, 1], &[4, -6, 4, -1]];
const MALFORMED: Error = Error::DecodeError("a frame is malformed");

pub fn has_side_channel(frame: &[u8]) -> bool {
    (frame.get(3)).is_some_and(|byte| (LEFT_SIDE..=MID_SIDE).contains(&(byte >> 4)))
}

/// The left and right channels of a frame that has a side channel and `length` samples.
pub fn decode(frame: &[u8], length: usize) -> Result<Vec<Vec<i32>>, Error> {
    let &[_, _, sizes, format, number, ..] = frame else {
        return Err(MALFORMED);
    };
    let body = frame.get(header_bytes(sizes, number)..).ok_or(MALFORMED)?;
    let (coding, mut bits) = (format >> 4, BitReaderLtr::new(body));
    let first = subframe(&mut bits, 32 + u32::from(coding == SIDE_RIGHT), length)?;
    let second = subframe(&mut bits, 32 + u32::from(coding != SIDE_RIGHT), length)?;
    let pairs = first.into_iter().zip(second).map(|(first, second)| {
        let (left, side) = match coding {
            LEFT_SIDE => (first, second),
            SIDE_RIGHT => (first.wrapping_add(second), first),
            // The mid channel is rounded down, so half of the side is rounded up.
            _ => (first.wrapping_add(second - (second >> 1)), second),
        };
        (left as i32, left.wrapping_sub(side) as i32)
    });
    let (left, right) = pairs.unzip();
    Ok(vec![left, right])
}

/// Four bytes, the frame's number in UTF-8's coding, any unusual length and rate, and a checksum.
fn header_bytes(sizes: u8, number: u8) -> usize {
    let length = match sizes >> 4 {
        6 => 1,
        7 => 2,
        _ => 0,
    };
    let rate = match sizes & 15 {
        12 => 1,
        13 | 14 => 2,
        _ => 0,
    };
    4 + number.leading_ones().max(1) as usize + length + rate + 1
}

fn signed(bits: &mut BitReaderLtr, width: u32) -> Result<i64, Error> {
    Ok(match width {
        0 => 0,
        _ => bits.read_bits_leq64_signed(width)?,
    })
}

fn numbers(bits: &mut BitReaderLtr, width: u32, count: usize) -> Result<Vec<i64>, Error> {
    (0..count).map(|_| signed(bits, width)).collect()
}

/// One channel, whose samples have `width` bits.
pub(super) fn subframe(
    bits: &mut BitReaderLtr,
    width: u32,
    length: usize,
) -> Result<Vec<i64>, Error> {
    let kind = bits.read_bits_leq32(7)? as usize;
    // Low bits that are zero in every sample are not stored.
    let wasted = match bits.read_bool()? {
        true => bits.read_unary_zeros()?.saturating_add(1),
        false => 0,
    };
    let width = width.checked_sub(wasted).ok_or(MALFORMED)?;
    let samples = match kind {
        0 => vec![signed(bits, width)?; length],
        1 => numbers(bits, width, length)?,
        8..=12 => {
            let start = numbers(bits, width, kind - 8)?;
            predict(bits, start, (FIXED[kind - 8], 0), length)?
        }
        32..=63 => {
            let start = numbers(bits, width, kind - 31)?;
            let precision = bits.read_bits_leq32(4)? + 1;
            let shift = u32::try_from(signed(bits, 5)?).or(Err(MALFORMED))?;
            let weights = numbers(bits, precision, start.len())?;
            predict(bits, start, (&weights, shift), length)?
        }
        _ => return Err(MALFORMED),
    };
    Ok(samples.into_iter().map(|sample| sample << wasted).collect())
}

/// Continues `samples` to `length`. Each is a weighted sum of those before it, plus a stored residual.
fn predict(
    bits: &mut BitReaderLtr,
    mut samples: Vec<i64>,
    (weights, shift): (&[i64], u32),
    length: usize,
) -> Result<Vec<i64>, Error> {
    let parameter_width = 4 + bits.read_bits_leq32(2)?;
    let partitions = 1 << bits.read_bits_leq32(4)?;
    let share = length / partitions;
    if parameter_width > 5 || share * partitions != length || share < samples.len() {
        return Err(MALFORMED);
    }
    for partition in 1..=partitions {
        let parameter = bits.read_bits_leq32(parameter_width)?;
        // The highest parameter means plain numbers of a given width, in place of Rice's code.
        let is_plain = parameter == (1 << parameter_width) - 1;
        let plain_width = is_plain.then(|| bits.read_bits_leq32(5)).transpose()?;
        while samples.len() < partition * share {
            let residual = match plain_width {
                Some(width) => signed(bits, width)?,
                None => rice(bits, parameter)?,
            };
            let terms = weights.iter().zip(samples.iter().rev());
            let sum = terms.fold(0_i64, |sum, (weight, sample)| {
                sum.wrapping_add(weight.wrapping_mul(*sample))
            });
            samples.push((sum >> shift).wrapping_add(residual));
        }
    }
    Ok(samples)
}

/// The high bits in unary and the low ones in binary. The lowest is the sign.
fn rice(bits: &mut BitReaderLtr, low_bits: u32) -> Result<i64, Error> {
    let high = i64::from(bits.read_unary_zeros()?);
    let folded = high << low_bits | i64::from(bits.read_bits_leq32(low_bits)?);
    Ok((folded >> 1) ^ -(folded & 1))
}
