//! Small tools for making control points, once a tick.

use crate::oscillator::ease;
use crate::synth::TICK;
use std::f64::consts::TAU;

/// Changes that a smoother remembers: one for each tick at 48 kHz, or for a few at higher rates.
const TAPS: usize = 18;
/// Ticks that share a tap at the highest sample rate.
const MOST_STRIDE: usize = 16;

/// The S-curve along which a [`Smoother`] follows a step: the integral of a Blackman window.
///
/// Steps that come three or more to its length leave a ripple 58 dB below their own. A pair of poles
/// with the same lag leaves 30 dB.
pub struct Smoothing {
    /// The share of a step that is left, by the tick within a stride, and by its age in strides.
    left: [[f64; TAPS]; MOST_STRIDE],
    stride: usize,
    taps: usize,
}

impl Smoothing {
    pub fn new(seconds: f64, rate_hz: f64) -> Self {
        let ticks = (seconds * rate_hz / TICK as f64).clamp(1.0, (TAPS * MOST_STRIDE) as f64);
        let stride = (ticks / TAPS as f64 - 1e-9).ceil() as usize;
        let left = |age: usize| match (age + 1) as f64 / ticks {
            1.0.. => 0.0,
            x => 1.0 - x + (0.5 * (TAU * x).sin() - 0.04 * (2.0 * TAU * x).sin()) / (0.42 * TAU),
        };
        Self {
            left: std::array::from_fn(|tick| std::array::from_fn(|tap| left(tap * stride + tick))),
            stride,
            taps: ((ticks / stride as f64).ceil() as usize).min(TAPS),
        }
    }
}

/// Follows a knob or a controller, which moves in steps, and then stops exactly on it.
#[derive(Clone, Copy, Default)]
pub struct Smoother {
    pub value: f64,
    target: f64,
    /// Ticks until the last step has played out.
    ticks_left: usize,
    /// The target's steps, newest first.
    steps: [f64; TAPS],
}

impl Smoother {
    pub fn at(value: f64) -> Self {
        let mut smoother = Self::default();
        smoother.jump(value);
        smoother
    }

    #[inline]
    pub fn jump(&mut self, value: f64) {
        (self.value, self.target, self.ticks_left) = (value, value, 0);
    }

    /// Moves on by one tick, or with no smoothing jumps. Returns whether anything moved.
    #[inline]
    pub fn follow(&mut self, target: f64, smoothing: Option<&Smoothing>) -> bool {
        let is_moving = self.ticks_left > 0 || target != self.target;
        match smoothing {
            Some(smoothing) if is_moving => self.advance(target, smoothing),
            Some(_) => {}
            None => self.jump(target),
        }
        is_moving
    }

    #[inline(never)]
    fn advance(&mut self, target: f64, Smoothing { left, stride, taps }: &Smoothing) {
        if self.ticks_left == 0 {
            self.steps = [0.0; TAPS];
        }
        let tick = (stride - self.ticks_left % stride) % stride;
        if tick == 0 {
            self.steps.copy_within(..TAPS - 1, 1);
            self.steps[0] = target - self.target;
            if std::mem::replace(&mut self.target, target) != target {
                self.ticks_left = taps * stride;
            }
        }
        self.ticks_left -= 1;
        let to_go = self
            .steps
            .iter()
            .zip(&left[tick])
            .map(|(step, left)| step * left);
        self.value = self.target - to_go.sum::<f64>();
    }
}

/// The hand-over from an old thing to a new one, which must finish before the next can begin.
#[derive(Clone, Copy)]
pub struct Handover {
    /// Runs from 0 to 1, and on to `finished`.
    progress: f64,
    step: f64,
}

impl Handover {
    const SECONDS: f64 = 0.015;

    pub fn new(rate_hz: f64) -> Self {
        Self {
            progress: f64::INFINITY,
            step: TICK as f64 / (Self::SECONDS * rate_hz),
        }
    }

    pub fn begin(&mut self) {
        self.progress = 0.0;
    }

    pub fn skip(&mut self) {
        self.progress = f64::INFINITY;
    }

    /// Moves on by one tick. Returns whether the hand-over was under way.
    pub fn advance(&mut self) -> bool {
        let was_under_way = self.is_under_way();
        self.progress += self.step;
        was_under_way
    }

    /// A control point is heard for four ticks, and voices tick out of step with the engine. So the
    /// old thing is kept six ticks past its fade.
    pub fn is_under_way(&self) -> bool {
        self.progress < 1.0 + 6.0 * self.step
    }

    pub fn old_share(&self) -> f64 {
        1.0 - ease(self.progress.min(1.0))
    }
}

/// Remembers a costly function's last result.
#[derive(Clone, Copy)]
pub struct Memo {
    input: f64,
    output: f64,
}

impl Default for Memo {
    fn default() -> Self {
        Self {
            input: f64::NAN,
            output: 0.0,
        }
    }
}

impl Memo {
    #[inline]
    pub fn of(&mut self, input: f64, function: impl FnOnce(f64) -> f64) -> f64 {
        if input != self.input {
            *self = Self {
                input,
                output: function(input),
            };
        }
        self.output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_rises_steadily_is_half_done_on_time_and_arrives_exactly_at_any_rate() {
        for rate_hz in [8_000.0, 44_100.0, 48_000.0, 88_200.0, 192_000.0, 768_000.0] {
            let (smoothing, mut smoother) = (Smoothing::new(0.012, rate_hz), Smoother::at(0.1));
            let mut values = vec![0.1];
            while smoother.follow(0.7, Some(&smoothing)) {
                values.push(smoother.value);
            }
            assert!(
                values.is_sorted() && values.last() == Some(&0.7),
                "{rate_hz}"
            );
            let halfway = values.partition_point(|value| *value < 0.4 - 1e-9) as f64;
            assert_eq!(halfway, (0.006 * rate_hz / TICK as f64).ceil(), "{rate_hz}");
        }
    }
}
