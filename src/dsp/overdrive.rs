//! Drives a sampled signal through a waveshaper without aliasing.
//!
//! The signal is made continuous again, shaped in continuous time as the oscillator's waves are,
//! and sampled through the anti-alias filter. `docs/method.md` derives it.

use super::curve::{ControlCurve, Curve};
use super::intervals::{Integers, Intervals, cut, integrate, is_clear};
use super::lanes::{Vector, Vector16};
use super::nodes::{NodeFilter, Nodes, Reconstruction, node_times};
use super::shaper::Shaper;
use super::spline::Spline;
use super::tick::TICK;
use crate::filter::{Family, LowPass};
use fearless_simd::{f64x8, prelude::*};
use std::ops::Range;

const ORDER: usize = 16;
/// The reconstruction's ripple and stopband. The drive amplifies the images that it lets through. At
/// 44.1 kHz a deeper stopband would begin later, and pass more of what lies next to Nyquist.
const RECONSTRUCTION_DB: (f64, f64) = (0.02, 150.0);
/// The cuts that one channel may make in a tick. That bounds the cost on noise. Past them the signal
/// is only shaped at the nodes, which is oversampling by eight.
const CUTS_PER_TICK: usize = 12 * TICK;
/// The channels of [`Nodes`] that hold the signal after the shapers, and before them.
const DRIVEN: usize = 0;
const CLEAN: usize = 1;

/// One shaper through one tick: `level · (shaper(gain · input + bias) − shaper(bias))`.
#[derive(Clone, Copy)]
pub struct Shaping {
    shaper: Shaper,
    corners: Integers,
    /// The gain and the bias, scaled so that the corners lie at integers.
    gain: ControlCurve,
    offset: f64,
    /// What the shaper gives for silence.
    rest: f64,
    level: ControlCurve,
}

impl Shaping {
    /// `None` if the shaper is off, or its level is zero throughout the tick.
    pub fn new(shaper: Shaper, gain: Spline, bias: f64, level: Spline) -> Option<Self> {
        let (scale, corners) = shaper.corners().filter(|_| !level.is_zero())?;
        Some(Self {
            shaper,
            corners,
            gain: gain.times(Spline::steady(scale)).into(),
            offset: 0.5 + bias * scale,
            rest: shaper.apply(bias, 1.0),
            level: level.into(),
        })
    }

    /// The input itself, times a level.
    pub fn unshaped(level: Spline) -> Self {
        Self {
            shaper: Shaper::Off,
            corners: Integers::ALL,
            gain: Spline::steady(1.0).into(),
            offset: 0.0,
            rest: 0.0,
            level: level.into(),
        }
    }

    #[inline(always)]
    fn scaled<S: Simd>(&self, input: f64x8<S>, times: f64x8<S>) -> f64x8<S> {
        input.mul_add(self.gain.at(times), self.offset)
    }

    #[inline(always)]
    fn shaped<S: Simd>(&self, scaled: f64x8<S>) -> f64x8<S> {
        self.shaper.of_scaled(scaled) - self.rest
    }
}

/// All that is remembered of one channel. The default is silence.
#[derive(Clone, Copy, Default)]
pub struct DriveState {
    /// The modes of the reconstruction, and of the anti-alias filter for each output.
    input: Vector16<f64>,
    driven: Vector16<f64>,
    clean: Vector16<f64>,
    /// In this tick, so far.
    cuts: usize,
}

impl PartialEq for DriveState {
    fn eq(&self, other: &Self) -> bool {
        let parts = |state: &Self| (state.input.0, state.driven.0, state.clean.0, state.cuts);
        parts(self) == parts(other)
    }
}

/// The low-passes before and after the shaper.
pub fn filters(rate_hz: f64) -> [LowPass; 2] {
    let (ripple_db, stopband_db) = RECONSTRUCTION_DB;
    [
        LowPass::elliptic(ORDER, ripple_db, stopband_db, rate_hz),
        LowPass::new(Family::Elliptic, ORDER, rate_hz),
    ]
    .map(|design| design.expect("the rate is a legal one"))
}

/// The filters and the scratch memory. Any number of channels can share one.
pub struct Overdrive {
    reconstruction: Reconstruction,
    anti_alias: NodeFilter,
    ring_samples: usize,
    /// The reconstruction's modes after each sample.
    history: [Vector16<f64>; TICK],
    nodes: Nodes,
    intervals: Intervals,
}

impl Overdrive {
    /// For any rate that [`LowPass`] takes.
    pub fn new(rate_hz: f64) -> Self {
        let [reconstruction, anti_alias] = filters(rate_hz);
        let modes = reconstruction.modes().iter().chain(anti_alias.modes());
        let slowest = modes.map(|mode| -mode.pole.re).fold(f64::MAX, f64::min);
        let mut intervals = Intervals::new();
        intervals.prefault();
        Self {
            reconstruction: Reconstruction::new(&reconstruction),
            anti_alias: NodeFilter::new(&anti_alias),
            ring_samples: (1e9_f64.ln() / slowest) as usize,
            history: [Vector16::default(); TICK],
            nodes: Nodes::default(),
            intervals,
        }
    }

    /// The time in which the filters' ringing falls by 180 dB.
    pub fn ring_samples(&self) -> usize {
        self.ring_samples
    }

    /// Drives one channel's samples from `into_tick` on, and puts the sum of the shapings at the
    /// same places in `driven`. The result has the same bits however the tick is cut.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        state: &mut DriveState,
        shapings: &[Option<Shaping>],
        (into_tick, samples): (usize, &[f32]),
        driven: &mut [f64; TICK],
    ) {
        let span = into_tick..into_tick + samples.len();
        if into_tick == 0 {
            state.cuts = 0;
        }
        let history = &mut self.history[span.clone()];
        (self.reconstruction).run(simd, samples, &mut state.input, history);
        for (modes, values) in
            (history.iter()).zip(&mut self.nodes.inputs[CLEAN].values[into_tick..])
        {
            values.set(self.reconstruction.at_nodes(simd, modes));
        }
        self.nodes.begin(simd, 1, &[Curve::default(); 2]);
        for sample in span.clone() {
            let times = node_times(simd, sample);
            let input = self.nodes.inputs[CLEAN].values[sample].get(simd);
            for shaping in shapings.iter().flatten() {
                if shaping.shaper == Shaper::Off {
                    self.nodes.inputs[DRIVEN].values[sample]
                        .add_scaled(input, shaping.level.at(times));
                    continue;
                }
                let scaled = shaping.scaled(input, times);
                if is_clear(simd, &Vector(*scaled), shaping.corners)
                    || !self.add_cut_sample(simd, shaping, sample, &mut state.cuts)
                {
                    self.nodes.inputs[DRIVEN].values[sample]
                        .add_scaled(shaping.shaped(scaled), shaping.level.at(times));
                }
            }
        }
        self.nodes.fit(simd);
        (self.anti_alias).run_span(
            simd,
            &self.nodes.inputs[DRIVEN],
            &mut state.driven,
            span,
            driven,
        );
    }

    /// Gives the samples that were last processed, unshaped, and delayed by the filters exactly as
    /// the driven ones are. The two can be mixed without a comb.
    #[inline(always)]
    pub fn clean<S: Simd>(
        &self,
        simd: S,
        state: &mut DriveState,
        span: Range<usize>,
        clean: &mut [f64; TICK],
    ) {
        (self.anti_alias).run_span(
            simd,
            &self.nodes.inputs[CLEAN],
            &mut state.clean,
            span,
            clean,
        );
    }

    /// Cuts a sample at the shaper's corners, and integrates the pieces. Returns false, and adds
    /// nothing, if there is no corner in it after all, or no room for the cuts.
    ///
    /// The cuts are made on polynomials, and one of degree 7 follows only half a sample closely enough.
    #[inline(always)]
    fn add_cut_sample<S: Simd>(
        &mut self,
        simd: S,
        shaping: &Shaping,
        sample: usize,
        cuts: &mut usize,
    ) -> bool {
        let (intervals, room) = (&mut self.intervals, CUTS_PER_TICK - *cuts);
        if room == 0 {
            return false;
        }
        intervals.begin_halves(sample, room);
        for (half, interval) in intervals.iter_mut().enumerate() {
            let input = (self.reconstruction).at_nodes_of_half(simd, &self.history[sample], half);
            interval
                .value
                .set(shaping.scaled(input, interval.times(simd)));
        }
        cut(simd, intervals, shaping.corners);
        *cuts += room - intervals.room();
        if !intervals.may_be_cut() || intervals.room() == room {
            return false;
        }
        for interval in intervals.iter_mut() {
            interval.value.set(shaping.shaped(interval.value.get(simd)));
        }
        integrate(
            simd,
            intervals,
            shaping.level.curve,
            [1.0; 2],
            &mut self.nodes,
        );
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::backend::{Backend, vectorized};

    /// A sine at a quarter of the rate passes `2·gain` of the fold's corners in each four samples.
    #[test]
    fn every_corner_is_cut_until_the_tick_has_no_more_room() {
        let mut overdrive = Overdrive::new(48_000.0);
        let input: [f32; TICK] = std::array::from_fn(|n| [0.0, 1.0, 0.0, -1.0][n % 4]);
        for (gain, expected) in [(0.5, 0), (10.0, 160), (20.0, 320), (400.0, CUTS_PER_TICK)] {
            let fold = [Shaping::new(
                Shaper::Fold,
                Spline::steady(gain),
                0.0,
                Spline::steady(1.0),
            )];
            let (mut state, mut driven) = (DriveState::default(), [0.0; TICK]);
            for _ in 0..30 {
                vectorized!(Backend::best(), simd => {
                    overdrive.process(simd, &mut state, &fold, (0, &input), &mut driven)
                });
            }
            assert_eq!(state.cuts, expected, "at a gain of {gain}");
            assert!(driven.iter().all(|sample| sample.abs() < 2.0));
        }
    }
}
