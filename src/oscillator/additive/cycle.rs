//! The Fourier series of a warped or driven wave, which no formula gives.
//!
//! Quadrature draws one cycle of one copy onto the nodes. Those stand for the wave against any
//! harmonic up to their Nyquist frequency, so a discrete transform of them has no aliases.

use crate::oscillator::TICK;
use crate::oscillator::controls::Controls;
use crate::oscillator::curve::{Curve, Spline};
use crate::oscillator::lanes::{LANES, Pair, Vector, counting, sum_each};
use crate::oscillator::nodes::Nodes;
use crate::oscillator::nodes::gauss::{PLACES, WEIGHTS};
use crate::oscillator::part::Part;
use crate::oscillator::quadrature::{self, Pieces};
use crate::oscillator::stack::Stack;
use crate::oscillator::taylor::phasor;
use crate::oscillator::wave::Series;
use fearless_simd::{f64x8, prelude::*};

/// The transform's cost grows as the square of this.
pub const MOST_SHAPED_HARMONICS: usize = 128;
/// The harmonics that each tick of the drawing adds.
const HARMONICS_A_TICK: usize = TICK / 2;

/// Room to draw a cycle: quadrature's, and the nodes of all the cycle's samples.
pub struct Canvas<'a> {
    pub pieces: &'a mut Pieces,
    pub nodes: &'a mut Nodes,
    pub samples: &'a mut Samples,
}

pub type Samples = [Vector; 2 * MOST_SHAPED_HARMONICS];

#[derive(Clone, Default)]
pub struct Cycle {
    pub series: Series<{ MOST_SHAPED_HARMONICS / LANES }>,
    pub mean: f64,
    /// The harmonics that are known.
    count: usize,
}

impl Cycle {
    /// Makes at least `count` harmonics those of the part at one of the four control points.
    #[inline(never)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        (part, point): (&Part, usize),
        count: usize,
        canvas: &mut Canvas,
    ) {
        let ticks = count
            .clamp(1, MOST_SHAPED_HARMONICS)
            .div_ceil(HARMONICS_A_TICK);
        if part.stack.keeps_its_shape() && self.count >= ticks * HARMONICS_A_TICK {
            return;
        }
        self.count = ticks * HARMONICS_A_TICK;
        simd.vectorize(
            #[inline(always)]
            || {
                self.mean = draw(simd, (part, point), ticks, canvas);
                let samples = &canvas.samples[..ticks * TICK];
                for group in 0..self.count / LANES {
                    self.series.set(group, transform(simd, samples, group));
                }
            },
        );
    }
}

/// Draws a cycle that lasts some ticks, and gives its mean as quadrature would play it.
#[inline(always)]
fn draw<S: Simd>(simd: S, (part, point): (&Part, usize), ticks: usize, canvas: &mut Canvas) -> f64 {
    let (mut controls, mut stack) = (part.stack.shape_at(point), Stack::default());
    controls.step = 1.0 / (ticks * TICK) as f64;
    let mut mean = 0.0;
    for (tick, samples) in canvas.samples.as_chunks_mut().0[..ticks]
        .iter_mut()
        .enumerate()
    {
        canvas.nodes.begin(simd, 1, &[Curve::default(); 2]);
        for (modes, share) in part.stack.shaping.heard() {
            stack.restart(|_| tick as f64 / ticks as f64);
            stack.steer(&Controls { modes, ..controls }, part.waves);
            let copy = Part {
                stack: &stack,
                level: Spline::steady(share.0[point]),
                waves: part.waves,
            };
            quadrature::render(simd, &copy, None, 1, canvas.pieces, canvas.nodes);
            mean -= copy.sync_mean()[0].0[0];
        }
        canvas.nodes.fit(simd);
        mean += canvas.nodes.mean(0);
        *samples = canvas.nodes.tracks[0].values;
    }
    mean / ticks as f64
}

/// The amplitudes of a group of eight harmonics, by Goertzel's recurrence with a node in each lane.
#[inline(always)]
fn transform<S: Simd>(simd: S, samples: &[Vector], group: usize) -> Pair<f64x8<S>> {
    let (zero, per_sample) = (f64x8::splat(simd, 0.0), 1.0 / samples.len() as f64);
    let steps = counting(simd, group * LANES + 1) * per_sample;
    let Pair(cosines, sines) = phasor(steps);
    let twice_cosines = *(cosines * 2.0);
    let mut terms = [(zero, zero); LANES];
    for values in samples {
        for ((last, before), twice_cosine) in terms.iter_mut().zip(twice_cosines) {
            (*last, *before) = (
                last.mul_add(twice_cosine, values.get(simd) - *before),
                *last,
            );
        }
    }
    // A real harmonic's amplitude is twice its coefficient.
    let weights = WEIGHTS.get(simd) * (2.0 * per_sample);
    let (mut real, mut imaginary) = ([zero; LANES], [zero; LANES]);
    for (lane, (last, before)) in terms.into_iter().enumerate() {
        let sums = Pair(last.mul_sub(cosines[lane], before), last * sines[lane]);
        let turned = sums.times(phasor(PLACES.get(simd) * -steps[lane]));
        (real[lane], imaginary[lane]) = (turned.0 * weights, turned.1 * weights);
    }
    Pair(sum_each(&real), sum_each(&imaginary))
}
