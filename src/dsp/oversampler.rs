//! Raises a signal to at least 176.4 kHz and brings it back, for feedback loops that need the room.
//!
//! It samples the same two analog filters as the [overdrive](super::overdrive), at even steps in place
//! of the Gauss nodes. So a trip through either delays each frequency alike.

use super::lanes::{LANES, Pair, Vector16, sum_each};
use super::nodes::{DENORMAL_FLOOR, for_each_mode};
use super::overdrive::filters;
use super::tick::{Frames, TICK};
use fearless_simd::{f64x4, f64x8, prelude::*};

/// The most steps into which a sample is cut.
pub const MOST_STEPS: usize = 4;
const LEAST_INNER_RATE_HZ: f64 = 176_400.0;

/// One tick at the inner rate: for each channel and each sample, its steps.
pub type Dense = [[[f64; MOST_STEPS]; TICK]; 2];

/// The steps in a sample at this rate.
pub fn steps(rate_hz: f64) -> usize {
    ((LEAST_INNER_RATE_HZ / rate_hz).ceil() as usize).min(MOST_STEPS)
}

pub fn inner_rate_hz(rate_hz: f64) -> f64 {
    rate_hz * steps(rate_hz) as f64
}

/// The modes of both filters, for each channel. The default is silence.
#[derive(Clone, Copy, Default)]
pub struct OversamplerState {
    up: [Vector16<f64>; 2],
    down: [Vector16<f64>; 2],
}

/// The coefficients. Any number of signals can share one.
pub struct Oversampler {
    pub steps: usize,
    /// `exp(p)` of each filter.
    up_rotation: Vector16<f64>,
    down_rotation: Vector16<f64>,
    /// What the real and then the imaginary part of each mode adds to each step.
    readout: [[f64; MOST_STEPS]; 2 * LANES],
    /// What each step adds to the modes of the second filter. It is zero for a step that is not used.
    inputs: [Vector16<f64>; MOST_STEPS],
}

impl Oversampler {
    pub fn new(rate_hz: f64) -> Self {
        let ([up, down], steps) = (filters(rate_hz), steps(rate_hz));
        let width = |step: usize| f64::from(step < steps) / steps as f64;
        let time = |step: usize| (step.min(steps - 1) as f64 + 0.5) / steps as f64;
        let columns: [_; MOST_STEPS] = std::array::from_fn(|step| {
            for_each_mode(&up, |mode| {
                (mode.weight * (mode.pole * time(step)).exp()).conj()
            })
        });
        Self {
            steps,
            up_rotation: for_each_mode(&up, |mode| mode.pole.exp()),
            down_rotation: for_each_mode(&down, |mode| mode.pole.exp()),
            readout: std::array::from_fn(|part| columns.map(|column| column.0[part])),
            inputs: std::array::from_fn(|step| {
                let to_end = 1.0 - time(step);
                for_each_mode(&down, |mode| {
                    mode.weight * width(step) * (mode.pole * to_end).exp()
                })
            }),
        }
    }

    /// With one channel, the right one is a copy of the left.
    #[inline(always)]
    pub fn up<S: Simd>(
        &self,
        simd: S,
        state: &mut OversamplerState,
        channels: usize,
        frames: &Frames,
        dense: &mut Dense,
    ) {
        let rotation = Pair::<f64x8<S>>::load(simd, &self.up_rotation.0);
        let mut history = [Vector16::<f64>::default(); TICK];
        for channel in 0..channels {
            let mut modes = Pair::load(simd, &state.up[channel].0);
            for (sample, after) in frames[channel].iter().zip(&mut history) {
                let impulse = f64x8::splat(simd, f64::from(*sample) + DENORMAL_FLOOR);
                modes = modes.times_add(rotation, Pair(impulse, f64x8::splat(simd, 0.0)));
                modes.store(&mut after.0);
            }
            modes.store(&mut state.up[channel].0);
            for (modes, steps) in history.iter().zip(&mut dense[channel]) {
                let mut sums = [f64x4::splat(simd, 0.0); 2];
                for part in 0..2 * LANES {
                    let row = f64x4::load_array_ref(simd, &self.readout[part]);
                    sums[part % 2] = row.mul_add(modes.0[part], sums[part % 2]);
                }
                (sums[0] + sums[1]).store_array(steps);
            }
        }
        if channels == 1 {
            (state.up[1], dense[1]) = (state.up[0], dense[0]);
        }
    }

    /// Filters out what lies above the audio band, and takes one value a sample.
    #[inline(always)]
    pub fn down<S: Simd>(
        &self,
        simd: S,
        state: &mut OversamplerState,
        channels: usize,
        dense: &Dense,
        frames: &mut Frames,
    ) {
        let rotation = Pair::<f64x8<S>>::load(simd, &self.down_rotation.0);
        let floor = f64x8::splat(simd, DENORMAL_FLOOR);
        for channel in 0..channels {
            let mut modes = Pair::load(simd, &state.down[channel].0);
            let groups = dense[channel].as_chunks::<LANES>().0.iter();
            for (group, output) in groups.zip(frames[channel].as_chunks_mut::<LANES>().0) {
                let mut shares = [floor; LANES];
                for (share, steps) in shares.iter_mut().zip(group) {
                    let mut input = Pair(floor, floor);
                    for (row, value) in self.inputs.iter().zip(steps) {
                        input =
                            Pair::load(simd, &row.0).scale_add(f64x8::splat(simd, *value), input);
                    }
                    modes = modes.times_add(rotation, input);
                    *share = modes.0;
                }
                let (low, high) = sum_each(&shares).split();
                low.narrow(high).store_array(output);
            }
            modes.store(&mut state.down[channel].0);
        }
        if channels == 1 {
            (state.down[1], frames[1]) = (state.down[0], frames[0]);
        }
    }
}
