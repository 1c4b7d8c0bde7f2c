//! Which presets the browser shows: those on a shelf that have the chosen tags and the words of the search.

use super::library::{Library, PresetEntry};
use crate::files::preset::about::FEATURED;
use crate::files::preset::{Preset, same_name};

#[derive(Clone, Default, PartialEq)]
pub enum Shelf {
    Featured,
    #[default]
    All,
    Favourites,
    Users,
    Category(String),
    Deleted,
}

impl Shelf {
    pub fn name(&self) -> &str {
        match self {
            Self::Featured => "Featured",
            Self::All => "All presets",
            Self::Favourites => "Favourites",
            Self::Users => "My presets",
            Self::Category(name) => name,
            Self::Deleted => "Deleted",
        }
    }

    pub fn help(&self) -> String {
        match self {
            Self::Featured => "Sounds of every kind, to try first.".into(),
            Self::All => "The factory's presets and your own.".into(),
            Self::Favourites => {
                "The presets with a star, in the order of their MIDI program numbers.".into()
            }
            Self::Users => "The presets that you have saved.".into(),
            Self::Category(name) => format!("The category {name}."),
            Self::Deleted => {
                "Presets that you have deleted or replaced. They can be restored.".into()
            }
        }
    }

    pub fn holds(&self, entry: &PresetEntry, library: &Library) -> bool {
        match self {
            _ if entry.is_deleted() => *self == Self::Deleted,
            Self::Featured => entry.preset.tags.iter().any(|tag| tag == FEATURED),
            Self::All => true,
            Self::Favourites => library.is_favourite(&entry.preset.name),
            Self::Users => entry.users_file().is_some(),
            Self::Category(name) => same_name(name, &entry.preset.category),
            Self::Deleted => false,
        }
    }
}

#[derive(Default)]
pub struct Query {
    pub shelf: Shelf,
    pub search: String,
    pub tags: Vec<String>,
}

impl Query {
    /// The entries that match. Those whose name and category have all the words come before those
    /// that need their tags or description. The favourites come in their own order.
    pub fn matches(&self, library: &Library) -> Vec<usize> {
        let (search, entries) = (self.search.to_lowercase(), &library.entries);
        let has_words = |text: &str| {
            let text = text.to_lowercase();
            search.split_whitespace().all(|word| text.contains(word))
        };
        let title = |preset: &Preset| format!("{} {}", preset.name, preset.category);
        let is_match = |entry: &PresetEntry| {
            let Preset {
                tags, description, ..
            } = &*entry.preset;
            self.shelf.holds(entry, library)
                && self.tags.iter().all(|tag| tags.contains(tag))
                && has_words(&format!(
                    "{} {} {description}",
                    title(&entry.preset),
                    tags.join(" ")
                ))
        };
        let mut matches = Vec::from_iter((0..entries.len()).filter(|n| is_match(&entries[*n])));
        if self.shelf == Shelf::Favourites {
            matches.sort_by_cached_key(|index| library.place_of(&entries[*index].preset.name));
        } else {
            matches.sort_by_cached_key(|index| !has_words(&title(&entries[*index].preset)));
        }
        matches
    }

    pub fn toggle(&mut self, tag: &str) {
        match self.tags.iter().position(|chosen| chosen == tag) {
            Some(index) => _ = self.tags.remove(index),
            None => self.tags.push(tag.into()),
        }
    }
}
