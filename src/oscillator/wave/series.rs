//! The Fourier series of a wave, plain or under hard sync.
//!
//! Integrating by parts leaves only the corners. With `Ω = 2π·h` and `Δ_k` the jump of the k-th
//! derivative at phase `φ`, harmonic `h` has the coefficient `Σ_corners exp(−iΩφ) · Σ_k Δ_k / (iΩ)^(k+1)`.

use super::piece::{Piece, index_at};
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::lanes::{LANES, Lane, Pair, Vector16, lane_numbers};
use crate::dsp::taylor::phasor;
use fearless_simd::{f32x8, f64x8, prelude::*};
use std::f64::consts::TAU;

/// Groups of eight harmonics in a series.
pub const MAX_GROUPS: usize = 40;

/// Complex amplitudes. Group `n` holds harmonics `8n + 1` to `8n + 8`.
#[derive(Clone)]
pub struct Series<const GROUPS: usize = MAX_GROUPS>([Vector16<f32>; GROUPS]);

impl<const GROUPS: usize> Default for Series<GROUPS> {
    fn default() -> Self {
        Self([Vector16::default(); GROUPS])
    }
}

impl Series {
    pub(super) fn of(pieces: &[Piece]) -> Self {
        let (mut series, mut groups) = (Self::default(), [Vector16::default(); MAX_GROUPS]);
        vectorized!(Backend::best(), simd => {
            add_synced_series(simd, &mut groups, pieces, 0.0, 1.0, 1.0);
            for (group, packed) in groups.iter().enumerate() {
                series.set(group, Pair::load(simd, &packed.0));
            }
        });
        series
    }
}

impl<const GROUPS: usize> Series<GROUPS> {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, group: usize) -> Pair<f64x8<S>> {
        let Pair(real, imaginary) = Pair::<f32x8<S>>::load(simd, &self.0[group].0);
        Pair(f32::to_f64s(real), f32::to_f64s(imaginary))
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, group: usize, amplitudes: Pair<f64x8<S>>) {
        let Pair(real, imaginary) = amplitudes;
        Pair(f64::to_f32s(real), f64::to_f32s(imaginary)).store(&mut self.0[group].0);
    }
}

/// Adds `weight` times the complex amplitudes of `wave(offset + ratio·φ)`, for φ from 0 to 1, to
/// each group of `series`. The offset runs from 0 to 1.
#[inline(always)]
pub fn add_synced_series<S: Simd>(
    simd: S,
    series: &mut [Vector16<f64>],
    pieces: &[Piece],
    offset: f64,
    ratio: f64,
    weight: f64,
) {
    let (whole_cycles, end) = (ratio as usize, offset + ratio.fract());
    let per_master_cycle =
        |[a, b, c, d]: [f64; 4]| [a, b * ratio, c * ratio.powi(2), d * ratio.powi(3)];
    let first = index_at(pieces, offset);
    // Each corner that follows the offset, and its phase.
    let (behind, ahead) = pieces.split_at(first + 1);
    let corners = ahead
        .iter()
        .map(|piece| (piece, piece.start))
        .chain(behind.iter().map(|piece| (piece, piece.start + 1.0)));

    let at_start = pieces[first].at(offset);
    let at_end = match corners
        .clone()
        .take_while(|(_, phase)| *phase <= end)
        .last()
    {
        Some((piece, phase)) => piece.at(piece.start + (end - phase)),
        None => pieces[first].at(end),
    };
    let reset = per_master_cycle(std::array::from_fn(|k| at_start[k] - at_end[k]));

    let zero = f64x8::splat(simd, 0.0);
    let mut inverse_omegas = [zero; MAX_GROUPS];
    for (group, inverse) in inverse_omegas[..series.len()].iter_mut().enumerate() {
        *inverse = (lane_numbers(simd, group * LANES + 1) * TAU).recip();
    }
    // The corners of one cycle: those that the last, partial cycle has too, and the others.
    let mut sums = [[Pair(zero, zero); MAX_GROUPS]; 2];
    for (piece, phase) in corners.filter(|(piece, _)| piece.jump_terms > 0) {
        let jumps = per_master_cycle(piece.jumps);
        let mut delay = phasor(lane_numbers(simd, 1) * ((offset - phase) / ratio));
        let next_group = Pair(
            f64x8::splat(simd, delay.0[LANES - 1]),
            f64x8::splat(simd, delay.1[LANES - 1]),
        );
        for (sum, inverse) in sums[usize::from(phase > end)]
            .iter_mut()
            .zip(&inverse_omegas)
            .take(series.len())
        {
            *sum = of_jumps(jumps, *inverse).times_add(delay, *sum);
            delay = delay.times(next_group);
        }
    }
    for (group, packed) in series.iter_mut().enumerate() {
        let (early, late) = (sums[0][group], sums[1][group]);
        let cycle = Pair(early.0 + late.0, early.1 + late.1);
        let one_cycle_later = phasor(lane_numbers(simd, group * LANES + 1) * (-1.0 / ratio));
        let mut sum = early;
        for _ in 0..whole_cycles {
            sum = sum.times_add(one_cycle_later, cycle);
        }
        let reset = of_jumps(reset, inverse_omegas[group]);
        // A real harmonic's amplitude is twice its coefficient.
        Pair(sum.0 + reset.0, sum.1 + reset.1)
            .scale_add(
                f64x8::splat(simd, 2.0 * weight),
                Pair::load(simd, &packed.0),
            )
            .store(&mut packed.0);
    }
}

/// `Σ_k Δ_k / (iΩ)^(k+1)`, given `1/Ω`.
#[inline(always)]
fn of_jumps<S: Simd>([a, b, c, d]: [f64; 4], inverse: f64x8<S>) -> Pair<f64x8<S>> {
    let square = inverse * inverse;
    Pair(
        square.mul_add(d, -b) * square,
        square.mul_add(c, -a) * inverse,
    )
}
