//! The part of a note's controls that its oscillators are told: their pitches and their tone.

use super::controls::Controls;
use crate::synth::gain_of_db;
use crate::synth::modulation::smoothing::Memo;
use crate::synth::params::*;
use crate::synth::settings::Settings;

/// The shift of the phase, in cycles, at an FM amount from 0 to 1.
pub fn fm_cycles(amount: f64) -> f64 {
    2.0 * amount * amount
}

/// One oscillator's controls, but for its pitch. The level, width and morph run from 0 to 1, and the
/// warp from −1.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct OscillatorTone {
    pub level: f64,
    pub width: f64,
    pub sync: f64,
    pub morph: f64,
    /// How far the morph has moved since the last control point.
    pub morph_motion: f64,
    pub warp: f64,
    /// A gain.
    pub drive: f64,
}

/// What the oscillators are told, but for their pitches: two and the sub-oscillator.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tone {
    pub oscillators: [OscillatorTone; OSCILLATORS + 1],
    pub detune_cents: f64,
    pub spread: f64,
    pub fm_cycles: f64,
    pub ring: f64,
}

#[derive(Clone, Copy, Default)]
pub struct ToneMemos {
    bend_ratio: Memo,
    shift_ratios: [Memo; OSCILLATORS + 1],
    drives: [Memo; OSCILLATORS],
    morphs: [Option<f64>; OSCILLATORS],
}

pub fn ratio_of(semitones: f64) -> f64 {
    (semitones / 12.0).exp2()
}

impl Controls {
    #[inline]
    pub fn pitches_hz(&mut self, semitones: f64, settings: &Settings) -> [f64; OSCILLATORS + 1] {
        let semitones = semitones + self.modulators.offset(Target::Pitch);
        let hz = self.key_hz * self.tone_memos.bend_ratio.of(semitones, ratio_of);
        let mut shifts = [12.0 * f64::from(settings.values.get(Main::SubOctave)); OSCILLATORS + 1];
        for (index, shift) in shifts[..OSCILLATORS].iter_mut().enumerate() {
            let step = |control: Osc| f64::from(settings.values.get(control.of(index)));
            *shift = 12.0 * step(Osc::Octave)
                + step(Osc::Semitone)
                + self.modulators.offset(Osc::Semitone.of(index))
                + self.knob(settings, Osc::Fine.of(index)) / 100.0;
        }
        for (shift, memo) in shifts.iter_mut().zip(&mut self.tone_memos.shift_ratios) {
            *shift = (hz * memo.of(*shift, ratio_of)).min(1e9);
        }
        shifts
    }

    /// Whether the tone may move while the settings do not.
    #[inline]
    pub fn moves_tone(&self, settings: &Settings) -> bool {
        settings.matrix.moves_tone || self.touch.has_offsets()
    }

    /// The tone at the latest control point.
    pub fn tone(&mut self, settings: &Settings) -> Tone {
        let sub = OscillatorTone {
            level: self.share(settings, Main::SubLevel),
            width: 0.5,
            sync: 1.0,
            ..OscillatorTone::default()
        };
        Tone {
            oscillators: [
                self.oscillator(0, settings),
                self.oscillator(1, settings),
                sub,
            ],
            detune_cents: self.knob(settings, Main::Detune).clamp(0.0, 100.0),
            spread: self.share(settings, Main::Spread),
            fm_cycles: fm_cycles(self.share(settings, Main::Fm)),
            ring: self.share(settings, Main::Ring),
        }
    }

    #[inline(always)]
    fn oscillator(&mut self, index: usize, settings: &Settings) -> OscillatorTone {
        let offset = |target: Target| self.modulators.offset(target);
        let knob = |control: Osc| self.knob(settings, control.of(index));
        let drive_db = knob(Osc::Drive).clamp(0.0, 30.0);
        let morph = ((knob(Osc::Morph) + offset(Target::Morph)) * 0.01).clamp(0.0, 1.0);
        let tone = OscillatorTone {
            level: self.share(settings, Osc::Level.of(index)),
            width: ((knob(Osc::Width) + offset(Target::Width)) * 0.01).clamp(0.01, 0.99),
            sync: knob(Osc::Sync).clamp(1.0, 16.0),
            morph,
            morph_motion: (morph - self.tone_memos.morphs[index].unwrap_or(morph)).abs(),
            warp: (knob(Osc::Warp) * 0.01).clamp(-1.0, 1.0),
            drive: self.tone_memos.drives[index].of(drive_db, gain_of_db),
        };
        self.tone_memos.morphs[index] = Some(morph);
        tone
    }
}
