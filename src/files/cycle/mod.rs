//! Imports wavetables and single cycles as custom waves.
//!
//! [`source`] finds the cycles in a file. For each, [`knots`] chooses where the points go and how
//! they are joined, and [`outline`] fits their levels and bends to all the samples at once.

mod knots;
mod outline;
mod source;
#[cfg(test)]
mod tests;

pub use source::{CYCLE_SAMPLES, CycleError, EXTENSIONS, Source};

use crate::synth::drawing::Drawing;
use outline::Outline;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A point may stand beyond its frame's samples, at an edge or in noise. Past this it is cut back,
/// so that one frame does not make a whole table quiet.
const TABLE_HEADROOM: f64 = 1.15;

/// Cycles as segments, each centred, and all scaled alike so that the largest fills the editor.
#[derive(Clone, Debug)]
pub struct Fit {
    /// One for a single cycle.
    pub frames: Vec<Drawing>,
    /// What the segments miss at the file's samples, against the cycles, in RMS.
    #[cfg(test)]
    pub error_db: f64,
    /// What was fitted and how well, and what was left out, in sentences.
    pub report: String,
}

/// The sum of squares about the mean.
fn energy(samples: &[f64]) -> f64 {
    let mean = samples.iter().sum::<f64>() / samples.len() as f64;
    samples.iter().map(|level| (level - mean).powi(2)).sum()
}

/// An exact fit is shown at the floor of f32, and so is a silent frame.
fn error_db(missed: f64, whole: f64) -> f64 {
    let share = if whole > 0.0 { missed / whole } else { 0.0 };
    10.0 * share.max(1e-14).log10()
}

/// The threads end with the call, as they must in a plugin that may be unloaded next.
fn outlines(cycles: &[Vec<f64>], on_frame: impl Fn() + Sync) -> Vec<Outline> {
    let outlines: Vec<OnceLock<Outline>> = cycles.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let take_next = || Some(next.fetch_add(1, Relaxed)).filter(|index| *index < cycles.len());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        for _ in 0..cores.min(cycles.len()) {
            scope.spawn(|| {
                while let Some(index) = take_next() {
                    outlines[index].get_or_init(|| Outline::of(&cycles[index]));
                    on_frame();
                }
            });
        }
    });
    (outlines.into_iter().filter_map(OnceLock::into_inner)).collect()
}

impl Source {
    /// Fits segments to each cycle, and calls `on_frame` as each is done.
    pub fn fit(&self, on_frame: impl Fn() + Sync) -> Fit {
        let outlines = outlines(&self.cycles, on_frame);
        let largest =
            |size: fn(&Outline) -> f64| outlines.iter().map(size).fold(f64::MIN_POSITIVE, f64::max);
        let mut scale = largest(Outline::reach);
        if outlines.len() > 1 {
            scale = scale.min(TABLE_HEADROOM * largest(|outline| outline.amplitude));
        }
        let frames: Vec<Drawing> = outlines.iter().map(|o| o.drawing(scale)).collect();

        let energies = |(cycle, drawing): (&Vec<f64>, &Drawing)| {
            let length = cycle.len() as f64;
            let miss = |(n, level)| scale * drawing.level_at(n as f64 / length) - level;
            let misses: Vec<f64> = cycle.iter().enumerate().map(miss).collect();
            (energy(&misses), energy(cycle))
        };
        let (missed, whole): (Vec<f64>, Vec<f64>) =
            self.cycles.iter().zip(&frames).map(energies).unzip();
        let overall_db = error_db(missed.iter().sum(), whole.iter().sum());
        let each_db = std::iter::zip(missed, whole).map(|(missed, whole)| error_db(missed, whole));
        let (worst, worst_db) = (1..)
            .zip(each_db)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((1, overall_db));

        let points = frames.iter().map(|frame| frame.points().len());
        let (name, points) = (&self.name, points.max().unwrap_or(0));
        let summary = match frames.len() {
            1 => format!("Fitted {name} with {points} points. The error is {overall_db:.1} dB."),
            count => format!(
                "Fitted {name} as {count} frames of up to {points} points. The error is \
                 {overall_db:.1} dB, and {worst_db:.1} dB in the worst frame, number {worst}."
            ),
        };
        Fit {
            frames,
            #[cfg(test)]
            error_db: overall_db,
            report: [&[summary], &self.notes[..]].concat().join(" "),
        }
    }
}
