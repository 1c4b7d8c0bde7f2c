//! The dialog that saves the sound as a preset.

use super::Presets;
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, dialog, dropdown, focus_and_select, label, text_field};
use crate::editor::workers::Task;
use crate::files::preset::{self, Preset};
use egui::{Align, Rect, Ui, vec2};
use std::path::PathBuf;

#[derive(Default)]
pub struct Form {
    name: String,
    category: String,
    has_had_focus: bool,
    /// The preset that the last frame said would be replaced.
    warned_of: Option<PathBuf>,
    /// The name that was saved, and its file.
    saving: Task<Result<(String, PathBuf), String>>,
}

impl Form {
    pub fn new(name: &str, category: &str) -> Self {
        Self {
            name: name.into(),
            category: category.into(),
            ..Self::default()
        }
    }

    /// Returns whether Enter was pressed in a field.
    fn fields(
        &mut self,
        ui: &mut Ui,
        [mut name, mut category]: [Rect; 2],
        categories: &[String],
    ) -> bool {
        for (row, text) in [(&mut name, "Name"), (&mut category, "Category")] {
            label(
                ui,
                row.cut_left(72.0).shrink(4.0),
                Align::Min,
                text,
                theme::BODY,
                theme::LABEL,
            );
        }
        let (field, name_entered) = text_field(ui, name, "Name", &mut self.name);
        if !self.has_had_focus && ui.is_visible() {
            self.has_had_focus = true;
            focus_and_select(ui, field.id, &self.name, true);
        }
        let texts = ["Known categories", "The categories in use.", "Choose"];
        if let (_, Some(index)) = dropdown(ui, category.cut_right(84.0), texts, categories) {
            self.category.clone_from(&categories[index]);
        }
        category.cut_right(GAP);
        let (category, entered) = text_field(ui, category, "Category", &mut self.category);
        category.on_hover_text("Where the browser lists it. A new word makes a new category.");
        field.on_hover_text("The name of the preset, and of its file.");
        entered || name_entered
    }

    fn save(&mut self, model: &mut Model, folder: Option<PathBuf>, replacing: Option<PathBuf>) {
        let preset = Preset {
            name: self.name.trim().into(),
            category: self.category.trim().into(),
            macro_names: model.stored.macro_names.clone(),
            patch: model.patch(),
        };
        self.saving = model.workers.spawn(move || {
            let folder = folder.ok_or("This system has no folder for your presets.")?;
            let path = preset::save(&preset, &folder, replacing.as_deref())
                .map_err(|error| error.to_string())?;
            Ok((preset.name, path))
        });
    }
}

impl Presets {
    /// The file of the user's preset of this name: of several, the one that was loaded.
    fn rival(&self, model: &Model, name: &str) -> Option<PathBuf> {
        let current = self.current(model).map(|index| &self.entries[index]);
        let entries = current.into_iter().chain(&self.entries);
        let mut namesakes = entries.filter(|entry| preset::same_name(&entry.preset.name, name));
        namesakes.find_map(|entry| entry.path.clone())
    }

    pub fn save_dialog(&mut self, ui: &Ui, model: &mut Model) {
        let Some(mut form) = self.form.take() else {
            return;
        };
        match form.saving.take() {
            Some(Ok((name, path))) => {
                model.set_preset_name(name);
                model.messages.notice(format!("Saved {}", path.display()));
                self.loaded = usize::MAX;
                return self.rescan(model);
            }
            Some(Err(error)) => {
                model.messages.error(error);
                // Another window may have taken the name.
                self.rescan(model);
            }
            None => {}
        }
        let wants_to_close = dialog(ui, "Save preset", vec2(420.0, 152.0), |ui, panel| {
            let [name, category, mut footer] = panel.body.rows(2.0 * GAP);
            let is_entered = form.fields(ui, [name, category], &self.categories());
            let rival = self.rival(model, &form.name);
            let is_taken = rival.is_some();
            // Only a file that the user has been warned of is replaced.
            let warned_of = std::mem::replace(&mut form.warned_of, rival);
            let is_ready = !form.name.trim().is_empty() && !form.saving.is_pending();
            let button = Button::new("Save preset", "Writes the preset to your folder.");
            let button = button
                .text(if is_taken { "Replace" } else { "Save" })
                .enabled(is_ready);
            if (button.show(ui, footer.cut_right(84.0)).clicked() || is_entered) && is_ready {
                form.save(model, self.folder.clone(), warned_of);
            }
            if is_taken {
                let text = "You already have a preset of this name.";
                label(
                    ui,
                    footer.shrink(4.0),
                    Align::Min,
                    text,
                    theme::BODY,
                    theme::ALARM,
                );
            }
        });
        if wants_to_close && !form.saving.is_pending() {
            ui.request_repaint();
        } else {
            self.form = Some(form);
        }
    }
}
