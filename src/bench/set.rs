//! The bench's files: what is known of each, and the order in which they are shown.

use super::entry::Entry;
use super::flags;
use super::writes::Written;
use crate::files::recording::sheet;
use crate::files::text::with_folder;
use crate::tuning::note::in_ascii;
use crate::tuning::notes::Tuning;
use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A long list is sorted and flagged no more often than this, while its measurements come in.
const LONG_LIST: usize = 500;
const REFRESH_SECONDS: f64 = 0.25;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Column {
    #[default]
    File,
    Note,
    Cents,
    Measured,
    Stored,
    Confidence,
    Flag,
}

impl Column {
    /// What it sorts by. The files are listed by name already.
    fn value(self, index: usize, entry: &Entry) -> Option<f64> {
        match self {
            Self::File => Some(index as f64),
            Self::Note | Self::Measured => entry.measured_hz(),
            Self::Cents => Some(entry.nearest?.1),
            Self::Stored => entry.stored_hz(),
            Self::Confidence => Some(
                entry
                    .facts()?
                    .measured
                    .map_or(0.0, |pitch| pitch.confidence),
            ),
            // The worst come first.
            Self::Flag if entry.error().is_some() => Some(f64::MIN),
            Self::Flag => Some(-entry.flag?.cents().abs()),
        }
    }
}

#[derive(Default)]
pub struct SampleSet {
    pub root: PathBuf,
    /// By folder and name. Unsaved files of an earlier folder come last.
    pub entries: Vec<Entry>,
    pub current: usize,
    /// Set when another file becomes current, until the list has scrolled to it.
    pub has_moved: bool,
    /// Set when the folder or an unsaved pitch changes, until the app has noted it.
    pub has_news: bool,
    pub selection: BTreeSet<usize>,
    /// The entries that pass the filter, sorted.
    pub order: Vec<usize>,
    pub sorted_by: Column,
    pub is_descending: bool,
    pub filter: String,
    places: HashMap<PathBuf, usize>,
    /// The runs of entries that share a folder.
    ranks: Vec<Range<usize>>,
    /// What the notes and flags were worked out under, and when.
    tuning: Option<Tuning>,
    refreshed_at_s: f64,
    is_stale: bool,
}

impl SampleSet {
    pub fn entry(&self) -> Option<&Entry> {
        self.entries.get(self.current)
    }

    pub fn entry_at(&mut self, path: &Path) -> Option<&mut Entry> {
        self.is_stale = true;
        self.entries.get_mut(*self.places.get(path)?)
    }

    /// Returns the index of `first`. Unsaved pitches stay, even those of other folders.
    pub fn replace(&mut self, root: PathBuf, paths: Vec<PathBuf>, first: &Path) -> usize {
        let earlier = std::mem::take(&mut self.entries);
        (self.root, self.has_news) = (root, true);
        (self.places, self.ranks, self.selection, self.filter) = Default::default();
        paths.into_iter().for_each(|path| _ = self.add(path));
        for entry in earlier.iter().filter(|entry| entry.unsaved_hz.is_some()) {
            self.set_unsaved(&entry.path, entry.unsaved_hz);
        }
        self.sort();
        self.places.get(first).copied().unwrap_or(0)
    }

    fn add(&mut self, path: PathBuf) -> usize {
        let (index, mut entry) = (self.entries.len(), Entry::new(path));
        let within = entry.path.strip_prefix(&self.root).ok();
        entry.name = match within.filter(|_| self.root != Path::new("")) {
            Some(within) => within.display().to_string(),
            None => with_folder(&entry.path),
        };
        let is_same_rank = |last: &Entry| last.path.parent() == entry.path.parent();
        match self
            .ranks
            .last_mut()
            .filter(|_| self.entries.last().is_some_and(is_same_rank))
        {
            Some(rank) => rank.end += 1,
            None => self.ranks.push(index..index + 1),
        }
        self.places.insert(entry.path.clone(), index);
        self.entries.push(entry);
        self.is_stale = true;
        index
    }

    /// Returns the file's index. One that is not in the list joins it.
    pub fn set_unsaved(&mut self, path: &Path, hz: Option<f64>) -> usize {
        let index = self.places.get(path).copied();
        let index = index.unwrap_or_else(|| self.add(path.into()));
        self.entries[index].unsaved_hz = hz;
        (self.is_stale, self.has_news) = (true, true);
        index
    }

    /// Takes in a file's new stored pitch.
    pub fn take_in(&mut self, write: &Written) {
        let mut unsaved_hz = None;
        if let Some(entry) = self.entry_at(&write.path) {
            if let Some(Ok(scanned)) = &mut entry.scanned {
                scanned.facts.stored_hz = write.after.stored_hz;
            }
            unsaved_hz = entry.unsaved_hz;
        }
        // A nudge made during the write is still unsaved.
        if unsaved_hz == write.before.unsaved_hz && unsaved_hz != write.after.unsaved_hz {
            self.set_unsaved(&write.path, write.after.unsaved_hz);
        }
    }

    /// Sets it for the whole rank of the current file.
    pub fn set_harmonic(&mut self, harmonic: u32) {
        let rank = self.ranks.iter().find(|rank| rank.contains(&self.current));
        for entry in &mut self.entries[rank.cloned().unwrap_or_default()] {
            entry.harmonic = harmonic;
        }
        self.is_stale = true;
    }

    /// These entries, which are in order, and all that share a folder with one of them.
    pub fn with_neighbours(&self, indices: &[usize]) -> Vec<usize> {
        let holds_one = |rank: &&Range<usize>| {
            let first = indices.partition_point(|index| *index < rank.start);
            indices.get(first).is_some_and(|index| rank.contains(index))
        };
        self.ranks
            .iter()
            .filter(holds_one)
            .cloned()
            .flatten()
            .collect()
    }

    pub fn make_current(&mut self, index: usize) -> bool {
        if index < self.entries.len() {
            (self.current, self.has_moved) = (index, true);
            self.selection.clear();
        }
        index < self.entries.len()
    }

    pub fn row_of(&self, index: usize) -> Option<usize> {
        self.order.iter().position(|other| *other == index)
    }

    /// The file so many rows from the current one. If that is filtered out, it is the first.
    pub fn neighbour(&self, rows: isize) -> Option<usize> {
        let row = self.row_of(self.current);
        let row = row.map_or(Some(0), |row| row.checked_add_signed(rows))?;
        self.order.get(row).copied()
    }

    /// Brings the notes, the flags and the order up to date. A long list may have to wait, and then
    /// it returns for how many seconds.
    pub fn refresh(&mut self, now_s: f64, tuning: &Tuning) -> Option<f64> {
        if !self.is_stale && self.tuning.as_ref() == Some(tuning) {
            return None;
        }
        let is_recent =
            (self.refreshed_at_s..self.refreshed_at_s + REFRESH_SECONDS).contains(&now_s);
        if is_recent && self.entries.len() > LONG_LIST {
            return Some(REFRESH_SECONDS);
        }
        self.refreshed_at_s = now_s;
        self.refresh_now(tuning);
        None
    }

    /// The same, however long the list.
    pub fn refresh_now(&mut self, tuning: &Tuning) {
        (self.tuning, self.is_stale) = (Some(tuning.clone()), false);
        flags::mark(&mut self.entries, tuning);
        self.sort();
    }

    /// Applies the filter and the sorting. Files that lack the value come last either way.
    pub fn sort(&mut self) {
        let filter = self.filter.to_lowercase();
        let passes = |(_, entry): &(usize, &Entry)| {
            (filter.split_whitespace()).all(|word| entry.name.to_lowercase().contains(word))
        };
        let keyed = |(index, entry)| (self.sorted_by.value(index, entry), index);
        let mut rows: Vec<_> = self
            .entries
            .iter()
            .enumerate()
            .filter(passes)
            .map(keyed)
            .collect();
        rows.sort_by(|a, b| match (a.0, b.0) {
            (Some(a), Some(b)) if self.is_descending => b.total_cmp(&a),
            (Some(a), Some(b)) => a.total_cmp(&b),
            (None, None) => Ordering::Equal,
            (a, _) => a.map_or(Ordering::Greater, |_| Ordering::Less),
        });
        self.order = rows.into_iter().map(|(_, index)| index).collect();
    }

    /// The table as it is shown, with these names for the keys.
    pub fn sheet(&self, name_of: impl Fn(u8) -> String) -> Vec<sheet::Row> {
        let row = |entry: &Entry| {
            let flag = entry.flag.map(|flag| flag.to_string());
            let unread = entry.scanned.is_none().then_some("not yet measured");
            sheet::Row {
                file: entry.name.clone(),
                note: entry
                    .nearest
                    .map(|(note, off)| (in_ascii(&name_of(note.key)), off)),
                detected: entry.facts().and_then(|facts| facts.measured),
                stored_hz: entry.stored_hz(),
                remark: entry
                    .error()
                    .or(unread)
                    .or(flag.as_deref())
                    .unwrap_or_default()
                    .into(),
            }
        };
        self.order
            .iter()
            .map(|index| row(&self.entries[*index]))
            .collect()
    }
}
