//! Measures the DC of a shaped note as it starts, by integrating its first cycles.

use crate::dsp::TICK;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::curve::Curve;
use crate::dsp::dc_blocker::DC_CUTOFF_HZ;
use crate::dsp::intervals::Intervals;
use crate::dsp::nodes::Nodes;
use crate::dsp::spline::Spline;
use crate::oscillator::quadrature;
use crate::oscillator::signal::{Modulator, Signal, Signals};
use crate::oscillator::way::Way;
use crate::oscillator::workspace::Workspace;
use fearless_simd::Simd;

/// Two oscillators are taken to repeat together if they do within this many cycles of the carrier.
const MAX_CYCLES: u8 = 7;

/// The DC in each channel of all the shaped stacks that go by quadrature.
#[inline(never)]
pub fn quadrature_means(
    backend: Backend,
    signals: &Signals,
    rate_hz: f64,
    workspace: &mut Workspace,
) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for index in (0..signals.stacks.len()).filter(|index| signals.is_shaped(*index)) {
        if let Some(signal) = signals.share(index, Way::Quadrature) {
            let buffers = (&mut workspace.intervals, &mut workspace.nodes);
            let modulator = signals.modulator(index);
            let means = vectorized!(backend, simd => {
                mean(simd, &signal, modulator.as_ref(), rate_hz, buffers)
            });
            sums = [sums[0] + means[0], sums[1] + means[1]];
        }
    }
    sums
}

/// Each channel's mean, if nothing moved. The signal is rendered so fast that a tick holds whole cycles.
#[inline(always)]
fn mean<S: Simd>(
    simd: S,
    signal: &Signal,
    modulator: Option<&Modulator>,
    rate_hz: f64,
    (intervals, nodes): (&mut Intervals, &mut Nodes),
) -> [f64; 2] {
    let increment = signal.stack.increment.latest();
    let other_increment =
        modulator.map_or(increment, |other| other.signal.stack.increment.latest());
    let [cycles, other_cycles] = common_period(
        other_increment / increment,
        DC_CUTOFF_HZ / (increment * rate_hz),
    );
    let sped_up = |signal: &Signal, cycles: f64| {
        let mut stack = signal.stack.clone();
        stack.increment = Spline::steady(cycles / TICK as f64);
        stack.unison.put_in_tune();
        stack
    };
    let stack = sped_up(signal, cycles);
    let other_stack = modulator.map(|other| sped_up(&other.signal, other_cycles));
    let modulator = modulator
        .zip(other_stack.as_ref())
        .map(|(other, stack)| Modulator {
            signal: Signal {
                stack,
                ..other.signal
            },
            ..*other
        });
    let sync_mean = if signal.stack.is_synced() {
        signal.sync_mean()
    } else {
        [Curve::default(); 2]
    };
    nodes.begin(simd, 2, &[Curve::default(); 2]);
    quadrature::render_one(
        simd,
        &Signal {
            stack: &stack,
            ..*signal
        },
        modulator.as_ref(),
        1,
        intervals,
        nodes,
    );
    nodes.fit(simd);
    [0, 1].map(|channel| nodes.mean(channel) - sync_mean[channel].0[0])
}

/// The fewest whole cycles of two oscillators that take the same time, to within `slack` of a
/// cycle. If there are none, it gives two coprime numbers, under which modulation adds almost no
/// DC.
fn common_period(ratio: f64, slack: f64) -> [f64; 2] {
    let mut periods = (1..=MAX_CYCLES)
        .map(f64::from)
        .map(|cycles| [cycles, (cycles * ratio).round()]);
    let found = periods.find(|[cycles, others]| (cycles * ratio - others).abs() < slack);
    let most = f64::from(MAX_CYCLES);
    let usable = found.filter(|[_, others]| (1.0..=TICK as f64 / 2.0).contains(others));
    usable.unwrap_or([most, most + 4.0])
}
