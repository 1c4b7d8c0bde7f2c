//! What an LFO plays: a built-in shape or a drawing, in a loop or once, and smoothed.
//!
//! Smoothing takes the wave's mean over a window round the present place, from its exact integral.
//! So it needs no memory and makes no lag, and the editor can draw just what is played.

use super::Setup;
use crate::dsp::fade::ease;
use crate::synth::params::LfoShape;
use crate::synth::random::Random;
use crate::synth::waves::drawing::{Drawing, MAX_POINTS};
use std::f64::consts::TAU;

/// The random shapes of two LFOs lie this many cycles apart, which is centuries at any rate.
const CYCLES_APART: u64 = 1 << 48;
/// The window at a Smooth of 100%, in cycles. It turns a square into a triangle.
pub const FULL_SMOOTHING: f64 = 0.5;
/// A mean over a narrower window would be left with rounding errors above −200 dB.
const NARROWEST: f64 = 1e-6;
/// The last place in a cycle that is not yet the next one's first.
pub const END: f64 = 1.0 - 1e-9;

/// A drawing, and its integral up to each of its points.
#[derive(Clone)]
pub struct DrawnCycle {
    drawing: Drawing,
    /// From the first point to each point, and on to the first of the next cycle.
    areas: [f64; MAX_POINTS + 1],
}

/// The integral from 0 to `t`.
fn area_under([a, b, c, d]: [f64; 4], t: f64) -> f64 {
    t * (a + t * (b / 2.0 + t * (c / 3.0 + t * d / 4.0)))
}

impl DrawnCycle {
    pub fn new(drawing: &Drawing) -> Self {
        let mut areas = [0.0; MAX_POINTS + 1];
        for (index, (_, width, cubic)) in drawing.joins().enumerate() {
            areas[index + 1] = areas[index] + width * area_under(cubic, 1.0);
        }
        Self {
            drawing: *drawing,
            areas,
        }
    }

    /// The integral from the first point to a phase from 0 to 1. Before that point it runs backwards.
    fn area_to(&self, phase: f64) -> f64 {
        let points = self.drawing.points();
        let (index, t) = self.drawing.join_at(phase);
        let (start, width, cubic) = self.drawing.join(index);
        let cycles_on = (start + t * width - phase).round();
        self.areas[index] + width * area_under(cubic, t) - cycles_on * self.areas[points.len()]
    }
}

pub struct Wave<'a> {
    /// Which LFO it is, since each has random numbers of its own.
    pub index: usize,
    pub setup: Setup,
    pub drawn: &'a DrawnCycle,
}

impl Wave<'_> {
    /// It may have edges, which would click if they were not rounded.
    pub fn jumps(&self) -> bool {
        use LfoShape::{Saw, Square, Steps};
        matches!(self.setup.shape, None | Some(Saw | Square | Steps))
    }

    /// The level from −1 to 1 after a number of `cycles`, as the mean over a window of `width` cycles.
    /// Played once, the wave is cycle number `first` alone, between its first level and its last.
    #[inline]
    pub fn level(&self, first: f64, cycles: f64, width: f64) -> f64 {
        let cycle = if self.setup.is_once {
            first
        } else {
            cycles.floor()
        };
        let phase = cycles - cycle;
        let level = match (self.setup.is_once, width > 0.0) {
            (false, false) => self.at(cycle, phase),
            (true, false) => self.at(cycle, phase.clamp(0.0, END)),
            (_, true) => self.mean(cycle, phase, width.clamp(NARROWEST, 1.0)),
        };
        // A drawn curve may swing past its points.
        level.clamp(-1.0, 1.0)
    }

    fn mean(&self, cycle: f64, phase: f64, width: f64) -> f64 {
        let (from, to) = (phase - width / 2.0, phase + width / 2.0);
        if self.setup.is_once && from >= 1.0 {
            return self.at(cycle, END);
        } else if self.setup.is_once && to <= 0.0 {
            return self.at(cycle, 0.0);
        }
        let area = |cycle, from, to| self.area_to(cycle, to) - self.area_to(cycle, from);
        let mut sum = area(cycle, from.max(0.0), to.min(1.0));
        if from < 0.0 {
            sum += match self.setup.is_once {
                true => -from * self.at(cycle, 0.0),
                false => area(cycle - 1.0, from + 1.0, 1.0),
            };
        }
        if to > 1.0 {
            sum += match self.setup.is_once {
                true => (to - 1.0) * self.at(cycle, END),
                false => area(cycle + 1.0, 0.0, to - 1.0),
            };
        }
        sum / width
    }

    /// Each cycle of a random shape has a number of its own.
    fn random(&self, cycle: f64) -> f64 {
        let first_seed = self.index as u64 * CYCLES_APART;
        f64::from(Random(first_seed.wrapping_add_signed(cycle as i64)).bipolar())
    }

    #[inline]
    fn at(&self, cycle: f64, phase: f64) -> f64 {
        match self.setup.shape {
            None => self.drawn.drawing.level_at(phase),
            Some(LfoShape::Sine) => (TAU * phase).sin(),
            Some(LfoShape::Triangle) => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            Some(LfoShape::Saw) => 1.0 - 2.0 * phase,
            Some(LfoShape::Square) if phase < 0.5 => 1.0,
            Some(LfoShape::Square) => -1.0,
            Some(LfoShape::Steps) => self.random(cycle),
            Some(LfoShape::Drift) => {
                let [from, to] = [cycle, cycle + 1.0].map(|cycle| self.random(cycle));
                from + ease(phase) * (to - from)
            }
        }
    }

    /// An antiderivative of [`Self::at`] within one cycle.
    fn area_to(&self, cycle: f64, phase: f64) -> f64 {
        match self.setup.shape {
            None => self.drawn.area_to(phase),
            Some(LfoShape::Sine) => -(TAU * phase).cos() / TAU,
            Some(LfoShape::Triangle) => match (phase - 0.5).abs() {
                from_middle @ ..0.25 => 0.25 - 2.0 * from_middle.powi(2),
                from_middle => 2.0 * (0.5 - from_middle).powi(2),
            },
            Some(LfoShape::Saw) => phase * (1.0 - phase),
            Some(LfoShape::Square) => phase.min(1.0 - phase),
            Some(LfoShape::Steps) => self.random(cycle) * phase,
            Some(LfoShape::Drift) => {
                let [from, to] = [cycle, cycle + 1.0].map(|cycle| self.random(cycle));
                from * phase + phase.powi(3) * (1.0 - phase / 2.0) * (to - from)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::params::Choice;
    use crate::synth::waves::drawing::{Join, Point};

    #[test]
    fn smoothing_gives_the_mean_of_the_wave_round_each_place() {
        let point = |x, y, join| Point { x, y, join };
        let late = [
            point(0.2, 0.5, Join::Step),
            point(0.6, -0.9, Join::Curve([0.4, -0.3])),
        ];
        let at_the_end = [point(1.0, 0.5, Join::Line), point(1.0, -0.2, Join::Line)];
        let drawings = [&late, &at_the_end].map(|points| Drawing::new(points).unwrap());
        let drawings = drawings.into_iter().chain([Drawing::saw()]);
        let shapes = LfoShape::ALL
            .iter()
            .map(|shape| (Some(*shape), Drawing::silence()));
        for (shape, drawing) in shapes.chain(drawings.map(|drawing| (None, drawing))) {
            for is_once in [false, true] {
                let setup = Setup {
                    shape,
                    is_once,
                    restarts: true,
                    beats: None,
                };
                let wave = Wave {
                    index: 1,
                    setup,
                    drawn: &DrawnCycle::new(&drawing),
                };
                for cycles in (-4..16).map(|n| 7.0 + f64::from(n) / 10.0) {
                    let near = (-2_000..2_000).map(|n| cycles + (f64::from(n) + 0.5) * 1e-4);
                    let sum: f64 = near.map(|cycles| wave.level(7.0, cycles, 0.0)).sum();
                    let miss = wave.level(7.0, cycles, 0.4) - sum / 4_000.0;
                    assert!(miss.abs() < 1e-6, "{shape:?}, {is_once}, {cycles}: {miss}");
                }
            }
        }
    }
}
