//! One cycle of a wave, as a chain of polynomial pieces.

mod lookup;
mod piece;
mod series;
mod teeth;

pub use piece::Piece;
pub use series::{MAX_GROUPS, Series, add_synced_series};
pub use teeth::{Teeth, Tooth};

use crate::dsp::curve::taylor_shift;
use lookup::Lookup;
use std::f64::consts::TAU;

/// A curve narrower than this share of the cycle plays as its best straight line. Its third
/// derivative grows as 1/width³, and would use up the digits of an f64.
const NARROWEST_CURVE: f64 = 1.0 / 1024.0;
/// Likewise, a segment narrower than this plays as its mean.
const NARROWEST_LINE: f64 = 1.0 / 1_048_576.0;
/// Cubics that stand in for a sine where it is not played exactly. They follow it to −108 dB.
const SINE_PIECES: usize = 32;
const BUCKETS: usize = 256;
/// A jump below this share of the values either side is rounding error.
const NEGLIGIBLE: f64 = 1e-13;

/// A stretch of a wave: `c[0] + c[1]·x + c[2]·x² + c[3]·x³`, as `x` runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// The duration, relative to the other segments'.
    pub length: f64,
    /// The polynomial, lowest power first.
    pub coefficients: [f64; 4],
}

/// Why segments do not make a wave.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WaveError {
    /// The segment at this index is unusable.
    #[error("segment {0} has a negative length, or a number that is not finite")]
    Segment(usize),
    /// There are no segments, or none has a length.
    #[error("the segments' lengths must add up to a positive, finite number")]
    Length,
}

/// One cycle of a periodic wave. Its mean is removed, so it plays with no DC.
#[derive(Clone)]
pub struct Wave {
    /// In order, covering phases 0 to 1. Never empty.
    pieces: Vec<Piece>,
    /// The pieces stand in for `sin(2π·phase)`, which is played exactly where it can be.
    is_sine: bool,
    is_curved: bool,
    /// Its second half is its first, backwards and upside down.
    is_odd: bool,
    /// The largest jump of the third derivative.
    steepness: f64,
    /// How far the value goes up and down in a cycle, leaving out its vertical edges.
    total_variation: f64,
    series: Box<Series>,
    lookup: Box<Lookup>,
    /// The piece at each of many even steps through the cycle, which saves a search.
    buckets: Box<[u32; BUCKETS + 1]>,
}

impl std::fmt::Debug for Wave {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut wave = formatter.debug_struct("Wave");
        wave.field("pieces", &self.pieces).finish_non_exhaustive()
    }
}

impl Wave {
    /// Chains segments into a cycle. They need not meet: a gap is a vertical edge.
    ///
    /// A curve narrower than 1/1,024 of the cycle is replaced by the line that fits it best.
    pub fn new(segments: &[Segment]) -> Result<Self, WaveError> {
        let is_bad = |s: &Segment| {
            !(s.length >= 0.0
                && s.length.is_finite()
                && s.coefficients.iter().all(|c| c.is_finite()))
        };
        if let Some(index) = segments.iter().position(is_bad) {
            return Err(WaveError::Segment(index));
        }
        let total: f64 = segments.iter().map(|segment| segment.length).sum();
        if !(total > 0.0 && total.is_finite()) {
            return Err(WaveError::Length);
        }
        Ok(Self::of(
            0.0,
            segments.iter().map(|s| (s.length / total, s.coefficients)),
        ))
    }

    /// Rises from −1 to 1, then drops.
    pub fn saw() -> Self {
        Self::of(0.0, [(1.0, [-1.0, 2.0, 0.0, 0.0])])
    }

    /// High for `width` of the cycle, from 0 to 1, and then 2 lower.
    pub fn pulse(width: f64) -> Self {
        let width = if width > 0.0 { width.min(1.0) } else { 0.0 };
        Self::of(
            0.0,
            [
                (width, [1.0, 0.0, 0.0, 0.0]),
                (1.0 - width, [-1.0, 0.0, 0.0, 0.0]),
            ],
        )
    }

    /// Runs between −1 and 1, and starts at 0, rising.
    pub fn triangle() -> Self {
        Self::of(
            0.25,
            [(0.5, [1.0, -2.0, 0.0, 0.0]), (0.5, [-1.0, 2.0, 0.0, 0.0])],
        )
    }

    /// An arch of height 2, whose harmonics fall as 1/n².
    pub fn parabola() -> Self {
        Self::of(0.0, [(1.0, [-1.0, 8.0, -8.0, 0.0])])
    }

    /// A sine of amplitude 1.
    pub fn sine() -> Self {
        let width = 1.0 / SINE_PIECES as f64;
        let value_and_slope = |index: usize| {
            let (sin, cos) = (TAU * width * index as f64).sin_cos();
            (sin, TAU * width * cos)
        };
        let hermite = (0..SINE_PIECES).map(|index| {
            let ((y0, m0), (y1, m1)) = (value_and_slope(index), value_and_slope(index + 1));
            (
                width,
                [
                    y0,
                    m0,
                    3.0 * (y1 - y0) - 2.0 * m0 - m1,
                    m0 + m1 - 2.0 * (y1 - y0),
                ],
            )
        });
        Self {
            is_sine: true,
            ..Self::of(0.0, hermite)
        }
    }

    /// The segments begin at phase `start`, and their widths add up to 1.
    pub(crate) fn of(start: f64, segments: impl IntoIterator<Item = (f64, [f64; 4])>) -> Self {
        let mut pieces = Vec::new();
        let mut add = |start, end, derivatives| {
            pieces.push(Piece {
                start,
                end,
                derivatives,
                jumps: [0.0; 4],
                jump_terms: 0,
                area_before: 0.0,
            });
        };
        let mut phase = start;
        for (width, coefficients) in segments {
            let end = (phase + width).min(start + 1.0);
            if end > phase {
                // Whatever lies past the end of the cycle moves to its beginning.
                let derivatives = derivatives_of(width, coefficients);
                if phase < 1.0 {
                    add(phase, end.min(1.0), derivatives);
                }
                if end > 1.0 {
                    add(
                        phase.max(1.0) - 1.0,
                        end - 1.0,
                        taylor_shift(derivatives, phase.max(1.0) - phase),
                    );
                }
            }
            phase = end;
        }
        pieces.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        let mut wave = Self {
            buckets: Box::new(std::array::from_fn(|step| {
                piece::index_at(&pieces, step as f64 / BUCKETS as f64) as u32
            })),
            total_variation: pieces.iter().map(Piece::total_variation).sum(),
            is_curved: pieces.iter().any(|p| p.derivatives[2..] != [0.0; 2]),
            pieces,
            is_sine: false,
            is_odd: false,
            steepness: 0.0,
            series: Box::default(),
            lookup: Box::default(),
        };
        wave.close_gaps();
        wave.remove_mean();
        wave.find_jumps();
        wave.is_odd = wave.pieces.iter().all(|piece| wave.mirrors(piece));
        *wave.series = Series::of(&wave.pieces);
        *wave.lookup = Lookup::of(&wave.pieces);
        wave
    }

    fn close_gaps(&mut self) {
        let mut end = 1.0;
        for piece in self.pieces.iter_mut().rev() {
            piece.end = std::mem::replace(&mut end, piece.start);
        }
    }

    fn remove_mean(&mut self) {
        let mut area = 0.0;
        for piece in &mut self.pieces {
            piece.area_before = area;
            area = piece.area_until(piece.end);
        }
        for piece in &mut self.pieces {
            piece.derivatives[0] -= area;
            piece.area_before -= area * piece.start;
        }
    }

    fn find_jumps(&mut self) {
        let mut before = self.pieces[self.pieces.len() - 1].at(1.0);
        for piece in &mut self.pieces {
            piece.jumps = std::array::from_fn(|k| piece.derivatives[k] - before[k]);
            let matters = |k: &usize| piece.jumps[*k].abs() > NEGLIGIBLE * before[*k].abs();
            piece.jump_terms = (0..4).rfind(matters).map_or(0, |k| k + 1);
            self.steepness = self.steepness.max(piece.jumps[3].abs());
            before = piece.at(piece.end);
        }
    }

    /// Whether the other end of the cycle is this piece, negated. Four points settle a cubic.
    fn mirrors(&self, piece: &Piece) -> bool {
        [0.11, 0.37, 0.61, 0.93].iter().all(|share| {
            let phase = piece.start + share * (piece.end - piece.start);
            let opposite = self.pieces[self.index_at(1.0 - phase)].at(1.0 - phase)[0];
            (piece.at(phase)[0] + opposite).abs() < 1e-9
        })
    }

    pub(super) fn is_odd(&self) -> bool {
        self.is_odd
    }

    pub(super) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The index of the piece that holds a phase from 0 to 1.
    #[inline(always)]
    pub(super) fn index_at(&self, phase: f64) -> usize {
        let bucket = ((phase * BUCKETS as f64) as u32 as usize).min(BUCKETS - 1);
        let (first, last) = (
            self.buckets[bucket] as usize,
            self.buckets[bucket + 1] as usize,
        );
        if last > first + 1 {
            first + piece::index_at(&self.pieces[first..=last], phase)
        } else {
            first + (last - first) * usize::from(phase >= self.pieces[first].end)
        }
    }

    /// The value at any phase, as a naive oscillator would sample it.
    #[cfg(feature = "plugin")]
    pub(super) fn value_at(&self, phase: f64) -> f64 {
        if self.is_sine {
            return (TAU * phase).sin();
        }
        let phase = phase - phase.floor();
        self.pieces[self.index_at(phase)].at(phase)[0]
    }

    /// The mean over `cycles` cycles from phase `start`: the DC that hard sync would add.
    #[inline(always)]
    pub(super) fn mean_over(&self, start: f64, cycles: f64) -> f64 {
        let area_until = |phase: f64| {
            if self.is_sine {
                return -(TAU * phase).cos() / TAU;
            }
            let phase = phase - phase.floor();
            self.pieces[self.index_at(phase)].area_until(phase)
        };
        (area_until(start + cycles) - area_until(start)) / cycles
    }

    pub(super) fn teeth(&self) -> Teeth {
        Teeth::of(&self.pieces)
    }

    /// Whether some piece is more than a straight line.
    #[inline(always)]
    pub(super) fn is_curved(&self) -> bool {
        self.is_curved
    }

    #[inline(always)]
    pub(super) fn lookup(&self) -> &Lookup {
        &self.lookup
    }

    /// The Fourier series, with no sync.
    #[inline(always)]
    pub(super) fn series(&self) -> &Series {
        &self.series
    }

    #[inline(always)]
    pub(super) fn is_sine(&self) -> bool {
        self.is_sine
    }

    pub(super) fn steepness(&self) -> f64 {
        self.steepness
    }

    pub(super) fn total_variation(&self) -> f64 {
        self.total_variation
    }
}

/// A segment's value and derivatives per cycle at its start.
fn derivatives_of(width: f64, [a, b, c, d]: [f64; 4]) -> [f64; 4] {
    let mean = a + b / 2.0 + c / 3.0 + d / 4.0;
    if width < NARROWEST_LINE {
        [mean, 0.0, 0.0, 0.0]
    } else if width < NARROWEST_CURVE {
        let least_squares_rise = b + c + 0.9 * d;
        [
            mean - least_squares_rise / 2.0,
            least_squares_rise / width,
            0.0,
            0.0,
        ]
    } else {
        [
            a,
            b / width,
            2.0 * c / width.powi(2),
            6.0 * d / width.powi(3),
        ]
    }
}
