//! The arpeggiator, as a player hears it.

mod keys;
mod notes;
mod storm;
mod timing;

use super::*;
use crate::synth::arp::SongPlace;
use crate::synth::patch::Patterns;

/// A sixteenth at 120 BPM, which is the default step.
const STEP: usize = 6_000;

fn arp(settings: &str) -> Synth {
    sines(&format!("arp=on {settings}"))
}

fn playing(beats: f64) -> SongPlace {
    SongPlace::Playing {
        beats,
        looped: None,
    }
}

fn keys_of(bits: u128) -> impl Iterator<Item = u8> {
    (0..128).filter(move |key| bits >> key & 1 == 1)
}

impl Synth {
    fn lane(&mut self, text: &str) -> &mut Self {
        self.engine.set_patterns(&Patterns {
            lane: text.parse().unwrap(),
            ..Patterns::default()
        });
        self
    }

    fn chord(&mut self, keys: &[u8]) -> &mut Self {
        keys.iter().fold(self, |synth, key| synth.on(*key))
    }

    fn lift(&mut self, keys: &[u8]) -> &mut Self {
        keys.iter().fold(self, |synth, key| synth.off(*key))
    }

    fn at_beat(&mut self, beats: f64) -> &mut Self {
        self.engine.set_song_place(playing(beats));
        self
    }

    fn frames(&mut self, count: usize) -> Vec<f32> {
        self.play(count as f64 / self.rate_hz)
    }

    fn skip(&mut self, frames: usize) -> &mut Self {
        self.frames(frames);
        self
    }

    /// The keys that are played at the start of each of so many steps, such as `60 64+67 -`.
    fn melody(&mut self, steps: usize) -> String {
        let mut step = || {
            let keys = keys_of(self.skip(1).engine.held_keys());
            let keys = Vec::from_iter(keys.map(|key| key.to_string()));
            self.skip(STEP - 1);
            if keys.is_empty() {
                "-".into()
            } else {
                keys.join("+")
            }
        };
        Vec::from_iter((0..steps).map(|_| step())).join(" ")
    }

    /// Each key that goes down within so many frames, and the frame on which it does.
    fn onsets(&mut self, frames: usize) -> Vec<(usize, u8)> {
        let (mut onsets, mut before) = (Vec::new(), self.engine.held_keys());
        for frame in 0..frames {
            self.engine.render(&mut [0.0], &mut [0.0]);
            let now = self.engine.held_keys();
            onsets.extend(keys_of(now & !before).map(|key| (frame, key)));
            before = now;
        }
        onsets
    }
}
