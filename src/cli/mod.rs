//! The command line.

mod drone;
mod export;
mod import;
mod lists;
mod output;
mod parameter_page;
mod progress;
mod random;
mod render;
mod scale;
mod sound;
mod tone;
mod tune;

use crate::app;
use clap::{Parser, Subcommand};
use std::io;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  piecewise                                       Open the app
  piecewise --listen                              Open the app's tuner
  piecewise tone --shape saw --freq 440 -o a.wav  Write a test tone
  piecewise render song.mid --preset Supersaw -o song.wav
  piecewise drone D3 --reference 415 -o d.wav     Write a practice track
  piecewise import table.wav -o table.toml        Make a preset of a wavetable
  piecewise export Drawbars -o table.wav          Make a wavetable of a preset
  piecewise random bass -o bass.toml              Make a preset at random
  piecewise tune samples/                         Measure the pitch of each recording";

/// An alias-free synthesizer and tuning drone. With no command, it opens the app.
#[derive(Parser)]
#[command(name = "piecewise", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    app: app::Options,
}

#[derive(Subcommand)]
enum Command {
    Tone(tone::Args),
    Render(render::Args),
    Drone(drone::Args),
    /// List each parameter's id, range and default
    ///
    /// Every route takes all the sources and targets that are listed for mod32. Those listed for
    /// mod1 to mod16 are the ones that a host can automate.
    Params {
        /// Write the manual's page, which also says what each one does
        #[arg(long)]
        markdown: bool,
    },
    /// List the presets, one name a line
    Presets,
    Scale(scale::Args),
    Tune(tune::Args),
    Import(import::Args),
    Export(export::Args),
    Random(random::Args),
}

/// Runs the `piecewise` program on this process's arguments.
pub fn run() -> ExitCode {
    #[cfg(all(windows, feature = "standalone"))]
    app::windows::borrow_console();
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            eprintln!("{}", one_line(&error));
            return ExitCode::from(2);
        }
        Err(help) => help.exit(),
    };
    let result = match cli.command {
        None => app::run(cli.app),
        Some(Command::Tone(args)) => tone::run(args),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Drone(args)) => drone::run(args),
        Some(Command::Params { markdown }) => lists::params(markdown),
        Some(Command::Presets) => lists::presets(),
        Some(Command::Scale(args)) => scale::run(args),
        Some(Command::Tune(args)) => tune::run(args),
        Some(Command::Import(args)) => import::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Random(args)) => random::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants, as with `| head`.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!(
                "error: {}",
                format!("{error:#}").replace(char::is_control, " ")
            );
            ExitCode::FAILURE
        }
    }
}

/// A usage error and its tip, without the paragraphs of usage that follow.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs = text
        .split("\n\n")
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"));
    paragraphs
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}
