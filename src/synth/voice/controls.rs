//! One note's controls: knobs, gestures and modulation, summed once a tick.

use crate::synth::channels::{Channels, Gestures};
use crate::synth::envelope::Envelope;
use crate::synth::event::{Note, per_note_params};
use crate::synth::expressions::{Expressions, PER_NOTE_PARAMS};
use crate::synth::modulation::Sources;
use crate::synth::params::*;
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::smoothing::{Memo, Smoother};
use crate::synth::{TICK, gain_of_db, lfo};

/// Key tracking and the key source are centred on middle C.
const MIDDLE_C_HZ: f64 = 261.625_565_300_598_6;
/// The key source reaches 1 this many octaves above it.
const KEY_SOURCE_OCTAVES: f64 = 4.0;

/// One oscillator's controls. The level, width and morph run from 0 to 1.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct OscillatorControls {
    pub hz: f64,
    pub level: f64,
    pub width: f64,
    pub sync: f64,
    pub morph: f64,
}

/// What the oscillators are told: two and the sub-oscillator.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tone {
    pub oscillators: [OscillatorControls; OSCILLATORS + 1],
    pub detune_cents: f64,
}

impl Tone {
    pub fn halfway_to(&self, other: &Self) -> Self {
        let oscillators = std::array::from_fn(|index| {
            let (a, b) = (self.oscillators[index], other.oscillators[index]);
            OscillatorControls {
                hz: a.hz.midpoint(b.hz),
                level: a.level.midpoint(b.level),
                width: a.width.midpoint(b.width),
                sync: a.sync.midpoint(b.sync),
                morph: a.morph.midpoint(b.morph),
            }
        });
        Self {
            oscillators,
            detune_cents: self.detune_cents.midpoint(other.detune_cents),
        }
    }

    /// Whether a frequency that is heard differs. The sync ratio sets one too.
    pub fn differs_in_pitch(&self, other: &Self) -> bool {
        self.oscillators
            .iter()
            .zip(&other.oscillators)
            .any(|(a, b)| a.level > 0.0 && (a.hz, a.sync) != (b.hz, b.sync))
    }
}

/// Where the note's controls stand at the end of a tick.
#[derive(Clone, Copy, Default)]
pub struct Targets {
    pub tone: Tone,
    pub noise_level: f64,
    pub cutoff_hz: f64,
    pub resonance: f64,
    pub gains: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub struct Controls {
    velocity: f64,
    random: f64,
    key_hz: f64,
    /// The key's frequency, where it has been retuned for later notes only.
    pub pinned_hz: Option<f64>,
    /// How far the pitch still is from the key's, and how much nearer it gets each tick.
    glide_octaves: f64,
    glide_step: f64,
    /// Another note has taken the voice over since the last tick.
    is_taken_over: bool,
    channel: Gestures,
    pub expressions: Expressions,
    /// The channel's gestures and the note's own together, smoothed. The bend is the first.
    gestures: [Smoother; 6],
    /// The host's offset to each of [`per_note_params`], smoothed.
    offsets: Option<[Smoother; PER_NOTE_PARAMS]>,
    pub envelope: Envelope,
    /// Each LFO's cycles since the note began, and its level with the edges rounded.
    lfos: [(f64, Smoother); LFOS],
    pitch_ratios: [Memo; OSCILLATORS + 1],
    key_octaves: Memo,
    cutoff_ratio: Memo,
    volume: Memo,
    has_run: bool,
}

impl Controls {
    pub fn new(velocity: f64, key_hz: f64, random: &mut Random) -> Self {
        // Whole cycles, which give each note its own stretch of a random LFO.
        let lfos = std::array::from_fn(|_| ((random.bits() >> 48) as f64, Smoother::default()));
        let (random, envelope) = (random.bipolar().into(), Envelope::attacking());
        Self {
            velocity,
            key_hz,
            random,
            envelope,
            lfos,
            ..Self::default()
        }
    }

    /// The pitch that the note has reached, before any bend.
    pub fn hz(&self) -> f64 {
        self.key_hz * self.glide_octaves.exp2()
    }

    /// Slides from one pitch to a key's, in the time that the Glide parameter gives.
    pub fn glide(&mut self, from_hz: f64, key_hz: f64, settings: &Settings) {
        let ticks = f64::from(settings.values.get(Main::Glide)) * settings.rate_hz / TICK as f64;
        self.key_hz = key_hz;
        self.glide_octaves = if ticks > 1.0 {
            (from_hz.log2() - key_hz.log2()).clamp(-16.0, 16.0)
        } else {
            0.0
        };
        self.glide_step = self.glide_octaves.abs() / ticks.max(1.0);
    }

    /// Goes on as another note, in legato.
    pub fn take_over(&mut self, key_hz: f64, expressions: Expressions, settings: &Settings) {
        self.glide(self.hz(), key_hz, settings);
        (self.expressions, self.pinned_hz, self.is_taken_over) = (expressions, None, true);
    }

    /// A knob's value for this note.
    #[inline]
    fn knob(&self, settings: &Settings, param: impl Into<Param>) -> f64 {
        let param = param.into();
        match &self.offsets {
            None => settings.knob(param),
            Some(offsets) => with_offset(offsets, param, settings.knob(param)),
        }
    }

    /// Moves on by one tick.
    #[inline]
    pub fn tick(
        &mut self,
        note: Note,
        is_key_down: bool,
        amp_level: f64,
        settings: &Settings,
        channels: &Channels,
    ) -> Targets {
        let gestures = self.follow_gestures(note, is_key_down, settings, channels);
        self.key_hz = (self.pinned_hz.or_else(|| settings.note_hz(note))).unwrap_or(self.key_hz);
        self.glide_octaves -= self.glide_octaves.clamp(-self.glide_step, self.glide_step);
        let key_octaves = self.key_octaves.of(self.key_hz, |hz| {
            (hz / MIDDLE_C_HZ).log2().clamp(-16.0, 16.0)
        }) + self.glide_octaves;
        let sustain = settings.knob(Env::Sustain.of(MOD_ENV)) / 100.0;
        self.envelope
            .skip_tick(&settings.envelopes[MOD_ENV], sustain);

        let mut sources = Sources::default();
        sources[Source::ModEnv as usize] = self.envelope.level;
        sources[Source::AmpEnv as usize] = amp_level;
        sources[Source::Velocity as usize] = self.velocity;
        sources[Source::Key as usize] = key_octaves / KEY_SOURCE_OCTAVES;
        sources[Source::ModWheel as usize] = gestures.wheel;
        sources[Source::Pressure as usize] = gestures.pressure;
        sources[Source::Timbre as usize] = gestures.timbre;
        sources[Source::Random as usize] = self.random;
        self.run_lfos(settings, &mut sources);
        let offsets = settings.matrix.apply(&sources);
        let offset = |target: Target| offsets[target as usize];
        self.has_run = true;

        let share = |controls: &Self, param: Param, target| {
            ((controls.knob(settings, param) + offset(target)) / 100.0).clamp(0.0, 1.0)
        };
        let semitones = 12.0 * self.glide_octaves + gestures.bend_semitones + offset(Target::Pitch);
        let mut tone = Tone {
            detune_cents: (self.knob(settings, Main::Detune) + offset(Target::Detune))
                .clamp(0.0, 100.0),
            ..Tone::default()
        };
        let own_targets = [
            [Target::Osc1Pitch, Target::Osc1Level, Target::Osc1Sync],
            [Target::Osc2Pitch, Target::Osc2Level, Target::Osc2Sync],
        ];
        for (index, [pitch, level, sync]) in own_targets.into_iter().enumerate() {
            let steps = 12.0 * settings.values.get(Osc::Octave.of(index))
                + settings.values.get(Osc::Semitone.of(index));
            let shift =
                f64::from(steps) + self.knob(settings, Osc::Fine.of(index)) / 100.0 + offset(pitch);
            tone.oscillators[index] = OscillatorControls {
                hz: self.shifted_hz(index, semitones + shift),
                level: share(self, Osc::Level.of(index), level),
                width: share(self, Osc::Width.of(index), Target::Width).clamp(0.01, 0.99),
                sync: (self.knob(settings, Osc::Sync.of(index)) + offset(sync)).clamp(1.0, 16.0),
                morph: share(self, Osc::Morph.of(index), Target::Morph),
            };
        }
        tone.oscillators[OSCILLATORS] = OscillatorControls {
            hz: self.shifted_hz(
                OSCILLATORS,
                semitones + 12.0 * f64::from(settings.values.get(Main::SubOctave)),
            ),
            level: share(self, Main::SubLevel.into(), Target::SubLevel),
            width: 0.5,
            sync: 1.0,
            morph: 0.0,
        };

        let tracking =
            settings.knob(Main::KeyTrack) / 100.0 * (key_octaves + gestures.bend_semitones / 12.0);
        let cutoff_octaves = tracking
            + settings.knob(Main::FilterEnv) * self.envelope.level
            + offset(Target::Cutoff);
        let touch =
            1.0 - settings.knob(Main::Velocity) / 100.0 * (1.0 - self.velocity * self.velocity);
        let volume = self
            .volume
            .of(self.knob(settings, Main::Volume), gain_of_db);
        let gain =
            volume * touch * gestures.gain * (1.0 + offset(Target::Level) / 100.0).clamp(0.0, 2.0);
        let pan = ((self.knob(settings, Main::Pan) + offset(Target::Pan)) / 100.0 + gestures.pan)
            .clamp(-1.0, 1.0);
        Targets {
            tone,
            noise_level: share(self, Main::NoiseLevel.into(), Target::NoiseLevel),
            cutoff_hz: self.knob(settings, Main::Cutoff)
                * self.cutoff_ratio.of(cutoff_octaves, f64::exp2),
            resonance: share(self, Main::Resonance.into(), Target::Resonance),
            gains: [gain * (1.0 - pan).sqrt(), gain * (1.0 + pan).sqrt()],
        }
    }

    #[inline]
    fn shifted_hz(&mut self, oscillator: usize, semitones: f64) -> f64 {
        (self.key_hz
            * self.pitch_ratios[oscillator].of(semitones, |semitones| (semitones / 12.0).exp2()))
        .min(1e9)
    }

    /// Smooths the gestures and the host's offsets. A new note starts where they already are.
    #[inline]
    fn follow_gestures(
        &mut self,
        note: Note,
        is_key_down: bool,
        settings: &Settings,
        channels: &Channels,
    ) -> Gestures {
        let channel = usize::from(note.channel);
        let master = channels.master_of(channel);
        // An MPE member channel moves on to another note once the key is up.
        if is_key_down || master.is_none() || !self.has_run {
            self.channel = channels.gestures(channel);
        }
        let mut sum = self.channel.and(self.expressions.gestures);
        if let Some(master) = master {
            sum = sum.and(channels.gestures(master));
        }
        // A new note's own bend is part of its pitch: it glides or leaps together with the key.
        let leap = sum.bend_semitones - self.gestures[0].value;
        if std::mem::take(&mut self.is_taken_over) && self.has_run && leap != 0.0 {
            self.gestures[0] = Smoother::at(sum.bend_semitones);
            self.glide(self.hz() * (-leap / 12.0).exp2(), self.key_hz, settings);
        }
        let speed = if self.has_run {
            settings.smoothing_speed
        } else {
            1.0
        };
        for (smoother, wanted) in self.gestures.iter_mut().zip([
            sum.bend_semitones,
            sum.wheel,
            sum.pressure,
            sum.timbre,
            sum.gain,
            sum.pan,
        ]) {
            smoother.follow(wanted, speed);
        }
        if self.expressions.offsets.is_some() || self.offsets.is_some() {
            let wanted = self.expressions.offsets.unwrap_or_default();
            for (smoother, wanted) in self.offsets.get_or_insert_default().iter_mut().zip(wanted) {
                smoother.follow(wanted, speed);
            }
        }
        let [bend_semitones, wheel, pressure, timbre, gain, pan] =
            self.gestures.map(|smoother| smoother.value);
        Gestures {
            bend_semitones,
            wheel,
            pressure,
            timbre,
            gain,
            pan,
        }
    }

    /// Adds the LFOs to the sources. Their depths may follow any source that comes before them.
    #[inline]
    fn run_lfos(&mut self, settings: &Settings, sources: &mut Sources) {
        for (index, (source, depth)) in [
            (Source::Lfo2, Target::Lfo2Depth),
            (Source::Lfo1, Target::Lfo1Depth),
        ]
        .into_iter()
        .enumerate()
        {
            let index = LFOS - 1 - index;
            let ((own_cycles, rounded), clock) = (&mut self.lfos[index], settings.lfos[index]);
            *own_cycles += clock.step;
            if settings.matrix.uses(source) {
                let shape: LfoShape = settings.values.choice(Lfo::Shape.of(index));
                let cycles = if settings.values.is_on(Lfo::Retrigger.of(index)) {
                    *own_cycles
                } else {
                    clock.cycles
                };
                rounded.follow(
                    lfo::level(shape, cycles),
                    if shape.jumps() && self.has_run {
                        settings.lfo_edge_speed
                    } else {
                        1.0
                    },
                );
                let depth = settings.knob(Lfo::Depth.of(index))
                    + settings.matrix.apply(sources)[depth as usize];
                sources[source as usize] = rounded.value * (depth / 100.0).clamp(0.0, 1.0);
            }
        }
    }
}

/// A knob's value, moved by the host's offset to its position.
fn with_offset(offsets: &[Smoother; PER_NOTE_PARAMS], param: Param, value: f64) -> f64 {
    let offset = per_note_params()
        .iter()
        .zip(offsets)
        .find(|(known, _)| **known == param)
        .map_or(0.0, |(_, offset)| offset.value);
    let spec = param.spec();
    if offset == 0.0 {
        value
    } else {
        spec.denormalize(spec.normalize(value as f32) + offset as f32)
            .into()
    }
}
