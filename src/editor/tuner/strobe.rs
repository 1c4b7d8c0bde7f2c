//! A strobe: the phases of four harmonics of a note against those of its target.

use crate::editor::layout::Cut;
use crate::editor::theme;
use crate::editor::widgets::label;
use crate::synth::player::Loop;
use crate::tuning::pitch::Probe;
use egui::{Align, Color32, Mesh, Rect, Ui, lerp, pos2};
use num_complex::Complex64;
use std::f64::consts::TAU;

const BANDS: usize = 4;
/// Stripes across the first band. Harmonic `k` has `k` times as many, so all move at one speed.
const STRIPES: f64 = 4.0;
/// Stripes that pass faster than this would seem to run backwards on a screen, so they blur.
const BLUR_HZ: f64 = 12.0;

/// Each harmonic's amplitude, and its lead over the target.
pub type Phasors = [Complex64; BANDS];

/// For a note whose fundamental is `lead` cycles ahead.
pub fn phasors(levels: [f64; BANDS], lead: f64) -> Phasors {
    let loudest = levels.into_iter().fold(f64::MIN_POSITIVE, f64::max);
    std::array::from_fn(|band| {
        Complex64::from_polar(levels[band] / loudest, TAU * (band + 1) as f64 * lead)
    })
}

/// Reads the very samples that the bench is playing, so it wavers as the pipe does and needs no
/// measured pitch.
#[derive(Default)]
pub struct Strobe {
    /// The harmonic in the first band.
    first: u32,
    /// One for each harmonic below Nyquist.
    probes: Vec<Probe>,
    /// The drone's period, in samples of the recording.
    period: f64,
    travelled: f64,
    /// The drone's phase, in cycles.
    reference: f64,
    pub phasors: Phasors,
}

impl Strobe {
    /// `working_hz` is the frequency in the recording that is being played at the drone's.
    pub fn read(&mut self, sound: &Loop, working_hz: f64, first: u32, travelled: f64) {
        let period = sound.rate_hz / working_hz;
        if (period, first) != (self.period, self.first) {
            let numbers =
                (first..first + BANDS as u32).filter(|number| period > 2.0 * f64::from(*number));
            self.probes = numbers
                .map(|number| Probe::new(period, number, sound.rate_hz))
                .collect();
        }
        let travelled = travelled.floor();
        self.reference = (self.reference + (travelled - self.travelled) / period).fract();
        (self.period, self.first, self.travelled) = (period, first, travelled);
        let ahead = &sound.samples[travelled as usize % sound.samples.len()..];
        self.phasors = std::array::from_fn(|band| {
            let samples = ahead.iter().chain(sound.samples.iter().cycle());
            let phasor = self.probes.get(band).map(|probe| probe.read(samples));
            let number = f64::from(first) + band as f64;
            phasor.unwrap_or_default() * Complex64::cis(-TAU * number * self.reference)
        });
    }
}

/// The bands show the harmonics from `first` up. A sharp note moves the stripes to the right.
pub fn paint(ui: &Ui, rect: Rect, phasors: &Phasors, first: u32, beat_hz: f64) {
    let strongest = phasors
        .iter()
        .map(|phasor| phasor.norm())
        .fold(0.02, f64::max);
    for (band, mut rect) in rect.rows::<BANDS>(4.0).into_iter().enumerate() {
        let (number, phasor) = (f64::from(first) + band as f64, phasors[band]);
        label(
            ui,
            rect.cut_left(22.0),
            Align::Min,
            &format!("{number}×"),
            theme::SMALL,
            theme::FAINT,
        );
        // The square root keeps a harmonic 30 dB down in sight.
        let strength = (phasor.norm() / strongest).powf(0.35);
        let contrast = 1.0 / (1.0 + (number * beat_hz / BLUR_HZ).powi(4));
        let shade = |x: f64| {
            let wave = (TAU * STRIPES * number / f64::from(first) * (x - 0.5) - phasor.arg()).cos();
            let stripe = 0.5 + 0.5 * contrast * (5.0 * wave).clamp(-1.0, 1.0);
            let vignette = (8.0 * x.min(1.0 - x)).min(1.0);
            theme::GRID.lerp_to_gamma(theme::ACCENT, (0.9 * strength * stripe * vignette) as f32)
        };
        ui.painter().add(shaded(rect, shade));
    }
}

/// A rectangle whose colour is a function of the way across it.
fn shaded(rect: Rect, shade: impl Fn(f64) -> Color32) -> Mesh {
    let mut mesh = Mesh::default();
    let columns = rect.width() as u32;
    for column in 0..=columns {
        let share = f64::from(column) / f64::from(columns);
        let (x, color) = (lerp(rect.x_range(), share as f32), shade(share));
        mesh.colored_vertex(pos2(x, rect.top()), color);
        mesh.colored_vertex(pos2(x, rect.bottom()), color);
    }
    for corner in (0..2 * columns).step_by(2) {
        mesh.add_triangle(corner, corner + 1, corner + 2);
        mesh.add_triangle(corner + 1, corner + 2, corner + 3);
    }
    mesh
}
