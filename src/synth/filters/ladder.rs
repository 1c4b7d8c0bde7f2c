//! The ladder: four one-pole low-passes in a loop that saturates, at the oversampler's inner rate.
//!
//! With `L = 1 / (1 + s)`, the input `x`, and `u` what enters the first stage:
//!
//! ```text
//! u = x − k·saturate(L⁴·u − L·x)
//! ```
//!
//! The loop is fed the output less the input's bass. So the bass keeps its level at any resonance,
//! and what saturates is the ringing. The stages are trapezoidal integrators, and the loop has no
//! delay: it is solved as if it were linear before it is saturated.

use super::model::{Model, Setting, Tools};
use crate::dsp::Frames;
use crate::dsp::backend::vectorized;
use crate::dsp::oversampler::{Dense, OversamplerState, inner_rate_hz};
use crate::dsp::spline::Spline;
use crate::dsp::svf::{flush, largest};
use fearless_simd::{f64x2, prelude::*};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The feedback at which the loop begins to oscillate.
const THRESHOLD: f64 = 4.0;
/// `saturate(p) = p·(a + (1 − a) / (1 + (p / headroom)²))`, and this is `a`: the slope far out. The
/// curve has no corner, so its harmonics die away long before they could alias.
const LEAST_SLOPE: f64 = 0.25;
/// The headroom is 1 at low cutoffs, and grows in proportion above this one. A loop that rings at
/// 16 kHz has room for only a few harmonics.
const HEADROOM_CORNER_HZ: f64 = 6_500.0;
/// The peak of the fourth stage when it oscillates at full resonance.
const SINGING_PEAK: f64 = 0.5;
/// What stands in for a circuit's noise, to start a silent loop that has passed the threshold.
const SEED: f64 = 1e-3;
/// In cycles a sample of the outer rate.
const HIGHEST_CUTOFF: f64 = 0.49;

#[derive(Clone, Copy)]
struct Design {
    /// `tan(π·cutoff)` at the inner rate.
    warped: f64,
    feedback: f64,
    headroom: f64,
    /// What the output takes of `u` and of each stage.
    taps: [f64; 5],
}

/// The gain of `saturate` for a sine that peaks at so many times the headroom.
fn gain_for_sine(peak: f64) -> f64 {
    let root = (1.0 + peak * peak).sqrt();
    LEAST_SLOPE + (1.0 - LEAST_SLOPE) * 2.0 / (root * (root + 1.0))
}

impl Design {
    fn new(setting: Setting) -> Self {
        let Setting {
            rate_hz,
            resonance,
            kinds: [lp12, lp24, band, high],
            ..
        } = setting;
        let cutoff_hz = setting.cutoff_hz.clamp(1.0, HIGHEST_CUTOFF * rate_hz);
        let headroom = (1.0 + (cutoff_hz / HEADROOM_CORNER_HZ).powi(2)).sqrt();
        // The last tenth of the knob passes the threshold, by just what gives the same peak at any cutoff.
        let excess = THRESHOLD / gain_for_sine(SINGING_PEAK / headroom) - THRESHOLD;
        let feedback = THRESHOLD * resonance + excess * resonance.powi(8);
        // The band-pass has four times the fourth stage's peak, and is turned down as that grows.
        let band = 4.0 * band / (1.0 + 0.4 * feedback);
        Self {
            warped: (PI * cutoff_hz / inner_rate_hz(rate_hz)).tan(),
            feedback,
            headroom,
            taps: [
                high,
                -4.0 * high,
                lp12 + band + 6.0 * high,
                -2.0 * band - 4.0 * high,
                lp24 + band + high,
            ],
        }
    }

    /// The peak at which the loop settles with no input: the inverse of [`gain_for_sine`].
    fn singing_peak(&self) -> f64 {
        let share = (THRESHOLD / self.feedback.max(THRESHOLD) - LEAST_SLOPE) / (1.0 - LEAST_SLOPE);
        let root = 0.5 * ((1.0 + 8.0 / share).sqrt() - 1.0);
        self.headroom * (root * root - 1.0).max(0.0).sqrt()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Ladder {
    oversampler: OversamplerState,
    /// The integrators of the four stages, and of the low-pass that gives the input's bass.
    stages: [[f64; 2]; 4],
    bass: [f64; 2],
    /// The share of its input that a stage passes at once.
    speed: Spline,
    feedback: Spline,
    headroom: Spline,
    taps: [Spline; 5],
}

impl Model for Ladder {
    fn steer(&mut self, setting: Setting, is_start: bool) {
        let design = Design::new(setting);
        if is_start {
            *self = Self::default();
            self.sing(design.singing_peak());
        } else if design.feedback > THRESHOLD && largest(self.stages.as_flattened()) < 0.1 * SEED {
            self.sing(SEED);
        }
        (self.speed).push_or_start(design.warped / (1.0 + design.warped), is_start);
        self.feedback.push_or_start(design.feedback, is_start);
        self.headroom.push_or_start(design.headroom, is_start);
        for (tap, point) in self.taps.iter_mut().zip(design.taps) {
            tap.push_or_start(point, is_start);
        }
    }

    fn run(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames) {
        let Tools {
            oversampler, dense, ..
        } = tools;
        vectorized!(tools.backend, simd => {
            oversampler.up(simd, &mut self.oversampler, channels, frames, dense);
            self.run_dense(simd, oversampler.steps, dense);
            oversampler.down(simd, &mut self.oversampler, channels, dense, frames);
        });
        flush(self.stages.as_flattened_mut());
        flush(&mut self.bass);
    }

    fn response(setting: Setting, hz: f64) -> Complex64 {
        let Design {
            warped,
            feedback,
            taps,
            ..
        } = Design::new(setting);
        let s = Complex64::new(
            0.0,
            (PI * hz / inner_rate_hz(setting.rate_hz)).tan() / warped,
        );
        let stage = 1.0 / (1.0 + s);
        let tapped = (taps.iter().rev()).fold(Complex64::ZERO, |sum, tap| sum * stage + tap);
        tapped * (1.0 + feedback * stage) / (1.0 + feedback * stage.powi(4))
    }
}

impl Ladder {
    /// Sets the stages as they stand when a sine at the cutoff rises through zero in the last. Each
    /// is 45° ahead of the next, and √2 times as large.
    fn sing(&mut self, peak: f64) {
        self.stages = [2.0, 2.0, 1.0, 0.0].map(|share| [share * peak; 2]);
    }

    /// The coefficients stand still through each outer sample. The images of those steps lie around
    /// the outer rate, and the way down takes them out.
    #[inline(always)]
    fn run_dense<S: Simd>(&mut self, simd: S, steps: usize, [left, right]: &mut Dense) {
        let (speeds, feedbacks) = (self.speed.samples(simd), self.feedback.samples(simd));
        let headrooms = self.headroom.samples(simd);
        let mut taps = [speeds; 5];
        for (samples, tap) in taps.iter_mut().zip(self.taps) {
            *samples = tap.samples(simd);
        }
        let mut bass_state = f64x2::load_array(simd, self.bass);
        let mut states = [bass_state; 4];
        for (state, stored) in states.iter_mut().zip(self.stages) {
            *state = f64x2::load_array(simd, stored);
        }

        for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let (speed, feedback, headroom) = (speeds[frame], feedbacks[frame], headrooms[frame]);
            let (keep, through) = (1.0 - speed, speed.powi(4));
            // What the loop's linear solution takes of each thing, in units of the headroom.
            let scale = 1.0 / ((1.0 + feedback * through) * headroom);
            let last = keep * scale;
            let of_states = [
                last * speed.powi(3),
                last * speed * speed,
                last * speed,
                last,
            ];
            let back = -feedback * headroom;

            for (left, right) in left.iter_mut().zip(right).take(steps) {
                let input = f64x2::load_array(simd, [*left, *right]);
                let bass = input.mul_add(speed, bass_state * keep);
                bass_state = bass.mul_sub(2.0, bass_state);
                let mut ringing = input.mul_sub(through, bass) * scale;
                for (state, share) in states.iter().zip(of_states) {
                    ringing = state.mul_add(share, ringing);
                }
                let squashed = ringing / ringing.mul_add(ringing, 1.0);
                let mut signal = squashed.mul_add(
                    back * (1.0 - LEAST_SLOPE),
                    ringing.mul_add(back * LEAST_SLOPE, input),
                );
                let mut output = signal * taps[0][frame];
                for (state, tap) in states.iter_mut().zip(&taps[1..]) {
                    let kept = *state * keep;
                    *state = signal.mul_add(2.0 * speed, kept.mul_sub(2.0, *state));
                    signal = signal.mul_add(speed, kept);
                    output = signal.mul_add(tap[frame], output);
                }
                [*left, *right] = *output;
            }
        }
        self.bass = *bass_state;
        for (stored, state) in self.stages.iter_mut().zip(states) {
            *stored = *state;
        }
    }
}
