//! What each option of a choice does, in a musician's words. Menus show them beside the true names.

use crate::filter::Family;
use crate::synth::params::*;
use crate::tuning::Temperament;

/// For each list of options, a phrase for each, in its order.
const MEANINGS: &[(&[Label], &[&str])] = &[
    (
        Family::LABELS,
        &["cleanest, with all the treble", "darker, with smooth edges"],
    ),
    (
        Shape::LABELS,
        &[
            "bright and buzzy",
            "hollow, or thin at another width",
            "soft, like a flute",
            "round and warm",
            "a pure tone",
            "a wave that you draw or import",
        ],
    ),
    (
        SubShape::LABELS,
        &["pure weight", "weight with a little edge", "a hollow growl"],
    ),
    (
        WarpMode::LABELS,
        &[
            "the plain wave",
            "leans the wave, and brightens it",
            "leaves a gap, for a thin, nasal sound",
            "turns the wave back, for a hollow sound",
            "moves the wave's middle, as a pulse's width does",
        ],
    ),
    (
        Shaper::LABELS,
        &[
            "the plain wave",
            "folds the peaks back: bright and metallic",
            "cuts the peaks off: hard and buzzy",
            "rounds the peaks: warm",
        ],
    ),
    (
        FilterMode::LABELS,
        &[
            "no filter",
            "darkens gently, by 12 dB an octave",
            "darkens steeply, by 24 dB an octave",
            "keeps a band round the cutoff",
            "thins out the bass",
        ],
    ),
    (
        FilterModel::LABELS,
        &[
            "precise, and adds nothing of its own",
            "warm, and sings at full resonance",
            "rings at a pitch, as a string or a pipe does",
            "speaks vowels",
        ],
    ),
    (
        FilterRouting::LABELS,
        &[
            "filter 1 plays into filter 2",
            "the filters stand side by side",
        ],
    ),
    (
        FilterInput::LABELS,
        &[
            "and then filter 2, if they are in series",
            "leaves filter 1 out",
            "enters each of them",
            "goes past both",
        ],
    ),
    (
        DistShaper::LABELS,
        &[
            "rounds the peaks: overdrive",
            "cuts the peaks off: fuzz",
            "folds the peaks back: bright and metallic",
            "rounds them unevenly, as a valve does",
        ],
    ),
    (
        CompMode::LABELS,
        &[
            "turns the whole sound down together",
            "evens out bass, middle and treble apart",
        ],
    ),
    (
        PhaseMode::LABELS,
        &[
            "each note starts a little differently",
            "every note starts alike, for a firm attack",
        ],
    ),
    (
        VoiceMode::LABELS,
        &[
            "plays chords",
            "one note at a time",
            "one at a time, and joined notes share an attack",
        ],
    ),
    (
        LfoShape::LABELS,
        &[
            "a smooth swing",
            "an even rise and fall",
            "a ramp and a jump",
            "jumps between two values",
            "jumps at random",
            "wanders at random",
        ],
    ),
    (
        LfoMode::LABELS,
        &["repeats", "starts with each note, and holds its last value"],
    ),
    (
        DitherMode::LABELS,
        &[
            "leaves the rounding to what follows",
            "for a 16-bit file or sound card",
            "for a 24-bit one, with noise too faint to hear",
        ],
    ),
    (
        Intervals::LABELS,
        &["they do not beat", "they follow the tuning"],
    ),
    (
        Temperament::LABELS,
        &[
            "all keys alike, as on a modern piano",
            "pure fifths and wide thirds",
            "pure chords, near the root only",
            "pure thirds, in the common keys",
            "baroque: each key has its colour",
            "baroque, with one pure third",
            "baroque, and mild",
            "classical, and mild",
        ],
    ),
    (
        Source::LABELS,
        &[
            "nothing",
            "a spare envelope, which starts with each note",
            "the envelope of each note's loudness",
            "a slow wave that repeats",
            "another slow wave that repeats",
            "how hard the key was struck",
            "how high the note is",
            "the keyboard's modulation wheel",
            "how hard a held key is pressed (aftertouch)",
            "a finger's slide on an MPE keyboard, or CC 74",
            "a new random value for each note",
            "a macro knob",
            "a macro knob",
            "a macro knob",
            "a macro knob",
            "a third slow wave that repeats",
            "a fourth slow wave that repeats",
            "another spare envelope",
            "the velocity of the arpeggiator's step",
        ],
    ),
    (
        ArpMode::LABELS,
        &[
            "from the lowest key to the highest",
            "from the highest key to the lowest",
            "up and back, with each end played once",
            "in the order in which you struck the keys",
            "any key but the last one",
            "all the keys together",
        ],
    ),
];

/// The names and the meanings of a filter's modes, for the models that have no slopes.
pub fn filter_modes(model: FilterModel) -> Option<&'static [[&'static str; 2]]> {
    const OFF: [&str; 2] = ["Off", "no filter"];
    const COMB: [[&str; 2]; FilterMode::ALL.len()] = [
        OFF,
        ["Bright string", "all harmonics ring alike"],
        ["Dark string", "the high harmonics die first"],
        ["Dark pipe", "hollow, and the high harmonics die first"],
        ["Bright pipe", "hollow: only the odd harmonics ring"],
    ];
    const FORMANT: [[&str; 2]; FilterMode::ALL.len()] = [
        OFF,
        ["Man", "a low voice"],
        ["Giant", "a very low voice"],
        ["Woman", "a high voice"],
        ["Child", "a very high voice"],
    ];
    match model {
        FilterModel::Clean | FilterModel::Ladder => None,
        FilterModel::Comb => Some(&COMB),
        FilterModel::Formant => Some(&FORMANT),
    }
}

fn find(labels: &[Label], index: usize) -> &'static str {
    let known = MEANINGS.iter().find(|(known, _)| *known == labels);
    known
        .and_then(|(_, phrases)| phrases.get(index))
        .unwrap_or(&"")
}

/// Empty where the name says it all.
pub fn of<T: Choice>(option: T) -> &'static str {
    find(T::LABELS, option.value() as usize)
}

/// The same for an option of a parameter, by its number.
pub fn of_option(param: Param, index: usize) -> &'static str {
    match param.spec().kind {
        Kind::Choice(labels) => find(labels, index),
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_is_explained_has_a_phrase_for_each_option() {
        for (labels, phrases) in MEANINGS {
            assert_eq!(labels.len(), phrases.len(), "{labels:?}");
        }
    }
}
