//! Cuts pieces where their value crosses a level, and where it moves too fast for eight nodes.
//!
//! A piece is known by its [`Fit`], so a cut needs nothing of the stages before it.

use super::levels::Levels;
use super::pieces::{Fit, Pieces};
use crate::oscillator::curve::Curve;
use crate::oscillator::lanes::{LANES, Vector, in_memory};
use crate::oscillator::nodes::gauss::{PLACES, vector};
use fearless_simd::{f64x8, prelude::*};

/// A smooth value strays from its middle by at most this much more than it does at the nodes.
const REACH: f64 = 1.15;
/// A crossing is placed to this share of half its piece.
const TOLERANCE: f64 = 2e-8;
/// Enough halvings for that, where Newton's method fails.
const MOST_STEPS: usize = 28;
/// Where a fit's slope is tried for a turning point.
const PROBES: Vector = vector!(|probe| probe as f64 / 3.5 - 1.0);

/// Cuts each piece where its value, plus an offset if there is one, crosses one of the levels.
#[inline(never)]
pub fn cut<S: Simd>(simd: S, pieces: &mut Pieces, mut levels: impl Levels, offset: Option<&Curve>) {
    simd.vectorize(
        #[inline(always)]
        || {
            let mut places = std::mem::take(&mut pieces.places);
            for index in 0..pieces.len() {
                if !pieces.may_be_cut() {
                    break;
                }
                let piece = &pieces[index];
                let mut shifted = piece.value;
                if let Some(offset) = offset {
                    shifted.set(piece.value.get(simd) + offset.at_each(piece.times(simd)));
                }
                let middle = shifted.0[3].midpoint(shifted.0[4]);
                let (below, above) = levels.around(middle);
                let clearance = (middle - below).min(above - middle) * (1.0 / REACH);
                if (shifted.get(simd) - middle)
                    .abs()
                    .simd_le(clearance)
                    .all_true()
                {
                    continue;
                }
                let fit = Fit::through(simd, &shifted);
                match find_crossings(simd, &fit, &mut levels, pieces.room(), &mut places) {
                    None => pieces.give_up(),
                    Some(0) => {}
                    Some(count) => {
                        let value = if offset.is_some() {
                            Fit::through(simd, &piece.value)
                        } else {
                            fit
                        };
                        pieces.split(simd, index, in_memory(&value), &places[..count]);
                    }
                }
            }
            pieces.places = places;
        },
    );
}

/// Lists the places from −1 to 1 and gives their count, unless there is no room for them all.
/// `places` must have eight more than that.
#[inline(always)]
fn find_crossings<S: Simd>(
    simd: S,
    fit: &Fit,
    levels: &mut impl Levels,
    room: usize,
    places: &mut [f64],
) -> Option<usize> {
    let slope = fit.slope(simd);
    let (fit, slope, probes) = (in_memory(fit), in_memory(&slope), PROBES.get(simd));
    let (values, slopes) = (fit.at(probes), slope.at(probes));
    let rising = slopes.simd_gt(0.0).to_bitmask();
    let mut turns = (rising ^ (rising >> 1)) & 0x7F;
    // Between turning points the value only rises or only falls, and passes each level once.
    let (mut start, mut count) = ((-1.0, values[0]), 0);
    loop {
        let end = if turns == 0 {
            (1.0, values[LANES - 1])
        } else {
            let probe = turns.trailing_zeros() as usize % (LANES - 1);
            let [a, b] = [probe, probe + 1].map(|probe| (PROBES.0[probe], slopes[probe]));
            let place = solve(slope, &slope.slope(simd), f64x8::splat(simd, 0.0), a, b);
            (place[0], fit.at(place)[0])
        };
        let (low, high) = (start.1.min(end.1), start.1.max(end.1));
        // A level at which an earlier stage has just cut is not crossed again.
        let margin = 5.0 * TOLERANCE * (high - low) + 1e-12;
        let (first, mut level) = (count, levels.around(low + margin).1);
        while level < high - margin {
            if count >= room {
                return None;
            }
            places[count] = level;
            count += 1;
            level = levels.around(level + 1e-12).1;
        }
        for eight in (first..count).step_by(LANES) {
            let targets = if count - eight == 1 {
                f64x8::splat(simd, places[eight])
            } else {
                let last = places[count - 1];
                f64x8::from_fn(simd, |lane| {
                    if eight + lane < count {
                        places[eight + lane]
                    } else {
                        last
                    }
                })
            };
            solve(fit, slope, targets, start, end).store_slice(&mut places[eight..][..LANES]);
        }
        if end.1 < start.1 {
            places[first..count].reverse();
        }
        if turns == 0 {
            return Some(count);
        }
        (start, turns) = (end, turns & (turns - 1));
    }
}

/// Where a fit takes eight values, between two points (place, value) that bracket them all. Newton's
/// method starts from the chord, and halves the bracket wherever it would leave it.
#[inline(always)]
fn solve<S: Simd>(
    fit: &Fit,
    slope: &Fit,
    targets: f64x8<S>,
    start: (f64, f64),
    end: (f64, f64),
) -> f64x8<S> {
    let simd = targets.token();
    let (mut low, mut high) = (f64x8::splat(simd, start.0), f64x8::splat(simd, end.0));
    let per_value = (end.0 - start.0) / (end.1 - start.1);
    let chord = (targets - start.1).mul_add(per_value, start.0);
    // The fit's square term accounts for most of the chord's error.
    let bowed = ((chord - low) * (high - chord)).mul_add(fit.0.0[2] * per_value, chord);
    let mut place = (bowed.simd_gt(low) & bowed.simd_lt(high)).select(bowed, chord);
    let bend = slope.0.0[1..5].iter().map(|term| term.abs()).sum::<f64>();
    for _ in 0..MOST_STEPS {
        let (miss, slopes) = (fit.at(place) - targets, slope.at(place));
        let is_past = (miss * per_value).simd_gt(0.0);
        (low, high) = (is_past.select(low, place), is_past.select(place, high));
        let step = miss / slopes;
        let next = place - step;
        let is_inside = next.simd_ge(low) & next.simd_le(high);
        place = is_inside.select(next, (low + high) * 0.5);
        // What a step leaves is its square times the bend over the slope.
        if (is_inside & (step * step * bend).simd_le(slopes.abs() * TOLERANCE)).all_true() {
            break;
        }
    }
    place
}

/// Divides pieces evenly, until none moves faster than would take it `most` over its length.
#[inline(never)]
pub fn divide<S: Simd>(simd: S, pieces: &mut Pieces, most: f64) {
    const PER_GAP: Vector = vector!(|node| match node + 1 < LANES {
        true => 1.0 / (PLACES.0[node + 1] - PLACES.0[node]),
        false => 0.0,
    });
    const MOST_PARTS: usize = 32;
    simd.vectorize(
        #[inline(always)]
        || {
            for index in 0..pieces.len() {
                if !pieces.may_be_cut() {
                    break;
                }
                let values = pieces[index].value.get(simd);
                let speeds =
                    (values.rotate_elements_left::<1>() - values).abs() * PER_GAP.get(simd);
                if speeds.simd_gt(most).any_true() {
                    let cuts = ((speeds.reduce_max() / most) as usize).clamp(1, MOST_PARTS - 1);
                    let (mut places, gap) = ([0.0; MOST_PARTS], 2.0 / (cuts + 1) as f64);
                    for (cut, place) in places[..cuts].iter_mut().enumerate() {
                        *place = (cut + 1) as f64 * gap - 1.0;
                    }
                    let fit = Fit::through(simd, &pieces[index].value);
                    pieces.split(simd, index, in_memory(&fit), &places[..cuts]);
                }
            }
        },
    );
}
