//! One note's modulation: its envelope and LFOs, and what the routes make of all its sources.

use crate::dsp::smoothing::Smoother;
use crate::synth::modulation::envelope::{Envelope, Timing};
use crate::synth::modulation::lfo;
use crate::synth::modulation::matrix::{Offsets, Sources};
use crate::synth::params::*;
use crate::synth::random::Random;
use crate::synth::settings::Settings;

/// A macro may move an amount that moves a time. At a note's start, the routes are followed this deep.
const DEPTH_AT_START: usize = 3;

#[derive(Clone, Copy, Default)]
struct NoteLfo {
    /// Since the note began.
    own_cycles: f64,
    /// How far modulation of the rate has taken the note from the shared LFO.
    drift: f64,
    /// The level, with its edges rounded.
    rounded: Smoother,
}

#[derive(Clone, Copy)]
pub struct Modulators {
    pub sources: Sources,
    /// Those to rates, times, macros and amounts act at the next control point.
    pub offsets: Offsets,
    /// Tells the matrix for which routes the offsets were made.
    wiring: u32,
    pub envelope: Envelope,
    lfos: [NoteLfo; LFOS],
    /// An envelope's times, while they are modulated.
    timings: [Option<Timing>; ENVELOPES],
}

impl Modulators {
    pub fn new(velocity: f64, random: &mut Random) -> Self {
        // Whole cycles, which give each note its own stretch of a random LFO.
        let lfos = std::array::from_fn(|_| NoteLfo {
            own_cycles: (random.bits() >> 48) as f64,
            ..NoteLfo::default()
        });
        let mut sources = Sources::default();
        sources.levels[Source::Velocity as usize] = velocity;
        sources.levels[Source::Random as usize] = random.bipolar().into();
        Self {
            sources,
            offsets: [0.0; _],
            wiring: 0,
            envelope: Envelope::attacking(),
            lfos,
            timings: [None; ENVELOPES],
        }
    }

    /// The same note's, for other routes: its velocity, its random number and its LFOs' phases.
    pub fn carried_over(&self) -> Self {
        Self {
            offsets: [0.0; _],
            timings: [None; ENVELOPES],
            ..*self
        }
    }

    #[inline]
    pub fn offset(&self, target: impl Into<Target>) -> f64 {
        self.offsets[target.into().index()]
    }

    #[inline]
    pub fn timing<'a>(&'a self, envelope: usize, settings: &'a Settings) -> &'a Timing {
        self.timings[envelope]
            .as_ref()
            .unwrap_or(&settings.envelopes[envelope])
    }

    #[inline]
    pub fn sustain(&self, envelope: usize, settings: &Settings) -> f64 {
        let param = Env::Sustain.of(envelope);
        let percent = settings.knob(param) + self.offset(param);
        (percent / 100.0).clamp(0.0, 1.0)
    }

    /// Works out what the note's first control point depends on. `macros` are the knobs' values.
    pub fn start(&mut self, macros: [f64; MACROS], settings: &Settings) {
        for _ in 0..DEPTH_AT_START {
            self.route(macros, settings, 0.0, true);
        }
    }

    /// Moves on to the next control point, which lies `lead` ticks past the shared LFOs.
    #[inline]
    pub fn tick(&mut self, macros: [f64; MACROS], settings: &Settings, lead: f64, is_start: bool) {
        for (index, is_moved) in settings.matrix.moves_envelopes.into_iter().enumerate() {
            if is_moved {
                self.retime(index, settings);
            } else if self.timings[index].is_some() {
                self.timings[index] = None;
            }
        }
        let sustain = self.sustain(MOD_ENV, settings);
        let timing = self.timings[MOD_ENV].as_ref();
        (self.envelope).skip_tick(timing.unwrap_or(&settings.envelopes[MOD_ENV]), sustain);
        self.sources.levels[Source::ModEnv as usize] = self.envelope.level;
        for index in 0..LFOS {
            let (step, octaves) = (settings.lfos[index].step, self.offset(Lfo::Rate.of(index)));
            let lfo = &mut self.lfos[index];
            let extra = if octaves == 0.0 {
                0.0
            } else {
                step * (octaves.clamp(-12.0, 6.0).exp2() - 1.0)
            };
            (lfo.own_cycles, lfo.drift) = (lfo.own_cycles + step + extra, lfo.drift + extra);
        }
        self.route(macros, settings, lead, is_start);
    }

    #[inline(never)]
    fn retime(&mut self, envelope: usize, settings: &Settings) {
        let time = |stage: Env| {
            let (param, octaves) = (stage.of(envelope), self.offset(stage.of(envelope)));
            let seconds = f64::from(settings.values.get(param));
            if octaves == 0.0 {
                return seconds;
            }
            (seconds * octaves.exp2()).clamp(param.spec().min.into(), param.spec().max.into())
        };
        let times = [time(Env::Attack), time(Env::Decay), time(Env::Release)];
        self.timings[envelope]
            .get_or_insert_default()
            .set(times, settings.rate_hz);
    }

    /// An LFO's depth may follow any source but itself, and LFO 2 comes before LFO 1.
    #[inline]
    fn route(&mut self, macros: [f64; MACROS], settings: &Settings, lead: f64, is_start: bool) {
        if settings.matrix.is_idle(self.wiring) {
            return;
        }
        for (index, source) in Source::MACROS.into_iter().enumerate() {
            let percent = macros[index] + self.offset(Macro::Value.of(index));
            self.sources.levels[source as usize] = (percent / 100.0).clamp(0.0, 1.0);
        }
        for source in Source::LFOS {
            (
                self.sources.levels[source as usize],
                self.sources.depths[source as usize],
            ) = (0.0, 0.0);
        }
        for (index, source) in Source::LFOS.into_iter().enumerate().rev() {
            if settings.matrix.uses(source) {
                let shape: LfoShape = settings.values.choice(Lfo::Shape.of(index));
                let level = lfo::level(index, shape, self.lfo_cycles(index, settings, lead));
                let rounded = &mut self.lfos[index].rounded;
                rounded.follow(
                    level,
                    (shape.jumps() && !is_start).then_some(&settings.lfo_edge),
                );
                let knob = Lfo::Depth.of(index);
                let percent = settings.knob(knob)
                    + settings
                        .matrix
                        .sum(knob.into(), &self.sources, &self.offsets);
                let depth = (percent / 100.0).clamp(0.0, 1.0);
                self.sources.levels[source as usize] = rounded.value * depth;
                self.sources.depths[source as usize] = depth;
            }
        }
        settings
            .matrix
            .apply(&self.sources, &mut self.offsets, &mut self.wiring);
    }

    #[inline]
    pub fn lfo_cycles(&self, index: usize, settings: &Settings, lead: f64) -> f64 {
        let (lfo, shared) = (&self.lfos[index], settings.lfos[index]);
        if settings.values.is_on(Lfo::Retrigger.of(index)) {
            lfo.own_cycles
        } else {
            shared.cycles + lead * shared.step + lfo.drift
        }
    }
}
