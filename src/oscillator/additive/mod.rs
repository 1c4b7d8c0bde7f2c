//! Additive synthesis, for sines and for waves with more corners than harmonics.
//!
//! Corners cost more as the pitch rises, and harmonics less, so this bounds the cost of any plain
//! note. Each harmonic is multiplied by the filter's response; the filter itself is not run. The
//! amplitudes are found at each control point, and move along the same spline as every control.

mod analysis;
mod synthesis;

pub use analysis::{MOST_HARMONICS, top};
pub use synthesis::Amplitudes;

use super::Frames;
use super::part::Part;
pub use analysis::Blend;
use analysis::Spectrum;
use fearless_simd::Simd;

#[derive(Clone, Default)]
pub struct Additive {
    /// A ring of the last four control points.
    points: [Spectrum; 4],
    newest: usize,
    /// How many of them are the same as the newest. Zero while this way is not playing.
    alike: usize,
}

impl Additive {
    pub fn stop(&mut self) {
        self.alike = 0;
    }

    /// Adds a part to the first `channels` of `output`.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        part: &Part,
        filters: Blend,
        amplitudes: &mut Amplitudes,
        output: (&mut Frames, usize),
    ) {
        let is_moving = !part.stack.is_still() || filters.len() > 1;
        let first = match self.alike {
            0 if is_moving => 0,
            alike if alike < 4 || is_moving => 3,
            _ => 4,
        };
        for point in first..4 {
            self.newest = (self.newest + 1) % 4;
            self.points[self.newest].analyse(simd, part, point, filters, &mut amplitudes.scratch);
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
