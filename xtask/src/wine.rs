//! A Wine of the tests' own, on a virtual screen, with no way to a sound card.

use crate::process::{run, succeeds};
use crate::screen::Screen;
use crate::{cross, log};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

pub struct Wine {
    prefix: PathBuf,
    screen: Screen,
}

impl Wine {
    pub fn start() -> Result<Self> {
        let wine = Self {
            prefix: cross::folder()?.join("wine"),
            screen: Screen::start(1920, 1080)?,
        };
        let stand_in = wine
            .prefix
            .join("drive_c/windows/system32/bcryptprimitives.dll");
        if !stand_in.exists() {
            std::fs::create_dir_all(&wine.prefix)?;
            log::run_silently(wine.enter(&mut Command::new("wineboot")).arg("--init"))?;
        }
        // A later Wine brings its own.
        if !stand_in.exists() {
            let mut compiler = Command::new("x86_64-w64-mingw32-gcc");
            compiler.args(["-shared", "xtask/bcryptprimitives.c", "-ladvapi32", "-o"]);
            run(compiler.arg(stand_in))?;
        }
        Ok(wine)
    }

    /// Makes this the Wine that a program and its children find.
    pub fn enter<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("WINEPREFIX", &self.prefix)
            .env("WINEDEBUG", "-all")
            // It then downloads neither Mono nor Gecko, and adds nothing to the desktop's menus.
            .env(
                "WINEDLLOVERRIDES",
                "mscoree,mshtml,winemenubuilder.exe,winepulse.drv=",
            )
            .env("ALSA_CONFIG_PATH", "/dev/null")
            .env("DISPLAY", &self.screen.display)
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // It fails if this prefix's server has already ended.
        succeeds(self.enter(&mut Command::new("wineserver")).arg("--kill"));
    }
}
