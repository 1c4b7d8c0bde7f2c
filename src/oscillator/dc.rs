//! Takes out the DC that warp, drive, FM and ring would add.
//!
//! Under FM it depends on the two phases, and drifts with them, so no formula gives it. A high-pass
//! does. It starts from the mean of the note's first cycles, so that a note begins with no thump.
//! It is too slow for a shape that moves, which is left to `rumble.rs`.

use super::curve::{Curve, Spline};
use super::nodes::Nodes;
use super::part::{Modulator, Part};
use super::quadrature::{self, Pieces};
use super::{Frames, TICK};
use fearless_simd::{f64x2, prelude::*};
use std::f64::consts::{SQRT_2, TAU};

/// A Butterworth high-pass of order 2 here takes 0.01 dB from A0, and settles in a tenth of a second.
const CUTOFF_HZ: f64 = 6.0;
/// Two oscillators are taken to repeat together if they do within this many cycles of the carrier.
const MOST_CYCLES: u8 = 7;

/// The band-pass and the low-pass of a state-variable filter, for each channel.
#[derive(Clone, Copy, Default)]
pub struct DcBlocker {
    band: [f64; 2],
    low: [f64; 2],
}

impl DcBlocker {
    /// As if the input had always had these means.
    pub fn at_rest(low: [f64; 2]) -> Self {
        Self {
            low,
            band: [0.0; 2],
        }
    }

    /// As if the input had always been lower by what these are as the tick begins.
    pub fn expect_less(&mut self, known: [Spline; 2]) {
        self.low = [0, 1].map(|channel| self.low[channel] - known[channel].curve().at(0.0));
    }

    /// Filters one frame.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, input: f64x2<S>, rate_hz: f64) -> f64x2<S> {
        let (simd, speed) = (input.token(), TAU * CUTOFF_HZ / rate_hz);
        let unity = 1.0 - speed * (SQRT_2 / 2.0 + speed / 4.0);
        let (band, low) = (
            f64x2::load_array(simd, self.band),
            f64x2::load_array(simd, self.low),
        );
        // `low` is added to last, so that only two products stand between one sample and the next.
        let rest = input - low;
        let high = band.mul_add(-SQRT_2, rest);
        let band = band.mul_add(1.0 - SQRT_2 * speed, rest * speed);
        (self.band, self.low) = (*band, *band.mul_add(speed, low));
        high * unity
    }

    /// In mono, both sides follow the first channel.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, rate_hz: f64, frames: &mut Frames, channels: usize) {
        let ([left, right], mut blocker) = (frames, *self);
        for (left, right) in left.iter_mut().zip(right) {
            let input = [*left, if channels == 2 { *right } else { *left }].map(f64::from);
            [*left, *right] =
                (*blocker.step(f64x2::load_array(simd, input), rate_hz)).map(|x| x as f32);
        }
        *self = blocker;
    }
}

/// Each channel's mean, if nothing moved. The part is rendered so fast that a tick holds whole cycles.
#[inline(always)]
pub fn mean<S: Simd>(
    simd: S,
    part: &Part,
    modulator: Option<&Modulator>,
    rate_hz: f64,
    (pieces, nodes): (&mut Pieces, &mut Nodes),
) -> [f64; 2] {
    let step = part.stack.step.latest();
    let other_step = modulator.map_or(step, |other| other.part.stack.step.latest());
    let [cycles, other_cycles] = common_period(other_step / step, CUTOFF_HZ / (step * rate_hz));
    let hurried = |part: &Part, cycles: f64| {
        let mut stack = part.stack.clone();
        stack.step = Spline::steady(cycles / TICK as f64);
        stack.unison.put_in_tune();
        stack
    };
    let stack = hurried(part, cycles);
    let other_stack = modulator.map(|other| hurried(&other.part, other_cycles));
    let modulator = modulator
        .zip(other_stack.as_ref())
        .map(|(other, stack)| Modulator {
            part: Part {
                stack,
                ..other.part
            },
            ..*other
        });
    let sync_mean = if part.stack.is_synced() {
        part.sync_mean()
    } else {
        [Curve::default(); 2]
    };
    nodes.begin(simd, 2, &[Curve::default(); 2]);
    quadrature::render(
        simd,
        &Part {
            stack: &stack,
            ..*part
        },
        modulator.as_ref(),
        1,
        pieces,
        nodes,
    );
    nodes.fit(simd);
    [0, 1].map(|channel| nodes.mean(channel) - sync_mean[channel].0[0])
}

/// Whole cycles of two oscillators that take the same time, to within `slack` of a cycle in each of
/// the first's. If there are none, it gives numbers that share no factor, which leaves next to no mean.
fn common_period(ratio: f64, slack: f64) -> [f64; 2] {
    let mut periods = (1..=MOST_CYCLES)
        .map(f64::from)
        .map(|cycles| [cycles, (cycles * ratio).round()]);
    let found = periods.find(|[cycles, others]| (cycles * ratio - others).abs() < slack);
    let most = f64::from(MOST_CYCLES);
    let usable = found.filter(|[_, others]| (1.0..=TICK as f64 / 2.0).contains(others));
    usable.unwrap_or([most, most + 4.0])
}
