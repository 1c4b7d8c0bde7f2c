//! The part of a note's controls that its oscillators are told: their pitches and their tone.

use super::controls::Controls;
use crate::synth::gain_of_db;
use crate::synth::modulation::matrix::Part;
use crate::synth::modulation::smoothing::Memo;
use crate::synth::params::*;
use crate::synth::settings::Settings;

/// The shift of the phase, in cycles, at an FM amount from 0 to 1.
pub fn fm_cycles(amount: f64) -> f64 {
    2.0 * amount * amount
}

/// One oscillator's controls, but for its pitch. The level, width, morph, spread and ring run from 0
/// to 1, and the warp and the pan from −1.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tone {
    pub level: f64,
    pub width: f64,
    pub sync: f64,
    pub morph: f64,
    /// How far the morph has moved since the last control point.
    pub morph_motion: f64,
    pub warp: f64,
    /// A gain.
    pub drive: f64,
    pub detune_cents: f64,
    pub spread: f64,
    pub pan: f64,
    /// What the next oscillator does to this one.
    pub fm_cycles: f64,
    pub ring: f64,
}

#[derive(Clone, Copy, Default)]
pub struct ToneMemos {
    bend_ratio: Memo,
    shift_ratios: [Memo; OSCILLATORS + 1],
    /// Each oscillator's frequency against the note's, and the revision of the settings that gave them.
    intervals: [f64; OSCILLATORS + 1],
    revision: Option<u32>,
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
        let revision = Some(settings.revision);
        if std::mem::replace(&mut self.tone_memos.revision, revision) != revision
            || self.modulators.applied.has_moved(Part::Intervals)
            || self.touch.has_offsets()
        {
            self.tune_intervals(settings);
        }
        (self.tone_memos.intervals).map(|interval| (hz * interval).min(1e9))
    }

    #[inline(never)]
    fn tune_intervals(&mut self, settings: &Settings) {
        for index in 0..=SUB {
            let step = |param: Param| f64::from(settings.values.get(param));
            let offset = |control: Osc| self.modulators.offset(control.of(index));
            let (ratio, shift) = if index < SUB {
                let shift = 12.0 * (step(Osc::Octave.of(index)) + offset(Osc::Ratio))
                    + step(Osc::Semitone.of(index))
                    + offset(Osc::Semitone)
                    + self.knob(settings, Osc::Fine.of(index)) / 100.0;
                (settings.knob(Osc::Ratio.of(index)), shift)
            } else {
                (1.0, 12.0 * step(Main::SubOctave.into()))
            };
            let memos = &mut self.tone_memos;
            memos.intervals[index] = ratio * memos.shift_ratios[index].of(shift, ratio_of);
        }
    }

    /// Whether the tone may move while the settings do not.
    #[inline]
    pub fn moves_tone(&self) -> bool {
        self.modulators.applied.has_moved(Part::Tone) || self.touch.has_offsets()
    }

    /// The level of an oscillator, or of the sub-oscillator.
    #[inline]
    pub fn level(&self, index: usize, settings: &Settings) -> f64 {
        match index {
            SUB => self.share(settings, Main::SubLevel),
            _ => self.share(settings, Osc::Level.of(index)),
        }
    }

    /// Its tone at the latest control point.
    pub fn tone(&mut self, index: usize, settings: &Settings) -> Tone {
        let level = self.level(index, settings);
        if index >= SUB {
            return Tone {
                level,
                width: 0.5,
                sync: 1.0,
                ..Tone::default()
            };
        }
        let offset = |target: Target| self.modulators.offset(target);
        let knob = |control: Osc| self.knob(settings, control.of(index));
        let drive_db = knob(Osc::Drive).clamp(0.0, 30.0);
        let morph = ((knob(Osc::Morph) + offset(Target::Morph)) * 0.01).clamp(0.0, 1.0);
        // Routes to an oscillator's own Detune add to the common one, while it follows that.
        let detune_cents = if settings.values.has_common_detune(index) {
            self.knob(settings, Main::Detune) + offset(Osc::Detune.of(index).into())
        } else {
            knob(Osc::Detune)
        };
        let depth = |which: usize| {
            let amount = Osc::modulations(index).get(which);
            amount.map_or(0.0, |amount| self.share(settings, *amount))
        };
        let tone = Tone {
            spread: self.share(settings, Main::Spread),
            detune_cents: detune_cents.clamp(0.0, 100.0),
            pan: (knob(Osc::Pan) * 0.01).clamp(-1.0, 1.0),
            fm_cycles: fm_cycles(depth(0)),
            ring: depth(1),
            level,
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
