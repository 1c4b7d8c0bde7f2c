//! Reads a state's fields, and keeps all that can be read of a damaged one.

use super::envelope::LOST;
use crate::files::scala::LoadedScale;
use crate::files::{json, text};
use crate::link::Stored;
use crate::synth::patch::Patterns;
use crate::synth::waves::drawing::{Drawing, Point};
use crate::synth::waves::packing;
use crate::synth::waves::wavetable::{FRAMES, Wavetable};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

pub(super) const LFO_FIELD: &str = "lfos";
pub(super) const LANE_FIELD: &str = "lane";
/// Far longer than a name that can be typed, and short enough to draw.
const MAX_NAME_BYTES: usize = 1024;
/// More than there are controllers.
const MAX_BINDINGS: usize = 1024;
/// Every state has this many tables. One that lacks the others has lost nothing.
const RELEASED_TABLES: usize = 2;
/// A message names this many frames of a table, and counts them beyond that.
const NAMED_FRAMES: usize = 5;

/// What could not be read, in the user's words.
#[derive(Default)]
struct Losses(Vec<String>);

/// What the fields hold, and a list in words of what they have lost. That takes its default.
pub fn from_fields(fields: &BTreeMap<String, String>) -> (Stored, Option<String>) {
    let mut losses = Losses(Vec::from_iter(fields.get(LOST).cloned()));
    let mut stored = losses.plain_members(fields);
    let field = |name: &str| fields.get(name).map(String::as_str);

    if let Some(text) = field("drawings") {
        let mut texts = json::items(text).into_iter().flatten();
        for (osc, table) in (1..).zip(&mut stored.drawings) {
            if let Some(text) = texts.next().or((osc <= RELEASED_TABLES).then_some("")) {
                *table = losses.table(text, osc).unwrap_or_default();
            }
        }
    }
    stored.patterns = losses.patterns(field(LFO_FIELD), field(LANE_FIELD));
    let names = losses.items(field("macro_names"), "the macros' names");
    for ((number, name), text) in (1..).zip(&mut stored.macro_names).zip(names) {
        *name = (losses.short(text, format!("the name of Macro {number}"))).unwrap_or_default();
    }
    let bindings = losses.items(field("bindings"), "the learned controllers");
    let binding = |(number, text)| losses.short(text, format!("learned controller {number}"));
    stored.bindings = (1..=MAX_BINDINGS)
        .zip(bindings)
        .filter_map(binding)
        .collect();
    if let Some(name) =
        field("preset_name").and_then(|text| losses.short(text, "the preset's name"))
    {
        stored.preset_name = name;
    }
    stored.scale = field("scale").and_then(|text| losses.scale(text));

    let list = (!losses.0.is_empty()).then(|| text::brief(&losses.0.join("; ")));
    (stored, list)
}

fn frame(text: &str) -> Option<Drawing> {
    match serde_json::from_str::<String>(text) {
        Ok(packed) => packing::unpack(&packed).ok(),
        Err(_) => Drawing::new(&json::parse::<Vec<Point>>(text).ok()?).ok(),
    }
}

impl Losses {
    fn note(&mut self, what: impl Into<String>) {
        self.0.push(what.into());
    }

    /// The members that are read whole or not at all.
    fn plain_members(&mut self, fields: &BTreeMap<String, String>) -> Stored {
        const APART: [&str; 8] = [
            LOST,
            "drawings",
            LFO_FIELD,
            LANE_FIELD,
            "macro_names",
            "bindings",
            "preset_name",
            "scale",
        ];
        let mut members = Map::new();
        for (name, text) in fields
            .iter()
            .filter(|(name, _)| !APART.contains(&name.as_str()))
        {
            let value = (text.len() <= MAX_NAME_BYTES).then(|| json::parse::<Value>(text).ok());
            let is_legal = |value: &Value| Stored::deserialize(json!({ name: value })).is_ok();
            match value.flatten().filter(is_legal) {
                Some(value) => drop(members.insert(name.clone(), value)),
                // A field of a later release takes any value, and is not ours to judge.
                None if is_legal(&json!([[]])) => {}
                None => self.note(format!("the setting '{}'", name.replace('_', " "))),
            }
        }
        Stored::deserialize(members).unwrap_or_default()
    }

    /// The items of a field that should be a list.
    fn items<'a>(
        &mut self,
        text: Option<&'a str>,
        what: &str,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let items = text.map(json::items);
        if matches!(items, Some(None)) {
            self.note(what);
        }
        items.flatten().into_iter().flatten()
    }

    /// A name, or a small value that holds one.
    fn short<T: DeserializeOwned>(&mut self, text: &str, what: impl Into<String>) -> Option<T> {
        let value = (text.len() <= MAX_NAME_BYTES).then(|| json::parse(text).ok());
        value.flatten().or_else(|| {
            self.note(what);
            None
        })
    }

    /// A damaged frame becomes a copy of the nearest whole one, so that Morph finds the others
    /// where they were.
    fn table(&mut self, text: &str, osc: usize) -> Option<Wavetable> {
        let mut texts = json::items(text).into_iter().flatten();
        let mut frames = Vec::from_iter(texts.by_ref().take(*FRAMES.end()).map(frame));
        if texts.next().is_some() {
            self.note(format!("Osc {osc}'s frames after number {}", FRAMES.end()));
        }
        frames.resize(frames.len().max(*FRAMES.start()), None);
        let (whole, lost): (Vec<usize>, Vec<usize>) =
            (0..frames.len()).partition(|index| frames[*index].is_some());
        let numbers = Vec::from_iter(lost.iter().map(|index| (index + 1).to_string()));
        match numbers.len() {
            0 => {}
            _ if whole.is_empty() => self.note(format!("Osc {osc}'s custom wave")),
            1 => self.note(format!(
                "Osc {osc}'s frame {}, which now copies a neighbour",
                numbers[0]
            )),
            2..=NAMED_FRAMES => self.note(format!(
                "Osc {osc}'s frames {}, which now copy their neighbours",
                numbers.join(", ")
            )),
            count => self.note(format!(
                "{count} of Osc {osc}'s frames, which now copy their neighbours"
            )),
        }
        let nearest = |index: usize| frames[*whole.iter().min_by_key(|n| n.abs_diff(index))?];
        let frames: Vec<Drawing> = (0..frames.len()).map(nearest).collect::<Option<_>>()?;
        Wavetable::for_listing(&frames).ok()
    }

    /// A damaged drawing or lane is reset, and spoils no other.
    fn patterns(&mut self, lfos: Option<&str>, lane: Option<&str>) -> Patterns {
        let mut patterns = Patterns::default();
        if let Some(text) = lfos {
            let mut texts = json::items(text).into_iter().flatten();
            for (number, drawing) in (1..).zip(&mut patterns.lfos) {
                match texts.next().and_then(frame) {
                    Some(whole) => *drawing = whole,
                    None => self.note(format!("LFO {number}'s drawing")),
                }
            }
        }
        match lane.map(|text| json::parse::<String>(text).ok()?.parse().ok()) {
            Some(Some(whole)) => patterns.lane = whole,
            Some(None) => self.note("the arpeggiator's lane"),
            None => {}
        }
        patterns
    }

    /// A scale outlives a damaged keyboard map.
    fn scale(&mut self, text: &str) -> Option<LoadedScale> {
        if let Ok(scale) = json::parse(text) {
            return scale;
        }
        let bare = json::salvage(text, 1).and_then(|mut scale| {
            scale.as_object_mut()?.remove("keyboard");
            LoadedScale::deserialize(scale).ok()
        });
        self.note(match bare {
            Some(_) => "the scale's keyboard map",
            None => "the scale",
        });
        bare
    }
}
