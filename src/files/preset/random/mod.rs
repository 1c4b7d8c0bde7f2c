//! The randomiser: a new sound of a chosen kind, or a small variation of a present one.
//!
//! Each is played before it is handed over, which sets its Volume and turns away one that is too faint
//! or passes the corner limit.

mod audition;
mod recipe;
mod recipes;
#[cfg(test)]
mod tests;

pub use recipes::KINDS;

use super::{Preset, sound_params};
use crate::synth::params::{
    Filter, Group, Kind as ParamKind, Main, Osc, Param, Route, Slot, Target, Values,
};
use crate::synth::random::Random;
use audition::{Audition, FACTORY_LUFS};
use recipe::Kind;
use std::hash::{BuildHasher, RandomState};

/// A draw is seldom turned away, and then the next from the same seed takes its place.
const ATTEMPTS: usize = 8;
/// The most that a variation moves a knob, as a share of its travel.
const NUDGE: f32 = 0.05;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum RandomError {
    #[error("this sound is silent in a note's first seconds, so there is nothing to vary")]
    Silent,
    #[error("every sound from this seed was too faint, or passed the corner limit; try again")]
    NoLuck,
}

/// Short enough to read in a name, and to type.
pub fn new_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000
}

/// The first of some attempts that can be played at a loudness without clipping.
fn first_playable(
    lufs: f64,
    key: u8,
    may_alias: bool,
    mut attempt: impl FnMut() -> Preset,
) -> Result<Preset, RandomError> {
    let playable = |mut preset: Preset| {
        let heard = Audition::of(&preset.patch, key);
        let volume_db =
            (heard.volume_db_for(lufs)).filter(|_| may_alias || !heard.is_past_corner_limit)?;
        preset.patch.values.set(Main::Volume, volume_db);
        Some(preset)
    };
    (0..ATTEMPTS)
        .map(|_| attempt())
        .find_map(playable)
        .ok_or(RandomError::NoLuck)
}

/// A new sound, as loud as the factory's. The same seed gives the same one.
pub fn draw(kind: &Kind, seed: u64) -> Result<Preset, RandomError> {
    let mut random = Random(seed);
    first_playable(FACTORY_LUFS, kind.key, false, || Preset {
        name: format!("Random {} {seed}", kind.name),
        category: kind.name.into(),
        ..kind.cook(&mut random)
    })
}

/// The same sound with the knobs that it uses moved a little, and no louder.
pub fn vary(preset: &Preset, seed: u64) -> Result<Preset, RandomError> {
    const KEY: u8 = 55;
    let (mut random, values) = (Random(seed), &preset.patch.values);
    let original = Audition::of(&preset.patch, KEY);
    let lufs = original.lufs().ok_or(RandomError::Silent)?;
    first_playable(lufs, KEY, original.is_past_corner_limit, || {
        let mut varied = preset.clone();
        for param in sound_params().filter(|param| may_vary(values, *param)) {
            let (spec, value) = (param.spec(), values.get(param));
            // Nothing moves by more than half of itself, so a small amount stays small.
            let moved = spec.denormalize(spec.normalize(value) + NUDGE * random.bipolar());
            let moved = moved.clamp(value - 0.5 * value.abs(), value + 0.5 * value.abs());
            varied.patch.values.set(param, spec.tidy(moved));
        }
        varied
    })
}

/// What the sound leaves at its default stays there, and so does all that tunes it.
fn may_vary(values: &Values, param: Param) -> bool {
    let spec = param.spec();
    let is_used =
        matches!(spec.kind, ParamKind::Number { .. }) && values.get(param) != spec.default;
    let target = match param.group() {
        Group::Slot(slot) if param == Slot::Amount.of(slot) => Route::at(values, slot).target,
        _ => Target::Param(param),
    };
    let is_fixed = |param: Param| match param.group() {
        Group::Osc(osc) => [Osc::Semitone, Osc::Fine, Osc::Ratio]
            .iter()
            .any(|control| param == control.of(osc)),
        // A filter that follows the keys exactly may be what gives the note its pitch.
        Group::Filter(filter) => {
            values.get(Filter::KeyTrack.of(filter)) == 100.0
                && [Filter::Cutoff, Filter::KeyTrack]
                    .iter()
                    .any(|control| param == control.of(filter))
        }
        _ => false,
    };
    is_used && !target.params().any(is_fixed)
}
