//! Runs the filter on the nodes, sample by sample, with one mode in each lane.
//!
//! ```text
//! z[n+1] = exp(p)·z[n] + Σ_j v_j · w_j · w·exp(p·y_j)
//! ```
//!
//! The sum is the integral of `w·exp(p·y)·u` over the sample, by the nodes' weights `w_j`.

use super::input::{ChannelNodes, END_OF_VALUES};
use crate::dsp::gauss::{TO_END, WEIGHTS};
use crate::dsp::lanes::{LANES, Lane, Pair, Vector, Vector16, sum_each};
use crate::dsp::tick::TICK;
use crate::filter::{LowPass, Mode};
use fearless_simd::{f32x8, f64x8, prelude::*};
use num_complex::Complex64;

/// Added to the filter's state, 360 dB down, so that it never decays into denormals.
pub const DENORMAL_FLOOR: f64 = 1e-18;

/// The coefficients that advance one filter by one sample.
pub struct NodeFilter {
    /// `exp(p)`.
    rotation: Vector16<f64>,
    /// What each node's value adds to the modes.
    inputs: [Vector16<f64>; LANES],
    direct: f64,
    /// What each node's value adds to the output at once.
    direct_of_values: Vector,
}

impl NodeFilter {
    pub fn new(filter: &LowPass) -> Self {
        let packed = |value: &dyn Fn(&Mode) -> Complex64| {
            let mut packed = Vector16::default();
            for (lane, value) in filter.modes().iter().map(value).enumerate() {
                (packed.0[lane], packed.0[LANES + lane]) = (value.re, value.im);
            }
            packed
        };
        Self {
            rotation: packed(&|mode| mode.pole.exp()),
            inputs: std::array::from_fn(|node| {
                packed(&|mode| mode.weight * WEIGHTS.0[node] * (mode.pole * TO_END.0[node]).exp())
            }),
            direct: filter.direct(),
            direct_of_values: Vector(END_OF_VALUES.0.map(|share| share * filter.direct())),
        }
    }

    /// Adds one channel's response to `output`, and moves its modes on by the tick.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        channel: &ChannelNodes,
        modes: &mut Vector16<f64>,
        output: &mut [f32; TICK],
    ) {
        let rotation = Pair::<f64x8<S>>::load(simd, &self.rotation.0);
        let mut state = Pair::load(simd, &modes.0);
        let (floor, direct) = (
            f64x8::splat(simd, DENORMAL_FLOOR),
            self.direct_of_values.get(simd),
        );
        let mut inputs = [rotation; LANES];
        for (input, packed) in inputs.iter_mut().zip(&self.inputs) {
            *input = Pair::load(simd, &packed.0);
        }
        for (group, output) in output.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut outputs = [floor; LANES];
            for (share, values) in outputs.iter_mut().zip(&channel.values[group * LANES..]) {
                // The input is summed first, so that it does not wait for the previous sample's
                // state.
                let mut input = Pair(floor, floor);
                for (row, value) in inputs.iter().zip(&values.0) {
                    input = row.scale_add(f64x8::splat(simd, *value), input);
                }
                state = state.times_add(rotation, input);
                *share = values.get(simd).mul_add(direct, state.0);
            }
            let residuals = f64x8::from_slice(simd, &channel.residuals[group * LANES..][..LANES]);
            let sums = residuals.mul_add(self.direct, sum_each(&outputs));
            (f32x8::load_array_ref(simd, output) + f64::to_f32s(sums)).store_array(output);
        }
        state.store(&mut modes.0);
    }
}
