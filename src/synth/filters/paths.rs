//! What a voice's sounds send, in one tick, into filter 1, into filter 2, and past both.

use crate::dsp::spline::Spline;
use crate::dsp::{Frames, TICK};

pub const PATHS: usize = 3;

#[derive(Default)]
#[repr(C, align(64))]
pub struct Paths {
    pub frames: [Frames; PATHS],
    /// The rows of each that have been written: none if it is silent, and one if it is mono.
    pub rows: [usize; PATHS],
}

impl Paths {
    /// The filters work in place, and leave their output where the first one's input was.
    #[inline(always)]
    pub fn output(&self) -> &Frames {
        &self.frames[0]
    }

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
pub fn add_scaled(sum: &mut Frames, frames: &Frames, gain: Spline) {
    let mut gains = [gain.latest() as f32; TICK];
    if !gain.is_steady() {
        let curve = gain.curve();
        gains = std::array::from_fn(|frame| curve.at((frame + 1) as f64) as f32);
    }
    for (sum, samples) in sum.iter_mut().zip(frames) {
        for ((sum, sample), gain) in sum.iter_mut().zip(samples).zip(gains) {
            *sum += sample * gain;
        }
    }
}
