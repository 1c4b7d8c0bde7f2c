//! A stereo delay line for an oversampled signal, read between its samples by Lagrange interpolation.
//!
//! With the audio band in the lowest quarter of its own, ten taps err by −109 dB at 20 kHz, and by
//! less than f32 does up to 12 kHz. They amplify no frequency, so they are safe in a feedback loop.

use fearless_simd::{f32x8, f32x16, prelude::*};

const TAPS: usize = 10;
/// The frames that one reading gives.
const FRAMES: usize = 4;
/// The last of them then needs nothing that has not been written.
pub const SHORTEST_DELAY: usize = TAPS / 2 + FRAMES - 1;
/// The frames that one reading looks at. The ring's first are repeated after its end.
const WINDOW: usize = TAPS + FRAMES - 1;

/// Tap `i` is the product of `(x − j) / (i − j)` over the other taps `j`. Here are `j` and
/// `1 / (i − j)` for each factor, with one tap in each lane.
const FACTORS: [[[f32; 16]; 2]; TAPS - 1] = {
    let (mut factors, mut index) = ([[[0.0; 16]; 2]; TAPS - 1], 0);
    while index < TAPS * (TAPS - 1) {
        let (factor, tap) = (index / TAPS, index % TAPS);
        let other = ((tap + factor + 1) % TAPS) as f32;
        factors[factor][0][tap] = other;
        factors[factor][1][tap] = 1.0 / (tap as f32 - other);
        index += 1;
    }
    factors
};

pub struct Line {
    frames: Box<[[f32; 2]]>,
    /// The ring's length, and where the next frame goes.
    length: usize,
    head: usize,
}

impl Line {
    /// Its memory is mapped at once, so that the audio thread meets no page fault.
    pub fn new(longest_delay: usize) -> Self {
        let length = longest_delay + TAPS;
        let frames = vec![std::hint::black_box([1.0; 2]); length + WINDOW].into();
        let mut line = Self {
            frames,
            length,
            head: 0,
        };
        line.clear();
        line
    }

    pub fn clear(&mut self) {
        self.frames.fill([0.0; 2]);
        self.head = 0;
    }

    #[inline(always)]
    pub fn write(&mut self, frame: [f32; 2]) {
        self.frames[self.head] = frame;
        if self.head < WINDOW {
            self.frames[self.head + self.length] = frame;
        }
        self.head = if self.head + 1 == self.length {
            0
        } else {
            self.head + 1
        };
    }

    /// What lies `delay` before each of the next four frames to be written.
    #[inline(always)]
    pub fn read_four<S: Simd>(&self, simd: S, delay: f64) -> [[f32; 2]; FRAMES] {
        let whole = (delay as i32 as usize)
            .max(SHORTEST_DELAY)
            .min(self.length - TAPS);
        let fraction = f32x16::splat(simd, (delay - whole as f64) as f32);
        let mut taps = f32x16::splat(simd, 1.0);
        for [others, scales] in &FACTORS {
            let to_middle =
                f32x16::splat(simd, (TAPS / 2) as f32) - f32x16::load_array_ref(simd, others);
            taps *= (to_middle - fraction) * f32x16::load_array_ref(simd, scales);
        }
        let back = whole + TAPS / 2;
        let first = if self.head >= back {
            self.head - back
        } else {
            self.head + self.length - back
        };
        let window = self.frames[first..][..WINDOW].as_flattened();
        let mut sums = [f32x8::splat(simd, 0.0); 2];
        for tap in 0..TAPS {
            let frames = f32x8::from_slice(simd, &window[2 * tap..][..2 * FRAMES]);
            sums[tap % 2] = frames.mul_add(taps[tap], sums[tap % 2]);
        }
        let sum = sums[0] + sums[1];
        [
            [sum[0], sum[1]],
            [sum[2], sum[3]],
            [sum[4], sum[5]],
            [sum[6], sum[7]],
        ]
    }
}
