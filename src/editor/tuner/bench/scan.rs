//! Measures the list's files in the background, a few at a time, and keeps none of their audio.

use crate::bench::reading;
use crate::bench::{SampleSet, Scanned};
use crate::editor::workers::{Task, Workers};
use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A worker reports after this long or this many files, so that the list fills in as it goes, and
/// a plugin that is removed never waits for long.
const BATCH_TIME: Duration = Duration::from_millis(100);
const BATCH_FILES: usize = 64;
/// Each may hold 64 MB of audio.
const MAX_WORKERS: usize = 4;

struct Batch {
    indices: Vec<usize>,
    task: Task<Vec<(PathBuf, Result<Scanned, String>)>>,
}

#[derive(Default)]
pub struct Scan {
    batches: Vec<Batch>,
    /// The entries in view, which go first.
    pub visible: Vec<usize>,
    /// Every entry before this one has been read.
    cursor: usize,
}

impl Scan {
    /// `wanted` are entries that something waits for.
    pub fn update(
        &mut self,
        workers: &mut Workers,
        set: &mut SampleSet,
        wanted: &[usize],
        may_read: bool,
    ) {
        self.batches.retain_mut(|batch| {
            for (path, scanned) in batch.task.take().into_iter().flatten() {
                if let Some(entry) = set.entry_at(&path) {
                    entry.scanned.get_or_insert(scanned);
                }
            }
            batch.task.is_pending()
        });
        let is_read = |index: usize| set.entries.get(index).map(|entry| entry.scanned.is_some());
        while is_read(self.cursor) == Some(true) {
            self.cursor += 1;
        }
        if !may_read || self.cursor == set.entries.len() {
            return;
        }
        // One core is left for the audio and the window.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut taken: HashSet<usize> = (self.batches.iter())
            .flat_map(|batch| batch.indices.clone())
            .collect();
        while self.batches.len() < (cores - 1).clamp(1, MAX_WORKERS) {
            let due =
                (self.visible.iter().chain(wanted).copied()).chain(self.cursor..set.entries.len());
            let due = due.filter(|index| is_read(*index) == Some(false) && taken.insert(*index));
            let indices: Vec<usize> = due.take(BATCH_FILES).collect();
            if indices.is_empty() {
                break;
            }
            let paths: Vec<PathBuf> = indices
                .iter()
                .map(|index| set.entries[*index].path.clone())
                .collect();
            let task = workers.spawn(move || {
                let start = Instant::now();
                let in_time =
                    |(turn, _): &(usize, PathBuf)| *turn == 0 || start.elapsed() < BATCH_TIME;
                let scan = |(_, path): (_, PathBuf)| {
                    (path.clone(), reading::scan(&path).map(|read| read.0))
                };
                paths
                    .into_iter()
                    .enumerate()
                    .take_while(in_time)
                    .map(scan)
                    .collect()
            });
            self.batches.push(Batch { indices, task });
        }
    }
}
