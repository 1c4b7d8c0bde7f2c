//! What the routes add to the effects' knobs: the same as for the newest note, but with no jump when
//! another note becomes the newest.

use crate::dsp::smoothing::Smoother;
use crate::synth::modulation::matrix::Offsets;
use crate::synth::params::{EFFECT_PARAMS, Param, Target};
use crate::synth::settings::Settings;
use crate::synth::voice::{Feed, NewestNote};

/// The sum of the jumps that changes of note have made in one offset, and a smooth copy of that sum.
#[derive(Clone, Copy, Default)]
struct Jumps {
    sum: f64,
    smoothed: Smoother,
}

pub struct Modulation {
    /// `None` while no route moves an effect.
    note: Option<NewestNote>,
    /// These two are in the order of [`Param::of_effects`].
    jumps: [Jumps; EFFECT_PARAMS],
    pub offsets: [f64; EFFECT_PARAMS],
}

fn of_effects(offsets: &Offsets) -> impl Iterator<Item = f64> {
    Param::of_effects().map(|param| offsets[Target::Param(param).index()])
}

impl Modulation {
    pub fn new() -> Self {
        Self {
            note: None,
            jumps: [Jumps::default(); _],
            offsets: [0.0; _],
        }
    }

    pub fn reset(&mut self) {
        if self.note.is_some() {
            *self = Self::new();
        }
    }

    /// Moves on by a tick, with the settings that the voices have just used.
    #[inline]
    pub fn follow(&mut self, feed: Feed, settings: &Settings) {
        if settings.matrix.moves_effects || self.note.is_some() {
            self.follow_routes(feed, settings);
        }
    }

    #[inline(never)]
    fn follow_routes(&mut self, feed: Feed, settings: &Settings) {
        if !settings.matrix.moves_effects && self.offsets == [0.0; _] {
            return self.reset();
        }
        let note = match &mut self.note {
            Some(note) => {
                note.follow(feed, settings, |old, new| {
                    let changes = std::iter::zip(of_effects(old), of_effects(new));
                    for (jumps, (old, new)) in self.jumps.iter_mut().zip(changes) {
                        jumps.sum += new - old;
                    }
                });
                note
            }
            none => none.insert(NewestNote::new(feed.newest)),
        };
        let notes = of_effects(note.offsets());
        for ((offset, jumps), notes) in self.offsets.iter_mut().zip(&mut self.jumps).zip(notes) {
            jumps.smoothed.follow(jumps.sum, Some(&settings.smoothing));
            *offset = notes - (jumps.sum - jumps.smoothed.value);
        }
    }

    /// A smoothed knob of an effect with what the routes add, within its range.
    #[inline]
    pub fn knob(&self, settings: &Settings, param: Param) -> f64 {
        match param.effect_index().map(|index| self.offsets[index]) {
            None | Some(0.0) => settings.knob(param),
            Some(offset) => param.spec().moved(settings.knob(param), offset),
        }
    }
}
