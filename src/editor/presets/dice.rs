//! The browser's buttons for a random sound, and for a variation of the present one.

use super::manager::PresetManager;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::messages::Messages;
use crate::editor::widgets::{Button, dropdown};
use crate::editor::workers::{Task, Workers};
use crate::files::preset::Preset;
use crate::files::preset::random::{self, KINDS, RandomError, new_seed};
use egui::{Rect, Ui};

#[derive(Default)]
pub struct Dice {
    /// Each sound is played through before it is offered, so that takes a moment.
    rolling: Task<Result<Preset, RandomError>>,
}

impl Dice {
    /// The buttons take their room from `bar`.
    pub fn show(&mut self, ui: &Ui, bar: &mut Rect, doc: &Document, workers: &mut Workers) {
        let texts = [
            "Random",
            "Makes a new sound of the kind that you choose.",
            "Random",
        ];
        let names = KINDS.map(|kind| kind.name);
        if let (_, Some(index)) = dropdown(ui, bar.cut_left(76.0), texts, &names) {
            self.rolling = workers.spawn(move || random::draw(&KINDS[index], new_seed()));
        }
        bar.cut_left(4.0);
        let vary = Button::new(
            "Vary",
            "Moves the knobs of the present sound a little, at random.",
        );
        if vary.show(ui, bar.cut_left(48.0)).clicked() {
            let present = Preset {
                name: doc.stored.preset_name.clone(),
                macro_names: doc.stored.macro_names.clone(),
                patch: doc.patch(),
                ..Preset::default()
            };
            self.rolling = workers.spawn(move || random::vary(&present, new_seed()));
        }
        bar.cut_left(4.0);
    }

    /// Loads a sound that is ready.
    pub fn update(&mut self, ui: &Ui, doc: &mut Document, messages: &mut Messages) {
        match self.rolling.take() {
            Some(Ok(preset)) => PresetManager::play(doc, messages, &preset),
            Some(Err(error)) => messages.error(error),
            None => return,
        }
        ui.request_repaint();
    }
}
