//! What all voices share: the parameters, smoothed and turned into what the sound needs.

use super::TICK;
use super::anti_alias::AntiAlias;
use super::envelope::Timing;
use super::event::Note;
use super::key_tuning::KeyTuning;
use super::lfo::Transport;
use super::modulation::Matrix;
use super::palette::Palette;
use super::params::*;
use super::patch::{Drawings, Patch, Values};
use super::smoothing::Smoother;
use super::tone_filter::{Blend, blend_of};
use crate::filter::DesignError;

/// The time constant of each of a knob's or a controller's two smoothing poles.
const SMOOTHING_SECONDS: f64 = 0.005;
/// Likewise for the edges of an LFO.
const LFO_EDGE_SECONDS: f64 = 0.001;

/// Indices of the palettes after the two oscillators'.
pub const SUB: usize = OSCILLATORS;
pub const DRONE: usize = SUB + 1;

/// Where a free-running LFO stands, and how far any LFO moves in a tick, in cycles.
#[derive(Clone, Copy, Default)]
pub struct LfoClock {
    pub cycles: f64,
    pub step: f64,
}

pub struct Settings {
    pub rate_hz: f64,
    pub values: Values,
    /// A value has been set since [`Self::refresh`] last ran.
    is_stale: bool,
    /// Some smoother has not arrived yet.
    is_moving: bool,
    /// Changes whenever anything that voices read has changed, but for the LFOs.
    pub revision: u32,
    knobs: [Smoother; Param::COUNT],
    filter_blend: [Smoother; 5],
    pub matrix: Matrix,
    wanted_matrix: Matrix,
    pub envelopes: [Timing; ENVELOPES],
    pub palettes: [Palette; DRONE + 1],
    pub anti_alias: AntiAlias,
    pub lfos: [LfoClock; LFOS],
    pub transport: Transport,
    pub tuning: KeyTuning,
    pub smoothing_speed: f64,
    pub lfo_edge_speed: f64,
}

impl Settings {
    pub fn new(rate_hz: f64) -> Result<Self, DesignError> {
        let Patch { values, drawings } = Patch::default();
        let mut settings = Self {
            rate_hz,
            values,
            is_stale: true,
            is_moving: false,
            revision: 0,
            knobs: [Smoother::default(); Param::COUNT],
            filter_blend: Default::default(),
            matrix: Matrix::new(&values),
            wanted_matrix: Matrix::new(&values),
            envelopes: Default::default(),
            anti_alias: AntiAlias::new(rate_hz)?,
            palettes: std::array::from_fn(|_| Palette::new(rate_hz)),
            lfos: Default::default(),
            transport: Transport::new(rate_hz),
            tuning: KeyTuning::new(),
            smoothing_speed: Smoother::speed(SMOOTHING_SECONDS, rate_hz),
            lfo_edge_speed: Smoother::speed(LFO_EDGE_SECONDS, rate_hz),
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
            .for_each(|(palette, table)| palette.draw(&[table[0], table[1]]));
        self.palettes[DRONE].draw(&[drawings[0][0], drawings[0][1]]);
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
            timing.set(values, index, self.rate_hz);
        }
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
        self.wanted_matrix = Matrix::new(values);

        self.revision = self.revision.wrapping_add(1);
        self.is_moving = true;
        true
    }

    /// Ends every glide and fade at once. For use while nothing sounds.
    pub fn settle(&mut self) {
        for (knob, param) in self.knobs.iter_mut().zip(Param::all()) {
            *knob = Smoother::at(self.values.get(param).into());
        }
        self.filter_blend = blend_of(self.values.choice(Main::FilterMode)).map(Smoother::at);
        self.matrix = self.wanted_matrix;
        self.palettes.iter_mut().for_each(Palette::settle);
        self.anti_alias.settle();
        self.time_lfos();
        self.is_moving = false;
    }

    /// Moves everything on to the tick that starts at `frame`.
    pub fn tick(&mut self, frame: u64) {
        if self.is_moving {
            let speed = self.smoothing_speed;
            self.is_moving = self.matrix.follow(&self.wanted_matrix, speed);
            for (knob, param) in self.knobs.iter_mut().zip(Param::all()) {
                self.is_moving |= knob.follow(self.values.get(param).into(), speed);
            }
            for (share, wanted) in self
                .filter_blend
                .iter_mut()
                .zip(blend_of(self.values.choice(Main::FilterMode)))
            {
                self.is_moving |= share.follow(wanted, speed);
            }
        }
        let has_moved = self
            .palettes
            .iter_mut()
            .fold(self.is_moving, |moved, palette| palette.tick() | moved);
        self.revision = self.revision.wrapping_add(u32::from(has_moved));
        self.anti_alias.tick();
        self.time_lfos();
        for (index, lfo) in self.lfos.iter_mut().enumerate() {
            lfo.cycles = match self.values.choice::<LfoSync>(Lfo::Sync.of(index)).beats() {
                Some(beats) => self.transport.beats_at(frame + TICK as u64) / beats,
                None => lfo.cycles + lfo.step,
            };
        }
    }

    fn time_lfos(&mut self) {
        for index in 0..LFOS {
            let cycles_a_sample = match self.values.choice::<LfoSync>(Lfo::Sync.of(index)).beats() {
                Some(beats) => self.transport.beats_a_sample / beats,
                None => self.knob(Lfo::Rate.of(index)) / self.rate_hz,
            };
            self.lfos[index].step = cycles_a_sample * TICK as f64;
        }
    }

    /// A continuous parameter's smoothed value.
    #[inline]
    pub fn knob(&self, param: impl Into<Param>) -> f64 {
        self.knobs[param.into().index()].value
    }

    pub fn filter_blend(&self) -> Blend {
        self.filter_blend.map(|share| share.value)
    }

    /// A note's frequency in the current tuning, unless its key is unmapped.
    #[inline]
    pub fn note_hz(&self, note: Note) -> Option<f64> {
        (self.tuning).hz(note.channel, note.key, self.knob(Main::Reference))
    }

    /// Likewise for a key of the first channel, whose tuning the drone shares.
    pub fn key_hz(&self, key: u8) -> Option<f64> {
        self.tuning.hz(0, key, self.knob(Main::Reference))
    }

    /// Cycles a sample, held in a range that the oscillator can play. Its top is far past hearing.
    pub fn step_of(&self, hz: f64) -> f64 {
        (hz / self.rate_hz).clamp(1e-9, 4.0)
    }
}
