//! Sums the harmonics of every copy.

use super::analysis::{MOST_HARMONICS, Spectrum};
use crate::oscillator::Frames;
use crate::oscillator::TICK;
use crate::oscillator::curve::{Spline, cubic};
use crate::oscillator::lanes::{LANES, Lane, Line, Pair, Vector, counting};
use crate::oscillator::part::Part;
use crate::oscillator::taylor::phasor;
use crate::oscillator::wave::MAX_GROUPS;
use fearless_simd::{f64x8, prelude::*};

/// Vectors of samples that are summed together, so that neither waits for its own last step.
const TOGETHER: usize = 2;

/// Room for the amplitudes, which all copies share.
pub struct Amplitudes {
    pub(super) scratch: [Line<f64>; MAX_GROUPS],
    /// For each group of harmonics, the coefficients of their cubics in time.
    cubics: [[Line<f64>; 4]; MAX_GROUPS],
    /// For each harmonic, its real and its imaginary part at each of the samples being summed.
    moving: Vec<[[Vector; TOGETHER]; 2]>,
}

impl Amplitudes {
    pub fn new() -> Self {
        Self {
            scratch: [Line::default(); MAX_GROUPS],
            cubics: [[Line::default(); 4]; MAX_GROUPS],
            moving: Vec::with_capacity(MOST_HARMONICS),
        }
    }

    /// Has the system provide the memory now, and not when it is first used.
    pub fn touch(&mut self) {
        self.moving.resize(MOST_HARMONICS, Default::default());
    }

    /// Adds the part to the first `channels` of `output`. Unless `MOVING`, the points are all alike.
    #[inline(always)]
    pub(super) fn synthesize<S: Simd, const MOVING: bool>(
        &mut self,
        simd: S,
        points: [&Spectrum; 4],
        part: &Part,
        (output, channels): (&mut Frames, usize),
    ) {
        let count = points
            .iter()
            .fold(0, |most, point| point.count.max(most))
            .min(MOST_HARMONICS);
        for (group, cubics) in self.cubics[..count.div_ceil(LANES)].iter_mut().enumerate() {
            let d = points[3].group(simd, group);
            if MOVING {
                let [a, b, c] = [
                    points[0].group(simd, group),
                    points[1].group(simd, group),
                    points[2].group(simd, group),
                ];
                let (real, imaginary) = (cubic([a.0, b.0, c.0, d.0]), cubic([a.1, b.1, c.1, d.1]));
                for k in 0..4 {
                    Pair(real[k], imaginary[k]).store(&mut cubics[k].0);
                }
            } else {
                d.store(&mut cubics[0].0);
            }
        }

        let (stack, zero) = (part.stack, f64x8::splat(simd, 0.0));
        let mean = Spline(points.map(|point| point.mean)).curve();
        for first in (0..TICK).step_by(TOGETHER * LANES) {
            let times = [counting(simd, first + 1), counting(simd, first + LANES + 1)];
            if MOVING {
                self.follow(times, count);
            }
            let means = [mean.at_each(times[0]), mean.at_each(times[1])];
            let mut sums = [[zero; TOGETHER]; 2];
            for copy in 0..stack.unison.sounding {
                let mut phase = stack.step.times(stack.unison.ratio(copy)).integral();
                phase.0[0] = stack.master.0[copy];
                let turns = [
                    phasor(phase.at_each(times[0])),
                    phasor(phase.at_each(times[1])),
                ];
                let levels = self.sum::<S, MOVING>(count, turns);
                for (channel, sums) in sums.iter_mut().enumerate() {
                    let gain = stack.unison.gain(channel, copy);
                    for vector in 0..TOGETHER {
                        let gain = if stack.unison.gains_are_steady() {
                            f64x8::splat(simd, gain.latest())
                        } else {
                            gain.curve().at_each(times[vector])
                        };
                        sums[vector] = (levels[vector] + means[vector]).mul_add(gain, sums[vector]);
                    }
                }
            }
            for (output, sums) in output[..channels].iter_mut().zip(sums) {
                for (vector, sum) in sums.into_iter().enumerate() {
                    let output = &mut output[first + vector * LANES..][..LANES];
                    let level = f64::to_f32s(sum * part.level.curve().at_each(times[vector]));
                    (level + fearless_simd::f32x8::from_slice(simd, output)).store_slice(output);
                }
            }
        }
    }

    /// Evaluates each harmonic's cubics at these times.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, times: [f64x8<S>; TOGETHER], count: usize) {
        if self.moving.len() < count {
            self.moving.resize(count, Default::default());
        }
        for (harmonic, parts) in self.moving[..count].iter_mut().enumerate() {
            let [a, b, c, d] = &self.cubics[harmonic / LANES];
            for (part, values) in parts.iter_mut().enumerate() {
                let lane = part * LANES + harmonic % LANES;
                for (values, times) in values.iter_mut().zip(times) {
                    let high = times.mul_add(d.0[lane], c.0[lane]);
                    values.set(high.mul_add(times, b.0[lane]).mul_add(times, a.0[lane]));
                }
            }
        }
    }

    /// `Re Σ amplitude_h · turn^h`, by Clenshaw's recurrence on the cosines and on the sines.
    #[inline(always)]
    fn sum<S: Simd, const MOVING: bool>(
        &self,
        count: usize,
        turns: [Pair<f64x8<S>>; TOGETHER],
    ) -> [f64x8<S>; TOGETHER] {
        let simd = turns[0].0.token();
        let zero = f64x8::splat(simd, 0.0);
        // For each vector of samples and each part of the amplitudes, the recurrence's last two terms.
        let mut terms = [[(zero, zero); 2]; TOGETHER];
        let twice_cosines = [turns[0].0 * 2.0, turns[1].0 * 2.0];
        let moving = &self.moving[..if MOVING { count } else { 0 }];
        let mut harmonic = count;
        while harmonic > 0 {
            harmonic -= 1;
            let (still, lane) = (&self.cubics[harmonic / LANES][0].0, harmonic % LANES);
            let [real, imaginary] = if MOVING {
                let [[a, b], [c, d]] = &moving[harmonic];
                [[a.get(simd), b.get(simd)], [c.get(simd), d.get(simd)]]
            } else {
                [
                    [f64x8::splat(simd, still[lane]); 2],
                    [f64x8::splat(simd, still[LANES + lane]); 2],
                ]
            };
            let [[a, b], [c, d]] = terms;
            terms = [
                [
                    clenshaw(a, twice_cosines[0], real[0]),
                    clenshaw(b, twice_cosines[0], imaginary[0]),
                ],
                [
                    clenshaw(c, twice_cosines[1], real[1]),
                    clenshaw(d, twice_cosines[1], imaginary[1]),
                ],
            ];
        }
        let mut levels = [zero; TOGETHER];
        for (level, ([real, imaginary], turn)) in
            levels.iter_mut().zip(terms.into_iter().zip(turns))
        {
            *level = real.0.mul_sub(turn.0, imaginary.0.mul_add(turn.1, real.1));
        }
        levels
    }
}

/// One step of the recurrence, from its last two terms to the next two.
#[inline(always)]
fn clenshaw<S: Simd>(
    (last, before): (f64x8<S>, f64x8<S>),
    twice_cosine: f64x8<S>,
    amplitude: f64x8<S>,
) -> (f64x8<S>, f64x8<S>) {
    (twice_cosine.mul_add(last, amplitude - before), last)
}
