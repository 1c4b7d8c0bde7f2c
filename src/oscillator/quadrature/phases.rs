//! The first stage: one copy's phase through the tick, with its sync resets.

use crate::dsp::TICK;
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::intervals::Intervals;
use crate::oscillator::stack::Stack;
use fearless_simd::prelude::*;

/// The most sync resets that a fundamental below Nyquist has in a tick. Any more are left out.
const MAX_RESETS: usize = TICK / 2 + 2;

pub struct Phases {
    /// How far the phase has come since the tick began.
    travel: Curve,
    /// From each of these times on, the phase is the travel plus this much. The first time is 0.
    origins: [(f64, f64); MAX_RESETS + 1],
    resets: usize,
}

impl Phases {
    #[inline(always)]
    pub fn new(stack: &Stack, copy: usize) -> Self {
        let [master, travel] = stack.travel(copy);
        let mut origins = [(0.0, stack.reading_phases().0[copy]); MAX_RESETS + 1];
        let (mut resets, mut to_reset) = (0, 1.0 - stack.master.0[copy]);
        while stack.is_synced()
            && resets < MAX_RESETS
            && let Some(time) = master.reaches(to_reset)
        {
            (resets, to_reset) = (resets + 1, to_reset + 1.0);
            origins[resets] = (time, -travel.at(time));
        }
        Self {
            travel,
            origins,
            resets,
        }
    }

    /// The times at which the intervals must have been cut.
    #[inline(always)]
    pub fn resets(&self) -> impl Iterator<Item = f64> {
        self.origins[1..=self.resets].iter().map(|origin| origin.0)
    }

    /// Sets each interval's value to the phase. With `fm`, the old value is the modulator: it
    /// shifts the phase, and is kept as the carried signal.
    #[inline(never)]
    pub fn fill<S: Simd>(&self, simd: S, intervals: &mut Intervals, fm: Option<ControlCurve>) {
        let (is_straight, origins) = (self.travel.is_straight(), &self.origins[..=self.resets]);
        simd.vectorize(
            #[inline(always)]
            || {
                for interval in intervals.iter_mut() {
                    let (times, middle) =
                        (interval.times(simd), interval.from + 0.5 * interval.width);
                    let passed = origins[1..].iter().filter(|(time, _)| *time <= middle);
                    let origin = origins[passed.count()].1;
                    let mut phases = if is_straight {
                        times.mul_add(self.travel.0[1], origin)
                    } else {
                        self.travel.at_each(times) + origin
                    };
                    if let Some(fm) = &fm {
                        interval.carried = interval.value;
                        phases = interval.value.get(simd).mul_add(fm.at(times), phases);
                    }
                    interval.value.set(phases);
                }
            },
        );
    }
}
