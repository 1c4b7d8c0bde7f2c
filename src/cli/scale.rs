//! `piecewise scale`: the frequency of each key under a Scala scale.

use crate::files::scala;
use crate::synth::params::{Main, Param};
use crate::tuning::{cents, note};
use std::io::{self, Write};
use std::path::PathBuf;

/// Print each key's frequency under a scale
#[derive(clap::Args)]
pub struct Args {
    /// The scale: .scl, .ascl or .tun
    #[arg(value_name = "FILE.scl")]
    scl: PathBuf,
    /// A keyboard map. Without one, degree 0 lies on middle C
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
    /// The A4 from which middle C is taken. A file may have a reference of its own
    #[arg(long, value_name = "HZ", default_value = "440", value_parser = reference_hz)]
    reference: f32,
    /// Print {"cents": [each degree], "hz": [128 keys, null where unmapped]}
    #[arg(long)]
    json: bool,
}

fn reference_hz(text: &str) -> anyhow::Result<f32> {
    Ok(Param::from(Main::Reference).spec().parse(text)?)
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let scale = scala::load(&args.scl, args.kbm.as_deref())?;
    let keys = scale.key_map();
    // By way of its shortest decimal, so that 415.3 means 415.3 in double precision too.
    let reference_hz: f64 = args.reference.to_string().parse()?;
    let hz: Vec<Option<f64>> = (0..128).map(|key| keys.hz(key, reference_hz)).collect();
    let mut out = io::stdout().lock();
    if args.json {
        writeln!(
            out,
            "{}",
            serde_json::json!({ "cents": scale.cents(), "hz": hz })
        )?;
        return Ok(());
    }
    let description = scale.description().replace(char::is_control, " ");
    writeln!(
        out,
        "{} ({} notes) {description}",
        scale.name(),
        scale.cents().len()
    )?;
    writeln!(out, "key  note              Hz  cents from equal")?;
    for (key, hz) in (0..).zip(hz) {
        write!(out, "{key:>3}  {:<4}  ", note::name(key))?;
        match hz {
            Some(hz) => {
                let offset = cents(hz / reference_hz) - 100.0 * (f64::from(key) - 69.0);
                writeln!(
                    out,
                    "{hz:>14.5}  {:>+16.3}",
                    (offset * 1e3).round() / 1e3 + 0.0
                )?;
            }
            None => writeln!(out, "{:>14}", "unmapped")?,
        }
    }
    Ok(())
}
