//! Finds the polynomial and the discontinuities of each tooth, eight copies at a time.

use super::kernel::{Kernel, StepTime};
use super::tables::ROWS;
use crate::dsp::TICK;
use crate::dsp::curve::{Curve, refine_times};
use crate::dsp::lanes::{LANES, Lane, Vector16};
use crate::dsp::spline::{Spline, cubic};
use crate::oscillator::stack::{Stack, for_each_half, wrap};
use crate::oscillator::wave::Tooth;
use fearless_simd::{f64x8, prelude::*};

#[inline(always)]
pub fn feed<'a, S: Simd, T: Lane, const CHANNELS: usize>(
    kernel: &mut Kernel<S, T, CHANNELS>,
    stacks: impl Iterator<Item = (&'a Stack, f64)>,
) {
    for (stack, level) in stacks {
        for layer in stack.layers() {
            let (scale, offset) = (layer.weight.latest() * level, stack.offset_of(layer));
            let teeth = layer.teeth.as_slice();
            // f32 lanes play only plain saws, and this leaves the rest out of their code.
            let synced = (T::PLAYS_ALL && stack.is_synced())
                .then(|| SyncedSaw::new(offset.latest(), stack.sync.latest()));
            for index in 0..synced.map_or(teeth.len(), |saw| saw.steps) {
                let (tooth, offset) = match synced {
                    Some(saw) => (saw.tooth(index, teeth[0].step), Spline::default()),
                    None => (teeth[index], offset),
                };
                let offset = Spline(offset.0.map(|offset| offset - tooth.place));
                let jumps = [
                    scale * tooth.step,
                    if T::PLAYS_ALL {
                        scale * tooth.ramp
                    } else {
                        0.0
                    },
                ];
                if stack.is_still() {
                    feed_tooth::<S, T, CHANNELS, false>(kernel, stack, offset, jumps);
                } else {
                    feed_tooth::<S, T, CHANNELS, true>(kernel, stack, offset, [jumps[0], 0.0]);
                }
            }
        }
    }
}

/// A saw under a steady sync ratio, as teeth in the master's cycle.
#[derive(Clone, Copy)]
struct SyncedSaw {
    start: f64,
    ratio: f64,
    /// The reset, and then each of the saw's own.
    steps: usize,
}

impl SyncedSaw {
    #[inline(always)]
    fn new(offset: f64, ratio: f64) -> Self {
        let start = wrap(offset);
        Self {
            start,
            ratio,
            steps: (start + ratio).ceil() as usize,
        }
    }

    #[inline(always)]
    fn tooth(self, index: usize, step: f64) -> Tooth {
        let (place, share) = match index {
            0 => (0.0, self.ratio - (self.steps - 1) as f64),
            _ => ((index as f64 - self.start) / self.ratio, 1.0),
        };
        Tooth {
            place,
            step: step * share,
            ramp: 0.0,
        }
    }
}

/// Adds every copy of one tooth. Its value and slope jump where the phase plus the offset is an
/// integer. Unless `MOVING`, the phases are straight lines.
#[inline(always)]
fn feed_tooth<S: Simd, T: Lane, const CHANNELS: usize, const MOVING: bool>(
    kernel: &mut Kernel<S, T, CHANNELS>,
    stack: &Stack,
    offset: Spline,
    [step, ramp]: [f64; 2],
) {
    let (simd, unison) = (kernel.simd, &stack.unison);
    let zero = f64x8::splat(simd, 0.0);
    let offset = if MOVING {
        offset.curve()
    } else {
        Curve::constant(offset.latest())
    };
    let centre = stack.increment.integral();
    let is_gentle = stack.unison.ratios_are_steady() && offset.scaled_plus(1.0, centre).is_gentle();
    let end = (kernel.frames * ROWS) as f64;

    // For each copy: the cycles to its next step, and the table rows that it takes for a cycle.
    let (mut to_go, mut periods) = ([zero; 2], [zero; 2]);
    let (mut values, mut due) = ([zero; CHANNELS], 0);
    for_each_half!(half in unison => {
        let phase = stack.master.half(simd, half) + offset.0[0];
        let phase = phase - phase.floor();
        if ramp != 0.0 {
            add_arches(kernel, stack, half, phase, ramp);
        }
        for (value, gains) in values.iter_mut().zip(unison.gains()) {
            *value = gains.half(simd, half).mul_add(phase - 0.5, *value);
        }
        let mut distance = stack.distances(simd, half, stack.increment);
        if MOVING {
            distance = (distance + (offset.at(TICK as f64) - offset.0[0])).max(0.0);
        }
        (to_go[half], periods[half]) = (
            -phase + 1.0,
            f64x8::splat(simd, (TICK * ROWS) as f64) / distance,
        );
        due |= (to_go[half] * periods[half]).simd_lt(end).to_bitmask() << (half * LANES);
    });

    for (channel, values) in values.into_iter().enumerate() {
        // A sum across lanes is slow, and everything after waits for it.
        let value = if unison.sounding == 1 {
            values[0]
        } else {
            values.reduce_sum()
        };
        let increments = stack.increment.times(unison.ratio_sums[channel]);
        if MOVING {
            let mut line =
                offset.scaled_plus(unison.gain_sums[channel].latest(), increments.integral());
            line.0[0] = value;
            kernel.add_input(channel, -step, line.derivatives());
        } else {
            kernel.add_input(channel, -step, [value, increments.latest()]);
        }
    }

    due &= (1 << unison.sounding) - 1;
    while due != 0 {
        let (mut rows, mut leads) = (
            Vector16([0.0; 2 * LANES]),
            Vector16([T::default(); 2 * LANES]),
        );
        let mut again = 0;
        for_each_half!(half in unison => {
            let mut row = to_go[half] * periods[half];
            if MOVING {
                let guess = row * (1.0 / ROWS as f64);
                let travel = travel(simd, stack, half, &centre, &offset);
                row = refine_times(travel, to_go[half], guess, is_gentle) * ROWS as f64;
            }
            let whole = row.floor();
            rows.set_half(half, with_whole_in_low_bits(whole));
            T::from_f64s((whole - row + 0.5) * (1.0 / ROWS as f64))
                .store_slice(&mut leads.0[half * LANES..][..LANES]);
            to_go[half] += 1.0;
            again |= (to_go[half] * periods[half]).simd_lt(end).to_bitmask() << (half * LANES);
        });
        again &= due;
        while due != 0 {
            let copy = due.trailing_zeros() as usize % (2 * LANES);
            due &= due - 1;
            let gains = std::array::from_fn(|channel| unison.gains()[channel].0[copy]);
            let place = StepTime::after(rows.0[copy].to_bits() as u32);
            if ramp == 0.0 {
                kernel.step(place, leads.0[copy], gains.map(|gain| gain * step));
            } else {
                let speed = stack.increment.latest() * unison.ratios()[3].0[copy];
                kernel.ramp(place, leads.0[copy], [step, ramp * speed], gains);
            }
        }
        due = again;
    }
}

/// Between two jumps of its slope by `Δ`, a tooth is the parabola `−Δ/2 · ((φ − ½)² − 1/12)`.
#[inline(always)]
fn add_arches<S: Simd, T: Lane, const CHANNELS: usize>(
    kernel: &mut Kernel<S, T, CHANNELS>,
    stack: &Stack,
    half: usize,
    phases: f64x8<S>,
    ramp: f64,
) {
    let (simd, x) = (kernel.simd, phases - 0.5);
    let speeds = stack.unison.ratios()[3].half(simd, half) * stack.increment.latest();
    for channel in 0..CHANNELS {
        let gains = stack.unison.gains()[channel].half(simd, half);
        let derivatives = [
            ((x * x).mul_sub(0.5, 1.0 / 24.0) * gains).reduce_sum(),
            (x * speeds * gains).reduce_sum(),
            (speeds * speeds * gains).reduce_sum(),
        ];
        kernel.add_input(channel, -ramp, derivatives);
    }
}

/// How far eight copies have come since the tick began, in powers of time from the first on.
#[inline(always)]
fn travel<S: Simd>(
    simd: S,
    stack: &Stack,
    half: usize,
    centre: &Curve,
    offset: &Curve,
) -> [f64x8<S>; 4] {
    let [_, x, y, z, _] = offset.0;
    if stack.unison.ratios_are_steady() {
        let (ratios, [_, a, b, c, d]) = (stack.unison.ratios()[3].half(simd, half), centre.0);
        [
            ratios.mul_add(a, x),
            ratios.mul_add(b, y),
            ratios.mul_add(c, z),
            ratios * d,
        ]
    } else {
        let [a, b, c, d] = cubic(stack.increments(simd, half, stack.increment));
        [
            a + x,
            b.mul_add(1.0 / 2.0, y),
            c.mul_add(1.0 / 3.0, z),
            d * (1.0 / 4.0),
        ]
    }
}

/// Adding 2⁵² to a whole number below 2³² leaves the number in the low bits. A cast would be slower.
#[inline(always)]
fn with_whole_in_low_bits<S: Simd>(whole: f64x8<S>) -> f64x8<S> {
    whole + (1_u64 << 52) as f64
}
