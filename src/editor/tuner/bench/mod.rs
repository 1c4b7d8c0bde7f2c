//! The sample bench in the window: runs its work on threads, plays its files and answers Undo.
//!
//! Each file has a working pitch: what the user now believes was recorded. It plays at
//! `target / working` times its speed, so the beats stop when the belief is right. Nudging the
//! sound up therefore lowers the working pitch, and that is what Save stores.

mod context;
mod memory;
mod playback;
mod saving;
mod scan;

pub use context::BenchContext;
pub use saving::{Saving, Stage};

use crate::bench::SampleSet;
use crate::bench::history::{Edit, Move, Timeline};
use crate::bench::reading::{self, Listed};
use crate::editor::history::Direction;
use crate::editor::messages::Messages;
use crate::editor::pitches::Pitches;
use crate::editor::workers::{Task, Workers};
use crate::files::text::counted;
use crate::files::wav::STORABLE_HZ;
use crate::synth::player::Remote;
use crate::tuning::ratio;
use egui::Ui;
use memory::LastSession;
use playback::Playback;
use scan::Scan;
use std::path::PathBuf;

pub struct Bench {
    pub set: SampleSet,
    pub playback: Playback,
    pub saving: Saving,
    pub scan: Scan,
    pub timeline: Timeline,
    memory: LastSession,
    listing: Task<Result<Listed, String>>,
    exporting: Task<Result<String, String>>,
}

impl Bench {
    pub fn new(player: Remote) -> Self {
        Self {
            set: SampleSet::default(),
            playback: Playback::new(player),
            saving: Saving::default(),
            scan: Scan::default(),
            timeline: Timeline::default(),
            memory: LastSession::default(),
            listing: Task::default(),
            exporting: Task::default(),
        }
    }

    /// Opens a folder with its subfolders, or a file with its neighbours.
    pub fn open(&mut self, workers: &mut Workers, path: PathBuf) {
        self.listing = workers.spawn(move || reading::list(&path));
    }

    /// Takes up, once, what the app had open when it last ran.
    pub fn resume(&mut self, cx: &mut BenchContext) {
        if let Some(path) = self.memory.recall(cx.memory, &mut self.set) {
            self.open(cx.workers, path);
            self.select(0);
        }
    }

    pub fn is_listing(&self) -> bool {
        self.listing.is_pending()
    }

    /// An index outside the list changes nothing.
    pub fn select(&mut self, index: usize) {
        if self.set.make_current(index) {
            self.playback.load();
        }
    }

    /// Raises the sound of the recording.
    pub fn nudge(&mut self, pitches: &Pitches, by_cents: f64) {
        if let Some(working_hz) = self.playback.working_hz(&self.set, pitches) {
            self.set_unsaved(Some(working_hz / ratio(by_cents)), true);
        }
    }

    /// Replaces the working pitch, or with `None` goes back to the stored one. The drone follows.
    pub fn set_pitch(&mut self, cx: &mut BenchContext, hz: Option<f64>) {
        self.set_unsaved(hz, false);
        self.playback.follow(cx, &self.set);
    }

    fn set_unsaved(&mut self, hz: Option<f64>, is_nudge: bool) {
        let is_storable = hz.is_none_or(|hz| STORABLE_HZ.contains(&hz));
        let Some(entry) = (self.set.entry()).filter(|entry| is_storable && entry.facts().is_some())
        else {
            return;
        };
        let (path, hz) = (entry.path.clone(), hz.filter(|hz| !entry.stores(*hz)));
        if hz != entry.unsaved_hz {
            let unsaved_hz = [entry.unsaved_hz, hz];
            self.set.set_unsaved(&path, hz);
            self.timeline.record_edit(Edit {
                path,
                unsaved_hz,
                is_nudge,
            });
        }
    }

    pub fn export(&mut self, cx: &mut BenchContext, path: PathBuf) {
        let pitches = cx.pitches();
        let rows = self.set.sheet(|key| pitches.name(key));
        self.exporting = cx.workers.spawn(move || {
            let count = counted(rows.len(), "row");
            reading::export(&path, &rows).map(|()| format!("Wrote {count} to {}.", path.display()))
        });
    }

    /// Takes in finished work, starts what is due, and keeps the player in step.
    pub fn update(&mut self, ui: &Ui, cx: &mut BenchContext, is_in_view: bool) {
        (self.timeline).pass_time(ui.input(|input| input.time), ui.dragged_id().is_some());
        match self.listing.take() {
            Some(Ok(listed)) => self.finish_listing(cx.messages, listed),
            Some(Err(error)) => cx.messages.error(error),
            None => {}
        }
        match self.exporting.take() {
            Some(Ok(news)) => cx.messages.notice(news),
            Some(Err(error)) => cx.messages.error(error),
            None => {}
        }
        if let Some(done) = self.saving.update(ui, cx, &mut self.set) {
            // A load that began before the write may have read the old pitch.
            self.playback.drop_load();
            self.timeline.finish(done);
        }
        if is_in_view {
            self.follow_history(cx);
        }
        if self.set.entries.is_empty() {
            return;
        }
        // Nothing is read during a write, so no stale pitch is shown.
        let may_read = !self.saving.is_writing();
        self.playback.update(ui, cx, &mut self.set, may_read);
        let wanted = self.saving.awaited();
        self.scan
            .update(cx.workers, &mut self.set, wanted, may_read);
        let now_s = ui.input(|input| input.time);
        if let Some(wait_s) = self.set.refresh(now_s, &cx.pitches().tuning) {
            ui.request_repaint_after_secs(wait_s as f32);
        }
        self.memory.keep(cx.memory, &mut self.set);
    }

    /// Undoes or redoes, as soon as no file is being written. While a save is being planned it
    /// does nothing, since it would then take that save back.
    pub fn go(&mut self, direction: Direction) {
        if self.saving.is_idle() || self.saving.is_writing() {
            self.timeline.ask(direction);
        }
    }

    /// Makes the moves that Undo and Redo have asked for.
    fn follow_history(&mut self, cx: &mut BenchContext) {
        while self.saving.is_idle()
            && let Some(next) = self.timeline.next_move()
        {
            match next {
                Move::Edit(edit, unsaved_hz) => {
                    let index = self.set.set_unsaved(&edit.path, unsaved_hz);
                    // What is undone comes into view.
                    if index != self.set.current {
                        self.select(index);
                    } else if !edit.is_nudge {
                        self.playback.follow(cx, &self.set);
                    }
                }
                Move::Reverse(writes, direction) => {
                    self.saving.reverse(cx.workers, writes, direction)
                }
                Move::Setting(direction) => cx.doc.go(direction),
            }
        }
    }

    fn finish_listing(&mut self, messages: &mut Messages, listed: Listed) {
        match &listed.trouble {
            Some(trouble) => messages.error(trouble),
            None => messages.clear(),
        }
        self.scan = Scan::default();
        self.saving.forget_list();
        let first = self.set.replace(listed.root, listed.paths, &listed.first);
        self.playback.stop();
        self.select(first);
    }
}
