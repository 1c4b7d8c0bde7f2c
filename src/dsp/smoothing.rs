//! Parameter smoothing: turns the steps of a knob or a controller into S-curves of a fixed length.

use super::tick::TICK;
use std::f64::consts::TAU;

/// The time in which a knob or a controller follows a step. It hides steps that come every 4 ms.
pub const SMOOTHING_SECONDS: f64 = 0.012;
/// Changes that a smoother remembers: one for each tick at 48 kHz, or for a few at higher rates.
const TAPS: usize = 18;
/// The *stride* is the number of ticks that share one remembered change. This is the most.
const MAX_STRIDE: usize = 16;

/// The S-curve along which a [`Smoother`] follows a step: the integral of a Blackman window.
///
/// A ramp made of steps, three or more to the curve's length, is left with a ripple 58 dB below its
/// own. A two-pole low-pass with the same lag would leave it only 30 dB below.
pub struct Smoothing {
    /// The share of a step that is left, by the tick within a stride, and by its age in strides.
    left: [[f64; TAPS]; MAX_STRIDE],
    stride: usize,
    taps: usize,
}

impl Smoothing {
    pub fn new(seconds: f64, rate_hz: f64) -> Self {
        let ticks = (seconds * rate_hz / TICK as f64).clamp(1.0, (TAPS * MAX_STRIDE) as f64);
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

    pub fn target(&self) -> f64 {
        self.target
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
