//! Finds where polynomials reach their targets, with one polynomial in each lane.

use crate::dsp::gauss::Interpolant;
use crate::dsp::lanes::{LANES, Vector};
use fearless_simd::{f64x8, prelude::*};

/// A root is placed to this share of half its interval.
pub const TOLERANCE: f64 = 2e-8;
/// Enough bisections to reach that, where the faster steps fail.
const MAX_STEPS: usize = 28;
const VECTORS: usize = 4;
/// The roots that can wait to be solved.
pub const QUEUED: usize = VECTORS * LANES;

/// A place from −1 to 1, and a polynomial's value there.
pub type Point = (f64, f64);

#[derive(Clone, Copy, Default)]
pub struct Eight {
    pub terms: [Vector; LANES],
    targets: Vector,
    /// Of the two points between which the polynomial passes its target once.
    places: [Vector; 2],
    values: [Vector; 2],
}

#[derive(Default)]
pub struct Roots([Eight; VECTORS]);

impl Roots {
    /// Queues the root of this number.
    #[inline(always)]
    pub fn set(&mut self, number: usize, fit: &Interpolant, target: f64, ends: [Point; 2]) {
        let (eight, lane) = (&mut self.0[number / LANES % VECTORS], number % LANES);
        for (terms, term) in eight.terms.iter_mut().zip(&fit.0.0) {
            terms.0[lane] = *term;
        }
        eight.targets.0[lane] = target;
        for (end, (place, value)) in ends.into_iter().enumerate() {
            (eight.places[end].0[lane], eight.values[end].0[lane]) = (place, value);
        }
    }

    #[inline(always)]
    pub fn vector(&self, index: usize) -> &Eight {
        &self.0[index % VECTORS]
    }

    /// Solves the first `count` in the queue. `places` must have room for whole vectors.
    #[inline(never)]
    pub fn solve<S: Simd>(&self, simd: S, count: usize, places: &mut [f64]) {
        simd.vectorize(
            #[inline(always)]
            || {
                let vectors = self.0.iter().zip(places.as_chunks_mut().0);
                for (index, (eight, places)) in vectors.take(count.div_ceil(LANES)).enumerate() {
                    let lanes = (1 << (count - index * LANES).min(LANES)) - 1;
                    eight.solve(simd, lanes).store_array(places);
                }
            },
        );
    }
}

impl Eight {
    /// It starts from the chord, and each step solves the parabola that fits there. Unlike Newton's
    /// method, that is quick near a peak too. It bisects wherever a step would leave the bracket.
    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, lanes: u64) -> f64x8<S> {
        let (mut low, mut high) = (self.places[0].get(simd), self.places[1].get(simd));
        let (targets, first) = (self.targets.get(simd), self.values[0].get(simd));
        let rise = self.values[1].get(simd) - first;
        let chord = ((targets - first) / rise).mul_add(high - low, low);
        let mut place = (chord.simd_ge(low) & chord.simd_le(high)).select(chord, low);
        // About the greatest cubic term, anywhere in the interval.
        let [_, _, _, third, fourth, fifth, _, last] = &self.terms;
        let cubic = (fourth.get(simd).abs()).mul_add(4.0, third.get(simd).abs());
        let cubic = fifth.get(simd).abs().mul_add(10.0, cubic) * (1.0 / TOLERANCE);
        for _ in 0..MAX_STEPS {
            // Horner's scheme, for the value, the slope and half the curvature.
            let (mut slope, mut bow) = (last.get(simd), f64x8::splat(simd, 0.0));
            let mut value = slope.mul_add(place, self.terms[LANES - 2].get(simd));
            for term in self.terms[..LANES - 2].iter().rev() {
                bow = bow.mul_add(place, slope);
                slope = slope.mul_add(place, value);
                value = value.mul_add(place, term.get(simd));
            }
            let miss = value - targets;
            let is_past = (miss * rise).simd_gt(0.0);
            (low, high) = (is_past.select(low, place), is_past.select(place, high));
            let steepness = (miss * -4.0).mul_add(bow, slope * slope).max(0.0).sqrt();
            let step = (miss + miss) / (slope + steepness.copysign(rise));
            let next = place - step;
            let is_inside = next.simd_ge(low) & next.simd_le(high);
            place = is_inside.select(next, (low + high) * 0.5);
            // What is left is about the step cubed, times the cubic term over the slope at the root.
            let is_near = ((step * step) * (step.abs() * cubic)).simd_le(steepness);
            if (is_inside & is_near).to_bitmask() & lanes == lanes {
                break;
            }
        }
        place
    }
}
