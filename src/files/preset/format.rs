//! A preset as TOML text.
//!
//! Format 2 adds `[macros]` and `[tables]` to format 1. Format 3 adds tags, a description, packed waves, `[lfos]`, `[arp]`
//! and many parameters, and allows 256 frames, 256 points and 32 routes of any kind. Neither changes
//! anything in the one before.

use super::about::{self, one_line};
use super::outline::{List, MAX_TOKENS, Outline};
use super::{MAX_MACRO_CHARS, MAX_NAME_CHARS, Preset, is_name, lookalikes, sound_params};
use crate::files::text;
use crate::synth::params::Values;
use crate::synth::params::{Group, Kind, LFOS, MACROS, OSCILLATORS, Param, Route, Slot, Unit};
use crate::synth::patch::{Drawings, MacroNames, Patch, Patterns};
use crate::synth::waves::drawing::{Drawing, DrawingError, Join, MAX_POINTS, Point};
use crate::synth::waves::packing;
use crate::synth::waves::wavetable::{FrameCountError, Wavetable};
use serde::Deserialize;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{SeqAccess, Visitor};
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use toml::de::{DeTable, Deserializer, ValueDeserializer};
use toml::{Spanned, Value};

/// Raise it when a file gains anything that an older release would refuse, and migrate older
/// files in [`parse`] if the meaning of anything stored changes.
const VERSION: i64 = 3;
/// The last line of a saved preset. A file that begins as ours do and lacks it was cut short.
const LAST_LINE: &str = "# End of preset";
const FIRST_LINE: &str = "# Piecewise preset";
/// A longer category is cut, since the browser must draw it.
const MAX_CATEGORY_CHARS: usize = 200;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("line {0}: {1}")]
    At(usize, String),
    #[error("this is not a Piecewise preset: it has no line such as 'format = {VERSION}'")]
    NoVersion,
    #[error(
        "this preset has format {0}, from a newer Piecewise; this one reads up to format {VERSION}"
    )]
    Newer(i64),
    #[error("the file is truncated: its last line, '{LAST_LINE}', is missing")]
    Truncated,
    #[error(
        "line {0}: this text is not UTF-8 or Latin-1, but in Shift-JIS or another code page; save the file as UTF-8"
    )]
    CodePage(usize),
}

/// The keys `osc1`, `osc2` and so on.
fn numbered(word: &str, count: usize) -> Vec<String> {
    (1..=count).map(|n| format!("{word}{n}")).collect()
}

/// The keys of an oscillator's frames, where it has only two.
fn wave_keys(osc: &str) -> [String; 2] {
    ["a", "b"].map(|letter| format!("{osc}_{letter}"))
}

type Section<T> = BTreeMap<String, Spanned<T>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: i64,
    name: Spanned<String>,
    #[serde(default)]
    category: String,
    description: Option<Spanned<String>>,
    tags: Option<Spanned<Value>>,
    #[serde(default)]
    macros: Section<String>,
    #[serde(default)]
    parameters: Section<Value>,
    #[serde(default)]
    waves: Section<Wave>,
    #[serde(default)]
    tables: Section<Vec<Spanned<Wave>>>,
    #[serde(default)]
    lfos: Section<Wave>,
    #[serde(default)]
    arp: Arp,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a section [arp], with a lane in it")]
struct Arp {
    lane: Option<Spanned<Value>>,
}

enum Wave {
    Packed(String),
    /// Empty where the [`Outline`] has taken them out.
    Points(Vec<Point>),
}

impl<'de> Deserialize<'de> for Wave {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WaveVisitor)
    }
}

struct WaveVisitor;

impl<'de> Visitor<'de> for WaveVisitor {
    type Value = Wave;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of points, or a packed wave in quotes")
    }

    fn visit_str<E>(self, text: &str) -> Result<Wave, E> {
        Ok(Wave::Packed(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, points: A) -> Result<Wave, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(points)).map(Wave::Points)
    }
}

/// The lists of points that are still to be parsed, by their offsets.
type Lists<'a> = BTreeMap<usize, List<'a>>;

/// The text being read, which turns places in it into line numbers.
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    fn error_at(&self, offset: usize, message: impl Display) -> FormatError {
        let before = self.0.bytes().take(offset);
        let line = 1 + before.filter(|byte| *byte == b'\n').count();
        FormatError::At(line, text::brief(&message.to_string()))
    }

    fn error<T>(&self, item: &Spanned<T>, message: impl Display) -> FormatError {
        self.error_at(item.span().start, message)
    }

    /// `start` is the offset of the part that was parsed.
    fn toml_error(&self, start: usize, error: &toml::de::Error) -> FormatError {
        let offset = start + error.span().map_or(0, |span| span.start);
        self.error_at(offset, error.message())
    }

    /// A character that only looks like the right one is the likeliest cause, and the best hidden.
    fn syntax_error(&self, start: usize, error: &toml::de::Error) -> FormatError {
        let offset = start + error.span().map_or(0, |span| span.start);
        match lookalikes::explain(self.0, offset) {
            Some(cause) => self.error_at(offset, cause),
            None => self.toml_error(start, error),
        }
    }

    fn too_long(&self, offset: usize) -> FormatError {
        let cause = format!("no preset needs the {MAX_TOKENS} words and signs that this part has");
        self.error_at(offset, cause)
    }

    fn document(&self) -> Result<(Document, Lists<'a>), FormatError> {
        let text = self.0;
        let Outline { rest, lists } = Outline::of(text).map_err(|offset| self.too_long(offset))?;
        let table = DeTable::parse(&rest);
        let version = table.as_ref().ok().and_then(|table| {
            let number = table.get_ref().get("format")?.get_ref().as_integer()?;
            i64::from_str_radix(number.as_str(), number.radix()).ok()
        });
        if let Some(newer) = version.filter(|version| *version > VERSION) {
            return Err(FormatError::Newer(newer));
        }
        if text.trim_start().starts_with(FIRST_LINE) && !text.contains(LAST_LINE) {
            return Err(FormatError::Truncated);
        }
        let table = table.map_err(|error| self.syntax_error(0, &error))?;
        if version.is_none_or(|version| version < 1) {
            let entry = table.get_ref().get("format");
            let cause = format!("the format is a whole number from 1 to {VERSION}, without quotes");
            return Err(entry.map_or(FormatError::NoVersion, |entry| self.error(entry, cause)));
        }
        let document = Document::deserialize(Deserializer::from(table));
        Ok((document.map_err(|error| self.toml_error(0, &error))?, lists))
    }

    /// Which of the `known` keys an entry has.
    fn position<T>(
        &self,
        (key, item): (&String, &Spanned<T>),
        kind: &str,
        known: &[String],
    ) -> Result<usize, FormatError> {
        known.iter().position(|known| known == key).ok_or_else(|| {
            let (key, known) = (key.escape_debug(), known.join(", "));
            self.error(item, format!("there is no {kind} '{key}', only {known}"))
        })
    }

    fn values(&self, parameters: &Section<Value>) -> Result<Values, FormatError> {
        let mut values = Values::default();
        // Backwards, so that each slot has its target by the time that its amount is read.
        for (id, value) in parameters.iter().rev() {
            let param = Param::from_id(id).map_err(|cause| self.error(value, cause))?;
            let parsed =
                match value.get_ref() {
                    Value::String(typed) => param.spec().parse(typed).or_else(|error| match param
                        .group()
                    {
                        Group::Slot(slot) if param == Slot::Amount.of(slot) => {
                            Route::at(&values, slot).target.parse_amount(typed)
                        }
                        _ => Err(error),
                    }),
                    other => param.spec().parse(&other.to_string()),
                };
            values.set(param, parsed.map_err(|cause| self.error(value, cause))?);
        }
        Ok(values)
    }

    fn description(&self, text: &Spanned<String>) -> Result<String, FormatError> {
        about::description(text.get_ref()).map_err(|cause| self.error(text, cause))
    }

    /// A list of words, or one text with commas.
    fn tags(&self, tags: &Spanned<Value>) -> Result<Vec<String>, FormatError> {
        let words = match tags.get_ref() {
            Value::Array(words) => words.iter().map(Value::as_str).collect(),
            other => other.as_str().map(|text| vec![text]),
        };
        let cause = "the tags are a list of words in quotes, such as [\"warm\", \"wide\"]";
        let words: Vec<&str> = words.ok_or_else(|| self.error(tags, cause))?;
        about::tags(&words.join(",")).map_err(|cause| self.error(tags, cause))
    }

    fn macro_names(&self, macros: &Section<String>) -> Result<MacroNames, FormatError> {
        let mut names = MacroNames::default();
        for (key, name) in macros {
            let index = self.position((key, name), "macro", &numbered("macro", MACROS))?;
            names[index] = one_line(name.get_ref());
            if names[index].chars().count() > MAX_MACRO_CHARS {
                let message = format!("a macro's name has at most {MAX_MACRO_CHARS} characters");
                return Err(self.error(name, message));
            }
        }
        Ok(names)
    }

    fn points(&self, start: usize, list: &List) -> Result<Vec<Point>, FormatError> {
        if list.points > MAX_POINTS {
            return Err(self.error_at(start, DrawingError::Count(list.points)));
        } else if list.tokens > MAX_TOKENS {
            return Err(self.too_long(start));
        }
        let value = ValueDeserializer::parse(list.text);
        let value = value.map_err(|error| self.syntax_error(start, &error))?;
        Vec::deserialize(value).map_err(|error| self.toml_error(start, &error))
    }

    fn drawing(&self, wave: &Spanned<Wave>, lists: &Lists) -> Result<Drawing, FormatError> {
        let start = wave.span().start;
        let drawing = match (wave.get_ref(), lists.get(&start)) {
            (Wave::Packed(text), _) => packing::unpack(text),
            (_, Some(list)) => Drawing::new(&self.points(start, list)?).map_err(From::from),
            (Wave::Points(points), None) => Drawing::new(points).map_err(From::from),
        };
        drawing.map_err(|cause| self.error(wave, cause))
    }

    fn drawings(&self, document: &Document, lists: &Lists) -> Result<Drawings, FormatError> {
        let (mut drawings, tables) = (Drawings::default(), numbered("osc", OSCILLATORS));
        let waves = Vec::from_iter(tables.iter().flat_map(|osc| wave_keys(osc)));
        for (key, frames) in &document.tables {
            let osc = self.position((key, frames), "table", &tables)?;
            if lists.contains_key(&frames.span().start) {
                let cause = "a table is a list of waves, each in brackets of its own";
                return Err(self.error(frames, cause));
            }
            let refuse = |cause| self.error(frames, cause);
            FrameCountError::check(frames.get_ref().len()).map_err(refuse)?;
            let list = frames
                .get_ref()
                .iter()
                .map(|wave| self.drawing(wave, lists));
            let list: Vec<Drawing> = list.collect::<Result<_, _>>()?;
            drawings[osc] = Wavetable::for_listing(&list).map_err(refuse)?;
        }
        for (key, drawing) in &document.waves {
            let index = self.position((key, drawing), "wave", &waves)?;
            let (osc, frame) = (index / 2, index % 2);
            if document.tables.contains_key(&tables[osc]) {
                let message = format!("'{key}' is given, but so is the table '{}'", tables[osc]);
                return Err(self.error(drawing, message));
            }
            drawings[osc] = drawings[osc].with_frame(frame, self.drawing(drawing, lists)?);
        }
        Ok(drawings)
    }

    fn patterns(&self, document: &Document, lists: &Lists) -> Result<Patterns, FormatError> {
        let mut patterns = Patterns::default();
        for (key, drawing) in &document.lfos {
            let index = self.position((key, drawing), "LFO", &numbered("lfo", LFOS))?;
            patterns.lfos[index] = self.drawing(drawing, lists)?;
        }
        if let Some(lane) = &document.arp.lane {
            let cause = "the lane is one text in quotes, such as \"100%, 60% +12, rest, tie\"";
            let text = lane
                .get_ref()
                .as_str()
                .ok_or_else(|| self.error(lane, cause))?;
            patterns.lane = text.parse().map_err(|cause| self.error(lane, cause))?;
        }
        Ok(patterns)
    }
}

/// The text of a preset's file, however it was saved. Only its comments may be unreadable.
pub fn decode(bytes: &[u8]) -> Result<String, FormatError> {
    let text = text::decode(bytes);
    if text::is_unicode(bytes) {
        return Ok(text);
    }
    match text.lines().position(lookalikes::is_in_another_code_page) {
        Some(index) => Err(FormatError::CodePage(index + 1)),
        None => Ok(text),
    }
}

/// Reads a preset. What it leaves out keeps its default.
pub fn parse(text: &str) -> Result<Preset, FormatError> {
    let source = Source(text);
    let (document, lists) = source.document()?;
    if !is_name(document.name.get_ref()) {
        let message = format!("a name has 1 to {MAX_NAME_CHARS} characters, on one line");
        return Err(source.error(&document.name, message));
    }
    let category = document.category.chars().take(MAX_CATEGORY_CHARS);
    let description = document
        .description
        .as_ref()
        .map(|text| source.description(text));
    let tags = document.tags.as_ref().map(|tags| source.tags(tags));
    Ok(Preset {
        name: document.name.get_ref().trim().into(),
        category: one_line(&String::from_iter(category)),
        description: description.transpose()?.unwrap_or_default(),
        tags: tags.transpose()?.unwrap_or_default(),
        macro_names: source.macro_names(&document.macros)?,
        patch: Patch {
            values: source.values(&document.parameters)?,
            drawings: source.drawings(&document, &lists)?,
            patterns: source.patterns(&document, &lists)?,
        },
    })
}

/// The same text with another name in it, and all else as it was written.
pub fn renamed(text: &str, name: &str) -> Result<String, FormatError> {
    let old = Source(text).document()?.0.name.span();
    Ok([&text[..old.start], &quoted(name), &text[old.end..]].concat())
}

fn quoted(text: &str) -> String {
    Value::from(text.trim()).to_string()
}

/// The text of a preset. It holds every value, so that it does not depend on the defaults.
pub fn write(preset: &Preset) -> String {
    let (name, category) = (quoted(&preset.name), quoted(&preset.category));
    let mut text =
        format!("{FIRST_LINE}\nformat = {VERSION}\nname = {name}\ncategory = {category}\n");
    let tags = Vec::from_iter(preset.tags.iter().map(|tag| quoted(tag))).join(", ");
    text += &format!(
        "description = {}\ntags = [{tags}]\n",
        quoted(&preset.description)
    );
    text += "\n[macros]\n";
    for (key, name) in numbered("macro", MACROS).iter().zip(&preset.macro_names) {
        text += &format!("{key} = {}\n", quoted(name));
    }
    text += "\n[parameters]\n";
    for param in sound_params() {
        let (spec, value) = (param.spec(), preset.patch.values.get(param));
        let value = match spec.kind {
            _ if spec.word_for(value).is_some() => quoted(&spec.format(value)),
            Kind::Choice(labels) => quoted(labels[value as usize].id),
            Kind::Switch => (value > 0.0).to_string(),
            Kind::Whole if spec.unit == Unit::Order => quoted(&spec.format(value)),
            Kind::Whole => value.to_string(),
            Kind::Number { .. } => format!("{value:?}"),
        };
        text += &format!("{} = {value}\n", spec.id);
    }

    let (mut waves, mut tables) = (String::new(), String::new());
    for (osc, table) in numbered("osc", OSCILLATORS)
        .iter()
        .zip(&preset.patch.drawings)
    {
        if table.frames().len() == 2 {
            for (key, drawing) in wave_keys(osc).iter().zip(table.frames()) {
                waves += &format!("{key} = {}\n", point_list(drawing));
            }
        } else if table.is_small() {
            let frames: Vec<String> = table.frames().map(point_list).collect();
            tables += &format!("{osc} = [{}]\n", frames.join(", "));
        } else {
            let line = |frame| format!("    \"{}\",\n", packing::pack(frame));
            let lines: String = table.frames().map(line).collect();
            tables += &format!("{osc} = [\n{lines}]\n");
        }
    }
    for (heading, entries) in [("waves", waves), ("tables", tables)] {
        if !entries.is_empty() {
            text += &format!("\n[{heading}]\n{entries}");
        }
    }
    let Patterns { lfos, lane } = &preset.patch.patterns;
    text += "\n[lfos]\n";
    for (key, drawing) in numbered("lfo", LFOS).iter().zip(lfos) {
        text += &format!("{key} = {}\n", point_list(drawing));
    }
    text += &format!("\n[arp]\nlane = {}\n", quoted(&lane.to_string()));
    text + LAST_LINE + "\n"
}

fn point_list(drawing: &Drawing) -> String {
    let lines: String = drawing.points().iter().map(point_line).collect();
    format!("[\n{lines}]")
}

fn point_line(Point { x, y, join }: &Point) -> String {
    let join = match join {
        Join::Step => "\"step\"".into(),
        Join::Line => "\"line\"".into(),
        Join::Curve([first, second]) => format!("{{ curve = [{first:?}, {second:?}] }}"),
    };
    format!("    {{ x = {x:?}, y = {y:?}, join = {join} }},\n")
}
