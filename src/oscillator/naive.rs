//! The naive oscillator: the same signal, sampled with no filter. Plots show it beside ours.

use super::signal::{Signal, Signals};
use super::stack::ShapingKinds;

/// The left channel of one stack, `time` samples on, if no control moved.
pub fn value(signals: &Signals, index: usize, time: f64) -> f64 {
    let operators = signals.operators(index);
    let (signal, unison) = (&operators[0], &operators[0].stack.unison);
    let weighted = |copy: usize| {
        unison.gains()[0].0[copy] * (modulated(&operators, copy, time) - signal.latest_sync_mean())
    };
    signal.level.latest() * (0..unison.sounding).map(weighted).sum::<f64>()
}

/// One copy of the first operator, under the FM and ring of the others.
fn modulated(operators: &[Signal], copy: usize, time: f64) -> f64 {
    let [signal, modulators @ ..] = operators else {
        return 0.0;
    };
    let shaping = &signal.stack.shaping;
    let other = modulated(modulators, shaping.kinds.pairing.partner(copy), time);
    copy_value(signal, copy, time, shaping.fm.latest() * other)
        * (1.0 + shaping.ring.latest() * (other - 1.0))
}

/// One copy, with its phase moved by `shift` cycles.
fn copy_value(signal: &Signal, copy: usize, time: f64, shift: f64) -> f64 {
    let (stack, shaping) = (signal.stack, &signal.stack.shaping);
    let ShapingKinds { warp, shaper, .. } = shaping.kinds;
    let increment = stack.increment.latest() * stack.unison.ratio(copy).latest();
    let phase = (stack.master.0[copy] + time * increment).fract() * stack.sync.latest() + shift;
    let phase = warp.apply(phase - phase.floor(), shaping.warp.latest());
    let values = stack.layers().iter().map(|layer| {
        let delayed = phase + stack.offset_of(layer).latest();
        layer.weight.latest() * signal.wave(layer).value_at(delayed)
    });
    shaper.apply(values.sum(), shaping.drive.latest())
}
