//! What each modulation target moves, and how far.

use super::{AMP_ENV, Choice, Env, Lfo, MOD_ENV, Macro, Main, Osc, Param, Slot, Target, Unit};

impl Target {
    /// The parameters that the target moves: none, one, or the same of both oscillators.
    pub fn params(self) -> impl Iterator<Item = Param> {
        let both = |control: Osc| [Some(control.of(0)), Some(control.of(1))];
        let params = match self {
            Self::Off => [None; 2],
            Self::Pitch => both(Osc::Semitone),
            Self::Width => both(Osc::Width),
            Self::Morph => both(Osc::Morph),
            _ => [Some(self.only_param()), None],
        };
        params.into_iter().flatten()
    }

    fn only_param(self) -> Param {
        let after = |first: Self| self as usize - first as usize;
        match self {
            Self::Off | Self::Level | Self::Volume => Main::Volume.into(),
            Self::Pitch | Self::Osc1Pitch => Osc::Semitone.of(0),
            Self::Osc2Pitch => Osc::Semitone.of(1),
            Self::Width | Self::Osc1Width => Osc::Width.of(0),
            Self::Osc2Width => Osc::Width.of(1),
            Self::Morph | Self::Osc1Morph => Osc::Morph.of(0),
            Self::Osc2Morph => Osc::Morph.of(1),
            Self::Osc1Sync | Self::Osc2Sync => Osc::Sync.of(after(Self::Osc1Sync)),
            Self::Osc1Level | Self::Osc2Level => Osc::Level.of(after(Self::Osc1Level)),
            Self::Osc1Warp | Self::Osc2Warp => Osc::Warp.of(after(Self::Osc1Warp)),
            Self::Osc1Drive | Self::Osc2Drive => Osc::Drive.of(after(Self::Osc1Drive)),
            Self::Osc1Fine | Self::Osc2Fine => Osc::Fine.of(after(Self::Osc1Fine)),
            Self::Lfo1Depth | Self::Lfo2Depth => Lfo::Depth.of(after(Self::Lfo1Depth)),
            Self::Lfo1Rate | Self::Lfo2Rate => Lfo::Rate.of(after(Self::Lfo1Rate)),
            Self::AmpAttack | Self::AmpDecay | Self::AmpSustain | Self::AmpRelease => {
                Env::ALL[after(Self::AmpAttack)].of(AMP_ENV)
            }
            Self::ModAttack | Self::ModDecay | Self::ModSustain | Self::ModRelease => {
                Env::ALL[after(Self::ModAttack)].of(MOD_ENV)
            }
            Self::Macro1 | Self::Macro2 | Self::Macro3 | Self::Macro4 => {
                Macro::Value.of(after(Self::Macro1))
            }
            Self::Detune => Main::Detune.into(),
            Self::SubLevel => Main::SubLevel.into(),
            Self::NoiseLevel => Main::NoiseLevel.into(),
            Self::Pan => Main::Pan.into(),
            Self::Cutoff => Main::Cutoff.into(),
            Self::Resonance => Main::Resonance.into(),
            Self::Fm => Main::Fm.into(),
            Self::Ring => Main::Ring.into(),
            Self::Velocity => Main::Velocity.into(),
            Self::Glide => Main::Glide.into(),
            Self::Spread => Main::Spread.into(),
            Self::KeyTrack => Main::KeyTrack.into(),
            Self::FilterEnv => Main::FilterEnv.into(),
            _ => Slot::Amount.of(after(Self::Mod1Amount)),
        }
    }

    /// The first target in the list that moves this parameter and no other.
    pub fn of(param: Param) -> Option<Self> {
        let mut targets = Self::ALL.iter().copied();
        targets.find(|target| target.params().eq([param]))
    }

    /// How far a source at 1 moves the target at full amount, and in what. Octaves of a frequency
    /// or a time multiply it.
    pub fn full_reach(self) -> (f64, Unit) {
        use Target::*;
        match self {
            Pitch | Osc1Pitch | Osc2Pitch => (48.0, Unit::Semitones),
            Osc1Sync | Osc2Sync => (15.0, Unit::Times),
            Cutoff | FilterEnv => (8.0, Unit::Octaves),
            Lfo1Rate | Lfo2Rate => (6.0, Unit::Octaves),
            AmpAttack | AmpDecay | AmpRelease => (6.0, Unit::Octaves),
            ModAttack | ModDecay | ModRelease => (6.0, Unit::Octaves),
            Detune | Osc1Fine | Osc2Fine => (100.0, Unit::Cents),
            Osc1Drive | Osc2Drive | Volume => (30.0, Unit::Decibels),
            Glide => (5.0, Unit::Seconds),
            _ => (100.0, Unit::Percent),
        }
    }

    /// Pitch and glide follow a square law, so that one knob covers both vibrato and sweeps.
    pub fn is_squared(self) -> bool {
        matches!(self.full_reach().1, Unit::Semitones | Unit::Seconds)
    }

    /// How far a source at 1 moves the target, for an amount from −1 to 1.
    #[inline]
    pub fn reach(self, amount: f64) -> f64 {
        self.full_reach().0 * amount * if self.is_squared() { amount.abs() } else { 1.0 }
    }

    /// Where an offset takes the value of one of [`Target::params`], before any limit.
    pub fn shift(self, value: f32, offset: f32) -> f32 {
        match (self, self.full_reach().1) {
            // A gain from nothing to double, on a knob of decibels.
            (Self::Level, _) => value + 20.0 * (1.0 + offset / 100.0).clamp(1e-6, 2.0).log10(),
            (Self::FilterEnv, _) => value + offset,
            (_, Unit::Octaves) => value * offset.exp2(),
            _ => value + offset,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::params::{Kind, Scope};

    #[test]
    fn every_continuous_parameter_of_the_sound_is_a_target_under_its_own_id() {
        for param in Param::all() {
            let spec = param.spec();
            if spec.scope == Scope::Sound && matches!(spec.kind, Kind::Number { .. }) {
                let index = Target::LABELS.iter().position(|label| label.id == spec.id);
                let target = Target::ALL[index.expect(&spec.id)];
                assert!(target.params().eq([param]), "{}", spec.id);
                assert!(Target::of(param).is_some());
            }
        }
    }
}
