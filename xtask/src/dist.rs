//! The release archive: the bundles, the app, the manual and the licences.

use crate::build::{self, CLAP, Profile, VST3};
use crate::files::{copy, fresh_folder, target_dir};
use crate::process::{self, cargo, output};
use crate::system;
use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, Metadata, MetadataCommand};
use std::collections::BTreeMap;
use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

pub fn run(profile: Profile) -> Result<()> {
    system::require(system::AUDIO)?;
    let bundles = build::bundles(profile)?;
    let metadata = MetadataCommand::new()
        .features(CargoOpt::AllFeatures)
        .exec()?;
    let version = &metadata.root_package().context("no package")?.version;
    let is_universal = profile == Profile::Universal;
    let processor = if is_universal { "universal" } else { ARCH };
    let name = format!("piecewise-{version}-{OS}-{processor}");

    let dist = target_dir()?.join("dist");
    let folder = dist.join(&name);
    fresh_folder(&folder)?;
    let (bundled_app, app, extension) = match OS {
        "macos" => ("Piecewise.app", "Piecewise.app", "zip"),
        "windows" => ("Piecewise.exe", "piecewise.exe", "zip"),
        _ => ("Piecewise", "piecewise", "tar.gz"),
    };
    for (from, to) in [(CLAP, CLAP), (VST3, VST3), (bundled_app, app)] {
        copy(&bundles.join(from), &folder.join(to))?;
    }
    for item in ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"] {
        copy(Path::new(item), &folder.join(item))?;
    }
    let notices = third_party_notices(&metadata)?;
    fs::write(folder.join("LICENSE-THIRD-PARTY.txt"), notices)?;

    let archive = format!("{name}.{extension}");
    let mut tar = Command::new("tar");
    process::run(tar.current_dir(&dist).args(["-acf", &archive, &name]))?;
    println!("Wrote {}", dist.join(archive).display());
    Ok(())
}

/// Every crate in the binaries with its licence, and then each distinct licence text.
fn third_party_notices(metadata: &Metadata) -> Result<String> {
    let tree = "tree --features standalone --edges normal,no-proc-macro --prefix none";
    let linked = output(&mut cargo(tree))?;
    let mut notices = String::from("Piecewise contains these crates from crates.io.\n\n");
    let mut users_of_text = BTreeMap::<String, Vec<String>>::new();
    for package in metadata.packages.iter().filter(|p| p.source.is_some()) {
        let name = format!("{} v{}", package.name, package.version);
        if linked.lines().any(|line| line == name) {
            let licence = package.license.as_deref().unwrap_or("see below");
            notices += &format!("{name}: {licence}\n");
            let folder = package.manifest_path.parent().context("no crate folder")?;
            for text in licence_texts(folder.as_std_path(), 2)? {
                users_of_text.entry(text).or_default().push(name.clone());
            }
        }
    }
    for (text, users) in users_of_text {
        notices += &format!("\n{:=<80}\n{}\n\n{text}\n", "", users.join(", "));
    }
    Ok(notices)
}

/// Fonts keep their licences a folder down, hence the depth.
fn licence_texts(folder: &Path, depth: usize) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let is_licence = ["LICEN", "COPYING", "NOTICE", "OFL", "UFL"]
            .iter()
            .any(|word| name.starts_with(word));
        if entry.path().is_dir() {
            if depth > 1 {
                texts.extend(licence_texts(&entry.path(), depth - 1)?);
            }
        } else if is_licence {
            let bytes = fs::read(entry.path())?;
            texts.push(String::from_utf8_lossy(&bytes).trim().to_owned());
        }
    }
    Ok(texts)
}
