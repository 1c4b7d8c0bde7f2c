//! Plays a looped recording against the drone, at a speed that the editor sets.

mod resample;
#[cfg(test)]
mod tests;

use atomic_float::AtomicF64;
use resample::Resampler;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use triple_buffer::{Input, Output, triple_buffer};

/// The time for a start, a stop, or a change of level across the whole range.
const FADE_SECONDS: f64 = 0.02;
/// The most samples of the recording per sample of output, which bounds the cost.
const MAX_STEP: f64 = 16.0;

/// One channel of sound whose end joins its start.
#[derive(Debug)]
pub struct Loop {
    pub samples: Vec<f32>,
    pub rate_hz: f64,
    /// Otherwise it is played once, and silence follows.
    pub repeats: bool,
}

#[derive(Default)]
struct Shared {
    /// Written by the editor.
    speed: AtomicF64,
    gain: AtomicF64,
    /// Written by the audio thread: samples of the loop played since it started.
    travelled: AtomicF64,
}

/// The audio thread's half. It never allocates, frees or locks.
pub struct Player {
    /// It only borrows a loop: each is dropped by the write that replaces it.
    sound: Output<Option<Arc<Loop>>>,
    shared: Arc<Shared>,
    resampler: Resampler,
    rate_hz: f64,
    step: f64,
    gain: f64,
    fade: f64,
    travelled: f64,
}

/// The editor's half.
pub struct Remote {
    sound: Input<Option<Arc<Loop>>>,
    shared: Arc<Shared>,
}

/// Makes both halves.
pub fn pair() -> (Player, Remote) {
    let (input, output) = triple_buffer(&None);
    let shared = Arc::new(Shared::default());
    let player = Player {
        sound: output,
        shared: shared.clone(),
        resampler: Resampler::new(),
        rate_hz: 48_000.0,
        step: 0.0,
        gain: 0.0,
        fade: 0.0,
        travelled: 0.0,
    };
    let remote = Remote {
        sound: input,
        shared,
    };
    (player, remote)
}

impl Player {
    pub fn activate(&mut self, rate_hz: f64) {
        self.rate_hz = rate_hz;
        self.fade = 0.0;
    }

    pub fn is_sounding(&self) -> bool {
        self.sound.updated() || self.sound.peek_output_buffer().is_some()
    }

    /// Adds the recording to both channels.
    pub fn add_to(&mut self, left: &mut [f32], right: &mut [f32]) {
        if !self.is_sounding() {
            return;
        }
        let slew = 1.0 / (FADE_SECONDS * self.rate_hz);
        let (speed, gain) = (
            self.shared.speed.load(Relaxed),
            self.shared.gain.load(Relaxed),
        );
        for (left, right) in left.iter_mut().zip(right) {
            if self.fade == 0.0 && self.sound.update() {
                (self.travelled, self.gain) = (0.0, gain);
            }
            // A loop that has a successor fades out at the speed and level that it had.
            let leaving = self.sound.updated();
            let Some(sound) = self.sound.peek_output_buffer() else {
                break;
            };
            if !leaving {
                self.step = (speed * sound.rate_hz / self.rate_hz).clamp(0.0, MAX_STEP);
                self.gain += (gain - self.gain).clamp(-slew, slew);
            }
            self.fade = (self.fade + if leaving { -slew } else { slew }).clamp(0.0, 1.0);
            if !sound.repeats && self.travelled >= sound.samples.len() as f64 {
                continue;
            }
            let position = self.travelled % sound.samples.len() as f64;
            let level = self.gain * self.fade * self.fade * (3.0 - 2.0 * self.fade);
            let sample = level as f32 * self.resampler.read(&sound.samples, position, self.step);
            *left += sample;
            *right += sample;
            self.travelled += self.step;
        }
        self.shared.travelled.store(self.travelled, Relaxed);
    }
}

impl Remote {
    /// Fades to another loop, or to silence.
    pub fn play(&mut self, sound: Option<Arc<Loop>>) {
        self.sound
            .write(sound.filter(|sound| !sound.samples.is_empty()));
    }

    /// Sets the ratio of played to recorded pitch, and the level.
    pub fn set(&self, speed: f64, gain: f64) {
        if speed.is_finite() && gain.is_finite() {
            self.shared.speed.store(speed, Relaxed);
            self.shared.gain.store(gain, Relaxed);
        }
    }

    /// Samples of the current loop played so far, over all its laps.
    pub fn travelled(&self) -> f64 {
        self.shared.travelled.load(Relaxed)
    }
}
