//! Presets in the window: the bar in the header, the browser, and the dialog that names one.

mod browser;
mod card;
mod dice;
mod jobs;
mod library;
mod manager;
mod naming;
pub mod programs;
mod query;
mod tag_bar;
mod thumbnail;

use super::document::Document;
use super::layout::Cut;
use super::messages::Messages;
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, label};
use super::workers::Workers;
use crate::link::Programs;
use browser::Browser;
use egui::{Align, Key, Rect, Ui};
use manager::{Outcome, PresetManager};
use naming::NameDialog;
use std::sync::Arc;

/// The room after a preset's name for the star of an edited sound.
const STAR_WIDTH: f32 = 11.0;

pub struct Presets {
    pub manager: PresetManager,
    pub browser: Browser,
    naming: Option<NameDialog>,
}

impl Presets {
    pub fn new(programs: Arc<Programs>) -> Self {
        Self {
            manager: PresetManager::new(programs),
            browser: Browser::default(),
            naming: None,
        }
    }

    pub fn ask_to_save(&mut self, doc: &Document) {
        let current = self.manager.current_entry(doc);
        let current = current.map(|entry| entry.preset).unwrap_or_default();
        self.naming = Some(NameDialog::to_save(&doc.stored.preset_name, &current));
        self.manager.rescan();
    }

    pub fn show_browser(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        doc: &mut Document,
        messages: &mut Messages,
        workers: &mut Workers,
    ) {
        if self.naming.is_none() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.browser.is_open = false;
        }
        if let Some((path, name)) =
            self.browser
                .show(ui, rect, &mut self.manager, doc, messages, workers)
        {
            self.naming = Some(NameDialog::to_rename(path, &name));
        }
    }

    /// Shows the dialog, if it is open, and keeps the jobs going. Call it in every frame, after the
    /// bar and the browser.
    pub fn update(
        &mut self,
        ui: &Ui,
        doc: &mut Document,
        messages: &mut Messages,
        workers: &mut Workers,
    ) {
        self.browser.dice.update(ui, doc, messages);
        if self
            .naming
            .take_if(|naming| naming.show(ui, &mut self.manager, doc))
            .is_some()
        {
            ui.request_repaint();
        }
        match (
            self.manager.update(ui, doc, messages, workers),
            &mut self.naming,
        ) {
            (Some(Outcome::Named), naming) => *naming = None,
            (Some(Outcome::Failed), Some(naming)) => naming.is_sent = false,
            _ => {}
        }
    }

    /// Steps through the presets that the browser shows, or through all while it is closed.
    fn step(&mut self, doc: &mut Document, messages: &mut Messages, is_forward: bool) {
        let mut order: Vec<usize> = if self.browser.is_open {
            self.browser.query.matches(&self.manager.library)
        } else {
            let entries = self.manager.library.entries.iter().enumerate();
            entries
                .filter(|(_, entry)| !entry.is_deleted())
                .map(|(index, _)| index)
                .collect()
        };
        if !is_forward {
            order.reverse();
        }
        let current = self.manager.current(doc);
        let next = order
            .iter()
            .skip_while(|index| Some(**index) != current)
            .nth(1);
        if let Some(&index) = next.or(order.first()) {
            self.manager.load(doc, messages, index);
            self.browser.follows_current = true;
        }
    }

    pub fn bar(&mut self, ui: &Ui, mut rect: Rect, doc: &mut Document, messages: &mut Messages) {
        let current = self.manager.current_entry(doc).map(|entry| entry.preset);
        let save = Button::new("Save", "Saves this sound as a preset of your own (Ctrl+S).");
        if save.show(ui, rect.cut_right(46.0)).clicked() {
            self.ask_to_save(doc);
        }
        rect.cut_right(GAP);
        ui.painter().rect_filled(rect, theme::CORNER, theme::WELL);
        for (name, help, icon, is_forward, place) in [
            (
                "Previous preset",
                "Loads the preset before this one.",
                Icon::previous(),
                false,
                rect.cut_left(24.0),
            ),
            (
                "Next preset",
                "Loads the next preset.",
                Icon::next(),
                true,
                rect.cut_right(24.0),
            ),
        ] {
            if Button::new(name, help)
                .icon(icon)
                .flat()
                .show(ui, place)
                .clicked()
            {
                self.step(doc, messages, is_forward);
            }
        }
        let name = &doc.stored.preset_name;
        let help =
            format!("{name}. Click to browse the presets. A * marks a sound that is not saved.");
        let browse = Button::new("Browse presets", &help);
        if browse
            .text("")
            .flat()
            .selected(self.browser.is_open)
            .show(ui, rect)
            .clicked()
        {
            self.browser.is_open = !self.browser.is_open;
            self.manager.rescan();
            (self.browser).welcome(&self.manager.library, self.manager.current(doc));
        }
        let is_edited = current
            .as_ref()
            .is_some_and(|preset| PresetManager::is_edited(doc, preset));
        let mut rect = rect.shrink2(egui::vec2(GAP, 0.0));
        let arrow = rect.cut_right(12.0).center();
        Icon::down().paint(ui.painter(), arrow, theme::LABEL);
        let star = rect.cut_right(STAR_WIDTH);
        let width = |text: &str, font| {
            let galley = (ui.painter()).layout_no_wrap(text.into(), font, theme::TEXT);
            galley.size().x + 1.0
        };
        // A long name takes the category's room.
        let (name, font) = (&doc.stored.preset_name, theme::strong(13.0));
        let category = current.as_ref().map_or("", |preset| &preset.category);
        let needed = width(category, theme::BODY) + GAP;
        if width(name, font.clone()) + needed <= rect.width() {
            let place = rect.cut_left(needed);
            label(ui, place, Align::Min, category, theme::BODY, theme::FAINT);
        }
        let name = label(ui, rect, Align::Center, name, font.clone(), theme::TEXT);
        if is_edited {
            let star = star.translate(egui::vec2(name.rect.right() - star.left(), 0.0));
            label(ui, star, Align::Max, "*", font, theme::TEXT);
        }
    }
}
