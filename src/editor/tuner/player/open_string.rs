//! The drone on an open string. A pure string lies some cents from its key. That offset stands on
//! the Cents knob for as long as the drone is on the string, and no longer.

use crate::editor::document::Document;
use crate::editor::pitches::{Pitches, set_drone_key};
use crate::link::Status;
use crate::synth::params::Main;
use crate::tuning::{cents, ratio};

/// Each with its strings' keys, from the lowest.
pub const INSTRUMENTS: [(&str, &[u8]); 5] = [
    ("Violin", &[55, 62, 69, 76]),
    ("Viola", &[48, 55, 62, 69]),
    ("Cello", &[36, 43, 50, 57]),
    ("Bass", &[28, 33, 38, 43]),
    ("Guitar", &[40, 45, 50, 55, 59, 64]),
];
/// A host may round a value by this much.
const SAME_CENTS: f32 = 1e-3;

/// A string's pitch when every fifth or fourth on the way from A is pure.
pub fn pure_hz(pitches: &Pitches, key: u8) -> f64 {
    let tuning = &pitches.tuning;
    let a4_hz = tuning.hz(69).filter(|_| tuning.has_note_names());
    let semitones = i32::from(key) - 69;
    // A fifth is seven semitones, and 7 · 7 is one more than four octaves.
    let fifths = (7 * semitones + 6).rem_euclid(12) - 6;
    let off_cents = f64::from(fifths) * (cents(1.5) - 700.0);
    a4_hz.unwrap_or(tuning.reference_hz) * ratio(100.0 * f64::from(semitones) + off_cents)
}

fn has_cents(doc: &Document, cents: f32) -> bool {
    (doc.values.get(Main::DroneCents) - cents).abs() < SAME_CENTS
}

#[derive(Clone, Copy)]
pub struct OpenString {
    pub key: u8,
    pub is_pure: bool,
}

impl OpenString {
    /// The drone's key and cents for it. A scale may have no note within reach.
    pub fn setting(self, pitches: &Pitches) -> Option<(u8, f32)> {
        let pure_hz = pure_hz(pitches, self.key);
        let note = pitches.nearest_drone_note(pure_hz)?;
        let off = cents(pure_hz / note.hz);
        (off.abs() <= 100.0).then_some((note.key, if self.is_pure { off as f32 } else { 0.0 }))
    }

    /// Whether the drone has its pitch.
    pub fn is_set(self, doc: &Document, pitches: &Pitches) -> bool {
        let setting = self.setting(pitches);
        setting.is_some_and(|(key, cents)| key == pitches.drone_key && has_cents(doc, cents))
    }
}

#[derive(Clone, Copy)]
struct ChosenString {
    string: OpenString,
    /// What the drone was given for it.
    setting: (u8, f32),
    /// What the user had on Cents before.
    own_cents: f32,
}

#[derive(Default)]
pub struct OnString {
    chosen: Option<ChosenString>,
    /// The drone's key and cents when they last turned out to be no string's.
    other: Option<(u8, f32)>,
}

impl OnString {
    /// Puts the drone on a string.
    pub fn choose(&mut self, doc: &mut Document, pitches: &Pitches, string: OpenString) {
        if let Some(setting @ (key, cents)) = string.setting(pitches) {
            let now = doc.values.get(Main::DroneCents);
            let own_cents = self.chosen.map_or(now, |chosen| chosen.own_cents);
            set_drone_key(doc, key);
            doc.set(Main::DroneCents, cents);
            self.chosen = Some(ChosenString {
                string,
                setting,
                own_cents,
            });
        }
    }

    /// Gives Cents back once the drone has left the string, however it did, and keeps the string
    /// pure when the tuning changes. Call it at the end of each frame.
    pub fn follow(&mut self, doc: &mut Document, status: &Status) {
        self.chosen
            .take_if(|chosen| !has_cents(doc, chosen.setting.1));
        let Some(chosen) = self.chosen else {
            return self.recognise(doc, status);
        };
        // Under Latch the next key may come while the window is closed.
        let stays = doc.drone_key() == chosen.setting.0 && !doc.values.is_on(Main::DroneLatch);
        let setting = chosen.string.setting(&Pitches::of(doc, status));
        let setting = setting.filter(|(key, _)| stays && *key == chosen.setting.0);
        self.chosen = setting.map(|setting| ChosenString { setting, ..chosen });
        let cents = setting.map_or(chosen.own_cents, |(_, cents)| cents);
        match doc.history.is_open() {
            _ if has_cents(doc, cents) => {}
            // It is undone with the change that caused it.
            true => doc.set(Main::DroneCents, cents),
            false => doc.unrecorded(|doc| doc.set(Main::DroneCents, cents)),
        }
    }

    /// An undo, a project or the app's last run may have left the drone on a pure string.
    fn recognise(&mut self, doc: &Document, status: &Status) {
        let setting = (doc.drone_key(), doc.values.get(Main::DroneCents));
        if has_cents(doc, 0.0) || doc.values.is_on(Main::DroneLatch) || self.other == Some(setting)
        {
            return;
        }
        let pitches = Pitches::of(doc, status);
        let keys = INSTRUMENTS.iter().flat_map(|(_, keys)| *keys);
        let mut strings = keys.map(|&key| OpenString { key, is_pure: true });
        let string = strings.find(|string| string.is_set(doc, &pitches));
        self.chosen = string.map(|string| ChosenString {
            string,
            setting,
            own_cents: 0.0,
        });
        self.other = string.is_none().then_some(setting);
    }
}
