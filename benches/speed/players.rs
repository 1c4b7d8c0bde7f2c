//! Our oscillator and engine, and fundsp's oscillators, as players.

use crate::timing::{Player, filling};
use crate::{BLOCK, RATE_HZ};
use fundsp::prelude32::{AudioNode, BufferArray, U1};
use piecewise::filter::{Family, LowPass};
use piecewise::internals::{Engine, Event, Note, Param};
use piecewise::oscillator::{Oscillator, Wave};
use std::hint::black_box;
use std::ops::Range;

pub const COPIES: usize = 16;
pub const DETUNE_CENTS: f64 = 25.0;
/// Two oscillators of 16 copies, in stereo, through the 24 dB filter, which its envelope moves.
pub const FULL_PATCH: &str = "osc2_level=100 unison=16 detune=25 spread=100 filter_mode=lp24 cutoff=2k resonance=30 \
    key_track=50 filter_env=2 mod_decay=20 volume=-30 dither=24";
pub const FULL_KEYS: Range<u8> = 36..100;

pub fn elliptic() -> LowPass {
    LowPass::new(Family::Elliptic, 16, RATE_HZ).unwrap()
}

pub fn key_hz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

/// The pitches of 16 copies, spread as ours are.
pub fn detuned(hz: f64, cents: f64) -> [f64; COPIES] {
    std::array::from_fn(|copy| {
        let even = 2.0 * copy as f64 / (COPIES - 1) as f64 - 1.0;
        hz * (even * (0.62 + 0.38 * even.abs().sqrt()) * cents / 1200.0).exp2()
    })
}

pub fn tuned(mut oscillator: Oscillator, hz: f64, copies: usize, cents: f64) -> Box<dyn Player> {
    oscillator.set_frequency(hz);
    oscillator.set_unison(copies, cents);
    filling(move |block| oscillator.render(block))
}

pub fn saws(hz: f64, copies: usize, cents: f64) -> Box<dyn Player> {
    tuned(Oscillator::new(Wave::saw(), &elliptic()), hz, copies, cents)
}

/// An engine with `id=value` settings, and keys held.
pub fn engine(settings: &str, keys: Range<u8>) -> Engine {
    let mut engine = Engine::new(RATE_HZ).unwrap();
    for (id, value) in settings
        .split_whitespace()
        .map(|setting| setting.split_once('=').unwrap())
    {
        let param = Param::from_id(id).unwrap();
        engine.set(param, param.spec().parse(value).unwrap());
    }
    holding(engine, keys)
}

pub fn holding(mut engine: Engine, keys: Range<u8>) -> Engine {
    keys.for_each(|key| {
        engine.handle(Event::NoteOn {
            note: Note {
                channel: 0,
                key,
                id: None,
            },
            velocity: 1.0,
        })
    });
    engine
}

/// Renders and dithers both channels.
pub fn stereo(mut engine: Engine) -> Box<dyn Player> {
    let mut right = [0.0; BLOCK];
    filling(move |left| {
        engine.render(left, &mut right);
        engine.dither(left, &mut right);
        black_box(&right);
    })
}

/// fundsp's oscillators at some pitches, through each of its two interfaces: by block and by sample.
/// With `mix` they are summed; without, each is only computed.
pub fn fundsp<N: AudioNode<Inputs = U1, Outputs = U1> + 'static>(
    new: impl Fn() -> N,
    pitches: &[f64],
    mix: bool,
) -> [Box<dyn Player>; 2] {
    let nodes = || -> Vec<(N, f32)> {
        let node = |(index, hz): (usize, &f64)| {
            let mut node = new();
            node.set_sample_rate(RATE_HZ);
            node.set_hash(index as u64);
            (node, *hz as f32)
        };
        pitches.iter().enumerate().map(node).collect()
    };
    let (mut by_block, mut by_sample) = (nodes(), nodes());
    let (mut input, mut output) = (BufferArray::<U1>::new(), BufferArray::<U1>::new());
    let mut scratch = [0.0; BLOCK];
    let keep = move |index: usize, block: &mut [f32; BLOCK], audio: &[f32]| {
        if index == 0 {
            block.copy_from_slice(audio);
        } else if mix {
            block
                .iter_mut()
                .zip(audio)
                .for_each(|(sum, sample)| *sum += sample);
        } else {
            black_box(audio);
        }
    };
    [
        filling(move |block| {
            for (index, (node, hz)) in by_block.iter_mut().enumerate() {
                input.channel_f32_mut(0).fill(*hz);
                node.process(BLOCK, &input.buffer_ref(), &mut output.buffer_mut());
                keep(index, block, output.channel_f32_mut(0));
            }
        }),
        filling(move |block| {
            for (index, (node, hz)) in by_sample.iter_mut().enumerate() {
                let audio = if index == 0 {
                    &mut *block
                } else {
                    &mut scratch
                };
                audio
                    .iter_mut()
                    .for_each(|sample| *sample = node.tick(&[*hz].into())[0]);
                if index > 0 {
                    keep(index, block, &scratch);
                }
            }
        }),
    ]
}
