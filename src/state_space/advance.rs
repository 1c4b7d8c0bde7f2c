//! Running a discrete system: one sample at a time, or many at once.

use super::system::{Error, StateSpace};
use nalgebra::{DMatrix, DVector};

/// Row `i`, column `k` is the share of `j^i` in `(j + 1)^k`.
const BINOMIALS: [[f64; 4]; 4] = [
    [1.0, 1.0, 1.0, 1.0],
    [0.0, 1.0, 2.0, 3.0],
    [0.0, 0.0, 1.0, 3.0],
    [0.0, 0.0, 0.0, 1.0],
];

/// `n` samples of the input `u[j] = Σ c_k j^k`, up to cubic, collapsed into one update:
///
/// ```text
/// x[n] = Aⁿ x[0] + Σ c_k T_k[n]        T_k[n] = Σ_{j<n} A^(n−1−j) B j^k
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Advance {
    /// `[Aⁿ, T₀, T₁, T₂, T₃]`.
    table: DMatrix<f64>,
}

impl Advance {
    /// Moves `state` on by the `n` samples. The coefficients come lowest power first.
    pub fn apply(&self, state: &mut DVector<f64>, coefficients: [f64; 4]) -> Result<(), Error> {
        if state.len() != self.table.nrows() {
            return Err(Error::Dimensions);
        }
        *state = &self.table * DVector::from_vec([state.as_slice(), &coefficients].concat());
        Ok(())
    }
}

impl StateSpace {
    /// Takes in one sample, and gives one out.
    pub fn step(&self, state: &mut DVector<f64>, input: f64) -> Result<f64, Error> {
        if state.len() != self.order() {
            return Err(Error::Dimensions);
        }
        let output = self.c.tr_dot(state) + self.d * input;
        *state = &self.a * &*state + &self.b * input;
        Ok(output)
    }

    /// The update that stands for `samples` steps. Its cost grows with their logarithm.
    pub fn advance(&self, samples: u32) -> Advance {
        // The coefficients join the state. Each step feeds in c₀ and shifts the polynomial by one.
        let n = self.order();
        let mut one_step = DMatrix::from_fn(n + 4, n + 4, |row, column| {
            match (row.checked_sub(n), column.checked_sub(n)) {
                (None, None) => self.a[(row, column)],
                (None, Some(0)) => self.b[row],
                (Some(i), Some(k)) => BINOMIALS[i][k],
                _ => 0.0,
            }
        });
        one_step.pow_mut(samples);
        Advance {
            table: one_step.rows(0, n).into_owned(),
        }
    }
}
