//! Registered parameters of tuning, and the data entry that sets them.

use super::sysex::fourteen_bits;

#[derive(Clone, Copy, PartialEq)]
pub enum TuningRpn {
    Fine,
    Coarse,
    Program,
    Bank,
}

/// What data entry does to a registered parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    /// Also clears the low seven bits.
    High(u8),
    Low(u8),
    Step(i8),
}

impl Entry {
    pub fn on_14_bits(self, old: u16) -> u16 {
        match self {
            Self::High(high) => fourteen_bits(high, 0),
            Self::Low(low) => fourteen_bits((old >> 7) as u8, low),
            Self::Step(step) => old.saturating_add_signed(step.into()).min(16_383),
        }
    }

    pub fn on_7_bits(self, old: u8) -> u8 {
        match self {
            Self::High(value) => value,
            Self::Low(_) => old,
            Self::Step(step) => old.saturating_add_signed(step).min(127),
        }
    }
}
