//! Sums signals into the filter's input: one tick of values at the Gauss nodes.
//!
//! Where a signal is smooth through a sample, its own values are added. Where it has a
//! discontinuity, its moments `m_n = ∫ u·yⁿ dy` are added instead, with `y` the time to the
//! sample's end. They are then converted into the values of the best fit of degree 7.

use crate::dsp::curve::Curve;
use crate::dsp::gauss::{PLACES, TO_END, WEIGHTS, lagrange, vector};
use crate::dsp::lanes::{LANES, Vector};
use crate::dsp::tick::TICK;
use fearless_simd::{f64x8, prelude::*};

const FIT: [Vector; LANES] = lagrange(TO_END);
/// What each node's value adds to the fit at the sample's end.
pub const END_OF_VALUES: Vector = vector!(|node| FIT[node].0[0]);
/// What each moment adds to the nodes: `v_j = ∫ u·L_j / w_j`.
const VALUES_OF_MOMENTS: [Vector; LANES] = {
    let (mut rows, mut power) = ([Vector([0.0; LANES]); LANES], 0);
    while power < LANES {
        rows[power] = vector!(|node| FIT[node].0[power] / WEIGHTS.0[node]);
        power += 1;
    }
    rows
};

/// One channel of one tick.
#[derive(Clone, Default)]
pub struct ChannelNodes {
    pub values: [Vector; TICK],
    /// Zero, except in the samples that hold a discontinuity.
    moments: [Vector; TICK],
    /// The signal minus its fit, at each sample's end. The filter's direct term passes that on.
    pub(super) residuals: [f64; TICK],
}

#[derive(Clone, Default)]
pub struct Nodes {
    pub inputs: [ChannelNodes; 2],
    /// 1 for mono, or 2.
    pub channels: usize,
    /// A bit for each sample that has moments.
    cut_samples: u32,
}

/// The times of a sample's nodes.
#[inline(always)]
pub fn node_times<S: Simd>(simd: S, sample: usize) -> f64x8<S> {
    static TIMES: [Vector; TICK] = {
        let (mut times, mut sample) = ([PLACES; TICK], 0);
        while sample < TICK {
            times[sample] = vector!(|node| PLACES.0[node] + sample as f64);
            sample += 1;
        }
        times
    };
    TIMES[sample].get(simd)
}

impl Nodes {
    /// Begins a tick, with a curve in each channel.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, channels: usize, background: &[Curve; 2]) {
        self.channels = channels;
        for (input, curve) in self.inputs[..channels].iter_mut().zip(background) {
            input.residuals = [0.0; TICK];
            if curve.is_constant() {
                input.values = [Vector([curve.0[0]; LANES]); TICK];
            } else {
                for (sample, values) in input.values.iter_mut().enumerate() {
                    values.set(curve.at_each(node_times(simd, sample)));
                }
            }
        }
    }

    /// Adds something that is not smooth to a sample: its moments, and its value at the sample's end.
    #[inline(always)]
    pub fn add_moments<S: Simd>(
        &mut self,
        channel: usize,
        sample: usize,
        moments: f64x8<S>,
        end: f64,
    ) {
        let (input, sample) = (&mut self.inputs[channel], sample % TICK);
        input.moments[sample].set(input.moments[sample].get(moments.token()) + moments);
        input.residuals[sample] += end;
        self.cut_samples |= 1 << sample;
    }

    /// Turns the moments into values. Call it after the last of them.
    #[inline(always)]
    pub fn fit<S: Simd>(&mut self, simd: S) {
        let mut samples = std::mem::take(&mut self.cut_samples);
        while samples != 0 {
            let sample = samples.trailing_zeros() as usize % TICK;
            samples &= samples - 1;
            for input in &mut self.inputs[..self.channels] {
                let fit = input.moments[sample].times_matrix(simd, &VALUES_OF_MOMENTS);
                input.values[sample].set(input.values[sample].get(simd) + fit);
                input.residuals[sample] -= (fit * END_OF_VALUES.get(simd)).reduce_sum();
                input.moments[sample] = Vector::default();
            }
        }
    }

    /// A channel's mean over the tick.
    pub fn mean(&self, channel: usize) -> f64 {
        let samples = self.inputs[channel].values.iter();
        let shares = samples.flat_map(|values| values.0.iter().zip(WEIGHTS.0).map(|(v, w)| v * w));
        shares.sum::<f64>() / TICK as f64
    }
}
