//! Buttons that put the drone on an instrument's open strings.

use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::pitches::{Pitches, set_drone_key};
use crate::editor::theme::{self, GAP};
use crate::editor::tuner::text::note_name;
use crate::editor::widgets::{Button, label, tabs};
use crate::synth::params::Main;
use crate::tuning::{cents, note, ratio};
use egui::{Align, Rect, Ui};
use serde::{Deserialize, Serialize};

/// Each with its strings' keys, from the lowest.
const INSTRUMENTS: [(&str, &[u8]); 5] = [
    ("Violin", &[55, 62, 69, 76]),
    ("Viola", &[48, 55, 62, 69]),
    ("Cello", &[36, 43, 50, 57]),
    ("Bass", &[28, 33, 38, 43]),
    ("Guitar", &[40, 45, 50, 55, 59, 64]),
];
const MEMORY: &str = "open_strings";

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Strings {
    instrument: usize,
    is_pure: bool,
    #[serde(skip)]
    is_recalled: bool,
}

/// A string's pitch when every fifth or fourth on the way from A is pure.
fn pure_hz(pitches: &Pitches, key: u8) -> f64 {
    let tuning = &pitches.tuning;
    let a4_hz = tuning.hz(69).filter(|_| tuning.has_note_names());
    let semitones = i32::from(key) - 69;
    // A fifth is seven semitones, and 7 · 7 is one more than four octaves.
    let fifths = (7 * semitones + 6).rem_euclid(12) - 6;
    let off_cents = f64::from(fifths) * (cents(1.5) - 700.0);
    a4_hz.unwrap_or(tuning.reference_hz) * ratio(100.0 * f64::from(semitones) + off_cents)
}

impl Strings {
    fn keys(&self) -> &'static [u8] {
        INSTRUMENTS[self.instrument % INSTRUMENTS.len()].1
    }

    /// The pitch of the open string that is being played, if they are tuned pure.
    pub fn pure_hz_near(&self, pitches: &Pitches, hz: f64) -> Option<f64> {
        let keys = self.keys().iter().filter(|_| self.is_pure);
        (keys.map(|key| pure_hz(pitches, *key))).find(|pure_hz| cents(hz / pure_hz).abs() < 50.0)
    }

    /// The drone's key and cents for a string. A scale may have no note within reach of it.
    fn setting(&self, pitches: &Pitches, key: u8) -> Option<(u8, f32)> {
        let pure_hz = pure_hz(pitches, key);
        let note = pitches.nearest_drone_note(pure_hz)?;
        let off = cents(pure_hz / note.hz);
        (off.abs() <= 100.0).then_some((note.key, if self.is_pure { off as f32 } else { 0.0 }))
    }

    fn is_sounding(&self, model: &Model, pitches: &Pitches, key: u8) -> bool {
        let is_set = |(key, cents): (u8, f32)| {
            key == pitches.drone_key && (model.values.get(Main::DroneCents) - cents).abs() < 0.01
        };
        model.values.is_on(Main::Drone) && self.setting(pitches, key).is_some_and(is_set)
    }

    fn sound(&self, model: &mut Model, pitches: &Pitches, key: u8) {
        if let Some((key, cents)) = self.setting(pitches, key) {
            set_drone_key(model, key);
            model.set(Main::DroneCents, cents);
            model.set(Main::Drone, 1.0);
        }
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect, model: &mut Model) {
        let app = model.link.standalone.get().cloned();
        if !self.is_recalled {
            *self = (app.as_ref().and_then(|app| app.recall(MEMORY))).unwrap_or(*self);
            self.is_recalled = true;
        }
        let (before, pitches) = (*self, Pitches::of(model));
        let sounding = (self.keys().iter()).find(|key| self.is_sounding(model, &pitches, **key));

        let [caption, instruments] = rect.cut_left(300.0).rows(0.0);
        label(
            ui,
            caption,
            Align::Min,
            "Open strings",
            theme::BODY,
            theme::LABEL,
        );
        let names = INSTRUMENTS.map(|(name, _)| name);
        let help = "Chooses whose open strings the buttons give.";
        tabs(
            ui,
            instruments,
            ["Strings of", help],
            &names,
            &mut self.instrument,
        );
        let [caption, intervals] = rect.cut_right(150.0).rows(0.0);
        label(
            ui,
            caption,
            Align::Min,
            "Between strings",
            theme::BODY,
            theme::LABEL,
        );
        let help =
            "Tempered strings match the tuning. Pure ones lie beatless fifths or fourths from A.";
        let mut index = usize::from(self.is_pure);
        tabs(
            ui,
            intervals,
            ["Strings", help],
            &["Tempered", "Pure"],
            &mut index,
        );
        self.is_pure = index == 1;
        if let Some(key) = sounding.filter(|_| self.is_pure != before.is_pure) {
            self.sound(model, &pitches, *key);
        }
        if let Some(app) = app.filter(|_| *self != before) {
            app.remember(MEMORY, self);
        }

        let (keys, row) = (self.keys(), rect.shrink2(egui::vec2(3.0 * GAP, 0.0)));
        for (index, key) in keys.iter().enumerate() {
            let (name, place) = (note::name(*key), row.column(index, keys.len(), 4.0));
            let (title, is_on) = (format!("String {name}"), sounding == Some(key));
            let is_in_reach = self.setting(&pitches, *key).is_some();
            let button = Button::new(&title, "Sounds this open string on the drone, or stops it.");
            match button
                .text("")
                .selected(is_on)
                .enabled(is_in_reach)
                .show(ui, place)
                .clicked()
            {
                true if is_on => model.set(Main::Drone, 0.0),
                true => self.sound(model, &pitches, *key),
                false => {}
            }
            let ink = match (is_on, is_in_reach) {
                (true, _) => theme::ACCENT,
                (_, true) => theme::TEXT,
                _ => theme::FAINT,
            };
            note_name(ui, place, &name, 16.0, ink);
        }
    }
}
