//! Works out which controller the user is moving, and what kind it is.
//!
//! A fader soon sends a value that no encoder would, and an encoder sends the same step again and
//! again. A controller from 32 to 63 may be the LSB of a pair, whose MSB is yet to come.

use super::bindings::LSB_OFFSET;
use super::coding::Coding;

/// An encoder is known by so many values that repeat the one before.
const REPEATS_OF_AN_ENCODER: u8 = 2;
/// How long a controller that may be an LSB waits for its MSB.
const PAIR_WAIT_S: f64 = 0.3;

/// What one controller has sent since the editor began to listen.
#[derive(Clone, Copy)]
pub struct Detector {
    number: u8,
    first_heard_s: f64,
    /// The lowest and the highest value, and the latest.
    range: [u8; 2],
    last: u8,
    repeats: u8,
    is_absolute: bool,
}

impl Detector {
    pub fn new(number: u8, value: u8, now_s: f64) -> Self {
        Self {
            number,
            first_heard_s: now_s,
            range: [value; 2],
            last: value,
            repeats: 0,
            is_absolute: Coding::of_encoder([value; 2]).is_none(),
        }
    }

    /// For the MSB of a pair.
    pub fn of_pair(number: u8) -> Self {
        Self {
            is_absolute: true,
            ..Self::new(number, 0, 0.0)
        }
    }

    /// Returns whether the message comes from this controller.
    pub fn hear(&mut self, number: u8, value: u8) -> bool {
        if number == self.number {
            self.range = [self.range[0].min(value), self.range[1].max(value)];
            let is_repeat = std::mem::replace(&mut self.last, value) == value;
            self.repeats = self.repeats.saturating_add(is_repeat.into());
            let codings = [[value; 2], self.range].map(Coding::of_encoder);
            self.is_absolute |= codings.contains(&None);
        } else if number.abs_diff(self.number) == LSB_OFFSET && number.min(self.number) < LSB_OFFSET
        {
            *self = Self::of_pair(number.min(self.number));
        } else {
            return false;
        }
        true
    }

    /// The controller and its coding, once they are sure.
    pub fn verdict(&self, now_s: f64) -> Option<(u8, Coding)> {
        let may_be_lsb = (LSB_OFFSET..2 * LSB_OFFSET).contains(&self.number);
        if may_be_lsb && (now_s - self.first_heard_s).abs() < PAIR_WAIT_S {
            None
        } else if self.is_absolute {
            Some((self.number, Coding::Absolute))
        } else if self.repeats >= REPEATS_OF_AN_ENCODER {
            Some((self.number, Coding::of_encoder(self.range)?))
        } else {
            None
        }
    }

    /// Whether the user has gone on to another controller, after too slight a touch of this one.
    pub fn is_abandoned(&self, now_s: f64) -> bool {
        (now_s - self.first_heard_s).abs() > 2.0 * PAIR_WAIT_S
    }
}
