//! The list of what a save would change, in which the user ticks the files to write.

use super::plan::Change;
use crate::files::recording::Release;

/// One file: a pipe, or one of its releases.
struct Row {
    change: usize,
    release: Option<usize>,
    is_ticked: bool,
}

pub struct Proposal {
    changes: Vec<Change>,
    rows: Vec<Row>,
}

/// What a row shows.
pub struct File<'a> {
    pub change: &'a Change,
    pub release: Option<&'a Release>,
    pub is_ticked: bool,
}

impl File<'_> {
    /// Why a release cannot be ticked.
    pub fn doubt(&self) -> Option<&str> {
        self.release?.doubt.as_deref()
    }
}

impl Proposal {
    /// Pitches that are out of line come first, where they will be seen, and without a tick.
    pub fn new(mut changes: Vec<Change>) -> Self {
        changes.sort_by_key(|change| change.out_of_line_cents.is_none());
        let mut rows = Vec::new();
        for (index, change) in changes.iter().enumerate() {
            let releases = (0..change.releases.len()).map(Some);
            let files = change
                .alters_pipe
                .then_some(None)
                .into_iter()
                .chain(releases);
            rows.extend(files.map(|release| Row {
                change: index,
                release,
                is_ticked: change.out_of_line_cents.is_none(),
            }));
        }
        Self { changes, rows }
    }

    pub fn file(&self, row: usize) -> File<'_> {
        let (row, changes) = (&self.rows[row], &self.changes);
        let change = &changes[row.change];
        File {
            change,
            release: row.release.map(|index| &change.releases[index]),
            is_ticked: row.is_ticked,
        }
    }

    pub fn files(&self) -> impl ExactSizeIterator<Item = File<'_>> {
        (0..self.rows.len()).map(|row| self.file(row))
    }

    /// A pipe's releases follow its tick, and can then be ticked one by one.
    pub fn tick(&mut self, row: usize, is_ticked: bool) {
        let Row {
            change, release, ..
        } = self.rows[row];
        let follows = |other: &&mut Row| {
            other.change == change && (release.is_none() || other.release == release)
        };
        (self.rows[row..].iter_mut().take_while(follows)).for_each(|row| row.is_ticked = is_ticked);
    }

    pub fn tick_all(&mut self, is_ticked: bool) {
        self.rows
            .iter_mut()
            .for_each(|row| row.is_ticked = is_ticked);
    }

    /// Takes out the changes, without the files that have no tick.
    pub fn take_ticked(&mut self) -> Vec<Change> {
        let mut changes = std::mem::take(&mut self.changes);
        // From the end, so that the releases keep their indices.
        for row in self.rows.drain(..).rev().filter(|row| !row.is_ticked) {
            match row.release {
                Some(index) => _ = changes[row.change].releases.remove(index),
                None => changes[row.change].alters_pipe = false,
            }
        }
        changes.retain(|change| change.alters_pipe || !change.releases.is_empty());
        changes
    }
}
