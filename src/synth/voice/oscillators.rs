//! One note's oscillators and its sub-oscillator, on their way into the tone filters.

use super::controls::{Controls, Point};
use super::tone::Tone;
use crate::dsp::backend::Backend;
use crate::dsp::{Frames, TICK};
use crate::oscillator::{
    self, OUTPUTS, OscillatorBank, Pairing, ShapingKinds, Waves, Workspace, scattered_phase,
};
use crate::synth::params::Values;
use crate::synth::params::{Main, OSCILLATORS, Osc, PhaseMode};
use crate::synth::random::Random;
use crate::synth::settings::Settings;

const STACKS: usize = OSCILLATORS + 1;
const THIRD: usize = 2;

pub struct Oscillators {
    /// Its outputs go into filter 1, into filter 2, past both, and into both. So a stack is rendered
    /// once, wherever it goes.
    pub bank: OscillatorBank<OUTPUTS>,
    into_both: Frames,
    /// What they were last told, and the settings' revision then.
    tones: [Tone; STACKS],
    controls: [oscillator::Controls; STACKS],
    pitches_hz: [f64; STACKS],
    revision: u32,
}

impl Oscillators {
    pub fn new(backend: Backend) -> Self {
        Self {
            bank: OscillatorBank::new(backend, STACKS),
            into_both: [[0.0; TICK]; 2],
            tones: Default::default(),
            controls: Default::default(),
            pitches_hz: [0.0; STACKS],
            revision: 0,
        }
    }

    pub fn restart(&mut self, values: &Values, random: &mut Random) {
        let is_free = values.choice::<PhaseMode>(Main::Phase) == PhaseMode::Free;
        // Osc 3 draws its own numbers. Stored patches count on those that the others and the noise get.
        let mut third = Random(!random.0);
        self.bank
            .restart(|stack, copy| match copies(values, stack) {
                copies if !is_free && copy < copies => scattered_phase(copy, copies),
                _ if stack == THIRD => third.unit(),
                _ => random.unit(),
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
        let is_revised = is_start || self.revision != settings.revision;
        let has_changed = (is_revised || controls.moves_tone())
            && self.follow_tones(controls, settings, is_revised);
        let increment = |index: usize| settings.increment_of(point.pitches_hz[index]);
        if has_changed || !self.bank.only_glides() {
            for (index, controls) in self.controls.iter_mut().enumerate() {
                controls.increment = increment(index);
            }
            self.bank.steer(&self.controls, &waves(settings));
        } else if !self.bank.is_still() || self.pitches_hz != point.pitches_hz {
            let increments = [increment(0), increment(1), increment(2), increment(3)];
            self.bank.steer_increments(&increments);
        }
        if point.is_leap {
            self.bank.leap();
        }
        (self.pitches_hz, self.revision) = (point.pitches_hz, settings.revision);
    }

    /// Returns whether any has changed. Routes do not move the tone of an oscillator that is not needed.
    fn follow_tones(
        &mut self,
        controls: &mut Controls,
        settings: &Settings,
        is_revised: bool,
    ) -> bool {
        let (mut has_changed, mut is_modulator) = (false, false);
        for (index, tone) in self.tones.iter_mut().enumerate() {
            if is_revised
                || is_modulator
                || tone.level > 0.0
                || controls.level(index, settings) > 0.0
            {
                let new = controls.tone(index, settings);
                if std::mem::replace(tone, new) != new || is_revised {
                    (self.controls[index], has_changed) =
                        (stack_controls(tone, index, settings), true);
                }
            }
            is_modulator = tone.fm_cycles > 0.0 || tone.ring > 0.0;
        }
        has_changed
    }

    /// Plays a tick into the input of filter 1, that of filter 2, and the direct path. Returns how
    /// many rows of each it has filled: none if it is silent, and the first alone for mono.
    #[inline]
    pub fn render(
        &mut self,
        settings: &Settings,
        workspace: &mut Workspace,
        paths: &mut [Frames; 3],
    ) -> [usize; 3] {
        let (mut filters, [first, second, direct]) = (settings.anti_alias.filters(), &mut *paths);
        filters.allows_f32 = !settings.filters.amplifies_rounding();
        let audio = [first, second, direct, &mut self.into_both];
        let [mut channels @ .., in_both] =
            (self.bank).render(&waves(settings), &filters, workspace, audio);
        if in_both > 0 {
            for (path, channels) in paths[..2].iter_mut().zip(&mut channels) {
                *channels = add(path, *channels, &self.into_both, in_both);
            }
        }
        channels
    }
}

/// Adds audio to a sum. Each comes with the number of its rows that are filled, and so does the result.
fn add(sum: &mut Frames, channels: usize, audio: &Frames, added: usize) -> usize {
    match channels {
        0 => *sum = [[0.0; TICK]; 2],
        1 => sum[1] = sum[0],
        _ => {}
    }
    for (sum, audio) in sum.iter_mut().zip([&audio[0], &audio[added - 1]]) {
        std::iter::zip(sum, audio).for_each(|(sum, sample)| *sum += sample);
    }
    channels.max(added)
}

/// A stack's gains into the bank's outputs, from those into the three paths. These add up to more
/// than 1 by the share that goes into both filters.
#[inline]
fn sends([first, second, direct]: [f64; 3]) -> [f64; OUTPUTS] {
    let both = (first + second + direct - 1.0)
        .max(0.0)
        .min(first)
        .min(second);
    [first - both, second - both, direct, both]
}

#[inline]
fn waves(settings: &Settings) -> [&dyn Waves; STACKS] {
    std::array::from_fn(|index| &settings.palettes[index] as _)
}

/// The sub-oscillator has no unison.
fn copies(values: &Values, stack: usize) -> usize {
    if stack < OSCILLATORS {
        values.copies(stack)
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
        pairing: match stack + 1 {
            OSCILLATORS => Pairing::Equal,
            next => Pairing::of_counts(values.copies(stack), values.copies(next)),
        },
    }
}

/// All but the frequency.
#[inline]
fn stack_controls(own: &Tone, stack: usize, settings: &Settings) -> oscillator::Controls {
    oscillator::Controls {
        mix: settings.palettes[stack].mix_in_motion(own.morph, own.morph_motion),
        delay: own.width,
        level: own.level,
        sends: sends(settings.filters.sends[stack]),
        increment: 0.0,
        sync: own.sync,
        copies: copies(&settings.values, stack),
        detune_cents: own.detune_cents,
        spread: own.spread,
        pan: own.pan,
        kinds: shaping_kinds(&settings.values, stack),
        warp: own.warp,
        drive: own.drive,
        fm: own.fm_cycles,
        ring: own.ring,
    }
}
