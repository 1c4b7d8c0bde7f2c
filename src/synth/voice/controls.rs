//! One note's controls: knobs, gestures and modulation, summed into one control point a tick.

use super::gestures::Touch;
use super::modulators::Modulators;
use super::noise::NoisePoint;
use super::tone::{ToneMemos, ratio_of};
use crate::dsp::smoothing::Smoother;
use crate::synth::filters::FilterPoint;
use crate::synth::filters::settings::Work;
use crate::synth::midi::channels::{Channels, Gestures};
use crate::synth::midi::event::Note;
use crate::synth::midi::expressions::Expressions;
use crate::synth::modulation::smoothing::Memo;
use crate::synth::params::*;
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::{TICK, gain_of_db};

/// The peak at which a full note leaves its voice: 12 dB under the effects' full scale, so that a
/// chord barely reaches that.
pub const FULL_NOTE: f64 = 0.25;
/// Key tracking and the key source are centred on middle C.
pub const MIDDLE_C_HZ: f64 = 261.625_565_300_598_6;
/// The key source reaches 1 this many octaves above it.
const KEY_SOURCE_OCTAVES: f64 = 4.0;

/// One control point, but for the [`Tone`](super::tone::Tone), which seldom moves.
#[derive(Clone, Copy, Default)]
pub struct Point {
    pub pitches_hz: [f64; OSCILLATORS + 1],
    /// The pitch has gone to another key with no glide.
    pub is_leap: bool,
    /// `None` while it is silent.
    pub noise: Option<NoisePoint>,
    pub filters: [FilterPoint; FILTERS],
    pub sustain: f64,
    pub gains: [f64; 2],
}

/// What a control point needs to know of its voice.
#[derive(Clone, Copy)]
pub struct Moment {
    pub note: Note,
    pub is_key_down: bool,
    /// It is the note's first.
    pub is_start: bool,
    pub amp_level: f64,
}

impl Moment {
    /// Before any note.
    pub const AT_REST: Self = Self {
        note: Note {
            channel: 0,
            key: 60,
            id: None,
        },
        is_key_down: false,
        is_start: true,
        amp_level: 0.0,
    };
}

#[derive(Clone, Copy)]
pub struct Controls {
    pub(super) key_hz: f64,
    /// The key's frequency, where it has been retuned for later notes only.
    pub pinned_hz: Option<f64>,
    /// How far the pitch still is from the key's, and how far it was when the glide began.
    glide_octaves: f64,
    glide_span: f64,
    /// Another note has taken the voice over since the last tick.
    is_taken_over: bool,
    pub expressions: Expressions,
    pub(super) touch: Touch,
    /// The level of the arpeggiator's lane, with its edges rounded.
    lane: Smoother,
    pub modulators: Modulators,
    memos: Memos,
    pub(super) tone_memos: ToneMemos,
}

#[derive(Clone, Copy, Default)]
struct Memos {
    key_octaves: Memo,
    cutoff_ratios: [Memo; FILTERS],
    volume: Memo,
}

impl Controls {
    pub fn new(velocity: f64, key_hz: f64, random: &mut Random) -> Self {
        Self {
            key_hz,
            pinned_hz: None,
            glide_octaves: 0.0,
            glide_span: 0.0,
            is_taken_over: false,
            expressions: Expressions::default(),
            touch: Touch::default(),
            lane: Smoother::default(),
            modulators: Modulators::new(velocity, random),
            memos: Memos::default(),
            tone_memos: ToneMemos::default(),
        }
    }

    /// The same note's, for another sound.
    pub fn carried_over(&self) -> Self {
        Self {
            modulators: self.modulators.carried_over(),
            memos: Memos::default(),
            tone_memos: ToneMemos::default(),
            ..*self
        }
    }

    /// Keeps the note at its key's present frequency, whatever the tuning does.
    pub fn pin(&mut self) {
        self.pinned_hz = Some(self.key_hz);
    }

    /// The pitch that the note has reached, before any bend.
    pub fn hz(&self) -> f64 {
        self.key_hz * self.glide_octaves.exp2()
    }

    /// Slides from one pitch to a key's, in the time that Glide gives.
    pub fn glide(&mut self, from_hz: f64, key_hz: f64) {
        self.key_hz = key_hz;
        self.glide_octaves = (from_hz.log2() - key_hz.log2()).clamp(-16.0, 16.0);
        self.glide_span = self.glide_octaves.abs();
    }

    /// Goes on as another note, in legato.
    pub fn take_over(&mut self, key_hz: f64, expressions: Expressions) {
        self.glide(self.hz(), key_hz);
        (self.expressions, self.pinned_hz, self.is_taken_over) = (expressions, None, true);
    }

    /// A knob's value for this note, which a host may move, before the routes.
    #[inline]
    pub(super) fn unrouted(&self, settings: &Settings, param: impl Into<Param>) -> f64 {
        let param = param.into();
        self.touch.offset(param, settings.knob(param))
    }

    /// The same with what the routes add, for a parameter whose reach is not in octaves.
    #[inline]
    pub(super) fn knob(&self, settings: &Settings, param: impl Into<Param>) -> f64 {
        let param = param.into();
        self.unrouted(settings, param) + self.modulators.offset(param)
    }

    /// The same for a percentage, from 0 to 1.
    #[inline]
    pub(super) fn share(&self, settings: &Settings, param: impl Into<Param>) -> f64 {
        (self.knob(settings, param) * 0.01).clamp(0.0, 1.0)
    }

    /// The next control point. The first lies one tick into the note, and the others are read two
    /// ticks ahead of the tick that is about to be played.
    #[inline(always)]
    pub fn next(&mut self, moment: Moment, settings: &Settings, channels: &Channels) -> Point {
        let Moment { note, is_start, .. } = moment;
        let wanted = (self.touch).wanted(
            note,
            moment.is_key_down || is_start,
            &self.expressions,
            channels,
        );
        // A new note's own bend is part of its pitch: it glides or leaps together with the key.
        let is_taken_over = std::mem::take(&mut self.is_taken_over) && !is_start;
        if is_taken_over {
            let leap = self.touch.leap_to(wanted.bend_semitones);
            self.glide(self.hz() * ratio_of(-leap), self.key_hz);
            // A glide is read ahead too.
            self.follow_glide(settings);
        }
        let smoothing = (!is_start).then_some(&settings.smoothing);
        let gestures = self.touch.follow(wanted, &self.expressions, smoothing);
        self.key_hz = (self.pinned_hz.or_else(|| settings.note_hz(note))).unwrap_or(self.key_hz);
        let key_octaves = self.modulate(moment, gestures, settings);

        let offset = |target: Target| self.modulators.offset(target);
        let velocity = self.modulators.sources.levels[Source::Velocity as usize];
        let touch = 1.0 - self.share(settings, Main::Velocity) * (1.0 - velocity * velocity);
        let tremolo = (1.0 + offset(Target::Level) * 0.01).clamp(0.0, 2.0);
        let pan = (self.knob(settings, Main::Pan) * 0.01 + gestures.pan).clamp(-1.0, 1.0);
        let tracked_octaves = key_octaves + gestures.bend_semitones / 12.0;
        // The knob itself acts after the effects. The voice has only what moves it for this note.
        let moved_db = self.knob(settings, Main::Volume).min(12.0) - settings.knob(Main::Volume);
        let level = FULL_NOTE * self.memos.volume.of(moved_db, gain_of_db);
        let gain = level * touch * gestures.gain * tremolo;
        Point {
            pitches_hz: self.pitches_hz(
                12.0 * self.glide_octaves + gestures.bend_semitones,
                settings,
            ),
            is_leap: is_taken_over && self.glide_octaves == 0.0,
            noise: self.noise(settings),
            filters: [
                self.filter(0, tracked_octaves, settings),
                self.filter(1, tracked_octaves, settings),
            ],
            sustain: self.modulators.sustain(AMP_ENV, settings),
            gains: match pan {
                0.0 => [gain; 2],
                _ => [gain * (1.0 - pan).sqrt(), gain * (1.0 + pan).sqrt()],
            },
        }
    }

    #[inline(always)]
    fn noise(&self, settings: &Settings) -> Option<NoisePoint> {
        let level = self.share(settings, Main::NoiseLevel);
        (level > 0.0).then(|| NoisePoint {
            level,
            colour: (self.knob(settings, Main::NoiseColour) * 0.01).clamp(-1.0, 1.0),
            width: self.share(settings, Main::NoiseWidth),
        })
    }

    /// `key_octaves` is the note's pitch, from middle C.
    #[inline(always)]
    fn filter(&mut self, index: usize, key_octaves: f64, settings: &Settings) -> FilterPoint {
        if settings.filters.switches[index].work == Work::Nothing {
            let cutoff_hz = settings.knob(Filter::Cutoff.of(index));
            return FilterPoint {
                cutoff_hz,
                ..FilterPoint::default()
            };
        }
        let knob = |control: Filter| self.knob(settings, control.of(index));
        let drive_db = knob(Filter::Drive).clamp(0.0, 30.0);
        let octaves = self.modulators.offset(Filter::Cutoff.of(index))
            + self.share(settings, Filter::KeyTrack.of(index)) * key_octaves
            + knob(Filter::Env).clamp(-8.0, 8.0) * self.modulators.envelope.level;
        FilterPoint {
            cutoff_hz: self.unrouted(settings, Filter::Cutoff.of(index))
                * self.memos.cutoff_ratios[index].of(octaves, f64::exp2),
            resonance: self.share(settings, Filter::Resonance.of(index)),
            drive_db,
        }
    }

    #[inline]
    fn follow_glide(&mut self, settings: &Settings) {
        if self.glide_octaves != 0.0 {
            let seconds =
                f64::from(settings.values.get(Main::Glide)) + self.modulators.offset(Main::Glide);
            let step = self.glide_span / (seconds * settings.rate_hz / TICK as f64).max(1.0);
            self.glide_octaves -= self.glide_octaves.clamp(-step, step);
        }
    }

    /// Moves the glide and the modulation on. Gives the pitch in octaves from middle C, before any bend.
    #[inline]
    fn modulate(&mut self, moment: Moment, gestures: Gestures, settings: &Settings) -> f64 {
        let octaves_of = |hz: f64| (hz / MIDDLE_C_HZ).log2().clamp(-16.0, 16.0);
        let key_octaves = self.memos.key_octaves.of(self.key_hz, octaves_of);
        let macros = std::array::from_fn(|index| self.unrouted(settings, Macro::Value.of(index)));
        let sources = &mut self.modulators.sources.levels;
        sources[Source::AmpEnv as usize] = moment.amp_level;
        sources[Source::ModWheel as usize] = gestures.wheel;
        sources[Source::Pressure as usize] = gestures.pressure;
        sources[Source::Timbre as usize] = gestures.timbre;
        if settings.matrix.uses(Source::Lane) {
            let level = settings.patterns.lane.step(settings.lane_step).level();
            (self.lane).follow(level, (!moment.is_start).then_some(&settings.lfo_edge));
            sources[Source::Lane as usize] = self.lane.value;
        }
        if moment.is_start {
            sources[Source::Key as usize] = key_octaves / KEY_SOURCE_OCTAVES;
            self.modulators.start(macros, settings);
        }
        self.follow_glide(settings);
        let octaves = key_octaves + self.glide_octaves;
        self.modulators.sources.levels[Source::Key as usize] = octaves / KEY_SOURCE_OCTAVES;
        let lead = f64::from(u8::from(!moment.is_start));
        self.modulators
            .tick(macros, settings, lead, moment.is_start);
        octaves
    }
}
