//! The changes that can be made to a drawing. Each gives a legal drawing, or `None`.

use crate::synth::waves::drawing::{Drawing, Join, MAX_BEND, Point};
use egui::Pos2;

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

/// A point stops at its neighbours. There it makes a vertical edge.
pub fn move_point(drawing: &Drawing, index: usize, to: Pos2) -> Option<Drawing> {
    edited(drawing, |points| {
        let left = index.checked_sub(1).map_or(0.0, |before| points[before].x);
        let right = points.get(index + 1).map_or(1.0, |after| after.x);
        (points[index].x, points[index].y) = (to.x.clamp(left, right), to.y.clamp(-1.0, 1.0));
    })
}

/// Splits the join under `at`, so that a point that is added on the wave leaves it as it was.
/// Also returns the new point's index.
pub fn add_point(drawing: &Drawing, at: Pos2) -> Option<(Drawing, usize)> {
    let (x, y) = (at.x.clamp(0.0, 1.0), at.y.clamp(-1.0, 1.0));
    let (split, t) = join_at(drawing, x);
    let [before, join] = match drawing.points()[split].join {
        // De Casteljau's split. A part's handles are measured from its own chord, and depend only
        // on the curve's second derivative, which runs straight between its values at the ends.
        Join::Curve([a, b]) => [(0.0, t), (t, 1.0)].map(|(from, to)| {
            let bow = |t: f32| (to - from).powi(2) * egui::lerp(2.0 * a - b..=2.0 * b - a, t);
            curve([2.0 * bow(from) + bow(to), bow(from) + 2.0 * bow(to)].map(|sum| sum / 3.0))
        }),
        straight => [straight; 2],
    };
    let index = drawing
        .points()
        .partition_point(|point| point.x <= x && point.x < 1.0);
    let added = edited(drawing, |points| {
        points[split].join = before;
        points.insert(index, Point { x, y, join });
    });
    Some((added?, index))
}

pub fn delete_point(drawing: &Drawing, index: usize) -> Option<Drawing> {
    edited(drawing, |points| {
        points.remove(index);
    })
}

pub fn set_join(drawing: &Drawing, index: usize, join: Join) -> Option<Drawing> {
    edited(drawing, |points| points[index].join = join)
}

/// An S-curve that is level at both of its ends.
pub fn eased(drawing: &Drawing, index: usize) -> Join {
    let points = drawing.points();
    let rise = points[(index + 1) % points.len()].y - points[index].y;
    curve([-rise / 3.0, rise / 3.0])
}

/// Raises a join by `lift` at `t`, moving its two handles as little as possible.
pub fn bend(drawing: &Drawing, index: usize, t: f32, lift: f32) -> Option<Drawing> {
    // Next to a point the handles have almost no hold on the curve.
    let t = t.clamp(0.15, 0.85);
    let weights = [3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t)];
    let pull = lift / (weights[0].powi(2) + weights[1].powi(2));
    let bends = match drawing.points().get(index)?.join {
        Join::Curve(bends) => bends,
        _ => [0.0; 2],
    };
    set_join(
        drawing,
        index,
        curve([0, 1].map(|n| bends[n] + pull * weights[n])),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::waves::drawing::MAX_POINTS;
    use egui::pos2;

    #[test]
    fn a_point_added_on_the_wave_leaves_its_shape_alone() {
        for wave in [
            Drawing::sine(),
            Drawing::parabola(),
            Drawing::triangle(),
            Drawing::pulse(0.3),
        ] {
            for x in [0.1, 0.6, 0.9] {
                let (split, _) = add_point(&wave, pos2(x, wave.level_at(x.into()) as f32)).unwrap();
                assert_eq!(split.points().len(), wave.points().len() + 1);
                for x in (0..200).map(|n| f64::from(n) / 200.0) {
                    assert!(
                        (split.level_at(x) - wave.level_at(x)).abs() < 1e-5,
                        "{wave:?} at {x}"
                    );
                }
            }
        }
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
    fn a_point_stops_at_its_neighbours_and_the_edges() {
        let moved = move_point(&Drawing::sine(), 1, pos2(0.9, 3.0))
            .unwrap()
            .points()[1];
        assert_eq!((moved.x, moved.y), (0.5, 1.0));
    }

    #[test]
    fn a_wave_keeps_between_1_and_256_points() {
        assert_eq!(delete_point(&Drawing::parabola(), 0), None);
        let add = |wave: &Drawing| add_point(wave, pos2(0.5, 0.0)).map(|added| added.0);
        let fullest = std::iter::successors(Some(Drawing::saw()), add)
            .last()
            .unwrap();
        assert_eq!(fullest.points().len(), MAX_POINTS);
    }
}
