//! Takes out the rumble of a warped or driven wave whose shape moves.
//!
//! Such a wave's mean moves too, and under a fold it swings far faster than the control that moves
//! it. So the mean of one cycle is integrated at each control point, and subtracted along its spline.
//!
//! What is left at the bottom are the lower sidebands of a low note's own harmonics, and under FM
//! what the two phases add to the mean. A steep subsonic filter takes those. It turns the phase of
//! the bass, so a note whose shape never moves does not go through it.

use super::controls::Controls;
use super::curve::{Spline, ease};
use super::dc::DcBlocker;
use super::part::Part;
use super::quadrature::{self, Pieces};
use super::score::Score;
use super::stack::Stack;
use super::{Frames, TICK};
use fearless_simd::{f64x2, prelude::*};
use std::f64::consts::{PI, TAU};

/// A cycle with more corners than this costs too much to integrate at every control point. From then
/// on its note has the filter alone.
const MOST_CUTS: usize = 160;
/// The filter is an inverse Chebyshev high-pass of order 4. It takes this much from all that lies
/// below its edge, and 0.4 dB from A0.
const STOPBAND_DB: f64 = 26.0;
const EDGE_HZ: f64 = 15.0;
/// Ticks over which the sound is led into the filter, which would ring if it came all at once.
const FADE_TICKS: f64 = 32.0;

/// The DC that one copy of a stack has at full level, at each control point.
#[derive(Clone, Copy, Default)]
struct Mean {
    points: Spline,
    /// The cycle has had too many corners, and the points have stood still since.
    is_lost: bool,
}

impl Mean {
    #[inline(always)]
    fn push<S: Simd>(&mut self, simd: S, part: &Part, point: usize, pieces: &mut Pieces) {
        let mean = if self.is_lost {
            None
        } else {
            cycle_mean(simd, part, point, pieces)
        };
        self.is_lost = mean.is_none();
        self.points.push(mean.unwrap_or(self.points.latest()));
    }
}

/// Integrates a cycle as it is at one of the four control points, by playing it in one tick.
#[inline(always)]
fn cycle_mean<S: Simd>(simd: S, part: &Part, point: usize, pieces: &mut Pieces) -> Option<f64> {
    if part.stack.shaping.is_plain() || part.level.is_zero() {
        return Some(0.0);
    }
    let (shape, step) = (part.stack.shape_at(point), 1.0 / TICK as f64);
    let (mut stack, mut mean) = (Stack::default(), 0.0);
    for (modes, share) in part.stack.shaping.heard() {
        stack.restart(|_| 0.0);
        stack.steer(
            &Controls {
                modes,
                step,
                ..shape
            },
            part.waves,
        );
        let copy = Part {
            stack: &stack,
            level: Spline::steady(1.0),
            waves: part.waves,
        };
        // Every way of rendering has already taken out what sync adds to the plain wave.
        let own = quadrature::mean(simd, &copy, MOST_CUTS, pieces)? - copy.sync_mean()[0].0[0];
        mean += share.0[point] * own;
    }
    Some(mean)
}

/// One of the filter's two sections: a state-variable filter whose high-pass and low-pass outputs
/// add up to a notch.
#[derive(Clone, Copy, Default)]
struct Section {
    /// The poles' frequency in radians a sample, and the reciprocal of their Q.
    speed: f64,
    damping: f64,
    /// The square of the zeros' frequency against the poles'.
    low_gain: f64,
    band: [f64; 2],
    low: [f64; 2],
}

impl Section {
    /// The poles are those of a Chebyshev low-pass at this angle, and the zeros lie where its ripple
    /// is least.
    fn new(angle: f64, rate_hz: f64) -> Self {
        let spread = (10_f64.powf(STOPBAND_DB / 10.0) - 1.0).sqrt().asinh() / 4.0;
        let (real, imaginary) = (spread.sinh() * angle.sin(), spread.cosh() * angle.cos());
        let radius = real.hypot(imaginary);
        Self {
            speed: TAU * EDGE_HZ * radius / rate_hz,
            damping: 2.0 * real / radius,
            low_gain: (angle.cos() / radius).powi(2),
            ..Self::default()
        }
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, input: f64x2<S>) -> f64x2<S> {
        let (simd, speed, damping) = (input.token(), self.speed, self.damping);
        let (band, low) = (
            f64x2::load_array(simd, self.band),
            f64x2::load_array(simd, self.low),
        );
        let high = band.mul_add(-damping, input - low);
        let band = band.mul_add(1.0 - damping * speed, (input - low) * speed);
        (self.band, self.low) = (*band, *band.mul_add(speed, low));
        // Without this factor the gain in the treble would be a little above 1.
        low.mul_add(self.low_gain, high) * (1.0 - speed * (damping / 2.0 + speed / 4.0))
    }
}

#[derive(Clone)]
pub struct RumbleFilter {
    /// One for each stack.
    means: Vec<Mean>,
    sections: [Section; 2],
    /// How far the sections have come in, from 0 to 1, and the share of the sound that they get.
    progress: f64,
    share: Spline,
}

impl RumbleFilter {
    pub fn new(stacks: usize) -> Self {
        Self {
            means: vec![Mean::default(); stacks],
            sections: Default::default(),
            progress: 0.0,
            share: Spline::default(),
        }
    }

    /// Begins with the coming tick.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, score: &Score, rate_hz: f64, pieces: &mut Pieces) {
        self.sections = [1.0, 3.0].map(|eighths| Section::new(eighths * PI / 8.0, rate_hz));
        (self.progress, self.share) = (0.0, Spline::default());
        for (index, mean) in self.means.iter_mut().enumerate() {
            // Until now the shape stood still, so the three older points are alike.
            *mean = Mean::default();
            mean.push(simd, &score.part(index), 2, pieces);
            mean.points = Spline::steady(mean.points.latest());
        }
    }

    /// Whether the means that it subtracts are all the DC that there is.
    pub fn knows_all_dc(&self, score: &Score) -> bool {
        score.modulator(0).is_none() && self.means.iter().all(|mean| !mean.is_lost)
    }

    /// Moves on to the coming tick.
    #[inline(always)]
    pub fn follow<S: Simd>(&mut self, simd: S, score: &Score, pieces: &mut Pieces) {
        self.progress = (self.progress + 1.0 / FADE_TICKS).min(1.0);
        self.share.push(ease(self.progress));
        for (index, mean) in self.means.iter_mut().enumerate() {
            let part = score.part(index);
            // A silent stack's mean was not worked out.
            let has_woken = part.level.0[..3] == [0.0; 3] && !part.level.is_zero();
            if part.stack.keeps_its_shape() && !has_woken {
                mean.points.push(mean.points.latest());
            } else {
                mean.push(simd, &part, 3, pieces);
            }
        }
    }

    /// Each channel's DC through the tick.
    #[inline(always)]
    pub fn dc(&self, score: &Score) -> [Spline; 2] {
        let mut sums = [Spline::default(); 2];
        for (index, mean) in self.means.iter().enumerate() {
            let part = score.part(index);
            let mut dc = mean.points.times(part.level);
            if let Some(modulator) = score.modulator(index) {
                dc = dc.times(modulator.ring.rest());
            }
            for (sum, gain) in sums.iter_mut().zip(part.stack.unison.gain_sums) {
                let points = sum.0.iter_mut().zip(dc.times(gain).0);
                points.for_each(|(sum, point)| *sum += point);
            }
        }
        sums
    }

    /// Subtracts the DC, and filters with the `blocker` and the subsonic filter. In mono, both sides
    /// follow the first channel.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        score: &Score,
        (blocker, rate_hz): (&mut DcBlocker, f64),
        ([left, right], channels): (&mut Frames, usize),
    ) {
        let ([left_dc, right_dc], shares) = (self.dc(score), self.share.samples(simd));
        let (left_dc, right_dc) = (left_dc.samples(simd), right_dc.samples(simd));
        let (mut slow, [mut first, mut second]) = (*blocker, self.sections);
        for frame in 0..TICK {
            let own = f64::from(left[frame]) - left_dc[frame];
            let other = f64::from(right[frame]) - right_dc[frame];
            let input = [own, if channels == 2 { other } else { own }];
            let input = slow.step(f64x2::load_array(simd, input), rate_hz);
            let share = input * shares[frame];
            let output = second.step(first.step(share)) + (input - share);
            [left[frame], right[frame]] = (*output).map(|x| x as f32);
        }
        (*blocker, self.sections) = (slow, [first, second]);
    }
}
