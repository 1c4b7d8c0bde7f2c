//! The ways of rendering share next to no code, so each checks the others.

use super::*;
use crate::dsp::TICK;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::shaper::Shaper;
use crate::oscillator::additive::Harmonics;
use crate::oscillator::dispatch::{render_filtered, render_harmonics, render_nodes};
use crate::oscillator::filter_state::FilterState;
use crate::oscillator::signal::Signals;
use crate::oscillator::stack::{Controls, Mix, ShapingKinds, Stack, Tap, WarpMode, Waves};
use crate::oscillator::tables::Tables;
use crate::oscillator::way::{Assignment, Way};
use crate::oscillator::workspace::Workspace;
use num_complex::Complex64;
use std::f64::consts::TAU;

impl Waves for [Wave; 3] {
    fn wave(&self, number: u16) -> &Wave {
        &self[usize::from(number)]
    }
}

/// Both channels of a stack whose controls follow a swing from −1 to 1, in one way for each tick.
fn play(
    backend: Backend,
    controls: impl Fn(f64) -> Controls,
    way: impl Fn(usize) -> Way,
) -> Vec<f32> {
    let waves = [Wave::saw(), Wave::triangle(), rough(6, 6, 0.05)];
    let (tables, mut workspace) = (Tables::new(&elliptic(48_000.0)), Workspace::new());
    let (mut stacks, mut state) = ([Stack::default()], FilterState::default());
    stacks[0].restart(|copy| (0.37 * copy as f64).fract());
    let (mut audio, mut harmonics) = (Vec::new(), [Harmonics::default()]);
    harmonics[0].follow_shaping();
    for tick in 0..150 {
        stacks[0].steer(&controls((0.04 * tick as f64).sin()), &waves, false);
        let signals = &Signals {
            stacks: &stacks,
            assignments: &[Assignment::Only(way(tick))],
            waves: &[&waves],
            output: 0,
            channels: 2,
        };
        let (mut frames, blend) = ([[0.0; TICK]; 2], [(&tables.filter, 1.0)]);
        let nodes = render_nodes(backend, signals, &mut workspace);
        render_filtered(backend, signals, (&tables, &mut state), nodes, &mut frames);
        render_harmonics(
            backend,
            signals,
            (&blend, &mut harmonics),
            &mut workspace,
            &mut frames,
        );
        vectorized!(backend, simd => stacks[0].advance(simd, 1.0));
        audio.extend(frames.as_flattened());
    }
    audio
}

fn mix(weights: &[(u16, bool, f64)]) -> Mix {
    let mut mix = Mix::default();
    for &(number, is_delayed, weight) in weights {
        mix.add(Tap { number, is_delayed }, weight);
    }
    mix
}

/// Pulses whose pitch, width and detuning move.
fn pulses(swing: f64) -> Controls {
    Controls {
        mix: mix(&[(0, true, 1.0), (0, false, -1.0)]),
        delay: 0.5 + 0.3 * swing,
        increment: 0.021 + 0.004 * swing,
        copies: 11,
        detune_cents: 30.0 + 20.0 * swing,
        spread: 0.8,
        ..Controls::default()
    }
}

/// A still pulse under sync.
fn synced(_: f64) -> Controls {
    Controls {
        sync: 2.37,
        ..pulses(0.3)
    }
}

fn triangles(_: f64) -> Controls {
    Controls {
        mix: Mix::only(1),
        ..pulses(0.3)
    }
}

/// A morph under vibrato and a sync sweep.
fn morph(swing: f64) -> Controls {
    Controls {
        mix: mix(&[(1, false, 0.5 - 0.4 * swing), (2, false, 0.5 + 0.4 * swing)]),
        increment: 0.021 + 0.001 * swing,
        sync: 2.0 + 0.7 * swing,
        copies: 5,
        detune_cents: 30.0,
        spread: 0.8,
        ..Controls::default()
    }
}

fn everything(swing: f64) -> Controls {
    Controls {
        mix: mix(&[(0, true, 0.5), (2, false, 0.5)]),
        level: 0.7 + 0.2 * swing,
        delay: 0.5 + 0.3 * swing,
        detune_cents: 30.0 + 20.0 * swing,
        spread: 0.5 + 0.4 * swing,
        ..morph(swing)
    }
}

#[test]
fn the_ways_agree_in_motion_on_every_back_end_and_may_change_at_any_tick() {
    let all = [Way::Corners, Way::Quadrature, Way::Blep];
    for (controls, ways) in [
        (pulses as fn(_) -> _, &all[..]),
        (synced, &all),
        (triangles, &all),
        (morph, &all[..2]),
        (everything, &all[..2]),
    ] {
        let expected = play(Backend::best(), controls, |_| Way::Quadrature);
        for (name, backend) in Backend::available() {
            let mut renderings: Vec<_> = ways
                .iter()
                .map(|way| play(backend, controls, |_| *way))
                .collect();
            renderings.push(play(backend, controls, |tick| ways[tick % ways.len()]));
            for (index, actual) in renderings.iter().enumerate() {
                let db = error_db(actual, expected.iter().copied().map(f64::from));
                assert!(
                    db < -135.0,
                    "{name}, rendering {index} of {:?}: {db} dB",
                    controls(0.0)
                );
            }
        }
    }
}

#[test]
fn a_shaped_wave_has_the_same_harmonics_and_mean_by_summing_as_by_quadrature() {
    let harmonic = |audio: &[f32], period: usize, number: usize| {
        let left = audio.chunks(TICK).step_by(2).flatten().skip(4_800 - 720);
        let turn = |n: usize| Complex64::cis(TAU * (number * n) as f64 / period as f64);
        let terms = left.enumerate().map(|(n, x)| turn(n) * f64::from(*x));
        terms.sum::<Complex64>()
    };
    for (warp, shaper, sync, period) in [
        (WarpMode::Off, Shaper::Fold, 1.0, 12),
        (WarpMode::Bend, Shaper::Clip, 2.37, 45),
        (WarpMode::Squeeze, Shaper::Fold, 1.6, 90),
        (WarpMode::Mirror, Shaper::Soft, 1.0, 144),
        (WarpMode::Skew, Shaper::Off, 3.1, 240),
    ] {
        let controls = |_| Controls {
            mix: mix(&[(1, true, 0.6), (2, false, 0.4)]),
            increment: 1.0 / period as f64,
            sync,
            copies: 3,
            detune_cents: 0.0,
            kinds: ShapingKinds {
                warp,
                shaper,
                ..Default::default()
            },
            warp: -0.6,
            drive: 5.0,
            ..pulses(0.3)
        };
        let expected = play(Backend::best(), controls, |_| Way::Quadrature);
        for (name, backend) in Backend::available() {
            let actual = play(backend, controls, |_| Way::Additive);
            let (mut error, mut signal) = (0.0, 0.0);
            for number in 0..period * 20 / 48 {
                let [actual, expected] = [&actual, &expected].map(|x| harmonic(x, period, number));
                error += (actual - expected).norm_sqr();
                signal += expected.norm_sqr();
            }
            let db = 10.0 * (error / signal).log10();
            println!("{name}, {warp:?} and {shaper:?}: {db:.1} dB");
            assert!(db < -120.0);
        }
    }
}
