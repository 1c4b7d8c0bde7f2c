//! What every way of rendering is given: a stack, its waves, and how much of it to play.

use super::TICK;
use super::controls::Waves;
use super::curve::{Curve, Spline};
use super::stack::{Layer, Stack};
use super::wave::Wave;

#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub stack: &'a Stack,
    pub waves: &'a dyn Waves,
    /// The stack's level, times this way's share while one way fades into another.
    pub level: Spline,
}

/// Another stack, and what it does to a part. Each copy is moved by the copy of the same number.
#[derive(Clone, Copy)]
pub struct Modulator<'a> {
    pub part: Part<'a>,
    /// The shift of the phase, in cycles, where the modulator is at 1.
    pub fm: Spline,
    /// The share of the part that is multiplied by the modulator.
    pub ring: Spline,
    /// Its own sound, at its level, is to be rendered together with the part's.
    pub is_heard: bool,
}

impl<'a> Part<'a> {
    #[inline(always)]
    pub fn wave(&self, layer: &Layer) -> &'a Wave {
        self.waves.wave(layer.pick.number)
    }

    pub fn is_sine(&self) -> bool {
        let mut layers = self.stack.layers().iter();
        layers.all(|layer| self.wave(layer).is_sine())
    }

    /// The mean that hard sync adds to each channel. A sweep moves it faster than a spline can
    /// follow, so it is then taken at five instants.
    pub fn sync_mean(&self) -> [Curve; 2] {
        let stack = self.stack;
        let mean_at = |time: f64| {
            let at = |spline: Spline| spline.curve().at(time);
            let mean = |layer: &Layer| {
                let start = at(stack.offset_of(layer));
                at(layer.weight) * self.wave(layer).mean_over(start, at(stack.sync))
            };
            let mean = at(self.level) * stack.layers().iter().map(mean).sum::<f64>();
            stack.unison.gain_sums.map(|gain| mean * at(gain))
        };
        if stack.only_glides() && self.level.is_steady() {
            let mean = |layer: &Layer| {
                let start = stack.offset_of(layer).latest();
                layer.weight.latest() * self.wave(layer).mean_over(start, stack.sync.latest())
            };
            let mean = self.level.latest() * stack.layers().iter().map(mean).sum::<f64>();
            return stack
                .unison
                .gain_sums
                .map(|gain| Curve::constant(mean * gain.latest()));
        }
        let means = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| mean_at(share * TICK as f64));
        [0, 1].map(|channel| Curve::through(means.map(|mean| mean[channel])))
    }
}
