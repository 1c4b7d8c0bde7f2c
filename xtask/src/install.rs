//! Copying the plugins to the folders where this user's hosts look.

use crate::build::{self, CLAP, Profile, VST3};
use crate::files::copy;
use anyhow::{Context, Error, Result};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub fn run() -> Result<()> {
    let bundles = build::bundles(Profile::Release)?;
    for (name, format) in [(CLAP, "CLAP"), (VST3, "VST3")] {
        let folder = plugin_folder(format).context("this user has no home folder")?;
        let to = folder.join(name);
        copy(&bundles.join(name), &to).map_err(|error| explain(error, &to))?;
        println!("Installed {}", to.display());
    }
    Ok(())
}

/// Windows lets nobody replace a plugin that is loaded, and says only that access is denied.
fn explain(error: Error, plugin: &Path) -> Error {
    const SHARING_VIOLATION: i32 = 32;
    let is_refusal = |cause: &io::Error| match cause.kind() {
        ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy => true,
        ErrorKind::PermissionDenied => cfg!(windows),
        _ => cfg!(windows) && cause.raw_os_error() == Some(SHARING_VIOLATION),
    };
    if !(plugin.exists() && error.downcast_ref().is_some_and(is_refusal)) {
        return error;
    }
    error.context(format!(
        "a host seems to have {} open, so the old one stays. Close your DAW and its plugin scanner, \
         and install again. The system said",
        plugin.display()
    ))
}

fn plugin_folder(format: &str) -> Option<PathBuf> {
    Some(if cfg!(windows) {
        dirs::data_local_dir()?.join("Programs/Common").join(format)
    } else if cfg!(target_os = "macos") {
        dirs::home_dir()?
            .join("Library/Audio/Plug-Ins")
            .join(format)
    } else {
        dirs::home_dir()?.join(format!(".{}", format.to_lowercase()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plugin_that_is_there_and_held_is_blamed_on_a_host() {
        let folder = tempfile::tempdir().unwrap();
        let blames_a_host = |kind: ErrorKind, plugin: &Path| {
            let error = Error::from(io::Error::from(kind)).context("could not copy");
            explain(error, plugin)
                .to_string()
                .contains("Close your DAW")
        };
        assert!(blames_a_host(ErrorKind::ResourceBusy, folder.path()));
        assert!(!blames_a_host(ErrorKind::StorageFull, folder.path()));
        assert!(!blames_a_host(
            ErrorKind::ResourceBusy,
            &folder.path().join(CLAP)
        ));
    }

    #[cfg(windows)]
    #[test]
    fn a_plugin_that_is_loaded_stays_whole_and_the_error_says_what_to_do() {
        #[link(name = "kernel32")]
        unsafe extern "system" {
            fn LoadLibraryA(path: *const std::ffi::c_char) -> isize;
        }
        let folder = tempfile::tempdir().unwrap();
        let (program, plugin) = (std::env::current_exe().unwrap(), folder.path().join(CLAP));
        copy(&program, &plugin).unwrap();
        let path = std::ffi::CString::new(plugin.to_str().unwrap()).unwrap();
        // SAFETY: the path ends in a zero. A program that is loaded as a library runs no code.
        assert_ne!(unsafe { LoadLibraryA(path.as_ptr()) }, 0);
        let error = explain(copy(Path::new("Cargo.toml"), &plugin).unwrap_err(), &plugin);
        assert!(error.to_string().contains("Close your DAW"), "{error:#}");
        assert!(std::fs::read(&plugin).unwrap() == std::fs::read(program).unwrap());
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
