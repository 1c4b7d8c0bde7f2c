//! The user's folder of presets. Nothing in it is lost: a preset that is deleted or replaced is set
//! aside, and can be restored.

use super::{Preset, PresetError, format, is_name, load, read_text, same_name, sound_params};
use crate::files::atomic;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXTENSION: &str = "toml";
/// A deleted preset stays where it was, with this in place of its extension.
const DELETED: &str = "deleted";
/// Users may sort their presets into folders, this deep.
const MAX_DEPTH: usize = 4;
/// Leaves room for a number and an extension within the 255 bytes that file systems allow.
const MAX_STEM_BYTES: usize = 200;

/// Where this user's presets are kept. The folder may not exist yet.
pub fn user_folder() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("Piecewise").join("Presets"))
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder)
        .max_depth(MAX_DEPTH)
        .follow_links(true)
        .sort_by_file_name();
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let its_own = entry.path().extension().unwrap_or_default();
        entry.file_type().is_file() && !is_hidden && its_own.eq_ignore_ascii_case(extension)
    };
    let entries = entries.into_iter().flatten().filter(is_wanted);
    entries.map(walkdir::DirEntry::into_path).collect()
}

/// The preset files in a folder and its subfolders, in the order of their paths.
pub fn user_files(folder: &Path) -> Vec<PathBuf> {
    files(folder, EXTENSION)
}

/// What each of [`user_files`] holds.
pub fn list_user(folder: &Path) -> Vec<Result<Preset, PresetError>> {
    user_files(folder).iter().map(|path| load(path)).collect()
}

/// The files that [`delete`] has set aside.
pub fn deleted_files(folder: &Path) -> Vec<PathBuf> {
    files(folder, DELETED)
}

fn holds(path: &Path, name: &str) -> bool {
    load(path).is_ok_and(|preset| same_name(&preset.name, name))
}

/// Checks a name against the disk, where another window may have saved a moment ago.
fn check_name(name: &str, folder: &Path, own_file: Option<&Path>) -> Result<(), PresetError> {
    if !is_name(name) {
        return Err(PresetError::Name);
    }
    let is_rival = |path: &PathBuf| Some(&**path) != own_file && holds(path, name);
    match user_files(folder).into_iter().find(is_rival) {
        Some(path) => Err(PresetError::Taken(path)),
        None => Ok(()),
    }
}

fn text_of(preset: &Preset) -> Result<String, PresetError> {
    if !is_name(&preset.name) {
        return Err(PresetError::Name);
    }
    let mut preset = preset.clone();
    for param in sound_params() {
        let values = &mut preset.patch.values;
        values.set(param, param.spec().tidy(values.get(param)));
    }
    Ok(format::write(&preset))
}

/// Writes a preset to a file that the user has named.
pub fn save_as(preset: &Preset, path: &Path) -> Result<(), PresetError> {
    write(path, &text_of(preset)?).map_err(PresetError::of(path))
}

/// Writes a preset into the folder, and gives its file's path.
///
/// A preset of the same name is replaced only if it is the file `replacing`, wherever that lies.
/// It is then set aside as if [deleted](delete).
pub fn save(
    preset: &Preset,
    folder: &Path,
    replacing: Option<&Path>,
) -> Result<PathBuf, PresetError> {
    let text = text_of(preset)?;
    if let Some(path) = replacing.filter(|path| holds(path, &preset.name)) {
        let old = fs::read(path).map_err(PresetError::of(path))?;
        if old != text.as_bytes() {
            // A copy, so that the preset stays in its place if the new one cannot be written.
            let set_aside = |copy: &Path| atomic::write(copy, |file| file.write_all(&old));
            create(
                path.parent().unwrap_or(folder),
                &file_stem(path),
                DELETED,
                set_aside,
            )?;
            write(path, &text).map_err(PresetError::of(path))?;
        }
        return Ok(path.into());
    }
    check_name(&preset.name, folder, None)?;
    fs::create_dir_all(folder).map_err(PresetError::of(folder))?;
    create(folder, &stem(&preset.name), EXTENSION, |new| {
        write(new, &text)
    })
}

/// Gives a preset in the folder another name, and its file too. Gives the file's new path.
pub fn rename(path: &Path, name: &str, folder: &Path) -> Result<PathBuf, PresetError> {
    check_name(name, folder, Some(path))?;
    let text = format::renamed(&read_text(path)?, name).map_err(PresetError::in_text_of(path))?;
    write(path, &text).map_err(PresetError::of(path))?;
    if same_name(&file_stem(path), &stem(name)) {
        return Ok(path.into());
    }
    move_to(path, &stem(name), EXTENSION)
}

/// Takes a preset off the list, and gives the path from which it can be restored.
pub fn delete(path: &Path) -> Result<PathBuf, PresetError> {
    move_to(path, &file_stem(path), DELETED)
}

/// Brings a deleted preset back, beside any that has taken its name since.
pub fn restore(path: &Path) -> Result<PathBuf, PresetError> {
    move_to(path, &file_stem(path), EXTENSION)
}

fn file_stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    atomic::write(path, |file| file.write_all(text.as_bytes()))
}

fn move_to(path: &Path, stem: &str, extension: &str) -> Result<PathBuf, PresetError> {
    let folder = path.parent().unwrap_or(path);
    create(folder, stem, extension, |new| fs::rename(path, new))
}

/// Claims a file name that nothing has, with a number if need be, and lets `fill` replace the
/// empty file. Names that differ only in case count as one, so that the folder can be copied to
/// any system; whatever else the file system takes for the same name, it refuses to create.
fn create(
    folder: &Path,
    stem: &str,
    extension: &str,
    fill: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<PathBuf, PresetError> {
    let entries = folder.read_dir().map_err(PresetError::of(folder))?;
    let lower_case = |entry: fs::DirEntry| entry.file_name().to_string_lossy().to_lowercase();
    let taken: HashSet<String> = entries.flatten().map(lower_case).collect();
    let mut name = format!("{stem}.{extension}");
    for number in 2_u32.. {
        if !taken.contains(&name.to_lowercase()) {
            match File::create_new(folder.join(&name)) {
                Ok(_) => break,
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(PresetError::of(&folder.join(name))(error)),
            }
        }
        name = format!("{stem} {number}.{extension}");
    }
    let path = folder.join(name);
    fill(&path).map_err(|cause| {
        // It is our own empty file, and harmless if it stays.
        let _ = fs::remove_file(&path);
        PresetError::of(&path)(cause)
    })?;
    Ok(path)
}

/// Windows takes these names for devices, whatever follows a dot.
fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or(name);
    let base = base.trim_end().to_ascii_uppercase();
    let port = base.strip_prefix("COM").or(base.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*base)
        || port.is_some_and(|n| n.chars().count() == 1 && n.starts_with(char::is_numeric))
}

/// A name with whatever some file system would refuse or hide escaped.
fn stem(name: &str) -> String {
    let name = name.trim();
    let is_special = name.starts_with('.') || is_device(name);
    let escape = |(index, c): (usize, char)| {
        if r#"/\:*?"<>|%"#.contains(c) || (index == 0 && is_special) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.into()
        }
    };
    let mut stem: String = name.char_indices().map(escape).collect();
    stem.truncate(stem.floor_char_boundary(MAX_STEM_BYTES));
    stem
}
