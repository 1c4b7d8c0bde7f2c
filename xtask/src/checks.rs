//! `test`, and the longer checks that it leaves out.

use crate::build::{self, CLAP, Profile};
use crate::process::{cargo, heading, run, succeeds};
use crate::screen::Screen;
use crate::skips::Skips;
use crate::{desktop, library, log, python, system};
use anyhow::{Result, ensure};
use std::path::Path;
use std::process::Command;

const NO_VALIDATOR: &str =
    "clap-validator is not on PATH. It comes from https://github.com/free-audio/clap-validator";

pub fn all(skips: &Skips) -> Result<()> {
    use system::{AUDIO, ENCODERS, HOSTS, PYTHON, VIRTUAL_SCREEN, WINDOW};
    // Any question comes now, and not after the long builds.
    system::require(&[AUDIO, ENCODERS, HOSTS, PYTHON, VIRTUAL_SCREEN, WINDOW].concat())?;

    heading("Format, lints and API docs");
    run(&mut cargo("fmt --all --check"))?;
    let clippy = "clippy --workspace --all-targets --all-features -- -D warnings";
    run(&mut cargo(clippy))?;
    // As a plain `cargo build` sees the source.
    run(&mut cargo("check --locked"))?;
    run(&mut cargo("clippy -- -D warnings"))?;
    run(cargo("doc --no-deps --lib").env("RUSTDOCFLAGS", "-D warnings"))?;
    for tool in [
        "ruff check .",
        "ruff format --check .",
        "mypy xtask/figures assets",
    ] {
        run(python::tools()?.arg("-m").args(tool.split(' ')))?;
    }

    heading("Rust tests");
    let bundles = build::bundles(Profile::Dev)?;
    let screen = cfg!(target_os = "linux").then(|| Screen::start(1920, 1080));
    let screen = screen.transpose()?;
    skips.run_cargo("", || {
        let mut tests = cargo("test --all-features");
        tests.env("PIECEWISE_CLAP", bundles.join(CLAP));
        if let Some(screen) = &screen {
            screen.enter(tests.env("PIECEWISE_OPEN_WINDOWS", "1"));
        }
        Ok(tests)
    })?;
    skips.run_cargo("", || Ok(cargo("test --package xtask")))?;

    heading("The library, without the default feature");
    library::check(skips)?;

    heading("Other hosts");
    skips.run(&mut pytest(&bundles, screen.as_ref(), "tests/hosts")?)?;
    if screen.is_some() {
        heading("The app, under a virtual mouse");
        desktop::check()?;
    } else {
        let checks = "the app under a virtual mouse, and the tests that are built only for Linux";
        skips.add(checks, "this machine does not run Linux")?;
    }

    if has_validator() {
        heading("clap-validator");
        run_validator(&bundles)
    } else {
        skips.add("clap-validator validate", NO_VALIDATOR)
    }
}

pub fn validate(profile: Profile) -> Result<()> {
    ensure!(has_validator(), NO_VALIDATOR);
    run_validator(&build::bundles(profile)?)
}

pub fn daws(skips: &Skips) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this check runs on Linux only");
    system::require(system::DAWS)?;
    let bundles = build::bundles(Profile::Dev)?;
    skips.run(&mut pytest(&bundles, None, "tests/hosts/daws.py")?)
}

pub fn soak() -> Result<()> {
    run(&mut cargo(
        "test --lib a_thousand_draws -- --ignored --nocapture",
    ))?;
    let mut test = cargo("test --test clap -- soak --nocapture");
    test.env(
        "PIECEWISE_CLAP",
        build::bundles(Profile::Release)?.join(CLAP),
    );
    run(test.env("PIECEWISE_SOAK_SECONDS", "3600"))
}

fn pytest(bundles: &Path, screen: Option<&Screen>, tests: &str) -> Result<Command> {
    let mut python = python::pytest(tests)?;
    if let Some(screen) = screen {
        screen.enter(&mut python);
    }
    python.env("PIECEWISE_BUNDLES", bundles);
    Ok(python)
}

fn has_validator() -> bool {
    succeeds(Command::new("clap-validator").arg("--help"))
}

fn run_validator(bundles: &Path) -> Result<()> {
    let mut validator = Command::new("clap-validator");
    validator.args(["validate", "--only-failed"]);
    log::run_for_results(validator.arg(bundles.join(CLAP)))
}
