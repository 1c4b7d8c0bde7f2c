//! Whether the note that is being heard has shown itself to be a player's.
//!
//! One who has is followed into tune, where a soft note could not be told from the drone afresh.

use super::HOP_SECONDS;
use super::period::Found;
use crate::tuning::cents;

/// For this long a note must have been off the drone's pitch, or have beaten against it.
const PROOF_SECONDS: f64 = 0.4;
/// A note ends with a gap this long, a leap this wide, or a sudden change of power by this factor.
const GAP_SECONDS: f64 = 0.2;
const LEAP_CENTS: f64 = 150.0;
const POWER_LEAP: f64 = 5.0;
/// The times over which its pitch and its power are averaged.
const PITCH_SECONDS: f64 = 0.1;
const POWER_SECONDS: f64 = 0.3;

#[derive(Default)]
pub struct Presence {
    hz: f64,
    power: f64,
    proof_seconds: f64,
    gap_seconds: f64,
}

impl Presence {
    pub fn is_proven(&self) -> bool {
        self.proof_seconds >= PROOF_SECONDS
    }

    /// The pitch of a note that is proven.
    pub fn hz(&self) -> Option<f64> {
        self.is_proven().then_some(self.hz)
    }

    /// Whether this is the proven note, going on.
    pub fn expects(&self, found: &Found) -> bool {
        self.is_proven() && self.is_like(found)
    }

    fn is_like(&self, found: &Found) -> bool {
        cents(found.hz / self.hz).abs() < LEAP_CENTS
            && (1.0 / POWER_LEAP..POWER_LEAP).contains(&(found.power / self.power))
    }

    /// Takes in one hop, and whether only a player could have made it.
    pub fn follow(&mut self, found: Option<&Found>, is_proof: bool) {
        match found {
            Some(found) if self.is_like(found) => {
                self.power += (found.power - self.power) * HOP_SECONDS / POWER_SECONDS;
                self.hz += (found.hz - self.hz) * HOP_SECONDS / PITCH_SECONDS;
                self.gap_seconds = 0.0;
                self.proof_seconds += f64::from(is_proof) * HOP_SECONDS;
            }
            _ if self.is_proven() && self.gap_seconds < GAP_SECONDS => {
                self.gap_seconds += HOP_SECONDS;
            }
            _ => {
                let (hz, power) = found.map_or((0.0, 0.0), |found| (found.hz, found.power));
                *self = Self {
                    hz,
                    power,
                    ..Self::default()
                };
            }
        }
    }
}
