//! The dialog that asks for a name: to save the sound as a preset, or to rename one.

use super::jobs::FolderJob;
use super::manager::PresetManager;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, dialog, dropdown, focus_and_select, label, text_field};
use crate::files::preset::Preset;
use crate::files::preset::about::{self, AboutError};
use egui::{Align, Rect, Ui, vec2};
use std::path::PathBuf;

const ROW_HEIGHT: f32 = 28.0;

/// What the browser says of a preset, as it is typed.
struct Details {
    category: String,
    tags: String,
    description: String,
}

enum Purpose {
    Save(Details),
    Rename { path: PathBuf, old: String },
}

pub struct NameDialog {
    purpose: Purpose,
    name: String,
    has_had_focus: bool,
    /// Its job is under way.
    pub is_sent: bool,
    /// The file of the same name that the user was warned of in the last frame.
    warned_of: Option<PathBuf>,
}

/// Takes the next row of the dialog, and returns what its caption leaves of it.
fn row(ui: &Ui, body: &mut Rect, caption: &str) -> Rect {
    let mut row = body.cut_top(ROW_HEIGHT);
    body.cut_top(2.0 * GAP);
    let place = row.cut_left(80.0).shrink(4.0);
    label(ui, place, Align::Min, caption, theme::BODY, theme::LABEL);
    row
}

impl NameDialog {
    /// The details begin as those of the preset that the sound came from.
    pub fn to_save(name: &str, source: &Preset) -> Self {
        let tags = source.tags.iter().filter(|tag| *tag != about::FEATURED);
        let details = Details {
            category: source.category.clone(),
            tags: Vec::from_iter(tags.cloned()).join(", "),
            description: source.description.clone(),
        };
        Self::new(name, Purpose::Save(details))
    }

    pub fn to_rename(path: PathBuf, old: &str) -> Self {
        Self::new(
            old,
            Purpose::Rename {
                path,
                old: old.into(),
            },
        )
    }

    fn new(name: &str, purpose: Purpose) -> Self {
        Self {
            purpose,
            name: name.into(),
            has_had_focus: false,
            is_sent: false,
            warned_of: None,
        }
    }

    /// Returns whether Enter was pressed in a field.
    fn fields(&mut self, ui: &mut Ui, mut body: Rect, categories: &[String]) -> bool {
        let place = row(ui, &mut body, "Name");
        let (field, name_entered) = text_field(ui, place, "Name", &mut self.name);
        if !self.has_had_focus && ui.is_visible() {
            self.has_had_focus = true;
            focus_and_select(ui, field.id, &self.name, true);
        }
        field.on_hover_text("The name of the preset, and of its file.");
        let Purpose::Save(Details {
            category,
            tags,
            description,
        }) = &mut self.purpose
        else {
            return name_entered;
        };
        let mut place = row(ui, &mut body, "Category");
        let texts = ["Known categories", "The categories in use.", "Choose"];
        if let (_, Some(index)) = dropdown(ui, place.cut_right(84.0), texts, categories) {
            category.clone_from(&categories[index]);
        }
        place.cut_right(GAP);
        let (field, mut entered) = text_field(ui, place, "Category", category);
        field.on_hover_text("Where the browser lists it. A new word makes a new category.");
        for (caption, text, help) in [
            (
                "Tags",
                tags,
                "Words to find it by, with commas between them.",
            ),
            (
                "Description",
                description,
                "One line: what it is for, or how to play it.",
            ),
        ] {
            let place = row(ui, &mut body, caption);
            let (field, is_entered) = text_field(ui, place, caption, text);
            field.on_hover_text(help);
            entered |= is_entered;
        }
        entered || name_entered
    }

    fn job(&self, doc: &Document, replacing: Option<PathBuf>) -> Result<FolderJob, AboutError> {
        let name = self.name.trim().into();
        Ok(match &self.purpose {
            Purpose::Save(details) => {
                let preset = Preset {
                    name,
                    category: details.category.trim().into(),
                    description: about::description(&details.description)?,
                    tags: about::tags(&details.tags)?,
                    macro_names: doc.stored.macro_names.clone(),
                    patch: doc.patch(),
                };
                FolderJob::Save(preset.into(), replacing)
            }
            Purpose::Rename { path, old } => FolderJob::Rename {
                path: path.clone(),
                old: old.clone(),
                new: name,
            },
        })
    }

    /// Returns whether the user asked to close it.
    pub fn show(&mut self, ui: &Ui, manager: &mut PresetManager, doc: &Document) -> bool {
        let (title, own_file, height) = match &self.purpose {
            Purpose::Save(_) => ("Save preset", None, 232.0),
            Purpose::Rename { path, .. } => ("Rename preset", Some(path.clone()), 112.0),
        };
        dialog(ui, title, vec2(480.0, height), |ui, mut panel| {
            let mut footer = panel.body.cut_bottom(ROW_HEIGHT);
            let is_entered = self.fields(ui, panel.body, &manager.library.categories());
            let namesake = (manager.users_file_named(doc, &self.name))
                .filter(|path| Some(path) != own_file.as_ref());
            let is_taken = namesake.is_some();
            // Only a file that the user has been warned of is replaced.
            let warned_of = std::mem::replace(&mut self.warned_of, namesake);
            let (verb, is_allowed) = match own_file {
                Some(_) => ("Rename", !is_taken),
                None if is_taken => ("Replace", true),
                None => ("Save", true),
            };
            let job = self.job(doc, warned_of);
            let fault = match &job {
                Err(error) => Some(format!("Too long: {error}.")),
                Ok(_) => is_taken.then(|| "You already have a preset of this name.".into()),
            };
            let has_name = !self.name.trim().is_empty();
            let is_ready = is_allowed && has_name && !self.is_sent;
            let button = Button::new(title, "Writes the preset to your folder.").text(verb);
            let button = button
                .needs(has_name, "Type a name first.")
                .needs(is_allowed, "Type a name that none of your presets has.")
                .needs(job.is_ok(), "Shorten the tags or the description.")
                .needs(!self.is_sent, "The file is being written.")
                .show(ui, footer.cut_right(84.0));
            if let Some(job) = job
                .ok()
                .filter(|_| (button.clicked() || is_entered) && is_ready)
            {
                self.is_sent = true;
                manager.queue(job);
            }
            if let Some(text) = &fault {
                label(
                    ui,
                    footer.shrink(4.0),
                    Align::Min,
                    text,
                    theme::BODY,
                    theme::ALARM,
                );
            }
        })
    }
}
