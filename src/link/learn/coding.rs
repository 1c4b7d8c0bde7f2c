//! What a controller's values mean: positions, or an endless encoder's steps.

use crate::synth::params::{Kind, Param};
use serde::{Deserialize, Serialize};

/// An encoder that is turned gently sends steps no larger than this.
const GENTLE_STEP: u8 = 8;
/// The steps in which an encoder crosses a continuous parameter's range.
const STEPS_ACROSS: f32 = 200.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Coding {
    /// A position, of 7 bits or of 14.
    #[default]
    Absolute,
    /// 1 is a step up, and 127 a step down.
    TwosComplement,
    /// 65 is a step up, and 63 a step down.
    BinaryOffset,
    /// 1 is a step up, and 65 a step down.
    SignedBit,
}

impl Coding {
    pub const ALL: [Self; 4] = [
        Self::Absolute,
        Self::TwosComplement,
        Self::BinaryOffset,
        Self::SignedBit,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Absolute => "A fader or a knob with ends",
            Self::TwosComplement => "An encoder: 1 up, 127 down",
            Self::BinaryOffset => "An encoder: 65 up, 63 down",
            Self::SignedBit => "An encoder: 1 up, 65 down",
        }
    }

    pub fn is_absolute(&self) -> bool {
        *self == Self::Absolute
    }

    /// The steps up that an encoder's value means.
    fn steps(self, value: u8) -> i16 {
        let value = i16::from(value);
        match self {
            Self::BinaryOffset => value - 64,
            Self::TwosComplement if value >= 64 => value - 128,
            Self::SignedBit if value >= 64 => 64 - value,
            _ => value,
        }
    }

    fn is_gentle(self, value: u8) -> bool {
        (1..=u16::from(GENTLE_STEP)).contains(&self.steps(value).unsigned_abs())
    }

    /// The first encoder's coding in which all these values are gentle steps.
    pub(super) fn of_encoder(values: [u8; 2]) -> Option<Self> {
        let mut encoders = Self::ALL[1..].iter().copied();
        encoders.find(|coding| values.iter().all(|value| coding.is_gentle(*value)))
    }

    /// An encoder that was learnt while it turned one way only may prove to have another coding.
    /// It shows in a value that would be a leap in this one.
    pub(super) fn corrected(self, value: u8) -> Self {
        let is_leap = self.steps(value).unsigned_abs() >= u16::from(64 - GENTLE_STEP);
        match self {
            Self::TwosComplement | Self::BinaryOffset
                if is_leap && Self::SignedBit.is_gentle(value) =>
            {
                Self::SignedBit
            }
            _ => self,
        }
    }

    /// The position to which an encoder's value moves a parameter. Each step of a choice or a whole
    /// number is the next one.
    pub(super) fn stepped(self, param: Param, from: f32, value: u8) -> f32 {
        let (spec, steps) = (param.spec(), f32::from(self.steps(value)));
        let place = match spec.kind {
            Kind::Number { .. } => spec.normalize(from) + steps / STEPS_ACROSS,
            Kind::Choice(labels) => spec.normalize((from + steps).min((labels.len() - 1) as f32)),
            Kind::Whole | Kind::Switch => spec.normalize(from + steps),
        };
        let from_middle = 2.0 * place.clamp(0.0, 1.0) - 1.0;
        64.0 + from_middle * half_range(from_middle)
    }
}

/// 64 is the middle, so that a centred controller centres a pan. There is one step fewer above it.
fn half_range(from_middle: f32) -> f32 {
    if from_middle < 0.0 { 64.0 } else { 63.0 }
}

/// A parameter's value at a position from 0 to 127.
pub(super) fn value_at(param: Param, position: f32) -> f32 {
    let from_middle = position - 64.0;
    (param.spec()).denormalize(0.5 + 0.5 * from_middle / half_range(from_middle))
}

/// The position of a 14-bit controller, whose middle is 8,192 and whose top is 16,383.
pub(super) fn fine_position(high: u8, low: u8) -> f32 {
    let from_middle = 128.0 * f32::from(high) + f32::from(low) - 8_192.0;
    let steps = if from_middle < 0.0 { 8_192.0 } else { 8_191.0 };
    64.0 + from_middle / steps * half_range(from_middle)
}
