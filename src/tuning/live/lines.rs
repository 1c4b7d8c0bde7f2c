//! The drone's harmonics, which are lines in the spectrum: subtracts them, and measures what arrives there.

use super::circle::{self, Estimate};
use super::resonators::{LANES, Resonators};
use super::{HOP_SECONDS, STEP_HOPS};
use num_complex::Complex64;
use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

/// The lines are measured under a Hann window of so many steps. It parts lines that are 10 Hz apart.
pub const WINDOW_STEPS: usize = 4;
/// The steps that are kept, over which beats are followed.
pub const BEAT_STEPS: usize = 32;
/// The input's clock may differ from the output's by this much: half a cent.
pub const CLOCK_ERROR: f64 = 3e-4;
/// The rounds of Gauss-Seidel that share a sound out between lines that lie close together.
const FIT_ROUNDS: usize = 12;

pub struct Line {
    pub hz: f64,
    /// In cycles, at the next sample.
    phase: f64,
    /// As it arrives. Until it is learned, the variance is infinite.
    pub drone: Estimate,
    /// As it arrived before it was last learned anew.
    pub former: Complex64,
    /// The power that the drone had here when it could last be heard, and that of the noise.
    pub known: f64,
    pub noise: f64,
    /// For how many steps the beats have contradicted `drone`.
    pub belied_steps: usize,
    /// The phasor of all that was heard here at each step, and the line's own at that time.
    heard: VecDeque<[Complex64; 2]>,
    /// The lines that the window does not part from this one, each with its gain here.
    neighbours: Vec<(usize, f64)>,
}

impl Line {
    /// Whether another line lies too near for the window to part them.
    pub fn is_crowded(&self) -> bool {
        !self.neighbours.is_empty()
    }
}

pub struct Lines {
    pub all: Vec<Line>,
    rate_hz: f64,
    top_hz: f64,
    /// The output's clock against the input's.
    clock: f64,
    window: Vec<f64>,
    /// The input since the last change, up to a window of it.
    input: Vec<f64>,
    hops: usize,
}

impl Lines {
    pub fn new(rate_hz: f64, top_hz: f64) -> Self {
        let length = WINDOW_STEPS * STEP_HOPS * (HOP_SECONDS * rate_hz).round() as usize;
        // Scaled so that a line's phasor has its amplitude.
        let hann = |n| 4.0 / length as f64 * (PI * (n as f64 + 0.5) / length as f64).sin().powi(2);
        Self {
            all: Vec::new(),
            rate_hz,
            top_hz,
            clock: 1.0,
            window: (0..length).map(hann).collect(),
            input: Vec::new(),
            hops: 0,
        }
    }

    fn window_seconds(&self) -> f64 {
        self.window.len() as f64 / self.rate_hz
    }

    /// Makes the lines of these fundamentals.
    pub fn tune(&mut self, parts_hz: &[f64]) {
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
                former: Complex64::ZERO,
                known: 0.0,
                noise: 0.0,
                belied_steps: 0,
                heard: VecDeque::new(),
                neighbours: near.filter_map(leak).collect(),
            }
        };
        self.all = all_hz.iter().enumerate().map(line).collect();
    }

    /// What has been heard no longer tells how the drone arrives.
    pub fn unlearn(&mut self) {
        for line in &mut self.all {
            line.drone.variance = f64::INFINITY;
            line.heard.clear();
        }
        self.input.clear();
    }

    /// The sum of the lines' squared amplitudes.
    pub fn power(&self) -> f64 {
        self.all.iter().map(|line| line.drone.at.norm_sqr()).sum()
    }

    /// Subtracts the drone from one hop. Returns whether the lines' paths have gained a step.
    pub fn subtract(&mut self, samples: &mut [f32]) -> bool {
        self.input.extend(samples.iter().map(|x| f64::from(*x)));
        (self.input).drain(..self.input.len().saturating_sub(self.window.len()));
        let turn = TAU * self.clock / self.rate_hz;
        for lines in self.all.chunks(LANES) {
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
        let seconds = samples.len() as f64 / self.rate_hz;
        for line in &mut self.all {
            line.phase = (line.phase + line.hz * self.clock * seconds).fract();
        }
        self.hops += 1;
        let is_step = self.hops.is_multiple_of(STEP_HOPS) && self.input.len() == self.window.len();
        if is_step {
            self.measure(turn);
        }
        is_step
    }

    /// Adds each line's phasor over the last window to its path, by Goertzel's recurrence.
    fn measure(&mut self, turn: f64) {
        let weighted: Vec<f64> = (self.input.iter().zip(&self.window))
            .map(|(x, weight)| x * weight)
            .collect();
        let to_middle = (self.window.len() + 1) as f64 / 2.0;
        for lines in self.all.chunks_mut(LANES) {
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

    /// A line's path from one step on, without what the others leak into it if they have these phasors.
    fn path(&self, index: usize, first: usize, phasors: &[Complex64]) -> Vec<Complex64> {
        let line = &self.all[index];
        let step = |(step, [heard, own]): (usize, &[Complex64; 2])| {
            let leak = |&(other, gain): &(usize, f64)| {
                phasors[other] * self.all[other].heard[step][1] * gain
            };
            heard - line.neighbours.iter().map(leak).sum::<Complex64>() * own.conj()
        };
        line.heard
            .iter()
            .enumerate()
            .skip(first)
            .map(step)
            .collect()
    }

    fn phasors(&self) -> Vec<Complex64> {
        self.all.iter().map(|line| line.drone.at).collect()
    }

    /// Each line's whole path, if its neighbours are as they were learned.
    pub fn paths(&self) -> Vec<Vec<Complex64>> {
        let phasors = self.phasors();
        (0..self.all.len())
            .map(|index| self.path(index, 0, &phasors))
            .collect()
    }

    /// Each line's last steps, once there are so many, if its neighbours are the steady tones that
    /// fit those steps best. A tempered chord then stands still even where it is wrongly learned.
    pub fn latest_paths(&self, steps: usize) -> Option<Vec<Vec<Complex64>>> {
        let first = self.all.first()?.heard.len().checked_sub(steps)?;
        let (mut phasors, indices) = (self.phasors(), 0..self.all.len());
        let crowded = indices
            .clone()
            .filter(|index| self.all[*index].is_crowded());
        for index in std::iter::repeat_n(crowded, FIT_ROUNDS).flatten() {
            phasors[index] = circle::mean(&self.path(index, first, &phasors)).at;
        }
        Some(
            indices
                .map(|index| self.path(index, first, &phasors))
                .collect(),
        )
    }

    /// Corrects the clock by a share of its error. While the drone sounds alone, its paths turn for
    /// no other reason.
    pub fn follow_clock(&mut self, paths: &[Vec<Complex64>], share: f64) {
        let (mut turns, mut weights) = (0.0, 0.0);
        for (line, path) in self.all.iter().zip(paths) {
            let turn = circle::turn(path);
            if !line.is_crowded() && turn.norm() > 100.0 * line.noise {
                let weight = turn.norm() * line.hz;
                (turns, weights) = (turns + weight * turn.arg(), weights + weight * line.hz);
            }
        }
        if weights == 0.0 {
            return;
        }
        let step_seconds = self.window_seconds() / WINDOW_STEPS as f64;
        let error = turns / (TAU * step_seconds * weights);
        let clock = (self.clock + share * error).clamp(1.0 - CLOCK_ERROR, 1.0 + CLOCK_ERROR);
        let change = clock - std::mem::replace(&mut self.clock, clock);
        // The paths are redrawn as the new clock would have had them, so that no error counts twice.
        for line in &mut self.all {
            let step = Complex64::cis(TAU * line.hz * change * step_seconds);
            let mut turn = step.powu(WINDOW_STEPS as u32 / 2);
            line.drone.at *= turn;
            for [heard, own] in line.heard.iter_mut().rev() {
                (*heard, *own, turn) = (*heard * turn, *own * turn.conj(), turn * step);
            }
        }
    }
}
