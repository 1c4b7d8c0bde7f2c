//! The names of the user's favourite presets: a text file beside the presets, one name a line.

use super::{MAX_BYTES, PresetError, same_name};
use crate::files::{atomic, text};
use std::io::{self, Write};
use std::path::Path;

const FILE_NAME: &str = "Favourites.txt";

pub fn read(folder: &Path) -> Result<Vec<String>, PresetError> {
    let path = folder.join(FILE_NAME);
    match text::read(&path, MAX_BYTES) {
        Ok(text) => {
            let names = text.lines().map(str::trim).filter(|name| !name.is_empty());
            Ok(names.map(String::from).collect())
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) => Err(PresetError::of(&path)(error)),
    }
}

/// Changes one name in the list as it stands on the disk, which other windows change too.
pub fn set(folder: &Path, name: &str, is_favourite: bool) -> Result<(), PresetError> {
    let mut names = read(folder)?;
    names.retain(|other| !same_name(other, name));
    names.extend(is_favourite.then(|| name.into()));
    let path = folder.join(FILE_NAME);
    let write = |file: &mut std::fs::File| names.iter().try_for_each(|n| writeln!(file, "{n}"));
    std::fs::create_dir_all(folder)
        .and_then(|()| atomic::write(&path, write))
        .map_err(PresetError::of(&path))
}
