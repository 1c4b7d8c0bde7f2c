//! The state that a host keeps in a project.
//!
//! The framework stores the parameters by id, and beside them a map of text fields. Ids and fields
//! never change their meaning, so a state of any format gives what this release understands of it.

mod envelope;
mod fields;
#[cfg(test)]
mod tests;

#[cfg(any(test, feature = "standalone"))]
pub use envelope::read;
pub use envelope::{gather, read_for};
pub use fields::from_fields;

use super::slots;
use crate::files::preset::Preset;
use crate::files::text;
use crate::link::{Link, Stored};
use crate::synth::params::{Kind, Param, Scope};
use crate::synth::patch::Patterns;
use crate::synth::waves::drawing::Drawing;
use fields::{LANE_FIELD, LFO_FIELD};
use nice_plug::plugin::{ParamValue, PluginState};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Lets a later release tell which states need migrating. Format 3 added packed waves, and the
/// fields of the routes, the LFOs' drawings and the lane.
const FORMAT: u32 = 3;

/// Leaves exactly our parameters, each with a legal value. The framework checks nothing, and would
/// let a missing one keep its value from before the load.
pub fn make_legal(params: &mut BTreeMap<String, ParamValue>) {
    let legal = Param::all().filter_map(slots::host_spec).map(|spec| {
        let value = match params.get(&spec.id) {
            Some(ParamValue::F32(value)) => *value,
            Some(ParamValue::I32(value)) => *value as f32,
            Some(ParamValue::Bool(value)) => f32::from(*value),
            Some(ParamValue::String(text)) => spec.parse(text).unwrap_or(spec.default),
            None => spec.default,
        };
        let value = match spec.kind {
            Kind::Number { .. } => ParamValue::F32(spec.clamp(value)),
            // An unknown option takes the default. Clamping would pick the last option, for no reason.
            Kind::Choice(_) if value != spec.clamp(value) => ParamValue::I32(spec.default as i32),
            _ => ParamValue::I32(spec.clamp(value) as i32),
        };
        (spec.id.clone(), value)
    });
    *params = legal.collect();
}

/// Gives a state a preset's sound. Its tuning, drone and window stay as they are.
pub fn apply_preset(state: &mut PluginState, mut stored: Stored, preset: &Preset) {
    for param in Param::all().filter(|param| param.spec().scope == Scope::Sound) {
        let value = ParamValue::F32(slots::to_host(param, preset.patch.values.get(param)).0);
        state.params.insert(param.spec().id.clone(), value);
        // A learned controller that has been turned would override the preset's value.
        let bindings = stored.bindings.iter_mut();
        bindings
            .filter(|binding| binding.param == param.spec().id)
            .for_each(|binding| binding.turned = None);
    }
    stored.take_up(preset);
    state.fields = to_fields(&stored);
    let routes = slots::to_field(|param| preset.patch.values.get(param));
    state.fields.insert(slots::FIELD.into(), routes);
}

/// One JSON text for each member, and the format.
pub fn to_fields(stored: &Stored) -> BTreeMap<String, String> {
    let mut fields = BTreeMap::from([("format".into(), FORMAT.to_string())]);
    if let Ok(Value::Object(members)) = serde_json::to_value(stored) {
        fields.extend(members.into_iter().map(|(name, v)| (name, v.to_string())));
    }
    let Patterns { lfos, lane } = &stored.patterns;
    let lfos = Vec::from_iter(lfos.iter().map(Drawing::points));
    fields.insert(LFO_FIELD.into(), json!(lfos).to_string());
    fields.insert(LANE_FIELD.into(), json!(lane.to_string()).to_string());
    fields
}

/// Takes up the fields of a state that the host has loaded. It tells the user what could not be read
/// of them, and of the routes.
pub fn load(link: &Link, fields: &BTreeMap<String, String>, mut unread: Vec<String>) {
    let (stored, losses) = from_fields(fields);
    link.project.load(stored);
    unread.extend(losses);
    if unread.is_empty() {
        // What was wrong with an earlier state no longer matters.
        link.complaint.take();
    } else {
        let list = text::brief(&unread.join("; "));
        link.complaint.post(format!(
            "The saved sound is damaged or from a later Piecewise, and these could not be read: {list}. The rest was kept."
        ));
    }
}
