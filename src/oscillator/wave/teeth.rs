//! A simple wave as a sum of teeth: periodic shapes with no mean, and one discontinuity each.

use super::piece::Piece;

/// Past this many, following the pieces is cheaper.
const MOST_TEETH: usize = 4;

/// At phase `place` the value jumps by `step`, and the slope per cycle by `bend`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tooth {
    pub place: f64,
    pub step: f64,
    pub bend: f64,
}

/// Empty for a wave that has too many, or in which a higher derivative jumps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Teeth {
    list: [Tooth; MOST_TEETH],
    len: usize,
}

impl Teeth {
    pub(super) fn of(pieces: &[Piece]) -> Self {
        let mut teeth = Self::default();
        for piece in pieces.iter().filter(|piece| piece.jump_terms > 0) {
            if teeth.len == MOST_TEETH || piece.jump_terms > 2 || piece.derivatives[3] != 0.0 {
                return Self::default();
            }
            teeth.list[teeth.len] = Tooth {
                place: piece.start,
                step: piece.jumps[0],
                bend: if piece.jump_terms == 2 {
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
        &self.list[..self.len.min(MOST_TEETH)]
    }

    pub fn is_saw(&self) -> bool {
        self.len == 1 && self.list[0].bend == 0.0
    }
}
