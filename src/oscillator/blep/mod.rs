//! Band-limited steps and ramps (BLEP and BLAMP): the cheapest way, for simple waves at steady gains.
//!
//! A saw is its phase, less one step in each cycle. The copies' phases add up to one polynomial, so
//! a copy costs next to nothing between its steps. A pulse, a triangle or a synced saw is a sum of a
//! few such teeth.

mod kernel;
mod tables;
mod teeth;
#[cfg(test)]
mod tests;

pub use tables::Tables;
#[cfg(any(test, feature = "internals"))]
pub use tables::taylor_coefficients;

use super::filter_state::FilterState;
use super::lanes::Lane;
use super::stack::{Layer, Stack};
use super::{Frames, TICK};
use fearless_simd::Simd;
use kernel::Kernel;
use tables::Advancement;

/// Outputs that the kernel computes from one state.
const BLOCK: usize = 16;
/// Above this step a saw runs so far in one block that f32 rounds it to more than −135 dB.
const HIGHEST_STEP_IN_F32: f64 = 0.1;

/// What the two rows of [`Frames`] hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Mono,
    Stereo,
    /// Two ticks of mono, of stacks that are still.
    MonoTwice,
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
                    saw.bend == 0.0 && saw.place == 0.0 && stack.is_locked
                }
                _ if stack.is_synced() => false,
                // Under a moving pitch, more than the slope would jump at a bend.
                teeth => stack.is_still() || teeth.iter().all(|tooth| tooth.bend == 0.0),
            }
    };
    stack.level.is_steady()
        && stack.unison.gains_are_steady()
        && stack.layers().iter().all(can_play)
}

/// Whether f32 lanes are exact enough for it: for plain saws, that are not too high.
pub fn suits_f32(stack: &Stack) -> bool {
    let mut layers = stack.layers().iter();
    !stack.is_synced()
        && stack.step.latest() <= HIGHEST_STEP_IN_F32
        && layers.all(|layer| layer.teeth.is_saw())
}

/// Overwrites `output` with the stacks, and with the ringing of the filter.
#[inline(always)]
pub fn render<'a, S: Simd, T: Lane>(
    simd: S,
    stacks: impl Iterator<Item = &'a Stack>,
    (tables, state): (&Advancement<T>, &mut FilterState),
    layout: Layout,
    output: &mut Frames,
) {
    if layout == Layout::Stereo {
        let mut kernel = Kernel::<S, T, 2>::new(simd, tables, TICK);
        teeth::feed(&mut kernel, stacks);
        kernel.finish(state, output);
    } else {
        let frames = if layout == Layout::Mono {
            TICK
        } else {
            2 * TICK
        };
        let mut kernel = Kernel::<S, T, 1>::new(simd, tables, frames);
        teeth::feed(&mut kernel, stacks);
        kernel.finish(state, output);
    }
}
