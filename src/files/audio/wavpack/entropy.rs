//! The residuals' code, an adaptive relative of Golomb's.
//!
//! Three running medians cut the magnitudes into zones. A unary count picks the zone, a
//! truncated binary number the place within it, and a last bit the sign. The format defines its
//! sums as wrapping at 32 bits.

use std::sync::LazyLock;

/// A longer unary count goes on as a [`Bits::gamma`] number.
const LONGEST_UNARY: u32 = 16;

/// The format's powers of two and logarithms are in 256ths. These are their fractional parts.
static FRACTIONS: LazyLock<[[u8; 256]; 2]> = LazyLock::new(|| {
    let curves: [fn(f64) -> f64; 2] = [|x| x.exp2() - 1.0, |x| (1.0 + x).log2()];
    curves.map(|curve| std::array::from_fn(|n| (256.0 * curve(n as f64 / 256.0)).round() as u8))
});

/// About `2^(log / 256 − 1)`, with the sign of `log`.
pub fn exp2(log: i32) -> i32 {
    let size = log.unsigned_abs();
    let mantissa = 256 + i32::from(FRACTIONS[0][size as usize % 256]);
    let power = match size / 256 {
        whole @ ..=9 => mantissa >> (9 - whole),
        whole => mantissa.wrapping_shl(whole - 9),
    };
    power.wrapping_mul(log.signum())
}

/// The inverse of [`exp2`].
fn log2(value: u32) -> i32 {
    let value = u64::from(value + (value >> 9));
    let width = 64 - value.leading_zeros();
    256 * width as i32 + i32::from(FRACTIONS[1][(value << 9 >> width) as usize % 256])
}

/// Bits, from the lowest of each byte up.
struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    /// At least the next 57 bits, with zeros beyond the end.
    fn peek(&self) -> u64 {
        let rest = &self.bytes[self.position / 8..];
        let short = || (rest.iter()).rfold(0, |sum, byte| sum << 8 | u64::from(*byte));
        let word = rest.first_chunk().copied().map(u64::from_le_bytes);
        word.unwrap_or_else(short) >> (self.position % 8)
    }

    fn take(&mut self, count: u32) -> Option<u32> {
        let (bits, end) = (self.peek(), self.position + count as usize);
        (end <= 8 * self.bytes.len()).then(|| {
            self.position = end;
            (bits & ((1 << count) - 1)) as u32
        })
    }

    /// The number of ones before the next zero.
    fn unary(&mut self, most: u32) -> Option<u32> {
        let ones = Some(self.peek().trailing_ones()).filter(|ones| *ones <= most)?;
        self.take(ones + 1).map(|_| ones)
    }

    /// A width in unary, and then the bits below the number's leading one.
    fn gamma(&mut self) -> Option<u32> {
        match self.unary(32)? {
            0 => Some(0),
            width => Some(1 << (width - 1) | self.take(width - 1)?),
        }
    }

    /// A number up to `most`. The low ones take a bit less.
    fn truncated(&mut self, most: u32) -> Option<u32> {
        let Some(short_width) = most.checked_ilog2() else {
            return Some(0);
        };
        let short_codes = (2 << short_width) - 1 - most;
        match self.take(short_width)? {
            code if code < short_codes => Some(code),
            code => Some(2 * code - short_codes + self.take(1)?),
        }
    }
}

/// How coarsely a lossy block gives each residual. Each pair is of the two channels.
pub struct Hybrid {
    channels: usize,
    /// Whether the tolerance follows the residuals' level, so that the bit rate stays put.
    follows_level: bool,
    is_balanced: bool,
    /// The running mean of the residuals' [`log2`], times 256.
    levels: [i32; 2],
    /// Bits for each sample, in 2²⁴ths, and their change with each frame.
    rates: [i32; 2],
    slopes: [i32; 2],
    tolerances: [u32; 2],
}

impl Hybrid {
    pub fn new(
        mut profile: impl Iterator<Item = i32>,
        channels: usize,
        follows_level: bool,
        is_balanced: bool,
    ) -> Self {
        let mut pair = |count: usize| {
            let mut words = profile.by_ref().take(count);
            [(); 2].map(|()| words.next().unwrap_or(0))
        };
        Self {
            channels,
            follows_level,
            is_balanced,
            levels: pair(channels * usize::from(follows_level)).map(exp2),
            rates: pair(channels).map(|rate| rate << 16),
            slopes: pair(channels).map(exp2),
            tolerances: [0; 2],
        }
    }

    fn start_frame(&mut self) {
        self.rates = [0, 1].map(|side| self.rates[side].wrapping_add(self.slopes[side]));
        let mut rates = self.rates.map(|rate| (rate as u32 >> 16) as i32);
        let levels = self.levels.map(|level| level.wrapping_add(128) >> 8);
        if self.follows_level && self.is_balanced && self.channels == 2 {
            // The first rate is then the mean, and the second a bias between the channels.
            let shift = ((levels[1] - levels[0] + rates[1] + 1) >> 1).clamp(-rates[0], rates[0]);
            rates = [rates[0] - shift, rates[0] + shift];
        }
        self.tolerances = [0, 1].map(|side| match self.follows_level {
            true => exp2((levels[side] - rates[side] + 256).max(0)) as u32,
            false => exp2(rates[side]) as u32,
        });
    }

    fn hear(&mut self, channel: usize, magnitude: u32) {
        let level = &mut self.levels[channel];
        let kept = level.wrapping_sub(level.wrapping_add(128) >> 8);
        *level = kept.wrapping_add(log2(magnitude));
    }
}

/// A unary count is twice the zone, and its odd bit tells of the next residual's zone.
#[derive(PartialEq)]
enum Foretold {
    Nothing,
    FirstZone,
    HigherZone,
}

pub struct Residuals<'a> {
    bits: Bits<'a>,
    /// For each channel, in 16ths.
    medians: [[u32; 3]; 2],
    foretold: Foretold,
    /// What is left of a run of zeros, and one for the residual that ends it.
    run: u32,
    hybrid: Option<Hybrid>,
}

impl<'a> Residuals<'a> {
    pub fn new(
        bytes: &'a [u8],
        mut medians: impl Iterator<Item = i32>,
        hybrid: Option<Hybrid>,
    ) -> Self {
        Self {
            bits: Bits { bytes, position: 0 },
            medians: [[(); 3]; 2].map(|side| side.map(|()| medians.next().unwrap_or(0) as u32)),
            foretold: Foretold::Nothing,
            run: 0,
            hybrid,
        }
    }

    pub fn next(&mut self, channel: usize) -> Option<i32> {
        let (magnitude, is_negative) = match self.is_in_run()? {
            true => (0, false),
            false => (self.magnitude(channel)?, self.bits.take(1)? == 1),
        };
        if let Some(hybrid) = &mut self.hybrid {
            hybrid.hear(channel, magnitude);
        }
        Some(if is_negative { !magnitude } else { magnitude } as i32)
    }

    /// Near silence, zeros are counted and not coded.
    fn is_in_run(&mut self) -> Option<bool> {
        if self.foretold != Foretold::Nothing || self.medians.iter().any(|side| side[0] > 1) {
            return Some(false);
        }
        if self.run > 0 {
            self.run -= 1;
        } else {
            self.run = self.bits.gamma()?;
            if self.run > 0 {
                self.medians = Default::default();
            }
        }
        Some(self.run > 0)
    }

    fn zone(&mut self) -> Option<u32> {
        if self.foretold == Foretold::FirstZone {
            self.foretold = Foretold::Nothing;
            return Some(0);
        }
        let count = match self.bits.unary(LONGEST_UNARY)? {
            LONGEST_UNARY => self.bits.gamma()?.checked_add(LONGEST_UNARY)?,
            count => count,
        };
        let zone = count / 2 + u32::from(self.foretold == Foretold::HigherZone);
        self.foretold = match count % 2 {
            0 => Foretold::FirstZone,
            _ => Foretold::HigherZone,
        };
        Some(zone)
    }

    fn magnitude(&mut self, channel: usize) -> Option<u32> {
        let zone = self.zone()?;
        // Each median sets the width of its zone, and the last of all the higher ones. It rises
        // by five steps when the residual lies above that zone, and falls by two when within.
        let (mut low, mut width) = (0_u32, 0);
        for (index, median) in (0..=zone).zip(&mut self.medians[channel]) {
            let pace = 128 >> index;
            width = *median / 16 + 1;
            if index == zone {
                *median = median.wrapping_sub(median.wrapping_add(pace - 2) / pace * 2);
            } else {
                *median = median.wrapping_add(median.wrapping_add(pace) / pace * 5);
                let zones = if index == 2 { zone - 2 } else { 1 };
                low = low.checked_add(width.checked_mul(zones)?)?;
            }
        }
        let mut high = low.checked_add(width - 1).filter(|high| *high < 1 << 31)?;

        let tolerance = self.hybrid.as_mut().map_or(0, |hybrid| {
            if channel == 0 {
                hybrid.start_frame();
            }
            hybrid.tolerances[channel]
        });
        if tolerance == 0 {
            return Some(low + self.bits.truncated(width - 1)?);
        }
        // Each bit halves the zone, until its middle is near enough.
        loop {
            let middle = (low + high).div_ceil(2);
            if high - low <= tolerance {
                return Some(middle);
            }
            match self.bits.take(1)? {
                0 => high = middle - 1,
                _ => low = middle,
            }
        }
    }
}
