//! The engine, as a player hears it.

mod arp;
mod change;
mod clicks;
mod corner_limit;
mod drone;
mod effects;
mod envelopes;
mod expressions;
mod filters;
mod lfos;
mod modulation;
mod motion;
mod noise;
mod oscillators;
mod playing;
mod random;
mod retuning;
mod rumble;
mod shaping;
mod sound;
mod tables;

use super::Engine;
use super::midi::event::{Event, Note, Notes};
use super::params::Param;
use crate::spectrum::{self, Tone};
use std::sync::LazyLock;

const RATE_HZ: f64 = 48_000.0;

fn note(channel: u8, key: u8) -> Note {
    Note {
        channel,
        key,
        id: None,
    }
}

fn with_id(key: u8, id: i32) -> Note {
    Note {
        id: Some(id),
        ..note(0, key)
    }
}

fn bend(channel: u8, value: u16) -> Event {
    Event::PitchBend { channel, value }
}

fn sines(settings: &str) -> Synth {
    Synth::new(&format!("osc1_shape=sine {settings}"))
}

fn equal_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

fn cents(hz: f64, expected_hz: f64) -> f64 {
    crate::tuning::cents(hz / expected_hz)
}

fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|x| f64::from(*x).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// Reads a list of `id=value`.
fn parse(settings: &str) -> impl Iterator<Item = (Param, f32)> {
    settings.split_whitespace().map(|setting| {
        let (id, value) = setting.split_once('=').unwrap();
        let param = Param::from_id(id).unwrap();
        (param, param.spec().parse(value).unwrap())
    })
}

/// An engine, and short words for playing it.
struct Synth {
    engine: Engine,
    rate_hz: f64,
}

impl Synth {
    /// `settings` is a list of `id=value`.
    fn new(settings: &str) -> Self {
        /// Keeps the tables alive from one test to the next.
        static FIRST: LazyLock<Engine> = LazyLock::new(|| Engine::new(RATE_HZ).unwrap());
        LazyLock::force(&FIRST);
        Self::at(RATE_HZ, settings)
    }

    fn at(rate_hz: f64, settings: &str) -> Self {
        let mut synth = Self {
            engine: Engine::new(rate_hz).unwrap(),
            rate_hz,
        };
        synth.set(settings);
        synth
    }

    fn set(&mut self, settings: &str) -> &mut Self {
        for (param, value) in parse(settings) {
            self.engine.set(param, value);
        }
        self
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.engine.handle(event);
        self
    }

    fn strike(&mut self, note: Note, velocity: f32) -> &mut Self {
        self.send(Event::NoteOn { note, velocity })
    }

    fn on(&mut self, key: u8) -> &mut Self {
        self.strike(note(0, key), 1.0)
    }

    fn off(&mut self, key: u8) -> &mut Self {
        self.send(Event::NoteOff(note(0, key).into()))
    }

    fn control(&mut self, channel: u8, number: u8, value: u8) -> &mut Self {
        self.send(Event::Controller {
            channel,
            number,
            value,
        })
    }

    /// Sets the high byte of a registered parameter.
    fn rpn(&mut self, channel: u8, number: u8, value: u8) -> &mut Self {
        self.control(channel, 101, 0)
            .control(channel, 100, number)
            .control(channel, 6, value)
    }

    fn stereo(&mut self, seconds: f64) -> [Vec<f32>; 2] {
        let [mut left, mut right] =
            [(); 2].map(|()| vec![0.0; (seconds * self.rate_hz).round() as usize]);
        assert_no_alloc::assert_no_alloc(|| self.engine.render(&mut left, &mut right));
        [left, right]
    }

    fn play(&mut self, seconds: f64) -> Vec<f32> {
        let [left, _] = self.stereo(seconds);
        left
    }

    fn wait(&mut self, seconds: f64) -> &mut Self {
        self.play(seconds);
        self
    }

    /// Measures the tone near `hz`, once any glide or release is over.
    fn tone(&mut self, hz: f64) -> Tone {
        let samples = self.wait(0.25).play((100.0 / hz).max(0.5));
        spectrum::measure_tone(&samples, self.rate_hz, hz).unwrap()
    }

    /// The tone must be at a key of equal temperament, with a fraction.
    #[track_caller]
    fn assert_pitch(&mut self, pitch: f64) -> &mut Self {
        let tone = self.tone(equal_hz(pitch));
        let is_right = cents(tone.hz, equal_hz(pitch)).abs() < 0.001 && tone.alias_db < -60.0;
        assert!(is_right, "{tone:?} is not key {pitch}");
        self
    }

    /// The keys whose pitches sound once any release is over. The wave must be a sine.
    fn keys(&mut self) -> Vec<u8> {
        let power = spectrum::power(&self.wait(0.25).play(1.0));
        (40..100)
            .filter(|key| power[equal_hz(f64::from(*key)).round() as usize] > 1e-8)
            .collect()
    }

    fn is_silent(&mut self) -> bool {
        self.wait(0.25)
            .play(0.01)
            .iter()
            .all(|sample| *sample == 0.0)
            && !self.engine.is_sounding()
    }

    fn ended(&mut self) -> Vec<Note> {
        std::iter::from_fn(|| self.engine.take_ended()).collect()
    }
}
