//! Computes the moments of corners. They are queued, timed eight at once, and then added one by
//! one.
//!
//! A corner that lies `λ` before its sample's end, where the k-th derivative jumps by `Δ_k`, adds
//!
//! ```text
//! m_n = λ^(n+1) · Σ_k Δ_k·λ^k · n! / (n+k+1)!
//! ```
//!
//! to the sample's moments.

use crate::dsp::TICK;
use crate::dsp::curve::{Curve, LAST_INSTANT, TERMS, refine_times};
use crate::dsp::gauss::vector;
use crate::dsp::lanes::{LANES, Vector, in_memory, powers};
use crate::dsp::nodes::Nodes;
use crate::dsp::taylor::INVERSE_FACTORIALS;
use fearless_simd::{f64x2, f64x8, prelude::*};

const VECTORS: usize = 8;

/// `(n + extra)! / (n + extra + k + 1)!` in lane `n` of row `k`.
const fn moment_factors(extra: usize) -> [Vector; TERMS] {
    let (mut rows, mut k) = ([Vector([0.0; LANES]); TERMS], 0);
    while k < TERMS {
        rows[k] =
            vector!(|n| INVERSE_FACTORIALS[n + extra + k + 1] / INVERSE_FACTORIALS[n + extra]);
        k += 1;
    }
    rows
}
const MOMENTS: [Vector; TERMS] = moment_factors(0);
/// The same for the wave times `y`, which a weight's slope multiplies.
const NEXT_MOMENTS: [Vector; TERMS] = moment_factors(1);

/// What the corners of one chain have in common.
#[derive(Clone, Copy)]
pub struct Trajectory {
    /// Rises from 0 to 32 over the tick.
    pub clock: Curve,
    /// Each channel's moving weight, or `None` if both are 1.
    pub weights: Option<[Curve; 2]>,
    /// More than the value and the slope may jump.
    pub is_curved: bool,
}

/// Eight corners, one in each lane.
#[derive(Clone, Copy, Default)]
struct Corners {
    /// On the clock.
    places: Vector,
    /// Of the value, and of the derivatives per unit of the clock.
    jumps: [Vector; 4],
    gains: [Vector; 2],
}

/// What eight corners add, before the gains.
#[derive(Clone, Copy, Default)]
struct Timed {
    samples: Vector,
    /// `λ`.
    leads: Vector,
    /// `Δ_k·λ^k`, with the derivatives in time.
    terms: [Vector; TERMS],
    /// Their sum at the sample's end.
    ends: Vector,
    /// The change of each coefficient of the chain's cubic.
    changes: [Vector; 4],
    /// Each channel's gain times its weight at the sample's end, and times the weight's fall over `λ`.
    scales: [[Vector; 2]; 2],
}

#[derive(Clone, Default)]
pub struct Batch {
    pending: [Corners; VECTORS],
    timed: [Timed; VECTORS],
    len: usize,
}

impl Batch {
    /// Returns whether the batch is now full.
    #[inline(always)]
    pub fn push(&mut self, place: f64, jumps: [f64; 4], gains: [f64; 2]) -> bool {
        let (corners, lane) = (
            &mut self.pending[self.len / LANES % VECTORS],
            self.len % LANES,
        );
        corners.places.0[lane] = place;
        for (jumps, jump) in corners.jumps.iter_mut().zip(jumps) {
            jumps.0[lane] = jump;
        }
        (corners.gains[0].0[lane], corners.gains[1].0[lane]) = (gains[0], gains[1]);
        self.len += 1;
        self.len == VECTORS * LANES
    }

    /// Empties the batch into the nodes' moments, and into the changes of the chain's cubic.
    #[inline(always)]
    pub fn deposit<S: Simd>(
        &mut self,
        simd: S,
        trajectory: &Trajectory,
        changes: &mut [Vector; TICK],
        nodes: &mut Nodes,
    ) {
        let len = std::mem::take(&mut self.len);
        for (corners, timed) in self
            .pending
            .iter()
            .zip(&mut self.timed)
            .take(len.div_ceil(LANES))
        {
            corners.time(simd, trajectory, timed);
        }
        let (pending, timed) = (in_memory(&self.pending), in_memory(&self.timed));
        for corner in 0..len {
            let (index, lane) = (corner / LANES % VECTORS, corner % LANES);
            let (corners, timed) = (&pending[index], &timed[index]);
            let sample = timed.samples.0[lane] as i32 as usize % TICK;

            let gains =
                f64x2::load_array(simd, [corners.gains[0].0[lane], corners.gains[1].0[lane]]);
            let sums = changes[sample].0.as_chunks_mut().0.iter_mut();
            for (k, (sums, change)) in sums.zip(&timed.changes).enumerate() {
                if k < 2 || trajectory.is_curved {
                    let sum = f64x2::load_array_ref(simd, sums);
                    gains.mul_add(change.0[lane], sum).store_array(sums);
                }
            }

            let powers = powers(simd, timed.leads.0[lane]);
            let moments = timed.weigh(simd, lane, trajectory, &MOMENTS) * powers;
            let mut next_moments = moments;
            if trajectory.weights.is_some() {
                next_moments = timed.weigh(simd, lane, trajectory, &NEXT_MOMENTS) * powers;
            }
            for channel in 0..2 {
                if channel == nodes.channels {
                    break;
                }
                let [scale, fall] = &timed.scales[channel];
                let mut moments = moments * scale.0[lane];
                if trajectory.weights.is_some() {
                    moments = next_moments.mul_add(fall.0[lane], moments);
                }
                nodes.add_moments(channel, sample, moments, timed.ends.0[lane] * scale.0[lane]);
            }
        }
    }
}

impl Corners {
    #[inline(always)]
    fn time<S: Simd>(&self, simd: S, trajectory: &Trajectory, timed: &mut Timed) {
        let (places, zero) = (self.places.get(simd), f64x8::splat(simd, 0.0));
        let (mut times, mut speeds, mut curvatures) =
            (places.max(0.0).min(LAST_INSTANT), zero + 1.0, zero);
        if trajectory.clock != Curve::TIME {
            let [_, b, c, d, e] = trajectory.clock.0;
            times = refine_times(
                [zero + b, zero + c, zero + d, zero + e],
                places,
                times,
                trajectory.clock.is_gentle(),
            );
            speeds = trajectory.clock.slope().at_each(times);
            curvatures = trajectory.clock.slope().slope().at_each(times);
        }
        let samples = times.floor();
        let leads = samples + 1.0 - times;
        timed.samples.set(samples);
        timed.leads.set(leads);

        // The chain rule turns derivatives in the clock into derivatives in time. Within a sample,
        // terms past the first order in the clock's curvature are too small to matter.
        let [a, b, c, d] = &self.jumps;
        let [a, b, c, d] = [a.get(simd), b.get(simd), c.get(simd), d.get(simd)];
        let (run, curvature) = (speeds * leads, curvatures * leads * leads);
        let square = run * run;
        let terms = [
            a,
            b * run,
            c.mul_add(square, b * curvature),
            d.mul_add(square, c * curvature * 3.0) * run,
            d * square * curvature * 6.0,
        ];
        let mut ends = zero;
        for k in 0..TERMS {
            timed.terms[k].set(terms[k]);
            ends = terms[k].mul_add(INVERSE_FACTORIALS[k], ends);
        }
        timed.ends.set(ends);

        // The jumps' cubic, multiplied out in powers of the clock.
        let mut cubic = [a, b, c * (1.0 / 2.0), d * (1.0 / 6.0)];
        for k in 0..4 {
            for i in (k..3).rev() {
                cubic[i] = cubic[i + 1].mul_add(-places, cubic[i]);
            }
            timed.changes[k].set(cubic[k]);
        }

        for (channel, [scale, fall]) in timed.scales.iter_mut().enumerate() {
            let gains = self.gains[channel].get(simd);
            if let Some(weights) = &trajectory.weights {
                scale.set(gains * weights[channel].at_each(samples + 1.0));
                fall.set(-gains * leads * weights[channel].slope().at_each(samples + 0.5));
            } else {
                scale.set(gains);
            }
        }
    }
}

impl Timed {
    /// One corner's terms, each times its row of factors.
    #[inline(always)]
    fn weigh<S: Simd>(
        &self,
        simd: S,
        lane: usize,
        trajectory: &Trajectory,
        factors: &[Vector; TERMS],
    ) -> f64x8<S> {
        let mut sum = factors[0].get(simd) * self.terms[0].0[lane];
        for (k, (factors, term)) in factors.iter().zip(&self.terms).enumerate().skip(1) {
            if k < 3 || trajectory.is_curved {
                sum = factors.get(simd).mul_add(term.0[lane], sum);
            }
        }
        sum
    }
}
