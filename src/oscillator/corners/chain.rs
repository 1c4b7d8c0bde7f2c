//! Evaluates a chain of cubics in a clock, times a moving weight, at the Gauss nodes.
//!
//! Each sample gets the cubic that it begins with, over its whole length. A corner then adds the
//! moments of what it changes in the rest of its own sample, and changes the cubic from the next
//! on.

use super::batch::{Batch, Trajectory};
use crate::dsp::TICK;
use crate::dsp::curve::{Curve, TERMS};
use crate::dsp::lanes::{Vector, in_memory};
use crate::dsp::nodes::{Nodes, node_times};
use crate::dsp::spline::Spline;
use crate::dsp::taylor::INVERSE_FACTORIALS;
use fearless_simd::{f64x8, prelude::*};

/// Two clocks that never differ by more samples than this differ only by rounding.
const SAME_CLOCK: f64 = 1e-10;

#[derive(Clone, Default)]
pub struct Chain {
    /// Present while something has been added, and has not yet reached the nodes.
    trajectory: Option<Trajectory>,
    /// The cubic at the start of the tick, and then how each sample's corners change it. Lane
    /// `2·k + channel` is the coefficient of the k-th power of the clock.
    first: Vector,
    changes: [Vector; TICK],
    batch: Batch,
}

impl Chain {
    /// Gets ready for copies on this clock, and gives what their gains must be multiplied by.
    /// Layers that move alike, as all still ones do, share one chain.
    #[inline(always)]
    pub fn prepare<S: Simd>(
        &mut self,
        simd: S,
        clock: Curve,
        weights: [Spline; 2],
        is_curved: bool,
        nodes: &mut Nodes,
    ) -> [f64; 2] {
        let (weights, scales) = if weights[0].is_steady() && weights[1].is_steady() {
            (None, weights.map(Spline::latest))
        } else {
            (Some(weights.map(Spline::curve)), [1.0; 2])
        };
        let is_shared = self.trajectory.is_some_and(|trajectory| {
            let gaps = (0..TERMS)
                .rev()
                .map(|k| (trajectory.clock.0[k] - clock.0[k]).abs());
            trajectory.weights == weights
                && gaps.fold(0.0, |sum, gap| sum * TICK as f64 + gap) < SAME_CLOCK
        });
        if !is_shared {
            self.finish(simd, nodes);
        }
        let trajectory = self.trajectory.get_or_insert(Trajectory {
            clock,
            weights,
            is_curved,
        });
        trajectory.is_curved |= is_curved;
        scales
    }

    /// Adds to the derivatives at the start of the tick, in lanes `2·k + channel`, times each channel's scale.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, derivatives: f64x8<S>, scales: [f64; 2]) {
        let factors = std::array::from_fn(|lane| scales[lane % 2] * INVERSE_FACTORIALS[lane / 2]);
        self.first
            .add_scaled(derivatives, f64x8::load_array(derivatives.token(), factors));
    }

    /// Where the clock stands at `place`, the value and the derivatives jump, times each channel's gain.
    #[inline(always)]
    pub fn corner<S: Simd>(
        &mut self,
        simd: S,
        place: f64,
        jumps: [f64; 4],
        gains: [f64; 2],
        nodes: &mut Nodes,
    ) {
        if self.batch.push(place, jumps, gains) {
            self.deposit(simd, nodes);
        }
    }

    /// A call of its own, so that the loops that find corners stay small.
    #[inline(never)]
    fn deposit<S: Simd>(&mut self, simd: S, nodes: &mut Nodes) {
        if let Some(trajectory) = &self.trajectory {
            simd.vectorize(
                #[inline(always)]
                || {
                    self.batch
                        .deposit(simd, trajectory, &mut self.changes, nodes)
                },
            );
        }
    }

    /// Adds all that has been gathered to the nodes, and empties the chain.
    #[inline(never)]
    pub fn finish<S: Simd>(&mut self, simd: S, nodes: &mut Nodes) {
        self.deposit(simd, nodes);
        if let Some(trajectory) = self.trajectory.take() {
            simd.vectorize(
                #[inline(always)]
                || self.evaluate(simd, &trajectory, nodes),
            );
        }
    }

    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, simd: S, trajectory: &Trajectory, nodes: &mut Nodes) {
        // Each change is replaced by the cubic with which its sample begins.
        let mut cubic = std::mem::take(&mut self.first).get(simd);
        for change in &mut self.changes {
            let next = cubic + change.get(simd);
            change.set(cubic);
            cubic = next;
        }
        let is_straight = trajectory.clock == Curve::TIME;
        for (sample, Vector(cubic)) in in_memory(&self.changes).iter().enumerate() {
            let times = node_times(simd, sample);
            let clock = if is_straight {
                times
            } else {
                trajectory.clock.at_each(times)
            };
            for channel in 0..2 {
                if channel == nodes.channels {
                    break;
                }
                let mut value = f64x8::splat(simd, cubic[2 + channel]);
                if trajectory.is_curved {
                    let high = clock.mul_add(cubic[6 + channel], cubic[4 + channel]);
                    value = high.mul_add(clock, value);
                }
                let value = value.mul_add(clock, cubic[channel]);
                let values = &mut nodes.inputs[channel].values[sample];
                match &trajectory.weights {
                    Some(weights) => values.add_scaled(value, weights[channel].at_each(times)),
                    None => values.set(values.get(simd) + value),
                }
            }
        }
        self.changes = [Vector::default(); TICK];
    }
}
