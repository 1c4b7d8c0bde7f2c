//! The table of parameters, continued: the oscillators.

use super::choices::*;
use super::spec::Reach::{Linear, Octaves, Squared};
use super::spec::{Spec, Unit, choice, number, percent, whole};
use super::table::{POINTS, group, numbered};
use super::{Main, OSCILLATORS, Values};
use std::ops::Range;

/// What an oscillator's own Unison and Detune read while they follow those that all share.
const COMMON: &str = "common";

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
    Ratio "ratio" "Ratio" = number(0.125, 32.0, 1.0, Unit::Times).curved(4.0).target(Octaves(4.0)),
        "Multiplies the oscillator's frequency. Under FM, whole numbers sound harmonic and others like bells.";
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
    Unison "unison" "Unison" = whole(0, 16, 0, Unit::None).or_word(COMMON),
        "This oscillator's own number of copies. At the bottom, it follows the common Unison.";
    Detune "detune" "Detune" = number(-1e-4, 100.0, 0.0, Unit::Cents).curved(2.0).or_word(COMMON).target(Linear(100.0)),
        "How far this oscillator's outer copies lie from the note. At the bottom, it follows the common Detune.";
    Pan "pan" "Pan" = number(-100.0, 100.0, 0.0, Unit::Percent).target(POINTS),
        "Moves the oscillator left or right.";
}

impl Osc {
    /// The amounts by which the next oscillator modulates this one: FM, and then ring if it has that.
    pub fn modulations(index: usize) -> &'static [Main] {
        match index {
            0 => &[Main::Fm, Main::Ring],
            1 => &[Main::Osc3Fm],
            _ => &[],
        }
    }
}

impl Values {
    /// The copies that an oscillator plays.
    #[inline]
    pub fn copies(&self, index: usize) -> usize {
        match self.get(Osc::Unison.of(index)) as usize {
            0 => self.get(Main::Unison) as usize,
            own => own,
        }
    }

    /// Whether an oscillator follows the common Detune.
    #[inline]
    pub fn has_common_detune(&self, index: usize) -> bool {
        self.get(Osc::Detune.of(index)) < 0.0
    }

    #[inline]
    pub fn lifts_corner_limit(&self, is_offline: bool) -> bool {
        match self.choice(Main::CornerLimit) {
            CornerLimit::On => false,
            CornerLimit::Live => is_offline,
            CornerLimit::Off => true,
        }
    }

    /// What a player can turn down to bring a note under the corner limit, as a list in words.
    pub fn sources_of_corners(&self) -> String {
        let any = |is_up: &dyn Fn(usize) -> bool| (0..OSCILLATORS).any(is_up);
        let sources = [
            ("Unison", any(&|osc| self.copies(osc) > 1)),
            ("FM", self.is_on(Main::Fm) || self.is_on(Main::Osc3Fm)),
            ("Drive", any(&|osc| self.is_on(Osc::Shaper.of(osc)))),
            ("Sync", any(&|osc| self.get(Osc::Sync.of(osc)) > 1.0)),
            ("Warp", any(&|osc| self.is_on(Osc::WarpMode.of(osc)))),
        ];
        let names = sources.iter().filter(|(_, is_up)| *is_up);
        match &Vec::from_iter(names.map(|(name, _)| *name))[..] {
            [] => "the pitch".into(),
            [only] => only.to_string(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        }
    }

    /// An oscillator, the one that modulates it if one does, and the one that modulates that.
    pub fn operators(&self, first: usize) -> Range<usize> {
        let mut last = first;
        while (Osc::modulations(last).iter()).any(|amount| self.is_on(*amount)) {
            last += 1;
        }
        first..last + 1
    }
}
