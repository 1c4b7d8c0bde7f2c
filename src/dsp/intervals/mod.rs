//! A piecewise smooth signal in continuous time, for nonlinear processing without aliasing.
//!
//! One tick is a list of [`Intervals`] of time, each holding the signal at its own eight Gauss
//! nodes. To apply a formula that has corners, [`cut`] the intervals where the signal reaches them,
//! and then map the values. Last, [`integrate`] adds the result to the anti-alias filter's input.
//!
//! Whether an interval has a corner cannot be predicted, and a wrong guess of a branch costs as much
//! as a stage. So one list holds several copies of a signal, and each step is a loop of its own that
//! lists the work for the next.

mod crossings;
mod integral;
mod lines;
mod list;
mod roots;
mod splits;
mod thresholds;

pub use crossings::{cut, divide, is_clear};
pub use integral::{Gains, integrate, integrate_copies};
pub use lines::{Lines, map_lines};
pub(crate) use list::map_values;
pub use list::{Interval, Intervals, MAX_CELLS, MAX_CUTS};
pub use thresholds::{Integers, Thresholds};
