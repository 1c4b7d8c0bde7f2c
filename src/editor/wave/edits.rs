//! The changes that can be made to a drawing. Each gives a legal drawing, or `None`.

use crate::synth::waves::drawing::{Drawing, Join, MAX_BEND, Point};
use egui::Pos2;
use std::collections::BTreeSet;

fn edited(drawing: &Drawing, edit: impl FnOnce(&mut Vec<Point>)) -> Option<Drawing> {
    let mut points = drawing.points().to_vec();
    edit(&mut points);
    Drawing::new(&points).ok()
}

fn curve(bends: [f32; 2]) -> Join {
    Join::Curve(bends.map(|bend| bend.clamp(-MAX_BEND, MAX_BEND)))
}

/// The point whose join covers `x`, and how far along that join `x` lies, from 0 to 1.
pub fn join_at(drawing: &Drawing, x: f32) -> (usize, f32) {
    let (index, t) = drawing.join_at(x.into());
    (index, t as f32)
}

pub fn bends(join: Join) -> [f32; 2] {
    match join {
        Join::Curve(bends) => bends,
        Join::Line | Join::Step => [0.0; 2],
    }
}

pub fn level(cubic: [f64; 4], t: f64) -> f64 {
    cubic.iter().rev().fold(0.0, |sum, c| sum * t + c)
}

/// The stretch of a join between two places along it, from 0 to 1.
pub fn part(join: Join, [from, to]: [f32; 2]) -> Join {
    let Join::Curve([a, b]) = join else {
        return join;
    };
    // De Casteljau's split. A part's handles are measured from its own chord, and depend only on
    // the curve's second derivative, which runs straight between its values at the ends.
    let bow = |t: f32| (to - from).powi(2) * egui::lerp(2.0 * a - b..=2.0 * b - a, t);
    curve([2.0 * bow(from) + bow(to), bow(from) + 2.0 * bow(to)].map(|sum| sum / 3.0))
}

/// The join a `share` of the way from one to another. A step counts as a line unless both are steps.
pub fn between(joins: [Join; 2], share: f32) -> Join {
    let [a, b] = joins.map(bends);
    match joins {
        [Join::Step, Join::Step] => Join::Step,
        [Join::Curve(_), _] | [_, Join::Curve(_)] => {
            curve([0, 1].map(|end| egui::lerp(a[end]..=b[end], share)))
        }
        _ => Join::Line,
    }
}

/// Moves points as one, so that `lead` comes as near `to` as it can. They stop when one of them
/// meets the border, or a point that stays. There it makes a vertical edge.
pub fn move_points(
    drawing: &Drawing,
    moved: &BTreeSet<usize>,
    lead: usize,
    to: Pos2,
) -> Option<Drawing> {
    let own = drawing.points();
    // In double precision, a point that is sent to a place lands exactly there.
    let gap = |to: f32, from: f32| f64::from(to) - f64::from(from);
    let (mut right, mut up) = (gap(to.x, own[lead].x), gap(to.y, own[lead].y));
    for &index in moved {
        let stays = |index: &usize| !moved.contains(index);
        let before = (0..index).rfind(stays).map_or(0.0, |n| own[n].x);
        let after = (index..own.len()).find(stays).map_or(1.0, |n| own[n].x);
        let Point { x, y, .. } = own[index];
        right = right.clamp(gap(before, x), gap(after, x));
        up = up.clamp(gap(-1.0, y), gap(1.0, y));
    }
    edited(drawing, |points| {
        for &index in moved {
            let Point { x, y, .. } = &mut points[index];
            (*x, *y) = ((f64::from(*x) + right) as f32, (f64::from(*y) + up) as f32);
        }
    })
}

/// Splits the join under `at`, so that a point that is added on the wave leaves it as it was.
/// Also returns the new point's index.
pub fn add_point(drawing: &Drawing, at: Pos2) -> Option<(Drawing, usize)> {
    let (x, y) = (at.x.clamp(0.0, 1.0), at.y.clamp(-1.0, 1.0));
    let (split, t) = join_at(drawing, x);
    let whole = drawing.points()[split].join;
    let [before, join] = [[0.0, t], [t, 1.0]].map(|ends| part(whole, ends));
    let index = drawing
        .points()
        .partition_point(|point| point.x <= x && point.x < 1.0);
    let added = edited(drawing, |points| {
        points[split].join = before;
        points.insert(index, Point { x, y, join });
    });
    Some((added?, index))
}

pub fn delete_points(drawing: &Drawing, deleted: &BTreeSet<usize>) -> Option<Drawing> {
    edited(drawing, |points| {
        for index in deleted.iter().rev() {
            points.remove(*index);
        }
    })
}

pub fn set_join(drawing: &Drawing, index: usize, join: Join) -> Option<Drawing> {
    edited(drawing, |points| points[index].join = join)
}

/// An S-curve that is level at both of its ends.
pub fn eased(drawing: &Drawing, index: usize) -> Join {
    let points = drawing.points();
    Join::eased(points[(index + 1) % points.len()].y - points[index].y)
}

/// Raises a join by `lift` at `t`, moving its two handles as little as possible.
pub fn bend(drawing: &Drawing, index: usize, t: f32, lift: f32) -> Option<Drawing> {
    // Next to a point the handles have almost no hold on the curve.
    let t = t.clamp(0.15, 0.85);
    let weights = [3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t)];
    let pull = lift / (weights[0].powi(2) + weights[1].powi(2));
    let bends = bends(drawing.points().get(index)?.join);
    set_join(
        drawing,
        index,
        curve([0, 1].map(|n| bends[n] + pull * weights[n])),
    )
}

/// How much of the height a wave takes up.
pub struct Extent {
    middle: f64,
    /// From the middle to either peak, or more where a curve could not be bent so far.
    pub reach: f64,
}

impl Extent {
    pub fn of(drawing: &Drawing) -> Self {
        let turning_levels = drawing.joins().flat_map(|(_, _, cubic @ [_, b, c, d])| {
            // The roots of the slope, in the form that holds when the cubic is only a parabola.
            let q = -(c + (c * c - 3.0 * b * d).sqrt().copysign(c));
            let inside = [q / (3.0 * d), b / q].into_iter();
            (inside.filter(|t| (0.0..1.0).contains(t))).map(move |t| level(cubic, t))
        });
        let points = drawing.points().iter();
        let levels = Vec::from_iter(points.clone().map(|p| p.y.into()).chain(turning_levels));
        let [low, high] =
            [f64::min, f64::max].map(|pick| levels.iter().copied().fold(levels[0], pick));
        let bent = points.flat_map(|point| bends(point.join));
        let bent = bent.map(|bend| f64::from(bend.abs() / MAX_BEND));
        Self {
            middle: low.midpoint(high),
            reach: bent.fold((high - low) / 2.0, f64::max),
        }
    }

    /// What brings the wave to full height. `None` for a flat line, whose ripple is only rounding.
    pub fn gain(&self) -> Option<f64> {
        (self.reach > 1e-6).then(|| self.reach.recip())
    }
}

/// A wave centred and scaled so that `extent` fills the height.
pub fn stretched(drawing: &Drawing, extent: &Extent) -> Drawing {
    let stretch = |gain: f64| {
        edited(drawing, |points| {
            for point in points {
                point.y = (gain * (f64::from(point.y) - extent.middle)).clamp(-1.0, 1.0) as f32;
                if let Join::Curve(bends) = point.join {
                    point.join = curve(bends.map(|bend| bend * gain as f32));
                }
            }
        })
    };
    extent.gain().and_then(stretch).unwrap_or(*drawing)
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::synth::waves::drawing::MAX_POINTS;
    use egui::pos2;

    pub fn shapes() -> [Drawing; 6] {
        let late_steps = move_points(&Drawing::pulse(0.3), &[0, 1].into(), 0, pos2(0.2, 1.0));
        [
            Drawing::sine(),
            Drawing::parabola(),
            Drawing::triangle(),
            Drawing::pulse(0.3),
            Drawing::saw(),
            late_steps.unwrap(),
        ]
    }

    pub fn assert_follows(drawing: &Drawing, expected: impl Fn(f64) -> f64) {
        for x in (0..200).map(|n| (f64::from(n) + 0.3) / 200.0) {
            let miss = drawing.level_at(x) - expected(x);
            assert!(miss.abs() < 1e-5, "{:?} at {x}", drawing.points());
        }
    }

    #[test]
    fn a_point_added_on_the_wave_leaves_its_shape_alone() {
        for wave in shapes() {
            for x in [0.1, 0.6, 0.9] {
                let (split, _) = add_point(&wave, pos2(x, wave.level_at(x.into()) as f32)).unwrap();
                assert_eq!(split.points().len(), wave.points().len() + 1);
                assert_follows(&split, |x| wave.level_at(x));
            }
        }
    }

    #[test]
    fn normalising_goes_by_the_peaks_of_curves_and_leaves_silence_alone() {
        let quiet = Point {
            x: 0.0,
            y: 0.3,
            join: Join::Curve([0.2; 2]),
        };
        let wave = Drawing::new(&[quiet]).unwrap();
        let full = stretched(&wave, &Extent::of(&wave));
        assert_follows(&full, |x| 8.0 * x * (1.0 - x) - 1.0);
        assert_eq!(Extent::of(&Drawing::silence()).gain(), None);
    }

    #[test]
    fn a_bent_join_rises_by_the_lift_and_keeps_its_ends() {
        let bent = bend(&Drawing::saw(), 0, 0.3, 0.5).unwrap();
        assert!((bent.level_at(0.3) - (-0.4 + 0.5)).abs() < 1e-6);
        assert_eq!(
            (bent.level_at(0.0), bent.level_at(1.0).round()),
            (-1.0, 1.0)
        );
    }

    #[test]
    fn points_stop_together_at_their_neighbours_and_the_edges() {
        let places = |moved: &[usize], to| {
            let moved = BTreeSet::from_iter(moved.iter().copied());
            let wave = move_points(&Drawing::sine(), &moved, 1, to).unwrap();
            [1, 2].map(|n| (wave.points()[n].x, wave.points()[n].y))
        };
        assert_eq!(places(&[1], pos2(0.9, 3.0)), [(0.5, 1.0), (0.5, 0.0)]);
        assert_eq!(places(&[1, 2], pos2(0.9, -1.0)), [(0.5, 0.0), (0.75, -1.0)]);
    }

    #[test]
    fn a_wave_keeps_between_1_and_256_points() {
        assert_eq!(delete_points(&Drawing::parabola(), &[0].into()), None);
        let add = |wave: &Drawing| add_point(wave, pos2(0.5, 0.0)).map(|added| added.0);
        let fullest = std::iter::successors(Some(Drawing::saw()), add)
            .last()
            .unwrap();
        assert_eq!(fullest.points().len(), MAX_POINTS);
    }
}
