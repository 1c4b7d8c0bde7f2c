//! Sums the harmonics of every copy, by Clenshaw's recurrence.

use super::analysis::{MAX_HARMONICS, Spectrum};
use crate::dsp::lanes::{LANES, Lane, Pair, Vector, Vector16, lane_numbers};
use crate::dsp::spline::{Spline, cubic};
use crate::dsp::taylor::phasor;
use crate::dsp::{Frames, TICK};
use crate::oscillator::signal::Signal;
use crate::oscillator::wave::MAX_GROUPS;
use fearless_simd::{f64x8, prelude::*};

/// Vectors of samples that are summed side by side, which hides the latency of the recurrence.
const TOGETHER: usize = 2;

/// Room for the amplitudes, which all copies share.
pub struct Amplitudes {
    pub(super) scratch: [Vector16<f64>; MAX_GROUPS],
    /// For each group of harmonics, the coefficients of their cubics in time.
    cubics: [[Vector16<f64>; 4]; MAX_GROUPS],
    /// For each harmonic, its real and its imaginary part at each of the samples being summed.
    moving: Vec<[[Vector; TOGETHER]; 2]>,
}

impl Amplitudes {
    pub fn new() -> Self {
        Self {
            scratch: [Vector16::default(); MAX_GROUPS],
            cubics: [[Vector16::default(); 4]; MAX_GROUPS],
            moving: Vec::with_capacity(MAX_HARMONICS),
        }
    }

    /// Makes the system provide the memory now, so that the audio thread meets no page fault.
    pub fn prefault(&mut self) {
        self.moving.resize(MAX_HARMONICS, Default::default());
    }

    /// Adds the signal to the first `channels` of `output`. Unless `MOVING`, the points are all alike.
    #[inline(always)]
    pub(super) fn synthesize<S: Simd, const MOVING: bool>(
        &mut self,
        simd: S,
        points: [&Spectrum; 4],
        signal: &Signal,
        (output, channels): (&mut Frames, usize),
    ) {
        let count = points
            .iter()
            .fold(0, |most, point| point.count.max(most))
            .min(MAX_HARMONICS);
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

        let (stack, zero) = (signal.stack, f64x8::splat(simd, 0.0));
        let mean = Spline(points.map(|point| point.mean)).curve();
        for first in (0..TICK).step_by(TOGETHER * LANES) {
            let times = [
                lane_numbers(simd, first + 1),
                lane_numbers(simd, first + LANES + 1),
            ];
            if MOVING {
                self.follow(times, count);
            }
            let means = [mean.at_each(times[0]), mean.at_each(times[1])];
            let mut sums = [[zero; TOGETHER]; 2];
            for copy in 0..stack.unison.sounding {
                let mut phase = stack.increment.times(stack.unison.ratio(copy)).integral();
                phase.0[0] = stack.master.0[copy];
                let turns = [
                    phasor(phase.at_each(times[0])),
                    phasor(phase.at_each(times[1])),
                ];
                let values = self.sum::<S, MOVING>(count, turns);
                for (channel, sums) in sums.iter_mut().enumerate() {
                    let gain = stack.unison.gain(channel, copy);
                    for vector in 0..TOGETHER {
                        let gain = if stack.unison.gains_are_steady() {
                            f64x8::splat(simd, gain.latest())
                        } else {
                            gain.curve().at_each(times[vector])
                        };
                        sums[vector] = (values[vector] + means[vector]).mul_add(gain, sums[vector]);
                    }
                }
            }
            for (output, sums) in output[..channels].iter_mut().zip(sums) {
                for (vector, sum) in sums.into_iter().enumerate() {
                    let output = &mut output[first + vector * LANES..][..LANES];
                    let value = f64::to_f32s(sum * signal.level.curve().at_each(times[vector]));
                    (value + fearless_simd::f32x8::from_slice(simd, output)).store_slice(output);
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
        for (harmonic, components) in self.moving[..count].iter_mut().enumerate() {
            let [a, b, c, d] = &self.cubics[harmonic / LANES];
            for (component, values) in components.iter_mut().enumerate() {
                let lane = component * LANES + harmonic % LANES;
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
        // For each vector of samples and each component of the amplitudes, the recurrence's last two terms.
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
        let mut values = [zero; TOGETHER];
        for (value, ([real, imaginary], turn)) in
            values.iter_mut().zip(terms.into_iter().zip(turns))
        {
            *value = real.0.mul_sub(turn.0, imaginary.0.mul_add(turn.1, real.1));
        }
        values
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
