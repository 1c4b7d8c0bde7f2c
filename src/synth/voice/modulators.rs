//! One note's modulation: its envelopes and LFOs, and what the routes make of all its sources.
//!
//! Env 3 and the LFOs rest while no route uses them, and catch up with the note when one does.

use crate::synth::TICK;
use crate::synth::modulation::envelope::{Envelope, Place, Timing};
use crate::synth::modulation::lfo::{Knobs, NoteLfo};
use crate::synth::modulation::matrix::{Applied, Offsets, Part, Sources};
use crate::synth::params::*;
use crate::synth::random::Random;
use crate::synth::settings::Settings;

/// A macro may move an amount that moves a time. At a note's start, the routes are followed this deep.
const DEPTH_AT_START: usize = 3;

/// Which control point the routes are followed for.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// None: it only finds out what the first depends on.
    Trial,
    First,
    Later,
}

/// How things stood when the key was let go.
#[derive(Clone, Copy)]
struct Release {
    age_ticks: u64,
    /// What the routes added to each release's curve. A curve that went on moving could make its
    /// release outlast the tail that hosts are told.
    curve_offsets: [f64; ENVELOPES],
}

#[derive(Clone, Copy)]
pub struct Modulators {
    pub sources: Sources,
    /// Those to rates, times, macros and amounts act at the next control point.
    pub offsets: Offsets,
    pub applied: Applied,
    /// The Mod Env. The filters read it too, so it always runs.
    pub envelope: Envelope,
    /// Env 3, while a route uses it.
    third: Option<Envelope>,
    /// The control points so far.
    age_ticks: u64,
    release: Option<Release>,
    lfos: [NoteLfo; LFOS],
    /// An envelope's times, while they are modulated, and the revision of the settings that gave them.
    timings: [Option<Timing>; ENVELOPES],
    revision: u32,
}

impl Modulators {
    pub fn new(velocity: f64, random: &mut Random) -> Self {
        // Two draws serve all four, so that the note's later random numbers stay as they were released.
        let draws = [random.bits(), random.bits()];
        let first_cycle = |index: usize| (draws[index % 2] >> (48 - index / 2 * 16)) as u16;
        let lfos = std::array::from_fn(|index| NoteLfo::new(first_cycle(index)));
        let mut sources = Sources::default();
        sources.levels[Source::Velocity as usize] = velocity;
        sources.levels[Source::Random as usize] = random.bipolar().into();
        Self {
            sources,
            offsets: [0.0; _],
            applied: Applied::default(),
            revision: 0,
            envelope: Envelope::attacking(),
            third: None,
            age_ticks: 0,
            release: None,
            lfos,
            timings: [None; ENVELOPES],
        }
    }

    /// The same note's, for other routes: its velocity, its random number and its LFOs' phases.
    pub fn carried_over(&self) -> Self {
        Self {
            offsets: [0.0; _],
            applied: Applied::default(),
            third: None,
            timings: [None; ENVELOPES],
            ..*self
        }
    }

    pub fn release(&mut self) {
        self.envelope.release();
        self.third.iter_mut().for_each(Envelope::release);
        self.release = self.release.or(Some(Release {
            age_ticks: self.age_ticks,
            curve_offsets: std::array::from_fn(|index| self.offset(Env::ReleaseCurve.of(index))),
        }));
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
            self.route(macros, settings, 0.0, Pass::Trial);
        }
    }

    /// Moves on to the next control point, which lies `lead` ticks past the shared LFOs.
    #[inline]
    pub fn tick(&mut self, macros: [f64; MACROS], settings: &Settings, lead: f64, is_start: bool) {
        let is_revised = std::mem::replace(&mut self.revision, settings.revision) != self.revision;
        for (index, is_routed) in settings.matrix.moves_envelopes.into_iter().enumerate() {
            let has_timing = self.timings[index].is_some();
            if is_routed
                && (is_revised || !has_timing || self.applied.has_moved(Part::Envelope(index)))
            {
                self.retime(index, settings);
            } else if !is_routed && has_timing {
                self.timings[index] = None;
            }
        }
        let sustain = self.sustain(MOD_ENV, settings);
        let timing = self.timings[MOD_ENV].as_ref();
        (self.envelope).skip_tick(timing.unwrap_or(&settings.envelopes[MOD_ENV]), sustain);
        self.sources.levels[Source::ModEnv as usize] = self.envelope.level;
        if settings.matrix.uses(Source::Env3) {
            self.tick_third(settings);
        } else {
            self.third = None;
        }
        self.age_ticks += 1;
        let pass = if is_start { Pass::First } else { Pass::Later };
        self.route(macros, settings, lead, pass);
    }

    /// One that joins a released note begins its release then, from where the key left it.
    #[inline(never)]
    fn tick_third(&mut self, settings: &Settings) {
        let (timing, sustain) = (self.timing(ENV_3, settings), self.sustain(ENV_3, settings));
        let mut third = self.third.unwrap_or_else(|| {
            let held_ticks = self.release.map_or(self.age_ticks, |at| at.age_ticks);
            let mut third = Envelope::held_for(held_ticks as f64 * TICK as f64, timing, sustain);
            if self.release.is_some() {
                third.release();
            }
            third
        });
        third.skip_tick(timing, sustain);
        self.sources.levels[Source::Env3 as usize] = third.level;
        self.third = Some(third);
    }

    #[inline(never)]
    fn retime(&mut self, envelope: usize, settings: &Settings) {
        let control = |control: Env| {
            let param = control.of(envelope);
            let offset = match self.release {
                Some(release) if control == Env::ReleaseCurve => release.curve_offsets[envelope],
                _ => self.offsets[Target::Param(param).index()],
            };
            match (f64::from(settings.values.get(param)), offset) {
                (value, 0.0) => value,
                (value, offset) => param.spec().moved(value, offset),
            }
        };
        self.timings[envelope]
            .get_or_insert_default()
            .set(control, settings.rate_hz);
    }

    /// The LFOs go from the last to the first, so a depth hears those before it one point late.
    #[inline]
    fn route(&mut self, macros: [f64; MACROS], settings: &Settings, lead: f64, pass: Pass) {
        if settings.matrix.is_idle(&self.applied) {
            return;
        }
        for (index, source) in Source::MACROS.into_iter().enumerate() {
            if settings.matrix.uses(source) {
                let percent = macros[index] + self.offset(Macro::Value.of(index));
                self.sources.levels[source as usize] = (percent / 100.0).clamp(0.0, 1.0);
            }
        }
        for (index, source) in Source::LFOS.into_iter().enumerate().rev() {
            if settings.matrix.uses(source) {
                self.play_lfo(index, settings, lead, pass);
            }
        }
        settings
            .matrix
            .apply(&self.sources, &mut self.offsets, &mut self.applied);
    }

    #[inline]
    fn play_lfo(&mut self, index: usize, settings: &Settings, lead: f64, pass: Pass) {
        let (knobs, clock) = (self.lfo_knobs(index, settings), settings.lfos[index]);
        let (lfo, tick_s) = (&mut self.lfos[index], settings.tick_s);
        if pass != Pass::Trial {
            lfo.advance(self.age_ticks, clock, &knobs, tick_s);
        }
        let edge = (pass == Pass::Later).then_some(&settings.lfo_edge);
        if edge.is_none() {
            lfo.start_fade(&knobs, tick_s);
        }
        let faded_in = lfo.faded_in();

        // No LFO moves its own depth. Nor does LFO 1 move LFO 2's, which released patches rely on.
        let (source, knob) = (Source::LFOS[index], Lfo::Depth.of(index));
        self.sources.set(source, 0.0, 0.0);
        if source == Source::Lfo2 {
            self.sources.set(Source::Lfo1, 0.0, 0.0);
        }
        let offset = (settings.matrix).sum(knob.into(), &self.sources, &self.offsets);
        let depth = ((settings.knob(knob) + offset) / 100.0).clamp(0.0, 1.0) * faded_in;
        let (lfo, wave) = (&mut self.lfos[index], settings.lfo_wave(index));
        // A vibrato waits at no depth for the wheel. A wave with edges must keep rounding them.
        if depth == 0.0 && !wave.jumps() {
            return lfo.rest();
        }
        let level = lfo.level(
            &wave,
            clock.cycles + lead * clock.step,
            &knobs,
            edge,
            tick_s,
        );
        self.sources.set(source, level * depth, depth);
    }

    #[inline]
    fn lfo_knobs(&self, index: usize, settings: &Settings) -> Knobs {
        let knob = |control: Lfo| settings.knob(control.of(index)) + self.offset(control.of(index));
        Knobs {
            rate_octaves: self.offset(Lfo::Rate.of(index)),
            phase_cycles: knob(Lfo::Phase) * (1.0 / 360.0),
            fade_s: knob(Lfo::Fade),
            smooth: (knob(Lfo::Smooth) * 0.01).clamp(0.0, 1.0),
        }
    }

    /// Each LFO's place in its wave, for the editor.
    pub fn lfo_cycles(&self, settings: &Settings) -> [f64; LFOS] {
        std::array::from_fn(|index| {
            let (clock, setup) = (settings.lfos[index], settings.lfo_wave(index).setup);
            let knobs = self.lfo_knobs(index, settings);
            self.lfos[index].shown_cycles(setup, clock.cycles + clock.step, &knobs)
        })
    }

    /// Each envelope's place likewise. The voice has the first.
    pub fn envelope_places(&self, amp: Envelope, settings: &Settings) -> [Place; ENVELOPES] {
        let envelopes = [amp, self.envelope, self.third.unwrap_or_default()];
        std::array::from_fn(|index| envelopes[index].place(self.timing(index, settings)))
    }
}
