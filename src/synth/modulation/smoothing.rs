//! Small tools for making control points, once a tick.

use crate::dsp::fade::ease;
use crate::synth::TICK;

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
