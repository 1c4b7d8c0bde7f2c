//! The modulation slots: which source moves which target, and how far.

use super::params::{Choice, SLOTS, Slot, Source, Target, Unit};
use super::patch::Values;
use super::smoothing::Smoother;

/// A value for each [`Source`].
pub(super) type Sources = [f64; Source::ALL.len()];
/// What is added to each [`Target`], in the unit that [`Target::full_reach`] gives.
pub(super) type Offsets = [f64; Target::ALL.len()];

/// A slot's amount in its target's own unit, such as `+0.48 st`.
pub fn describe(target: Target, amount_percent: f32) -> String {
    let reach = target.reach(f64::from(amount_percent) / 100.0);
    let unit = match target.full_reach().1 {
        Unit::Semitones => " st",
        Unit::Times => "×",
        Unit::Octaves => " oct",
        Unit::Cents => " ct",
        Unit::Decibels => " dB",
        Unit::Seconds => " s",
        _ => "%",
    };
    format!("{reach:+.*}{unit}", if reach.abs() < 10.0 { 2 } else { 1 })
}

#[derive(Clone, Copy)]
struct Route {
    source: Source,
    target: Target,
    reach: Smoother,
}

#[derive(Clone, Copy)]
pub(super) struct Matrix([Route; SLOTS]);

impl Matrix {
    /// The slots as the values have them, with no fade.
    pub fn new(values: &Values) -> Self {
        Self(std::array::from_fn(|slot| {
            let (source, target): (_, Target) = (
                values.choice(Slot::Source.of(slot)),
                values.choice(Slot::Target.of(slot)),
            );
            let amount = f64::from(values.get(Slot::Amount.of(slot))) / 100.0;
            Route {
                source,
                target,
                reach: Smoother::at(target.reach(amount)),
            }
        }))
    }

    /// Moves one tick towards `wanted`. A slot fades out before it is rewired. Returns whether any moved.
    pub fn follow(&mut self, wanted: &Self, speed: f64) -> bool {
        let mut has_moved = false;
        for (route, wanted) in self.0.iter_mut().zip(&wanted.0) {
            let is_rewired = (route.source, route.target) != (wanted.source, wanted.target);
            has_moved |= is_rewired
                | route
                    .reach
                    .follow(if is_rewired { 0.0 } else { wanted.reach.value }, speed);
            if is_rewired && route.reach.value.abs() < 1e-2 {
                *route = Route {
                    reach: Smoother::default(),
                    ..*wanted
                };
            }
        }
        has_moved
    }

    pub fn uses(&self, source: Source) -> bool {
        self.0.iter().any(|route| route.source == source)
    }

    #[inline]
    pub fn apply(&self, sources: &Sources) -> Offsets {
        let mut offsets = [0.0; Target::ALL.len()];
        for route in self.0.iter().filter(|route| route.source != Source::Off) {
            offsets[route.target as usize] += sources[route.source as usize] * route.reach.value;
        }
        offsets
    }
}
