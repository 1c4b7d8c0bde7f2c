//! Band-limited steps and ramps (BLEP and BLAMP): the cheapest way, for simple waves.
//!
//! A saw is its phase, less one step in each cycle. The copies' phases add up to one polynomial, so
//! a copy costs next to nothing between its steps. A pulse, a triangle or a synced saw is a sum of
//! a few *teeth*: waves with one corner in each cycle.
//!
//! `teeth` finds the steps, `tables` holds the filter's response to them, and `kernel` adds it up.

mod kernel;
mod tables;
mod teeth;
#[cfg(test)]
mod tests;

pub use tables::BlepTables;
#[cfg(any(test, feature = "internals"))]
pub use tables::taylor_coefficients;

use super::filter_state::FilterState;
use super::signal::Signals;
use super::stack::{Layer, Stack};
use super::way::Way;
use crate::dsp::lanes::Lane;
use crate::dsp::{Frames, TICK};
use fearless_simd::Simd;
use kernel::Kernel;
use tables::Advancement;

/// Above this frequency, in cycles a sample, a saw runs so far in one tile that the rounding error
/// of f32 is above −135 dB.
const MAX_INCREMENT_IN_F32: f64 = 0.1;

/// The filter to play through, in one precision.
pub struct Context<'a, T> {
    pub tables: &'a Advancement<T>,
    pub state: &'a mut FilterState,
    /// Fill both rows of the output with consecutive ticks. The stacks must be still, and in mono.
    pub is_two_ticks: bool,
}

/// Overwrites `output` with the stacks that are assigned to this way, and with the filter's ringing.
#[inline(always)]
pub fn render<S: Simd, T: Lane>(
    simd: S,
    signals: &Signals,
    context: Context<T>,
    output: &mut Frames,
) {
    let Context {
        tables,
        state,
        is_two_ticks,
    } = context;
    let stacks = signals.stacks_on(Way::Blep);
    if signals.channels == 2 {
        let mut kernel = Kernel::<S, T, 2>::new(simd, tables, TICK);
        teeth::feed(&mut kernel, stacks);
        kernel.finish(state, output);
    } else {
        let frames = if is_two_ticks { 2 * TICK } else { TICK };
        let mut kernel = Kernel::<S, T, 1>::new(simd, tables, frames);
        teeth::feed(&mut kernel, stacks);
        kernel.finish(state, output);
    }
}

/// Whether this way can play the stack.
#[inline]
pub fn can_play(stack: &Stack) -> bool {
    let can_play = |layer: &Layer| {
        layer.weight.is_steady()
            && match layer.teeth.as_slice() {
                [] => false,
                // Under sync the steps must keep their places in the master's cycle.
                [saw] if stack.is_synced() => {
                    saw.ramp == 0.0 && saw.place == 0.0 && stack.is_locked
                }
                _ if stack.is_synced() => false,
                // Under a moving pitch, higher derivatives would jump together with the slope.
                teeth => stack.is_still() || teeth.iter().all(|tooth| tooth.ramp == 0.0),
            }
    };
    stack.levels_are_steady
        && stack.unison.gains_are_steady()
        && stack.layers().iter().all(can_play)
}

/// Whether f32 lanes are exact enough for it: for plain saws, that are not too high.
pub fn suits_f32(stack: &Stack) -> bool {
    let mut layers = stack.layers().iter();
    !stack.is_synced()
        && stack.increment.latest() <= MAX_INCREMENT_IN_F32
        && layers.all(|layer| layer.teeth.is_saw())
}
