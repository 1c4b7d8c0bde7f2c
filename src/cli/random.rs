//! `piecewise random`: a random sound, or a variation of one, as a preset.

use super::sound::find_preset;
use crate::files::preset::{self, random};
use anyhow::ensure;
use std::io::{self, Write};
use std::path::PathBuf;

/// Make a preset at random, of a kind or as a variation of another
#[derive(clap::Args)]
pub struct Args {
    /// bass, lead, pad, keys, pluck, bell, sequence or texture
    #[arg(value_parser = kind, required_unless_present = "vary", conflicts_with = "vary")]
    kind: Option<usize>,
    /// Move this preset's knobs a little: a name from `piecewise presets`, or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    vary: Option<PathBuf>,
    /// The same number gives the same sound. Without it, one is chosen
    #[arg(long, value_name = "NUMBER")]
    seed: Option<u64>,
    /// The preset file to write. It must not exist yet
    #[arg(short, long, value_name = "PRESET.toml")]
    output: PathBuf,
}

fn kind(text: &str) -> Result<usize, String> {
    let names = random::KINDS.map(|kind| kind.name.to_lowercase());
    let found = names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(text.trim()));
    found.ok_or_else(|| format!("expected one of {}", names.join(", ")))
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (path, seed) = (
        args.output.display(),
        args.seed.unwrap_or_else(random::new_seed),
    );
    ensure!(
        !args.output.exists(),
        "{path} exists already, and would be lost"
    );
    let preset = match args.vary {
        Some(name) => random::vary(&find_preset(&name)?, seed)?,
        None => random::draw(&random::KINDS[args.kind.unwrap_or_default()], seed)?,
    };
    preset::save_as(&preset, &args.output)?;
    Ok(writeln!(
        io::stdout(),
        "Wrote {path}, from the seed {seed}"
    )?)
}
