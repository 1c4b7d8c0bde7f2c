//! Any plain wave, corner by corner: for every shape, sync and moving gain, at a cost for each corner.
//!
//! Each copy's phase is a straight line against one clock, which vibrato bends against time. So the
//! sum of all copies is exactly a chain of cubics in that clock, however the pitch moves. This file
//! groups the copies by clock, `walk` lists their corners, and [`Chain`] puts them on the nodes.

mod batch;
mod chain;
mod walk;

pub use chain::Chain;

use super::lanes::Line;
use super::nodes::Nodes;
use super::part::Part;
use fearless_simd::Simd;
use walk::{Group, walk};

/// Adds a part to the chain, which [`Chain::finish`] must follow.
#[inline(always)]
pub fn render<S: Simd>(simd: S, part: &Part, chain: &mut Chain, nodes: &mut Nodes) {
    let (stack, unison) = (part.stack, &part.stack.unison);
    for layer in stack.layers() {
        let (wave, offset) = (part.wave(layer), stack.offset_of(layer));
        let weight = part.level.times(layer.weight);
        // Moving detuning, spread or delay gives each copy a clock of its own.
        if unison.is_still() && offset.is_steady() {
            let [left, right] = unison.gains();
            let group = Group {
                wave,
                copies: 0..unison.sounding,
                master: stack.step.integral(),
                reading: stack.reading_step().integral(),
                offset: offset.curve(),
                ratios: &unison.ratios()[3],
                gains: [left, right],
                weights: [weight; 2],
            };
            walk(simd, stack, &group, chain, nodes);
            continue;
        }
        for copy in 0..unison.sounding {
            const ONES: &Line<f64> = &Line([1.0; 16]);
            let ([master, reading], offset) = (stack.travel(copy), offset.curve());
            let mut reading = offset.scaled_plus(1.0, reading);
            reading.0[0] = 0.0;
            let group = Group {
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
