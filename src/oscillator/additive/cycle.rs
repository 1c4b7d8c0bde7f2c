//! The Fourier series of a warped or driven wave, by numerical integration.
//!
//! Quadrature renders one cycle of one copy onto the Gauss nodes. Those give the wave's integral
//! against any sine up to their Nyquist frequency, so their Fourier transform has no aliases.

use crate::dsp::TICK;
use crate::dsp::curve::Curve;
use crate::dsp::gauss::{PLACES, WEIGHTS};
use crate::dsp::intervals::Intervals;
use crate::dsp::lanes::{LANES, Pair, Vector, lane_numbers, sum_each};
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::dsp::taylor::phasor;
use crate::oscillator::quadrature;
use crate::oscillator::signal::Signal;
use crate::oscillator::stack::{Controls, Stack};
use crate::oscillator::wave::Series;
use fearless_simd::{f64x8, prelude::*};

/// The transform's cost grows as the square of this.
pub const MAX_SHAPED_HARMONICS: usize = 128;
/// The harmonics that are known for each tick that the rendered cycle lasts.
const HARMONICS_PER_TICK: usize = TICK / 2;

/// Scratch memory for rendering a cycle: quadrature's, and the nodes of all the cycle's samples.
pub struct CycleBuffers<'a> {
    pub intervals: &'a mut Intervals,
    pub nodes: &'a mut Nodes,
    pub samples: &'a mut CycleNodes,
    /// Stands for the one copy.
    pub stack: &'a mut Stack,
}

pub type CycleNodes = [Vector; 2 * MAX_SHAPED_HARMONICS];

#[derive(Clone, Default)]
pub struct ShapedCycle {
    pub series: Series<{ MAX_SHAPED_HARMONICS / LANES }>,
    pub mean: f64,
    /// The harmonics that are known.
    count: usize,
}

impl ShapedCycle {
    /// Brings at least `count` harmonics up to date with one of the signal's four control points.
    #[inline(never)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        (signal, point): (&Signal, usize),
        count: usize,
        buffers: &mut CycleBuffers,
    ) {
        let ticks = count
            .clamp(1, MAX_SHAPED_HARMONICS)
            .div_ceil(HARMONICS_PER_TICK);
        if signal.stack.keeps_its_shape() && self.count >= ticks * HARMONICS_PER_TICK {
            return;
        }
        self.count = ticks * HARMONICS_PER_TICK;
        simd.vectorize(
            #[inline(always)]
            || {
                self.mean = render_cycle(simd, (signal, point), ticks, buffers);
                // Even harmonics need only the sum of the cycle's halves, and odd ones their difference.
                let (evens, odds) = buffers.samples[..ticks * TICK].split_at_mut(ticks * TICK / 2);
                for (even, odd) in evens.iter_mut().zip(odds.iter_mut()) {
                    let (first, second) = (even.get(simd), odd.get(simd));
                    even.set(first + second);
                    odd.set(first - second);
                }
                for group in 0..self.count / LANES {
                    self.series
                        .set(group, transform(simd, [odds, evens], group));
                }
            },
        );
    }
}

/// Renders a cycle that lasts some ticks, and gives its mean as quadrature would play it.
#[inline(always)]
fn render_cycle<S: Simd>(
    simd: S,
    (signal, point): (&Signal, usize),
    ticks: usize,
    buffers: &mut CycleBuffers,
) -> f64 {
    let (mut controls, stack) = (signal.stack.shape_at(point), &mut *buffers.stack);
    controls.increment = 1.0 / (ticks * TICK) as f64;
    let mut mean = 0.0;
    for (tick, samples) in buffers.samples.as_chunks_mut().0[..ticks]
        .iter_mut()
        .enumerate()
    {
        buffers.nodes.begin(simd, 1, &[Curve::default(); 2]);
        for (kinds, share) in signal.stack.shaping.heard() {
            stack.restart(|_| tick as f64 / ticks as f64);
            stack.steer(&Controls { kinds, ..controls }, signal.waves, false);
            let copy = Signal {
                stack,
                level: Spline::steady(share.0[point]),
                waves: signal.waves,
            };
            let cuts = quadrature::cuts_in_a_tick(&[copy], 1);
            quadrature::render_one(simd, &[copy], false, cuts, buffers.intervals, buffers.nodes);
            mean -= copy.sync_mean()[0].0[0];
        }
        buffers.nodes.fit(simd);
        mean += buffers.nodes.mean(0);
        *samples = buffers.nodes.inputs[0].values;
    }
    mean / ticks as f64
}

/// The amplitudes of a group of eight harmonics, by Goertzel's recurrence with a node in each lane.
/// The odd harmonics read the first of the `halves`, and the even ones the second.
#[inline(always)]
fn transform<S: Simd>(simd: S, halves: [&[Vector]; 2], group: usize) -> Pair<f64x8<S>> {
    let (zero, per_sample) = (f64x8::splat(simd, 0.0), 0.5 / halves[0].len() as f64);
    let increments = lane_numbers(simd, group * LANES + 1) * per_sample;
    let Pair(cosines, sines) = phasor(increments);
    let twice_cosines = *(cosines * 2.0);
    let mut terms = [(zero, zero); LANES];
    for (odd, even) in halves[0].iter().zip(halves[1]) {
        let values = [odd.get(simd), even.get(simd)];
        for (lane, (last, before)) in terms.iter_mut().enumerate() {
            (*last, *before) = (
                last.mul_add(twice_cosines[lane], values[lane % 2] - *before),
                *last,
            );
        }
    }
    // A real harmonic's amplitude is twice its coefficient.
    let weights = WEIGHTS.get(simd) * (2.0 * per_sample);
    let (mut real, mut imaginary) = ([zero; LANES], [zero; LANES]);
    for (lane, (last, before)) in terms.into_iter().enumerate() {
        let sums = Pair(last.mul_sub(cosines[lane], before), last * sines[lane]);
        let turned = sums.times(phasor(PLACES.get(simd) * -increments[lane]));
        // In half a cycle, an odd harmonic has turned half way round.
        let weights = if lane % 2 == 0 { -weights } else { weights };
        (real[lane], imaginary[lane]) = (turned.0 * weights, turned.1 * weights);
    }
    Pair(sum_each(&real), sum_each(&imaginary))
}
