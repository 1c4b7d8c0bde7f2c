//! Gauss-Legendre quadrature with eight nodes, and polynomial interpolation through those nodes.

use super::lanes::{LANES, Vector};
use fearless_simd::{f64x8, prelude::*};

/// The Legendre polynomial of degree 8, and its slope.
const fn legendre(x: f64) -> (f64, f64) {
    let (mut before, mut value, mut degree) = (1.0, x, 1.0);
    while degree < LANES as f64 {
        let next = ((2.0 * degree + 1.0) * x * value - degree * before) / (degree + 1.0);
        (before, value, degree) = (value, next, degree + 1.0);
    }
    (value, degree * (before - x * value) / (1.0 - x * x))
}

/// Builds a vector in a constant, where no closure may be called.
macro_rules! vector {
    (|$lane:ident| $value:expr) => {{
        let (mut values, mut $lane) = ([0.0; LANES], 0);
        while $lane < LANES {
            values[$lane] = $value;
            $lane += 1;
        }
        Vector(values)
    }};
}
pub(crate) use vector;

/// The nodes from −1 to 1: that polynomial's roots, by Newton's method from rough places.
pub const CENTRED: Vector = vector!(|node| {
    let (mut x, mut step) = ([-0.96, -0.8, -0.5, -0.2, 0.2, 0.5, 0.8, 0.96][node], 0);
    while step < 8 {
        let (value, slope) = legendre(x);
        (x, step) = (x - value / slope, step + 1);
    }
    x
});

/// The nodes from 0 to 1.
pub const PLACES: Vector = vector!(|node| 0.5 + 0.5 * CENTRED.0[node]);
/// The distance from each node to 1.
pub const TO_END: Vector = vector!(|node| 0.5 - 0.5 * CENTRED.0[node]);

/// The nodes' weights. They add up to 1, and give the mean of any polynomial up to degree 15.
pub const WEIGHTS: Vector = vector!(|node| {
    let x = CENTRED.0[node];
    1.0 / ((1.0 - x * x) * legendre(x).1 * legendre(x).1)
});

/// The Lagrange basis. Row `j` holds the coefficients, lowest power first, of the polynomial that
/// is 1 at node `j` and 0 at the others.
pub const fn lagrange(nodes: Vector) -> [Vector; LANES] {
    let (mut rows, mut own) = ([vector!(|power| (power == 0) as u8 as f64); LANES], 0);
    while own < LANES {
        let mut other = 0;
        while other < LANES {
            if other != own {
                let (row, root) = (rows[own].0, nodes.0[other]);
                rows[own] = vector!(|power| {
                    let lower = if power == 0 { 0.0 } else { row[power - 1] };
                    (lower - root * row[power]) / (nodes.0[own] - root)
                });
            }
            other += 1;
        }
        own += 1;
    }
    rows
}

/// The polynomial through an interval's nodes, in a variable that runs from −1 to 1 over the
/// interval.
#[derive(Clone, Copy, Default)]
pub struct Interpolant(pub Vector);

impl Interpolant {
    #[inline(always)]
    pub fn through<S: Simd>(simd: S, values: &Vector) -> Self {
        const BASIS: [Vector; LANES] = lagrange(CENTRED);
        Self(Vector(*values.times_matrix(simd, &BASIS)))
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, x: f64x8<S>) -> f64x8<S> {
        self.in_lanes(x.token()).at(x)
    }

    /// In registers, for a loop that evaluates it many times.
    #[inline(always)]
    pub fn in_lanes<S: Simd>(&self, simd: S) -> Polynomial<S> {
        let mut terms = [f64x8::splat(simd, 0.0); LANES];
        for (lanes, term) in terms.iter_mut().zip(&self.0.0) {
            *lanes = f64x8::splat(simd, *term);
        }
        Polynomial(terms)
    }

    /// The values and the slopes.
    #[inline(always)]
    pub fn with_slope<S: Simd>(&self, x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
        let mut slope = f64x8::splat(x.token(), self.0.0[LANES - 1]);
        let mut value = slope.mul_add(x, self.0.0[LANES - 2]);
        for term in self.0.0[..LANES - 2].iter().rev() {
            (slope, value) = (slope.mul_add(x, value), value.mul_add(x, *term));
        }
        (value, slope)
    }

    #[inline(always)]
    pub fn at_one(&self, x: f64) -> f64 {
        let ([a, b, c, d, e, f, g, h], square) = (self.0.0, x * x);
        (a + b * x + (c + d * x) * square) + (e + f * x + (g + h * x) * square) * (square * square)
    }

    #[inline(always)]
    pub fn slope_at(&self, x: f64) -> f64 {
        let [_, b, c, d, e, f, g, h] = self.0.0;
        let slope = [b, 2.0 * c, 3.0 * d, 4.0 * e, 5.0 * f, 6.0 * g, 7.0 * h, 0.0];
        Self(Vector(slope)).at_one(x)
    }
}

/// A polynomial of degree 7, with each term in all lanes.
pub struct Polynomial<S: Simd>([f64x8<S>; LANES]);

impl<S: Simd> Polynomial<S> {
    /// By Estrin's scheme, which waits for three products where Horner's waits for seven.
    #[inline(always)]
    pub fn at(&self, x: f64x8<S>) -> f64x8<S> {
        let ([a, b, c, d, e, f, g, h], square) = (self.0, x * x);
        let low = x.mul_add(d, c).mul_add(square, x.mul_add(b, a));
        let high = x.mul_add(h, g).mul_add(square, x.mul_add(f, e));
        high.mul_add(square * square, low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_integrate_every_power_up_to_15() {
        for power in 0..16 {
            let terms = (0..LANES).map(|node| WEIGHTS.0[node] * PLACES.0[node].powi(power));
            assert!((terms.sum::<f64>() - 1.0 / f64::from(power + 1)).abs() < 1e-15);
        }
    }
}
