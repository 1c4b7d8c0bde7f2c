//! The same signal path, one number at a time and with no filter: what the anti-aliasing is compared with.

use super::controls::Waves;
use super::ensemble::Ensemble;
use super::part::Part;

impl Ensemble {
    /// The left channel of one stack, `time` samples on, if no control moved.
    pub fn naive_level(&self, waves: &[&dyn Waves], index: usize, time: f64) -> f64 {
        let score = self.score(waves);
        let (part, modulator) = (score.part(index), score.modulator(index));
        let unison = &part.stack.unison;
        let copy_level = |copy: usize| {
            let (shift, factor) = modulator.map_or((0.0, 1.0), |other| {
                let level = other.part.naive_copy(copy, time, 0.0);
                (
                    other.fm.latest() * level,
                    1.0 + other.ring.latest() * (level - 1.0),
                )
            });
            unison.gains()[0].0[copy]
                * (part.naive_copy(copy, time, shift) * factor - part.naive_mean())
        };
        part.level.latest() * (0..unison.sounding).map(copy_level).sum::<f64>()
    }
}

impl Part<'_> {
    /// One copy, with its phase moved by `shift` cycles.
    fn naive_copy(&self, copy: usize, time: f64, shift: f64) -> f64 {
        let (stack, shaping) = (self.stack, &self.stack.shaping);
        let step = stack.step.latest() * stack.unison.ratio(copy).latest();
        let phase = (stack.master.0[copy] + time * step).fract() * stack.sync.latest() + shift;
        let phase = shaping
            .modes
            .warp
            .apply(phase - phase.floor(), shaping.warp.latest());
        let levels = stack.layers().iter().map(|layer| {
            layer.weight.latest()
                * self
                    .wave(layer)
                    .level_at(phase + stack.offset_of(layer).latest())
        });
        shaping
            .modes
            .shaper
            .apply(levels.sum(), shaping.drive.latest())
    }

    fn naive_mean(&self) -> f64 {
        let means = self.stack.layers().iter().map(|layer| {
            let start = self.stack.offset_of(layer).latest();
            layer.weight.latest() * self.wave(layer).mean_over(start, self.stack.sync.latest())
        });
        means.sum()
    }
}
