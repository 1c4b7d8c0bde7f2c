//! A player who is softer than the drone, or in tune with it.

use super::REED;
use super::room::{
    Hop, Room, SHAPES, add_partial, add_player, chords, dice, ramp, seconds_of, silence, wander,
};
use crate::tuning::{cents, ratio};
use num_complex::Complex64;
use std::f64::consts::TAU;

const JOINS: f64 = 2.0;
/// The note is judged from then until it stops.
const SETTLES: f64 = 5.0;
const STOPS: f64 = 7.0;
const SECONDS: f64 = 8.5;

struct Player {
    /// Cents from the drone, at first and a second and a half later, when a glide of a second begins.
    course_cents: [f64; 2],
    /// The RMS of a slow wander in cents. With each cent the level wanders by 5%.
    waver: f64,
    under_db: [f64; 3],
}

/// The worst of many cases.
#[derive(Debug, Default)]
struct Outcome {
    /// While the note is judged.
    unread_seconds: f64,
    unexplained_seconds: f64,
    error_cents: f64,
    /// The readings after it has stopped.
    tail_seconds: f64,
}

/// A note whose distance from `hz` in cents, and whose level, are functions of time.
fn note(
    hz: f64,
    amplitudes: &[f64],
    seed: usize,
    off: impl Fn(f64) -> f64,
    level: impl Fn(f64) -> f64,
) -> Vec<f32> {
    let lead = |cycles: &mut f64, ms: u32| {
        let t = f64::from(ms) / 1e3;
        *cycles += hz * (ratio(off(t)) - 1.0) / 1e3;
        Some((
            *cycles,
            level(t) * (ramp(t, JOINS, 0.15) - ramp(t, STOPS, 0.05)),
        ))
    };
    let course: Vec<_> = (0..=(1e3 * SECONDS) as u32).scan(0.0, lead).collect();
    let (mut sound, mut dice) = (silence(SECONDS), dice(seed));
    for (n, amplitude) in (1..=(6_500.0 / hz) as u32).map(f64::from).zip(amplitudes) {
        let phase = dice();
        add_partial(&mut sound, n * hz, |t| {
            let (lead, level) = course[(1e3 * t).round() as usize];
            Complex64::from_polar(amplitude * level, TAU * (n * lead + phase))
        });
    }
    sound
}

impl Player {
    /// Plays a flute, a reed and a saw at each level, from C2 to A5, beside drones of every shape,
    /// alone and in chords. Half of the cases have noise, 20 dB under the player.
    fn beside_drones(&self, drone_gain: f64) -> Outcome {
        let saw: Vec<f64> = (1..40).map(|n| 1.0 / f64::from(n)).collect();
        let mut worst = Outcome::default();
        for seed in 0..36 {
            let (shape, chord) = (
                SHAPES[seed % 5 % 4],
                &chords()[[0, 0, 0, 1, 2, 5, 0][seed % 7]],
            );
            let room = Room::new(shape, chord, [65.4, 146.8, 440.0, 880.0][seed / 9], seed);
            let (timbre, under_db) = (
                [&[1.0, 0.2, 0.1][..], &REED, &saw][seed % 3],
                self.under_db[seed / 3 % 3],
            );
            let (hz, [from, to]) = (room.partials[0].0, self.course_cents);
            let (bend, swell) = (wander(seed + 800), wander(seed + 900));
            let sign = if seed % 4 < 2 { 1.0 } else { -1.0 };
            let off =
                |t| sign * (from + (to - from) * ramp(t, JOINS + 1.5, 1.0)) + self.waver * bend(t);
            let player = note(hz, timbre, seed + 700, off, |t| {
                1.0 + 0.05 * self.waver * swell(t)
            });
            let mut sound = room.sound(SECONDS, |_, _| drone_gain.into());
            add_player(&mut sound, &player, under_db);
            if seed % 2 == 1 {
                room.add_noise(&mut sound, under_db + 20.0);
            }
            worst.take(&room.listen(&sound), hz, off);
        }
        println!(
            "{:?} cents, wavering by {}, {:?} dB down: {worst:.2?}",
            self.course_cents, self.waver, self.under_db
        );
        worst
    }
}

impl Outcome {
    fn take(&mut self, hops: &[Hop], hz: f64, off: impl Fn(f64) -> f64) {
        let held = || {
            hops.iter()
                .filter(|hop| (SETTLES..STOPS).contains(&hop.time))
        };
        // A reading is a mean over the last two thirds of a second, and weighs their middle most.
        let mean = |t: f64| (off(t - 0.52) + 2.0 * off(t - 0.36) + off(t - 0.2)) / 4.0;
        let errors = held().filter_map(|hop| Some((cents(hop.hz? / hz) - mean(hop.time)).abs()));
        self.error_cents = errors.fold(self.error_cents, f64::max);
        for (worst, seconds) in [
            (
                &mut self.unread_seconds,
                seconds_of(held(), |hop| hop.hz.is_none()),
            ),
            (
                &mut self.unexplained_seconds,
                seconds_of(held(), |hop| hop.hz.is_none() && !hop.is_too_soft),
            ),
            (
                &mut self.tail_seconds,
                seconds_of(hops, |hop| hop.time > STOPS && hop.hz.is_some()),
            ),
        ] {
            *worst = worst.max(seconds);
        }
    }
}

#[test]
fn a_soft_player_is_followed_into_tune() {
    for (to_cents, waver) in [(2.0, 0.0), (0.0, 0.0), (0.0, 1.0)] {
        let player = Player {
            course_cents: [10.0, to_cents],
            waver,
            under_db: [6.0, 10.0, 15.0],
        };
        let worst = player.beside_drones(1.0);
        assert!(worst.unread_seconds == 0.0 && worst.error_cents < 1.0 && worst.tail_seconds < 1.0);
    }
}

#[test]
fn a_player_who_is_too_soft_to_read_is_told_so() {
    let player = Player {
        course_cents: [10.0; 2],
        waver: 1.0,
        under_db: [22.0, 25.0, 28.0],
    };
    let worst = player.beside_drones(1.0);
    assert!(worst.unread_seconds > 1.9 && worst.unexplained_seconds == 0.0);
}

#[test]
fn a_steady_player_in_tune_is_not_taken_for_a_drone_in_headphones() {
    let player = Player {
        course_cents: [0.0; 2],
        waver: 0.5,
        under_db: [0.0, 10.0, 20.0],
    };
    let worst = player.beside_drones(0.0);
    assert!(worst.unread_seconds == 0.0 && worst.error_cents < 0.5);
}
