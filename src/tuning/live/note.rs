//! Turns the findings of single hops into a steady reading.

use super::period::{Found, UNDAMPED_HZ};
use super::{HOP_SECONDS, Reading};
use crate::tuning::cents;
use std::collections::VecDeque;
use std::f64::consts::PI;

/// The pitch is averaged over this time under a Hann window, which leaves under 2% of a vibrato
/// of 4.5 Hz or faster.
const AVERAGE_SECONDS: f64 = 0.64;
/// A pitch that stays this far from the average is another note.
const OTHER_NOTE_CENTS: f64 = 70.0;
/// A new note must last for this many hops and cycles. Noise can repeat itself a few times by chance.
const NEW_HOPS: usize = 2;
const NEW_CYCLES: f64 = 10.0;
/// The same for a note so near that it might be the swing of a wide vibrato.
const NEAR_CENTS: f64 = 150.0;
const NEAR_HOPS: usize = 3;
/// The hops for which a reading outlasts its note, as across a change of bow.
const HELD_HOPS: usize = 5;
/// A note has faded at this share of its peak power, and a rise by this factor is a new stroke.
const FADED_SHARE: f64 = 0.1;
const STROKE_RISE: f64 = 4.0;
/// What goes on for longer than this after the high note is a note of its own, however soft.
const SYMPATHY_HOPS: usize = 50;

/// The course of a high note. As it dies, the strings that ring in sympathy are heard with it, and
/// together they repeat at a whole multiple of its period.
#[derive(Clone, Copy)]
struct Fade {
    hz: f64,
    peak_power: f64,
    /// Since the note was last read.
    least_power: f64,
}

impl Fade {
    /// Takes in a finding. Returns whether it is only those strings.
    fn is_sympathy(&mut self, found: &Found) -> bool {
        let multiple = (self.hz / found.hz).round();
        self.least_power = self.least_power.min(found.power);
        multiple >= 2.0
            && cents(multiple * found.hz / self.hz).abs() < OTHER_NOTE_CENTS
            && found.power < (FADED_SHARE * self.peak_power).min(STROKE_RISE * self.least_power)
    }
}

#[derive(Default)]
pub struct Note {
    /// The logarithm of the frequency at each hop of this note, the oldest first.
    octaves: VecDeque<f64>,
    /// The frequencies at the latest hops, while they agree on another note.
    rival_hz: Vec<f64>,
    reading: Option<Reading>,
    misses: usize,
    fade: Option<Fade>,
}

impl Note {
    pub fn follow(&mut self, found: Option<Found>) -> Option<Reading> {
        let fade = self.fade.as_mut().filter(|_| self.misses < SYMPATHY_HOPS);
        let found = found.filter(|found| fade.is_none_or(|fade| !fade.is_sympathy(found)));
        if found.is_none() {
            self.rival_hz.clear();
        }
        match found.filter(|found| self.admits(found.hz)) {
            Some(found) => {
                self.misses = 0;
                self.follow_fade(&found);
                self.reading = Some(Reading {
                    hz: self.average_hz(),
                    instant_hz: found.hz,
                    levels: found.levels,
                });
            }
            None => {
                self.misses = self.misses.saturating_add(1);
                self.reading = self.reading.filter(|_| self.misses <= HELD_HOPS);
            }
        }
        self.reading
    }

    fn follow_fade(&mut self, &Found { hz, power, .. }: &Found) {
        let is_same = |fade: &Fade| cents(hz / fade.hz).abs() < OTHER_NOTE_CENTS;
        let peak = self
            .fade
            .filter(is_same)
            .map_or(0.0, |fade| fade.peak_power);
        self.fade = (hz > UNDAMPED_HZ).then_some(Fade {
            hz,
            peak_power: power.max(peak),
            least_power: power,
        });
    }

    /// Takes in a frequency. Returns whether it belongs to the note, which may be a new one.
    fn admits(&mut self, hz: f64) -> bool {
        let off = (self.reading).map_or(f64::MAX, |reading| cents(hz / reading.hz).abs());
        let is_apart = |other: &f64| cents(hz / other).abs() > OTHER_NOTE_CENTS;
        if off <= OTHER_NOTE_CENTS {
            // A swing that has come back was part of the note.
            let swing = self
                .rival_hz
                .drain(..)
                .filter(|other| cents(other / hz).abs() < NEAR_CENTS);
            self.octaves.extend(swing.chain([hz]).map(f64::log2));
        } else {
            if self.rival_hz.first().is_some_and(is_apart) {
                self.rival_hz.clear();
            }
            self.rival_hz.push(hz);
            let hops = if off < NEAR_CENTS {
                NEAR_HOPS
            } else {
                NEW_HOPS
            };
            if self.rival_hz.len() < hops.max((NEW_CYCLES / (hz * HOP_SECONDS)) as usize) {
                return false;
            }
            // The first of them may still lean on the note before.
            self.octaves = self.rival_hz.drain(..).skip(1).map(f64::log2).collect();
        }
        let excess = (self.octaves.len()).saturating_sub((AVERAGE_SECONDS / HOP_SECONDS) as usize);
        self.octaves.drain(..excess);
        true
    }

    fn average_hz(&self) -> f64 {
        let count = self.octaves.len() as f64;
        let weight = |index: usize| (PI * (index as f64 + 0.5) / count).sin().powi(2);
        let terms = self.octaves.iter().enumerate();
        let sum: f64 = terms.map(|(index, octaves)| weight(index) * octaves).sum();
        (sum / (0..self.octaves.len()).map(weight).sum::<f64>()).exp2()
    }
}
