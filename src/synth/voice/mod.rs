//! One sounding note: oscillators, noise, filters and amplitude envelope.
//!
//! A voice counts its ticks from its own first sample and computes a whole tick at a time, so the
//! host's block size cannot change the sound. A release rewrites the rest of the tick's envelope.

pub mod allocator;
mod change;
mod controls;
mod gestures;
mod modulators;
mod newest;
mod noise;
mod oscillators;
mod tone;
mod workspace;

pub use change::{CROSSFADE_SECONDS, LINGERING_SECONDS};
pub use controls::FULL_NOTE;
pub use newest::{Feed, NewestNote};
pub use oscillators::shaping_kinds;
pub use tone::fm_cycles;
pub use workspace::Workspace;

use super::TICK;
use super::filters::{Network, Paths, Tools};
use super::midi::channels::Channels;
use super::midi::event::Note;
use super::modulation::envelope::Envelope;
use super::modulation::live::Live;
use super::params::{AMP_ENV, NOISE, Source};
use super::random::Random;
use super::settings::Settings;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::spline::Spline;
use crate::oscillator::{OUTPUTS, OscillatorBank};
use change::{Crossfade, History};
use controls::{Controls, Moment, Point};
use fearless_simd::Simd;
use noise::Noise;
use oscillators::Oscillators;

/// What keeps a note from its release.
#[derive(Clone, Copy, PartialEq)]
pub enum Gate {
    Key,
    Pedal,
    Released,
    /// Stolen or choked: it fades in a few milliseconds, and no longer counts as a voice.
    Cut,
    /// It plays the sound from before a change of preset, and no longer counts as a voice either.
    Outgoing,
}

/// The preset that a voice plays: the present one, or the one before the last change.
#[derive(Clone, Copy, PartialEq)]
pub enum Sound {
    Current,
    Outgoing,
}

impl Gate {
    pub fn sound(self) -> Sound {
        match self {
            Self::Outgoing => Sound::Outgoing,
            _ => Sound::Current,
        }
    }

    /// Whether the voice still belongs to its note, and so answers its events.
    pub fn is_live(self) -> bool {
        !matches!(self, Self::Cut | Self::Outgoing)
    }
}

pub struct Voice {
    pub note: Note,
    pub gate: Gate,
    /// The key was down when the sostenuto pedal was pressed.
    pub is_caught: bool,
    pub controls: Controls,
    /// The latest control point, once there has been one.
    point: Option<Point>,
    /// What the voice told its controls for that point.
    moment: Moment,
    oscillators: Oscillators,
    backend: Backend,
    noise: Noise,
    filters: Network,
    gains: [Spline; 2],
    /// The amplitude envelope at the end of the tick, and at an earlier frame of it.
    envelope: Envelope,
    checkpoint: (usize, Envelope),
    /// The sustain level, and its samples in the tick.
    sustain: (Spline, [f64; TICK]),
    /// The tick's audio and envelope, and how many of its frames have been played.
    paths: Paths,
    levels: [f32; TICK],
    played: usize,
    history: History,
    crossfade: Crossfade,
}

impl Voice {
    pub fn new(backend: Backend) -> Self {
        Self {
            note: Moment::AT_REST.note,
            gate: Gate::Cut,
            is_caught: false,
            controls: Controls::new(0.0, 0.0, &mut Random::default()),
            point: None,
            moment: Moment::AT_REST,
            oscillators: Oscillators::new(backend),
            backend,
            noise: Noise::default(),
            filters: Network::new(),
            gains: Default::default(),
            envelope: Envelope::default(),
            checkpoint: (0, Envelope::default()),
            sustain: Default::default(),
            paths: Paths::default(),
            levels: [0.0; TICK],
            played: TICK,
            history: History::default(),
            crossfade: Crossfade::default(),
        }
    }

    /// Begins a note from silence. Nothing of the voice's last note carries over.
    pub fn start(
        &mut self,
        note: Note,
        velocity: f64,
        key_hz: f64,
        settings: &Settings,
        mut random: Random,
    ) {
        (self.note, self.gate, self.is_caught) = (note, Gate::Key, false);
        self.controls = Controls::new(velocity, key_hz, &mut random);
        (self.envelope, self.history) = (Envelope::attacking(), History::default());
        self.restart_audio(settings, random);
    }

    fn restart_audio(&mut self, settings: &Settings, mut random: Random) {
        self.oscillators.restart(&settings.values, &mut random);
        self.noise = Noise::new(random);
        (self.point, self.played, self.crossfade) = (None, TICK, Crossfade::default());
    }

    pub fn release(&mut self, settings: &Settings) {
        self.gate = Gate::Released;
        self.controls.modulators.release();
        self.redirect_envelope(settings, Envelope::release);
    }

    pub fn cut(&mut self, settings: &Settings) {
        self.gate = Gate::Cut;
        self.redirect_envelope(settings, Envelope::cut);
    }

    /// Changes the envelope's course from the very next sample.
    fn redirect_envelope(&mut self, settings: &Settings, change: impl FnOnce(&mut Envelope)) {
        if self.played < TICK {
            let from = self.checkpoint.0;
            self.envelope = self.checkpoint.1;
            self.run_envelope(settings, from..self.played);
        }
        change(&mut self.envelope);
        self.checkpoint = (self.played, self.envelope);
        self.run_envelope(settings, self.played..TICK);
    }

    #[inline(always)]
    fn run_envelope(&mut self, settings: &Settings, frames: std::ops::Range<usize>) {
        let timing = self.controls.modulators.timing(AMP_ENV, settings);
        (self.envelope).run(
            timing,
            &self.sustain.1[frames.clone()],
            &mut self.levels[frames],
        );
    }

    pub fn level(&self) -> f64 {
        self.envelope.level
    }

    pub fn has_sounded(&self) -> bool {
        self.point.is_some()
    }

    pub fn is_finished(&self) -> bool {
        self.envelope.is_done() && self.played == TICK
    }

    /// The oscillators, the first one's frequency, and the gain into the left channel before Volume.
    pub fn inspect(&self) -> Option<(&OscillatorBank<OUTPUTS>, f64, f64)> {
        let point = self.point.as_ref()?;
        Some((&self.oscillators.bank, point.pitches_hz[0], point.gains[0]))
    }

    pub fn live(&self, settings: &Settings) -> Live {
        let modulators = &self.controls.modulators;
        Live {
            sources: modulators.sources.levels.map(|source| source as f32),
            offsets: modulators.offsets.map(|offset| offset as f32),
            cutoffs_hz: (self.point.unwrap_or_default().filters)
                .map(|filter| filter.cutoff_hz as f32),
            envelopes: modulators.envelope_places(self.envelope, settings),
            lfo_cycles: modulators.lfo_cycles(settings),
        }
    }

    /// Adds up to a tick of audio. Both slices have the same length.
    pub fn add_to(
        &mut self,
        settings: &Settings,
        channels: &Channels,
        workspace: &mut Workspace,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let ready = (TICK - self.played).min(left.len());
        self.play(&mut left[..ready], &mut right[..ready]);
        if ready < left.len() && !self.envelope.is_done() {
            self.tick(settings, channels, workspace);
            self.play(&mut left[ready..], &mut right[ready..]);
        }
    }

    #[inline]
    fn play(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = self.played..self.played + left.len();
        for (output, audio) in [left, right].into_iter().zip(self.paths.output()) {
            for ((output, sample), level) in output
                .iter_mut()
                .zip(&audio[frames.clone()])
                .zip(&self.levels[frames.clone()])
            {
                *output += sample * level;
            }
        }
        self.played = frames.end;
    }

    fn tick(&mut self, settings: &Settings, channels: &Channels, workspace: &mut Workspace) {
        // The splines start level at the first point, so the first tick needs two.
        for _ in 0..1 + usize::from(self.point.is_none()) {
            self.steer(settings, channels);
        }
        let Workspace {
            oscillators,
            filters,
        } = workspace;
        self.paths.rows = (self.oscillators).render(settings, oscillators, &mut self.paths.frames);
        (self.checkpoint, self.played) = ((0, self.envelope), 0);
        vectorized!(self.backend, simd => self.shape(simd, settings, filters));
        (self.history).record(
            self.paths.output(),
            self.levels[0],
            self.envelope.is_delayed(),
        );
        if self.gate == Gate::Outgoing && self.crossfade.is_over() {
            self.envelope = Envelope::default();
        }
    }

    /// Pushes the next control point.
    #[inline]
    fn steer(&mut self, settings: &Settings, channels: &Channels) {
        let is_start = self.point.is_none();
        let mut ahead = self.envelope;
        if !is_start && settings.matrix.uses(Source::AmpEnv) {
            ahead.skip_tick(
                self.controls.modulators.timing(AMP_ENV, settings),
                self.sustain.0.latest(),
            );
        }
        self.moment = Moment {
            note: self.note,
            is_key_down: self.gate == Gate::Key,
            is_start,
            amp_level: ahead.level,
        };
        let point = self.controls.next(self.moment, settings, channels);
        self.oscillators
            .steer(&point, &mut self.controls, settings, is_start);
        self.point = Some(point);
        (self.noise).steer(point.noise, &settings.filters.sends[NOISE], is_start);
        let smoothing = (!is_start).then_some(&settings.smoothing);
        (self.filters).steer(
            point.filters,
            &settings.filters,
            settings.rate_hz,
            smoothing,
        );
        let share = self.crossfade.next_share();
        for (gain, point) in self.gains.iter_mut().zip(point.gains) {
            gain.push_or_start(point * share, is_start);
        }
        self.sustain.0.push_or_start(point.sustain, is_start);
    }

    /// Everything after the oscillators.
    #[inline(always)]
    fn shape<S: Simd>(&mut self, simd: S, settings: &Settings, tools: &mut Tools) {
        let paths = &mut self.paths;
        let is_stereo = paths.rows.contains(&2) | self.noise.add_to(simd, settings.rate_hz, paths);
        let output = self.filters.run(simd, tools, paths, is_stereo);
        for (audio, gain) in output.iter_mut().zip(&self.gains) {
            gain.scale(simd, audio);
        }
        let (sustain, samples) = &mut self.sustain;
        if !sustain.is_steady() || [samples[0], samples[TICK - 1]] != [sustain.latest(); 2] {
            *samples = sustain.samples(simd);
        }
        self.run_envelope(settings, 0..TICK);
    }
}
