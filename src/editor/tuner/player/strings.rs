//! Buttons that put the drone on an instrument's open strings.

use super::open_string::{INSTRUMENTS, OnString, OpenString, pure_hz};
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::pitches::Pitches;
use crate::editor::standalone::ViewMemory;
use crate::editor::theme::{self, GAP};
use crate::editor::tuner::text::note_name;
use crate::editor::widgets::{Button, label, tabs};
use crate::synth::params::Main;
use crate::tuning::{cents, note};
use egui::{Align, Rect, Ui};
use serde::{Deserialize, Serialize};

const MEMORY: &str = "open_strings";

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Strings {
    instrument: usize,
    is_pure: bool,
    #[serde(skip)]
    is_recalled: bool,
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

    fn string(&self, key: u8) -> OpenString {
        let is_pure = self.is_pure;
        OpenString { key, is_pure }
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        doc: &mut Document,
        pitches: &Pitches,
        memory: Option<&dyn ViewMemory>,
        on_string: &mut OnString,
    ) {
        if !self.is_recalled {
            *self = memory
                .and_then(|memory| memory.recall(MEMORY))
                .unwrap_or(*self);
            self.is_recalled = true;
        }
        let before = *self;
        let chosen = (self.keys().iter()).find(|key| self.string(**key).is_set(doc, pitches));
        let sounding = chosen.filter(|_| doc.values.is_on(Main::Drone));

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
        if let Some(key) = chosen.filter(|_| self.is_pure != before.is_pure) {
            on_string.choose(doc, pitches, self.string(*key));
        }
        if let Some(memory) = memory.filter(|_| *self != before) {
            memory.remember(MEMORY, self);
        }

        let (keys, row) = (self.keys(), rect.shrink2(egui::vec2(3.0 * GAP, 0.0)));
        for (index, key) in keys.iter().enumerate() {
            let (name, place) = (note::name(*key), row.column(index, keys.len(), 4.0));
            let (title, is_on) = (format!("String {name}"), sounding == Some(key));
            let is_in_reach = self.string(*key).setting(pitches).is_some();
            let button = Button::new(&title, "Sounds this open string on the drone, or stops it.");
            match button
                .text("")
                .selected(is_on)
                .enabled(is_in_reach)
                .show(ui, place)
                .clicked()
            {
                true if is_on => doc.set(Main::Drone, 0.0),
                true => {
                    on_string.choose(doc, pitches, self.string(*key));
                    doc.set(Main::Drone, 1.0);
                }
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
