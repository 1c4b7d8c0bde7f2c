//! The presets that are built into the program.

use super::{Preset, parse};
use std::sync::LazyLock;

macro_rules! presets {
    ($($folder:literal: $($file:literal)*;)*) => {
        [$($(include_str!(concat!("../../../assets/presets/", $folder, "/", $file, ".toml")),)*)*]
    };
}

/// In the order in which they are shown.
static FACTORY: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let texts = presets! {
        "basic": "init";
        "bass": "sub-anchor" "rubber-bass" "reese" "acid-line" "sync-growl" "staircase-bass"
            "skew-bass" "fold-bass" "solid-fm-bass" "table-growl" "clipped-boom";
        "lead": "supersaw" "sync-scream" "glass-whistle" "chip-lead" "vowel-lead" "fifth-lead"
            "mirror-lead" "talking-lead" "through-zero";
        "pad": "warm-strings" "pulse-ensemble" "morph-choir" "slow-glass" "night-air" "tempo-gate"
            "folding-tide" "harmonic-scan" "vowel-drift" "bent-strings" "fm-aurora"
            "hollow-to-full";
        "keys": "tine-piano" "wire-clav" "soft-pluck" "music-box" "poly-brass" "quill"
            "suitcase-piano" "glass-tines" "reed-piano" "fold-clav" "wire-harpsichord";
        "pluck": "west-coast-pluck" "bongo-gate" "folded-koto" "squeezed-pizzicato"
            "chance-timbres";
        "bell": "tubular-bell" "ring-chime" "temple-gong" "celesta" "steel-pan" "rosewood-bars";
        "brass": "skew-brass" "bent-horn" "muted-trumpet" "fm-brass";
        "organ": "drawbars" "stopped-flute" "principal-chorus" "reed-stop" "voix-celeste";
        "drone": "tanpura" "shruti-box" "pipe-drones" "deep-field" "overtone-singer";
    };
    // As an array, the presets would overflow the stack of a host's thread.
    let read = |text| parse(text).expect("a test reads every factory preset");
    texts.into_iter().map(read).collect()
});

pub fn factory() -> &'static [Preset] {
    &FACTORY
}
