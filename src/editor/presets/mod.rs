//! Presets in the window: the bar in the header, the browser, and the dialog that names one.

mod browser;
mod card;
mod jobs;
mod library;
mod naming;
mod thumbnail;

use super::layout::Cut;
use super::model::{Model, is_near};
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, label};
use super::workers::Task;
use crate::files::preset::{self, Preset};
use crate::synth::params::Param;
use egui::{Align, OpenUrl, Rect, Ui};
use jobs::{Done, Job};
use library::{Entry, Home, Library};
use std::collections::VecDeque;
use std::path::PathBuf;

/// The room after a preset's name for the star of an edited sound.
const STAR_WIDTH: f32 = 11.0;

pub struct Presets {
    pub is_browsing: bool,
    /// Where the user's presets are kept. `None` on a system with no home folder.
    pub folder: Option<PathBuf>,
    library: Library,
    /// Where the preset that was last loaded lives, which tells presets of one name apart.
    loaded: Option<Home>,
    waiting: VecDeque<Job>,
    running: Task<Done>,
    view: browser::View,
    thumbnails: thumbnail::Thumbnails,
    form: Option<naming::Form>,
}

impl Default for Presets {
    fn default() -> Self {
        Self {
            is_browsing: false,
            folder: preset::user_folder(),
            library: Library::default(),
            loaded: None,
            waiting: VecDeque::new(),
            running: Task::default(),
            view: browser::View::default(),
            thumbnails: thumbnail::Thumbnails::default(),
            form: None,
        }
    }
}

impl Presets {
    /// Looks for the user's presets. Another instance may have saved some.
    pub fn rescan(&mut self, model: &mut Model) {
        if self.library.entries.is_empty() {
            self.library = Library::factory();
        }
        if self.folder.is_some() {
            self.queue(model, Job::Look);
        }
    }

    fn queue(&mut self, model: &mut Model, job: Job) {
        self.waiting.push_back(job);
        self.start_next(model);
    }

    fn start_next(&mut self, model: &mut Model) {
        if !self.running.is_pending()
            && let Some(job) = self.waiting.pop_front()
        {
            match self.folder.clone() {
                Some(folder) => self.running = model.workers.spawn(move || job.run(&folder)),
                None => {
                    model
                        .messages
                        .error("This system has no folder for your presets.");
                    self.form = None;
                }
            }
        }
    }

    fn follow_jobs(&mut self, ui: &Ui, model: &mut Model) {
        if let Some(done) = self.running.take() {
            self.library = done.library;
            match done.result {
                Ok(Some(path)) => self.report(ui, model, done.job, path),
                Ok(None) => {}
                Err(error) => {
                    model.messages.error(error);
                    self.form.iter_mut().for_each(|form| form.is_sent = false);
                }
            }
        }
        self.start_next(model);
    }

    fn report(&mut self, ui: &Ui, model: &mut Model, job: Job, path: PathBuf) {
        let (file, mut new_name) = (path.display().to_string(), None);
        match job {
            Job::Save(preset, replaced) => {
                new_name = Some(preset.name);
                model.messages.notice(match replaced {
                    Some(_) => format!("Saved {file}. What it replaced is on the shelf Deleted."),
                    None => format!("Saved {file}"),
                });
            }
            Job::Rename { old, new, .. } => {
                model.messages.notice(format!("Renamed {old} to {new}."));
                new_name = Some(new);
            }
            Job::Delete(_, name) => {
                (model.messages).notice(format!(
                    "Deleted {name}. It can be restored from the shelf Deleted."
                ));
            }
            Job::Restore(_, name) => model
                .messages
                .notice(format!("{name} is back among your presets.")),
            // The framework hands this to the system, which opens a folder as it does a link.
            Job::MakeFolder => ui.open_url(OpenUrl::same_tab(file)),
            Job::Look | Job::Favour(..) => {}
        }
        if let Some(name) = new_name {
            model.set_preset_name(name);
            (self.form, self.loaded) = (None, Some(Home::User(path)));
        }
    }

    /// The entry that the sound came from, if it is still there.
    fn current(&self, model: &Model) -> Option<usize> {
        let entries = &self.library.entries;
        let has_the_name = |entry: &Entry| entry.preset.name == model.stored.preset_name;
        let was_loaded =
            |entry: &Entry| has_the_name(entry) && Some(&entry.home) == self.loaded.as_ref();
        (entries.iter().position(was_loaded)).or_else(|| {
            entries
                .iter()
                .rposition(|entry| has_the_name(entry) && !entry.is_deleted())
        })
    }

    fn current_entry(&self, model: &Model) -> Option<Entry> {
        Some(self.library.entries[self.current(model)?].clone())
    }

    fn load(&mut self, model: &mut Model, index: usize) {
        let Entry { preset, home } = &self.library.entries[index];
        let mut patch = model.patch();
        preset.apply(&mut patch);
        model.begin_preset_change();
        Param::all().for_each(|param| model.set(param, patch.values.get(param)));
        model.set_drawings(patch.drawings);
        model.set_macro_names(preset.macro_names.clone());
        model.set_preset_name(preset.name.clone());
        model.messages.clear();
        self.loaded = Some(home.clone());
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
            let entries = self.library.entries.iter().enumerate();
            entries
                .filter(|(_, entry)| !entry.is_deleted())
                .map(|(index, _)| index)
                .collect()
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
            self.view.follows_current = true;
        }
    }

    pub fn bar(&mut self, ui: &Ui, mut rect: Rect, model: &mut Model) {
        self.follow_jobs(ui, model);
        let current = self.current_entry(model).map(|entry| entry.preset);
        let save = Button::new("Save", "Saves this sound as a preset of your own (Ctrl+S).");
        if save.show(ui, rect.cut_right(50.0)).clicked() {
            self.ask_to_save(model);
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
            self.view.open();
            self.rescan(model);
        }
        let is_edited = current
            .as_ref()
            .is_some_and(|preset| Self::is_edited(model, preset));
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
            rect.cut_right(16.0).cut_right(10.0).center(),
            theme::LABEL,
        );
        // A short name stands in the middle of the whole field, and a long one takes all the room.
        let (name, font) = (&model.stored.preset_name, theme::strong(13.0));
        let text = ui
            .painter()
            .layout_no_wrap(name.clone(), font.clone(), theme::TEXT);
        rect.cut_left(GAP);
        let star = rect.cut_right(STAR_WIDTH);
        let spare = rect.width() - text.size().x - 1.0;
        rect.cut_right(spare.clamp(0.0, 32.0 + GAP - STAR_WIDTH));
        let name = label(ui, rect, Align::Center, name, font.clone(), theme::TEXT);
        if is_edited {
            let star = star.translate(egui::vec2(name.rect.right() - star.left(), 0.0));
            label(ui, star, Align::Max, "*", font, theme::TEXT);
        }
    }
}
