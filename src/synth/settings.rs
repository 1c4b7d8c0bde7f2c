//! What all voices share: the parameters, smoothed and turned into what the sound needs.

use super::TICK;
use super::filters::anti_alias::AntiAlias;
use super::filters::settings::FilterSettings;
use super::midi::event::Note;
use super::midi::key_tuning::KeyTuning;
use super::modulation::envelope::Timing;
use super::modulation::knobs::SmoothedKnobs;
use super::modulation::lfo::wave::{DrawnCycle, Wave};
use super::modulation::lfo::{self, LfoClock, Transport};
use super::modulation::matrix::Matrix;
use super::params::*;
use super::patch::{Drawings, Patch, Patterns};
use super::waves::palette::Palette;
use crate::dsp::smoothing::{SMOOTHING_SECONDS, Smoothing};
use crate::filter::DesignError;

/// The time over which the edges of an LFO are smoothed.
const LFO_EDGE_SECONDS: f64 = 0.005;

/// The index of the drone's palette, after those of the oscillators and the sub-oscillator.
pub const DRONE: usize = SUB + 1;

pub struct Settings {
    pub rate_hz: f64,
    /// The length of a tick.
    pub tick_s: f64,
    pub values: Values,
    pub drawings: Drawings,
    pub patterns: Patterns,
    /// A value has been set since [`Self::refresh`] last ran.
    is_stale: bool,
    /// Some smoother has not arrived yet.
    is_moving: bool,
    /// Changes whenever anything that voices read has changed, but for the LFOs.
    pub revision: u32,
    knobs: SmoothedKnobs,
    pub filters: FilterSettings,
    pub matrix: Matrix,
    pub envelopes: [Timing; ENVELOPES],
    pub palettes: [Palette; DRONE + 1],
    pub anti_alias: AntiAlias,
    pub lfos: [LfoClock; LFOS],
    lfo_setups: [lfo::Setup; LFOS],
    drawn_cycles: [DrawnCycle; LFOS],
    pub transport: Transport,
    /// The number of the arpeggiator's step, for the lane as a source.
    pub lane_step: i64,
    pub tuning: KeyTuning,
    pub smoothing: Smoothing,
    pub lfo_edge: Smoothing,
}

impl Settings {
    pub fn new(rate_hz: f64) -> Result<Self, DesignError> {
        let Patch {
            values,
            drawings,
            patterns,
        } = Patch::default();
        let mut settings = Self {
            rate_hz,
            tick_s: TICK as f64 / rate_hz,
            values,
            drawings: drawings.clone(),
            patterns,
            is_stale: true,
            is_moving: false,
            revision: 0,
            knobs: SmoothedKnobs::new(&values),
            filters: FilterSettings::default(),
            matrix: Matrix::new(&values),
            envelopes: Default::default(),
            anti_alias: AntiAlias::new(rate_hz)?,
            palettes: std::array::from_fn(|_| Palette::new(rate_hz)),
            lfos: Default::default(),
            lfo_setups: std::array::from_fn(|index| lfo::Setup::of(&values, index)),
            drawn_cycles: patterns.lfos.each_ref().map(DrawnCycle::new),
            transport: Transport::new(rate_hz),
            lane_step: 0,
            tuning: KeyTuning::new(),
            smoothing: Smoothing::new(SMOOTHING_SECONDS, rate_hz),
            lfo_edge: Smoothing::new(LFO_EDGE_SECONDS, rate_hz),
        };
        settings.set_drawings(&drawings);
        settings.refresh();
        settings.settle();
        Ok(settings)
    }

    pub fn set_values(&mut self, values: &Values) {
        if *values != self.values {
            (self.values, self.is_stale) = (*values, true);
            let root = values.choice::<Root>(Main::Root) as u8;
            self.tuning.temper(values.choice(Main::Temperament), root);
        }
    }

    pub fn set_drawings(&mut self, drawings: &Drawings) {
        self.palettes
            .iter_mut()
            .zip(drawings)
            .for_each(|(palette, table)| palette.draw(table));
        self.palettes[DRONE].draw(&drawings[0]);
        self.drawings.clone_from(drawings);
    }

    pub fn set_patterns(&mut self, patterns: &Patterns) {
        for (index, drawing) in patterns.lfos.iter().enumerate() {
            if drawing.points() != self.patterns.lfos[index].points() {
                self.drawn_cycles[index] = DrawnCycle::new(drawing);
            }
        }
        self.patterns = *patterns;
    }

    /// Takes a whole patch, as if its knobs had been turned and its waves redrawn.
    pub fn set_patch(&mut self, patch: &Patch) {
        self.set_values(&patch.values);
        self.set_drawings(&patch.drawings);
        self.set_patterns(&patch.patterns);
    }

    /// Takes the place of other settings, with another sound that stands ready for new voices.
    /// All else goes on as it was: the clocks, the tuning, and whatever the drone hears.
    pub fn succeed(&mut self, old: &mut Self, patch: &Patch) {
        std::mem::swap(&mut self.tuning, &mut old.tuning);
        std::mem::swap(&mut self.palettes[DRONE], &mut old.palettes[DRONE]);
        self.anti_alias.clone_from(&old.anti_alias);
        (self.lfos, self.transport, self.revision) = (old.lfos, old.transport, old.revision);
        self.values = old.values;
        self.knobs.clone_from(&old.knobs);
        self.set_patch(patch);
        self.is_stale = true;
        self.refresh();
        self.settle_sound();
    }

    /// The tuning, to change.
    pub fn retune(&mut self) -> &mut KeyTuning {
        self.revision = self.revision.wrapping_add(1);
        &mut self.tuning
    }

    /// Takes up the values that have been set. Returns whether there were any.
    pub fn refresh(&mut self) -> bool {
        if !std::mem::take(&mut self.is_stale) {
            return false;
        }
        let values = &self.values;
        for (index, timing) in self.envelopes.iter_mut().enumerate() {
            timing.set(|control| values.get(control.of(index)).into(), self.rate_hz);
        }
        self.lfo_setups = std::array::from_fn(|index| lfo::Setup::of(values, index));
        self.knobs.notice(values);
        for index in 0..OSCILLATORS {
            self.palettes[index].select(values.choice(Osc::Shape.of(index)));
        }
        self.palettes[SUB].select(match values.choice(Main::SubShape) {
            SubShape::Sine => Shape::Sine,
            SubShape::Triangle => Shape::Triangle,
            SubShape::Square => Shape::Pulse,
        });
        self.palettes[DRONE].select(match values.choice(Main::DroneShape) {
            DroneShape::Saw => Shape::Saw,
            DroneShape::Pulse => Shape::Pulse,
            DroneShape::Triangle => Shape::Triangle,
            DroneShape::Sine => Shape::Sine,
            DroneShape::Custom => Shape::Custom,
        });
        self.anti_alias.select(
            values.choice(Main::AaFilter),
            values.get(Main::AaOrder) as usize,
        );
        self.revision = self.revision.wrapping_add(1);
        self.is_moving = true;
        true
    }

    /// Ends every glide and fade at once. For use while nothing sounds.
    pub fn settle(&mut self) {
        self.knobs.settle(&self.values, |_| true);
        self.palettes[DRONE].settle();
        self.anti_alias.settle();
        self.settle_sound();
        self.is_moving = false;
    }

    /// The same for what only the notes hear.
    fn settle_sound(&mut self) {
        (self.knobs).settle(&self.values, |param| param.spec().scope == Scope::Sound);
        self.filters.follow(&self.values, None);
        self.matrix = Matrix::new(&self.values);
        self.palettes[..DRONE].iter_mut().for_each(Palette::settle);
        self.time_lfos();
    }

    /// Moves everything on to the tick that starts at `frame`.
    pub fn tick(&mut self, frame: u64) {
        if self.is_moving {
            self.is_moving = self.matrix.follow(&self.values, &self.smoothing)
                | self.knobs.follow(&self.values, &self.smoothing);
            self.is_moving |= self.filters.follow(&self.values, Some(&self.smoothing));
        }
        let has_moved = self
            .palettes
            .iter_mut()
            .fold(self.is_moving, |moved, palette| palette.tick() | moved);
        self.revision = self.revision.wrapping_add(u32::from(has_moved));
        self.anti_alias.tick();
        self.time_lfos();
        for (index, lfo) in self.lfos.iter_mut().enumerate() {
            lfo.cycles = match self.lfo_setups[index].beats {
                Some(beats) => self.transport.beats_at(frame + TICK as u64) / beats,
                None => lfo.cycles + lfo.step,
            };
        }
    }

    fn time_lfos(&mut self) {
        for index in 0..LFOS {
            let cycles_a_sample = match self.lfo_setups[index].beats {
                Some(beats) => self.transport.beats_a_sample / beats,
                None => self.knob(Lfo::Rate.of(index)) / self.rate_hz,
            };
            self.lfos[index].step = cycles_a_sample * TICK as f64;
        }
    }

    /// A continuous parameter's smoothed value.
    #[inline]
    pub fn knob(&self, param: impl Into<Param>) -> f64 {
        self.knobs.get(param.into())
    }

    #[inline]
    pub fn lfo_wave(&self, index: usize) -> Wave<'_> {
        Wave {
            index,
            setup: self.lfo_setups[index],
            drawn: &self.drawn_cycles[index],
        }
    }

    pub fn tempo_bpm(&self) -> f64 {
        self.transport.beats_a_sample * self.rate_hz * 60.0
    }

    /// A note's frequency in the current tuning, unless its key is unmapped.
    #[inline]
    pub fn note_hz(&self, note: Note) -> Option<f64> {
        (self.tuning).hz(note.channel, note.key, self.knob(Main::Reference))
    }

    /// Whether a note has a pitch, and no MTS-ESP master leaves it out.
    pub fn is_mapped(&self, note: Note) -> bool {
        self.note_hz(note).is_some()
            && self.tuning.left_out[usize::from(note.channel)] >> note.key & 1 == 0
    }

    /// The frequency of a key of the first channel, whose tuning the drone shares.
    pub fn key_hz(&self, key: u8) -> Option<f64> {
        self.tuning.hz(0, key, self.knob(Main::Reference))
    }

    /// Cycles a sample, held in a range that the oscillator can play. Its top is far past hearing.
    pub fn increment_of(&self, hz: f64) -> f64 {
        (hz / self.rate_hz).clamp(1e-9, 4.0)
    }
}
