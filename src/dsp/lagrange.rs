//! A stereo delay line for an oversampled signal, read between its samples by Lagrange interpolation.
//!
//! With the audio band in the lowest quarter of its own, ten taps err by −109 dB at 20 kHz, and by
//! less than f32 does up to 12 kHz. They amplify no frequency, so they are safe in a feedback loop.

use super::lanes::in_memory;
use fearless_simd::{f32x8, f32x16, prelude::*};

const TAPS: usize = 10;
/// The frames that one reading gives.
const FRAMES: usize = 4;
/// The last of them then needs nothing that has not been written.
pub const SHORTEST_DELAY: usize = TAPS / 2 + FRAMES - 1;
/// The frames that one reading looks at. The ring's first are repeated after its end.
const WINDOW: usize = TAPS + FRAMES - 1;

/// Tap `i` is the product of `(x − j) / (i − j)` over the other taps `j`. With one tap in each lane, here
/// is each `x − j` for an `x` in the middle, and then one over the product of the denominators.
const FACTORS: ([[f32; 16]; TAPS - 1], [f32; 16]) = {
    let (mut distances, mut scales, mut tap) = ([[0.0; 16]; TAPS - 1], [0.0; 16], 0);
    while tap < TAPS {
        let (mut denominator, mut factor) = (1.0, 0);
        while factor < TAPS - 1 {
            let other = ((tap + factor + 1) % TAPS) as f32;
            distances[factor][tap] = (TAPS / 2) as f32 - other;
            (denominator, factor) = (denominator * (tap as f32 - other), factor + 1);
        }
        (scales[tap], tap) = (1.0 / denominator, tap + 1);
    }
    (distances, scales)
};

/// A delay, ready to be read at.
pub struct Taps {
    /// How far back the first lies.
    back: usize,
    weights: [f32; 16],
}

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

    #[inline(always)]
    pub fn taps<S: Simd>(&self, simd: S, delay: f64) -> Taps {
        let whole = (delay as i32 as usize)
            .max(SHORTEST_DELAY)
            .min(self.length - TAPS);
        let fraction = f32x16::splat(simd, (delay - whole as i32 as f64) as f32);
        let mut weights = f32x16::load_array_ref(simd, &FACTORS.1);
        for distances in &FACTORS.0 {
            weights *= f32x16::load_array_ref(simd, distances) - fraction;
        }
        Taps {
            back: whole + TAPS / 2,
            weights: *weights,
        }
    }

    /// What lies at a delay before each of the next four frames to be written.
    #[inline(always)]
    pub fn read_four<S: Simd>(&self, simd: S, taps: &Taps) -> [[f32; 2]; FRAMES] {
        let Taps { back, weights } = in_memory(taps);
        let back = *back;
        let first = if self.head >= back {
            self.head - back
        } else {
            self.head + self.length - back
        };
        let window = self.frames[first..][..WINDOW].as_flattened();
        let mut sums = [f32x8::splat(simd, 0.0); 2];
        for tap in 0..TAPS {
            let frames = f32x8::from_slice(simd, &window[2 * tap..][..2 * FRAMES]);
            sums[tap % 2] = frames.mul_add(weights[tap], sums[tap % 2]);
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
