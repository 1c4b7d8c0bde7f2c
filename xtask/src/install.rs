//! Copying the plugins to the folders where this user's hosts look.

use crate::build::{self, CLAP, Profile, VST3};
use crate::files::copy;
use anyhow::{Context, Result};
use std::path::PathBuf;

pub fn run() -> Result<()> {
    let bundles = build::bundles(Profile::Release)?;
    for (name, format) in [(CLAP, "CLAP"), (VST3, "VST3")] {
        let folder = plugin_folder(format).context("this user has no home folder")?;
        let to = folder.join(name);
        copy(&bundles.join(name), &to)?;
        println!("Installed {}", to.display());
    }
    Ok(())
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
