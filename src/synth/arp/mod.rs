//! The arpeggiator.

pub mod lane;
