//! Recordings of pipes: the files that belong together, and a loop to tune by.

mod facts;
mod find;
mod folder_name;
mod looping;
mod releases;
pub mod sheet;
#[cfg(test)]
pub mod tests;

pub use facts::{Facts, measure};
pub use find::{list, list_pipes};
pub use looping::{tuning_loop, whole};
pub use releases::{Claims, Release, Stops};
