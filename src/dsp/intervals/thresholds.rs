//! The values of its input at which a formula has corners.

pub trait Thresholds: Copy {
    /// The nearest threshold above a value if `direction` is 1, and at or below it if that is −1.
    fn next(self, value: f64, direction: f64) -> f64;

    /// The distance to the nearer of those.
    fn clearance(self, value: f64) -> f64;
}

/// These two are one instruction each, where `min` and `max` also test for NaN. They give `b` for it.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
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
    fn next(self, value: f64, direction: f64) -> f64 {
        let next = value.floor() + 0.5 * (1.0 + direction);
        let within = lesser(greater(next, self.0), self.1);
        // Past the end of the range, that lies behind the value.
        let is_behind = (within - next) * direction < 0.0;
        within + direction * [0.0, f64::MAX][usize::from(is_behind)]
    }

    #[inline(always)]
    fn clearance(self, value: f64) -> f64 {
        (value - lesser(greater((value + 0.5).floor(), self.0), self.1)).abs()
    }
}
