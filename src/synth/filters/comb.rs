//! The comb: a delay of one period, fed back, at the oversampler's inner rate.
//!
//! Positive feedback rings at the cutoff and all its harmonics, as a string does. Negative feedback
//! through half the delay rings at the odd ones, as a stopped pipe does. At the inner rate a short
//! interpolator is exact enough, and it fits into the period of a high note.

use super::model::{Model, Setting, Tools};
use crate::dsp::backend::vectorized;
use crate::dsp::dc_blocker::DcBlocker;
use crate::dsp::lagrange::{Line, SHORTEST_DELAY};
use crate::dsp::oversampler::{Dense, MOST_STEPS, OversamplerState, inner_rate_hz};
use crate::dsp::spline::Spline;
use crate::dsp::svf::flush;
use crate::dsp::{Frames, TICK};
use fearless_simd::{f64x2, prelude::*};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A period of A0 at an inner rate of 192 kHz.
const LONGEST_DELAY: usize = 6_982;
/// A sound that lies on the comb's teeth would grow 500 times. So the feedback is divided by
/// `1 + LIMITING·power²`, with the power averaged over two trips. That bends no wave as a clipper would.
const LIMITING: f64 = 0.02;
/// The dark kinds lose what lies above this harmonic, plus a margin that keeps low notes from dullness.
const DAMPED_HARMONIC: f64 = 16.0;
const DAMPING_MARGIN_HZ: f64 = 3_000.0;

#[derive(Clone, Copy)]
struct Design {
    /// In samples of the inner rate.
    delay: f64,
    feedback: f64,
    /// The share of its distance that the low-pass in the loop covers in a sample. 1 is no damping.
    pace: f64,
    input_gain: f64,
}

impl Design {
    fn new(
        Setting {
            rate_hz,
            cutoff_hz,
            resonance,
            kinds,
        }: Setting,
    ) -> Self {
        let [_, dark_string, dark_pipe, bright_pipe] = kinds;
        let (dark, pipe) = (dark_string + dark_pipe, dark_pipe + bright_pipe);
        let radians_of = |hz: f64| TAU * hz / inner_rate_hz(rate_hz);
        let cutoff_hz = cutoff_hz.clamp(1.0, rate_hz / 2.0);
        let damping_hz = DAMPED_HARMONIC * cutoff_hz + DAMPING_MARGIN_HZ;
        let (held, radians) = (
            dark * (-radians_of(damping_hz)).exp(),
            radians_of(cutoff_hz),
        );
        // The low-pass turns the fundamental too, and the delay is shorter by as much.
        let turn = (held * radians.sin()).atan2(1.0 - held * radians.cos());
        let delay = (TAU * (1.0 - 0.5 * pipe) - turn) / radians;
        // From 0.5 to 0.998.
        let feedback = 1.0 - 0.5 * (-resonance * (3.0 + 5.0 * resonance)).exp2();
        Self {
            delay: delay.clamp(SHORTEST_DELAY as f64, LONGEST_DELAY as f64),
            feedback: feedback * (1.0 - 2.0 * pipe),
            pace: 1.0 - held,
            // The square root would keep steady noise at its level. This gives a short burst more.
            input_gain: (1.0 - feedback * feedback).powf(0.4),
        }
    }
}

pub struct Comb {
    line: Line,
    state: State,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// A string has a tooth at 0 Hz too, which noise would make rumble.
    dc_blocker: DcBlocker,
    oversampler: OversamplerState,
    low_pass: [f64; 2],
    power: [f64; 2],
    /// What the limiter leaves of the feedback in the next sample.
    limit: [f64; 2],
    delay: Spline,
    feedback: Spline,
    pace: Spline,
    input_gain: Spline,
}

impl Comb {
    pub fn new() -> Self {
        Self {
            line: Line::new(LONGEST_DELAY),
            state: State::default(),
        }
    }

    /// As in the ladder, the gains stand still through each outer sample. A moving delay must not: the
    /// images of its steps would be loud, and each trip would bend them further towards the audio band.
    #[inline(always)]
    fn run_dense<S: Simd>(&mut self, simd: S, steps: usize, [left, right]: &mut Dense) {
        let state = &mut self.state;
        let (delay, feedbacks) = (state.delay.curve(), state.feedback.samples(simd));
        let (is_moving, step_time) = (!state.delay.is_steady(), (steps as f64).recip());
        let (paces, input_gains) = (state.pace.samples(simd), state.input_gain.samples(simd));
        let mut low_pass = f64x2::load_array(simd, state.low_pass);
        let mut power = f64x2::load_array(simd, state.power);
        let mut limit = f64x2::load_array(simd, state.limit);
        let steady = self.line.taps(simd, state.delay.latest());
        for frame in 0..TICK {
            let averaging = 0.5 / delay.at(frame as f64);
            let mut echoes = [[0.0; 2]; MOST_STEPS];
            if !is_moving {
                echoes = self.line.read_four(simd, &steady);
            }
            for (step, mut echo) in echoes.into_iter().enumerate().take(steps) {
                if is_moving {
                    let time = frame as f64 + (step + 1) as f64 * step_time;
                    [echo, ..] = self
                        .line
                        .read_four(simd, &self.line.taps(simd, delay.at(time)));
                }
                let input = f64x2::load_array(simd, [left[frame][step], right[frame][step]]);
                let echo = f64x2::load_array(simd, [echo[0].into(), echo[1].into()]);
                low_pass = low_pass.mul_add(1.0 - paces[frame], echo * paces[frame]);
                let output =
                    (low_pass * feedbacks[frame]).mul_add(limit, input * input_gains[frame]);
                // The limit is a sample late, so that the next sample need not wait for a division.
                limit = f64x2::splat(simd, 1.0) / (power * LIMITING).mul_add(power, 1.0);
                power = (output * averaging).mul_add(output, power * (1.0 - averaging));
                [left[frame][step], right[frame][step]] = *output;
                self.line.write([output[0] as f32, output[1] as f32]);
            }
        }
        (state.low_pass, state.power, state.limit) = (*low_pass, *power, *limit);
    }
}

impl Model for Comb {
    fn steer(&mut self, setting: Setting, is_start: bool) {
        if is_start {
            self.line.clear();
            self.state = State::default();
        }
        let (design, state) = (Design::new(setting), &mut self.state);
        state.delay.push_or_start(design.delay, is_start);
        state.feedback.push_or_start(design.feedback, is_start);
        state.pace.push_or_start(design.pace, is_start);
        // The input fades in, or the step at its start would come back as a click.
        (state.input_gain).push(if is_start { 0.0 } else { design.input_gain });
    }

    fn run(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames) {
        let Tools {
            oversampler, dense, ..
        } = tools;
        vectorized!(tools.backend, simd => {
            self.state.dc_blocker.run(simd, tools.rate_hz, frames, channels);
            oversampler.up(simd, &mut self.state.oversampler, channels, frames, dense);
            self.run_dense(simd, oversampler.steps, dense);
            oversampler.down(simd, &mut self.state.oversampler, channels, dense, frames);
        });
        self.state.dc_blocker.flush();
        flush(&mut self.state.power);
    }

    fn response(setting: Setting, hz: f64) -> Complex64 {
        let Design {
            delay,
            feedback,
            pace,
            input_gain,
        } = Design::new(setting);
        let late =
            |samples: f64| Complex64::cis(-TAU * hz * samples / inner_rate_hz(setting.rate_hz));
        input_gain / (1.0 - feedback * late(delay) * pace / (1.0 - (1.0 - pace) * late(1.0)))
    }
}
