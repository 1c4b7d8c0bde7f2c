//! Cuts intervals where the signal crosses a threshold, or moves too fast.
//!
//! The signal within an interval is its [`Interpolant`], so a cut need not run earlier stages
//! again.

use super::list::{CUT, Interval, Intervals, MAX_CUTS};
use super::roots::{Point, QUEUED, TOLERANCE};
use super::splits::Suspect;
use super::thresholds::{Thresholds, greater, lesser};
use crate::dsp::gauss::{PLACES, vector};
use crate::dsp::lanes::{LANES, Vector};
use fearless_simd::{f64x8, prelude::*};

/// Between the nodes, a smooth signal departs from its middle value by at most this factor times
/// the most that it does at the nodes.
const REACH: f64 = 1.15;
/// The places at which the slope's sign is tested, to find the turning points.
const PROBES: Vector = vector!(|probe| probe as f64 * PROBE_GAP - 1.0);
const PROBE_GAP: f64 = 2.0 / (LANES - 1) as f64;

/// Cuts each interval where its value crosses one of the thresholds.
#[inline(always)]
pub fn cut<S: Simd>(simd: S, intervals: &mut Intervals, thresholds: impl Thresholds) {
    cut_some(simd, intervals, thresholds, false);
}

/// The same, but if it `spares_cells`, only for intervals that have been cut before.
#[inline(never)]
pub(super) fn cut_some<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    thresholds: impl Thresholds,
    spares_cells: bool,
) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (mut next, end, thresholds) = (0, intervals.len(), thresholds);
            let first_cut = if spares_cells { CUT } else { 0 };
            while next < end && intervals.may_be_cut() {
                let count = intervals.find_suspects(
                    simd,
                    (&mut next, end),
                    #[inline(always)]
                    |one: &mut Interval| {
                        (one.cell < first_cut) | is_clear(simd, &one.value, thresholds)
                    },
                );
                let (room, splits) = (intervals.room(), &mut *intervals.splits);
                probe(simd, &mut splits.suspects[..count]);
                let (mut cuts, mut is_cut) = (0, 0);
                for (owner, suspect) in splits.suspects[..count].iter().enumerate() {
                    let (before, mut crossings) = (cuts, Crossings::new(simd, suspect, thresholds));
                    while let Some((threshold, ends)) = crossings.next() {
                        if cuts == room {
                            intervals.take_room(room + 1);
                            return;
                        }
                        splits.owners[cuts] = owner as u8;
                        splits.roots.set(cuts, &suspect.value, threshold, ends);
                        cuts += 1;
                        if cuts % QUEUED == 0 {
                            (splits.roots).solve(simd, QUEUED, &mut splits.places[cuts - QUEUED..]);
                        }
                    }
                    is_cut |= u32::from(cuts > before) << owner;
                }
                if cuts % QUEUED > 0 {
                    let places = &mut splits.places[cuts - cuts % QUEUED..];
                    splits.roots.solve(simd, cuts % QUEUED, places);
                }
                intervals.split(simd, cuts, is_cut);
            }
        },
    );
}

/// Whether a signal with these values at an interval's nodes is sure to cross no threshold there.
#[inline(always)]
pub fn is_clear<S: Simd>(simd: S, values: &Vector, thresholds: impl Thresholds) -> bool {
    let middle = 0.5 * (values.0[3] + values.0[4]);
    (values.get(simd) - middle)
        .abs()
        .simd_le(thresholds.clearance(middle) * (1.0 / REACH))
        .all_true()
}

#[inline(always)]
pub(super) fn probe<S: Simd>(simd: S, suspects: &mut [Suspect]) {
    for suspect in suspects {
        let (values, slopes) = suspect.value.with_slope(PROBES.get(simd));
        suspect.probed = [Vector(*values), Vector(*slopes)];
    }
}

/// Follows a [probed](probe) suspect from one threshold to the next. Between turning points its value
/// only rises or only falls, and passes each of them once.
pub(super) struct Crossings<'a, T> {
    suspect: &'a Suspect,
    thresholds: T,
    /// A bit for each probe that has a turning point after it, past the present run.
    turns: u64,
    run: [Point; 2],
    /// A value between the same two thresholds as the signal, since the last crossing.
    pub inside: f64,
}

impl<'a, T: Thresholds> Crossings<'a, T> {
    /// A threshold that lies this share of a run from an end is one at which an earlier stage has just
    /// cut. It is not crossed again.
    const MARGIN: f64 = 5.0 * TOLERANCE;

    #[inline(always)]
    pub fn new<S: Simd>(simd: S, suspect: &'a Suspect, thresholds: T) -> Self {
        let [values, slopes] = &suspect.probed;
        let rising = slopes.get(simd).simd_gt(0.0).to_bitmask();
        let onward = (values.0[1] - values.0[0]) * (2.0 / PROBE_GAP);
        let mut crossings = Self {
            suspect,
            thresholds,
            turns: (rising ^ (rising >> 1)) & 0x7F,
            run: [(-1.0, values.0[0]); 2],
            inside: values.0[0] + Self::MARGIN * onward + 1e-12_f64.copysign(onward),
        };
        crossings.begin_run();
        crossings
    }

    #[inline(always)]
    fn begin_run(&mut self) {
        let end = match self.turns {
            0 => (1.0, self.suspect.probed[0].0[LANES - 1]),
            turns => self.turning_point((turns.trailing_zeros() as usize).min(LANES - 2)),
        };
        (self.run, self.turns) = ([self.run[1], end], self.turns & self.turns.wrapping_sub(1));
    }

    /// The next threshold, and two points that bracket its crossing.
    #[inline(always)]
    pub fn next(&mut self) -> Option<(f64, [Point; 2])> {
        loop {
            let [(_, start), (place, end)] = self.run;
            let direction = 1_f64.copysign(end - start);
            let threshold = self.thresholds.next(self.inside, direction);
            if (end - threshold) * direction > Self::MARGIN * (end - start).abs() + 1e-12 {
                self.inside = threshold + direction * 1e-11;
                return Some((threshold, self.run));
            } else if self.turns == 0 && place >= 1.0 {
                return None;
            }
            self.begin_run();
        }
    }

    /// The peak or the trough after a probe. An error in its place only counts squared in its value.
    #[inline(always)]
    fn turning_point(&self, probe: usize) -> Point {
        let (from, [values, slopes]) = (PROBES.0[probe], &self.suspect.probed);
        let (value, slope) = (values.0[probe], slopes.0[probe]);
        // Far from any threshold, the probe itself will do.
        if self.thresholds.clearance(value) > slope.abs() * PROBE_GAP {
            return (from, value);
        }
        let per_slope = PROBE_GAP / (slope - slopes.0[probe + 1]);
        let place = from + slope * per_slope;
        let place = place + self.suspect.value.slope_at(place) * per_slope;
        let place = lesser(greater(place, from), from + PROBE_GAP);
        (place, self.suspect.value.at_one(place))
    }
}

/// Divides intervals evenly, until in each the value's greatest slope times the length is at most
/// `most`.
#[inline(never)]
pub fn divide<S: Simd>(simd: S, intervals: &mut Intervals, most: f64) {
    simd.vectorize(
        #[inline(always)]
        || {
            let (mut next, end, most) = (0, intervals.len(), most);
            while next < end && intervals.may_be_cut() {
                let count = intervals.find_suspects(
                    simd,
                    (&mut next, end),
                    #[inline(always)]
                    |one: &mut Interval| !speeds(one.value.get(simd)).simd_gt(most).any_true(),
                );
                let (splits, mut cuts) = (&mut *intervals.splits, 0);
                for (owner, index) in splits.indices[..count].iter().enumerate() {
                    let values = intervals.list[usize::from(*index)].value.get(simd);
                    let own = (speeds(values).reduce_max() / most) as i32;
                    let own = own.clamp(1, MAX_CUTS as i32 + 1);
                    let (gap, mut place) = (2.0 / f64::from(own + 1), -1.0);
                    let listed = splits.owners.iter_mut().zip(&mut splits.places);
                    for listed in listed.skip(cuts).take(own as usize) {
                        place += gap;
                        (*listed.0, *listed.1) = (owner as u8, place);
                    }
                    cuts += own as usize;
                }
                intervals.split(simd, cuts, ((1_u64 << count) - 1) as u32);
            }
        },
    );
}

/// The slopes from each node to the next, times the interval's length.
#[inline(always)]
fn speeds<S: Simd>(values: f64x8<S>) -> f64x8<S> {
    const PER_GAP: Vector = vector!(|node| match node + 1 < LANES {
        true => 1.0 / (PLACES.0[node + 1] - PLACES.0[node]),
        false => 0.0,
    });
    (values.rotate_elements_left::<1>() - values).abs() * PER_GAP.get(values.token())
}
