//! The stages of a save: reading the files, listing what will change, and writing.

use super::context::BenchContext;
use crate::bench::plan::{Change, Progress, plan};
use crate::bench::writes::{self, Direction, Outcome, Written};
use crate::bench::{Entry, Proposal, SampleSet};
use crate::editor::workers::{Task, Workers};
use egui::Ui;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Which pitch of a file to store, if any.
type Pick = fn(&Entry) -> Option<f64>;

/// Work on a thread, which stops early if this is dropped.
pub struct Running<T> {
    task: Task<T>,
    progress: Arc<Progress>,
}

impl<T: Send + 'static> Running<T> {
    fn start(
        workers: &mut Workers,
        total: usize,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Self {
        let progress = Arc::new(Progress {
            total,
            ..Progress::default()
        });
        let shared = progress.clone();
        let task = workers.spawn(move || work(&shared));
        Self { task, progress }
    }

    pub fn counts(&self) -> [usize; 2] {
        [self.progress.done.load(Relaxed), self.progress.total]
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Relaxed);
    }
}

#[derive(Default)]
pub enum Stage {
    #[default]
    Idle,
    Measuring {
        chosen: Vec<usize>,
        /// These entries and their neighbours. All must be read to tell which pitches are outliers.
        awaited: Vec<usize>,
        pick: Pick,
    },
    Planning(Running<Vec<Change>>),
    /// Waiting for the user to confirm.
    Reviewing(Proposal),
    Writing(Running<Outcome>),
    /// Undo or Redo, which runs to its end so that the history stays true.
    Reversing(Running<Outcome>),
}

#[derive(Default)]
pub struct Saving {
    pub with_releases: bool,
    pub stage: Stage,
    /// The files that were asked for, but have no pitch to store or cannot take one.
    pub passed_over: usize,
}

impl Saving {
    pub fn is_idle(&self) -> bool {
        matches!(self.stage, Stage::Idle)
    }

    pub fn is_writing(&self) -> bool {
        matches!(self.stage, Stage::Writing(_) | Stage::Reversing(_))
    }

    pub fn awaited(&self) -> &[usize] {
        match &self.stage {
            Stage::Measuring { awaited, .. } => awaited,
            _ => &[],
        }
    }

    /// Saves one file at once.
    pub fn save(&mut self, workers: &mut Workers, entry: &Entry) {
        if let Some(change) = entry.working_hz().and_then(|hz| Change::new(entry, hz))
            && self.is_idle()
        {
            let with_releases = self.with_releases;
            self.stage = Stage::Writing(Running::start(workers, 1, move |progress| {
                let changes = plan(vec![change], with_releases, &Progress::default());
                writes::write(changes, progress)
            }));
        }
    }

    /// Starts on the list of what would change in these entries, which are in order.
    pub fn propose(&mut self, set: &SampleSet, chosen: Vec<usize>, pick: Pick) {
        if self.is_idle() {
            let awaited = set.with_neighbours(&chosen);
            self.stage = Stage::Measuring {
                chosen,
                awaited,
                pick,
            };
        }
    }

    pub fn confirm(&mut self, workers: &mut Workers) {
        if let Stage::Reviewing(proposal) = &mut self.stage {
            let changes = proposal.take_ticked();
            let total = changes.len();
            let job = Running::start(workers, total, move |progress| {
                writes::write(changes, progress)
            });
            self.stage = Stage::Writing(job);
        }
    }

    /// What has been written stays, and can be undone.
    pub fn cancel(&mut self) {
        match &self.stage {
            Stage::Writing(job) => job.progress.is_cancelled.store(true, Relaxed),
            Stage::Reversing(_) => {}
            _ => self.stage = Stage::Idle,
        }
    }

    /// Call it when the entries are replaced, which makes the indices here stale.
    pub fn forget_list(&mut self) {
        if !self.is_writing() {
            self.cancel();
        }
    }

    pub fn reverse(&mut self, workers: &mut Workers, written: Vec<Written>, direction: Direction) {
        let total = written.len();
        let job = Running::start(workers, total, move |progress| {
            writes::reverse(written, direction, progress)
        });
        self.stage = Stage::Reversing(job);
    }

    /// Returns the outcome of writes that have just ended.
    pub fn update(
        &mut self,
        ui: &Ui,
        cx: &mut BenchContext,
        set: &mut SampleSet,
    ) -> Option<Outcome> {
        match &mut self.stage {
            Stage::Idle | Stage::Reviewing(_) => return None,
            Stage::Measuring {
                chosen,
                awaited,
                pick,
            } => {
                if awaited
                    .iter()
                    .all(|index| set.entries[*index].scanned.is_some())
                {
                    set.refresh_now(&cx.pitches().tuning);
                    let entries = chosen.iter().map(|index| &set.entries[*index]);
                    let writable = entries.filter(|entry| entry.refusal().is_none());
                    let changes: Vec<Change> = writable
                        .filter_map(|entry| Change::new(entry, pick(entry)?))
                        .collect();
                    let (total, with_releases) = (changes.len(), self.with_releases);
                    self.passed_over = chosen.len() - total;
                    let work = move |progress: &Progress| plan(changes, with_releases, progress);
                    self.stage = Stage::Planning(Running::start(cx.workers, total, work));
                }
            }
            Stage::Planning(job) => {
                if let Some(changes) = job.task.take() {
                    self.stage = Stage::Reviewing(Proposal::new(changes));
                }
            }
            Stage::Writing(job) | Stage::Reversing(job) => {
                if let Some(outcome) = job.task.take() {
                    let [done, total] = job.counts();
                    self.stage = Stage::Idle;
                    outcome.written.iter().for_each(|write| set.take_in(write));
                    match outcome.summary(done < total) {
                        Ok(news) => cx.messages.notice(news),
                        Err(trouble) => cx.messages.error(trouble),
                    }
                    return Some(outcome);
                }
            }
        }
        // The worker does not wake the editor for each file that it counts.
        ui.request_repaint_after_secs(0.1);
        None
    }
}
