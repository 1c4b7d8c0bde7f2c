//! `piecewise import`: a wavetable or a single cycle, as a preset.

use super::progress;
use crate::files::cycle::{CYCLE_SAMPLES, Source};
use crate::files::preset::{self, MAX_NAME_CHARS, Preset};
use crate::synth::params::{Choice, Osc, Shape};
use crate::synth::waves::wavetable::{FRAMES, Wavetable};
use anyhow::ensure;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Make a preset of a wavetable or a single cycle, on Osc 1 of the initial patch
#[derive(clap::Args)]
pub struct Args {
    /// A table from Serum, Vital, Surge, WaveEdit, Ableton or Hive, or one cycle
    file: PathBuf,
    /// The preset file to write
    #[arg(short, long, value_name = "PRESET.toml")]
    output: PathBuf,
    /// The preset's name, in place of the file's
    #[arg(long)]
    name: Option<String>,
    /// The samples in each frame, in place of what the file says or what is guessed
    #[arg(long, value_name = "SAMPLES", value_parser = frame_length)]
    frame_length: Option<usize>,
}

fn frame_length(text: &str) -> Result<usize, &'static str> {
    let length = text.trim().parse().ok();
    (length.filter(|length| CYCLE_SAMPLES.contains(length)))
        .ok_or("expected a whole number from 2 to 16384")
}

fn name_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let letters = stem.trim().chars().filter(|c| !c.is_control());
    let name: String = letters.take(MAX_NAME_CHARS).collect();
    if name.is_empty() {
        "Imported".into()
    } else {
        name
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let [input, output] = [&args.file, &args.output].map(|path| path.canonicalize().ok());
    ensure!(
        input.is_none() || input != output,
        "{}: the preset would replace the file that it is made from",
        args.output.display()
    );
    let source = Source::read(&args.file, args.frame_length)?;
    let bar = progress::bar(source.frame_count() as u64);
    let mut fit = source.fit(|| bar.inc(1));
    drop(bar);

    let others = source.lengths.possible.iter().skip(1).take(3);
    let others = Vec::from_iter(others.map(usize::to_string)).join(" or ");
    if !others.is_empty() {
        fit.report += &format!(" If the pitch is wrong, try --frame-length {others}.");
    }

    // One cycle is both ends of the morph.
    let count = fit.frames.len().max(*FRAMES.start());
    fit.frames.resize(count, fit.frames[0]);
    let mut preset = Preset {
        name: args.name.unwrap_or_else(|| name_of(&args.file)),
        category: "Imported".into(),
        ..Preset::default()
    };
    preset.patch.drawings[0] = Wavetable::new(&fit.frames)?;
    (preset.patch.values).set(Osc::Shape.of(0), Shape::Custom.value());
    preset::save_as(&preset, &args.output)?;
    let verb = if output.is_some() {
        "Replaced"
    } else {
        "Wrote"
    };
    let path = args.output.display();
    Ok(writeln!(io::stdout(), "{}\n{verb} {path}", fit.report)?)
}
