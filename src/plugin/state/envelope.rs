//! A state's outer JSON, which holds the parameters and the fields.
//!
//! The framework's own reader takes any amount of memory, and drops a whole state for one bad
//! value. So every state passes through this one first.

use crate::files::{json, text};
use crate::link::Complaint;
use crate::synth::params::Param;
use nice_plug::plugin::PluginState;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

/// Three full wavetables take under 5 MB, and a scale of 50,000 degrees 1 MB.
pub(super) const MAX_BYTES: usize = 16 << 20;
/// Far more than any later release can have.
const MAX_PARAMS: usize = 20_000;
const MAX_FIELDS: usize = 200;
/// A field that is never saved. It takes the names of what is lost here to `from_fields`.
pub(super) const LOST: &str = "lost";

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("it is over the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it is cut short or garbled ({0})")]
    Syntax(String),
    #[error("it has more than {0} {1}")]
    Count(usize, &'static str),
    #[error("it is not a state of Piecewise")]
    Foreign,
}

/// Up to `count` bytes of a host's stream, or just enough to show that it is over the limit.
/// `read` fills some of a buffer and says how much: 0 at the end, and `None` for an error.
pub fn gather(count: u64, mut read: impl FnMut(&mut [u8]) -> Option<usize>) -> Option<Vec<u8>> {
    let count = count.min(MAX_BYTES as u64 + 1) as usize;
    let (mut bytes, mut buffer) = (Vec::new(), vec![0; count.min(1 << 16)]);
    while bytes.len() < count {
        let room = buffer.len().min(count - bytes.len());
        match read(&mut buffer[..room])? {
            0 => break,
            filled => bytes.extend_from_slice(buffer[..room].get(..filled)?),
        }
    }
    Some(bytes)
}

/// The members of an object, if there are no more than `most`.
fn limited<'a>(
    text: &'a str,
    most: usize,
    what: &'static str,
) -> Result<BTreeMap<String, &'a str>, Refusal> {
    let members = json::members(text).into_iter().flatten();
    let members = Vec::from_iter(members.take(most + 1));
    (members.len() <= most)
        .then(|| members.into_iter().collect())
        .ok_or(Refusal::Count(most, what))
}

/// A state with all the parameters that can be read. A field that is not text becomes empty, and
/// so counts as damaged.
pub fn read(bytes: &[u8]) -> Result<PluginState, Refusal> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::TooLarge);
    }
    let text = String::from_utf8_lossy(bytes);
    serde_json::from_str::<IgnoredAny>(&text)
        .map_err(|error| Refusal::Syntax(text::brief(&error.to_string())))?;
    let parts = limited(&text, MAX_FIELDS, "parts")?;
    let part = |name: &str| parts.get(name).copied();
    if part("params").or(part("fields")).is_none() {
        return Err(Refusal::Foreign);
    }
    let fields = limited(part("fields").unwrap_or_default(), MAX_FIELDS, "fields")?;
    let field = |(name, text)| (name, serde_json::from_str(text).unwrap_or_default());
    let mut state = PluginState {
        version: String::new(),
        params: BTreeMap::new(),
        fields: fields.into_iter().map(field).collect(),
    };

    let params = limited(part("params").unwrap_or_default(), MAX_PARAMS, "parameters")?;
    let mut lost = Vec::new();
    for spec in Param::all().map(Param::spec) {
        match params.get(&spec.id).map(|text| serde_json::from_str(text)) {
            Some(Ok(value)) => drop(state.params.insert(spec.id.clone(), value)),
            Some(Err(_)) => lost.push(&*spec.name),
            None => {}
        }
    }
    if part("params").and_then(json::members).is_none() {
        lost.push("the parameters");
    }
    if part("fields").and_then(json::members).is_none() {
        lost.push("the waves, the scale and the controllers");
    }
    if !lost.is_empty() {
        state.fields.insert(LOST.into(), lost.join(", "));
    }
    Ok(state)
}

/// The same for a host's state, where the user is told of a refusal. Some hosts give an empty
/// state to a new instance, which is no fault.
pub fn read_for(complaint: &Complaint, bytes: &[u8]) -> Option<PluginState> {
    let complain = |cause: &Refusal| {
        let text = format!("The saved sound was not loaded, and nothing has changed: {cause}.");
        complaint.post(text);
    };
    (!bytes.is_empty()).then(|| read(bytes).inspect_err(complain).ok())?
}
