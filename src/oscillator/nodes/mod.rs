//! The filter's input as eight values in each sample, at the Gauss-Legendre nodes.
//!
//! Within one sample the filter's response is smooth, so it cannot tell a wave from the wave's best
//! fit of degree 7. Where the wave is smooth too, the fit is the wave's own values. Where it has a
//! discontinuity, the fit follows from its moments `m_n = ∫ u·yⁿ dy`, with `y` the time to the
//! sample's end. Both are linear, so every copy of every stack adds into one tick of them.

mod filter;
pub mod gauss;

pub use filter::Tables;

use super::TICK;
use super::curve::Curve;
use super::lanes::{LANES, Vector};
use fearless_simd::{f64x8, prelude::*};
use gauss::{PLACES, TO_END, WEIGHTS, lagrange, vector};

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
pub struct Track {
    pub values: [Vector; TICK],
    /// Zero, but for the samples that are cut.
    moments: [Vector; TICK],
    /// How far the wave lies from its fit at each sample's end. A filter's direct term hears that.
    misses: [f64; TICK],
}

#[derive(Clone, Default)]
pub struct Nodes {
    pub tracks: [Track; 2],
    /// The tracks in use.
    pub channels: usize,
    /// A bit for each sample that has moments.
    cut_samples: u32,
}

/// The times of a sample's nodes.
#[inline(always)]
pub fn times<S: Simd>(simd: S, sample: usize) -> f64x8<S> {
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
        for (track, curve) in self.tracks[..channels].iter_mut().zip(background) {
            track.misses = [0.0; TICK];
            if curve.is_constant() {
                track.values = [Vector([curve.0[0]; LANES]); TICK];
            } else {
                for (sample, values) in track.values.iter_mut().enumerate() {
                    values.set(curve.at_each(times(simd, sample)));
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
        let (track, sample) = (&mut self.tracks[channel], sample % TICK);
        track.moments[sample].set(track.moments[sample].get(moments.token()) + moments);
        track.misses[sample] += end;
        self.cut_samples |= 1 << sample;
    }

    /// Turns the moments into values. Call it after the last of them.
    #[inline(always)]
    pub fn fit<S: Simd>(&mut self, simd: S) {
        let mut samples = std::mem::take(&mut self.cut_samples);
        while samples != 0 {
            let sample = samples.trailing_zeros() as usize % TICK;
            samples &= samples - 1;
            for track in &mut self.tracks[..self.channels] {
                let fit = track.moments[sample].through(simd, &VALUES_OF_MOMENTS);
                track.values[sample].set(track.values[sample].get(simd) + fit);
                track.misses[sample] -= (fit * END_OF_VALUES.get(simd)).reduce_sum();
                track.moments[sample] = Vector::default();
            }
        }
    }

    /// A channel's mean over the tick.
    pub fn mean(&self, channel: usize) -> f64 {
        let samples = self.tracks[channel].values.iter();
        let shares = samples.flat_map(|values| values.0.iter().zip(WEIGHTS.0).map(|(v, w)| v * w));
        shares.sum::<f64>() / TICK as f64
    }
}
