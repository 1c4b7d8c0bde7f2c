//! `ports`: as much of Windows, ARM and macOS as can be tried on Debian.

use crate::build::{self, Profile};
use crate::cross::{self, APPLE_SILICON, ARM_LINUX, WINDOWS};
use crate::process::{heading, run};
use crate::wine::Wine;
use crate::{dist, python, system};
use anyhow::{Result, ensure};

/// The modules that hold or use vector code.
const DSP_TESTS: &str = "oscillator:: dither:: filter:: state_space:: synth::";

pub fn all() -> Result<()> {
    use system::{ARM, CROSS, MINGW, PYTHON, VIRTUAL_SCREEN, WINDOW, WINE};
    // Any question comes now, and not after the long builds.
    require(&[ARM, CROSS, MINGW, PYTHON, VIRTUAL_SCREEN, WINDOW, WINE].concat())?;
    windows()?;
    neon()?;
    mac()?;
    heading("Every port has passed");
    Ok(())
}

fn require(needs: &[system::Need]) -> Result<()> {
    ensure!(
        cfg!(all(target_os = "linux", target_arch = "x86_64")),
        "the ports are tried on Debian, on x86-64"
    );
    system::require(needs)
}

pub fn windows() -> Result<()> {
    require(&[system::CROSS, system::MINGW, system::WINE].concat())?;
    heading("Windows: the package, under Wine");
    let package = dist::for_windows(Profile::Dev)?;
    let wine = Wine::start()?;
    let mut pytest = python::pytest("tests/hosts/wine.py")?;
    run(wine.enter(&mut pytest).env("PIECEWISE_BUNDLES", &package))?;

    heading("Windows: the Rust tests, under Wine");
    for tests in [
        "--features standalone --tests --no-fail-fast",
        "--package xtask",
    ] {
        run(wine
            .enter(&mut cross::cargo("test", WINDOWS, tests)?)
            .env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine")
            .env("PIECEWISE_CLAP", package.join(build::CLAP))
            .env("PIECEWISE_OPEN_WINDOWS", "1"))?;
    }
    Ok(())
}

pub fn neon() -> Result<()> {
    require(&[system::CROSS, system::ARM].concat())?;
    heading("NEON: the DSP's tests, under qemu");
    let mut tests = cross::cargo("test", ARM_LINUX, &format!("--lib -- {DSP_TESTS}"))?;
    let setting = |name| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
    run(tests
        .env(setting("LINKER"), "aarch64-linux-gnu-gcc")
        .env(setting("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu"))
}

pub fn mac() -> Result<()> {
    require(system::CROSS)?;
    heading("Apple Silicon: clippy");
    run(&mut cross::cargo(
        "clippy",
        APPLE_SILICON,
        "--features standalone -- -D warnings",
    )?)
}
