//! A custom wave, as the user draws it: points, and how each joins the next.

use serde::{Deserialize, Serialize};
use std::f32::consts::FRAC_PI_2;

pub const MAX_POINTS: usize = 256;
/// The furthest that a curve's handle may lie from the straight line.
pub const MAX_BEND: f32 = 4.0;

/// How a point is joined to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Join {
    /// Holds the level, then jumps.
    Step,
    #[default]
    Line,
    /// A cubic Bézier curve, whose handles stand this far above the line at 1/3 and 2/3 of the way.
    Curve([f32; 2]),
}

impl Join {
    /// An S-curve that is level at both of its ends, between points whose levels differ by `rise`.
    pub fn eased(rise: f32) -> Self {
        Self::Curve([-rise / 3.0, rise / 3.0])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    /// Position in the cycle, from 0 to 1. Two points at one position make a vertical edge.
    pub x: f32,
    /// Level, from −1 to 1.
    pub y: f32,
    #[serde(default)]
    pub join: Join,
}

/// One to 256 points in order. The last joins the first of the next cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drawing {
    points: [Point; MAX_POINTS],
    len: usize,
}

/// Why a list of points is not a wave. Points are counted from 1.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum DrawingError {
    #[error("a wave has 1 to {MAX_POINTS} points, not {0}")]
    Count(usize),
    #[error(
        "point {0} is out of range: x runs from 0 to 1, y from -1 to 1, and a curve from -{MAX_BEND} to {MAX_BEND}"
    )]
    Range(usize),
    #[error("point {0} lies left of the point before it")]
    Order(usize),
}

impl Drawing {
    pub fn new(points: &[Point]) -> Result<Self, DrawingError> {
        if !(1..=MAX_POINTS).contains(&points.len()) {
            return Err(DrawingError::Count(points.len()));
        }
        for (index, point) in points.iter().enumerate() {
            let bend_is_legal = match point.join {
                Join::Curve(bends) => bends.iter().all(|bend| bend.abs() <= MAX_BEND),
                _ => true,
            };
            if !((0.0..=1.0).contains(&point.x) && point.y.abs() <= 1.0 && bend_is_legal) {
                return Err(DrawingError::Range(index + 1));
            }
            if index > 0 && point.x < points[index - 1].x {
                return Err(DrawingError::Order(index + 1));
            }
        }
        Ok(Self::from_legal(points))
    }

    fn from_legal(legal: &[Point]) -> Self {
        let mut points = [Point::default(); MAX_POINTS];
        points[..legal.len()].copy_from_slice(legal);
        Self {
            points,
            len: legal.len(),
        }
    }

    fn of<const N: usize>(points: [(f32, f32, Join); N]) -> Self {
        Self::from_legal(&points.map(|(x, y, join)| Point { x, y, join }))
    }

    pub fn silence() -> Self {
        Self::of([(0.0, 0.0, Join::Line)])
    }

    pub fn saw() -> Self {
        Self::of([(0.0, -1.0, Join::Line), (1.0, 1.0, Join::Line)])
    }

    pub fn pulse(width: f32) -> Self {
        Self::of([
            (0.0, 1.0, Join::Step),
            (width.clamp(0.0, 1.0), -1.0, Join::Step),
        ])
    }

    pub fn triangle() -> Self {
        Self::of([(0.25, 1.0, Join::Line), (0.75, -1.0, Join::Line)])
    }

    pub fn parabola() -> Self {
        Self::of([(0.0, -1.0, Join::Curve([8.0 / 3.0; 2]))])
    }

    /// Four cubics that match a sine's level and slope at each quarter.
    pub fn sine() -> Self {
        let (steep, flat) = ((FRAC_PI_2 - 1.0) / 3.0, 1.0 / 3.0);
        Self::of([
            (0.0, 0.0, Join::Curve([steep, flat])),
            (0.25, 1.0, Join::Curve([flat, steep])),
            (0.5, 0.0, Join::Curve([-steep, -flat])),
            (0.75, -1.0, Join::Curve([-flat, -steep])),
        ])
    }

    pub fn points(&self) -> &[Point] {
        &self.points[..self.len]
    }

    /// For each point: its position, the distance to the next, and the polynomial that joins
    /// them, in a variable that runs from 0 to 1.
    pub fn joins(&self) -> impl Iterator<Item = (f64, f64, [f64; 4])> + '_ {
        (0..self.len).map(|index| self.join(index))
    }

    /// The same for one point.
    pub fn join(&self, index: usize) -> (f64, f64, [f64; 4]) {
        let (point, next) = (self.points[index], self.points[(index + 1) % self.len]);
        let end = f64::from(next.x) + f64::from(u8::from(index + 1 == self.len));
        let (y, rise) = (f64::from(point.y), f64::from(next.y) - f64::from(point.y));
        let polynomial = match point.join {
            Join::Step => [y, 0.0, 0.0, 0.0],
            Join::Line => [y, rise, 0.0, 0.0],
            Join::Curve(bends) => {
                let [a, b] = bends.map(|bend| 3.0 * f64::from(bend));
                [y, rise + a, b - 2.0 * a, a - b]
            }
        };
        (f64::from(point.x), end - f64::from(point.x), polynomial)
    }

    /// The point whose join covers a position from 0 to 1, and how far along that join it lies.
    pub fn join_at(&self, x: f64) -> (usize, f64) {
        let points = self.points();
        let x = x + f64::from(u8::from(x < f64::from(points[0].x)));
        let passed = points.partition_point(|point| f64::from(point.x) <= x);
        // Only at the very end of the cycle can the last point passed have a join of no width.
        let covering = (0..passed).rev().find_map(|index| {
            let (start, width, _) = self.join(index);
            (width > 0.0).then(|| (index, (x - start) / width))
        });
        covering.unwrap_or((0, 0.0))
    }

    /// The level as drawn, at a position from 0 to 1. Playing it removes its mean.
    pub fn level_at(&self, x: f64) -> f64 {
        let (index, t) = self.join_at(x);
        let polynomial = self.join(index).2;
        polynomial.iter().rev().fold(0.0, |sum, c| sum * t + c)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn the_starting_shapes_follow_their_formulas() {
        for x in (0..100).map(|n| f64::from(n) / 100.0) {
            assert!((Drawing::saw().level_at(x) - (2.0 * x - 1.0)).abs() < 1e-6);
            assert!((Drawing::parabola().level_at(x) - (8.0 * x * (1.0 - x) - 1.0)).abs() < 1e-6);
            assert!(
                (Drawing::triangle().level_at(x) - (TAU * x).sin().asin() * 4.0 / TAU).abs() < 1e-6
            );
            assert!((Drawing::sine().level_at(x) - (TAU * x).sin()).abs() < 0.011);
        }
    }

    #[test]
    fn illegal_points_are_named() {
        let point = |x, y| Point {
            x,
            y,
            join: Join::Line,
        };
        assert_eq!(Drawing::new(&[]), Err(DrawingError::Count(0)));
        assert_eq!(
            Drawing::new(&[point(0.0, f32::NAN)]),
            Err(DrawingError::Range(1))
        );
        assert_eq!(
            Drawing::new(&[point(0.5, 0.0), point(0.2, 0.0)]),
            Err(DrawingError::Order(2))
        );
    }
}
