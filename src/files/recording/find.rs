//! Finds the recordings in a folder.

use crate::files::audio;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

fn is_hidden(entry: &DirEntry) -> bool {
    // Among them are the `._` twins that macOS leaves beside each file.
    entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn walk(
    folder: &Path,
    depth: usize,
) -> impl Iterator<Item = Result<DirEntry, walkdir::Error>> + use<> {
    let walk = WalkDir::new(folder).max_depth(depth).sort_by_file_name();
    walk.into_iter().filter_entry(|entry| !is_hidden(entry))
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_dir() || (entry.path_is_symlink() && entry.path().is_dir())
}

/// The audio files down to `depth` folders deep, by name, and the folders that cannot be read.
/// A path that is not a folder stands for itself.
pub fn list(path: &Path, depth: usize) -> Vec<Result<PathBuf, (PathBuf, String)>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let listed = walk(path, depth).filter_map(|entry| match entry {
        Ok(entry) => {
            (!is_folder(&entry) && audio::is_audio(entry.path())).then(|| Ok(entry.into_path()))
        }
        Err(error) => {
            let cause = error
                .io_error()
                .map_or(error.to_string(), ToString::to_string);
            Some(Err((error.path().unwrap_or(path).into(), cause)))
        }
    });
    listed.collect()
}

/// The folders in a folder, by name.
pub fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = walk(folder, 1).skip(1).flatten();
    entries.filter(is_folder).map(DirEntry::into_path).collect()
}
