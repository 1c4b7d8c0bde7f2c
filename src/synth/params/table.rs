//! The table of parameters. The plugin, the presets, the commands and the routes all read it.
//! It goes on in a file for each larger part, such as `filters.rs`.

use super::MAX_VOICES;
use super::choices::*;
use super::spec::Reach::{self, Linear, Squared};
use super::spec::{Spec, Unit, choice, number, percent, switch, whole};
use crate::filter::Family;
use crate::tuning::Temperament;

/// Declares a group of parameters. The closure gives the id and name prefixes of unit `n`.
macro_rules! group {
    ($group:ident, |$n:pat_param| $prefixes:expr; $($param:ident $id:literal $name:literal = $spec:expr, $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $group { $(#[doc = $help] $param),* }

        impl $group {
            pub const ALL: &'static [Self] = &[$(Self::$param),*];

            pub(super) fn declare(self, $n: usize) -> Spec {
                let (id, name) = $prefixes;
                match self {
                    $(Self::$param => Spec {
                        id: format!("{id}{}", $id),
                        name: format!("{name}{}", $name),
                        help: $help,
                        ..$spec
                    }),*
                }
            }
        }
    };
}
pub(super) use group;

/// The steps of a short list and of a list of note lengths, spare ones included.
pub(super) const FEW_STEPS: u8 = 16;
pub(super) const TEMPO_STEPS: u8 = 32;
/// The reach of a percentage.
pub(super) const POINTS: Reach = Linear(100.0);

pub(super) fn numbered(id: &str, name: &str, n: usize) -> (String, String) {
    (format!("{id}{}_", n + 1), format!("{name} {} ", n + 1))
}

group! { Main, |_| ("", "");
    Volume "volume" "Volume" = number(-60.0, 12.0, -17.0, Unit::Decibels).target(Linear(30.0)),
        "The level of the notes. The drone has its own.";
    Pan "pan" "Pan" = number(-100.0, 100.0, 0.0, Unit::Percent).target(POINTS),
        "Moves the notes left or right.";
    Velocity "velocity" "Velocity" = percent(70.0).target(POINTS),
        "How much softer a softly played key sounds.";
    VoiceMode "voice_mode" "Voice Mode" = choice(VoiceMode::Poly),
        "Mono plays one note at a time. Legato also joins overlapping notes without a new attack.";
    Voices "voices" "Voices" = whole(1, MAX_VOICES as i16, MAX_VOICES as i16, Unit::None),
        "The most notes that sound at once.";
    Glide "glide" "Glide" = number(0.0, 5.0, 0.0, Unit::Seconds).curved(4.0).target(Squared(5.0)),
        "The time to slide from the last note to the new one.";
    BendRange "bend_range" "Bend Range" = whole(0, 48, 2, Unit::Semitones),
        "How far the pitch wheel bends, unless the controller sends its own range.";
    Mpe "mpe" "MPE" = switch().setup(),
        "For keyboards that bend each note on its own. Channel 1 is the master, and the others bend by 48 semitones.";

    Unison "unison" "Unison" = whole(1, 16, 1, Unit::None),
        "Plays each oscillator several times, slightly out of tune, for a thicker sound.";
    Detune "detune" "Detune" = number(0.0, 100.0, 15.0, Unit::Cents).curved(2.0).target(Linear(100.0)),
        "How far the outer copies lie from the note.";
    Spread "spread" "Spread" = percent(80.0).target(POINTS),
        "How wide the copies stand in the stereo field.";
    Phase "phase" "Phase" = choice(PhaseMode::Free),
        "Where in their cycles the waves begin: anywhere with Free, and at the same place with Retrigger.";

    SubLevel "sub_level" "Sub Level" = percent(0.0).target(POINTS),
        "The level of the sub-oscillator, which adds weight below the note.";
    SubShape "sub_shape" "Sub Shape" = choice(SubShape::Square),
        "The wave of the sub-oscillator.";
    SubOctave "sub_octave" "Sub Octave" = whole(-2, 0, -1, Unit::Octaves),
        "How far below the note the sub-oscillator plays.";
    NoiseLevel "noise_level" "Noise Level" = percent(0.0).target(POINTS),
        "The level of the noise.";
    NoiseColour "noise_colour" "Noise Colour" = number(-100.0, 100.0, 0.0, Unit::Percent).target(POINTS),
        "Tilts the noise from a dark rumble, through white at 0%, to a bright hiss.";
    NoiseWidth "noise_width" "Noise Width" = percent(0.0).target(POINTS),
        "Spreads the noise from the centre across the stereo field.";

    Fm "fm" "FM" = percent(0.0).target(POINTS),
        "Frequency modulation, for bells and growls: Osc 2 shakes Osc 1, even with its own Level at 0%.";
    Osc3Fm "osc3_fm" "Osc 3 FM" = percent(0.0).target(POINTS),
        "Frequency modulation of Osc 2 by Osc 3, even with its own Level at 0%.";
    Ring "ring" "Ring" = percent(0.0).target(POINTS),
        "Ring modulation, for a clanging sound: Osc 2 multiplies Osc 1, even with its own Level at 0%.";

    FilterRouting "filter_routing" "Filter Routing" = choice(FilterRouting::Serial).steps(FEW_STEPS),
        "In series, filter 1 plays into filter 2. In parallel, each goes straight to the output.";

    AaFilter "aa_filter" "AA Filter" = choice(Family::Elliptic),
        "The kind of filter that takes out aliasing: the false tones of a digital wave.";
    AaOrder "aa_order" "AA Order" = whole(2, 16, 16, Unit::None),
        "The steepness of the anti-alias filter. 16 is cleanest, and low orders add a digital grit.";
    CornerLimit "corner_limit" "Corner Limit" = choice(CornerLimit::On).steps(FEW_STEPS).setup(),
        "Caps what one heavily shaped note may cost, by letting it alias. Off keeps every note clean, whatever it costs.";
    Dither "dither" "Dither" = choice(DitherMode::Bits24).setup(),
        "Rounds the output to this many bits, under a faint noise that hides the rounding.";

    Drone "drone" "Drone" = switch().setup(),
        "Sounds a steady note to tune against.";
    DroneNote "drone_note" "Drone Note" = whole(12, 108, 69, Unit::Key).setup(),
        "The drone's note.";
    DroneLatch "drone_latch" "Drone Latch" = switch().setup(),
        "The drone takes the last key played.";
    DroneCents "drone_cents" "Drone Cents" = number(-100.0, 100.0, 0.0, Unit::Cents).setup(),
        "Moves the drone off its note.";
    DroneLevel "drone_level" "Drone Level" = number(-60.0, 0.0, -18.0, Unit::Decibels).setup(),
        "The level of the drone.";
    DroneShape "drone_shape" "Drone Shape" = choice(DroneShape::Saw).setup(),
        "The drone's wave. Custom is oscillator 1's drawn wave.";
    DroneBrightness "drone_brightness" "Drone Brightness" = percent(100.0).setup(),
        "Lower values soften the drone's upper harmonics.";
    DroneOctave "drone_octave" "Drone Octave Below" = switch().setup(),
        "Adds the octave below the drone.";
    DroneFifth "drone_fifth" "Drone Fifth" = switch().setup(),
        "Adds the fifth above the drone.";
    DroneThird "drone_third" "Drone Third" = choice(Third::Off).setup(),
        "Adds a third above the drone.";
    DroneIntervals "drone_intervals" "Drone Intervals" = choice(Intervals::Pure).setup(),
        "Pure intervals do not beat. Tempered ones follow the tuning.";

    Reference "reference" "Reference A4" = number(380.0, 480.0, 440.0, Unit::Hertz).setup(),
        "The frequency of A4, for the drone and the keyboard.";
    Temperament "temperament" "Temperament" = choice(Temperament::Equal).setup(),
        "How the twelve notes are tuned. A loaded Scala scale takes its place.";
    Root "root" "Temperament Root" = choice(Root::C).setup(),
        "The note on which the temperament is built.";
    MtsEsp "mts_esp" "MTS-ESP" = Spec { default: 1.0, ..switch().setup() },
        "Follows the tuning of an MTS-ESP master plugin, whenever the host has one.";
}

group! { Slot, |n| numbered("mod", "Mod", n);
    Source "source" "Source" = choice(Source::Off),
        "What moves the target.";
    // Its options are the targets that this table declares.
    Target "target" "Target" = whole(0, 0, 0, Unit::None),
        "What the source moves.";
    Amount "amount" "Amount" = number(-100.0, 100.0, 0.0, Unit::Percent).target(POINTS),
        "How far the source moves the target.";
    Polarity "polarity" "Polarity" = choice(Polarity::Auto),
        "Unipolar moves the target one way from its knob, and bipolar both ways. Auto is as the source does.";
    Bypass "bypass" "Bypass" = switch(),
        "Switches the route off, and keeps its settings.";
}
