//! What a route can move: any parameter whose entry in the table has a reach, and four more things.

use super::spec::Reach;
use super::{Kind, Label, Main, OSCILLATORS, Osc, Param, SLOTS, Slot, Spec, Unit};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Off,
    /// These three move every oscillator at once.
    Pitch,
    Width,
    Morph,
    /// The note's gain, from silence to double.
    Level,
    Param(Param),
}

/// The targets that are not one parameter each.
const OTHERS: [(Target, Label); 5] = {
    const fn label(id: &'static str, name: &'static str) -> Label {
        Label { id, name }
    }
    [
        (Target::Off, label("off", "Off")),
        (Target::Pitch, label("pitch", "Pitch")),
        (Target::Width, label("width", "Width")),
        (Target::Morph, label("morph", "Morph")),
        (Target::Level, label("level", "Level")),
    ]
};

/// In the order of [`labels`]. Making an engine uses it, so the audio thread never comes first.
static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
    let params = Param::all().filter(|param| param.spec().reach.is_some());
    let others = OTHERS.into_iter().map(|(target, _)| target);
    others.chain(params.map(Target::Param)).collect()
});

/// The options of a slot's target, made once from the table.
pub(super) fn labels(specs: &[Spec]) -> &'static [Label] {
    let label = |spec: &Spec| {
        let reworded =
            |own: &str, gap: char, word: Option<&str>| match own.rsplit_once(gap).zip(word) {
                Some(((unit, _), word)) => format!("{unit}{gap}{word}"),
                None => own.into(),
            };
        Label {
            id: reworded(&spec.id, '_', spec.target_word.map(|word| word.id)).leak(),
            name: reworded(&spec.name, ' ', spec.target_word.map(|word| word.name)).leak(),
        }
    };
    let params = specs.iter().filter(|spec| spec.reach.is_some()).map(label);
    Vec::from_iter(OTHERS.into_iter().map(|(_, label)| label).chain(params)).leak()
}

impl From<Param> for Target {
    #[inline]
    fn from(param: Param) -> Self {
        Self::Param(param)
    }
}

impl From<Main> for Target {
    fn from(main: Main) -> Self {
        Self::Param(main.into())
    }
}

impl Target {
    /// One more than the highest [index](Self::index).
    pub const INDICES: usize = OTHERS.len() + Param::COUNT_BUT_SLOTS + SLOTS;

    pub fn all() -> &'static [Self] {
        &ALL
    }

    /// A place of its own in an array. Each note has such an array, so a slot has only one place in
    /// it, for its amount.
    #[inline(always)]
    pub const fn index(self) -> usize {
        match self {
            Self::Off => 0,
            Self::Pitch => 1,
            Self::Width => 2,
            Self::Morph => 3,
            Self::Level => 4,
            Self::Param(param) => match param.index().checked_sub(Param::COUNT_BUT_SLOTS) {
                None => OTHERS.len() + param.index(),
                Some(past) => OTHERS.len() + Param::COUNT_BUT_SLOTS + past / Slot::ALL.len(),
            },
        }
    }

    /// What a slot's target parameter means, and the reverse.
    pub fn from_value(value: f32) -> Self {
        *ALL.get(value as usize).unwrap_or(&Self::Off)
    }

    pub fn value(self) -> f32 {
        ALL.iter().position(|target| *target == self).unwrap_or(0) as f32
    }

    pub fn name(self) -> &'static str {
        match Slot::Target.of(0).spec().kind {
            Kind::Choice(labels) => labels[self.value() as usize].name,
            _ => "",
        }
    }

    /// The target of a source that is dropped on a knob. On Volume that is a tremolo.
    pub fn of_knob(param: Param) -> Option<Self> {
        match param.spec().reach {
            Some(_) if param == Main::Volume.into() => Some(Self::Level),
            reach => reach.map(|_| Self::Param(param)),
        }
    }

    /// The parameters whose knobs show what the target does.
    pub fn params(self) -> impl Iterator<Item = Param> {
        let (only, each) = match self {
            Self::Off => (None, None),
            Self::Pitch => (None, Some(Osc::Semitone)),
            Self::Width => (None, Some(Osc::Width)),
            Self::Morph => (None, Some(Osc::Morph)),
            Self::Level => (Some(Main::Volume.into()), None),
            Self::Param(param) => (Some(param), None),
        };
        let each = (0..OSCILLATORS).filter_map(move |index| Some(each?.of(index)));
        only.into_iter().chain(each)
    }

    /// Its law, and the unit of what a route adds to it.
    pub(super) fn law(self) -> (Reach, Unit) {
        let param = self.params().next().filter(|_| self != Self::Level);
        match param.and_then(|param| Some((param.spec().reach?, param.spec().unit))) {
            Some((reach @ Reach::Octaves(_), _)) => (reach, Unit::Octaves),
            law => law.unwrap_or((Reach::Linear(100.0), Unit::Percent)),
        }
    }

    /// The unit of what a route adds to it.
    pub fn unit(self) -> Unit {
        self.law().1
    }

    /// What a source at 1 adds, for an amount from −1 to 1.
    pub fn reach(self, amount: f64) -> f64 {
        match self.law().0 {
            Reach::Linear(full) | Reach::Octaves(full) => full * amount,
            Reach::Squared(full) => full * amount * amount.abs(),
        }
    }

    /// The amount that has this reach.
    pub(super) fn amount_for(self, reach: f64) -> f64 {
        match self.law().0 {
            Reach::Linear(full) | Reach::Octaves(full) => reach / full,
            Reach::Squared(full) => (reach / full).abs().sqrt().copysign(reach),
        }
    }

    /// Where an offset takes the value of one of [`Target::params`], before any limit.
    pub fn shift(self, value: f32, offset: f32) -> f32 {
        match (self, self.law().0) {
            // A gain from nothing to double, on a knob of decibels.
            (Self::Level, _) => value + 20.0 * (1.0 + offset / 100.0).clamp(1e-6, 2.0).log10(),
            (_, Reach::Octaves(_)) => value * offset.exp2(),
            _ => value + offset,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::params::Scope;

    #[test]
    fn every_continuous_parameter_of_the_sound_is_a_target_under_its_own_id() {
        for param in Param::all() {
            let spec = param.spec();
            if spec.scope == Scope::Sound && matches!(spec.kind, Kind::Number { .. }) {
                let value = Slot::Target.of(0).spec().parse(&spec.id).unwrap();
                assert_eq!(Target::from_value(value), Target::Param(param));
            }
        }
    }
}
