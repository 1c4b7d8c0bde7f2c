//! Transfer functions: `H(s) = C (sI − A)⁻¹ B + D`.

use super::system::{Error, StateSpace};
use nalgebra::{DMatrix, DVector, RowDVector};
use num_complex::Complex64;

fn without_leading_zeros(polynomial: &[f64]) -> &[f64] {
    &polynomial[polynomial.iter().take_while(|c| **c == 0.0).count()..]
}

impl StateSpace {
    /// The controllable canonical form of a ratio of polynomials in `s` or `z`, highest power first.
    pub fn from_transfer_function(numerator: &[f64], denominator: &[f64]) -> Result<Self, Error> {
        let numerator = without_leading_zeros(numerator);
        let denominator = without_leading_zeros(denominator);
        if denominator.len() < numerator.len().max(1) {
            return Err(Error::Improper);
        }
        let order = denominator.len() - 1;
        let padding = denominator.len() - numerator.len();
        let above =
            |i: usize| i.checked_sub(padding).map_or(0.0, |i| numerator[i]) / denominator[0];
        let below = |i: usize| denominator[i] / denominator[0];
        Ok(Self {
            a: DMatrix::from_fn(order, order, |row, column| match row {
                0 => -below(column + 1),
                _ => f64::from(row == column + 1),
            }),
            b: DVector::from_fn(order, |row, _| f64::from(row == 0)),
            c: RowDVector::from_fn(order, |_, i| above(i + 1) - above(0) * below(i + 1)),
            d: above(0),
        })
    }

    /// The numerator and the monic denominator, highest power first.
    ///
    /// Polynomials lose digits quickly as the order grows. [`Self::response`] does not.
    pub fn transfer_function(&self) -> (Vec<f64>, Vec<f64>) {
        // Faddeev–LeVerrier: `term` runs through the coefficients of adj(sI − A).
        let identity = DMatrix::identity(self.order(), self.order());
        let mut term = identity.clone();
        let (mut numerator, mut denominator) = (vec![self.d], vec![1.0]);
        for k in 1..=self.order() {
            let product = &self.a * &term;
            let coefficient = -product.trace() / k as f64;
            numerator.push(self.c.tr_dot(&(&term * &self.b)) + self.d * coefficient);
            denominator.push(coefficient);
            term = product + &identity * coefficient;
        }
        (numerator, denominator)
    }

    /// The transfer function at one point: `jω` for an analog system, `e^jω` for a discrete one.
    pub fn response(&self, at: Complex64) -> Result<Complex64, Error> {
        if self.order() == 0 {
            return Ok(self.d.into());
        }
        let resolvent = DMatrix::from_fn(self.order(), self.order(), |row, column| {
            at * f64::from(row == column) - self.a[(row, column)]
        });
        let state = resolvent.lu().solve(&self.b.map(Complex64::from));
        let state = state.ok_or(Error::Singular)?;
        let outputs = self.c.iter().zip(&state).map(|(c, x)| c * x);
        Ok(outputs.sum::<Complex64>() + self.d)
    }
}
