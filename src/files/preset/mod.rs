//! Presets: the factory's, and the user's own files.

mod factory;
mod format;
#[cfg(test)]
mod tests;

pub use factory::factory;
pub use format::parse;

use super::{atomic, text};
use crate::synth::params::{Param, Scope};
use crate::synth::patch::Patch;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXTENSION: &str = "toml";
/// A preset with every point in use takes 20 kB.
const MAX_BYTES: u64 = 1 << 20;
const MAX_NAME_CHARS: usize = 60;
/// Users may sort their presets into folders, this deep.
const MAX_DEPTH: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub name: String,
    pub category: String,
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
}

impl Preset {
    /// Gives a patch this sound. Its tuning, drone and dither stay as they are.
    pub fn apply(&self, patch: &mut Patch) {
        for param in sound_params() {
            patch.values.set(param, self.patch.values.get(param));
        }
        patch.drawings = self.patch.drawings.clone();
    }
}

fn sound_params() -> impl Iterator<Item = Param> {
    Param::all().filter(|param| param.spec().scope == Scope::Sound)
}

/// Where this user's presets are kept. The folder may not exist yet.
pub fn user_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("Piecewise").join("Presets"))
}

/// Each preset file in a folder and its subfolders, in the order of their paths.
pub fn list_user(folder: &Path) -> Vec<Result<Preset, PresetError>> {
    let entries = walkdir::WalkDir::new(folder)
        .max_depth(MAX_DEPTH)
        .follow_links(true)
        .sort_by_file_name();
    let is_preset = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        entry.file_type().is_file()
            && !is_hidden
            && entry
                .path()
                .extension()
                .is_some_and(|e| e.eq_ignore_ascii_case(EXTENSION))
    };
    entries
        .into_iter()
        .flatten()
        .filter(is_preset)
        .map(|entry| load(entry.path()))
        .collect()
}

pub fn load(path: &Path) -> Result<Preset, PresetError> {
    let text = text::read(path, MAX_BYTES).map_err(|cause| PresetError::File {
        path: path.into(),
        cause,
    })?;
    parse(&text).map_err(|cause| PresetError::Format {
        path: path.into(),
        cause,
    })
}

/// Writes a preset into a folder, in place of any that has its name. Gives the file's path.
pub fn save(preset: &Preset, folder: &Path) -> Result<PathBuf, PresetError> {
    if !is_name(&preset.name) {
        return Err(PresetError::Name);
    }
    let path = folder.join(file_name(preset.name.trim()));
    std::fs::create_dir_all(folder)
        .and_then(|()| {
            atomic::write(&path, |file| {
                file.write_all(format::write(preset).as_bytes())
            })
        })
        .map_err(|cause| PresetError::File {
            path: path.clone(),
            cause,
        })?;
    Ok(path)
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARS).contains(&name.trim().chars().count()) && !name.contains(char::is_control)
}

/// Escapes what some file system would refuse or hide, so that two names never share a file.
fn file_name(name: &str) -> String {
    let escape = |(index, c): (usize, char)| match c {
        '/' | '\\' | ':' | '*' | '?' | '"' | '<' | '>' | '|' | '%' => {
            format!("%{:02X}", u32::from(c))
        }
        '.' if index == 0 => "%2E".into(),
        _ => c.into(),
    };
    format!(
        "{}.{EXTENSION}",
        name.char_indices().map(escape).collect::<String>()
    )
}
