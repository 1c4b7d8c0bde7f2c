//! The host's parameters, made from the engine's table.

use super::{sections, state};
use crate::editor::Host;
use crate::link::Link;
use crate::synth::event::per_note_params;
use crate::synth::modulation::longest_release_s;
use crate::synth::params::{AMP_ENV, Env, Kind, Main, Param};
use crate::synth::patch::Values;
use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{
    FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params, RemoteControlsPage,
};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A voice plays out its tick after the release, and the tail leaves ample room for that.
const TAIL_MARGIN_FRAMES: u32 = 256;

enum HostParam {
    Continuous(FloatParam),
    /// Whole numbers, switches and choices.
    Stepped(IntParam),
}

/// The framework's parameter trait is sealed and cannot be boxed, so each use has two arms.
macro_rules! either {
    ($param:expr, $name:ident => $action:expr) => {
        match $param {
            HostParam::Continuous($name) => $action,
            HostParam::Stepped($name) => $action,
        }
    };
}

impl HostParam {
    fn new(param: Param) -> Self {
        let spec = param.spec();
        let (min, max) = (spec.min, spec.max);
        let Kind::Number { curve } = spec.kind else {
            let (min, max) = (min as i32, max as i32);
            let stepped = IntParam::new(
                &spec.name,
                spec.default as i32,
                IntRange::Linear { min, max },
            )
            .with_value_to_string(Arc::new(|value| spec.format(value as f32)))
            .with_string_to_value(Arc::new(|text| Some(spec.parse(text).ok()? as i32)));
            return Self::Stepped(stepped);
        };
        let factor = curve.recip();
        let continuous = FloatParam::new(
            &spec.name,
            spec.default,
            FloatRange::Skewed { min, max, factor },
        )
        .with_value_to_string(Arc::new(|value| spec.format(value)))
        .with_string_to_value(Arc::new(|text| spec.parse(text).ok()));
        Self::Continuous(match per_note_params().iter().position(|p| *p == param) {
            Some(id) => continuous.with_poly_modulation_id(id as u32),
            None => continuous,
        })
    }
}

/// Everything that the host saves. The values are atomics, which any thread may read.
pub struct HostParams {
    /// In the order of [`Param::all`].
    params: Box<[HostParam]>,
    pub link: Arc<Link>,
    /// The last sample rate that the host gave.
    rate_hz: AtomicF64,
    /// The tail as of the last block, which spares the audio thread a second reading of the values.
    pub last_tail: AtomicU32,
}

impl HostParams {
    pub fn new(link: Arc<Link>) -> Self {
        let params = Param::all().map(HostParam::new).collect();
        let rate_hz = AtomicF64::new(48_000.0);
        Self {
            params,
            link,
            rate_hz,
            last_tail: AtomicU32::new(0),
        }
    }

    pub fn set_rate(&self, rate_hz: f64) {
        self.rate_hz.store(rate_hz, Relaxed);
    }

    /// The tail for the values that the host has set.
    pub fn tail_frames(&self) -> u32 {
        // Where a learned controller has turned the release, only the audio thread knows its value.
        let controller = self.link.learn.controller_of(Env::Release.of(AMP_ENV));
        let turned = controller.map_or(0, |_| self.last_tail.load(Relaxed));
        self.tail_of(&self.values()).max(turned)
    }

    /// How long the sound outlasts the last note-off. To both formats, `u32::MAX` is for ever.
    pub fn tail_of(&self, values: &Values) -> u32 {
        if values.is_on(Main::Drone) {
            return u32::MAX;
        }
        let release = longest_release_s(values) * self.rate_hz.load(Relaxed);
        (release.ceil() as u32).saturating_add(TAIL_MARGIN_FRAMES)
    }

    fn get(&self, param: Param) -> &HostParam {
        &self.params[param.index()]
    }

    pub fn values(&self) -> Values {
        let mut values = Values::default();
        self.read(&mut values);
        values
    }

    /// Brings `values` up to date, with the host's modulation included.
    pub fn read(&self, values: &mut Values) {
        for (param, host_param) in Param::all().zip(&self.params) {
            let value = match host_param {
                HostParam::Continuous(p) => p.value(),
                HostParam::Stepped(p) => p.value() as f32,
            };
            if value != values.get(param) {
                values.set(param, value);
            }
        }
    }

    /// How far the host's modulation of all notes has moved the knob position.
    pub fn modulation(&self, param: Param) -> f32 {
        either!(self.get(param), p => p.modulated_normalized_value() - p.unmodulated_normalized_value())
    }

    pub fn add_to_page(&self, param: Param, page: &mut impl RemoteControlsPage) {
        either!(self.get(param), p => page.add_param(p));
    }
}

// SAFETY: the pointers lead into a boxed slice that is never replaced, so they live as long as `self`.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let mut map = Vec::new();
        for (section, params) in sections::all() {
            map.extend(params.into_iter().map(|param| {
                let pointer = either!(self.get(param), p => p.as_ptr());
                (param.spec().id.clone(), pointer, section.into())
            }));
        }
        map
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::to_fields(&self.link.stored())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load(&self.link, fields);
    }
}

/// The editor's way to the host.
pub struct Gestures {
    pub params: Arc<HostParams>,
    pub gui: GuiContext,
}

impl Host for Gestures {
    fn get(&self, param: Param) -> f32 {
        match self.params.get(param) {
            HostParam::Continuous(p) => p.unmodulated_plain_value(),
            HostParam::Stepped(p) => p.unmodulated_plain_value() as f32,
        }
    }

    fn begin(&self, param: Param) {
        either!(self.params.get(param), p => self.gui.param_setter().begin_set_parameter(p));
    }

    fn set(&self, param: Param, value: f32) {
        let (setter, position) = (self.gui.param_setter(), param.spec().normalize(value));
        either!(self.params.get(param), p => setter.set_parameter_normalized(p, position));
    }

    fn end(&self, param: Param) {
        either!(self.params.get(param), p => self.gui.param_setter().end_set_parameter(p));
    }
}
