//! A scalar reference implementation, which the SIMD code is checked and timed against.
//!
//! It runs the same filter in f64, sample by sample and corner by corner, with exact exponentials
//! in place of the tables and the nodes.

use super::blep::taylor_coefficients;
use super::stack::{Controls, Unison, scattered_phase};
use super::wave::Wave;
use crate::dsp::curve::taylor_shift;
use crate::filter::LowPass;
use num_complex::Complex64;

pub struct Reference {
    wave: Wave,
    filter: LowPass,
    taylor: [f64; 4],
    /// Each mode's rotation in one sample, and its transient.
    modes: Vec<(Complex64, Complex64)>,
    copies: Vec<UnisonCopy>,
}

/// One copy.
#[derive(Clone, Copy)]
struct UnisonCopy {
    phase: f64,
    increment: f64,
    gain: f64,
    piece: usize,
}

impl UnisonCopy {
    /// Derivatives per cycle, as derivatives per sample.
    fn scaled(&self, derivatives: [f64; 4]) -> [f64; 4] {
        std::array::from_fn(|k| self.gain * derivatives[k] * self.increment.powi(k as i32))
    }
}

impl Reference {
    pub fn new(wave: Wave, filter: &LowPass, hz: f64, copies: usize, detune_cents: f64) -> Self {
        let mut unison = Unison::default();
        let controls = Controls {
            copies,
            detune_cents,
            ..Controls::default()
        };
        unison.steer(&controls, true);
        let copy = |copy: usize| UnisonCopy {
            phase: scattered_phase(copy, copies),
            increment: hz / filter.rate_hz() * unison.ratio(copy).latest(),
            gain: unison.gain(0, copy).latest(),
            piece: wave.index_at(scattered_phase(copy, copies)),
        };
        let taylor = taylor_coefficients(filter);
        let mut reference = Self {
            copies: (0..copies).map(copy).collect(),
            modes: (filter.modes().iter())
                .map(|mode| (mode.pole.exp(), Complex64::ZERO))
                .collect(),
            taylor: std::array::from_fn(|k| taylor[k]),
            filter: filter.clone(),
            wave,
        };
        for copy in reference.copies.clone() {
            reference.jump(
                copy.scaled(reference.wave.pieces()[copy.piece].at(copy.phase)),
                0.0,
            );
        }
        reference
    }

    /// The input's value and derivatives jumped, `time` ago.
    fn jump(&mut self, jumps: [f64; 4], time: f64) {
        for ((_, transient), mode) in self.modes.iter_mut().zip(self.filter.modes()) {
            let inverse = mode.pole.inv();
            let sum = jumps
                .iter()
                .rev()
                .fold(Complex64::ZERO, |sum, jump| (sum + jump) * inverse);
            *transient += mode.weight * sum * (mode.pole * time).exp();
        }
    }

    pub fn render(&mut self, output: &mut [f32]) {
        for sample in output {
            self.modes
                .iter_mut()
                .for_each(|(rotation, transient)| *transient *= *rotation);
            let mut value = 0.0;
            for index in 0..self.copies.len() {
                let mut copy = self.copies[index];
                copy.phase += copy.increment;
                while copy.phase >= self.wave.pieces()[copy.piece].end {
                    copy.piece = (copy.piece + 1) % self.wave.pieces().len();
                    copy.phase -= f64::from(u8::from(copy.piece == 0));
                    let piece = self.wave.pieces()[copy.piece];
                    self.jump(
                        copy.scaled(piece.jumps),
                        (copy.phase - piece.start) / copy.increment,
                    );
                }
                let piece = &self.wave.pieces()[copy.piece];
                let input = copy.scaled(taylor_shift(piece.derivatives, copy.phase - piece.start));
                value += input
                    .iter()
                    .zip(self.taylor)
                    .map(|(u, h)| u * h)
                    .sum::<f64>();
                self.copies[index] = copy;
            }
            *sample = (value + self.modes.iter().map(|(_, z)| z.re).sum::<f64>()) as f32;
        }
    }
}
