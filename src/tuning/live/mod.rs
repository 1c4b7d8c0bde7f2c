//! Follows the pitch of a live input, while our own drone sounds in the room.
//!
//! 1. [`band`] keeps the band that pitches lie in, at a lower rate.
//! 2. [`drone`] learns how the drone arrives, and subtracts it.
//! 3. [`period`] finds the note in what is left, and then its frequency from the partials' phases.
//! 4. [`drone`] judges whether that note is a player's.
//! 5. [`note`] waits for a note to last, and averages its vibrato away.

mod band;
mod circle;
mod drone;
mod learning;
mod lines;
mod note;
mod period;
mod presence;
mod remainder;
mod resonators;
#[cfg(test)]
mod tests;

pub use drone::Drone;

use band::Band;
use drone::{Canceller, Verdict};
use note::Note;
use period::Finder;

/// The time from one reading to the next.
pub const HOP_SECONDS: f64 = 0.02;
/// The drone's lines are measured once in a step of so many hops.
const STEP_HOPS: usize = 3;
const STEP_SECONDS: f64 = STEP_HOPS as f64 * HOP_SECONDS;
/// A player must seem too soft for this long before we say so.
const SOFT_SECONDS: f64 = 0.3;
/// Harmonics whose levels a reading gives.
pub const HARMONICS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The middle of any vibrato.
    pub hz: f64,
    /// The pitch at this moment.
    pub instant_hz: f64,
    /// Amplitudes, from the fundamental up.
    pub levels: [f64; HARMONICS],
}

pub struct Tracker {
    band: Band,
    canceller: Canceller,
    finder: Finder,
    note: Note,
    hop: usize,
    /// Grows while a player seems too soft, and shrinks slowly, so that the word does not flicker.
    soft_seconds: f64,
    /// The input that does not yet fill a hop.
    waiting: Vec<f32>,
    /// The latest sound without the drone, the oldest first.
    recent: Vec<f32>,
}

impl Tracker {
    pub fn new(input_rate_hz: f64) -> Self {
        let band = Band::new(input_rate_hz);
        let (rate_hz, finder) = (band.rate_hz, Finder::new(band.rate_hz));
        let hop = (HOP_SECONDS * rate_hz).round() as usize;
        Self {
            canceller: Canceller::new(rate_hz, band.top_hz),
            recent: vec![0.0; finder.needs()],
            note: Note::default(),
            waiting: Vec::new(),
            band,
            finder,
            hop,
            soft_seconds: 0.0,
        }
    }

    /// Says what we are playing. The same again costs nothing.
    pub fn set_drone(&mut self, drone: &Drone) {
        self.canceller.set(drone);
    }

    /// Whether there is no reading because the player is too soft to tell from the drone.
    pub fn is_too_soft(&self) -> bool {
        self.soft_seconds > SOFT_SECONDS
    }

    /// Calls `read` for each hop that the samples complete.
    pub fn hear(&mut self, samples: &[f32], mut read: impl FnMut(Option<Reading>)) {
        self.band.pass(samples, &mut self.waiting);
        for hop in self.waiting.chunks_exact_mut(self.hop) {
            self.canceller.cancel(hop);
            self.recent.drain(..hop.len());
            self.recent.extend_from_slice(hop);
            let found = self.finder.find(&self.recent);
            let verdict = self.canceller.judge(found.as_ref());
            let reading = self
                .note
                .follow(found.filter(|_| verdict == Verdict::Player));
            self.soft_seconds = match verdict {
                _ if reading.is_some() => 0.0,
                Verdict::TooSoft => (self.soft_seconds + HOP_SECONDS).min(2.0 * SOFT_SECONDS),
                _ => (self.soft_seconds - HOP_SECONDS / 2.0).max(0.0),
            };
            read(reading);
        }
        let used = self.waiting.len() / self.hop * self.hop;
        self.waiting.drain(..used);
    }
}
