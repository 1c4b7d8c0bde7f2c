//! One block: its header, its sections, and the way from its integers to levels.

use super::entropy::{Hybrid, Residuals, exp2};
use super::predict;
use crate::files::audio::MAX_LEVEL;

pub const HEADER_BYTES: usize = 32;
/// The limits of the reference decoder.
const MAX_BYTES: u64 = 1 << 24;
const MAX_FRAMES: usize = 3 << 16;
/// The most that is kept of the original's header, and of its trailer.
const MAX_KEPT_BYTES: usize = 1 << 24;
const RATES_HZ: [u32; 15] = [
    6_000, 8_000, 9_600, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000,
    88_200, 96_000, 192_000,
];

// The header's flags.
const MONO: u32 = 1 << 2;
const HYBRID: u32 = 1 << 3;
const MID_SIDE: u32 = 1 << 4;
const FLOAT: u32 = 1 << 7;
const FOLLOWS_LEVEL: u32 = 1 << 9;
const BALANCED: u32 = 1 << 10;
const TWIN_CHANNELS: u32 = 1 << 30;
const DSD: u32 = 1 << 31;

// The sections.
const TERMS: u8 = 0x02;
const WEIGHTS: u8 = 0x03;
const HISTORY: u8 = 0x04;
const MEDIANS: u8 = 0x05;
const HYBRID_PROFILE: u8 = 0x06;
const FLOAT_INFO: u8 = 0x08;
const INTEGER_INFO: u8 = 0x09;
const RESIDUALS: u8 = 0x0A;
const CHANNEL_INFO: u8 = 0x0D;
const ORIGINAL_HEADERS: [u8; 2] = [0x21, 0x23];
const ORIGINAL_TRAILERS: [u8; 2] = [0x22, 0x24];
const RATE: u8 = 0x27;

/// The little-endian number in up to four bytes.
fn number(bytes: &[u8]) -> u32 {
    (bytes.iter().take(4)).rfold(0, |sum, byte| sum << 8 | u32::from(*byte))
}

/// The size of the block that starts with this header, if one does.
pub fn size(header: &[u8]) -> Option<u64> {
    let size = 8 + u64::from(number(header.strip_prefix(b"wvpk")?));
    (header.len() == HEADER_BYTES && (HEADER_BYTES as u64..MAX_BYTES).contains(&size))
        .then_some(size)
}

pub struct Block<'a> {
    header: &'a [u8],
    pub frames: usize,
    flags: u32,
    sections: Vec<(u8, &'a [u8])>,
}

impl<'a> Block<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (header, mut rest) = bytes.split_at_checked(HEADER_BYTES)?;
        let mut sections = Vec::new();
        // An id with two flags, and a size in pairs of bytes: in three bytes if the top flag is
        // set. The other flag says that the last byte is padding.
        while let Some((id, after)) = rest.split_first() {
            let (pairs, after) = after.split_at_checked(if id & 0x80 == 0 { 1 } else { 3 })?;
            let (body, after) = after.split_at_checked(2 * number(pairs) as usize)?;
            let length = body.len().checked_sub(usize::from(id >> 6 & 1))?;
            if length > 0 {
                sections.push((id & 0x3F, &body[..length]));
            }
            rest = after;
        }
        let frames = number(&header[20..]) as usize;
        (frames <= MAX_FRAMES).then_some(Self {
            header,
            frames,
            flags: number(&header[24..]),
            sections,
        })
    }

    fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// Empty if the block has none.
    fn section(&self, id: u8) -> &'a [u8] {
        let section = self.sections.iter().find(|section| section.0 == id);
        section.map_or(&[], |section| section.1)
    }

    fn version(&self) -> u32 {
        number(&self.header[8..10])
    }

    pub fn unsupported(&self) -> Option<&'static str> {
        let is_known = (0x402..=0x410).contains(&self.version());
        (self.has(DSD).then_some("DSD audio")).or((!is_known).then_some("this version of WavPack"))
    }

    /// The length of the file, or 0 where the encoder did not know it.
    pub fn promised_frames(&self) -> usize {
        match (number(&self.header[12..]), number(&self.header[16..])) {
            (total, 0) if total != u32::MAX => total as usize,
            _ => 0,
        }
    }

    pub fn rate_hz(&self) -> f64 {
        let usual = RATES_HZ.get((self.flags >> 23 & 15) as usize).copied();
        usual.unwrap_or(number(self.section(RATE))).into()
    }

    pub fn channels(&self) -> usize {
        if self.has(MONO) { 1 } else { 2 }
    }

    pub fn file_channels(&self) -> usize {
        match self.section(CHANNEL_INFO) {
            [low, _, high, _, _, _, ..] => (usize::from(high & 15) << 8 | usize::from(*low)) + 1,
            [count, ..] => usize::from(*count),
            [] => self.channels(),
        }
    }

    /// Adds to the original file's header and trailer.
    pub fn keep_original(&self, kept: &mut [Vec<u8>; 2]) {
        for (id, body) in &self.sections {
            for (ids, kept) in [ORIGINAL_HEADERS, ORIGINAL_TRAILERS].iter().zip(&mut *kept) {
                if ids.contains(id) && kept.len() < MAX_KEPT_BYTES {
                    kept.extend_from_slice(body);
                }
            }
        }
    }

    /// Appends the block's audio to its [`Self::channels`].
    pub fn decode(&self, outputs: &mut [Vec<f32>]) -> Result<(), &'static str> {
        let coded = if self.has(MONO | TWIN_CHANNELS) { 1 } else { 2 };
        let mut samples = self.integers(coded).ok_or("a block cannot be decoded")?;
        if coded == 2 && self.has(MID_SIDE) {
            for [left, right] in samples.as_chunks_mut().0 {
                *right = right.wrapping_sub(*left >> 1);
                *left = left.wrapping_add(*right);
            }
        }
        let step = |sum: i32, sample: &i32| sum.wrapping_mul(3).wrapping_add(*sample);
        if samples.iter().fold(-1, step) as u32 != number(&self.header[28..]) {
            return Err("a block fails its checksum");
        }
        let level = self.level();
        for (channel, output) in outputs.iter_mut().enumerate() {
            let start = output.len();
            let own = samples[channel % coded..].iter().step_by(coded);
            output.extend(own.map(|sample| level(*sample)));
            if !output[start..].iter().all(|level| level.abs() <= MAX_LEVEL) {
                return Err("a sample is far too loud");
            }
        }
        Ok(())
    }

    /// The coded channels, interleaved.
    fn integers(&self, coded: usize) -> Option<Vec<i32>> {
        let words = |id| {
            let pairs = self.section(id).as_chunks().0.iter();
            pairs.map(|pair| i32::from(i16::from_le_bytes(*pair)))
        };
        let hybrid = self.has(HYBRID).then(|| {
            let (follows_level, is_balanced) = (self.has(FOLLOWS_LEVEL), self.has(BALANCED));
            Hybrid::new(words(HYBRID_PROFILE), coded, follows_level, is_balanced)
        });
        let medians = words(MEDIANS).map(exp2);
        let mut residuals = Residuals::new(self.section(RESIDUALS), medians, hybrid);
        let mut samples = (0..self.frames * coded)
            .map(|index| residuals.next(index % coded))
            .collect::<Option<Vec<i32>>>()?;
        // The oldest hybrid blocks put the state of their noise shaping first.
        let shaping = usize::from(self.version() == 0x402 && self.has(HYBRID));
        let history = words(HISTORY).skip(shaping * coded).map(exp2);
        let (terms, weights) = (self.section(TERMS), self.section(WEIGHTS));
        predict::restore(&mut samples, coded, terms, weights, history)?;
        Some(samples)
    }

    /// What turns the block's integers into levels.
    fn level(&self) -> impl Fn(i32) -> f32 {
        let four = |id| self.section(id).first_chunk().copied().unwrap_or_default();
        let [_, float_shift, exponent, full_scale] = four(FLOAT_INFO).map(f64::from);
        // The counts of low bits that were left out: those sent apart, and those that are all
        // zeros, all ones, or copies of the bit above them.
        let [apart, zeros, ones, copies] = four(INTEGER_INFO).map(|bits| f64::from(bits & 31));
        let scale = match self.has(FLOAT) {
            true => float_shift + exponent - full_scale - 23.0,
            false => f64::from(self.flags >> 13 & 31) - f64::from(8 * (self.flags & 3) + 7),
        };
        let (scale, gain) = (scale.exp2(), (apart + zeros + ones + copies).exp2());
        let fill = [ones.exp2() - 1.0, (ones + copies).exp2() - 1.0];
        // Lossy coding can overshoot the integers' range.
        let limit = if self.has(FLOAT) { f64::MAX } else { 1.0 };
        move |sample| {
            let whole = f64::from(sample) * gain + fill[(sample & 1) as usize];
            (whole * scale).clamp(-limit, limit) as f32
        }
    }
}
