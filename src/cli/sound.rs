//! The flags that set up the engine: preset, parameters and tuning.

use super::lists::all_presets;
use crate::dither::Depth;
use crate::files::{preset, scala};
use crate::synth::Engine;
use crate::synth::params::{DitherMode, Main, Param};
use crate::synth::patch::Patch;
use crate::tuning::KeyMap;
use anyhow::{Context, anyhow};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Sound {
    /// A name from `piecewise presets`, or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter from `piecewise params`, after the preset. May be repeated
    #[arg(long, value_name = "ID=VALUE", value_parser = setting)]
    set: Vec<(Param, f32)>,
    /// The frequency of A4, from 380 to 480
    #[arg(long, value_name = "HZ", help_heading = "Tuning", value_parser = value_of(Main::Reference))]
    reference: Option<f32>,
    /// equal, pythagorean, just, meantone, werckmeister3, kirnberger3, vallotti or young
    #[arg(long, value_name = "NAME", help_heading = "Tuning", value_parser = value_of(Main::Temperament))]
    temperament: Option<f32>,
    /// The note on which the temperament is built
    #[arg(long, value_name = "NOTE", help_heading = "Tuning", value_parser = value_of(Main::Root))]
    root: Option<f32>,
    /// A scale (.scl, .ascl or .tun), in place of a temperament
    #[arg(long, value_name = "FILE.scl", help_heading = "Tuning", conflicts_with_all = ["temperament", "root"])]
    scl: Option<PathBuf>,
    /// A keyboard map for the scale
    #[arg(
        long,
        value_name = "FILE.kbm",
        help_heading = "Tuning",
        requires = "scl"
    )]
    kbm: Option<PathBuf>,
}

/// A parser for a parameter's typed values.
pub fn value_of(param: Main) -> impl Fn(&str) -> anyhow::Result<f32> + Clone {
    move |text| Ok(Param::from(param).spec().parse(text)?)
}

fn setting(text: &str) -> anyhow::Result<(Param, f32)> {
    let (id, value) = text.split_once('=').context("expected ID=VALUE")?;
    let id = id.trim();
    let by_name = || Param::all().find(|param| param.spec().name.eq_ignore_ascii_case(id));
    let param = Param::from_id(&id.to_lowercase()).or_else(|error| by_name().ok_or(error));
    let param = param.map_err(|error| anyhow!("{error}; `piecewise params` lists them"))?;
    Ok((param, param.spec().parse(value)?))
}

/// What the flags ask for, with their files read.
pub struct Setup {
    pub patch: Patch,
    scale: Option<KeyMap>,
    is_dither_set: bool,
}

impl Sound {
    pub fn load(&self) -> anyhow::Result<Setup> {
        let mut patch = Patch::default();
        if let Some(name) = &self.preset {
            find_preset(name)?.apply(&mut patch);
        }
        let tuning = [
            (Main::Reference, self.reference),
            (Main::Temperament, self.temperament),
            (Main::Root, self.root),
        ];
        let tuning = tuning
            .into_iter()
            .filter_map(|(param, value)| Some((param.into(), value?)));
        tuning
            .chain(self.set.iter().copied())
            .for_each(|(param, value): (Param, f32)| patch.values.set(param, value));
        let scale = self
            .scl
            .as_deref()
            .map(|scl| scala::load(scl, self.kbm.as_deref()))
            .transpose()?;
        let is_dither_set = self
            .set
            .iter()
            .any(|(param, _)| *param == Main::Dither.into());
        Ok(Setup {
            patch,
            scale: scale.map(|scale| scale.key_map()),
            is_dither_set,
        })
    }
}

pub fn find_preset(name: &Path) -> anyhow::Result<preset::Preset> {
    if name.is_file() {
        return Ok(preset::load(name)?);
    }
    let wanted = name.to_string_lossy().trim().to_lowercase();
    all_presets()
        .find(|preset| preset.name.to_lowercase() == wanted)
        .ok_or_else(|| {
            anyhow!(
                "'{}' is neither a preset file nor a name from `piecewise presets`",
                name.display()
            )
        })
}

impl Setup {
    pub fn engine(&self, rate_hz: f64) -> anyhow::Result<Engine> {
        let mut engine = Engine::new(rate_hz)?;
        engine.set_offline(true);
        engine.set_patch(&self.patch);
        engine.set_scale(self.scale.as_ref());
        Ok(engine)
    }

    /// The dither: the one that suits the file, unless `--set dither=…` asks for another.
    pub fn depth(&self, of_file: Option<Depth>) -> Option<Depth> {
        if self.is_dither_set {
            self.patch.values.choice::<DitherMode>(Main::Dither).depth()
        } else {
            of_file
        }
    }
}
