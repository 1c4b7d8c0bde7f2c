//! A preset as TOML text.

use super::{MAX_NAME_CHARS, Preset, is_name, sound_params};
use crate::synth::drawing::{Drawing, Join, Point};
use crate::synth::params::{Kind, Param};
use crate::synth::patch::Patch;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fmt::Write;
use toml::{Spanned, Value};

/// Raise it, and migrate older files in [`parse`], when the meaning of anything stored changes.
const VERSION: i64 = 1;
const WAVE_KEYS: [[&str; 2]; 2] = [["osc1_a", "osc1_b"], ["osc2_a", "osc2_b"]];
/// The last line of a saved preset. A file that begins as ours do and lacks it was cut short.
const LAST_LINE: &str = "# End of preset";
const FIRST_LINE: &str = "# Piecewise preset";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("line {0}: {1}")]
    At(usize, String),
    #[error("this is not a Piecewise preset: it has no line 'format = {VERSION}'")]
    NoVersion,
    #[error("this preset has format {0}, from a newer Piecewise; this one reads format {VERSION}")]
    Newer(i64),
    #[error("the file is truncated: its last line, '{LAST_LINE}', is missing")]
    Truncated,
}

#[derive(Deserialize)]
struct Header {
    format: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: i64,
    name: Spanned<String>,
    #[serde(default)]
    category: String,
    #[serde(default)]
    parameters: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    waves: BTreeMap<String, Spanned<Drawing>>,
}

/// Reads a preset. What it leaves out keeps its default.
pub fn parse(text: &str) -> Result<Preset, FormatError> {
    let at = |offset: usize, message: &str| {
        let line = 1 + text
            .bytes()
            .take(offset)
            .filter(|byte| *byte == b'\n')
            .count();
        FormatError::At(line, message.trim().replace(char::is_control, " "))
    };
    let syntax =
        |error: toml::de::Error| at(error.span().map_or(0, |span| span.start), error.message());
    let version = toml::from_str::<Header>(text).map(|header| header.format);
    match version {
        Ok(Some(version)) if version > VERSION => return Err(FormatError::Newer(version)),
        _ if text.trim_start().starts_with(FIRST_LINE) && !text.contains(LAST_LINE) => {
            return Err(FormatError::Truncated);
        }
        Ok(Some(VERSION)) => {}
        Ok(_) => return Err(FormatError::NoVersion),
        Err(error) => return Err(syntax(error)),
    }
    let document: Document = toml::from_str(text).map_err(syntax)?;
    if !is_name(document.name.get_ref()) {
        return Err(at(
            document.name.span().start,
            &format!("a name has 1 to {MAX_NAME_CHARS} characters, on one line"),
        ));
    }

    let mut patch = Patch::default();
    for (id, value) in &document.parameters {
        let error = |message: String| at(value.span().start, &message);
        let param =
            Param::from_id(id).ok_or_else(|| error(format!("there is no parameter '{id}'")))?;
        let typed = value
            .get_ref()
            .as_str()
            .map_or_else(|| value.get_ref().to_string(), String::from);
        patch.values.set(
            param,
            param
                .spec()
                .parse(&typed)
                .map_err(|cause| error(cause.to_string()))?,
        );
    }
    for (key, drawing) in &document.waves {
        let index = WAVE_KEYS
            .as_flattened()
            .iter()
            .position(|known| known == key)
            .ok_or_else(|| {
                at(
                    drawing.span().start,
                    &format!(
                        "there is no wave '{key}', only {}",
                        WAVE_KEYS.as_flattened().join(", ")
                    ),
                )
            })?;
        let table = &mut patch.drawings[index / 2];
        *table = table.with_frame(index % 2, *drawing.get_ref());
    }
    let category = document
        .category
        .replace(char::is_control, " ")
        .trim()
        .into();
    Ok(Preset {
        name: document.name.get_ref().trim().into(),
        category,
        patch,
    })
}

/// The text of a preset. It holds every value, so that it does not depend on the defaults.
pub fn write(preset: &Preset) -> String {
    let quoted = |text: &str| Value::from(text.trim()).to_string();
    let (name, category) = (quoted(&preset.name), quoted(&preset.category));
    let mut text = format!(
        "{FIRST_LINE}\nformat = {VERSION}\nname = {name}\ncategory = {category}\n\n[parameters]\n"
    );
    for param in sound_params() {
        let (spec, value) = (param.spec(), preset.patch.values.get(param));
        let value = match spec.kind {
            Kind::Choice(labels) => quoted(labels[value as usize].id),
            Kind::Switch => (value > 0.0).to_string(),
            Kind::Whole => value.to_string(),
            Kind::Number { .. } => format!("{value:?}"),
        };
        // Writing to a `String` cannot fail.
        let _ = writeln!(text, "{} = {value}", spec.id);
    }
    text += "\n[waves]\n";
    for (key, drawing) in WAVE_KEYS.as_flattened().iter().zip(
        preset
            .patch
            .drawings
            .iter()
            .flat_map(|table| table.frames()),
    ) {
        let _ = writeln!(
            text,
            "{key} = [\n{}]",
            drawing.points().iter().map(point_line).collect::<String>()
        );
    }
    text + LAST_LINE + "\n"
}

fn point_line(Point { x, y, join }: &Point) -> String {
    let join = match join {
        Join::Step => "\"step\"".into(),
        Join::Line => "\"line\"".into(),
        Join::Curve([first, second]) => format!("{{ curve = [{first:?}, {second:?}] }}"),
    };
    format!("    {{ x = {x:?}, y = {y:?}, join = {join} }},\n")
}
