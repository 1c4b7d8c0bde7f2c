//! The table of parameters, continued: the two filters, and where each sound enters them.

use super::OSCILLATORS;
use super::choices::*;
use super::spec::Reach::{Linear, Octaves};
use super::spec::{Spec, Unit, choice, number, percent};
use super::table::{FEW_STEPS, POINTS, group, numbered};

/// The indices of the sub-oscillator and the noise for [`Sender::of`], after the oscillators'.
pub const SUB: usize = OSCILLATORS;
pub const NOISE: usize = SUB + 1;
/// The number of sounds that can each choose a filter.
pub const SENDERS: usize = NOISE + 1;

group! { Filter, |n| if n == 0 { ("filter_".into(), "Filter ".into()) } else { numbered("filter", "Filter", n) };
    Mode "mode" "Mode" = choice(FilterMode::Off),
        "Switches the filter on, and chooses its slope or its kind within the model.";
    Model "model" "Model" = choice(FilterModel::Clean).steps(FEW_STEPS),
        "The filter's character: clean, a ladder that sings, a comb that rings, or vowels.";
    Cutoff "cutoff" "Cutoff" = number(20.0, 20_000.0, 4_000.0, Unit::Hertz).curved(4.0).target(Octaves(8.0)),
        "Where the filter begins to cut, for middle C. It is also the comb's pitch, and chooses the vowel.";
    Resonance "resonance" "Resonance" = percent(0.0).target(POINTS),
        "Boosts the sound at the cutoff, for a sharper, more vocal sweep.";
    Drive "drive" "Drive" = number(0.0, 30.0, 0.0, Unit::Decibels).target(Linear(30.0)),
        "Saturates what enters the filter, for a thicker and rougher sound at about the same loudness.";
    KeyTrack "key_track" "Key Tracking" = percent(0.0).target(POINTS),
        "How closely the cutoff follows the note.";
    Env "env" "Envelope" = number(-8.0, 8.0, 0.0, Unit::Octaves).target(Linear(8.0)),
        "How far the Mod Env moves the cutoff in each note.";
}

impl Filter {
    /// Three of the first filter's parameters have no prefix to their ids and names.
    pub(super) fn named(self, index: usize) -> Spec {
        let mut spec = self.declare(index);
        if index == 0 && matches!(self, Self::Cutoff | Self::Resonance | Self::KeyTrack) {
            spec.id.drain(.."filter_".len());
            spec.name.drain(.."Filter ".len());
        }
        spec
    }
}

fn sender_prefixes(index: usize) -> (String, String) {
    match index {
        SUB => ("sub_".into(), "Sub ".into()),
        NOISE => ("noise_".into(), "Noise ".into()),
        _ => numbered("osc", "Osc", index),
    }
}

group! { Sender, |n| sender_prefixes(n);
    Filter "filter" "Filter" = choice(FilterInput::First).steps(FEW_STEPS),
        "The filter that this sound enters. In series, what enters filter 1 passes through filter 2 as well.";
}
