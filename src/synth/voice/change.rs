//! What a change of preset does to a note.
//!
//! The note's voice keeps the old sound and fades out. A held note that can still be heard gets a
//! second voice, which fades in with the new sound as it would be had the note begun with it. So no
//! mixture of the two presets' settings is ever played.

use super::controls::{Controls, Moment};
use super::{Gate, Voice};
use crate::dsp::fade::ease;
use crate::synth::midi::channels::Channels;
use crate::synth::midi::event::Note;
use crate::synth::modulation::envelope::Envelope;
use crate::synth::params::{AMP_ENV, Env, MOD_ENV};
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::{Frames, TICK};

pub const CROSSFADE_SECONDS: f64 = 0.02;
/// The old sound's fade where the new one is 20 dB quieter, as a pluck is by then. No released note
/// is faded faster.
pub const LINGERING_SECONDS: f64 = 0.4;
const MUCH_QUIETER: f64 = 0.1;
/// A note has died once its envelope is below this level, or its audio has been for so long. The
/// time outlasts the gaps of a gate or a tremolo.
const INAUDIBLE: f64 = 1e-4;
const DEAD_AFTER_SECONDS: f64 = 1.0;
/// A note that sustains at this level or higher is not dying, and takes the new sound in full.
const FULL_SUSTAIN: f64 = 0.1;

/// Ticks since the note began, and since it was last heard.
#[derive(Clone, Copy, Default)]
pub struct History {
    pub age_ticks: u64,
    silent_ticks: u64,
}

impl History {
    /// One sample of each tick is enough to tell. A note in its delay has not died.
    #[inline]
    pub fn record(&mut self, frames: &Frames, level: f32, is_delayed: bool) {
        let is_heard = (frames[0][0].abs() + frames[1][0].abs()) * level > INAUDIBLE as f32;
        self.age_ticks += 1;
        self.silent_ticks = if is_heard || is_delayed {
            0
        } else {
            self.silent_ticks + 1
        };
    }
}

/// A voice's share of its note, at each control point.
#[derive(Clone, Copy)]
pub struct Crossfade {
    /// The share once it has faded in: less than 1 for a note that was dying.
    gain: f64,
    /// Rises to 1 or falls to 0, by the step in each tick.
    progress: f64,
    step: f64,
    /// Control points in a row that have been zero.
    zeros: u8,
}

impl Default for Crossfade {
    fn default() -> Self {
        Self {
            gain: 1.0,
            progress: 1.0,
            step: 0.0,
            zeros: 0,
        }
    }
}

impl Crossfade {
    #[inline]
    pub fn next_share(&mut self) -> f64 {
        if self.step == 0.0 {
            return self.gain;
        }
        let share = self.gain * ease(self.progress);
        self.progress = (self.progress + self.step).clamp(0.0, 1.0);
        self.zeros = if share == 0.0 {
            self.zeros.saturating_add(1)
        } else {
            0
        };
        share
    }

    /// Its spline has reached zero for good.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.step < 0.0 && self.zeros >= 4
    }
}

fn increment_of(seconds: f64, settings: &Settings) -> f64 {
    TICK as f64 / (seconds * settings.rate_hz)
}

/// What a held note takes from one voice to the next.
#[derive(Clone, Copy)]
pub struct HeldNote {
    note: Note,
    gate: Gate,
    is_caught: bool,
    controls: Controls,
    history: History,
    /// The level of its amplitude envelope, and the highest that the new sound may give it.
    level: f64,
    ceiling: f64,
}

impl Voice {
    /// The note, unless it has been released or has died.
    pub fn held_note(&self, settings: &Settings) -> Option<HeldNote> {
        let sustain = self.controls.modulators.sustain(AMP_ENV, settings);
        let to_come = self.envelope.highest_to_come(sustain / FULL_SUSTAIN);
        let ceiling = self.crossfade.gain * to_come.min(1.0);
        let silence = self.history.silent_ticks as f64 * increment_of(DEAD_AFTER_SECONDS, settings);
        let is_held = matches!(self.gate, Gate::Key | Gate::Pedal);
        (is_held && ceiling > INAUDIBLE && silence < 1.0).then(|| HeldNote {
            note: self.note,
            gate: self.gate,
            is_caught: self.is_caught,
            controls: self.controls.carried_over(),
            history: self.history,
            level: self.crossfade.gain * self.envelope.level,
            ceiling,
        })
    }

    /// Carries a note on in a new sound. Returns whether that leaves it much quieter than it was.
    pub fn resume(
        &mut self,
        held: &HeldNote,
        settings: &Settings,
        channels: &Channels,
        random: Random,
    ) -> bool {
        (self.note, self.gate, self.is_caught) = (held.note, held.gate, held.is_caught);
        (self.controls, self.history) = (held.controls, held.history);
        self.restart_audio(settings, random);

        // A trial control point tells what the new routes do to the envelopes.
        let moment = Moment {
            note: self.note,
            is_key_down: self.gate == Gate::Key,
            is_start: true,
            amp_level: held.level,
        };
        let mut trial = self.controls;
        trial.next(moment, settings, channels);
        let (routed, age_samples) = (
            &trial.modulators,
            self.history.age_ticks as f64 * TICK as f64,
        );
        [self.envelope, self.controls.modulators.envelope] = [AMP_ENV, MOD_ENV].map(|index| {
            let (timing, sustain) = (
                routed.timing(index, settings),
                routed.sustain(index, settings),
            );
            Envelope::held_for(age_samples, timing, sustain)
        });

        if self.history.age_ticks > 0 {
            let to_come = self
                .envelope
                .highest_to_come(routed.sustain(AMP_ENV, settings));
            self.crossfade = Crossfade {
                gain: (held.ceiling / to_come).min(1.0),
                progress: 0.0,
                step: increment_of(CROSSFADE_SECONDS, settings),
                zeros: 0,
            };
        }
        self.crossfade.gain * self.envelope.level < MUCH_QUIETER * held.level
    }

    /// Leaves the voice to the old sound. A released note rings on, and any other fades.
    pub fn leave(&mut self, lingers: bool, settings: &Settings) {
        let gate = std::mem::replace(&mut self.gate, Gate::Outgoing);
        self.controls.pin();
        if gate != Gate::Released {
            let seconds = if lingers {
                LINGERING_SECONDS
            } else {
                CROSSFADE_SECONDS
            };
            self.crossfade.step = -increment_of(seconds, settings);
        }
    }

    /// Has an outgoing voice end within the new sound's release, which is the tail that hosts are told.
    pub fn follow_release(&mut self, settings: &Settings) {
        let seconds = f64::from(settings.values.get(Env::Release.of(AMP_ENV)));
        let step = -increment_of(seconds.max(LINGERING_SECONDS), settings);
        self.crossfade.step = self.crossfade.step.min(step);
    }

    /// Fades an outgoing voice as fast as a crossfade does.
    pub fn hurry(&mut self, settings: &Settings) {
        self.crossfade.step = -increment_of(CROSSFADE_SECONDS, settings);
    }
}
