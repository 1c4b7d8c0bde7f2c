//! Writes a file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Lets `fill` write a temporary file beside `path`, then renames it over `path`.
///
/// A symbolic link stays a link, and its target is replaced. An existing file keeps its
/// permissions, and a read-only one is refused. A device or a pipe is written directly.
pub fn write(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if let Some(metadata) = &existing {
        check_permission(metadata)?;
        let mut file = File::options().write(true).open(path)?;
        if !metadata.is_file() {
            return fill(&mut file);
        }
    }
    let target = follow_links(path);
    let folder = match target.parent() {
        Some(folder) if folder != Path::new("") => folder,
        _ => Path::new("."),
    };
    let mut temporary = tempfile::Builder::new()
        .prefix(".piecewise-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(metadata) = &existing {
        inherit(temporary.as_file(), metadata)?;
    }
    fill(temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map_err(|error| error.error)?;
    // Makes the rename durable, where a folder can be opened. The file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// A rename asks only the folder for permission, so this asks the file.
pub fn check_permission(metadata: &Metadata) -> io::Result<()> {
    if metadata.permissions().readonly() {
        let message = "the file is read-only";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, message));
    }
    Ok(())
}

/// The end of a chain of symbolic links, which need not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(next);
    }
    path
}

fn inherit(file: &File, original: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Each is kept if we may: only root can give a file away.
        let _ = fchown(file, None, Some(original.gid()));
        let _ = fchown(file, Some(original.uid()), None);
    }
    // Some file systems, such as FAT, give every file one mode and refuse to set it.
    if file.metadata()?.permissions() == original.permissions() {
        return Ok(());
    }
    file.set_permissions(original.permissions())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn original() -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("original");
        fs::write(&path, "old").unwrap();
        (folder, path)
    }

    #[test]
    fn the_original_is_whole_during_a_write_and_after_a_failed_one() {
        let (folder, path) = original();
        let result = write(&path, |file| {
            file.write_all(b"half")?;
            assert_eq!(fs::read(&path)?, b"old");
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(result.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_refused() {
        let (_folder, path) = original();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        let error = write(&path, |file| file.write_all(b"new")).unwrap_err();
        assert_eq!(error.to_string(), "the file is read-only");
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept_and_a_new_file_is_ordinary() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let (folder, path) = original();
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o7777;
        let fresh = folder.path().join("fresh");
        write(&fresh, |file| file.write_all(b"new")).unwrap();
        assert_eq!(mode(&fresh), mode(&path));

        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        let link = folder.path().join("link");
        symlink("original", &link).unwrap();
        write(&link, |file| file.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(mode(&path), 0o640);
    }
}
