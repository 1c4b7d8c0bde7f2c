//! What is known about one parameter.

use super::choices::{Choice, Label};

/// A parameter's declaration. Values are plain: Hz, dB, seconds, percent, or a choice's index.
#[derive(Clone, Debug)]
pub struct Spec {
    pub id: String,
    pub name: String,
    /// One line, for tooltips.
    pub help: &'static str,
    pub kind: Kind,
    pub unit: Unit,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub scope: Scope,
    /// Present if routes can move it.
    pub reach: Option<Reach>,
    /// What routes call it, where that is not its own last word.
    pub target_word: Option<Label>,
    /// Present if the bottom of the range is no number, but this word.
    pub lowest_word: Option<&'static str>,
}

/// How far a route moves a parameter at full amount, with its source at 1, and by what law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// Adds so many of the parameter's units, in proportion to the amount.
    Linear(f64),
    /// The same in proportion to the amount's square, so that one knob covers vibrato and sweeps.
    Squared(f64),
    /// Multiplies a frequency or a time, by so many octaves.
    Octaves(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Continuous. A knob at position `p` gives `min + (max - min) · p^curve`.
    Number {
        curve: f32,
    },
    Whole,
    /// 0 is off and 1 is on.
    Switch,
    /// An index into the list. The range may run on past the list, in spare steps that mean its
    /// first option: a later option can take one, and move no other on a host's scale of 0 to 1.
    Choice(&'static [Label]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    Percent,
    Decibels,
    Hertz,
    Seconds,
    Cents,
    Semitones,
    Octaves,
    /// A frequency ratio.
    Times,
    /// A MIDI key, shown by name.
    Key,
    Degrees,
    /// A compressor's ratio, such as 4:1.
    Ratio,
    /// The [number](super::Order::number) of an order of the effects, shown as a list of their ids.
    Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Part of the sound: presets set it.
    Sound,
    /// Part of the user's set-up (tuning, drone, dither, MPE): presets leave it alone.
    Setup,
}

impl Spec {
    /// The nearest legal value. NaN becomes the default.
    pub fn clamp(&self, value: f32) -> f32 {
        match self.kind {
            _ if value.is_nan() => self.default,
            Kind::Number { .. } => value.clamp(self.min, self.max),
            _ => value.round().clamp(self.min, self.max),
        }
    }

    /// The same, with a spare step of a choice taken as the option that it means.
    pub fn meaning(&self, value: f32) -> f32 {
        match (self.kind, self.clamp(value)) {
            (Kind::Choice(labels), index) if index as usize >= labels.len() => 0.0,
            (_, value) if self.word_for(value).is_some() => self.min,
            (_, value) if self.lowest_word.is_some() => value.max(self.lowest_number()),
            (_, value) => value,
        }
    }

    /// The lowest value that is a number. A word lies below it, by a whole step or a sliver of a knob.
    pub fn lowest_number(&self) -> f32 {
        self.lowest_word
            .map_or(self.min, |_| self.min.floor() + 1.0)
    }

    /// The word that a value stands for, if it is no number.
    pub fn word_for(&self, value: f32) -> Option<&'static str> {
        (self.lowest_word).filter(|_| value < self.min.midpoint(self.lowest_number()))
    }

    /// Where the routes' offset takes a value, within the range.
    #[inline]
    pub fn moved(&self, value: f64, offset: f64) -> f64 {
        let moved = match self.reach {
            Some(Reach::Octaves(_)) => value * offset.exp2(),
            _ => value + offset,
        };
        moved.clamp(self.min.into(), self.max.into())
    }

    /// A value's position on its knob, from 0 to 1.
    pub fn normalize(&self, value: f32) -> f32 {
        ((self.clamp(value) - self.min) / (self.max - self.min)).powf(self.curve().recip())
    }

    /// The value at a knob position.
    pub fn denormalize(&self, position: f32) -> f32 {
        self.clamp(self.min + (self.max - self.min) * position.clamp(0.0, 1.0).powf(self.curve()))
    }

    fn curve(&self) -> f32 {
        match self.kind {
            Kind::Number { curve } => curve,
            _ => 1.0,
        }
    }

    pub(super) fn curved(self, curve: f32) -> Self {
        Self {
            kind: Kind::Number { curve },
            ..self
        }
    }

    /// Makes it a target of routes.
    pub(super) fn target(self, reach: Reach) -> Self {
        Self {
            reach: Some(reach),
            ..self
        }
    }

    pub(super) fn called(self, id: &'static str, name: &'static str) -> Self {
        Self {
            target_word: Some(Label { id, name }),
            ..self
        }
    }

    /// Makes the bottom of the range a word, which is the default.
    pub(super) fn or_word(self, word: &'static str) -> Self {
        Self {
            lowest_word: Some(word),
            default: self.min,
            ..self
        }
    }

    /// Gives a choice so many steps in all, of which those past its options are spare.
    pub(super) fn steps(self, steps: u8) -> Self {
        Self {
            max: f32::from(steps - 1),
            ..self
        }
    }

    pub(super) fn setup(self) -> Self {
        Self {
            scope: Scope::Setup,
            ..self
        }
    }
}

pub(super) fn number(min: f32, max: f32, default: f32, unit: Unit) -> Spec {
    Spec {
        id: String::new(),
        name: String::new(),
        help: "",
        kind: Kind::Number { curve: 1.0 },
        unit,
        min,
        max,
        default,
        scope: Scope::Sound,
        reach: None,
        target_word: None,
        lowest_word: None,
    }
}

pub(super) fn percent(default: f32) -> Spec {
    number(0.0, 100.0, default, Unit::Percent)
}

pub(super) fn whole(min: i16, max: i16, default: i16, unit: Unit) -> Spec {
    Spec {
        kind: Kind::Whole,
        ..number(min.into(), max.into(), default.into(), unit)
    }
}

pub(super) fn switch() -> Spec {
    Spec {
        kind: Kind::Switch,
        ..number(0.0, 1.0, 0.0, Unit::None)
    }
}

pub(super) fn choice<T: Choice>(default: T) -> Spec {
    list(T::LABELS, default.value())
}

pub(super) fn list(labels: &'static [Label], default: f32) -> Spec {
    Spec {
        kind: Kind::Choice(labels),
        ..number(0.0, (labels.len() - 1) as f32, default, Unit::None)
    }
}
