//! A picture of how a preset sounds, from one note played by the real engine.

use crate::editor::workers::{Task, Workers};
use crate::files::preset::Preset;
use crate::synth::Engine;
use crate::synth::midi::event::{Event, Note};
use crate::synth::params::Main;
use crate::synth::patch::Patch;
use std::sync::Arc;

/// Enough for a picture, and cheap.
const RATE_HZ: usize = 22_050;
const NOTE: Note = Note {
    channel: 0,
    key: 57,
    id: None,
};
/// Three cycles of that key, which is 220 Hz.
const WAVE_FRAMES: usize = 300;
const STEP_FRAMES: usize = RATE_HZ / 20;
/// The key is down for a second, and half a second of its release follows.
const HELD_STEPS: usize = 20;
const STEPS: usize = 30;
/// So many are made before any is shown.
const BATCH: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct Thumbnail {
    /// The loudness over time, from 0 to 1.
    pub contour: Vec<f32>,
    /// A few cycles at the loudest time, from −1 to 1.
    pub wave: Vec<f32>,
}

fn normalized(mut levels: Vec<f32>) -> Vec<f32> {
    let peak = levels
        .iter()
        .fold(1e-6, |peak, level| level.abs().max(peak));
    levels.iter_mut().for_each(|level| *level /= peak);
    levels
}

impl Thumbnail {
    pub fn of(preset: &Preset) -> Self {
        let Ok(mut engine) = Engine::new(RATE_HZ as f64) else {
            return Self::default();
        };
        let mut patch = Patch::default();
        preset.apply(&mut patch);
        patch.values.set(Main::Pan, 0.0);
        engine.set_patch(&patch);
        engine.handle(Event::NoteOn {
            note: NOTE,
            velocity: 0.8,
        });
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; STEPS * STEP_FRAMES]);
        let held = HELD_STEPS * STEP_FRAMES;
        engine.render(&mut left[..held], &mut right[..held]);
        engine.handle(Event::NoteOff(NOTE.into()));
        engine.render(&mut left[held..], &mut right[held..]);

        let rms = |step: &[f32]| step.iter().map(|x| x * x).sum::<f32>().sqrt();
        let contour = normalized(left.chunks(STEP_FRAMES).map(rms).collect());
        let loudest = contour.iter().position(|level| *level > 0.9).unwrap_or(0);
        // Past the click of the attack, and from a trough, so that like waves look alike.
        let stretch = &left[loudest * STEP_FRAMES..][STEP_FRAMES / 2..STEP_FRAMES];
        let starts = stretch[..WAVE_FRAMES / 2].iter().enumerate();
        let start = starts
            .min_by(|a, b| a.1.total_cmp(b.1))
            .map_or(0, |start| start.0);
        let pairs = stretch[start..][..WAVE_FRAMES].chunks(2);
        let wave = normalized(pairs.map(|pair| pair.iter().sum()).collect());
        Self { contour, wave }
    }
}

type Picture = (Arc<Preset>, Thumbnail);

/// Made on a worker as they are asked for, and kept while their presets stay the same.
#[derive(Default)]
pub struct Thumbnails {
    made: Vec<Picture>,
    wanted: Vec<Arc<Preset>>,
    making: Task<Vec<Picture>>,
}

impl Thumbnails {
    pub fn get(&mut self, preset: &Arc<Preset>) -> Option<&Thumbnail> {
        let found = self
            .made
            .iter_mut()
            .find(|(made_of, _)| Arc::ptr_eq(made_of, preset) || made_of == preset);
        if let Some((made_of, thumbnail)) = found {
            // From now on the two compare as pointers.
            made_of.clone_from(preset);
            return Some(thumbnail);
        }
        self.wanted.push(preset.clone());
        None
    }

    /// Call it in each frame, after every [`Thumbnails::get`].
    pub fn follow(&mut self, ui: &egui::Ui, workers: &mut Workers) {
        let mut wanted = std::mem::take(&mut self.wanted);
        if let Some(pictures) = self.making.take() {
            wanted.retain(|preset| pictures.iter().all(|picture| picture.0 != *preset));
            self.made.extend(pictures);
            ui.request_repaint();
        }
        if !wanted.is_empty() && !self.making.is_pending() {
            wanted.truncate(BATCH);
            self.making = workers.spawn(move || {
                // While one engine lives, the others share its tables.
                let _tables = Engine::new(RATE_HZ as f64);
                let picture = |preset: Arc<Preset>| (preset.clone(), Thumbnail::of(&preset));
                wanted.into_iter().map(picture).collect()
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::preset;

    #[test]
    fn no_two_factory_presets_of_one_colour_look_alike() {
        let _tables = Engine::new(RATE_HZ as f64);
        let presets = preset::factory();
        let pictures: Vec<Thumbnail> = presets.iter().map(Thumbnail::of).collect();
        let furthest = |a: &[f32], b: &[f32]| {
            std::iter::zip(a, b).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
        };
        for (index, a) in pictures.iter().enumerate() {
            for (b, other) in pictures[..index].iter().zip(presets) {
                // Three pixels, on either line.
                let is_unlike =
                    furthest(&a.wave, &b.wave) > 0.25 || furthest(&a.contour, &b.contour) > 0.25;
                assert!(
                    is_unlike || other.category != presets[index].category,
                    "{} and {}",
                    presets[index].name,
                    other.name
                );
            }
        }
    }
}
