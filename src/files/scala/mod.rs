//! Scala scales (.scl) and keyboard maps (.kbm), and their kin: Ableton's .ascl and AnaMark's .tun.

mod ableton;
mod anamark;
mod parse;
#[cfg(test)]
mod tests;

pub use parse::{SyntaxError, parse_keyboard, parse_scale};

use super::text::{self, file_name};
use crate::tuning::KeyMap;
use crate::tuning::scale::{Keyboard, Scale};
use serde::{Deserialize, Serialize};
use std::io;
use std::path::{Path, PathBuf};

/// Of the files that [`load`] reads. It goes by their contents.
pub const EXTENSIONS: &[&str] = &["scl", "ascl", "tun"];
/// Room for some 50,000 degrees, each with a comment.
const MAX_BYTES: u64 = 4 << 20;

/// Why a scale or a keyboard map did not load.
#[derive(Debug, thiserror::Error)]
pub enum ScalaError {
    #[error("{}: {}", .0.display(), .1)]
    Read(PathBuf, io::Error),
    #[error("{}: {}", .0.display(), .1)]
    Syntax(PathBuf, SyntaxError),
}

/// A scale and its keyboard map, complete without their files. Projects store it in this form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct LoadedScale(Stored);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Stored {
    name: String,
    description: String,
    cents: Scale,
    /// How the scale's own file lays it on the keys. A keyboard map overrules this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    own_map: Option<Keyboard>,
    keyboard: Option<NamedKeyboard>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct NamedKeyboard {
    name: String,
    map: Keyboard,
}

/// Loads a scale, with or without a keyboard map.
pub fn load(scl: &Path, kbm: Option<&Path>) -> Result<LoadedScale, ScalaError> {
    let (description, cents, own_map) = read(scl, parse_any)?;
    let scale = LoadedScale(Stored {
        name: file_name(scl),
        description,
        cents,
        own_map,
        keyboard: None,
    });
    scale.with_keyboard(kbm)
}

/// Reads a scale of any format: its description, its degrees, and its own map if it has one.
pub fn parse_any(text: &str) -> Result<(String, Scale, Option<Keyboard>), SyntaxError> {
    match parse_scale(text) {
        Ok((description, scale)) => {
            let map = ableton::keyboard(text, &scale)?;
            Ok((description, scale, map))
        }
        Err(_) if anamark::is_anamark(text) => {
            let (name, scale, map) = anamark::parse(text)?;
            Ok((name, scale, Some(map)))
        }
        Err(error) => Err(error),
    }
}

fn read<T>(path: &Path, parse: fn(&str) -> Result<T, SyntaxError>) -> Result<T, ScalaError> {
    let text = text::read(path, MAX_BYTES).map_err(|error| ScalaError::Read(path.into(), error))?;
    parse(&text).map_err(|error| ScalaError::Syntax(path.into(), error))
}

/// As much of a text as is worth showing. A file or a state may hold megabytes.
fn shown(text: &str) -> &str {
    &text[..text.floor_char_boundary(1024)]
}

impl LoadedScale {
    /// The same scale under another keyboard map, or under none.
    pub fn with_keyboard(mut self, kbm: Option<&Path>) -> Result<Self, ScalaError> {
        self.0.keyboard = match kbm {
            Some(path) => Some(NamedKeyboard {
                name: file_name(path),
                map: read(path, parse_keyboard)?,
            }),
            None => None,
        };
        Ok(self)
    }

    /// The name of the scale's file.
    pub fn name(&self) -> &str {
        shown(&self.0.name)
    }

    pub fn description(&self) -> &str {
        shown(&self.0.description)
    }

    /// The name of the keyboard map's file.
    pub fn keyboard_name(&self) -> Option<&str> {
        Some(shown(&self.0.keyboard.as_ref()?.name))
    }

    /// Each degree, as the file lists them.
    pub fn cents(&self) -> &[f64] {
        &self.0.cents.cents
    }

    /// How the scale lies on the keys, where a file says so.
    pub fn keyboard(&self) -> Option<&Keyboard> {
        let loaded = self.0.keyboard.as_ref().map(|keyboard| &keyboard.map);
        loaded.or(self.0.own_map.as_ref())
    }

    pub fn key_map(&self) -> KeyMap {
        self.0.cents.key_map(self.keyboard())
    }
}

impl TryFrom<Stored> for LoadedScale {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        if !stored.cents.cents.iter().all(|cents| cents.is_finite()) {
            return Err("a degree of the scale is not a finite number");
        }
        let loaded = stored.keyboard.iter().map(|keyboard| &keyboard.map);
        let is_anchored =
            |map: &Keyboard| map.reference_hz > 0.0 && map.place(map.reference_key).is_some();
        if !loaded.chain(&stored.own_map).all(is_anchored) {
            return Err("the keyboard map has no reference pitch");
        }
        Ok(Self(stored))
    }
}

impl From<LoadedScale> for Stored {
    fn from(scale: LoadedScale) -> Self {
        scale.0
    }
}
