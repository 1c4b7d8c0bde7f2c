//! Knows which presets there are and which one is loaded, and queues the changes to the user's folder.

use super::jobs::{Done, FolderJob};
use super::library::{Library, Location, PresetEntry};
use crate::editor::document::Document;
use crate::editor::host::is_near;
use crate::editor::messages::Messages;
use crate::editor::workers::{Task, Workers};
use crate::files::preset::{self, Preset};
use crate::link::Programs;
use crate::synth::params::Param;
use egui::{OpenUrl, Ui};
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

/// How a job has ended, as far as the dialog that asks for a name cares.
pub enum Outcome {
    /// A preset was saved or renamed.
    Named,
    Failed,
}

pub struct PresetManager {
    /// Where the user's presets are kept. `None` on a system with no home folder.
    pub folder: Option<PathBuf>,
    pub library: Library,
    /// Where the preset that was last loaded lives, which tells presets of one name apart.
    loaded: Option<Location>,
    waiting: VecDeque<FolderJob>,
    running: Task<Done>,
    /// Reads the favourites again after each job.
    programs: Arc<Programs>,
    /// Whether program changes were on in the last frame.
    had_programs: bool,
}

impl PresetManager {
    pub fn new(programs: Arc<Programs>) -> Self {
        Self {
            folder: preset::user_folder(),
            library: Library::default(),
            loaded: None,
            waiting: VecDeque::new(),
            running: Task::default(),
            programs,
            had_programs: false,
        }
    }

    /// Looks for the user's presets. Another instance may have saved some.
    pub fn rescan(&mut self) {
        if self.library.entries.is_empty() {
            self.library = Library::factory();
        }
        if self.folder.is_some() {
            self.queue(FolderJob::Rescan);
        }
    }

    pub fn queue(&mut self, job: FolderJob) {
        self.waiting.push_back(job);
    }

    /// Takes in a job that has ended, and starts the next. Call it once in each frame, after all
    /// that may queue one.
    pub fn update(
        &mut self,
        ui: &Ui,
        doc: &mut Document,
        messages: &mut Messages,
        workers: &mut Workers,
    ) -> Option<Outcome> {
        let has_programs = doc.stored.program_changes;
        if !std::mem::replace(&mut self.had_programs, has_programs) && has_programs {
            self.rescan();
        }
        let mut outcome = None;
        if let Some(done) = self.running.take() {
            self.library = done.library;
            match done.result {
                Ok(Some(path)) => outcome = self.report(ui, doc, messages, done.job, path),
                Ok(None) => {}
                Err(error) => {
                    messages.error(error);
                    outcome = Some(Outcome::Failed);
                }
            }
            // This frame has shown the library as it was before.
            ui.request_repaint();
        }
        if !self.running.is_pending()
            && let Some(job) = self.waiting.pop_front()
        {
            let Some(folder) = self.folder.clone() else {
                messages.error("This system has no folder for your presets.");
                return Some(Outcome::Failed);
            };
            let programs = self.programs.clone();
            self.running = workers.spawn(move || {
                let done = job.run(&folder);
                programs.read(&folder);
                done
            });
        }
        outcome
    }

    fn report(
        &mut self,
        ui: &Ui,
        doc: &mut Document,
        messages: &mut Messages,
        job: FolderJob,
        path: PathBuf,
    ) -> Option<Outcome> {
        let (file, mut new_name) = (path.display().to_string(), None);
        match job {
            FolderJob::Save(preset, replaced) => {
                new_name = Some(preset.name);
                messages.notice(match replaced {
                    Some(_) => format!("Saved {file}. What it replaced is now under Deleted."),
                    None => format!("Saved {file}"),
                });
            }
            FolderJob::Rename { old, new, .. } => {
                messages.notice(format!("Renamed {old} to {new}."));
                new_name = Some(new);
            }
            FolderJob::Delete(_, name) => {
                messages.notice(format!(
                    "Deleted {name}. To bring it back, choose Deleted in the list, and click Restore."
                ));
            }
            FolderJob::Restore(_, name) => {
                messages.notice(format!("{name} is back among your presets."))
            }
            // The framework hands this to the system, which opens a folder as it does a link.
            FolderJob::MakeFolder => ui.open_url(OpenUrl::same_tab(file)),
            FolderJob::Rescan | FolderJob::SetFavourite(..) | FolderJob::MoveFavourite(..) => {}
        }
        if let Some(name) = new_name {
            doc.set_preset_name(name);
            self.loaded = Some(Location::User(path));
            return Some(Outcome::Named);
        }
        None
    }

    /// The entry that the sound came from, if it is still there.
    pub fn current(&self, doc: &Document) -> Option<usize> {
        let entries = &self.library.entries;
        let has_the_name = |entry: &PresetEntry| entry.preset.name == doc.stored.preset_name;
        let was_loaded = |entry: &PresetEntry| {
            has_the_name(entry) && Some(&entry.location) == self.loaded.as_ref()
        };
        (entries.iter().position(was_loaded)).or_else(|| {
            entries
                .iter()
                .rposition(|entry| has_the_name(entry) && !entry.is_deleted())
        })
    }

    pub fn current_entry(&self, doc: &Document) -> Option<PresetEntry> {
        Some(self.library.entries[self.current(doc)?].clone())
    }

    pub fn load(&mut self, doc: &mut Document, messages: &mut Messages, index: usize) {
        let PresetEntry { preset, location } = &self.library.entries[index];
        Self::play(doc, messages, preset);
        self.loaded = Some(location.clone());
    }

    /// Takes up a sound, whether the library has it or not.
    pub fn play(doc: &mut Document, messages: &mut Messages, preset: &Preset) {
        let mut patch = doc.patch();
        preset.apply(&mut patch);
        doc.begin_preset_change();
        Param::all().for_each(|param| doc.set(param, patch.values.get(param)));
        doc.set_drawings(patch.drawings);
        doc.set_patterns(patch.patterns);
        doc.set_macro_names(preset.macro_names.clone());
        doc.set_preset_name(preset.name.clone());
        messages.clear();
        messages.say(&preset.name);
    }

    pub fn is_edited(doc: &Document, preset: &Preset) -> bool {
        let mut patch = doc.patch();
        preset.apply(&mut patch);
        let differs = |param| !is_near(param, doc.values.get(param), patch.values.get(param));
        patch.drawings != doc.stored.drawings
            || patch.patterns != doc.stored.patterns
            || preset.macro_names != doc.stored.macro_names
            || Param::all().any(differs)
    }

    /// The file of the user's preset of this name: of several, the one that was loaded.
    pub fn users_file_named(&self, doc: &Document, name: &str) -> Option<PathBuf> {
        let current = self.current_entry(doc);
        let entries = current.iter().chain(&self.library.entries);
        let mut namesakes = entries.filter(|entry| preset::same_name(&entry.preset.name, name));
        namesakes.find_map(|entry| entry.users_file().cloned())
    }
}
