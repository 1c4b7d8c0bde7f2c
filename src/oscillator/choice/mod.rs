//! Assigns each stack the cheapest way of rendering that can play it.
//!
//! BLEP, corners and quadrature drive the same filter and give the same output, so a stack changes
//! among them from one tick to the next. Additive synthesis only imitates the filter's steady
//! response, so it is faded in and out.

mod plain;
mod shaped;
mod transition;

use super::blep;
use super::signal::Signals;
use super::stack::Stack;
use super::way::{Assignment, Fade, Way};
use crate::dsp::fade::smooth_ease;
use crate::dsp::spline::Spline;
use plain::Costs;
use transition::Transition;

/// A stack's assignment for the coming tick. If `may_alias`, a plain wave that is too costly for
/// both corners and harmonics goes to quadrature, which limits its cost by letting it alias.
#[inline]
pub fn assign(signals: &Signals, index: usize, rate_hz: f64, may_alias: bool) -> Assignment {
    let (signal, current) = (&signals.whole(index), signals.assignments[index]);
    if signal.stack.heard_in == 0 {
        return Assignment::Silent;
    }
    let (is_plain, is_additive) = (!signal.stack.is_shaped(), current.is_additive());
    let mut on_nodes = Way::Quadrature;
    let (wants_additive, transition) = if is_plain {
        let costs = Costs::of(signal, rate_hz);
        if !(signal.is_sine() || (may_alias && costs.corners_are_too_many())) {
            on_nodes = Way::Corners;
        }
        costs.favour_additive(is_additive, may_alias)
    } else if signal.stack.shaping.is_modulated() || signal.stack.is_modulator() {
        // Under FM or ring the sound need not repeat, so it has no harmonics to sum. A modulator
        // must go through quadrature anyway.
        (false, Transition::Fast)
    } else {
        let is_sharer = |stack: &&Stack| stack.is_shaped() && stack.heard_in != 0;
        let sharers = signals.stacks.iter().filter(is_sharer).count();
        shaped::favour_additive(signal, sharers, is_additive, rate_hz)
    };
    match next_fade(current, wants_additive, transition) {
        Some(fade) => Assignment::Fading(on_nodes, fade),
        None if wants_additive => Assignment::Only(Way::Additive),
        None if is_plain && blep::can_play(signal.stack) => Assignment::Only(Way::Blep),
        None => Assignment::Only(on_nodes),
    }
}

/// The next control point of a crossfade to or from additive synthesis, unless none is needed.
#[inline]
fn next_fade(current: Assignment, is_to_additive: bool, transition: Transition) -> Option<Fade> {
    let goal = f64::from(u8::from(is_to_additive));
    let (progress, mut additive_share) = match current {
        Assignment::Only(way) if (way == Way::Additive) != is_to_additive => {
            (1.0 - goal, Spline::steady(1.0 - goal))
        }
        Assignment::Fading(_, fade) if fade.additive_share != Spline::steady(goal) => {
            (fade.progress, fade.additive_share)
        }
        _ => return None,
    };
    let per_tick = 1.0 / transition.fade_ticks()?;
    let progress = progress + (goal - progress).clamp(-per_tick, per_tick);
    additive_share.push(smooth_ease(progress));
    Some(Fade {
        is_to_additive,
        progress,
        additive_share,
    })
}
