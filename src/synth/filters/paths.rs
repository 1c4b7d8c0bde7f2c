//! What a voice's sounds send, in one tick, into filter 1, into filter 2, and past both.

use crate::dsp::spline::Spline;
use crate::dsp::{Frames, TICK};
use fearless_simd::Simd;

pub const PATHS: usize = 3;

#[derive(Default)]
pub struct Paths {
    pub frames: [Frames; PATHS],
    /// The rows of each that have been written: none if it is silent, and one if it is mono.
    pub rows: [usize; PATHS],
}

impl Paths {
    /// A path with both of its rows written.
    #[inline(always)]
    pub fn open(&mut self, path: usize) -> &mut Frames {
        let frames = &mut self.frames[path];
        match std::mem::replace(&mut self.rows[path], 2) {
            0 => *frames = [[0.0; TICK]; 2],
            1 => frames[1] = frames[0],
            _ => {}
        }
        frames
    }
}

/// Adds a tick of audio, times a gain.
#[inline(always)]
pub fn add_scaled<S: Simd>(simd: S, sum: &mut Frames, mut frames: Frames, gain: Spline) {
    for (sum, samples) in sum.iter_mut().zip(&mut frames) {
        gain.scale(simd, samples);
        for (sum, sample) in sum.iter_mut().zip(samples) {
            *sum += *sample;
        }
    }
}
