//! The advancement tables of one filter.
//!
//! When the k-th derivative of the input jumps by 1, then `t` later
//!
//! ```text
//! the transient has gained   S_k(t) = w / p^(k+1) · exp(p·t)
//! and the output             G_k(t) = Σ_modes Re S_k(t) + Σ_{i≤k} h_i · t^(k−i) / (k−i)!
//! ```
//!
//! where `h_i` is the i-th Taylor coefficient of the transfer function. `S_(k−1)` and `G_(k−1)` are
//! the derivatives of `S_k` and `G_k`, so the same tables carry the Taylor series between rows.

use crate::dsp::curve::{TERMS, taylor_shift};
use crate::dsp::lanes::{LANES, Lane, Vector16};
use crate::filter::{LowPass, Mode};
use num_complex::Complex64;

/// Samples in a tile: the outputs of one matrix product.
pub const TILE: usize = 16;
/// Table rows in one sample.
pub const ROWS: usize = 32;
/// Smaller entries are stored as zero, so that no product is denormal.
const SMALLEST_ENTRY: f64 = 1e-18;
/// f32 lanes serve while the modes' step responses add up to less than this before they cancel.
/// That holds for every elliptic filter, and for Bessel filters up to order 4.
const MAX_CANCELLATION_IN_F32: f64 = 12.0;

/// `S_k` at the next sample, and then `G_k` at the next 16 samples.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Response<T>(pub [T; 2 * LANES + TILE]);

/// What depends on the sample of its tile in which a step falls.
#[derive(Clone, Copy)]
pub struct Position<T> {
    /// 1 for the outputs that come after the step.
    pub mask: Vector16<T>,
    /// `exp(p·t)` from the next sample to the end of the tile.
    pub to_tile_end: Vector16<T>,
}

/// The tables in one precision.
pub struct Advancement<T> {
    /// For each row, the responses for `k` from `−TAYLOR_ORDER` to 0, or to 1 where there are ramps.
    responses: Vec<Response<T>>,
    pub positions: [Position<T>; TILE],
    /// `S_k(0)`.
    pub onsets: [Vector16<T>; TERMS],
    /// `exp(16·p)`.
    pub across_tile: Vector16<T>,
    /// A tile's outputs for each number in the transient, and then each term of the input.
    pub outputs: [Vector16<T>; 2 * LANES + TERMS],
}

impl<T: Lane> Advancement<T> {
    const PER_ROW: usize = T::TAYLOR_ORDER + 1 + T::PLAYS_ALL as usize;

    /// The responses to a step in the middle of a row.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Response<T>] {
        &self.responses[row * Self::PER_ROW..][..Self::PER_ROW]
    }

    fn new(modes: &[Mode], taylor: [f64; TERMS]) -> Self {
        let entry = |value: f64| {
            T::of(if value.abs() < SMALLEST_ENTRY {
                0.0
            } else {
                value
            })
        };
        let packed = |values: PerMode| {
            Vector16(std::array::from_fn(|i| {
                entry(if i < LANES {
                    values[i].re
                } else {
                    values[i - LANES].im
                })
            }))
        };
        let decay = |time: f64| each(modes, |mode| (mode.pole * time).exp());
        let onset = |k: i32| each(modes, |mode| mode.weight / mode.pole.powi(k + 1));
        let polynomial_part = |k: usize, time: f64| {
            let input =
                taylor_shift::<TERMS>(std::array::from_fn(|i| f64::from(u8::from(i == k))), time);
            input.iter().zip(taylor).map(|(u, h)| u * h).sum::<f64>()
        };
        let whole: [PerMode; TILE + 1] = std::array::from_fn(|n| decay(n as f64));
        let onsets: Vec<_> = (-(T::TAYLOR_ORDER as i32)..=i32::from(T::PLAYS_ALL))
            .map(|k| (k, onset(k)))
            .collect();

        let mut responses = Vec::with_capacity(ROWS * Self::PER_ROW);
        for row in 0..ROWS {
            let time = 1.0 - (row as f64 + 0.5) / ROWS as f64;
            let to_next_sample = decay(time);
            for (k, onset) in &onsets {
                let transient: PerMode = std::array::from_fn(|i| onset[i] * to_next_sample[i]);
                let mut response = [T::default(); 2 * LANES + TILE];
                response[..2 * LANES].copy_from_slice(&packed(transient).0);
                for (n, output) in response[2 * LANES..].iter_mut().enumerate() {
                    let ringing: f64 = transient
                        .iter()
                        .zip(whole[n])
                        .map(|(s, a)| (s * a).re)
                        .sum();
                    let steady =
                        usize::try_from(*k).map_or(0.0, |k| polynomial_part(k, time + n as f64));
                    *output = entry(ringing + steady);
                }
                responses.push(Response(response));
            }
        }
        Self {
            responses,
            positions: std::array::from_fn(|sample| Position {
                mask: Vector16(std::array::from_fn(|n| {
                    entry(f64::from(u8::from(n >= sample)))
                })),
                to_tile_end: packed(whole[TILE - 1 - sample]),
            }),
            onsets: std::array::from_fn(|k| packed(onset(k as i32))),
            across_tile: packed(whole[TILE]),
            outputs: std::array::from_fn(|i| {
                Vector16(std::array::from_fn(|n| {
                    entry(match i / LANES {
                        0 => whole[n + 1][i].re,
                        1 => -whole[n + 1][i - LANES].im,
                        _ => polynomial_part(i - 2 * LANES, (n + 1) as f64),
                    })
                }))
            }),
        }
    }
}

type PerMode = [Complex64; LANES];

/// A number for each mode, and zero in the lanes that a low order leaves unused.
fn each(modes: &[Mode], value: impl Fn(&Mode) -> Complex64) -> PerMode {
    std::array::from_fn(|lane| modes.get(lane).map_or(Complex64::ZERO, &value))
}

/// The tables in f64, and in f32 where that is exact enough.
pub struct BlepTables {
    pub single: Option<Advancement<f32>>,
    pub double: Advancement<f64>,
}

impl BlepTables {
    pub fn new(filter: &LowPass) -> Self {
        let (modes, taylor) = (filter.modes(), taylor_coefficients(filter));
        let cancellation: f64 = modes
            .iter()
            .map(|mode| (mode.weight / mode.pole).norm())
            .sum();
        Self {
            single: (cancellation < MAX_CANCELLATION_IN_F32)
                .then(|| Advancement::new(modes, taylor)),
            double: Advancement::new(modes, taylor),
        }
    }
}

/// `h_i`: what the i-th derivative of a polynomial input adds to the output.
pub fn taylor_coefficients(filter: &LowPass) -> [f64; TERMS] {
    std::array::from_fn(|i| {
        let modal: f64 = filter
            .modes()
            .iter()
            .map(|mode| (mode.weight / mode.pole.powi(i as i32 + 1)).re)
            .sum();
        if i == 0 {
            filter.direct() - modal
        } else {
            -modal
        }
    })
}
