//! Runs the four ways of rendering for one tick, each compiled for the processor's instruction set.
//!
//! ```text
//! corners, quadrature → Gauss nodes → filter ┐
//!                              BLEP → filter ┼→ output
//!                                   additive ┘
//! ```

use super::additive::{Blend, Harmonics};
use super::filter_state::{ChannelState, FilterState};
use super::signal::Signals;
use super::tables::Tables;
use super::way::{Assignment, Way};
use super::workspace::Workspace;
use super::{additive, blep, corners, quadrature};
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::curve::Curve;
use crate::dsp::nodes::Nodes;
use crate::dsp::{Frames, TICK};

/// Renders what goes by corners or by quadrature onto the workspace's nodes, if anything does.
#[inline]
pub fn render_nodes<'a>(
    backend: Backend,
    signals: &Signals,
    workspace: &'a mut Workspace,
) -> Option<&'a Nodes> {
    // The nodes start from minus the mean that hard sync adds.
    let mut background = None;
    for (index, assignment) in signals.assignments.iter().enumerate() {
        let way = assignment.way_on_nodes();
        let Some(signal) = way.and_then(|way| signals.share(index, way)) else {
            continue;
        };
        let sums = background.get_or_insert([Curve::default(); 2]);
        if signal.stack.is_synced() {
            let means = signal.sync_mean();
            *sums = [0, 1].map(|channel| means[channel].scaled_plus(-1.0, sums[channel]));
        }
    }
    let background = background?;
    let Workspace {
        nodes,
        chain,
        intervals,
        limit,
        ..
    } = workspace;
    vectorized!(backend, simd => {
        nodes.begin(simd, signals.channels, &background);
        corners::render(simd, signals, corners::Context { chain }, nodes);
        quadrature::render(simd, signals, quadrature::Context { intervals, limit }, nodes);
        chain.finish(simd, nodes);
        nodes.fit(simd);
    });
    Some(nodes)
}

/// Overwrites `output` with one filter's response to the BLEP stacks and to the nodes, in f64.
#[inline(never)]
pub fn render_filtered(
    backend: Backend,
    signals: &Signals,
    (tables, state): (&Tables, &mut FilterState),
    nodes: Option<&Nodes>,
    output: &mut Frames,
) {
    // Exactly one of the two kernels lets the old state decay. That is the BLEP kernel if it has
    // stacks, or polynomial input left from the last tick, or if there are no nodes.
    let is_left_to_blep = |channel: &ChannelState| match nodes {
        Some(_) => channel.has_input(),
        None => !channel.is_at_rest(),
    };
    let needs_blep = signals.stacks_on(Way::Blep).next().is_some()
        || state[..signals.channels].iter().any(is_left_to_blep);
    if needs_blep {
        vectorized!(backend, simd => {
            let context = blep::Context { tables: &tables.blep.double, state, is_two_ticks: false };
            blep::render(simd, signals, context, output);
        });
    } else {
        *output = [[0.0; TICK]; 2];
    }
    let Some(nodes) = nodes else { return };
    let channels = state.iter_mut().zip(&nodes.inputs).zip(output);
    for ((channel, input), output) in channels.take(signals.channels) {
        let mut modes = if needs_blep {
            Default::default()
        } else {
            std::mem::take(&mut channel.transient)
        };
        vectorized!(backend, simd => tables.nodes.run(simd, input, &mut modes, output));
        (channel.transient.0.iter_mut().zip(modes.0)).for_each(|(sum, mode)| *sum += mode);
    }
}

/// Adds what goes by additive synthesis to `output`.
#[inline]
pub fn render_harmonics(
    backend: Backend,
    signals: &Signals,
    (filters, harmonics): (Blend, &mut [Harmonics]),
    workspace: &mut Workspace,
    output: &mut Frames,
) {
    if signals.assignments.iter().any(Assignment::has_harmonics) {
        let (amplitudes, buffers) = workspace.for_additive();
        let context = additive::Context {
            harmonics,
            filters,
            amplitudes,
            buffers,
        };
        vectorized!(backend, simd => additive::render(simd, signals, context, output));
    }
}
