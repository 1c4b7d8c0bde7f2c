//! The options of each parameter that is a choice.

use crate::dither::Depth;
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
    VoiceMode { Poly "poly" "Poly", Mono "mono" "Mono", Legato "legato" "Legato" }
    PhaseMode { Free "free" "Free", Retrigger "retrigger" "Retrigger" }
    FilterMode {
        Off "off" "Off", LowPass12 "lp12" "Low-pass 12", LowPass24 "lp24" "Low-pass 24",
        BandPass "bp" "Band-pass", HighPass "hp" "High-pass",
    }
    LfoShape {
        Sine "sine" "Sine", Triangle "triangle" "Triangle", Saw "saw" "Saw",
        Square "square" "Square", Steps "steps" "Steps", Drift "drift" "Drift",
    }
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
        // The first six slots' list ends here.
        Macro1 "macro1" "Macro 1", Macro2 "macro2" "Macro 2", Macro3 "macro3" "Macro 3",
        Macro4 "macro4" "Macro 4",
    }
    Target {
        Off "off" "Off", Pitch "pitch" "Pitch", Osc1Pitch "osc1_pitch" "Osc 1 Pitch",
        Osc2Pitch "osc2_pitch" "Osc 2 Pitch", Width "width" "Width",
        Osc1Sync "osc1_sync" "Osc 1 Sync", Osc2Sync "osc2_sync" "Osc 2 Sync", Morph "morph" "Morph",
        Detune "detune" "Detune", Level "level" "Level", Osc1Level "osc1_level" "Osc 1 Level",
        Osc2Level "osc2_level" "Osc 2 Level", SubLevel "sub_level" "Sub Level",
        NoiseLevel "noise_level" "Noise Level", Pan "pan" "Pan", Cutoff "cutoff" "Cutoff",
        Resonance "resonance" "Resonance", Lfo1Depth "lfo1_depth" "LFO 1 Depth",
        Lfo2Depth "lfo2_depth" "LFO 2 Depth",
        // The first six slots' list ends here.
        Fm "fm" "FM", Ring "ring" "Ring", Osc1Warp "osc1_warp" "Osc 1 Warp",
        Osc2Warp "osc2_warp" "Osc 2 Warp", Osc1Drive "osc1_drive" "Osc 1 Drive",
        Osc2Drive "osc2_drive" "Osc 2 Drive", Osc1Morph "osc1_morph" "Osc 1 Morph",
        Osc2Morph "osc2_morph" "Osc 2 Morph", Osc1Width "osc1_width" "Osc 1 Width",
        Osc2Width "osc2_width" "Osc 2 Width", Osc1Fine "osc1_fine" "Osc 1 Fine",
        Osc2Fine "osc2_fine" "Osc 2 Fine", Volume "volume" "Volume", Velocity "velocity" "Velocity",
        Glide "glide" "Glide", Spread "spread" "Spread", KeyTrack "key_track" "Key Tracking",
        FilterEnv "filter_env" "Filter Envelope", AmpAttack "amp_attack" "Amp Attack",
        AmpDecay "amp_decay" "Amp Decay", AmpSustain "amp_sustain" "Amp Sustain",
        AmpRelease "amp_release" "Amp Release", ModAttack "mod_attack" "Mod Env Attack",
        ModDecay "mod_decay" "Mod Env Decay", ModSustain "mod_sustain" "Mod Env Sustain",
        ModRelease "mod_release" "Mod Env Release", Lfo1Rate "lfo1_rate" "LFO 1 Rate",
        Lfo2Rate "lfo2_rate" "LFO 2 Rate", Macro1 "macro1" "Macro 1", Macro2 "macro2" "Macro 2",
        Macro3 "macro3" "Macro 3", Macro4 "macro4" "Macro 4",
        Mod1Amount "mod1_amount" "Mod 1 Amount", Mod2Amount "mod2_amount" "Mod 2 Amount",
        Mod3Amount "mod3_amount" "Mod 3 Amount", Mod4Amount "mod4_amount" "Mod 4 Amount",
        Mod5Amount "mod5_amount" "Mod 5 Amount", Mod6Amount "mod6_amount" "Mod 6 Amount",
        Mod7Amount "mod7_amount" "Mod 7 Amount", Mod8Amount "mod8_amount" "Mod 8 Amount",
        Mod9Amount "mod9_amount" "Mod 9 Amount", Mod10Amount "mod10_amount" "Mod 10 Amount",
        Mod11Amount "mod11_amount" "Mod 11 Amount", Mod12Amount "mod12_amount" "Mod 12 Amount",
        Mod13Amount "mod13_amount" "Mod 13 Amount", Mod14Amount "mod14_amount" "Mod 14 Amount",
        Mod15Amount "mod15_amount" "Mod 15 Amount", Mod16Amount "mod16_amount" "Mod 16 Amount",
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
