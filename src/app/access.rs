//! The plugin's parameters and state, as its host holds them. Any thread but the audio one may use this.

use crate::link::Link;
use crate::plugin::Piecewise;
use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{
    GuiContextInner, Param, ParamPtr, Params, Plugin, PluginApi, PluginState,
};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct PluginAccess {
    pub link: Arc<Link>,
    params: Arc<dyn Params>,
    /// These point into `params`, and so live as long as `self`. Their values are atomics.
    by_id: Vec<(String, ParamPtr)>,
}

impl PluginAccess {
    pub fn of(plugin: &Piecewise) -> Self {
        let params = plugin.params();
        let map = params.param_map().into_iter();
        let by_id = map.map(|(id, pointer, _)| (id, pointer)).collect();
        let link = plugin.link().clone();
        Self {
            link,
            params,
            by_id,
        }
    }

    /// The parameters, as a state holds them.
    pub fn values(&self) -> BTreeMap<String, ParamValue> {
        let params = self.by_id.iter().map(|(id, pointer)| {
            // SAFETY: see `by_id`.
            let value = unsafe {
                match *pointer {
                    ParamPtr::FloatParam(p) => ParamValue::F32((*p).unmodulated_plain_value()),
                    stepped => ParamValue::I32(stepped.unmodulated_plain_value() as i32),
                }
            };
            (id.clone(), value)
        });
        params.collect()
    }
}

/// A change takes effect at once, whether or not any audio runs. Gestures are for automation, of
/// which the app has none.
impl GuiContextInner for PluginAccess {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        if self.by_id.iter().any(|(_, own)| *own == param) {
            // SAFETY: it is one of `by_id`, and we are the plugin's wrapper.
            unsafe { param._internal_set_normalized_value(position) };
        }
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        PluginState {
            version: Piecewise::VERSION.into(),
            params: self.values(),
            fields: self.params.serialize_fields(),
        }
    }

    fn set_state(&self, mut state: PluginState) {
        Piecewise::filter_state(&mut state);
        for (id, pointer) in &self.by_id {
            // SAFETY: see `by_id`; and we are the plugin's wrapper.
            unsafe {
                match (*pointer, state.params.get(id)) {
                    // By way of the knob's position, 440 Hz would not come back as 440.
                    (ParamPtr::FloatParam(p), Some(&ParamValue::F32(value))) => {
                        (*p)._internal_set_plain_value(value)
                    }
                    (stepped, Some(&ParamValue::I32(value))) => stepped
                        ._internal_set_normalized_value(stepped.preview_normalized(value as f32)),
                    _ => false,
                };
            }
        }
        self.params.deserialize_fields(&state.fields);
    }

    /// The app never lets the plugin sleep.
    fn request_restart(&self) {}
}
