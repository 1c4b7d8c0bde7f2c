//! A drone and a player as a microphone hears them.

use super::super::{HOP_SECONDS, Tracker};
use super::{drone, rms};
use crate::tuning::pitch::tests::{noise, rumble};
use crate::tuning::ratio;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The tracker's own rate, which keeps these many cases quick.
pub const RATE_HZ: f64 = 16_000.0;
/// A gain is computed once in so many samples.
const BLOCK: usize = 32;

/// A drone's shape: the amplitude of each harmonic.
pub type Shape = (&'static str, fn(f64) -> f64);
pub const SHAPES: [Shape; 4] = [
    ("saw", |n| 1.0 / n),
    ("pulse", |n| (n % 2.0) / n),
    ("triangle", |n| (n % 2.0) / (n * n)),
    ("sine", |n| f64::from(n == 1.0)),
];

/// The parts of a drone over its root: alone, and with each interval, pure and tempered.
pub fn chords() -> [Vec<f64>; 6] {
    [
        vec![1.0],
        vec![1.0, 0.5],
        vec![1.0, 1.5],
        vec![1.0, ratio(700.0), ratio(300.0)],
        vec![1.0, 1.5, 1.2],
        vec![1.0, 0.5, ratio(700.0), ratio(400.0)],
    ]
}

/// Numbers that lie evenly between −1 and 1.
pub fn dice(seed: usize) -> impl FnMut() -> f64 {
    let mut numbers = noise(seed as u64 + 1, 1.0 / 3_f32.sqrt()).skip(3);
    move || numbers.next().unwrap().into()
}

/// A gain within 6 dB either way, at any phase.
pub fn colour(dice: &mut impl FnMut() -> f64) -> Complex64 {
    Complex64::from_polar(dice().exp2(), TAU * dice())
}

/// A slow wander with an RMS of 1.
pub fn wander(seed: usize) -> impl Fn(f64) -> f64 {
    let mut dice = dice(seed);
    let waves = [0.3, 0.7, 1.3].map(|hz| (hz * (1.0 + 0.3 * dice()), dice()));
    move |t| {
        let wave = |(hz, phase): &(f64, f64)| (TAU * (hz * t + phase)).sin();
        waves.iter().map(wave).sum::<f64>() / 1.5_f64.sqrt()
    }
}

/// Adds a sine whose phasor changes with time.
pub fn add_partial(sound: &mut [f32], hz: f64, phasor: impl Fn(f64) -> Complex64) {
    let (turn, mut own) = (Complex64::cis(TAU * hz / RATE_HZ), Complex64::ONE);
    let mut gain = phasor(0.0);
    for (index, block) in sound.chunks_mut(BLOCK).enumerate() {
        let slope = (phasor(((index + 1) * BLOCK) as f64 / RATE_HZ) - gain) / BLOCK as f64;
        for sample in block {
            *sample += (gain * own).re as f32;
            (gain, own) = (gain + slope, own * turn);
        }
    }
}

pub fn silence(seconds: f64) -> Vec<f32> {
    vec![0.0; (seconds * RATE_HZ) as usize]
}

pub struct Room {
    pub parts_hz: Vec<f64>,
    /// Each partial's frequency by the input's clock, and its phasor at the microphone.
    pub partials: Vec<(f64, Complex64)>,
    seed: usize,
}

impl Room {
    /// The drone's RMS level.
    pub const LEVEL: f64 = 0.05;

    /// The seed chooses the room's colour, and the input's clock within 100 parts in a million.
    pub fn new(shape: Shape, chord: &[f64], root_hz: f64, seed: usize) -> Self {
        let mut dice = dice(seed);
        let clock = 1.0 + 1e-4 * dice();
        let parts_hz: Vec<f64> = chord.iter().map(|ratio| ratio * root_hz).collect();
        let mut partials = Vec::new();
        for (hz, level) in parts_hz.iter().zip([1.0, 0.6, 0.6, 0.6]) {
            let numbers = (1..=(6_500.0 / hz) as u32).map(f64::from);
            for n in numbers.filter(|n| shape.1(*n) > 0.0) {
                partials.push((n * hz * clock, level * shape.1(n) * colour(&mut dice)));
            }
        }
        let power: f64 = partials.iter().map(|partial| partial.1.norm_sqr()).sum();
        let gain = Self::LEVEL / (power / 2.0).sqrt();
        partials.iter_mut().for_each(|partial| partial.1 *= gain);
        Self {
            parts_hz,
            partials,
            seed,
        }
    }

    /// The drone under a gain that depends on the partial's index and the time.
    pub fn sound(&self, seconds: f64, gain: impl Fn(usize, f64) -> Complex64) -> Vec<f32> {
        let mut sound = silence(seconds);
        for (index, (hz, phasor)) in self.partials.iter().enumerate() {
            add_partial(&mut sound, *hz, |t| phasor * gain(index, t));
        }
        sound
    }

    /// Adds hiss and rumble, so many decibels under the drone.
    pub fn add_noise(&self, sound: &mut [f32], under_db: f64) {
        let level = (Self::LEVEL * 10_f64.powf(-under_db / 20.0) / 2_f64.sqrt()) as f32;
        let seed = self.seed as u64;
        let noises = noise(seed + 1_000, level).zip(rumble(seed + 2_000, level, 0.95));
        (sound.iter_mut().zip(noises)).for_each(|(x, (hiss, rumble))| *x += hiss + rumble);
    }

    pub fn listen(&self, sound: &[f32]) -> Vec<Hop> {
        let mut tracker = Tracker::new(RATE_HZ);
        tracker.set_drone(&drone(&self.parts_hz));
        let hop = |(index, block): (usize, &[f32])| {
            let mut hz = None;
            tracker.hear(block, |reading| hz = reading.map(|reading| reading.hz));
            Hop {
                time: (index + 1) as f64 * HOP_SECONDS,
                hz,
                is_too_soft: tracker.is_too_soft(),
            }
        };
        let blocks = sound.chunks((HOP_SECONDS * RATE_HZ) as usize);
        blocks.enumerate().map(hop).collect()
    }
}

/// Adds a player so many decibels under the drone. The level is that of the middle second.
pub fn add_player(sound: &mut [f32], player: &[f32], under_db: f64) {
    let middle = &player[(player.len() - RATE_HZ as usize) / 2..][..RATE_HZ as usize];
    let gain = (Room::LEVEL * 10_f64.powf(-under_db / 20.0)) as f32 / rms(middle);
    (sound.iter_mut().zip(player)).for_each(|(x, player)| *x += gain * player);
}

/// What the tuner shows at one time.
pub struct Hop {
    pub time: f64,
    pub hz: Option<f64>,
    pub is_too_soft: bool,
}

/// For how long something holds.
pub fn seconds_of<'a>(
    hops: impl IntoIterator<Item = &'a Hop>,
    holds: impl Fn(&Hop) -> bool,
) -> f64 {
    hops.into_iter().filter(|hop| holds(hop)).count() as f64 * HOP_SECONDS
}

/// From 0 to 1, over a time from a start.
pub fn ramp(t: f64, start: f64, seconds: f64) -> f64 {
    let x = ((t - start) / seconds).clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
