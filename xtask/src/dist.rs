//! The release archive: the bundles, the app, the manual and the licences.

use crate::build::{self, CLAP, Profile, VST3};
use crate::files::{copy, fresh_folder, target_dir};
use crate::licences::Notices;
use crate::process::run;
use crate::{cross, system};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Both return the folder that the archive was made from.
pub fn for_this_system(profile: Profile) -> Result<PathBuf> {
    system::require(system::AUDIO)?;
    let bundles = build::bundles(profile)?;
    let processor = if profile == Profile::Universal {
        "universal"
    } else {
        ARCH
    };
    let notices = Notices::of_crates(profile.targets())?;
    pack(&bundles, [OS, processor], notices, &target_dir()?)
}

/// A dev build's archive stays among the ports, where nobody will ship it.
pub fn for_windows(profile: Profile) -> Result<PathBuf> {
    if cfg!(windows) {
        return for_this_system(profile);
    }
    let bundles = build::windows_bundles(profile)?;
    let mut notices = Notices::of_crates(&format!("--target {}", cross::WINDOWS))?;
    notices.add_cross_runtime()?;
    let home = match profile {
        Profile::Dev => cross::folder()?,
        _ => target_dir()?,
    };
    pack(&bundles, ["windows", "x86_64"], notices, &home)
}

fn pack(
    bundles: &Path,
    [os, processor]: [&str; 2],
    notices: Notices,
    home: &Path,
) -> Result<PathBuf> {
    let name = format!("piecewise-{}-{os}-{processor}", build::version()?);
    let dist = home.join("dist");
    let folder = dist.join(&name);
    fresh_folder(&folder)?;
    let (bundled_app, app, extension) = match os {
        "macos" => ("Piecewise.app", "Piecewise.app", "zip"),
        "windows" => ("Piecewise.exe", "piecewise.exe", "zip"),
        _ => ("Piecewise", "piecewise", "tar.gz"),
    };
    for (from, to) in [(CLAP, CLAP), (VST3, VST3), (bundled_app, app)] {
        copy(&bundles.join(from), &folder.join(to))?;
    }
    if os == "windows" {
        let twin = for_the_console(fs::read(folder.join(app))?);
        fs::write(
            folder.join("piecewise.com"),
            twin.context("the app is no Windows program")?,
        )?;
    }
    for item in ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"] {
        copy(Path::new(item), &folder.join(item))?;
    }
    fs::write(folder.join("LICENSE-THIRD-PARTY.txt"), notices.into_text())?;

    let archive = dist.join(format!("{name}.{extension}"));
    if archive.exists() {
        fs::remove_file(&archive)?;
    }
    // The tar of Windows and macOS can write a zip, and GNU's cannot.
    let is_gnu_zip = cfg!(target_os = "linux") && extension == "zip";
    let [program, flags] = if is_gnu_zip {
        ["zip", "-qr"]
    } else {
        ["tar", "-acf"]
    };
    let file_name = format!("{name}.{extension}");
    run(Command::new(program)
        .current_dir(&dist)
        .args([flags, &file_name, &name]))?;
    println!("Wrote {}", archive.display());
    Ok(folder)
}

/// A Windows shell does not wait for a program that has a window. It finds `piecewise.com` first:
/// the same program, but for the field of its header that asks for a console.
fn for_the_console(mut program: Vec<u8>) -> Option<Vec<u8>> {
    const HEADER_POINTER: usize = 0x3c;
    const SUBSYSTEM_IN_HEADER: usize = 92;
    const CONSOLE: u8 = 3;
    let header = u32::from_le_bytes(*program.get(HEADER_POINTER..)?.first_chunk()?) as usize;
    program
        .get(header..)
        .filter(|header| header.starts_with(b"PE\0\0"))?;
    *program.get_mut(header + SUBSYSTEM_IN_HEADER)? = CONSOLE;
    Some(program)
}
