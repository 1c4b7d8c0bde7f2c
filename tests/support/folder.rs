//! A temporary folder for recordings.

/// Its name is random, and one such as `.tmpQ7r5ab` would be taken for a folder of releases.
pub fn for_recordings() -> tempfile::TempDir {
    let folders = std::iter::repeat_with(|| tempfile::tempdir().unwrap());
    let is_plain = |folder: &tempfile::TempDir| {
        let name = folder.path().file_name().unwrap().to_string_lossy();
        !name.contains(char::is_numeric)
    };
    folders.take(1_000).find(is_plain).unwrap()
}
