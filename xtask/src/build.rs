//! Building the app and the plugin bundles.

use crate::files::target_dir;
use crate::process::{cargo, run};
use crate::{cross, mac, system};
use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;
use std::path::PathBuf;

/// The plugins' names in the folder that [`bundles`] returns.
pub const CLAP: &str = "Piecewise.clap";
pub const VST3: &str = "Piecewise.vst3";

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Dev,
    Release,
    /// A release for both kinds of Mac.
    Universal,
}

impl Profile {
    /// As flags for cargo.
    pub fn targets(self) -> &'static str {
        match self {
            Self::Universal => "--target x86_64-apple-darwin --target aarch64-apple-darwin",
            _ => "",
        }
    }

    fn flags(self) -> String {
        let release = if self == Self::Dev { "" } else { "--release" };
        format!("{release} {}", self.targets())
    }
}

pub fn version() -> Result<String> {
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let package = metadata.root_package().context("no package")?;
    Ok(package.version.to_string())
}

fn compile(profile: Profile, has_window: bool) -> Result<()> {
    let features = match (has_window, profile) {
        (false, _) => "",
        // With a test among the targets, the dependencies are those that `test` builds anyway.
        (true, Profile::Dev) => "--all-features --lib --bins --test clap",
        (true, _) => "--features standalone",
    };
    run(&mut cargo(&format!("build {} {features}", profile.flags())))
}

/// Builds `piecewise` with its window, and returns its path.
pub fn app(profile: Profile) -> Result<PathBuf> {
    system::require(system::AUDIO)?;
    compile(profile, true)?;
    let folder = if profile == Profile::Dev {
        "debug"
    } else {
        "release"
    };
    let name = format!("piecewise{}", std::env::consts::EXE_SUFFIX);
    Ok(target_dir()?.join(folder).join(name))
}

/// Builds the plugins and the app, and returns their folder. It needs no system package.
pub fn bundles(profile: Profile) -> Result<PathBuf> {
    let missing = system::missing(system::AUDIO).join(" ");
    if !missing.is_empty() {
        eprintln!("note: the plugins will be whole, but the app has no window without: {missing}");
    }
    compile(profile, missing.is_empty())?;
    // The bundler reads HOME/PROFILE and writes HOME/bundled. A home of their own keeps the dev
    // bundles from replacing the release ones.
    let (home, flag) = match profile {
        Profile::Dev => (target_dir()?.join("debug"), "--profile=."),
        _ => (target_dir()?, "--release"),
    };
    let is_universal = profile == Profile::Universal;
    nice_plug_xtask::bundle(&home, "piecewise", &[flag.into()], is_universal)?;
    let bundles = home.join("bundled");
    if cfg!(target_os = "macos") {
        mac::finish(&bundles, &version()?, "codesign")?;
    }
    Ok(bundles)
}

/// The same for Windows, from Debian.
pub fn windows_bundles(profile: Profile) -> Result<PathBuf> {
    ensure!(
        cfg!(target_os = "linux"),
        "Windows builds are made on Windows or on Debian"
    );
    system::require(&[system::CROSS, system::MINGW].concat())?;
    let (flags, bundler_flag) = match profile {
        // With a test among the targets, the dependencies are those that the tests need anyway.
        Profile::Dev => ("--lib --bins --test clap", "--profile=debug"),
        _ => ("--release", "--release"),
    };
    let flags = format!("--features standalone {flags}");
    run(&mut cross::cargo("build", cross::WINDOWS, &flags)?)?;
    let home = cross::folder()?;
    let flags = [bundler_flag.into(), format!("--target={}", cross::WINDOWS)];
    nice_plug_xtask::bundle(&home, "piecewise", &flags, false)?;
    Ok(home.join("bundled"))
}
