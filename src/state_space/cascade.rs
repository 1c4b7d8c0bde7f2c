//! One system feeding another.

use super::system::{Error, StateSpace, solve};
use nalgebra::{DMatrix, DVector, RowDVector};

impl StateSpace {
    /// This system followed by `next`. The state matrix is `[[A₁, 0], [B₂C₁, A₂]]`.
    pub fn cascade(&self, next: &Self) -> Self {
        let mut joined = self.decoupled(next, &DMatrix::zeros(next.order(), self.order()));
        joined
            .a
            .view_mut((self.order(), 0), (next.order(), self.order()))
            .copy_from(&(&next.b * &self.c));
        joined
    }

    /// The same response as [`Self::cascade`], with the state matrix `diag(A₁, A₂)`.
    ///
    /// It solves the Sylvester equation `X A₁ − A₂ X = B₂ C₁`, which has one solution only where
    /// the two systems share no eigenvalue.
    pub fn diagonal_cascade(&self, next: &Self) -> Result<Self, Error> {
        let (n1, n2) = (self.order(), next.order());
        // With the columns of X stacked, the equation is (A₁ᵀ ⊗ I − I ⊗ A₂) x = vec(B₂ C₁).
        let operator = DMatrix::from_fn(n1 * n2, n1 * n2, |row, column| {
            let ((i, j), (k, l)) = ((row % n2, row / n2), (column % n2, column / n2));
            self.a[(l, j)] * f64::from(i == k) - next.a[(i, k)] * f64::from(j == l)
        });
        let coupling = DMatrix::from_fn(n1 * n2, 1, |row, _| next.b[row % n2] * self.c[row / n2]);
        let scale = self.a.amax().max(next.a.amax());
        let x = solve(operator, coupling, scale).ok_or(Error::SharedEigenvalue)?;
        Ok(self.decoupled(next, &DMatrix::from_column_slice(n2, n1, x.as_slice())))
    }

    /// The cascade after the substitution `x₂ = z₂ + X x₁`, without what is left of the coupling.
    fn decoupled(&self, next: &Self, x: &DMatrix<f64>) -> Self {
        let (n1, n2) = (self.order(), next.order());
        let mut a = DMatrix::zeros(n1 + n2, n1 + n2);
        a.view_mut((0, 0), (n1, n1)).copy_from(&self.a);
        a.view_mut((n1, n1), (n2, n2)).copy_from(&next.a);
        let b2 = &next.b * self.d - x * &self.b;
        let c1 = &self.c * next.d + &next.c * x;
        Self {
            a,
            b: DVector::from_vec([self.b.as_slice(), b2.as_slice()].concat()),
            c: RowDVector::from_vec([c1.as_slice(), next.c.as_slice()].concat()),
            d: next.d * self.d,
        }
    }
}
