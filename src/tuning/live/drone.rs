//! Takes our own drone out of what the microphone hears, and says whose note is left.
//!
//! We know the frequency of each of the drone's [`lines`](super::lines). The loudspeaker and the room
//! give each an amplitude and a phase, which are [learned](super::learning). A notch would not do,
//! since it would take out the player who comes into tune.

use super::learning::{Context, Learner, SETTLING_SECONDS};
use super::lines::Lines;
use super::period::Found;
use super::presence::Presence;
use super::{HOP_SECONDS, STEP_HOPS};
use crate::tuning::cents;

/// A partial this near a line may be what is left of it, and one this far from every line is not.
const NEAR_CENTS: f64 = 4.0;
const OFF_CENTS: f64 = 6.0;
const SEMITONE_CENTS: f64 = 100.0;
/// A note must have these shares of the drone's power to be read: a new one near a line, and any other.
const NEAR_SHARE: f64 = 0.3;
const FAR_SHARE: f64 = 0.01;
/// Under this share it is not even mentioned: −33 dB.
const FAINT_SHARE: f64 = 5e-4;
/// With this share in the drone's own waveform, what is left may be a change of the drone's level.
const OWN_WAVE_SHARE: f64 = 0.85;
/// The time for which the pitch finder still sees what was left before a change was learned.
const STALE_SECONDS: f64 = 0.16;
/// After this long without a note, all that moves at the lines is noise.
const QUIET_SECONDS: f64 = 0.7;

/// What we are playing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drone {
    /// The fundamentals. There are none while it is off.
    pub parts_hz: Vec<f64>,
    /// The settings that change its level or its colour. Only their changes matter.
    pub voicing: Vec<f32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Nobody,
    /// It seems to be a player, but too soft beside the drone to be read.
    TooSoft,
    Player,
}

/// The products of what is heard and what is subtracted from it, as sums of squared amplitudes.
#[derive(Clone, Copy, Default)]
struct Powers {
    drone: f64,
    heard: f64,
    cross: f64,
}

impl Powers {
    fn add(self, other: &Self) -> Self {
        Self {
            drone: self.drone + other.drone,
            heard: self.heard + other.heard,
            cross: self.cross + other.cross,
        }
    }

    fn left(&self) -> f64 {
        self.heard - 2.0 * self.cross + self.drone
    }

    /// The part of what is left that has the drone's own waveform.
    fn left_like_drone(&self) -> f64 {
        (self.cross - self.drone).powi(2) / self.drone
    }
}

pub struct Canceller {
    drone: Drone,
    lines: Lines,
    learner: Learner,
    presence: Presence,
    /// Since the drone's settings last changed.
    age_seconds: f64,
    /// Since a note was last found, whoever's it was.
    quiet_seconds: f64,
    /// Parts that have stopped but still ring in the room, each with the time that is left.
    echoes: Vec<(f64, f64)>,
    /// What each of the latest hops adds to their mean.
    hops: [Powers; STEP_HOPS],
}

fn cents_from_harmonic(hz: f64, part_hz: f64) -> f64 {
    cents(hz / ((hz / part_hz).round().max(1.0) * part_hz)).abs()
}

impl Canceller {
    pub fn new(rate_hz: f64, top_hz: f64) -> Self {
        Self {
            drone: Drone::default(),
            lines: Lines::new(rate_hz, top_hz),
            learner: Learner::default(),
            presence: Presence::default(),
            age_seconds: 0.0,
            quiet_seconds: 0.0,
            echoes: Vec::new(),
            hops: Default::default(),
        }
    }

    pub fn set(&mut self, drone: &Drone) {
        if *drone == self.drone {
            return;
        }
        if drone.parts_hz != self.drone.parts_hz {
            let stopped = self.drone.parts_hz.iter();
            (self.echoes).extend(stopped.map(|hz| (*hz, SETTLING_SECONDS)));
            self.lines.tune(&drone.parts_hz);
        }
        self.lines.unlearn();
        (self.learner, self.presence, self.hops) = Default::default();
        (self.drone, self.age_seconds) = (drone.clone(), 0.0);
    }

    /// Subtracts the drone from one hop, and learns from it.
    pub fn cancel(&mut self, samples: &mut [f32]) {
        self.age_seconds += HOP_SECONDS;
        self.echoes
            .iter_mut()
            .for_each(|echo| echo.1 -= HOP_SECONDS);
        self.echoes.retain(|echo| echo.1 > 0.0);
        if self.lines.all.is_empty() {
            return;
        }
        let heard = samples.to_vec();
        let is_step = self.lines.subtract(samples);
        // A sine's mean square is half of its squared amplitude.
        let weight = 2.0 / (STEP_HOPS * samples.len()) as f64;
        let term = |(heard, left): (&f32, &f32)| {
            let [heard, drone] = [*heard, heard - left].map(f64::from);
            Powers {
                drone: weight * drone * drone,
                heard: weight * heard * heard,
                cross: weight * heard * drone,
            }
        };
        let terms = heard.iter().zip(&*samples).map(term);
        self.hops[0] = terms.fold(Powers::default(), |sum, term| sum.add(&term));
        self.hops.rotate_left(1);
        if is_step {
            let powers = self.powers();
            let off = (self.presence.hz()).map_or(f64::INFINITY, |hz| self.cents_off(hz));
            let context = Context {
                age_seconds: self.age_seconds,
                is_following: off < SEMITONE_CENTS,
                is_in_tune: off < OFF_CENTS,
                is_quiet: self.quiet_seconds > QUIET_SECONDS,
                likeness: powers.left_like_drone() / powers.left(),
            };
            self.learner.learn(&mut self.lines, &context);
        }
    }

    fn powers(&self) -> Powers {
        self.hops.iter().fold(Powers::default(), Powers::add)
    }

    /// The distance to the drone's nearest line.
    fn cents_off(&self, hz: f64) -> f64 {
        let each = (self.drone.parts_hz.iter()).map(|part_hz| cents_from_harmonic(hz, *part_hz));
        each.fold(f64::INFINITY, f64::min)
    }

    /// Says whose note was found in the latest hop.
    pub fn judge(&mut self, found: Option<&Found>) -> Verdict {
        self.quiet_seconds = found.map_or(self.quiet_seconds + HOP_SECONDS, |_| 0.0);
        let found = found.filter(|found| !self.is_echo(found) && !self.is_drone(found));
        let verdict = found.map_or(Verdict::Nobody, |found| self.judge_level(found));
        let is_off = found.is_some_and(|found| self.cents_off(found.loudest_hz) > OFF_CENTS);
        self.presence
            .follow(found, is_off || self.learner.hears_player());
        match verdict {
            Verdict::Nobody if self.learner.may_hide_player() => Verdict::TooSoft,
            verdict => verdict,
        }
    }

    /// Whether it may be a part that has stopped.
    fn is_echo(&self, found: &Found) -> bool {
        let off = |part_hz: f64| cents_from_harmonic(found.loudest_hz, part_hz);
        // While the old drone and the new both sound, each bends the other's reading.
        let is_changing = (self.echoes.iter()).any(|echo| echo.1 > SETTLING_SECONDS / 2.0);
        let reach = if is_changing {
            SEMITONE_CENTS
        } else {
            NEAR_CENTS
        };
        self.echoes.iter().any(|echo| off(echo.0) < reach)
            || (is_changing && self.cents_off(found.loudest_hz) < reach)
    }

    /// Whether it is only the difference between the drone as it arrives and as it was learned.
    fn is_drone(&self, found: &Found) -> bool {
        if self.lines.all.is_empty() {
            return false;
        }
        let powers = self.powers();
        let is_near = self.cents_off(found.loudest_hz) < NEAR_CENTS;
        // A chord's lines beat against each other, and so can be found off their pitch.
        let may_be_drone = is_near || self.drone.parts_hz.len() > 1;
        let is_stale =
            (self.learner.change).is_some_and(|change| change.seconds_ago < STALE_SECONDS);
        let is_own_wave =
            powers.left_like_drone() > OWN_WAVE_SHARE * powers.left().min(found.power);
        let has_own_partials = (self.learner.left).is_some_and(|left| left.has_own_partials);
        let is_player =
            self.presence.expects(found) || (has_own_partials && powers.heard > powers.drone);
        // A note that the microphone does not hear was made by the subtraction.
        powers.heard < 0.1 * found.power
            || found.power < FAINT_SHARE * self.lines.power()
            || (is_near && self.age_seconds < SETTLING_SECONDS)
            || (may_be_drone && (is_stale || (is_own_wave && !is_player)))
    }

    fn judge_level(&self, found: &Found) -> Verdict {
        let is_doubted =
            self.cents_off(found.loudest_hz) < NEAR_CENTS && !self.presence.expects(found);
        let share = if is_doubted { NEAR_SHARE } else { FAR_SHARE };
        let has_signs =
            (self.learner.left).is_some_and(|left| left.is_beating || left.has_own_partials);
        if found.power >= share * self.lines.power() {
            Verdict::Player
        } else if is_doubted && !has_signs {
            Verdict::Nobody
        } else {
            Verdict::TooSoft
        }
    }
}
