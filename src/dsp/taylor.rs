//! Sines and cosines of eight phases at once, by Taylor series.

use super::lanes::{Pair, signed_fraction};
use fearless_simd::{f64x8, prelude::*};
use std::f64::consts::{PI, TAU};

pub const INVERSE_FACTORIALS: [f64; 18] = {
    let (mut table, mut k) = ([1.0; 18], 1);
    while k < table.len() {
        table[k] = table[k - 1] / k as f64;
        k += 1;
    }
    table
};

/// `sin(2π·cycles)` to 10⁻⁹, by the Taylor series over a quarter of the cycle either side of 0.
#[inline(always)]
pub fn sine<S: Simd>(cycles: f64x8<S>) -> f64x8<S> {
    let angle = signed_fraction(cycles - 0.25).abs().mul_add(-TAU, PI / 2.0);
    let minus_square = -(angle * angle);
    let mut sum = f64x8::splat(angle.token(), INVERSE_FACTORIALS[13]);
    for k in (0..6).rev() {
        sum = sum.mul_add(minus_square, INVERSE_FACTORIALS[2 * k + 1]);
    }
    sum * angle
}

/// `exp(2πi·cycles)` to 10⁻¹², by the Taylor series of half the angle, squared.
#[inline(always)]
pub fn phasor<S: Simd>(cycles: f64x8<S>) -> Pair<f64x8<S>> {
    let angle = signed_fraction(cycles) * PI;
    let minus_square = -(angle * angle);
    let zero = f64x8::splat(angle.token(), 0.0);
    let (mut cos, mut sin) = (zero, zero);
    for terms in INVERSE_FACTORIALS.as_chunks::<2>().0.iter().rev() {
        cos = cos.mul_add(minus_square, terms[0]);
        sin = sin.mul_add(minus_square, terms[1]);
    }
    let half = Pair(cos, sin * angle);
    half.times(half)
}
