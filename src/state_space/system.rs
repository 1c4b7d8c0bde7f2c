//! A linear system as four matrices, and changes of its basis.

use nalgebra::{DMatrix, DVector, RowDVector};

/// A pivot this far below the size of its problem is rounding error.
pub(super) const SINGULAR: f64 = 1e-13;

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sizes of the arguments do not fit together.
    #[error("the dimensions do not agree")]
    Dimensions,
    /// The numerator's degree exceeds the denominator's, or the denominator is zero.
    #[error("the denominator is zero, or of lower degree than the numerator")]
    Improper,
    /// A transform has no inverse, or a response was asked for at a pole.
    #[error("the matrix is singular")]
    Singular,
    /// Two systems with a pole in common cannot be made independent.
    #[error("the two systems share an eigenvalue")]
    SharedEigenvalue,
    /// A vector is zero or not finite.
    #[error("the vector has no direction")]
    NoDirection,
}

/// A system in state-space form.
#[derive(Clone, Debug, PartialEq)]
pub struct StateSpace {
    pub(super) a: DMatrix<f64>,
    pub(super) b: DVector<f64>,
    pub(super) c: RowDVector<f64>,
    pub(super) d: f64,
}

impl StateSpace {
    /// A system from its matrices. `a` is square, and as long as `b` and `c`.
    pub fn new(
        a: DMatrix<f64>,
        b: DVector<f64>,
        c: RowDVector<f64>,
        d: f64,
    ) -> Result<Self, Error> {
        if a.shape() != (b.len(), b.len()) || c.len() != b.len() {
            return Err(Error::Dimensions);
        }
        Ok(Self { a, b, c, d })
    }

    /// The state matrix.
    pub fn a(&self) -> &DMatrix<f64> {
        &self.a
    }

    /// The input column.
    pub fn b(&self) -> &DVector<f64> {
        &self.b
    }

    /// The output row.
    pub fn c(&self) -> &RowDVector<f64> {
        &self.c
    }

    /// The share of the input that goes straight to the output.
    pub fn d(&self) -> f64 {
        self.d
    }

    /// The number of states.
    pub fn order(&self) -> usize {
        self.b.len()
    }

    /// The same system in the states `z`, where `x = T z`.
    pub fn transform(&self, t: &DMatrix<f64>) -> Result<Self, Error> {
        if t.shape() != self.a.shape() {
            return Err(Error::Dimensions);
        }
        let identity = DMatrix::identity(self.order(), self.order());
        let inverse = solve(t.clone(), identity, t.amax()).ok_or(Error::Singular)?;
        Ok(Self {
            a: &inverse * &self.a * t,
            b: &inverse * &self.b,
            c: &self.c * t,
            d: self.d,
        })
    }

    /// The largest singular value of `A` over its smallest: how far one update can magnify the
    /// state's relative error. It is infinite where `A` is singular or not finite.
    pub fn condition_number(&self) -> f64 {
        if self.order() == 0 {
            return 1.0;
        }
        if !self.a.iter().all(|entry| entry.is_finite()) {
            return f64::INFINITY;
        }
        let values = self.a.singular_values_unordered();
        if values.min() > 0.0 {
            values.max() / values.min()
        } else {
            f64::INFINITY
        }
    }
}

/// `X` in `M X = R`, unless `M` is singular beside numbers of size `scale`.
pub(super) fn solve(m: DMatrix<f64>, r: DMatrix<f64>, scale: f64) -> Option<DMatrix<f64>> {
    if m.is_empty() {
        return Some(r);
    }
    let lu = m.full_piv_lu();
    let pivots = lu.u().diagonal();
    let is_regular = pivots.iter().all(|pivot| pivot.abs() > SINGULAR * scale);
    lu.solve(&r).filter(|_| is_regular)
}
