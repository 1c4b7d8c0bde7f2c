//! One polynomial piece of a wave.

use crate::dsp::curve::taylor_shift;

/// A `Segment` as it is played: placed in the cycle, with its derivatives per cycle.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    /// The value and derivatives at `start`.
    pub derivatives: [f64; 4],
    /// How far those are from where the piece before ended.
    pub jumps: [f64; 4],
    /// One more than the highest derivative that jumps: 0 where the join is seamless.
    pub jump_terms: usize,
    /// The wave's integral from phase 0 to `start`.
    pub(super) area_before: f64,
}

impl Piece {
    #[inline(always)]
    pub fn at(&self, phase: f64) -> [f64; 4] {
        taylor_shift(self.derivatives, phase - self.start)
    }

    /// About how far the value goes up and down.
    pub(super) fn total_variation(&self) -> f64 {
        let value = |share: f64| self.at(self.start + share * (self.end - self.start))[0];
        let values = [0.0, 0.25, 0.5, 0.75, 1.0].map(value);
        values.windows(2).map(|two| (two[1] - two[0]).abs()).sum()
    }

    pub(super) fn area_until(&self, phase: f64) -> f64 {
        let [a, b, c, d] = self.derivatives;
        taylor_shift([self.area_before, a, b, c, d], phase - self.start)[0]
    }
}

/// The index of the piece that holds a phase from 0 to 1.
#[inline(always)]
pub fn index_at(pieces: &[Piece], phase: f64) -> usize {
    let after = pieces.partition_point(|piece| piece.start <= phase);
    after.saturating_sub(1)
}
