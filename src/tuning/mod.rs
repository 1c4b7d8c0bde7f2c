//! Temperaments, scales and pitch estimation.

mod key_map;
pub mod live;
pub mod note;
pub mod notes;
pub mod pitch;
pub mod scale;
mod temperament;
pub mod window;

pub use key_map::KeyMap;
pub use temperament::Temperament;

/// The size of a frequency ratio in cents.
pub fn cents(ratio: f64) -> f64 {
    1200.0 * ratio.log2()
}

/// The frequency ratio of an interval in cents.
pub fn ratio(cents: f64) -> f64 {
    (cents / 1200.0).exp2()
}
