//! `piecewise params` and `piecewise presets`.

use super::parameter_page::{default_of, page};
use crate::files::preset::{self, Preset};
use crate::plugin::host_spec;
use crate::synth::params::Param;
use std::io::{self, Write};

pub fn params(as_markdown: bool) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if as_markdown {
        return Ok(write!(out, "{}", page())?);
    }
    writeln!(out, "{:<17} {:<21} {:<10} range", "id", "name", "default")?;
    // Programs read the released lists from here.
    for spec in Param::all().map(|param| host_spec(param).unwrap_or(param.spec())) {
        let default = default_of(spec);
        writeln!(
            out,
            "{:<17} {:<21} {default:<10} {}",
            spec.id,
            spec.name,
            spec.range()
        )?;
    }
    Ok(())
}

pub fn presets() -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    all_presets().try_for_each(|preset| Ok(writeln!(out, "{}", preset.name)?))
}

/// The factory's presets and then the user's, with a warning for each file that does not load.
pub fn all_presets() -> impl Iterator<Item = Preset> {
    let users = std::iter::once_with(preset::user_folder)
        .flatten()
        .flat_map(|folder| preset::list_user(&folder));
    let users = users.filter_map(|preset| {
        preset
            .inspect_err(|error| eprintln!("warning: {error}"))
            .ok()
    });
    preset::factory().iter().cloned().chain(users)
}
