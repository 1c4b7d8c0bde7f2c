//! Runs the filter on the nodes, sample by sample, with one mode in each lane.
//!
//! ```text
//! z[n+1] = exp(p)·z[n] + Σ_j v_j · w_j · w·exp(p·y_j)
//! ```
//!
//! The sum is the integral of `w·exp(p·y)·u` over the sample, by the nodes' weights `w_j`.

use super::gauss::{TO_END, WEIGHTS};
use super::{END_OF_VALUES, Track};
use crate::filter::{LowPass, Mode};
use crate::oscillator::TICK;
use crate::oscillator::filter_state::FLOOR;
use crate::oscillator::lanes::{LANES, Lane, Line, Pair, Vector, sum_each};
use fearless_simd::{f32x8, f64x8, prelude::*};
use num_complex::Complex64;

/// The advancement table for one sample.
pub struct Tables {
    /// `exp(p)`.
    turn: Line<f64>,
    /// What each node's value adds to the modes.
    inputs: [Line<f64>; LANES],
    direct: f64,
    /// What each node's value adds to the output at once.
    direct_of_values: Vector,
}

impl Tables {
    pub fn new(filter: &LowPass) -> Self {
        let line = |value: &dyn Fn(&Mode) -> Complex64| {
            let mut line = Line::default();
            for (lane, value) in filter.modes().iter().map(value).enumerate() {
                (line.0[lane], line.0[LANES + lane]) = (value.re, value.im);
            }
            line
        };
        Self {
            turn: line(&|mode| mode.pole.exp()),
            inputs: std::array::from_fn(|node| {
                line(&|mode| mode.weight * WEIGHTS.0[node] * (mode.pole * TO_END.0[node]).exp())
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
        track: &Track,
        modes: &mut Line<f64>,
        output: &mut [f32; TICK],
    ) {
        let turn = Pair::<f64x8<S>>::load(simd, &self.turn.0);
        let mut state = Pair::load(simd, &modes.0);
        let (floor, direct) = (f64x8::splat(simd, FLOOR), self.direct_of_values.get(simd));
        let mut inputs = [turn; LANES];
        for (input, line) in inputs.iter_mut().zip(&self.inputs) {
            *input = Pair::load(simd, &line.0);
        }
        for (group, output) in output.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut shares = [floor; LANES];
            for (share, values) in shares.iter_mut().zip(&track.values[group * LANES..]) {
                // The input is summed apart from the state, so that it waits for nothing.
                let mut input = Pair(floor, floor);
                for (row, value) in inputs.iter().zip(&values.0) {
                    input = row.scale_add(f64x8::splat(simd, *value), input);
                }
                state = state.times_add(turn, input);
                *share = values.get(simd).mul_add(direct, state.0);
            }
            let misses = f64x8::from_slice(simd, &track.misses[group * LANES..][..LANES]);
            let levels = misses.mul_add(self.direct, sum_each(&shares));
            (f32x8::load_array_ref(simd, output) + f64::to_f32s(levels)).store_array(output);
        }
        state.store(&mut modes.0);
    }
}
