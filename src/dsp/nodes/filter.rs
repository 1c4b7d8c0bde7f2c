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
use std::ops::Range;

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
        Self {
            rotation: for_each_mode(filter, |mode| mode.pole.exp()),
            inputs: std::array::from_fn(|node| {
                for_each_mode(filter, |mode| {
                    mode.weight * WEIGHTS.0[node] * (mode.pole * TO_END.0[node]).exp()
                })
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
        let mut running = Running::new(simd, self, modes);
        for (group, output) in output.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut shares = [running.floor; LANES];
            for (share, values) in shares.iter_mut().zip(&channel.values[group * LANES..]) {
                *share = running.step(values);
            }
            let sums = self.outputs(channel, group, &shares);
            (f32x8::load_array_ref(simd, output) + f64::to_f32s(sums)).store_array(output);
        }
        running.state.store(&mut modes.0);
    }

    /// Gives the response in some of the tick's samples, and moves the modes on by those. The other
    /// samples of the result mean nothing.
    #[inline(always)]
    pub fn run_span<S: Simd>(
        &self,
        simd: S,
        channel: &ChannelNodes,
        modes: &mut Vector16<f64>,
        span: Range<usize>,
        output: &mut [f64; TICK],
    ) {
        let mut running = Running::new(simd, self, modes);
        for group in span.start / LANES..span.end.div_ceil(LANES) {
            let mut shares = [running.floor; LANES];
            for (lane, share) in shares.iter_mut().enumerate() {
                let sample = group * LANES + lane;
                if span.contains(&sample) {
                    *share = running.step(&channel.values[sample % TICK]);
                }
            }
            (self.outputs(channel, group, &shares))
                .store_slice(&mut output[group * LANES..][..LANES]);
        }
        running.state.store(&mut modes.0);
    }

    /// Eight samples of output, from each mode's share of each.
    #[inline(always)]
    fn outputs<S: Simd>(
        &self,
        channel: &ChannelNodes,
        group: usize,
        shares: &[f64x8<S>; LANES],
    ) -> f64x8<S> {
        let residuals = &channel.residuals[group * LANES..][..LANES];
        f64x8::from_slice(shares[0].token(), residuals).mul_add(self.direct, sum_each(shares))
    }
}

/// A filter and its state, in registers.
struct Running<S: Simd> {
    rotation: Pair<f64x8<S>>,
    inputs: [Pair<f64x8<S>>; LANES],
    direct: f64x8<S>,
    floor: f64x8<S>,
    state: Pair<f64x8<S>>,
}

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn new(simd: S, filter: &NodeFilter, modes: &Vector16<f64>) -> Self {
        let rotation = Pair::load(simd, &filter.rotation.0);
        let mut inputs = [rotation; LANES];
        for (input, packed) in inputs.iter_mut().zip(&filter.inputs) {
            *input = Pair::load(simd, &packed.0);
        }
        Self {
            rotation,
            inputs,
            direct: filter.direct_of_values.get(simd),
            floor: f64x8::splat(simd, DENORMAL_FLOOR),
            state: Pair::load(simd, &modes.0),
        }
    }

    /// Moves on by one sample. The lanes of the result add up to the output.
    #[inline(always)]
    fn step(&mut self, values: &Vector) -> f64x8<S> {
        let simd = self.floor.token();
        // The input is summed first, so that it does not wait for the previous sample's state.
        let mut input = Pair(self.floor, self.floor);
        for (row, value) in self.inputs.iter().zip(&values.0) {
            input = row.scale_add(f64x8::splat(simd, *value), input);
        }
        self.state = self.state.times_add(self.rotation, input);
        values.get(simd).mul_add(self.direct, self.state.0)
    }
}

/// A complex number for each of a filter's modes.
pub(in crate::dsp) fn for_each_mode(
    filter: &LowPass,
    value: impl Fn(&Mode) -> Complex64,
) -> Vector16<f64> {
    let mut packed = Vector16::default();
    for (lane, value) in filter.modes().iter().map(value).enumerate() {
        (packed.0[lane], packed.0[LANES + lane]) = (value.re, value.im);
    }
    packed
}
