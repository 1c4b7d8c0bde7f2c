//! Triangular (TPDF) dither for a stereo signal.
//!
//! Digital silence stays silent: a channel's dither stops after 64 zero samples in a row, and
//! starts again with the first sample that is not zero. Shorter runs of zeros are part of a signal,
//! and are dithered. The output does not depend on how the audio is cut into blocks.
//!
//! ```
//! use piecewise::dither::{Depth, Dither};
//!
//! // A quarter of a 16-bit step would round to nothing. Dithered, it survives in the mean.
//! let mut left = vec![0.25 / 32_768.0; 10_000];
//! let mut right = vec![0.0; 10_000];
//! Dither::new(1).process(Depth::Bits16, &mut left, &mut right);
//!
//! let mean_steps = left.iter().sum::<f32>() * 32_768.0 / 10_000.0;
//! assert!((mean_steps - 0.25).abs() < 0.02);
//! assert!(right.iter().all(|sample| *sample == 0.0));
//! ```

#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

/// Each is 1 modulo 4, as a generator modulo 2³² needs for its full period.
const MULTIPLIERS: [u32; 4] = [0xD688_014D, 0xDB71_F7BD, 0xE05F_354D, 0xE54C_7F35];
/// The longest run of zeros that is still dithered.
const LONGEST_GAP: u32 = 64;
/// Noise is drawn for this many frames at a time.
const CHUNK_FRAMES: usize = 64;
/// `n` frames on, the state is `state · JUMPS[0][n] + JUMPS[1][n]`. So no frame waits for the one
/// before it, and a chunk is drawn in vectors.
const JUMPS: [[u32; CHUNK_FRAMES + 1]; 2] = {
    let (mut factors, mut terms) = ([1_u32; _], [0_u32; _]);
    let mut n = 0;
    while n < CHUNK_FRAMES {
        factors[n + 1] = factors[n].wrapping_mul(MULTIPLIERS[0]);
        terms[n + 1] = terms[n].wrapping_mul(MULTIPLIERS[0]).wrapping_add(1);
        n += 1;
    }
    [factors, terms]
};

/// The word length to round to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// Full scale is 2¹⁵ steps.
    Bits16,
    /// Full scale is 2²³ steps.
    Bits24,
}

impl Depth {
    fn full_scale_steps(self) -> f64 {
        match self {
            Self::Bits16 => 32_768.0,
            Self::Bits24 => 8_388_608.0,
        }
    }
}

/// The noise source, and its memory of silence.
#[derive(Clone, Debug)]
pub struct Dither {
    state: u32,
    /// The zero samples in a row that each channel has just had.
    zeros: [u32; 2],
    vectors: Level,
}

impl Dither {
    /// The same seed gives the same noise.
    pub fn new(seed: u32) -> Self {
        Self {
            state: seed,
            zeros: [LONGEST_GAP; 2],
            vectors: Level::new(),
        }
    }

    /// Rounds both channels in place, as far as the shorter one goes. Full scale is 1, and nothing
    /// is clipped.
    pub fn process(&mut self, depth: Depth, left: &mut [f32], right: &mut [f32]) {
        dispatch!(self.vectors, _ => self.run(draw_chunk, depth, left, right));
    }

    /// Rounds one frame to whole steps. They lie outside the word's range where the frame does.
    pub fn quantize(&mut self, depth: Depth, frame: [f32; 2]) -> [i32; 2] {
        let noise = triangular(shared_state(&mut self.state));
        std::array::from_fn(|channel| {
            let mut noise = [noise[channel]];
            mute_in_silence(&mut self.zeros[channel], &[frame[channel]], &mut noise);
            (round(depth, frame[channel], noise[0]) * depth.full_scale_steps()) as i32
        })
    }

    /// [`Self::process`] on a generator that draws one frame's four uniform numbers at a time.
    #[cfg(test)]
    fn process_with(
        &mut self,
        draw: impl Fn(&mut u32) -> [u32; 4],
        depth: Depth,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let frame_by_frame = |state: &mut u32, [left, right]: &mut Noise, frames: usize| {
            for (left, right) in left[..frames].iter_mut().zip(right) {
                [*left, *right] = triangular(draw(state));
            }
        };
        dispatch!(self.vectors, _ => self.run(frame_by_frame, depth, left, right));
    }

    #[inline(always)]
    fn run(
        &mut self,
        draw: impl Fn(&mut u32, &mut Noise, usize),
        depth: Depth,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let mut noise = [[0; CHUNK_FRAMES]; 2];
        let right_chunks = right.chunks_mut(CHUNK_FRAMES);
        for (left, right) in left.chunks_mut(CHUNK_FRAMES).zip(right_chunks) {
            let frames = left.len().min(right.len());
            draw(&mut self.state, &mut noise, frames);
            for (channel, samples) in [left, right].into_iter().enumerate() {
                let (samples, noise) = (&mut samples[..frames], &mut noise[channel]);
                mute_in_silence(&mut self.zeros[channel], samples, noise);
                for (sample, noise) in samples.iter_mut().zip(noise) {
                    *sample = round(depth, *sample, *noise) as f32;
                }
            }
        }
    }
}

/// One chunk for each channel.
type Noise = [[i32; CHUNK_FRAMES]; 2];

/// Fills the whole chunk, which is quicker than a part, and moves the state on by `frames`.
#[inline(always)]
fn draw_chunk(state: &mut u32, [left, right]: &mut Noise, frames: usize) {
    let ([factors, terms], start) = (&JUMPS, *state);
    let state_at = |n: usize| start.wrapping_mul(factors[n]).wrapping_add(terms[n]);
    for n in 0..CHUNK_FRAMES {
        [left[n], right[n]] = triangular(shared_state(&mut state_at(n)));
    }
    *state = state_at(frames);
}

/// Four products of one state, none of which waits for another. The first is also the step of a
/// linear congruential generator.
#[inline(always)]
fn shared_state(state: &mut u32) -> [u32; 4] {
    let products = MULTIPLIERS.map(|multiplier| state.wrapping_mul(multiplier));
    *state = products[0].wrapping_add(1);
    products
}

/// Sums the uniform numbers in pairs. The range of an `i32` stands for −1 to 1 step.
#[inline(always)]
fn triangular(uniform: [u32; 4]) -> [i32; 2] {
    let [a, b, c, d] = uniform.map(|number| number.cast_signed() >> 1);
    [a + b, c + d]
}

#[inline(always)]
fn mute_in_silence(zeros: &mut u32, samples: &[f32], noise: &mut [i32]) {
    // Unlike `any`, a fold has no early exit, and so runs in vectors.
    if !samples.iter().fold(false, |seen, x| seen | (*x == 0.0)) {
        *zeros = 0;
        return;
    }
    for (sample, noise) in samples.iter().zip(noise) {
        if *sample != 0.0 {
            *zeros = 0;
        } else if *zeros < LONGEST_GAP {
            *zeros += 1;
        } else {
            *noise = 0;
        }
    }
}

/// Works in f64, since f32 cannot hold a 24-bit sample and its dither together.
#[inline(always)]
fn round(depth: Depth, sample: f32, noise: i32) -> f64 {
    let step = depth.full_scale_steps().recip();
    // A number this large has one step for its last bit, so adding to it rounds. On plain SSE2,
    // `f64::round` would be a call.
    let pivot = 1.5 * step / f64::EPSILON;
    let dithered = f64::from(sample) + f64::from(noise) * (step / -f64::from(i32::MIN));
    (dithered + pivot) - pivot
}
