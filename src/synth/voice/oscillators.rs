//! One note's two oscillators and its sub-oscillator, on their anti-alias filter.

use super::controls::{Controls, Point};
use super::tone::Tone;
use crate::dsp::Frames;
use crate::dsp::backend::Backend;
use crate::oscillator::{self, OscillatorBank, ShapingKinds, Waves, Workspace, scattered_phase};
use crate::synth::params::Values;
use crate::synth::params::{Main, OSCILLATORS, Osc, PhaseMode};
use crate::synth::random::Random;
use crate::synth::settings::Settings;

const STACKS: usize = OSCILLATORS + 1;

pub struct Oscillators {
    pub bank: OscillatorBank,
    /// What they were last told, and the settings' revision then.
    tone: Tone,
    pitches_hz: [f64; STACKS],
    revision: u32,
}

impl Oscillators {
    pub fn new(backend: Backend) -> Self {
        Self {
            bank: OscillatorBank::new(backend, STACKS),
            tone: Tone::default(),
            pitches_hz: [0.0; STACKS],
            revision: 0,
        }
    }

    pub fn restart(&mut self, values: &Values, random: &mut Random) {
        let is_free = values.choice::<PhaseMode>(Main::Phase) == PhaseMode::Free;
        self.bank
            .restart(|stack, copy| match copies(values, stack) {
                copies if is_free || copy >= copies => random.unit(),
                copies => scattered_phase(copy, copies),
            });
    }

    /// Pushes a control point, and works out no more of it than has changed.
    #[inline]
    pub fn steer(
        &mut self,
        point: &Point,
        controls: &mut Controls,
        settings: &Settings,
        is_start: bool,
    ) {
        let mut has_changed = is_start || self.revision != settings.revision;
        if has_changed || controls.moves_tone(settings) {
            let tone = controls.tone(settings);
            has_changed |= std::mem::replace(&mut self.tone, tone) != tone;
        }
        let increment = |index: usize| settings.increment_of(point.pitches_hz[index]);
        if has_changed || !self.bank.only_glides() {
            let tone = &self.tone;
            let controls = |index: usize| stack_controls(tone, increment(index), index, settings);
            let controls = [controls(0), controls(1), controls(2)];
            self.bank
                .steer(&controls, &waves(settings), [tone.fm_cycles, tone.ring]);
        } else if !self.bank.is_still() || self.pitches_hz != point.pitches_hz {
            self.bank
                .steer_increments(&[increment(0), increment(1), increment(2)]);
        }
        if point.is_leap {
            self.bank.leap();
        }
        (self.pitches_hz, self.revision) = (point.pitches_hz, settings.revision);
    }

    /// Overwrites both channels.
    #[inline]
    pub fn render(&mut self, settings: &Settings, workspace: &mut Workspace, frames: &mut Frames) {
        let filters = settings.anti_alias.filters();
        if self
            .bank
            .render(&waves(settings), &filters, workspace, frames)
            == 1
        {
            frames[1] = frames[0];
        }
    }
}

#[inline]
fn waves(settings: &Settings) -> [&dyn Waves; STACKS] {
    std::array::from_fn(|index| &settings.palettes[index] as _)
}

/// The sub-oscillator has no unison.
fn copies(values: &Values, stack: usize) -> usize {
    if stack < OSCILLATORS {
        values.get(Main::Unison) as usize
    } else {
        1
    }
}

/// Nor has it any warp or drive.
pub fn shaping_kinds(values: &Values, stack: usize) -> ShapingKinds {
    if stack >= OSCILLATORS {
        return ShapingKinds::default();
    }
    ShapingKinds {
        warp: values.choice(Osc::WarpMode.of(stack)),
        shaper: values.choice(Osc::Shaper.of(stack)),
    }
}

#[inline]
fn stack_controls(
    tone: &Tone,
    increment: f64,
    stack: usize,
    settings: &Settings,
) -> oscillator::Controls {
    let own = &tone.oscillators[stack];
    oscillator::Controls {
        mix: settings.palettes[stack].mix_in_motion(own.morph, own.morph_motion),
        delay: own.width,
        level: own.level,
        increment,
        sync: own.sync,
        copies: copies(&settings.values, stack),
        detune_cents: tone.detune_cents,
        spread: tone.spread,
        kinds: shaping_kinds(&settings.values, stack),
        warp: own.warp,
        drive: own.drive,
    }
}
