//! Takes our own drone out of what the microphone hears.
//!
//! We know the frequency of each of its lines. The loudspeaker and the room give each an amplitude
//! and a phase, which are learned: at once while the drone sounds alone, and from the beats while
//! someone plays. A notch would not do, since it would take out the player who comes into tune.

use super::circle::{self, Estimate};
use super::period::Found;
use super::resonators::{LANES, Resonators};
use crate::tuning::cents;
use num_complex::Complex64;
use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

/// The lines are measured every so many hops, under a Hann window of four such steps. It parts
/// lines that are 10 Hz apart.
const STEP_HOPS: usize = 3;
const WINDOW_STEPS: usize = 4;
/// The steps over which a line must stand still, and those over which beats are followed.
const STILL_STEPS: usize = 6;
const BEAT_STEPS: usize = 32;
/// The steps for which the beats must contradict a learned line before it is given up. A note
/// that starts with a bend does so for fewer.
const BELIED_STEPS: usize = 5;
/// The scatter of a line that stands still, against its power.
const STILL_SHARE: f64 = 0.004;
/// The input's clock may differ from the output's by this much: half a cent.
const CLOCK_ERROR: f64 = 3e-4;
/// How fast the room may change: the share of a line's power in each step.
const DRIFT_SHARE: f64 = 2e-4;
/// The time that a change takes to pass through the sound card and fill the room.
const SETTLING_SECONDS: f64 = 1.5;
/// No player holds a note this still for this long, so what does is the drone, grown louder.
const STILL_SECONDS: f64 = 6.0;
/// A partial this near a line may be what is left of it.
const NEAR_CENTS: f64 = 4.0;
const CHANGING_CENTS: f64 = 100.0;
/// What is left must have these shares of the drone's power to be a player: near a line, and anywhere.
const NEAR_SHARE: f64 = 0.3;
const FAR_SHARE: f64 = 0.01;

/// What we are playing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drone {
    /// The fundamentals. There are none while it is off.
    pub parts_hz: Vec<f64>,
    /// The settings that change its level or its colour. Only their changes matter.
    pub voicing: Vec<f32>,
}

struct Line {
    hz: f64,
    /// In cycles, at the next sample.
    phase: f64,
    /// As it arrives. Until it is learned, the variance is infinite.
    drone: Estimate,
    belied_steps: usize,
    /// The phasor of all that was heard here at each step, and the line's own at that time.
    heard: VecDeque<[Complex64; 2]>,
    /// The lines that the window does not part from this one, each with its gain here.
    neighbours: Vec<(usize, f64)>,
}

pub struct Canceller {
    rate_hz: f64,
    top_hz: f64,
    drone: Drone,
    lines: Vec<Line>,
    /// The output's clock against the input's.
    clock: f64,
    window: Vec<f64>,
    /// The input since the last change, up to a window of it.
    input: Vec<f64>,
    hops: usize,
    /// Since the last change, and since anything but the drone was heard.
    age_seconds: f64,
    still_seconds: f64,
    /// Parts that have stopped but still ring in the room, each with the time that is left.
    echoes: Vec<(f64, f64)>,
}

impl Canceller {
    pub fn new(rate_hz: f64, top_hz: f64, hop: usize) -> Self {
        let length = WINDOW_STEPS * STEP_HOPS * hop;
        // Scaled so that a line's phasor has its amplitude.
        let hann = |n| 4.0 / length as f64 * (PI * (n as f64 + 0.5) / length as f64).sin().powi(2);
        Self {
            rate_hz,
            top_hz,
            drone: Drone::default(),
            lines: Vec::new(),
            clock: 1.0,
            window: (0..length).map(hann).collect(),
            input: Vec::new(),
            hops: 0,
            age_seconds: 0.0,
            still_seconds: 0.0,
            echoes: Vec::new(),
        }
    }

    fn window_seconds(&self) -> f64 {
        self.window.len() as f64 / self.rate_hz
    }

    pub fn set(&mut self, drone: &Drone) {
        if *drone == self.drone {
            return;
        }
        if drone.parts_hz != self.drone.parts_hz {
            let stopped = self.drone.parts_hz.iter();
            (self.echoes).extend(stopped.map(|hz| (*hz, SETTLING_SECONDS)));
            self.lines = self.lines_of(&drone.parts_hz);
        }
        for line in &mut self.lines {
            line.drone.variance = f64::INFINITY;
            line.heard.clear();
        }
        self.input.clear();
        (self.drone, self.age_seconds, self.still_seconds) = (drone.clone(), 0.0, 0.0);
    }

    fn lines_of(&self, parts_hz: &[f64]) -> Vec<Line> {
        // A wild scale can put a part below hearing, where its harmonics are too dense to part.
        let parts_hz = parts_hz.iter().filter(|hz| **hz > 10.0);
        let harmonics = |hz: &f64| {
            let hz = *hz;
            (1..=(self.top_hz / hz) as u32).map(move |number| f64::from(number) * hz)
        };
        let mut all_hz: Vec<f64> = parts_hz.flat_map(harmonics).collect();
        all_hz.sort_by(f64::total_cmp);
        all_hz.dedup_by(|a, b| *a - *b < 1e-3);
        let line = |(index, hz): (usize, &f64)| {
            let leak = |other: usize| {
                let bins = (all_hz[other] - hz).abs() * self.window_seconds();
                // The Hann window's spectrum. The nudge steps round its 0/0 at one bin.
                let x = bins + 1e-9;
                (other != index && bins < 2.0)
                    .then(|| (other, (PI * x).sin() / (PI * x * (1.0 - x * x))))
            };
            let near = index.saturating_sub(4)..all_hz.len().min(index + 5);
            Line {
                hz: *hz,
                phase: 0.0,
                drone: circle::mean(&[Complex64::ZERO]),
                belied_steps: 0,
                heard: VecDeque::new(),
                neighbours: near.filter_map(leak).collect(),
            }
        };
        all_hz.iter().enumerate().map(line).collect()
    }

    /// Subtracts the drone from one hop, and learns from it.
    pub fn cancel(&mut self, samples: &mut [f32]) {
        let seconds = samples.len() as f64 / self.rate_hz;
        self.age_seconds += seconds;
        self.echoes.iter_mut().for_each(|echo| echo.1 -= seconds);
        self.echoes.retain(|echo| echo.1 > 0.0);
        if self.lines.is_empty() {
            return;
        }
        self.input.extend(samples.iter().map(|x| f64::from(*x)));
        (self.input).drain(..self.input.len().saturating_sub(self.window.len()));

        let turn = TAU * self.clock / self.rate_hz;
        for lines in self.lines.chunks(LANES) {
            // Each line at the two samples before the first.
            let level = |line: &Line, ago: f64| {
                (line.drone.at * Complex64::cis(TAU * line.phase - ago * turn * line.hz)).re
            };
            let start = |line: &Line| [turn * line.hz, level(line, 2.0), level(line, 1.0)];
            let mut bank = Resonators::new(lines.iter().map(start));
            for sample in &mut *samples {
                *sample -= bank.step(0.0).iter().sum::<f64>() as f32;
            }
        }
        for line in &mut self.lines {
            line.phase = (line.phase + line.hz * self.clock * seconds).fract();
        }
        self.hops += 1;
        if self.hops.is_multiple_of(STEP_HOPS) && self.input.len() == self.window.len() {
            self.measure(turn);
            self.learn();
        }
    }

    /// Adds each line's phasor over the last window to its path, by Goertzel's recurrence.
    fn measure(&mut self, turn: f64) {
        let weighted: Vec<f64> = (self.input.iter().zip(&self.window))
            .map(|(x, weight)| x * weight)
            .collect();
        let to_middle = (self.window.len() + 1) as f64 / 2.0;
        for lines in self.lines.chunks_mut(LANES) {
            let mut bank = Resonators::new(lines.iter().map(|line| [turn * line.hz, 0.0, 0.0]));
            weighted.iter().for_each(|level| _ = bank.step(*level));
            for (lane, line) in lines.iter_mut().enumerate() {
                let (angle, phase) = (turn * line.hz, TAU * line.phase);
                let at_next = bank.last[lane] * Complex64::cis(angle) - bank.before[lane];
                let own = Complex64::cis(phase - angle * to_middle);
                if line.heard.len() == BEAT_STEPS {
                    line.heard.pop_front();
                }
                line.heard
                    .push_back([at_next * Complex64::cis(-phase), own]);
            }
        }
    }

    /// A line's path, without what the drone's other lines leak into it.
    fn path(&self, index: usize) -> Vec<Complex64> {
        let line = &self.lines[index];
        let step = |(step, [heard, own]): (usize, &[Complex64; 2])| {
            let leak = |(other, gain): &(usize, f64)| {
                let other = &self.lines[*other];
                other.drone.at * other.heard[step][1] * gain
            };
            heard - line.neighbours.iter().map(leak).sum::<Complex64>() * own.conj()
        };
        line.heard.iter().enumerate().map(step).collect()
    }

    fn learn(&mut self) {
        let Some(first) = self.lines[0].heard.len().checked_sub(STILL_STEPS) else {
            return;
        };
        let step_seconds = self.window_seconds() / WINDOW_STEPS as f64;
        // The turn in one step that the clocks can explain.
        let slip = |line: &Line| TAU * line.hz * CLOCK_ERROR * step_seconds;
        let leeway = |line: &Line, lately: &Estimate| {
            (STILL_SHARE + (slip(line) * STILL_STEPS as f64).powi(2) / 12.0) * lately.at.norm_sqr()
        };
        let (mut motion, mut power, mut turns, mut weights) = (0.0, 0.0, 0.0, 0.0);
        for (index, line) in self.lines.iter().enumerate() {
            let path = &self.path(index)[first..];
            let lately = circle::mean(path);
            motion += (lately.variance - leeway(line, &lately)).max(0.0);
            power += lately.at.norm_sqr();
            let turn: Complex64 = path.windows(2).map(|pair| pair[1] * pair[0].conj()).sum();
            let weight = if line.neighbours.is_empty() {
                turn.norm() * line.hz
            } else {
                0.0
            };
            (turns, weights) = (turns + weight * turn.arg(), weights + weight * line.hz);
        }
        let is_still = motion < STILL_SHARE * power;
        self.still_seconds = if is_still {
            self.still_seconds + step_seconds
        } else {
            0.0
        };
        let is_alone = is_still
            && (power < 1.5 * self.power()
                || self.age_seconds < SETTLING_SECONDS
                || self.still_seconds > STILL_SECONDS);
        if is_alone && weights > 0.0 {
            let error = turns / (TAU * step_seconds * weights);
            self.clock = (self.clock + 0.15 * error).clamp(1.0 - CLOCK_ERROR, 1.0 + CLOCK_ERROR);
        }

        for index in 0..self.lines.len() {
            let (path, line) = (self.path(index), &self.lines[index]);
            let (mut drone, lately) = (line.drone, circle::mean(&path[first..]));
            drone.variance += DRIFT_SHARE * drone.at.norm_sqr();
            let is_near = (lately.at - drone.at).norm_sqr() < 0.1 * drone.at.norm_sqr();
            let is_own = lately.variance <= leeway(line, &lately)
                && (is_near || drone.variance.is_infinite());
            let mut belied_steps = line.belied_steps;
            self.lines[index].drone = if is_alone || is_own {
                belied_steps = 0;
                Estimate {
                    at: circle::mean(&path[path.len() - 2..]).at,
                    variance: lately.variance,
                }
            } else {
                let expected = drone.variance.is_finite().then_some(drone.at);
                // The shorter path is soon free of the start of a note.
                let paths = [
                    &path[..],
                    &path[path.len().saturating_sub(BEAT_STEPS / 3)..],
                ];
                let centres = paths
                    .into_iter()
                    .filter_map(|path| circle::centre(path, 2.0 * slip(line), expected));
                let centre = centres.min_by(|a, b| a.variance.total_cmp(&b.variance));
                centre.map_or(drone, |centre| fuse(drone, centre, &mut belied_steps))
            };
            self.lines[index].belied_steps = belied_steps;
        }
    }

    /// The sum of the lines' squared amplitudes.
    fn power(&self) -> f64 {
        self.lines.iter().map(|line| line.drone.at.norm_sqr()).sum()
    }

    /// Whether a note that was found may be the drone itself, or what is left of it.
    pub fn may_be_drone(&self, found: &Found) -> bool {
        let is_within = |part_hz: f64, reach_cents: f64| {
            let number = (found.loudest_hz / part_hz).round().max(1.0);
            cents(found.loudest_hz / (number * part_hz)).abs() < reach_cents
        };
        let is_harmonic = |part_hz: &f64| is_within(*part_hz, NEAR_CENTS);
        // While the old drone and the new both sound, each bends the other's reading.
        let is_changing = (self.echoes.iter()).any(|echo| echo.1 > SETTLING_SECONDS / 2.0);
        let mut parts_hz = self
            .echoes
            .iter()
            .map(|echo| &echo.0)
            .chain(&self.drone.parts_hz);
        if self.echoes.iter().any(|echo| is_harmonic(&echo.0))
            || (is_changing && parts_hz.any(|hz| is_within(*hz, CHANGING_CENTS)))
        {
            return true;
        }
        match self.drone.parts_hz.iter().any(is_harmonic) {
            true => self.age_seconds < SETTLING_SECONDS || found.power < NEAR_SHARE * self.power(),
            false => found.power < FAR_SHARE * self.power(),
        }
    }
}

/// Kalman's update. Where the two go on disagreeing by far more than they should, the old one was wrong.
fn fuse(old: Estimate, new: Estimate, belied_steps: &mut usize) -> Estimate {
    let is_belied = (new.at - old.at).norm_sqr() > 16.0 * (old.variance + new.variance);
    *belied_steps = if is_belied { *belied_steps + 1 } else { 0 };
    if *belied_steps >= BELIED_STEPS || old.variance.is_infinite() {
        return new;
    }
    // Each path shares most of its steps with the last, so it brings only a little that is new.
    let gain = old.variance / (old.variance + 4.0 * new.variance + f64::MIN_POSITIVE);
    Estimate {
        at: old.at + (new.at - old.at) * gain,
        variance: old.variance * (1.0 - gain),
    }
}
