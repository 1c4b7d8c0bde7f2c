//! Starts the real app on a virtual screen, uses it with the mouse and the keys, and checks the effects.

use crate::build::{self, Profile};
use crate::files::{fresh_folder, target_dir};
use crate::process::{self, Background};
use crate::screen::Screen;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A place in the window at 100% zoom.
pub type Spot = (u32, u32);

const DRONE_SWITCH: Spot = (339, 21);
pub const PRESET_NAME: Spot = (520, 21);
const SAVE: Spot = (735, 21);
const MENU: Spot = (1213, 21);
const SMALLEST_ZOOM: Spot = (1030, 149);
/// The quiet end of the left meter.
const METER: Spot = (1033, 12);
const WHITE_KEY: Spot = (999, 631);
const WAVE_TAB: Spot = (200, 60);
const BESSEL: Spot = (713, 548);
/// On the wave editor's canvas, clear of the default saw.
const ABOVE_THE_SAW: Spot = (250, 200);

/// Far longer than anything takes on a busy machine that draws in software.
const PATIENCE: Duration = Duration::from_secs(60);

/// Polls until there is an answer.
fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(answer) = look() {
            return Ok(answer);
        }
        ensure!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// The app, with no sound card and an empty home folder.
pub struct App {
    process: Background,
    screen: Screen,
    window: String,
    pub program: PathBuf,
    pub home: PathBuf,
}

impl App {
    pub fn start() -> Result<Self> {
        let program = build::app(Profile::Dev)?;
        let home = target_dir()?.join("desktop");
        fresh_folder(&home)?;
        let screen = Screen::start(1366, 768)?;
        let mut command = screen.command(&program);
        command.args(["--backend", "dummy"]).env("HOME", &home);
        command
            .env_remove("XDG_DATA_HOME")
            .env_remove("XDG_CONFIG_HOME");
        let process = Background::start(&mut command)?;
        let window = wait_for("the window", || {
            let search = ["search", "--onlyvisible", "--name", "^Piecewise$"];
            process::output(screen.command("xdotool").args(search)).ok()
        })?;
        let app = Self {
            process,
            screen,
            window: window.trim().into(),
            program,
            home,
        };
        wait_for("the first frame", || {
            app.colour(WHITE_KEY).ok().filter(|[red, ..]| *red > 150)
        })?;
        Ok(app)
    }

    /// Runs xdotool's commands, and gives the app a moment to draw.
    pub fn input(&self, commands: &str) -> Result<()> {
        let commands = format!("{commands} sleep 0.5");
        process::run(self.screen.command("xdotool").args(commands.split(' ')))
    }

    pub fn point_at(&self, (x, y): Spot) -> Result<()> {
        self.input(&format!("mousemove --window {} {x} {y}", self.window))
    }

    pub fn click(&self, spot: Spot) -> Result<()> {
        self.point_at(spot)?;
        self.input("click 1")
    }

    /// Types into the field that has the keyboard, and presses Enter.
    pub fn enter(&self, text: &str) -> Result<()> {
        process::run(self.screen.command("xdotool").args(["type", text]))?;
        self.input("key Return")
    }

    /// Runs ImageMagick's `import` on the window.
    pub fn capture(&self, args: &[&str]) -> Result<String> {
        process::output(
            self.screen
                .command("import")
                .args(["-silent", "-window", &self.window])
                .args(args),
        )
    }

    fn colour(&self, (x, y): Spot) -> Result<[u8; 3]> {
        let text = self.capture(&["-crop", &format!("1x1+{x}+{y}"), "-depth", "8", "txt:-"])?;
        let hex = text.rsplit('#').next().and_then(|rest| rest.get(..6));
        let [_, rgb @ ..] = u32::from_str_radix(hex.context("no colour")?, 16)?.to_be_bytes();
        Ok(rgb)
    }

    /// The meter shows what the audio thread has really put out.
    fn expect_sound(&self, is_expected: bool, after: &str) -> Result<()> {
        let what = format!(
            "{} after {after}",
            if is_expected { "sound" } else { "silence" }
        );
        let is_lit = || self.colour(METER).ok().map(|[_, green, _]| green > 150);
        wait_for(&what, || (is_lit()? == is_expected).then_some(()))
    }
}

/// The text of the first file under a folder whose name starts like this.
fn find_text(folder: &Path, name: &str) -> Option<String> {
    folder.read_dir().ok()?.flatten().find_map(|entry| {
        if entry.file_name().to_string_lossy().starts_with(name) {
            std::fs::read_to_string(entry.path()).ok()
        } else {
            find_text(&entry.path(), name)
        }
    })
}

pub fn check() -> Result<()> {
    let mut app = App::start()?;
    app.expect_sound(false, "the start")?;
    app.point_at(WHITE_KEY)?;
    for (down, up) in [("mousedown 1", "mouseup 1"), ("keydown h", "keyup h")] {
        app.input(down)?;
        app.expect_sound(true, down)?;
        app.input(up)?;
        app.expect_sound(false, up)?;
    }
    for is_on in [true, false] {
        app.click(DRONE_SWITCH)?;
        app.expect_sound(is_on, "a click on the drone's switch")?;
    }

    app.click(BESSEL)?;
    app.click(WAVE_TAB)?;
    app.point_at(ABOVE_THE_SAW)?;
    app.input("click --repeat 2 --delay 20 1")?;
    app.click(SAVE)?;
    app.enter("clicked")?;
    let preset = wait_for("the saved preset", || find_text(&app.home, "clicked"))?.to_lowercase();
    let has_the_edits = preset.contains("bessel") && preset.contains("custom");
    ensure!(has_the_edits, "the saved preset lacks the edits:\n{preset}");

    app.click(MENU)?;
    app.click(SMALLEST_ZOOM)?;
    wait_for("the window to shrink to 75%", || {
        app.capture(&["-format", "%wx%h", "info:"])
            .ok()
            .filter(|size| size == "930x495")
    })?;

    app.point_at(PRESET_NAME)?;
    app.input("key ctrl+q")?;
    let status = wait_for("the app to quit", || app.process.0.try_wait().ok()?)?;
    ensure!(status.success(), "the app did not quit cleanly ({status})");
    println!("The app's keys, drone, filter, wave editor, presets, zoom and Ctrl+Q all answer.");
    Ok(())
}
