//! Sums the harmonics of every copy, by Clenshaw's recurrence.

use super::analysis::{MAX_HARMONICS, Spectrum};
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::lanes::{LANES, Lane, Pair, Vector, Vector16, lane_numbers};
use crate::dsp::spline::{Spline, cubic};
use crate::dsp::taylor::phasor;
use crate::dsp::{Frames, TICK};
use crate::oscillator::signal::Signal;
use crate::oscillator::wave::MAX_GROUPS;
use fearless_simd::{f64x8, prelude::*};

/// The vectors of samples in a tick.
const VECTORS: usize = TICK / LANES;

/// Room for the amplitudes, which all copies share.
pub struct Amplitudes {
    pub(super) scratch: [Vector16<f64>; MAX_GROUPS],
    /// For each group of harmonics, the coefficients of their cubics in time.
    cubics: [[Vector16<f64>; 4]; MAX_GROUPS],
    /// For each harmonic, its real and its imaginary part: one number each while they stand still,
    still: [[f64; 2]; MAX_HARMONICS],
    /// and otherwise one for each of the samples being summed.
    moving: Vec<[Vector; 2]>,
}

impl Amplitudes {
    pub fn new() -> Self {
        Self {
            scratch: [Vector16::default(); MAX_GROUPS],
            cubics: [[Vector16::default(); 4]; MAX_GROUPS],
            still: [[0.0; 2]; _],
            moving: Vec::with_capacity(MAX_HARMONICS * VECTORS),
        }
    }

    /// Makes the system provide the memory now, so that the audio thread meets no page fault.
    pub fn prefault(&mut self) {
        self.moving
            .resize(MAX_HARMONICS * VECTORS, Default::default());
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
                for (lane, still) in self.still[group * LANES..][..LANES].iter_mut().enumerate() {
                    *still = [d.0[lane], d.1[lane]];
                }
            }
        }
        // The recurrence takes two harmonics in each step. The spectra are zero past their counts.
        let (pairs, mean) = (
            count.div_ceil(2),
            Spline(points.map(|point| point.mean)).curve(),
        );
        // Samples that are summed side by side hide its latency, as long as they fit in registers.
        if <S::f64s as SimdBase<S>>::LEN == LANES && pairs > 1 {
            self.add_copies::<S, MOVING, VECTORS>(simd, (pairs, mean), signal, (output, channels));
        } else {
            self.add_copies::<S, MOVING, 1>(simd, (pairs, mean), signal, (output, channels));
        }
    }

    /// Sums `N` vectors of samples at a time.
    #[inline(always)]
    fn add_copies<S: Simd, const MOVING: bool, const N: usize>(
        &mut self,
        simd: S,
        (pairs, mean): (usize, Curve),
        signal: &Signal,
        (output, channels): (&mut Frames, usize),
    ) {
        let (stack, unison, zero) = (signal.stack, &signal.stack.unison, f64x8::splat(simd, 0.0));
        let (centre, level) = (stack.increment.integral(), ControlCurve::from(signal.level));
        let mean = ControlCurve::new(mean);
        for first in (0..TICK).step_by(N * LANES) {
            let (mut times, mut travels) = ([zero; N], [zero; N]);
            for vector in 0..N {
                times[vector] = lane_numbers(simd, first + vector * LANES + 1);
                travels[vector] = centre.at_each(times[vector]);
            }
            if MOVING {
                self.follow(times, 2 * pairs);
            }
            let mut sums = [[zero; N]; 2];
            for copy in 0..unison.sounding {
                let mut turns = [Pair(zero, zero); N];
                for vector in 0..N {
                    let travel = if unison.ratios_are_steady() {
                        travels[vector] * unison.ratios()[3].0[copy]
                    } else {
                        stack
                            .increment
                            .times(unison.ratio(copy))
                            .integral()
                            .at_each(times[vector])
                    };
                    turns[vector] = phasor(travel + stack.master.0[copy]);
                }
                let values = self.sum::<S, MOVING, N>(pairs, turns);
                for vector in 0..N {
                    let value = values[vector] + mean.at(times[vector]);
                    for (channel, sums) in sums.iter_mut().enumerate() {
                        let gain = if unison.gains_are_steady() {
                            f64x8::splat(simd, unison.gains()[channel].0[copy])
                        } else {
                            unison.gain(channel, copy).curve().at_each(times[vector])
                        };
                        sums[vector] = value.mul_add(gain, sums[vector]);
                    }
                }
            }
            for (output, sums) in output[..channels].iter_mut().zip(&sums) {
                for vector in 0..N {
                    let output = &mut output[first + vector * LANES..][..LANES];
                    let value = f64::to_f32s(sums[vector] * level.at(times[vector]));
                    (value + fearless_simd::f32x8::from_slice(simd, output)).store_slice(output);
                }
            }
        }
    }

    /// Evaluates each harmonic's cubics at these times.
    #[inline(always)]
    fn follow<S: Simd, const N: usize>(&mut self, times: [f64x8<S>; N], count: usize) {
        if self.moving.len() < count * N {
            self.moving.resize(count * N, Default::default());
        }
        for (harmonic, vectors) in self.moving.as_chunks_mut::<N>().0[..count]
            .iter_mut()
            .enumerate()
        {
            let [a, b, c, d] = &self.cubics[harmonic / LANES];
            for component in 0..2 {
                let lane = component * LANES + harmonic % LANES;
                for (values, times) in vectors.iter_mut().zip(&times) {
                    let high = times.mul_add(d.0[lane], c.0[lane]);
                    values[component]
                        .set(high.mul_add(*times, b.0[lane]).mul_add(*times, a.0[lane]));
                }
            }
        }
    }

    /// `Re Σ amplitude_h · turn^h`, by Clenshaw's recurrence on the cosines and on the sines.
    #[inline(always)]
    fn sum<S: Simd, const MOVING: bool, const N: usize>(
        &self,
        pairs: usize,
        turns: [Pair<f64x8<S>>; N],
    ) -> [f64x8<S>; N] {
        let simd = turns[0].0.token();
        let zero = f64x8::splat(simd, 0.0);
        // For each vector of samples and each component of the amplitudes, the recurrence's last two terms.
        let (mut terms, mut twice_cosines) = ([[(zero, zero); 2]; N], [zero; N]);
        for vector in 0..N {
            twice_cosines[vector] = turns[vector].0 * 2.0;
        }
        let still = &self.still.as_chunks::<2>().0[..pairs];
        let moving = self.moving.as_chunks::<N>().0.as_chunks::<2>().0;
        let (moving, mut pair) = (&moving[..if MOVING { pairs } else { 0 }], pairs);
        while pair > 0 {
            pair -= 1;
            for harmonic in [1, 0] {
                for vector in 0..N {
                    for (component, terms) in terms[vector].iter_mut().enumerate() {
                        let amplitude = if MOVING {
                            moving[pair][harmonic][vector][component].get(simd)
                        } else {
                            f64x8::splat(simd, still[pair][harmonic][component])
                        };
                        *terms = clenshaw(*terms, twice_cosines[vector], amplitude);
                    }
                }
            }
        }
        let mut values = [zero; N];
        for vector in 0..N {
            let ([real, imaginary], turn) = (terms[vector], turns[vector]);
            values[vector] = real.0.mul_sub(turn.0, imaginary.0.mul_add(turn.1, real.1));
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
