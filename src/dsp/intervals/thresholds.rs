//! The values of its input at which a formula has corners.

pub trait Thresholds {
    /// The nearest threshold at or below a value, and the nearest above it.
    fn around(&mut self, value: f64) -> (f64, f64);
}

/// The integers in a range, with both of its ends.
#[derive(Clone, Copy)]
pub struct Integers(f64, f64);

impl Integers {
    pub const ALL: Self = Self(f64::NEG_INFINITY, f64::INFINITY);
    pub const ZERO: Self = Self(0.0, 0.0);
    pub const ZERO_AND_ONE: Self = Self(0.0, 1.0);
}

impl Thresholds for Integers {
    #[inline(always)]
    fn around(&mut self, value: f64) -> (f64, f64) {
        let below = value.floor();
        (
            if below < self.0 {
                f64::NEG_INFINITY
            } else {
                below.min(self.1)
            },
            if below >= self.1 {
                f64::INFINITY
            } else {
                (below + 1.0).max(self.0)
            },
        )
    }
}
