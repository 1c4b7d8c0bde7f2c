//! Finds out what a path is, and what a folder holds. It may be slow, so it runs on a worker.

use std::path::{Path, PathBuf};

pub struct DirEntry {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

#[derive(Default)]
pub struct Listing {
    pub folder: PathBuf,
    /// Folders first, then the files with one of the extensions, each in the order of their names.
    pub entries: Vec<DirEntry>,
    /// The usual starting points that exist on this system.
    pub places: Vec<(String, PathBuf)>,
}

pub enum Found {
    File(PathBuf),
    /// A name that is free, in a folder that exists.
    Vacant(PathBuf),
    Folder(Listing),
}

/// The same as [`visit`], for a file to be written. It always gets the first extension.
pub fn visit_to_save(mut path: PathBuf, extensions: &[&str]) -> Result<Found, String> {
    let has_extension = path
        .extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extensions[0]));
    if !has_extension && !path.is_dir() {
        path.add_extension(extensions[0]);
    }
    match path.symlink_metadata().is_err() && path.parent().is_some_and(Path::is_dir) {
        true => Ok(Found::Vacant(path)),
        false => visit(path, extensions),
    }
}

pub fn visit(path: PathBuf, extensions: &[&str]) -> Result<Found, String> {
    let explain = |error| format!("Cannot open {}: {error}", path.display());
    if !path.metadata().map_err(explain)?.is_dir() {
        return Ok(Found::File(path));
    }
    let is_wanted = |entry: &DirEntry| {
        let extension = entry.path.extension().unwrap_or_default();
        let is_known = extensions
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known));
        !entry.name.starts_with('.') && (entry.is_folder || is_known)
    };
    let entries = path
        .read_dir()
        .map_err(explain)?
        .flatten()
        .map(|entry| DirEntry {
            name: entry.file_name().to_string_lossy().into(),
            is_folder: entry.path().is_dir(),
            path: entry.path(),
        });
    let mut entries: Vec<DirEntry> = entries.filter(is_wanted).collect();
    entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
    Ok(Found::Folder(Listing {
        folder: path,
        entries,
        places: places(),
    }))
}

fn places() -> Vec<(String, PathBuf)> {
    let named = [
        ("Home", dirs::home_dir()),
        ("Desktop", dirs::desktop_dir()),
        ("Documents", dirs::document_dir()),
        ("Downloads", dirs::download_dir()),
        ("Music", dirs::audio_dir()),
        ("Volumes", Some("/Volumes".into())),
        ("Media", Some("/media".into())),
        ("Computer", cfg!(unix).then(|| "/".into())),
    ];
    let named = named
        .into_iter()
        .filter_map(|(name, path)| Some((name.into(), path?)));
    let drives = ('C'..='Z').filter(|_| cfg!(windows));
    let drives = drives.map(|letter| (format!("{letter}:"), format!("{letter}:\\").into()));
    named
        .chain(drives)
        .filter(|(_, path): &(_, PathBuf)| path.is_dir())
        .collect()
}

/// A path as people type or paste it: in quotes, from `~`, or relative to the folder in view.
pub fn typed_path(text: &str, folder: &Path) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(path),
    }
}
