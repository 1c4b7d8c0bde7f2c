//! A quicker end to the path, where its last formula is made of straight lines: a fold, a hard
//! clipper or a saw.
//!
//! A cell then need not be split. It takes the line with which it begins, all through. Each corner
//! adds the difference of two lines from there to the cell's end, which is a multiple of the cell's
//! polynomial and a constant. With `Σ T_k·(τ/λ)^k` that difference at a time `τ` after the corner,
//! which lies `λ` before its sample's end, the sample's moments gain
//!
//! ```text
//! m_n = λ^(n+1) · Σ_k T_k · n!·k! / (n+k+1)!
//! ```

use super::crossings::{Crossings, cut_some, is_clear, probe};
use super::integral::Gains;
use super::list::{CUT, Interval, Intervals};
use super::roots::QUEUED;
use super::splits::{SUSPECTS, Splits};
use super::thresholds::Thresholds;
use crate::dsp::gauss::vector;
use crate::dsp::lanes::{LANES, Vector, in_memory, powers};
use crate::dsp::nodes::Nodes;
use crate::dsp::taylor::INVERSE_FACTORIALS;
use crate::dsp::tick::TICK;
use fearless_simd::{f64x8, prelude::*};

/// A formula that is a straight line between its thresholds.
pub trait Lines: Thresholds {
    /// The line that holds a value: where it is at 0, and its slope.
    fn line(self, value: f64) -> (f64, f64);
}

/// `n!·k! / (n+k+1)!` in lane `n` of row `k`.
const MOMENTS: [Vector; LANES] = {
    let (mut rows, mut k) = ([Vector([0.0; LANES]); LANES], 0);
    while k < LANES {
        rows[k] = vector!(
            |n| INVERSE_FACTORIALS[n + k + 1] / (INVERSE_FACTORIALS[n] * INVERSE_FACTORIALS[k])
        );
        k += 1;
    }
    rows
};

/// What the corners in one sample add to one channel.
#[derive(Clone, Copy, Default)]
pub struct Added {
    moments: Vector,
    /// To the cell's polynomial, from the next sample on.
    pub change: Vector,
}

/// The corners that have been found, until they are integrated.
#[derive(Default)]
pub struct Corners {
    /// For each sample and channel. Only the samples that have a bit in `samples` are not zero.
    pub added: [[Added; 2]; TICK],
    ends: [[f64; 2]; TICK],
    pub samples: u32,
    queued: Queued,
}

/// For each root in the queue: its suspect, the time at its place 0 and from there to place 1, and the
/// difference of the lines.
#[derive(Default)]
struct Queued {
    owners: [u8; QUEUED],
    middles: [f64; QUEUED],
    half_widths: [f64; QUEUED],
    constants: [f64; QUEUED],
    slopes: [f64; QUEUED],
}

/// Applies the formula to the intervals. Nothing but [`integrate_copies`](super::integrate_copies) may
/// follow, and `gains` are all that the result is multiplied by.
#[inline(never)]
pub fn map_lines<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    lines: impl Lines,
    (gains, channels): (&Gains, usize),
) {
    if intervals.len() > intervals.cells {
        cut_some(simd, intervals, lines, true);
    }
    simd.vectorize(
        #[inline(always)]
        || {
            let (mut next, end, lines) = (0, intervals.len(), lines);
            while next < end {
                let count = intervals.find_suspects(
                    simd,
                    (&mut next, end),
                    #[inline(always)]
                    |one: &mut Interval| {
                        one.inside = one.value.0[3];
                        (one.cell == CUT) | is_clear(simd, &one.value, lines)
                    },
                );
                let found = find_corners(simd, intervals, count, lines, (gains, channels));
                if !intervals.take_room(found) {
                    return;
                }
            }
            for interval in intervals.iter_mut() {
                let (constant, slope) = lines.line(interval.inside);
                (interval.value).set(interval.value.get(simd).mul_add(slope, constant));
            }
        },
    );
}

/// Adds the corners of the first `count` suspects. Returns how many, and stops once that is more than
/// there is room for.
#[inline(always)]
fn find_corners<S: Simd>(
    simd: S,
    intervals: &mut Intervals,
    count: usize,
    lines: impl Lines,
    gains: (&Gains, usize),
) -> usize {
    let (room, mut found) = (intervals.room(), 0);
    let (splits, corners) = (&mut *intervals.splits, &mut *intervals.corners);
    probe(simd, &mut splits.suspects[..count]);
    for (owner, suspect) in splits.suspects[..count].iter().enumerate() {
        let mut crossings = Crossings::new(simd, suspect, lines);
        intervals.list[usize::from(splits.indices[owner])].inside = crossings.inside;
        let mut before = lines.line(crossings.inside);
        while let Some((threshold, ends)) = crossings.next() {
            let (after, queued, slot) = (
                lines.line(crossings.inside),
                &mut corners.queued,
                found % QUEUED,
            );
            splits.roots.set(slot, &suspect.value, threshold, ends);
            (queued.middles[slot], queued.half_widths[slot]) = (suspect.middle, suspect.half_width);
            (queued.constants[slot], queued.slopes[slot]) =
                (after.0 - before.0, after.1 - before.1);
            (queued.owners[slot], before, found) = (owner as u8, after, found + 1);
            if found % QUEUED == 0 {
                if found > room {
                    return found;
                }
                corners.add(simd, splits, QUEUED, gains);
            }
        }
    }
    if found % QUEUED > 0 {
        corners.add(simd, splits, found % QUEUED, gains);
    }
    found
}

/// What eight corners add, before the gains.
#[derive(Clone, Copy, Default)]
struct Timed {
    /// `T_k`, and their sum at the sample's end.
    terms: [Vector; LANES],
    ends: Vector,
    /// `λ`, and the sample in the low bits.
    leads: Vector,
    samples: Vector,
}

impl Corners {
    /// Solves the first `count` of the roots in the queue, and adds their corners.
    #[inline(never)]
    fn add<S: Simd>(&mut self, simd: S, splits: &Splits, count: usize, gains: (&Gains, usize)) {
        let mut places = [0.0; QUEUED];
        splits.roots.solve(simd, count, &mut places);
        simd.vectorize(
            #[inline(always)]
            || {
                for first in (0..count).step_by(LANES) {
                    let places = f64x8::from_slice(simd, &places[first..][..LANES]);
                    let timed = self.time(&splits.roots.vector(first / LANES).terms, first, places);
                    for lane in 0..(count - first).min(LANES) {
                        let slot = (first + lane) % QUEUED;
                        self.deposit(simd, splits, (in_memory(&timed), slot), gains);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn time<S: Simd>(
        &self,
        polynomials: &[Vector; LANES],
        first: usize,
        places: f64x8<S>,
    ) -> Timed {
        let (simd, queued) = (places.token(), &self.queued);
        let [middles, half_widths, constants, slopes] = [
            &queued.middles,
            &queued.half_widths,
            &queued.constants,
            &queued.slopes,
        ];
        let half_widths = f64x8::from_slice(simd, &half_widths[first..][..LANES]);
        let middles = f64x8::from_slice(simd, &middles[first..][..LANES]);
        let times = places.mul_add(half_widths, middles);
        // A corner at the very end of its cell must not count for the next.
        let last = middles + half_widths - 1.0;
        let samples = times.floor().min(last).max(middles - half_widths);
        let leads = samples + 1.0 - times;

        // The polynomials' Taylor series at the corners.
        let mut terms = [places; LANES];
        for (term, polynomial) in terms.iter_mut().zip(polynomials) {
            *term = polynomial.get(simd);
        }
        for k in 0..LANES {
            for i in (k..LANES - 1).rev() {
                terms[i] = terms[i + 1].mul_add(places, terms[i]);
            }
        }
        let (mut timed, reach) = (Timed::default(), leads / half_widths);
        let mut scale = f64x8::from_slice(simd, &slopes[first..][..LANES]);
        let mut ends =
            terms[0].mul_add(scale, f64x8::from_slice(simd, &constants[first..][..LANES]));
        timed.terms[0].set(ends);
        for (scaled, term) in timed.terms[1..].iter_mut().zip(&terms[1..]) {
            scale *= reach;
            scaled.set(*term * scale);
            ends += *term * scale;
        }
        timed.ends.set(ends);
        timed.leads.set(leads);
        timed.samples.set(samples + (1_u64 << 52) as f64);
        timed
    }

    #[inline(always)]
    fn deposit<S: Simd>(
        &mut self,
        simd: S,
        splits: &Splits,
        (timed, slot): (&Timed, usize),
        (gains, channels): (&Gains, usize),
    ) {
        const CONSTANT: Vector = vector!(|power| (power == 0) as u8 as f64);
        let (lane, queued) = (slot % LANES, &self.queued);
        let suspect = &splits.suspects[usize::from(queued.owners[slot]) % SUSPECTS];
        let mut moments = MOMENTS[0].get(simd) * timed.terms[0].0[lane];
        for (factors, term) in MOMENTS[1..].iter().zip(&timed.terms[1..]) {
            moments = factors.get(simd).mul_add(term.0[lane], moments);
        }
        let moments = moments * powers(simd, timed.leads.0[lane]);
        let constant = CONSTANT.get(simd) * queued.constants[slot];
        let change = suspect
            .value
            .0
            .get(simd)
            .mul_add(queued.slopes[slot], constant);
        let sample = timed.samples.0[lane].to_bits() as usize % TICK;
        for (channel, gains) in gains.iter().enumerate() {
            if channel == channels {
                break;
            }
            let gain = gains.0[usize::from(suspect.copy) % (2 * LANES)];
            self.added[sample][channel]
                .moments
                .add_scaled(moments, gain);
            self.added[sample][channel].change.add_scaled(change, gain);
            self.ends[sample][channel] += timed.ends.0[lane] * gain;
        }
        self.samples |= 1 << sample;
    }

    /// Adds their moments to the nodes, and forgets them.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, nodes: &mut Nodes) {
        while self.samples != 0 {
            let sample = self.samples.trailing_zeros() as usize % TICK;
            self.samples &= self.samples - 1;
            for channel in 0..nodes.channels.min(2) {
                let added = std::mem::take(&mut self.added[sample][channel]);
                let end = std::mem::take(&mut self.ends[sample][channel]);
                nodes.add_moments(channel, sample, added.moments.get(simd), end);
            }
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.samples) != 0 {
            (self.added, self.ends) = Default::default();
        }
    }
}
