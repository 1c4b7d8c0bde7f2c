//! Takes out the rumble of a warped or driven wave whose shape moves.
//!
//! Such a wave's mean moves too, and under a fold it swings far faster than the control that moves
//! it. So the mean of one cycle is integrated at each control point, and subtracted along its spline.
//!
//! What is left at the bottom are the lower sidebands of a low note's own harmonics, and under FM
//! what the two phases add to the mean. A steep subsonic filter takes those. It turns the phase of
//! the bass, so a note whose shape never moves does not go through it.

use crate::dsp::dc_blocker::DcBlocker;
use crate::dsp::fade::ease;
use crate::dsp::spline::Spline;
use crate::dsp::subsonic::SubsonicFilter;
use crate::dsp::{Frames, TICK};
use crate::oscillator::additive::CycleBuffers;
use crate::oscillator::quadrature;
use crate::oscillator::signal::{Signal, Signals};
use crate::oscillator::stack::{Controls, Stack};
use fearless_simd::{f64x2, prelude::*};

/// A cycle with more corners than this costs too much to integrate at every control point. From
/// then on, its DC is left to the high-pass filters.
const MAX_CUTS: usize = 160;
/// Ticks over which the subsonic filter is faded in. It would ring if it got the sound all at once.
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
    fn push<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        point: usize,
        buffers: &mut CycleBuffers,
    ) {
        let mean = if self.is_lost {
            None
        } else {
            cycle_mean(simd, signal, point, buffers)
        };
        self.is_lost = mean.is_none();
        self.points.push(mean.unwrap_or(self.points.latest()));
    }
}

/// Integrates a cycle as it is at one of the four control points, by playing it in one tick.
#[inline(always)]
pub fn cycle_mean<S: Simd>(
    simd: S,
    signal: &Signal,
    point: usize,
    buffers: &mut CycleBuffers,
) -> Option<f64> {
    if signal.stack.shaping.is_plain() || signal.level.is_zero() || signal.is_odd() {
        return Some(0.0);
    }
    let (shape, increment) = (signal.stack.shape_at(point), 1.0 / TICK as f64);
    let (stack, mut mean) = (&mut *buffers.stack, 0.0);
    for (kinds, share) in signal.stack.shaping.heard() {
        stack.restart(|_| 0.0);
        stack.steer(
            &Controls {
                kinds,
                increment,
                ..shape
            },
            signal.waves,
            false,
        );
        let copy = Signal {
            stack,
            level: Spline::steady(1.0),
            waves: signal.waves,
        };
        // Every way of rendering has already taken out what sync adds to the plain wave.
        let own =
            quadrature::mean(simd, &copy, MAX_CUTS, buffers.intervals)? - copy.sync_mean()[0].0[0];
        mean += share.0[point] * own;
    }
    Some(mean)
}

#[derive(Clone)]
pub struct RumbleFilter {
    /// One for each stack.
    means: Vec<Mean>,
    subsonic: SubsonicFilter,
    /// How far that fade has come, from 0 to 1, and the share of the sound that is filtered.
    progress: f64,
    share: Spline,
}

impl RumbleFilter {
    pub fn new(stacks: usize) -> Self {
        Self {
            means: vec![Mean::default(); stacks],
            subsonic: SubsonicFilter::default(),
            progress: 0.0,
            share: Spline::default(),
        }
    }

    /// Begins with the coming tick.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        signals: &Signals,
        rate_hz: f64,
        buffers: &mut CycleBuffers,
    ) {
        self.subsonic = SubsonicFilter::new(rate_hz);
        (self.progress, self.share) = (0.0, Spline::default());
        for (index, mean) in self.means.iter_mut().enumerate() {
            // Until now the shape stood still, so the three older points are alike.
            *mean = Mean::default();
            mean.push(simd, &signals.whole(index), 2, buffers);
            mean.points = Spline::steady(mean.points.latest());
        }
    }

    /// Whether the means that it subtracts are all the DC that there is.
    pub fn knows_all_dc(&self, signals: &Signals) -> bool {
        let is_modulated = |stack: &Stack| stack.shaping.is_modulated();
        !signals.stacks.iter().any(is_modulated) && self.means.iter().all(|mean| !mean.is_lost)
    }

    /// Moves on to the coming tick.
    #[inline(always)]
    pub fn follow<S: Simd>(&mut self, simd: S, signals: &Signals, buffers: &mut CycleBuffers) {
        self.progress = (self.progress + 1.0 / FADE_TICKS).min(1.0);
        self.share.push(ease(self.progress));
        for (index, mean) in self.means.iter_mut().enumerate() {
            let signal = signals.whole(index);
            // A silent stack's mean was not worked out.
            let has_woken = signal.level.0[..3] == [0.0; 3] && !signal.level.is_zero();
            if signal.stack.keeps_its_shape() && !has_woken {
                mean.points.push(mean.points.latest());
            } else {
                mean.push(simd, &signal, 3, buffers);
            }
        }
    }

    /// Each channel's DC through the tick.
    #[inline(always)]
    pub fn dc(&self, signals: &Signals) -> [Spline; 2] {
        let mut sums = [Spline::default(); 2];
        for (index, mean) in self.means.iter().enumerate() {
            let signal = signals.whole(index);
            let unringed = signal.stack.shaping.ring.complement();
            let dc = mean.points.times(signal.level).times(unringed);
            for (sum, gain) in sums.iter_mut().zip(signal.stack.unison.gain_sums) {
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
        signals: &Signals,
        (blocker, rate_hz): (&mut DcBlocker, f64),
        [left, right]: &mut Frames,
    ) {
        let ([left_dc, right_dc], shares) = (self.dc(signals), self.share.samples(simd));
        let (left_dc, right_dc) = (left_dc.samples(simd), right_dc.samples(simd));
        let (mut slow, mut subsonic) = (*blocker, self.subsonic);
        for frame in 0..TICK {
            let own = f64::from(left[frame]) - left_dc[frame];
            let other = f64::from(right[frame]) - right_dc[frame];
            let input = [own, if signals.channels == 2 { other } else { own }];
            let input = slow.process(f64x2::load_array(simd, input), rate_hz);
            let share = input * shares[frame];
            let output = subsonic.process(share) + (input - share);
            [left[frame], right[frame]] = (*output).map(|x| x as f32);
        }
        (*blocker, self.subsonic) = (slow, subsonic);
    }
}
