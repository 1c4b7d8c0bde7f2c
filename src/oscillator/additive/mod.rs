//! Additive synthesis, for sines and for waves with more corners than harmonics.
//!
//! Corners cost more as the pitch rises, and harmonics less, so this bounds the cost of any plain
//! note, and of a high one that is warped or driven. Each harmonic is multiplied by the filter's
//! response; the filter itself is not run. The amplitudes are found at each control point, and move
//! along the same spline as every control.

mod analysis;
mod cycle;
mod synthesis;

pub use analysis::{MOST_HARMONICS, top};
pub use cycle::{Canvas, MOST_SHAPED_HARMONICS, Samples};
pub use synthesis::Amplitudes;

use super::Frames;
use super::part::Part;
pub use analysis::Blend;
use analysis::{Spectrum, harmonics_at};
use cycle::Cycle;
use fearless_simd::Simd;

#[derive(Clone, Default)]
pub struct Additive {
    /// A ring of the last four control points.
    points: [Spectrum; 4],
    newest: usize,
    /// How many of them are the same as the newest. Zero while this way is not playing.
    alike: usize,
    /// Present while the part is played with its warp and drive. One that only passes through on its
    /// way to quadrature stays plain.
    cycle: Option<Cycle>,
}

impl Additive {
    pub fn stop(&mut self) {
        (self.alike, self.cycle) = (0, None);
    }

    /// Plays the part's warp and drive from now on, until they are off.
    pub fn follow_shaping(&mut self) {
        if self.cycle.is_none() {
            (self.alike, self.cycle) = (self.alike.min(1), Some(Cycle::default()));
        }
    }

    /// The DC that a part which has just started adds to each channel.
    pub fn means<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        rate_hz: f64,
        canvas: &mut Canvas,
    ) -> [f64; 2] {
        let Some(cycle) = &mut self.cycle else {
            return [0.0; 2];
        };
        cycle.follow(simd, (part, 3), harmonics_at(part, 3, rate_hz), canvas);
        let mean = cycle.mean * part.level.latest();
        part.stack.unison.gain_sums.map(|gain| mean * gain.latest())
    }

    /// Adds a part to the first `channels` of `output`.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        filters: Blend,
        (amplitudes, mut canvas): (&mut Amplitudes, Canvas),
        output: (&mut Frames, usize),
    ) {
        if part.stack.shaping.is_plain() {
            self.cycle = None;
        }
        let is_moving = !part.stack.is_still() || filters.len() > 1;
        let first = match self.alike {
            0 if is_moving => 0,
            alike if alike < 4 || is_moving => 3,
            _ => 4,
        };
        for point in first..4 {
            self.newest = (self.newest + 1) % 4;
            if let Some(cycle) = &mut self.cycle {
                let count = harmonics_at(part, point, filters[0].0.rate_hz());
                cycle.follow(simd, (part, point), count, &mut canvas);
            }
            let (cycle, scratch) = (self.cycle.as_ref(), &mut amplitudes.scratch);
            self.points[self.newest].analyse(simd, (part, point), cycle, filters, scratch);
        }
        let oldest_first = [1, 2, 3, 4].map(|age| (self.newest + age) % 4);
        self.alike = match self.alike {
            _ if is_moving => 1,
            0 => {
                for point in &oldest_first[..3] {
                    self.points[*point] = self.points[self.newest].clone();
                }
                4
            }
            alike => (alike + 1).min(4),
        };
        let points = oldest_first.map(|point| &self.points[point]);
        if self.alike == 4 {
            amplitudes.synthesize::<S, false>(simd, points, part, output);
        } else {
            amplitudes.synthesize::<S, true>(simd, points, part, output);
        }
    }
}
