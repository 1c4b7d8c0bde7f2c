//! The presets that the window knows of, as last read from the disk.

use crate::files::preset::about::FEATURED;
use crate::files::preset::{self, Preset, favourites};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a preset lives.
#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    Factory,
    User(PathBuf),
    Deleted(PathBuf),
}

#[derive(Clone)]
pub struct PresetEntry {
    pub preset: Arc<Preset>,
    pub location: Location,
}

impl PresetEntry {
    pub fn is_deleted(&self) -> bool {
        matches!(self.location, Location::Deleted(_))
    }

    /// Its file, if it is one of the user's and not deleted.
    pub fn users_file(&self) -> Option<&PathBuf> {
        match &self.location {
            Location::User(path) => Some(path),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Library {
    /// The factory's presets, then the user's.
    pub entries: Vec<PresetEntry>,
    pub favourites: Vec<String>,
    /// What is wrong with each file that could not be read.
    pub errors: Vec<String>,
}

impl Library {
    pub fn factory() -> Self {
        let entry = |preset: &Preset| PresetEntry {
            preset: Arc::new(preset.clone()),
            location: Location::Factory,
        };
        Self {
            entries: preset::factory().iter().map(entry).collect(),
            ..Self::default()
        }
    }

    /// It may be slow, so it runs on a worker.
    pub fn read(folder: &Path) -> Self {
        let mut library = Self::factory();
        match favourites::read(folder) {
            Ok(names) => library.favourites = names,
            Err(error) => library.errors.push(error.to_string()),
        }
        let mut add = |paths: Vec<PathBuf>, location: fn(PathBuf) -> Location| {
            for path in paths {
                match preset::load(&path) {
                    Ok(preset) => library.entries.push(PresetEntry {
                        preset: Arc::new(preset),
                        location: location(path),
                    }),
                    Err(error) => library.errors.push(error.to_string()),
                }
            }
        };
        add(preset::user_files(folder), Location::User);
        add(preset::deleted_files(folder), Location::Deleted);
        library
    }

    pub fn is_favourite(&self, name: &str) -> bool {
        self.place_of(name).is_some()
    }

    /// Among the favourites, counted from 0.
    pub fn place_of(&self, name: &str) -> Option<usize> {
        favourites::place_of(&self.favourites, name)
    }

    /// The entry that a favourite of this name stands for.
    pub fn last_named(&self, name: &str) -> Option<usize> {
        let is_it = |it: &PresetEntry| !it.is_deleted() && preset::same_name(&it.preset.name, name);
        self.entries.iter().rposition(is_it)
    }

    /// The number, counted from 1, of the program change that chooses this entry.
    pub fn program_of(&self, index: usize) -> Option<usize> {
        let name = &self.entries[index].preset.name;
        let place = self
            .place_of(name)
            .filter(|place| *place < favourites::PROGRAMS)?;
        (self.last_named(name) == Some(index)).then_some(place + 1)
    }

    /// The user's first, and within that the commonest. The featured presets have a shelf instead.
    pub fn tags(&self) -> Vec<String> {
        let mut counts: BTreeMap<&str, (bool, usize)> = BTreeMap::new();
        for entry in self.entries.iter().filter(|entry| !entry.is_deleted()) {
            for tag in entry.preset.tags.iter().filter(|tag| *tag != FEATURED) {
                let (is_users, count) = counts.entry(tag).or_default();
                (*is_users, *count) = (*is_users || entry.users_file().is_some(), *count + 1);
            }
        }
        let mut tags = Vec::from_iter(counts);
        tags.sort_by_key(|(_, rank)| Reverse(*rank));
        tags.into_iter().map(|(tag, _)| tag.into()).collect()
    }

    /// In the order in which they first appear.
    pub fn categories(&self) -> Vec<String> {
        let mut categories: Vec<String> = Vec::new();
        for entry in self.entries.iter().filter(|entry| !entry.is_deleted()) {
            let category = &entry.preset.category;
            let is_it = |known: &String| preset::same_name(known, category);
            if !category.is_empty() && !categories.iter().any(is_it) {
                categories.push(category.clone());
            }
        }
        categories
    }
}
