//! The first stage: each copy's phase through the tick, with its sync resets.

use crate::dsp::TICK;
use crate::dsp::curve::{ControlCurve, Curve};
use crate::dsp::intervals::{Interval, Intervals};
use crate::oscillator::stack::{MAX_COPIES, Stack};
use fearless_simd::prelude::*;
use std::ops::Range;

/// The most sync resets that a fundamental below Nyquist has in a tick. Any more are left out.
const MAX_RESETS: u8 = TICK as u8 / 2 + 2;

/// One operator's phases, for some of the carrier's copies.
pub struct Phases<'a> {
    pub stack: &'a Stack,
    pub copies: Range<usize>,
    /// The stack's copy for each of those.
    pub partners: [u8; MAX_COPIES],
}

impl Phases<'_> {
    #[inline(always)]
    fn partner(&self, copy: usize) -> usize {
        usize::from(self.partners[copy % MAX_COPIES]) % MAX_COPIES
    }

    #[inline(always)]
    pub fn cut_at_resets(&self, span: &Range<f64>, intervals: &mut Intervals) {
        for copy in self.copies.clone().filter(|_| self.stack.is_synced()) {
            let own = self.partner(copy);
            let [master, _] = self.stack.travel(own);
            let times = (1..=MAX_RESETS)
                .map_while(|resets| master.reaches(f64::from(resets) - self.stack.master.0[own]));
            for time in times.filter(|time| span.contains(time)) {
                intervals.cut_at(copy, time);
            }
        }
    }

    /// Sets each interval's value to the phase. With `fm`, the old value is the modulator: it
    /// shifts the phase, and is kept as the carried signal.
    #[inline(never)]
    pub fn fill<S: Simd>(&self, simd: S, intervals: &mut Intervals, fm: Option<ControlCurve>) {
        let stack = self.stack;
        simd.vectorize(
            #[inline(always)]
            || {
                let (fm, has_carried) = (fm, intervals.has_carried);
                let (centre, starts) =
                    (stack.reading_increment().integral(), stack.reading_phases());
                let (ratios, is_straight) = (&stack.unison.ratios()[3], centre.is_straight());
                let has_own_curves = stack.is_synced() || !stack.unison.ratios_are_steady();
                for interval in intervals.iter_mut() {
                    let (own, times) = (self.partner(interval.copy.into()), interval.times(simd));
                    let mut phases = if has_own_curves {
                        self.curve(own, interval).at_each(times)
                    } else if is_straight {
                        times.mul_add(centre.0[1] * ratios.0[own], starts.0[own])
                    } else {
                        centre.at_each(times).mul_add(ratios.0[own], starts.0[own])
                    };
                    if let Some(fm) = &fm {
                        if has_carried {
                            interval.carried = interval.value;
                        }
                        phases = interval.value.get(simd).mul_add(fm.at(times), phases);
                    }
                    interval.value.set(phases);
                }
            },
        );
    }

    /// A copy's phase during an interval: how far it has come since its last reset, if it has had one.
    #[inline(always)]
    fn curve(&self, own: usize, interval: &Interval) -> Curve {
        let (stack, start) = (self.stack, self.stack.master.0[own]);
        let [master, mut phase] = stack.travel(own);
        let resets = (start + master.at(interval.from + 0.5 * interval.width)).floor();
        phase.0[0] = if stack.is_synced() && resets >= 1.0 {
            let time = master.reaches(resets.min(MAX_RESETS.into()) - start);
            -phase.at(time.unwrap_or(interval.from))
        } else {
            stack.reading_phases().0[own]
        };
        phase
    }
}
