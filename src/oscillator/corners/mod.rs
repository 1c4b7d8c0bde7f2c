//! Exact integration of piecewise cubics: any plain wave, with any sync and any moving gain.
//!
//! Each copy's phase is a straight line against one *clock*, the centre's phase, which vibrato
//! curves against time. So the sum of all copies is exactly a chain of cubics in that clock,
//! however the pitch moves. The cost follows the number of *corners*: discontinuities of the value
//! or of a derivative.
//!
//! This file groups the copies by clock, `walk` lists their corners, `batch` computes the corners'
//! moments, and `chain` evaluates the cubics at the Gauss nodes.

mod batch;
mod chain;
mod walk;

pub use chain::Chain;

use super::signal::{Signal, Signals};
use super::way::Way;
use crate::dsp::lanes::Vector16;
use crate::dsp::nodes::Nodes;
use fearless_simd::Simd;
use walk::{ClockGroup, walk};

/// Where the corners are gathered.
pub struct Context<'a> {
    pub chain: &'a mut Chain,
}

/// Adds this way's share of each stack to `output`. The last of it is held in the chain until
/// [`Chain::finish`] is called.
#[inline(always)]
pub fn render<S: Simd>(simd: S, signals: &Signals, context: Context, output: &mut Nodes) {
    for index in 0..signals.stacks.len() {
        if let Some(signal) = signals.share(index, Way::Corners) {
            render_one(simd, &signal, context.chain, output);
        }
    }
}

#[inline(always)]
fn render_one<S: Simd>(simd: S, signal: &Signal, chain: &mut Chain, nodes: &mut Nodes) {
    let (stack, unison) = (signal.stack, &signal.stack.unison);
    for layer in stack.layers() {
        let (wave, offset) = (signal.wave(layer), stack.offset_of(layer));
        let weight = signal.level.times(layer.weight);
        // Moving detuning, spread or delay gives each copy a clock of its own.
        if unison.is_still() && offset.is_steady() {
            let [left, right] = unison.gains();
            let group = ClockGroup {
                wave,
                copies: 0..unison.sounding,
                master: stack.increment.integral(),
                reading: stack.reading_increment().integral(),
                offset: offset.curve(),
                ratios: &unison.ratios()[3],
                gains: [left, right],
                weights: [weight; 2],
            };
            walk(simd, stack, &group, chain, nodes);
            continue;
        }
        for copy in 0..unison.sounding {
            const ONES: &Vector16<f64> = &Vector16([1.0; 16]);
            let ([master, reading], offset) = (stack.travel(copy), offset.curve());
            let mut reading = offset.scaled_plus(1.0, reading);
            reading.0[0] = 0.0;
            let group = ClockGroup {
                wave,
                copies: copy..copy + 1,
                master,
                reading,
                offset,
                ratios: ONES,
                gains: [ONES; 2],
                weights: [0, 1].map(|channel| weight.times(unison.gain(channel, copy))),
            };
            walk(simd, stack, &group, chain, nodes);
        }
    }
}
