//! The options of each parameter that is a choice.

use super::{ENVELOPES, LFOS, MACROS};
use crate::dither::Depth;
pub use crate::effects::chain::{EffectKind, Order};
pub use crate::effects::compressor::Mode as CompMode;
pub use crate::effects::distortion::Shape as DistShaper;
use crate::filter::Family;
pub(crate) use crate::oscillator::{Shaper, WarpMode};
use crate::tuning::Temperament;

/// One option: its stable id, and the name that users see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub id: &'static str,
    pub name: &'static str,
}

/// An enum that a parameter selects by index.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    const LABELS: &'static [Label];

    fn from_value(value: f32) -> Self {
        *Self::ALL.get(value as usize).unwrap_or(&Self::ALL[0])
    }

    fn label(self) -> Label {
        Self::LABELS[self.value() as usize]
    }

    fn value(self) -> f32 {
        Self::ALL
            .iter()
            .position(|option| *option == self)
            .unwrap_or(0) as f32
    }
}

macro_rules! labels {
    ($name:ident { $($option:ident $id:literal $label:literal),* $(,)? }) => {
        impl Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$option),*];
            const LABELS: &'static [Label] = &[$(Label { id: $id, name: $label }),*];
        }
    };
}

macro_rules! choices {
    ($($name:ident { $($option:ident $id:literal $label:literal),* $(,)? })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($option),* }
        labels!($name { $($option $id $label),* });
    )*};
}

labels!(Family { Elliptic "elliptic" "Elliptic", Bessel "bessel" "Bessel" });

labels!(WarpMode {
    Off "off" "Off", Bend "bend" "Bend", Squeeze "squeeze" "Squeeze", Mirror "mirror" "Mirror",
    Skew "skew" "Skew",
});

labels!(Shaper { Off "off" "Off", Fold "fold" "Fold", Clip "clip" "Clip", Soft "soft" "Soft" });

labels!(EffectKind {
    Distortion "dist" "Distortion", Eq "eq" "EQ", Compressor "comp" "Compressor",
    Chorus "chorus" "Chorus", Phaser "phaser" "Phaser", Delay "delay" "Delay",
    Reverb "reverb" "Reverb",
});

labels!(DistShaper { Soft "soft" "Soft", Clip "clip" "Clip", Fold "fold" "Fold", Warm "warm" "Warm" });

labels!(CompMode { Single "single" "Single", ThreeBand "three-band" "Three-band" });

labels!(Temperament {
    Equal "equal" "Equal",
    Pythagorean "pythagorean" "Pythagorean",
    Just "just" "5-Limit Just",
    Meantone "meantone" "Quarter-Comma Meantone",
    Werckmeister3 "werckmeister3" "Werckmeister III",
    Kirnberger3 "kirnberger3" "Kirnberger III",
    Vallotti "vallotti" "Vallotti",
    Young "young" "Young",
});

choices! {
    Shape {
        Saw "saw" "Saw", Pulse "pulse" "Pulse", Triangle "triangle" "Triangle",
        Parabola "parabola" "Parabola", Sine "sine" "Sine", Custom "custom" "Custom",
    }
    SubShape { Sine "sine" "Sine", Triangle "triangle" "Triangle", Square "square" "Square" }
    DroneShape {
        Saw "saw" "Saw", Pulse "pulse" "Pulse", Triangle "triangle" "Triangle",
        Sine "sine" "Sine", Custom "custom" "Custom",
    }
    Third { Off "off" "Off", Major "major" "Major", Minor "minor" "Minor" }
    Intervals { Pure "pure" "Pure", Tempered "tempered" "Tempered" }
    Root {
        C "c" "C", CSharp "c#" "C#", D "d" "D", DSharp "d#" "D#", E "e" "E", F "f" "F",
        FSharp "f#" "F#", G "g" "G", GSharp "g#" "G#", A "a" "A", ASharp "a#" "A#", B "b" "B",
    }
    DitherMode { Off "off" "Off", Bits16 "16" "16 bits", Bits24 "24" "24 bits" }
    CornerLimit { On "on" "On", Live "live" "Not in bounces", Off "off" "Off" }
    VoiceMode { Poly "poly" "Poly", Mono "mono" "Mono", Legato "legato" "Legato" }
    PhaseMode { Free "free" "Free", Retrigger "retrigger" "Retrigger" }
    FilterMode {
        Off "off" "Off", LowPass12 "lp12" "Low-pass 12", LowPass24 "lp24" "Low-pass 24",
        BandPass "bp" "Band-pass", HighPass "hp" "High-pass",
    }
    FilterModel {
        Clean "clean" "Clean", Ladder "ladder" "Ladder", Comb "comb" "Comb",
        Formant "formant" "Formant",
    }
    FilterRouting { Serial "serial" "Serial", Parallel "parallel" "Parallel" }
    FilterInput {
        First "1" "Filter 1", Second "2" "Filter 2", Both "both" "Both filters",
        Neither "none" "No filter",
    }
    LfoShape {
        Sine "sine" "Sine", Triangle "triangle" "Triangle", Saw "saw" "Saw",
        Square "square" "Square", Steps "steps" "Steps", Drift "drift" "Drift",
    }
    LfoMode { Loop "loop" "Loop", Once "once" "Once" }
    LfoSync {
        Free "free" "Free", FourBars "4/1" "4/1", TwoBars "2/1" "2/1", Whole "1/1" "1/1",
        Half "1/2" "1/2", DottedQuarter "1/4d" "1/4 dotted", Quarter "1/4" "1/4",
        DottedEighth "1/8d" "1/8 dotted", TripletQuarter "1/4t" "1/4 triplet", Eighth "1/8" "1/8",
        TripletEighth "1/8t" "1/8 triplet", Sixteenth "1/16" "1/16",
        TripletSixteenth "1/16t" "1/16 triplet", ThirtySecond "1/32" "1/32",
    }
    Source {
        Off "off" "Off", ModEnv "mod_env" "Mod Env", AmpEnv "amp_env" "Amp Env",
        Lfo1 "lfo1" "LFO 1", Lfo2 "lfo2" "LFO 2", Velocity "velocity" "Velocity", Key "key" "Key",
        ModWheel "mod_wheel" "Mod Wheel", Pressure "pressure" "Pressure", Timbre "timbre" "Timbre",
        Random "random" "Random",
        Macro1 "macro1" "Macro 1", Macro2 "macro2" "Macro 2", Macro3 "macro3" "Macro 3",
        Macro4 "macro4" "Macro 4",
        Lfo3 "lfo3" "LFO 3", Lfo4 "lfo4" "LFO 4", Env3 "env3" "Env 3",
        Lane "lane" "Arp Lane",
    }
    ArpMode {
        Up "up" "Up", Down "down" "Down", UpDown "up-down" "Up and Down",
        AsPlayed "as-played" "As Played", Random "random" "Random", Chord "chord" "Chord",
    }
    PhaserStages {
        Two "2" "2", Four "4" "4", Six "6" "6", Eight "8" "8", Ten "10" "10", Twelve "12" "12",
    }
    Polarity { Auto "auto" "Auto", Unipolar "unipolar" "Unipolar", Bipolar "bipolar" "Bipolar" }
}

impl Source {
    pub const ENVELOPES: [Self; ENVELOPES] = [Self::AmpEnv, Self::ModEnv, Self::Env3];
    pub const LFOS: [Self; LFOS] = [Self::Lfo1, Self::Lfo2, Self::Lfo3, Self::Lfo4];
    pub const MACROS: [Self; MACROS] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    /// All but Off, as a menu lists them: the envelopes, the LFOs, and then the others.
    pub fn by_family() -> impl Iterator<Item = Self> {
        let first = Self::ENVELOPES.into_iter().chain(Self::LFOS);
        let is_other =
            |source: &Self| !Self::ENVELOPES.contains(source) && !Self::LFOS.contains(source);
        first.chain(Self::ALL[1..].iter().copied().filter(is_other))
    }

    /// Whether it swings from −1 to 1. Any other runs from 0 to 1.
    pub fn is_bipolar(self) -> bool {
        Self::LFOS.contains(&self) || matches!(self, Self::Key | Self::Random)
    }
}

impl PhaserStages {
    pub fn count(self) -> usize {
        2 * (self as usize + 1)
    }
}

impl DitherMode {
    pub fn depth(self) -> Option<Depth> {
        match self {
            Self::Off => None,
            Self::Bits16 => Some(Depth::Bits16),
            Self::Bits24 => Some(Depth::Bits24),
        }
    }
}
