//! The tests that could not run. Their runners count them as passed, so they are named at the end.

use crate::files::target_dir;
use crate::log;
use crate::process::{heading, run};
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// A reason that starts with one of these names something that `xtask` cannot provide. On Linux it
/// installs or sets up all else that a test may need.
const OUT_OF_OUR_HANDS: [&str; 3] = ["PIECEWISE_CORPUS", "clap-validator", "this machine"];

/// A file with a line for each skip: the test, a tab and the reason. The tests add to it through
/// `src/skip.rs` and `tests/hosts/conftest.py`.
pub struct Skips(PathBuf);

/// Runs a command's checks, and then names every skip. If the tests' needs `are_installed` by the
/// command, a skip for want of one fails it.
pub fn named(command: &str, are_installed: bool, checks: fn(&Skips) -> Result<()>) -> Result<()> {
    let folder = target_dir()?;
    fs::create_dir_all(&folder)?;
    let skips = Skips(folder.join(format!("skipped-by-{command}.txt")));
    fs::write(&skips.0, "")?;
    let result = checks(&skips);
    result.and(skips.report(are_installed))?;
    heading("Every check that ran has passed");
    Ok(())
}

impl Skips {
    /// Runs tests, which record their skips here. Their logs are shown only if they fail.
    pub fn run(&self, runner: &mut Command) -> Result<()> {
        log::run_for_results(runner.env("PIECEWISE_SKIPS", &self.0))
    }

    /// The same for a `cargo test`, which is built first, in plain view. `filters` are split at spaces.
    pub fn run_cargo(&self, filters: &str, tests: impl Fn() -> Result<Command>) -> Result<()> {
        run(tests()?.arg("--no-run"))?;
        let mut tests = tests()?;
        tests.arg("--").args(filters.split_whitespace());
        self.run(tests.env_remove("CARGO_TERM_QUIET"))
    }

    pub fn add(&self, check: &str, reason: &str) -> Result<()> {
        let before = fs::read_to_string(&self.0)?;
        Ok(fs::write(&self.0, format!("{before}{check}\t{reason}\n"))?)
    }

    fn report(&self, are_installed: bool) -> Result<()> {
        let text = fs::read_to_string(&self.0)?;
        let skips = by_reason(&text);
        if !skips.is_empty() {
            heading("Skipped, in whole or in part");
        }
        for (reason, tests) in &skips {
            eprintln!("{reason}:");
            tests.iter().for_each(|test| eprintln!("    {test}"));
        }
        let is_our_fault = |reason: &&str| {
            are_installed
                && !OUT_OF_OUR_HANDS
                    .iter()
                    .any(|start| reason.starts_with(start))
        };
        let faults: Vec<_> = skips.into_keys().filter(is_our_fault).collect();
        ensure!(
            faults.is_empty(),
            "tests were skipped for want of what this command sets up itself: {}",
            faults.join("; ")
        );
        Ok(())
    }
}

fn by_reason(text: &str) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut skips = BTreeMap::<_, BTreeSet<_>>::new();
    for line in text.lines() {
        let (test, reason) = line
            .split_once('\t')
            .unwrap_or((line, "no reason was given"));
        skips.entry(reason).or_default().insert(test);
    }
    skips
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_skip_fails_the_run_only_where_its_need_was_installed() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let skips = Skips(file.path().into());
        skips.add("a", "PIECEWISE_CORPUS is not set").unwrap();
        skips
            .add("b", "this machine cannot trap system calls")
            .unwrap();
        assert!(skips.report(true).is_ok());
        for test in ["d", "c", "d"] {
            skips.add(test, "flac is not installed").unwrap();
        }
        assert!(skips.report(false).is_ok());
        let error = skips.report(true).unwrap_err().to_string();
        assert!(error.ends_with("itself: flac is not installed"), "{error}");
        let text = fs::read_to_string(file.path()).unwrap();
        assert_eq!(by_reason(&text)["flac is not installed"], ["c", "d"].into());
    }
}
