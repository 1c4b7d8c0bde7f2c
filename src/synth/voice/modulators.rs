//! One note's modulation: its envelope and LFOs, and what the routes make of all its sources.

use crate::synth::envelope::{Envelope, Timing};
use crate::synth::lfo;
use crate::synth::modulation::{Offsets, Sources, Targets};
use crate::synth::params::*;
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::smoothing::Smoother;

/// A macro may move an amount that moves a time. At a note's start, the routes are followed this deep.
const DEPTH_AT_START: usize = 3;
/// The targets of each envelope's attack, decay, sustain and release.
const STAGES: [[Target; 4]; ENVELOPES] = [
    [
        Target::AmpAttack,
        Target::AmpDecay,
        Target::AmpSustain,
        Target::AmpRelease,
    ],
    [
        Target::ModAttack,
        Target::ModDecay,
        Target::ModSustain,
        Target::ModRelease,
    ],
];
/// The source of each LFO, and the targets of its depth and its rate.
const LFO_ENDS: [(Source, Target, Target); LFOS] = [
    (Source::Lfo1, Target::Lfo1Depth, Target::Lfo1Rate),
    (Source::Lfo2, Target::Lfo2Depth, Target::Lfo2Rate),
];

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
    moved: Targets,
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
        sources[Source::Velocity as usize] = velocity;
        sources[Source::Random as usize] = random.bipolar().into();
        Self {
            sources,
            offsets: [0.0; Target::ALL.len()],
            moved: Targets::default(),
            envelope: Envelope::attacking(),
            lfos,
            timings: [None; ENVELOPES],
        }
    }

    /// The same note's, for other routes: its velocity, its random number and its LFOs' phases.
    pub fn carried_over(&self) -> Self {
        Self {
            offsets: [0.0; Target::ALL.len()],
            timings: [None; ENVELOPES],
            ..*self
        }
    }

    #[inline]
    pub fn offset(&self, target: Target) -> f64 {
        self.offsets[target as usize]
    }

    #[inline]
    pub fn timing<'a>(&'a self, envelope: usize, settings: &'a Settings) -> &'a Timing {
        self.timings[envelope]
            .as_ref()
            .unwrap_or(&settings.envelopes[envelope])
    }

    #[inline]
    pub fn sustain(&self, envelope: usize, settings: &Settings) -> f64 {
        let percent = settings.knob(Env::Sustain.of(envelope)) + self.offset(STAGES[envelope][2]);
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
        const TIMED: [Targets; ENVELOPES] = [Targets::of(&STAGES[0]), Targets::of(&STAGES[1])];
        for (index, targets) in TIMED.into_iter().enumerate() {
            if settings.matrix.moves(targets) {
                self.retime(index, settings);
            } else if self.timings[index].is_some() {
                self.timings[index] = None;
            }
        }
        let sustain = self.sustain(MOD_ENV, settings);
        let timing = self.timings[MOD_ENV].as_ref();
        (self.envelope).skip_tick(timing.unwrap_or(&settings.envelopes[MOD_ENV]), sustain);
        self.sources[Source::ModEnv as usize] = self.envelope.level;
        for (index, lfo) in self.lfos.iter_mut().enumerate() {
            let (step, octaves) = (
                settings.lfos[index].step,
                self.offsets[LFO_ENDS[index].2 as usize],
            );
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
            let (param, octaves) = (
                stage.of(envelope),
                self.offset(STAGES[envelope][stage as usize]),
            );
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
        if !settings.matrix.has_routes() && self.moved == Targets::default() {
            return;
        }
        for (index, knob) in macros.into_iter().enumerate() {
            let percent = knob + self.offsets[Target::Macro1 as usize + index];
            self.sources[Source::Macro1 as usize + index] = (percent / 100.0).clamp(0.0, 1.0);
        }
        LFO_ENDS
            .iter()
            .for_each(|(source, ..)| self.sources[*source as usize] = 0.0);
        for (index, (source, depth, _)) in LFO_ENDS.into_iter().enumerate().rev() {
            if settings.matrix.uses(source) {
                let shape: LfoShape = settings.values.choice(Lfo::Shape.of(index));
                let level = lfo::level(index, shape, self.lfo_cycles(index, settings, lead));
                let rounded = &mut self.lfos[index].rounded;
                rounded.follow(
                    level,
                    (shape.jumps() && !is_start).then_some(&settings.lfo_edge),
                );
                let percent = settings.knob(Lfo::Depth.of(index))
                    + settings.matrix.sum(depth, &self.sources, &self.offsets);
                self.sources[source as usize] = rounded.value * (percent / 100.0).clamp(0.0, 1.0);
            }
        }
        settings
            .matrix
            .apply(&self.sources, &mut self.offsets, &mut self.moved);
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
