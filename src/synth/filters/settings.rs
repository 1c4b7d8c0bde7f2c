//! The filters' switches as all voices hear them: each turned into shares that fade.

use super::clean::Blend;
use super::model::{Kinds, only};
use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::synth::modulation::matrix::extremes;
use crate::synth::params::*;

/// How much of a filter has to run. Most patches need little of it.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Work {
    Nothing,
    /// The clean model alone.
    Clean,
    #[default]
    All,
}

/// One filter's.
#[derive(Clone, Copy, Default)]
pub struct Switches {
    /// How much of each model is heard. A filter that is off is a clean one, which passes everything.
    pub models: [f64; 4],
    /// The modes, for the clean model and for the others.
    pub blend: Blend,
    pub kinds: Kinds,
    /// The knob or a route can raise the drive above 0 dB.
    pub may_drive: bool,
    pub work: Work,
}

#[derive(Clone, Copy, Default)]
pub struct FilterSettings {
    pub switches: [Switches; FILTERS],
    /// 0 in series, and 1 in parallel.
    pub parallel: f64,
    /// How much of each sound goes into filter 1, into filter 2, and past both.
    pub sends: [[f64; 3]; SENDERS],
    models: [[Smoother; 4]; FILTERS],
    blends: [[Smoother; 5]; FILTERS],
    kinds: [[Smoother; 4]; FILTERS],
    routing: Smoother,
    senders: [[Smoother; 3]; SENDERS],
}

pub fn sends_of(input: FilterInput) -> [f64; 3] {
    match input {
        FilterInput::First => [1.0, 0.0, 0.0],
        FilterInput::Second => [0.0, 1.0, 0.0],
        FilterInput::Both => [1.0, 1.0, 0.0],
        FilterInput::Neither => [0.0, 0.0, 1.0],
    }
}

impl FilterSettings {
    /// A drive, or a model with narrow peaks, would raise the rounding noise of f32 saws.
    #[inline]
    pub fn amplifies_rounding(&self) -> bool {
        (self.switches.iter()).any(|switches| switches.work == Work::All)
    }

    /// Moves one tick towards the values, or with no smoothing all the way. Returns whether it moved.
    pub fn follow(&mut self, values: &Values, smoothing: Option<&Smoothing>) -> bool {
        let is_parallel = values.is_on(Main::FilterRouting);
        let mut has_moved = self.routing.follow(is_parallel.into(), smoothing);
        self.parallel = self.routing.value;
        for (index, switches) in self.switches.iter_mut().enumerate() {
            let mode: FilterMode = values.choice(Filter::Mode.of(index));
            let (model, kinds) = match mode {
                FilterMode::Off => (
                    FilterModel::Clean,
                    self.kinds[index].map(|kind| kind.target()),
                ),
                _ => (
                    values.choice(Filter::Model.of(index)),
                    only(mode as usize - 1),
                ),
            };
            // The other models begin in their mode, and end in the one that they had.
            let if_heard = smoothing.filter(|_| switches.models[0] != 1.0);
            has_moved |= fade(&mut switches.kinds, &mut self.kinds[index], kinds, if_heard)
                | fade(
                    &mut switches.models,
                    &mut self.models[index],
                    only(model as usize),
                    smoothing,
                )
                | fade(
                    &mut switches.blend,
                    &mut self.blends[index],
                    only(mode as usize),
                    smoothing,
                );
            switches.may_drive =
                mode != FilterMode::Off && extremes(values, Filter::Drive.of(index))[1] > 0.0;
            switches.work = if switches.may_drive || switches.models != only(0) {
                Work::All
            } else if switches.blend == only(FilterMode::Off as usize) {
                Work::Nothing
            } else {
                Work::Clean
            };
        }
        for (index, sends) in self.sends.iter_mut().enumerate() {
            let wanted = sends_of(values.choice(Sender::Filter.of(index)));
            has_moved |= fade(sends, &mut self.senders[index], wanted, smoothing);
        }
        has_moved
    }
}

/// Moves some shares on by a tick. Returns whether any moved.
fn fade<const N: usize>(
    shares: &mut [f64; N],
    smoothers: &mut [Smoother; N],
    wanted: [f64; N],
    smoothing: Option<&Smoothing>,
) -> bool {
    let mut has_moved = false;
    for ((share, smoother), wanted) in shares.iter_mut().zip(smoothers).zip(wanted) {
        has_moved |= smoother.follow(wanted, smoothing);
        *share = smoother.value;
    }
    has_moved
}
