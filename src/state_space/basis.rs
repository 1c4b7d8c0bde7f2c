//! Orthonormal bases that contain a given vector.

use super::system::Error;
use nalgebra::ComplexField;
use nalgebra::{DMatrix, DVector};

/// A unitary matrix whose first column points along `vector`, which is real or complex.
///
/// With `q` the unit vector and `φ` the phase of its first entry, the Householder reflection along
/// `v = q + φ e₁` gives the basis `φ (v v* / (1 + |q₁|) − I)`. The divisor is never under 1, so
/// nothing cancels near `±e₁`.
pub fn householder_basis<T>(vector: &DVector<T>) -> Result<DMatrix<T>, Error>
where
    T: ComplexField<RealField = f64> + Copy,
{
    // Scaling by the largest part first keeps the squares from overflowing or vanishing.
    let parts = vector.iter().flat_map(|x| [x.real(), x.imaginary()]);
    let largest = parts.map(f64::abs).fold(0.0, f64::max);
    if largest == 0.0 || !vector.iter().all(T::is_finite) {
        return Err(Error::NoDirection);
    }
    let mut v = vector.unscale(largest).normalize();
    let first = v[0].modulus();
    let phase = if first.is_normal() {
        v[0].unscale(first)
    } else {
        T::one()
    };
    v[0] += phase;
    Ok(DMatrix::from_fn(v.len(), v.len(), |row, column| {
        let outer = (v[row] * v[column].conjugate()).unscale(1.0 + first);
        phase * (outer - T::from_real(f64::from(row == column)))
    }))
}

/// The two vectors that complete a unit vector's basis: [`householder_basis`] for three real
/// dimensions, with no branch and no square root.
pub fn basis_3d([x, y, z]: [f64; 3]) -> [[f64; 3]; 2] {
    let sign = 1_f64.copysign(x);
    let scale = (x + sign).recip();
    let mixed = y * z * scale;
    [
        [y, y * y * scale - sign, mixed],
        [z, mixed, z * z * scale - sign],
    ]
}
