//! A steady tone from the real engine, beside the same wave with no anti-aliasing.

use super::Engine;
use super::event::{Event, Expression, Note};
use super::params::{Main, OSCILLATORS, Osc, Param};
use super::patch::Patch;

/// Long enough for the attack, and for the anti-alias filter to stop ringing.
const SETTLING_SECONDS: f64 = 0.1;

pub struct Probe {
    pub ours: Vec<f32>,
    pub naive: Vec<f32>,
    /// The fundamental, after the oscillator's own shift.
    pub hz: f64,
}

/// Plays the patch's first audible oscillator on a note of `hz`: one copy, with no tone filter,
/// modulation or dither, so that whatever is not a harmonic is an alias.
pub fn steady_tone(patch: &Patch, rate_hz: f64, hz: f64, frames: usize) -> Option<Probe> {
    let oscillator = (0..OSCILLATORS)
        .find(|index| patch.values.is_on(Osc::Level.of(*index)))
        .unwrap_or(0);
    let mut bare = Patch::default();
    bare.drawings[0] = patch.drawings[oscillator].clone();
    for control in Osc::ALL {
        bare.values
            .set(control.of(0), patch.values.get(control.of(oscillator)));
    }
    for param in [Main::Volume, Main::AaFilter, Main::AaOrder].map(Param::from) {
        bare.values.set(param, patch.values.get(param));
    }
    let mut engine = Engine::new(rate_hz).ok()?;
    engine.set_patch(&bare);
    let note = Note {
        channel: 0,
        key: 69,
        id: None,
    };
    engine.handle(Event::NoteOn {
        note,
        velocity: 1.0,
    });
    engine.handle(Event::Expression {
        notes: note.into(),
        kind: Expression::Tuning,
        value: (12.0 * (hz / 440.0).log2()) as f32,
    });

    let settling = (SETTLING_SECONDS * rate_hz) as usize;
    let mut ours = vec![0.0; settling + frames];
    engine.render(&mut ours, &mut vec![0.0; settling + frames]);
    ours.drain(..settling);
    let (stack, hz, gain) = engine.allocator.voices().next()?.inspect(0)?;
    let waves = engine.settings.palettes[0].waves();
    let naive = (0..frames)
        .map(|frame| (gain * stack.naive_level(waves, frame as f64)) as f32)
        .collect();
    Some(Probe { ours, naive, hz })
}
