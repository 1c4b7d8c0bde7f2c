//! What the player and the host do to one note, smoothed.

use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::synth::midi::channels::{Channels, Gestures};
use crate::synth::midi::event::{Note, PER_NOTE_PARAMS, per_note_params};
use crate::synth::midi::expressions::Expressions;
use crate::synth::params::Param;

#[derive(Clone, Copy, Default)]
pub struct Touch {
    channel: Gestures,
    /// The channel's gestures and the note's own together. The bend is the first.
    gestures: [Smoother; 6],
    /// The host's offset to each of [`per_note_params`].
    offsets: Option<[Smoother; PER_NOTE_PARAMS]>,
}

impl Touch {
    /// What the note is asked for. An MPE member channel moves on to another note once the key is up.
    #[inline]
    pub fn wanted(
        &mut self,
        note: Note,
        owns_channel: bool,
        expressions: &Expressions,
        channels: &Channels,
    ) -> Gestures {
        let master = channels.master_of(note.channel.into());
        if owns_channel || master.is_none() {
            self.channel = channels.gestures(note.channel.into());
        }
        let own = self.channel.and(expressions.gestures);
        master.map_or(own, |master| own.and(channels.gestures(master)))
    }

    /// Goes straight to a bend, and gives the semitones that it has moved.
    pub fn leap_to(&mut self, bend_semitones: f64) -> f64 {
        let leap = bend_semitones - self.gestures[0].value;
        self.gestures[0].jump(bend_semitones);
        leap
    }

    /// Moves on by a tick, or with no smoothing jumps.
    #[inline]
    pub fn follow(
        &mut self,
        wanted: Gestures,
        expressions: &Expressions,
        smoothing: Option<&Smoothing>,
    ) -> Gestures {
        if expressions.offsets.is_some() || self.offsets.is_some() {
            let wanted = expressions.offsets.unwrap_or([0.0; _]);
            for (smoother, wanted) in self
                .offsets
                .get_or_insert([Smoother::default(); _])
                .iter_mut()
                .zip(wanted)
            {
                smoother.follow(wanted, smoothing);
            }
        }
        let mut follow = |index: usize, wanted: f64| {
            self.gestures[index].follow(wanted, smoothing);
            self.gestures[index].value
        };
        Gestures {
            bend_semitones: follow(0, wanted.bend_semitones),
            wheel: follow(1, wanted.wheel),
            pressure: follow(2, wanted.pressure),
            timbre: follow(3, wanted.timbre),
            gain: follow(4, wanted.gain),
            pan: follow(5, wanted.pan),
        }
    }

    pub fn has_offsets(&self) -> bool {
        self.offsets.is_some()
    }

    /// A knob's value, moved by the host's offset to its position.
    #[inline]
    pub fn offset(&self, param: Param, value: f64) -> f64 {
        self.offsets
            .as_ref()
            .map_or(value, |offsets| with_offset(offsets, param, value))
    }
}

#[inline(never)]
fn with_offset(offsets: &[Smoother; PER_NOTE_PARAMS], param: Param, value: f64) -> f64 {
    let index = per_note_params().iter().position(|known| *known == param);
    match index.map(|index| offsets[index].value) {
        None | Some(0.0) => value,
        Some(offset) => {
            let spec = param.spec();
            spec.denormalize(spec.normalize(value as f32) + offset as f32)
                .into()
        }
    }
}
