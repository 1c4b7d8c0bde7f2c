//! Presets: the factory's, and the user's own files.

pub mod about;
mod factory;
pub mod favourites;
mod folder;
mod format;
mod lookalikes;
mod outline;
pub mod random;
#[cfg(test)]
mod tests;

pub use factory::factory;
pub use folder::{
    delete, deleted_files, list_user, rename, restore, save, save_as, user_files, user_folder,
};
pub use format::{decode, parse, write};

use super::text;
use crate::synth::params::{Param, Scope};
use crate::synth::patch::{MacroNames, Patch};
use std::io;
use std::path::{Path, PathBuf};

/// A preset with three full tables takes 4.7 MB, and twice that as UTF-16.
const MAX_BYTES: u64 = 10 << 20;
pub const MAX_NAME_CHARS: usize = 60;
pub const MAX_MACRO_CHARS: usize = 24;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    pub name: String,
    pub category: String,
    pub description: String,
    pub tags: Vec<String>,
    pub macro_names: MacroNames,
    pub patch: Patch,
}

#[derive(Debug, thiserror::Error)]
pub enum PresetError {
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("{}: {cause}", path.display())]
    Format {
        path: PathBuf,
        cause: format::FormatError,
    },
    #[error("a preset's name has 1 to {MAX_NAME_CHARS} characters, on one line")]
    Name,
    #[error("you already have a preset of this name, in {}", .0.display())]
    Taken(PathBuf),
}

impl PresetError {
    fn of(path: &Path) -> impl FnOnce(io::Error) -> Self {
        let path = path.into();
        |cause| Self::File { path, cause }
    }

    fn in_text_of(path: &Path) -> impl FnOnce(format::FormatError) -> Self {
        let path = path.into();
        |cause| Self::Format { path, cause }
    }
}

impl Preset {
    /// Gives a patch this sound. Its tuning, drone and dither stay as they are.
    pub fn apply(&self, patch: &mut Patch) {
        for param in sound_params() {
            patch.values.set(param, self.patch.values.get(param));
        }
        patch.drawings = self.patch.drawings.clone();
        patch.patterns = self.patch.patterns;
    }
}

fn sound_params() -> impl Iterator<Item = Param> {
    Param::all().filter(|param| param.spec().scope == Scope::Sound)
}

fn read_text(path: &Path) -> Result<String, PresetError> {
    let bytes = text::read_bytes(path, MAX_BYTES).map_err(PresetError::of(path))?;
    decode(&bytes).map_err(PresetError::in_text_of(path))
}

pub fn load(path: &Path) -> Result<Preset, PresetError> {
    parse(&read_text(path)?).map_err(PresetError::in_text_of(path))
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARS).contains(&name.trim().chars().count()) && !name.contains(char::is_control)
}

/// Whether users would take two names for one.
pub fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}
