//! Finds the recordings in a folder.

use super::folder_name::{FolderName, Role};
use crate::files::audio;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// The largest organs have some 50,000 recordings. More than this is a whole disk, opened by mistake.
const MAX_ENTRIES: usize = 250_000;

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
    walk(path, depth)
        .filter_map(|entry| audio_file(path, entry))
        .collect()
}

fn audio_file(
    root: &Path,
    entry: Result<DirEntry, walkdir::Error>,
) -> Option<Result<PathBuf, (PathBuf, String)>> {
    match entry {
        Ok(entry) => {
            (!is_folder(&entry) && audio::is_audio(entry.path())).then(|| Ok(entry.into_path()))
        }
        Err(error) => {
            let cause = error
                .io_error()
                .map_or(error.to_string(), ToString::to_string);
            Some(Err((error.path().unwrap_or(root).into(), cause)))
        }
    }
}

/// The recordings in a folder, rank by rank, without the releases of any among them. Also the
/// first folder that cannot be read, with the cause.
pub fn list_pipes(
    root: &Path,
    with_subfolders: bool,
) -> Result<(Vec<PathBuf>, Option<String>), String> {
    let depth = if with_subfolders { usize::MAX } else { 1 };
    let entries: Vec<_> = walk(root, depth).take(MAX_ENTRIES + 1).collect();
    if entries.len() > MAX_ENTRIES {
        return Err(format!(
            "{} holds over 250,000 files: open a folder within it.",
            root.display()
        ));
    }
    let (mut paths, mut trouble) = (Vec::new(), None);
    for listed in entries
        .into_iter()
        .filter_map(|entry| audio_file(root, entry))
    {
        match listed {
            Ok(path) => paths.push(path),
            Err((path, cause)) => _ = trouble.get_or_insert(format!("{}: {cause}", path.display())),
        }
    }
    paths.sort_by(|a, b| a.parent().cmp(&b.parent()));
    let holds_releases = |rank: &&[PathBuf]| {
        let mut folders = rank[0]
            .ancestors()
            .skip(1)
            .take_while(|folder| *folder != root);
        folders.any(|folder| FolderName::of(folder).role == Role::Releases)
    };
    let ranks = || paths.chunk_by(|a, b| a.parent() == b.parent());
    let pipes = ranks().filter(|rank| !holds_releases(rank)).flatten();
    let names: HashSet<_> = pipes.map(|path| path.file_name()).collect();
    let mut kept = Vec::new();
    for rank in ranks() {
        let is_release = holds_releases(&rank);
        let own = (rank.iter()).filter(|path| !is_release || !names.contains(&path.file_name()));
        kept.extend(own.cloned());
    }
    Ok((kept, trouble))
}

/// The folders in a folder, by name.
pub fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = walk(folder, 1).skip(1).flatten();
    entries.filter(is_folder).map(DirEntry::into_path).collect()
}
