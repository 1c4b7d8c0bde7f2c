//! Measures the DC of a shaped note as it starts, by integrating its first cycles.

use super::rumble::cycle_mean;
use crate::dsp::TICK;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::curve::Curve;
use crate::dsp::dc_blocker::DC_CUTOFF_HZ;
use crate::dsp::intervals::MAX_CUTS;
use crate::dsp::spline::Spline;
use crate::oscillator::additive::CycleBuffers;
use crate::oscillator::quadrature;
use crate::oscillator::signal::{MAX_OPERATORS, Signal, Signals};
use crate::oscillator::way::Way;
use crate::oscillator::workspace::Workspace;
use fearless_simd::Simd;

/// Operators are taken to repeat together if they do within this many cycles of the carrier.
const MAX_CYCLES: u8 = 7;
/// The cycles of each operator if they do not.
const PRIMES: [f64; MAX_OPERATORS] = [7.0, 11.0, 13.0];

/// The DC in each channel of all the shaped stacks that go by quadrature.
#[inline(never)]
pub fn quadrature_means(
    backend: Backend,
    signals: &Signals,
    rate_hz: f64,
    workspace: &mut Workspace,
) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for index in (0..signals.stacks.len()).filter(|index| signals.stacks[*index].is_shaped()) {
        if signals.share(index, Way::Quadrature).is_some() {
            let buffers = &mut workspace.for_additive().1;
            let operators = signals.operators(index);
            let means = vectorized!(backend, simd => mean(simd, &operators, rate_hz, buffers));
            sums = [sums[0] + means[0], sums[1] + means[1]];
        }
    }
    sums
}

/// Each channel's mean, if nothing moved. The signal is rendered so fast that a tick holds whole cycles.
#[inline(always)]
fn mean<S: Simd>(
    simd: S,
    operators: &[Signal],
    rate_hz: f64,
    buffers: &mut CycleBuffers,
) -> [f64; 2] {
    // With no modulator and a still shape, all copies have the mean of one.
    if let [signal] = operators
        && (signal.stack.keeps_its_shape() || signal.is_odd())
        && let Some(mean) = cycle_mean(simd, signal, 3, buffers)
    {
        let gains = signal.stack.unison.gain_sums;
        return gains.map(|gain| mean * signal.level.latest() * gain.latest());
    }
    let (intervals, nodes) = (&mut *buffers.intervals, &mut *buffers.nodes);
    let (signal, increment) = (&operators[0], operators[0].stack.increment.latest());
    let operator = |index: usize| operators.get(index).unwrap_or(signal);
    let ratios = std::array::from_fn(|index| operator(index).stack.increment.latest() / increment);
    let cycles = common_period(ratios, DC_CUTOFF_HZ / (increment * rate_hz));
    let stacks: [_; MAX_OPERATORS] = std::array::from_fn(|index| {
        let mut stack = operator(index).stack.clone();
        stack.increment = Spline::steady(cycles[index] / TICK as f64);
        stack.unison.put_in_tune();
        stack
    });
    let sped_up: [_; MAX_OPERATORS] = std::array::from_fn(|index| Signal {
        stack: &stacks[index],
        ..*operator(index)
    });
    let sync_mean = if signal.stack.is_synced() {
        signal.sync_mean()
    } else {
        [Curve::default(); 2]
    };
    nodes.begin(simd, 2, &[Curve::default(); 2]);
    quadrature::render_one(
        simd,
        &sped_up[..operators.len()],
        false,
        MAX_CUTS,
        intervals,
        nodes,
    );
    nodes.fit(simd);
    [0, 1].map(|channel| nodes.mean(channel) - sync_mean[channel].0[0])
}

/// The fewest whole cycles of each operator that take the same time, to within `slack` of a cycle.
/// An operator that does not fit gets a number that is coprime to the carrier's, under which
/// modulation adds almost no DC.
fn common_period(ratios: [f64; MAX_OPERATORS], slack: f64) -> [f64; MAX_OPERATORS] {
    let whole = |cycles: f64| {
        let is_usable = (1.0..=TICK as f64 / 2.0).contains(&cycles.round());
        (is_usable && (cycles - cycles.round()).abs() < slack).then(|| cycles.round())
    };
    let period = |fitting: usize| {
        let mut periods = (1..=MAX_CYCLES).map(f64::from);
        periods.find(|cycles| (ratios[..fitting].iter()).all(|r| whole(cycles * r).is_some()))
    };
    let cycles = (period(3).or_else(|| period(2))).unwrap_or(MAX_CYCLES.into());
    std::array::from_fn(|index| whole(cycles * ratios[index]).unwrap_or(PRIMES[index]))
}
