//! A stack's spectra at its last four control points, each computed only when something has moved.

use super::analysis::{Blend, Spectrum, harmonics_at};
use super::cycle::{CycleBuffers, ShapedCycle};
use super::synthesis::Amplitudes;
use crate::dsp::Frames;
use crate::dsp::lanes::Vector16;
use crate::oscillator::signal::Signal;
use crate::oscillator::wave::MAX_GROUPS;
use fearless_simd::Simd;

#[derive(Clone, Default)]
pub struct Harmonics {
    /// A ring buffer of the last four control points.
    points: [Spectrum; 4],
    newest: usize,
    /// How many of them are the same as the newest. Zero while this way is not playing.
    alike: usize,
    /// Present while the signal is played with its warp and drive. A signal that is only fading out
    /// towards quadrature is played without them.
    cycle: Option<ShapedCycle>,
}

impl Harmonics {
    pub fn stop(&mut self) {
        (self.alike, self.cycle) = (0, None);
    }

    /// Plays the signal's warp and drive from now on, until they are off.
    pub fn follow_shaping(&mut self) {
        if self.cycle.is_none() {
            (self.alike, self.cycle) = (self.alike.min(1), Some(ShapedCycle::default()));
        }
    }

    /// The DC that a signal which has just started adds to each channel.
    pub fn means<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        rate_hz: f64,
        buffers: &mut CycleBuffers,
    ) -> [f64; 2] {
        let Some(cycle) = &mut self.cycle else {
            return [0.0; 2];
        };
        cycle.follow(simd, (signal, 3), harmonics_at(signal, 3, rate_hz), buffers);
        let mean = cycle.mean * signal.level.latest();
        signal
            .stack
            .unison
            .gain_sums
            .map(|gain| mean * gain.latest())
    }

    /// Finds the spectrum at each control point that is new in this tick.
    #[inline(always)]
    pub fn analyse<S: Simd>(
        &mut self,
        simd: S,
        signal: &Signal,
        filters: Blend,
        scratch: &mut [Vector16<f64>; MAX_GROUPS],
        buffers: &mut CycleBuffers,
    ) {
        if signal.stack.shaping.is_plain() {
            self.cycle = None;
        }
        let is_moving = !signal.stack.is_still() || filters.len() > 1;
        let first = match self.alike {
            0 if is_moving => 0,
            alike if alike < 4 || is_moving => 3,
            _ => 4,
        };
        for point in first..4 {
            self.newest = (self.newest + 1) % 4;
            if let Some(cycle) = &mut self.cycle {
                let count = harmonics_at(signal, point, filters[0].0.rate_hz());
                cycle.follow(simd, (signal, point), count, buffers);
            }
            let cycle = self.cycle.as_ref();
            self.points[self.newest].analyse(simd, (signal, point), cycle, filters, scratch);
        }
        self.alike = match self.alike {
            _ if is_moving => 1,
            0 => {
                for point in &self.oldest_first()[..3] {
                    self.points[*point] = self.points[self.newest].clone();
                }
                4
            }
            alike => (alike + 1).min(4),
        };
    }

    #[inline(always)]
    fn oldest_first(&self) -> [usize; 4] {
        [1, 2, 3, 4].map(|age| (self.newest + age) % 4)
    }

    /// Adds the harmonics to the first `channels` of `output`.
    #[inline(always)]
    pub fn synthesize<S: Simd>(
        &self,
        simd: S,
        signal: &Signal,
        amplitudes: &mut Amplitudes,
        output: (&mut Frames, usize),
    ) {
        let points = self.oldest_first().map(|point| &self.points[point]);
        if self.alike == 4 {
            amplitudes.synthesize::<S, false>(simd, points, signal, output);
        } else {
            amplitudes.synthesize::<S, true>(simd, points, signal, output);
        }
    }
}
