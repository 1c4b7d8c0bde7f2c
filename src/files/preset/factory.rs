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
            "skew-bass" "fold-bass" "solid-fm-bass" "table-growl" "clipped-boom" "three-stack"
            "acid-burn" "torn-canvas" "wobble-yard" "throat-bass" "hollow-knock" "ladder-thump"
            "picked-wire" "chrome-growl" "neon-eighths" "fuzz-engine";
        "lead": "supersaw" "sync-scream" "glass-whistle" "chip-lead" "vowel-lead" "fifth-lead"
            "mirror-lead" "talking-lead" "through-zero" "skyline-saws" "molten-sync" "ladder-solo"
            "amp-howl" "folded-flame" "cane-flute" "pixel-hero" "mouth-tube" "tin-snips"
            "swarm-siren";
        "pad": "warm-strings" "pulse-ensemble" "morph-choir" "slow-glass" "night-air" "tempo-gate"
            "folding-tide" "harmonic-scan" "vowel-drift" "bent-strings" "fm-aurora" "hollow-to-full"
            "amber-glow" "vaulted-voices" "swirl-machine" "pumping-wall" "frost-halo" "burning-sky"
            "rosin-mist" "worn-cassette" "undertow" "first-light";
        "keys": "tine-piano" "wire-clav" "soft-pluck" "music-box" "poly-brass" "quill"
            "suitcase-piano" "glass-tines" "reed-piano" "fold-clav" "wire-harpsichord"
            "velvet-tines" "smoky-reeds" "quack-clav" "felt-hammers" "dub-chamber" "arena-poly"
            "prism-keys";
        "pluck": "west-coast-pluck" "bongo-gate" "folded-koto" "squeezed-pizzicato" "chance-timbres"
            "gut-string" "desert-twang" "strobe-pluck" "cave-drip" "thumb-tines" "spark-gap"
            "slapped-pipe";
        "bell": "tubular-bell" "ring-chime" "temple-gong" "celesta" "steel-pan" "rosewood-bars"
            "bronze-tower" "motor-bars" "icicle-chimes" "paired-gongs";
        "brass": "skew-brass" "bent-horn" "muted-trumpet" "fm-brass" "doom-horns" "rainy-rooftops";
        "organ": "drawbars" "stopped-flute" "principal-chorus" "reed-stop" "voix-celeste"
            "rotor-rock" "full-nave";
        "drone": "tanpura" "shruti-box" "pipe-drones" "deep-field" "overtone-singer";
        "sequence": "acid-steps" "midnight-gallop" "glass-cascade" "offbeat-stabs" "slow-orbit"
            "bonus-level" "wooden-rain" "fold-factory" "small-talk" "chopped-light";
        "texture": "shore-wind" "lift-off" "lost-signal" "iron-hull" "star-dust" "cave-whispers";
    };
    // As an array, the presets would overflow the stack of a host's thread.
    let read = |text| parse(text).expect("a test reads every factory preset");
    texts.into_iter().map(read).collect()
});

pub fn factory() -> &'static [Preset] {
    &FACTORY
}
