//! A bank's outputs: each plays what is sent to it, and only while something is.

use super::*;
use crate::dsp::TICK;
use crate::dsp::backend::Backend;
use crate::oscillator::bank::OscillatorBank;
use crate::oscillator::stack::{Controls, OUTPUTS, Waves};
use crate::oscillator::tables::{Filters, Tables};
use crate::oscillator::workspace::Workspace;

/// A stack for each way of rendering. The second modulates the first, and only the last is in stereo.
fn stacks() -> ([Controls; 4], [Wave; 4]) {
    let stack = |increment, fm, copies| Controls {
        increment,
        fm,
        copies,
        detune_cents: 20.0,
        spread: 1.0,
        ..Controls::default()
    };
    let controls = [
        (0.011, 0.2, 1),
        (0.017, 0.0, 1),
        (0.05, 0.0, 1),
        (0.007, 0.0, 3),
    ];
    (
        controls.map(|(increment, fm, copies)| stack(increment, fm, copies)),
        [Wave::saw(), rough(6, 6, 0.05), Wave::sine(), Wave::saw()],
    )
}

/// Each output's left channel, and its channels at the end, with each stack's sends in each tick.
fn play<const N: usize>(
    ticks: usize,
    sends: impl Fn(usize, usize) -> [f64; OUTPUTS],
) -> ([Vec<f32>; N], [usize; N]) {
    let ((mut controls, waves), mut workspace) = (stacks(), Workspace::new());
    let (tables, waves) = (
        Tables::new(&elliptic(48_000.0)),
        waves.each_ref().map(|w| w as &dyn Waves),
    );
    let mut bank = OscillatorBank::<N>::new(Backend::best(), controls.len());
    let (mut audio, mut channels) = ([const { Vec::new() }; N], [0; N]);
    for tick in 0..ticks {
        for (stack, controls) in controls.iter_mut().enumerate() {
            controls.sends = sends(stack, tick);
        }
        bank.steer(&controls, &waves);
        let mut frames = [[[0.0; TICK]; 2]; N];
        channels = bank.render(
            &waves,
            &Filters::only(&tables),
            &mut workspace,
            frames.each_mut(),
        );
        std::iter::zip(&mut audio, frames).for_each(|(audio, [left, _])| audio.extend(left));
    }
    (audio, channels)
}

#[test]
fn each_output_plays_what_a_bank_of_its_own_would_and_stops_once_it_is_left() {
    // The first three stacks leave the first output, for one of their own or for two.
    let sends = |stack: usize, tick: usize| {
        let gone = (tick as f64 / 20.0 - 1.0).clamp(0.0, 1.0);
        match stack {
            0 => [1.0 - gone, gone, 0.0, 0.0],
            1 => [1.0 - gone, 0.0, gone, 0.0],
            2 => [1.0 - gone, gone, gone, 0.0],
            _ => [0.0, 0.0, 1.0, 0.0],
        }
    };
    let (together, channels) = play::<OUTPUTS>(100, sends);
    assert_eq!(channels, [1, 1, 2, 0]);
    for (output, together) in together[..3].iter().enumerate() {
        let ([alone], _) = play(100, |stack, tick| {
            [sends(stack, tick)[output], 0.0, 0.0, 0.0]
        });
        let errors = std::iter::zip(together, &alone).map(|(a, b)| (a - b).abs());
        let worst = errors.fold(0.0, f32::max);
        assert!(
            worst < 1e-6 && alone.iter().any(|x| *x > 0.5),
            "{output}: {worst}"
        );
    }
    let ([left_behind, ..], channels) = play::<OUTPUTS>(1_000, sends);
    assert_eq!(channels, [0, 1, 2, 0]);
    assert!(left_behind[900 * TICK..].iter().all(|x| x.abs() < 1e-6));
}
