//! Presets in the window: the bar in the header, the browser and the save dialog.

mod browser;
mod save;

use super::layout::Cut;
use super::model::{Model, is_near};
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, label};
use super::workers::Task;
use crate::files::preset::{self, Preset};
use crate::synth::params::Param;
use egui::{Align, Rect, Ui};
use std::path::PathBuf;

#[derive(Clone)]
struct Entry {
    preset: Preset,
    /// `None` for a factory preset.
    path: Option<PathBuf>,
}

pub struct Presets {
    pub is_browsing: bool,
    /// Where the user's presets are kept. `None` on a system with no home folder.
    pub folder: Option<PathBuf>,
    /// The factory's presets, then the user's.
    entries: Vec<Entry>,
    /// The entry that was last loaded, which tells presets of one name apart.
    loaded: usize,
    /// The presets that were found, and the complaints about the files that were not presets.
    scan: Task<(Vec<Entry>, Vec<String>)>,
    unreadable: Vec<String>,
    filter: browser::Filter,
    form: Option<save::Form>,
}

impl Default for Presets {
    fn default() -> Self {
        Self {
            is_browsing: false,
            folder: preset::user_folder(),
            entries: Vec::new(),
            loaded: 0,
            scan: Task::default(),
            unreadable: Vec::new(),
            filter: browser::Filter::default(),
            form: None,
        }
    }
}

impl Presets {
    /// Looks for the user's presets. Another instance may have saved some.
    pub fn rescan(&mut self, model: &mut Model) {
        if self.entries.is_empty() {
            let factory = preset::factory().iter().cloned();
            self.entries = factory.map(|preset| Entry { preset, path: None }).collect();
        }
        let Some(folder) = self.folder.clone() else {
            return;
        };
        self.scan = model.workers.spawn(move || {
            let (mut presets, mut unreadable) = (Vec::new(), Vec::new());
            for path in preset::user_files(&folder) {
                match preset::load(&path) {
                    Ok(preset) => presets.push(Entry {
                        preset,
                        path: Some(path),
                    }),
                    Err(error) => unreadable.push(error.to_string()),
                }
            }
            (presets, unreadable)
        });
    }

    /// The entry that the sound came from, if it is still there.
    fn current(&self, model: &Model) -> Option<usize> {
        let has_the_name = |entry: &Entry| entry.preset.name == model.stored.preset_name;
        let loaded = self.entries.get(self.loaded).is_some_and(has_the_name);
        loaded
            .then_some(self.loaded)
            .or_else(|| self.entries.iter().rposition(has_the_name))
    }

    fn load(&mut self, model: &mut Model, index: usize) {
        let preset = &self.entries[index].preset;
        let mut patch = model.patch();
        preset.apply(&mut patch);
        Param::all().for_each(|param| model.set(param, patch.values.get(param)));
        model.set_drawings(patch.drawings);
        model.set_macro_names(preset.macro_names.clone());
        model.set_preset_name(preset.name.clone());
        self.loaded = index;
    }

    fn is_edited(model: &Model, preset: &Preset) -> bool {
        let mut patch = model.patch();
        preset.apply(&mut patch);
        let differs = |param| !is_near(param, model.values.get(param), patch.values.get(param));
        patch.drawings != model.stored.drawings
            || preset.macro_names != model.stored.macro_names
            || Param::all().any(differs)
    }

    /// Steps through the presets that the browser shows, or through all while it is closed.
    fn step(&mut self, model: &mut Model, is_forward: bool) {
        let mut order: Vec<usize> = if self.is_browsing {
            self.matches()
        } else {
            (0..self.entries.len()).collect()
        };
        if !is_forward {
            order.reverse();
        }
        let current = self.current(model);
        let next = order
            .iter()
            .skip_while(|index| Some(**index) != current)
            .nth(1);
        if let Some(&index) = next.or(order.first()) {
            self.load(model, index);
        }
    }

    pub fn bar(&mut self, ui: &Ui, mut rect: Rect, model: &mut Model) {
        if let Some((presets, unreadable)) = self.scan.take() {
            self.entries.retain(|entry| entry.path.is_none());
            self.entries.extend(presets);
            self.unreadable = unreadable;
        }
        let current = self
            .current(model)
            .map(|index| self.entries[index].preset.clone());
        if Button::new("Save", "Saves this sound as a preset of your own.")
            .show(ui, rect.cut_right(50.0))
            .clicked()
        {
            let category = current.as_ref().map_or("", |preset| &preset.category);
            self.form = Some(save::Form::new(&model.stored.preset_name, category));
            self.rescan(model);
        }
        rect.cut_right(GAP);
        ui.painter().rect_filled(rect, theme::CORNER, theme::WELL);
        for (name, icon, is_forward, place) in [
            (
                "Previous preset",
                Icon::previous(),
                false,
                rect.cut_left(28.0),
            ),
            ("Next preset", Icon::next(), true, rect.cut_right(28.0)),
        ] {
            if Button::new(name, name)
                .icon(icon)
                .flat()
                .show(ui, place)
                .clicked()
            {
                self.step(model, is_forward);
            }
        }
        let browse = Button::new("Browse presets", "Opens and closes the preset browser.");
        if browse
            .text("")
            .flat()
            .selected(self.is_browsing)
            .show(ui, rect)
            .clicked()
        {
            self.is_browsing = !self.is_browsing;
            self.rescan(model);
        }
        let is_edited = current
            .as_ref()
            .is_some_and(|preset| Self::is_edited(model, preset));
        let name = format!(
            "{}{}",
            model.stored.preset_name,
            if is_edited { " *" } else { "" }
        );
        let mut rect = rect.shrink2(egui::vec2(GAP, 0.0));
        let category = current.as_ref().map_or("", |preset| &preset.category);
        label(
            ui,
            rect.cut_left(48.0),
            Align::Min,
            category,
            theme::BODY,
            theme::FAINT,
        );
        Icon::down().paint(
            ui.painter(),
            rect.cut_right(48.0).cut_right(10.0).center(),
            theme::LABEL,
        );
        label(
            ui,
            rect,
            Align::Center,
            &name,
            theme::strong(13.0),
            theme::TEXT,
        );
    }

    /// In the order in which they first appear.
    fn categories(&self) -> Vec<String> {
        let mut categories: Vec<String> = Vec::new();
        for category in self.entries.iter().map(|entry| &entry.preset.category) {
            if !category.is_empty()
                && !categories
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(category))
            {
                categories.push(category.clone());
            }
        }
        categories
    }
}
