//! `piecewise tune`: measures recordings, and stores their pitch on request.

mod report;
mod table;

use super::progress;
use crate::bench::plan::{Change, claim_releases};
use crate::bench::{Entry, flags, reading, writes};
use crate::files::audio::{AudioError, wav};
use crate::files::recording::{self, Stops};
use crate::synth::params::Unit;
use crate::tuning::notes::Tuning;
use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use report::Report;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

/// Measure the pitch of recordings, and store it in their smpl chunk on request
#[derive(clap::Args)]
pub struct Args {
    /// WAV, AIFF, FLAC and WavPack files, and folders to search
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Print a list of {"path", "stored_hz", "detected_hz", "confidence", "error"}
    #[arg(long)]
    json: bool,
    /// Print the table as CSV, for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Store the detected pitch in each WAV file, unless it is doubtful. Nothing else changes a
    /// file: without this, the table shows what would change
    #[arg(long)]
    write: bool,
    /// With --write, store this pitch instead of the detected one
    #[arg(long, value_name = "HZ", value_parser = storable_hz)]
    set_hz: Option<f64>,
    /// With --write, give each pitch to the pipe's release recordings too. Subfolders are
    /// then searched for those only
    #[arg(long)]
    releases: bool,
    /// With --write, leave alone each file whose detected pitch is out of line with its neighbours
    #[arg(long, conflicts_with = "set_hz")]
    skip_out_of_line: bool,
}

fn storable_hz(text: &str) -> anyhow::Result<f64> {
    let hz = Unit::Hertz
        .parse(text)
        .context("expected a frequency such as 415.3")?;
    ensure!(wav::STORABLE_HZ.contains(&hz), AudioError::Pitch(hz));
    Ok(hz)
}

/// The files to measure, each once, and the folders that cannot be searched.
fn files(args: &Args) -> Vec<Result<PathBuf, (PathBuf, String)>> {
    let depth = if args.releases { 1 } else { usize::MAX };
    let mut files = Vec::new();
    for path in &args.paths {
        let found = recording::list(path, depth);
        if found.is_empty() {
            let cause = match recording::list(path, usize::MAX).is_empty() {
                true => "the folder holds no audio files",
                false => "with --releases, name the folders that hold the pipes themselves",
            };
            files.push(Err((path.clone(), cause.into())));
        }
        files.extend(found);
    }
    let mut seen = HashSet::new();
    files.retain(|file| file.as_ref().map_or(true, |path| seen.insert(path.clone())));
    files
}

/// Everything is measured and decided before the first write, so that no write sways another.
fn tune(args: &Args) -> Vec<Report> {
    let files = files(args);
    let bar = progress::bar(files.len() as u64 * (1 + u64::from(args.write)));
    let measure = |file: Result<PathBuf, (PathBuf, String)>| {
        let (path, scanned) = match file {
            Ok(path) => {
                let scanned = reading::scan(&path).map(|(scanned, _)| scanned);
                (path, scanned)
            }
            Err((path, cause)) => (path, Err(cause)),
        };
        bar.inc(1);
        Entry {
            scanned: Some(scanned),
            ..Entry::new(path)
        }
    };
    let mut entries: Vec<Entry> = files.into_par_iter().map(measure).collect();
    if args.set_hz.is_none() {
        flags::mark(&mut entries, &Tuning::standard());
    }

    let change = |entry: &Entry| Change::new(entry, args.set_hz.or(entry.facts()?.trusted_hz())?);
    let mut changes: Vec<Option<Change>> = entries.iter().map(change).collect();
    if args.releases {
        let stops = Stops::default();
        (changes.par_iter_mut().flatten()).for_each(|change| change.find_releases(&stops));
    }
    let claims = claim_releases(changes.iter_mut().flatten());

    let settle = |(entry, change): (&Entry, Option<Change>)| {
        let mut report = Report::new(entry);
        match (claims.owner(&entry.path), change) {
            _ if entry.error().is_some() => {}
            (Some(owner), _) => report.remark = format!("a release of {}", owner.display()),
            (_, None) => report.lacks_a_pitch(args.write),
            (_, Some(change)) if args.skip_out_of_line && change.out_of_line_cents.is_some() => {
                report.remark = report.mark() + "left alone";
            }
            (_, Some(change)) => {
                report.settle(&change, writes::carry_out(&change, !args.write), args.write)
            }
        }
        bar.inc(args.write.into());
        report
    };
    entries.par_iter().zip(changes).map(settle).collect()
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let reports = tune(&args);
    let mut out = io::BufWriter::new(io::stdout().lock());
    if args.json {
        writeln!(out, "{}", serde_json::to_string_pretty(&reports)?)?;
    } else if args.csv {
        table::print_csv(&mut out, &reports)?;
    } else {
        table::print(&mut out, &reports)?;
    }
    out.flush()?;
    for warning in reports.iter().flat_map(Report::warnings) {
        eprintln!("warning: {warning}");
    }
    if !args.write && (args.set_hz.is_some() || args.releases) {
        eprintln!("No file was changed: add --write.");
    }
    let failures: Vec<String> = (reports.iter())
        .filter_map(|report| Some(format!("{}: {}", report.path, report.error.as_ref()?)))
        .collect();
    let Some((last, others)) = failures.split_last() else {
        return Ok(());
    };
    others
        .iter()
        .for_each(|failure| eprintln!("error: {failure}"));
    bail!("{last}")
}
