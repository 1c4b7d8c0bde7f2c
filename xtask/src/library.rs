//! Checks the library as a program that depends on it gets it: without the default feature.

use crate::files::{fresh_folder, target_dir};
use crate::process::{cargo, output, run};
use crate::skips::Skips;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::Path;
use std::process::Command;

/// With the library itself, and what its build scripts and macros need.
const MAX_CRATES: usize = 30;
/// What a CLAP host and a VST3 host look for.
const ENTRY_POINTS: [&str; 2] = ["clap_entry", "GetPluginFactory"];

/// The dev build with all features must have been made first.
pub fn check(skips: &Skips) -> Result<()> {
    let tree = "tree --no-default-features --edges normal,build --prefix none";
    check_crates(&output(&mut cargo(tree))?)?;
    run(&mut cargo(
        "clippy --no-default-features --all-targets -- -D warnings",
    ))?;
    skips.run_cargo("", || Ok(cargo("test --no-default-features --lib")))?;
    check_symbols()?;
    run_examples()
}

/// `tree` has a line for each use of a crate, which starts with its name and version.
fn check_crates(tree: &str) -> Result<()> {
    let crates: BTreeSet<_> = tree
        .lines()
        .filter_map(|line| line.split(" (").next())
        .collect();
    let count = crates.len();
    ensure!(
        (1..=MAX_CRATES).contains(&count),
        "the library alone has {count} crates, and may have {MAX_CRATES}: {crates:?}"
    );
    eprintln!("The library alone has {count} crates.");
    Ok(())
}

fn check_symbols() -> Result<()> {
    // Both forms have the same file name, so in one folder each build would undo the other.
    let (target, file) = (
        target_dir()?,
        format!("debug/{DLL_PREFIX}piecewise{DLL_SUFFIX}"),
    );
    let apart = target.join("library");
    let mut build = cargo("build --no-default-features --config profile.dev.opt-level=0");
    run(build.arg("--target-dir").arg(&apart))?;
    let found = entry_points_in(&target.join(&file))?;
    ensure!(
        found == ENTRY_POINTS,
        "the search is faulty: in the plugin it finds only {found:?}"
    );
    let found = entry_points_in(&apart.join(&file))?;
    ensure!(found.is_empty(), "the library alone exports {found:?}");
    eprintln!("It exports no plugin's entry point.");
    Ok(())
}

/// Every system's table of exports holds the names as plain text.
fn entry_points_in(library: &Path) -> Result<Vec<&'static str>> {
    let bytes =
        fs::read(library).with_context(|| format!("could not read {}", library.display()))?;
    let text = String::from_utf8_lossy(&bytes);
    Ok(ENTRY_POINTS
        .into_iter()
        .filter(|name| text.contains(name))
        .collect())
}

/// Runs them as the Rust tests have built them. Each must write a WAV file of its own name.
fn run_examples() -> Result<()> {
    let (target, folder) = (target_dir()?, target_dir()?.join("example-output"));
    fresh_folder(&folder)?;
    for source in fs::read_dir("examples")? {
        let source = source?.path();
        let name = source.file_stem().context("an example has no name")?;
        run(Command::new(target.join("debug/examples").join(name)).current_dir(&folder))?;
        let wav = folder.join(name).with_extension("wav");
        ensure!(
            fs::read(&wav).is_ok_and(|bytes| bytes.get(8..12) == Some(b"WAVE")),
            "{} did not write {}",
            source.display(),
            wav.display()
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crate_counts_once_and_the_thirty_first_is_refused() {
        let tree: String = (0..30)
            .map(|n| format!("c{n} v1.0.0 (proc-macro)\nc{n} v1.0.0 (*)\n"))
            .collect();
        assert!(check_crates(&tree).is_ok());
        assert!(check_crates(&format!("{tree}c0 v2.0.0\n")).is_err());
        assert!(check_crates("").is_err());
    }
}
