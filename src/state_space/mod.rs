//! The algebra of linear systems with one input and one output.
//!
//! ```text
//! x' = A x + B u        y = C x + D u
//! ```
//!
//! `x'` is the next state of a discrete system, or the derivative of an analog one. Only
//! [`StateSpace::advance`] and [`StateSpace::step`] take it to be discrete.
//!
//! ```
//! use piecewise::state_space::{Complex64, StateSpace};
//!
//! let first = StateSpace::from_transfer_function(&[0.5], &[1.0, -0.5])?;
//! let second = StateSpace::from_transfer_function(&[0.2], &[1.0, -0.8])?;
//!
//! // One after the other, yet neither state feeds the other.
//! let both = first.diagonal_cascade(&second)?;
//! assert_eq!((both.a()[(0, 1)], both.a()[(1, 0)]), (0.0, 0.0));
//!
//! let z = Complex64::cis(0.3);
//! let product = first.response(z)? * second.response(z)?;
//! assert!((both.response(z)? - product).norm() < 1e-12);
//! # Ok::<(), piecewise::state_space::Error>(())
//! ```

mod advance;
mod basis;
mod cascade;
mod system;
#[cfg(test)]
mod tests;
mod transfer;

pub use advance::Advance;
pub use basis::{basis_3d, householder_basis};
pub use nalgebra::{DMatrix, DVector, RowDVector};
pub use num_complex::Complex64;
pub use system::{Error, StateSpace};
