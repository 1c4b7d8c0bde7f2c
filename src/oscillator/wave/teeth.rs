//! A simple wave as a sum of teeth: periodic shapes with no mean, and one discontinuity each.

use super::piece::Piece;

/// With more teeth than this, the wave is cheaper by its corners.
const MAX_TEETH: usize = 4;

/// At phase `place` the value jumps by `step`, and the slope per cycle by `ramp`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tooth {
    pub place: f64,
    pub step: f64,
    pub ramp: f64,
}

/// Empty for a wave that has too many, or in which a higher derivative jumps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Teeth {
    list: [Tooth; MAX_TEETH],
    len: usize,
}

impl Teeth {
    pub(super) fn of(pieces: &[Piece]) -> Self {
        let mut teeth = Self::default();
        for piece in pieces.iter().filter(|piece| piece.jump_terms > 0) {
            if teeth.len == MAX_TEETH || piece.jump_terms > 2 || piece.derivatives[3] != 0.0 {
                return Self::default();
            }
            teeth.list[teeth.len] = Tooth {
                place: piece.start,
                step: piece.jumps[0],
                ramp: if piece.jump_terms == 2 {
                    piece.jumps[1]
                } else {
                    0.0
                },
            };
            teeth.len += 1;
        }
        teeth
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Tooth] {
        &self.list[..self.len.min(MAX_TEETH)]
    }

    /// Whether it is one tooth, in which only the value jumps.
    pub fn is_saw(&self) -> bool {
        self.len == 1 && self.list[0].ramp == 0.0
    }
}
