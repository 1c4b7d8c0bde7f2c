//! The table of parameters, continued: the oscillators.

use super::choices::*;
use super::spec::Reach::{Linear, Squared};
use super::spec::{Spec, Unit, choice, number, percent, whole};
use super::table::{POINTS, group, numbered};

group! { Osc, |n| numbered("osc", "Osc", n);
    Shape "shape" "Shape" = choice(Shape::Saw),
        "The oscillator's wave.";
    Level "level" "Level" = percent(if n == 0 { 100.0 } else { 0.0 }).target(POINTS),
        "The oscillator's level.";
    Octave "octave" "Octave" = whole(-3, 3, 0, Unit::Octaves),
        "Shifts the oscillator by octaves.";
    Semitone "semitone" "Semitone" = whole(-12, 12, 0, Unit::Semitones).target(Squared(48.0)).called("pitch", "Pitch"),
        "Shifts the oscillator by semitones.";
    Fine "fine" "Fine" = number(-100.0, 100.0, 0.0, Unit::Cents).target(Linear(100.0)),
        "Shifts the oscillator by cents.";
    Width "width" "Width" = number(1.0, 99.0, 50.0, Unit::Percent).target(POINTS),
        "The share of each cycle for which the pulse is high.";
    Sync "sync" "Sync" = number(1.0, 16.0, 1.0, Unit::Times).curved(2.0).target(Linear(15.0)),
        "Hard sync, for a tearing sound: runs the wave this much faster, and restarts it at the note's pitch.";
    Morph "morph" "Morph" = percent(0.0).target(POINTS),
        "Scans the custom wave's frames, from the first to the last.";
    WarpMode "warp_mode" "Warp Mode" = choice(WarpMode::Off),
        "The way in which Warp reshapes the wave.";
    Warp "warp" "Warp" = number(-100.0, 100.0, 0.0, Unit::Percent).target(POINTS),
        "How far the wave is reshaped, by playing parts of it faster. 0% is the plain wave.";
    Shaper "shaper" "Shaper" = choice(Shaper::Off),
        "What happens to the wave's peaks when Drive pushes them too high.";
    Drive "drive" "Drive" = number(0.0, 30.0, 0.0, Unit::Decibels).target(Linear(30.0)),
        "How hard the wave is pushed. More is brighter and rougher.";
}
