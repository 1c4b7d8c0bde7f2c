//! A route, as the parameters of its slot describe it.

use super::Values;
use super::{Param, Polarity, SLOTS, Slot, Source, Target};

/// A source that moves a target. Its amount is a knob like any other, and so is kept apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub target: Target,
    pub polarity: Polarity,
    pub is_bypassed: bool,
}

impl Route {
    pub const fn empty(slot: usize) -> Self {
        Self {
            slot,
            source: Source::Off,
            target: Target::Off,
            polarity: Polarity::Auto,
            is_bypassed: false,
        }
    }

    pub fn at(values: &Values, slot: usize) -> Self {
        Self {
            slot,
            source: values.choice(Slot::Source.of(slot)),
            target: Target::from_value(values.get(Slot::Target.of(slot))),
            polarity: values.choice(Slot::Polarity.of(slot)),
            is_bypassed: values.is_on(Slot::Bypass.of(slot)),
        }
    }

    /// The patch's list: every route that has both its ends, bypassed or not.
    pub fn all(values: &Values) -> impl Iterator<Item = Self> {
        let slots = (0..SLOTS).map(|slot| Self::at(values, slot));
        slots.filter(Self::has_both_ends)
    }

    pub fn has_both_ends(&self) -> bool {
        self.source != Source::Off && self.target != Target::Off
    }

    pub fn is_heard(&self) -> bool {
        self.has_both_ends() && !self.is_bypassed
    }

    #[inline]
    pub const fn amount(self) -> Param {
        Slot::Amount.of(self.slot)
    }

    /// Whether it moves its target both ways from the knob.
    pub fn is_bipolar(self) -> bool {
        match self.polarity {
            Polarity::Auto => self.source.is_bipolar(),
            polarity => polarity == Polarity::Bipolar,
        }
    }

    /// The scale and the shift that give its source's level its polarity.
    pub fn scale_and_shift(self) -> [f64; 2] {
        match (self.source.is_bipolar(), self.is_bipolar()) {
            (true, false) => [0.5, 0.5],
            (false, true) => [2.0, -1.0],
            _ => [1.0, 0.0],
        }
    }
}
