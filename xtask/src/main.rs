//! The project's chores, as `cargo xtask COMMAND`.

mod build;
mod checks;
mod cross;
mod desktop;
mod dist;
mod files;
mod install;
mod library;
mod licences;
mod log;
mod mac;
mod ports;
mod process;
mod python;
mod screen;
mod screenshots;
mod skips;
mod system;
mod wine;

use anyhow::{Result, bail};
use build::Profile;
use process::{cargo, run};
use std::process::{Command, ExitCode};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  run [FLAGS]         Build the app and open it. With no display, render demo.wav
  test                Run every check
  bundle [--dev]      Build Piecewise.clap, Piecewise.vst3 and the app
  install             Build the plugins and copy them to your plugin folders
  validate [--dev]    Build the CLAP plugin and run clap-validator on it
  daws                Try the plugins in Ardour and Qtractor
  ports [PORT]        Try Windows, NEON and macOS from Debian; or one of windows, neon, mac
  soak                Try a thousand random sounds, and play the plugin at random for an hour of audio
  bench               Time Piecewise beside other oscillators
  compare             Measure Piecewise beside Vital
  dist [--universal]  Make the release archive; on macOS, for both kinds of processor
  dist --windows      Make the archive for Windows, on Debian
  plots               Draw the manual's plots
  screenshots         Take the manual's screenshots
  icons               Draw the icons for Windows and macOS";

const DEMO_PRESET: &str = "Soft Pluck";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match dispatch(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(args: &[&str]) -> Result<()> {
    // nice-plug's own search takes the outermost Cargo.toml, which may be another project's.
    let xtask = std::env::var("CARGO_MANIFEST_DIR");
    let xtask = xtask.as_deref().unwrap_or(env!("CARGO_MANIFEST_DIR"));
    std::env::set_current_dir(std::path::Path::new(xtask).join(".."))?;

    match args {
        ["run", "--", flags @ ..] | ["run", flags @ ..] => open_or_render(flags),
        ["test"] => skips::named("test", cfg!(target_os = "linux"), checks::all),
        // The longer forms are the habit of other nice-plug projects.
        ["bundle"] | ["bundle", "--release"] | ["bundle", "piecewise", "--release"] => {
            build::bundles(Profile::Release).map(drop)
        }
        ["bundle", "--dev"] | ["bundle", "piecewise"] => build::bundles(Profile::Dev).map(drop),
        ["install"] => install::run(),
        ["validate"] => checks::validate(Profile::Release),
        ["validate", "--dev"] => checks::validate(Profile::Dev),
        ["daws"] => skips::named("daws", true, checks::daws),
        ["ports"] => skips::named("ports", false, ports::all),
        ["ports", "windows"] => skips::named("ports", false, ports::windows),
        ["ports", "neon"] => skips::named("ports", false, ports::neon),
        ["ports", "mac"] => ports::mac(),
        ["soak"] => checks::soak(),
        ["bench"] => run(&mut cargo("bench --features internals --bench speed")),
        ["compare"] => {
            let app = build::app(Profile::Release)?;
            let python = || python::with(&[python::TOOLS, python::PEERS]);
            run(python()?.arg("xtask/figures/compare.py").arg(&app))?;
            run(python()?.arg("xtask/figures/compare_filters.py").arg(&app))?;
            run(python()?.arg("xtask/figures/compare_effects.py").arg(&app))
        }
        ["dist"] => dist::for_this_system(Profile::Release).map(drop),
        ["dist", "--universal"] => dist::for_this_system(Profile::Universal).map(drop),
        ["dist", "--windows"] => dist::for_windows(Profile::Release).map(drop),
        ["plots"] => {
            let app = build::app(Profile::Release)?;
            run(python::tools()?.arg("xtask/figures/plots.py").arg(app))
        }
        ["icons"] => run(python::tools()?.arg("assets/icon.py")),
        ["screenshots"] => screenshots::run(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("'{}' is not a command\n\n{USAGE}", args.join(" ")),
    }
}

fn open_or_render(flags: &[&str]) -> Result<()> {
    let is_named = std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty());
    if is_named || !cfg!(target_os = "linux") {
        system::require(system::WINDOW)?;
        return run(Command::new(build::app(Profile::Release)?).args(flags));
    }
    let mut render = Command::new(build::app(Profile::Release)?);
    render.args(["render", "assets/demo.mid", "--preset", DEMO_PRESET]);
    run(render.args(["-o", "demo.wav"]))?;
    println!("There is no display to open the app on, so a short piece was rendered to demo.wav.");
    Ok(())
}
