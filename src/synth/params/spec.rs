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
            (_, value) => value,
        }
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

    /// A choice of only its first options.
    pub(super) fn ending_at(self, last: impl Choice) -> Self {
        let Kind::Choice(labels) = self.kind else {
            return self;
        };
        Self {
            kind: Kind::Choice(&labels[..=last.value() as usize]),
            max: last.value(),
            ..self
        }
    }

    /// A choice with this many steps, the spare ones included.
    pub(super) fn with_steps(self, steps: u8) -> Self {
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
    let last = (T::LABELS.len() - 1) as f32;
    Spec {
        kind: Kind::Choice(T::LABELS),
        ..number(0.0, last, default.value(), Unit::None)
    }
}
