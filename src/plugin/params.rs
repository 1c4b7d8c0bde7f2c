//! The host's parameters, made from the engine's table.

use super::slots::{self, Held};
use super::{sections, state};
use crate::editor::ParamHost;
use crate::link::Link;
use crate::synth::midi::event::per_note_params;
use crate::synth::modulation::lfo::DEFAULT_TEMPO_BPM;
use crate::synth::params::Values;
use crate::synth::params::{AMP_ENV, Env, Fx, Kind, Param, Spec};
use crate::synth::tail;
use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::params::InternalParamMut;
use nice_plug::prelude::{
    FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params, RemoteControlsPage,
};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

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
    fn new(param: Param, spec: &'static Spec, held: Option<Held>) -> Self {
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
            return Self::Stepped(match held {
                Some(held) => stepped.with_callback(Arc::new(move |step| held.follow_host(step))),
                None => stepped,
            });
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

/// Where one of the engine's parameters is kept: by the host, by the plugin, or by either.
struct ParamStorage {
    host: Option<HostParam>,
    held: Option<Held>,
}

impl ParamStorage {
    fn new(param: Param) -> Self {
        let held = Held::of(param);
        let host = slots::host_spec(param).map(|spec| HostParam::new(param, spec, held.clone()));
        Self { host, held }
    }

    /// The engine's value, with the host's modulation or without.
    #[inline]
    fn value(&self, is_modulated: bool) -> f32 {
        let hosts = match &self.host {
            Some(HostParam::Continuous(p)) if is_modulated => p.value(),
            Some(HostParam::Continuous(p)) => p.unmodulated_plain_value(),
            Some(HostParam::Stepped(p)) if is_modulated => p.value() as f32,
            Some(HostParam::Stepped(p)) => p.unmodulated_plain_value() as f32,
            None => 0.0,
        };
        self.held.as_ref().map_or(hosts, |held| held.value(hosts))
    }
}

/// The values, the sample rate and the tempo for which the audio thread last worked out the tail.
#[derive(Default)]
pub struct TailInputs(Option<(Values, f64, f64)>);

/// Everything that the host saves. The values are atomics, which any thread may read.
pub struct HostParams {
    /// In the order of [`Param::all`].
    params: Box<[ParamStorage]>,
    pub link: Arc<Link>,
    /// The last sample rate that the host gave.
    rate_hz: AtomicF64,
    /// The tempo of the last block, which a delay's tail may follow.
    tempo_bpm: AtomicF64,
    /// The tail as of the last block, which spares the audio thread a second reading of the values.
    pub last_tail: AtomicU32,
}

impl HostParams {
    pub fn new(link: Arc<Link>) -> Self {
        let params = Param::all().map(ParamStorage::new).collect();
        let rate_hz = AtomicF64::new(48_000.0);
        Self {
            params,
            link,
            rate_hz,
            tempo_bpm: AtomicF64::new(DEFAULT_TEMPO_BPM),
            last_tail: AtomicU32::new(0),
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz.load(Relaxed)
    }

    pub fn set_rate(&self, rate_hz: f64) {
        self.rate_hz.store(rate_hz, Relaxed);
    }

    /// The tail for the values that the host has set.
    pub fn tail_frames(&self) -> u32 {
        // Where a learned controller has turned a knob, only the audio thread knows its value.
        let mut knobs = Param::of_effects().chain([Env::Release.of(AMP_ENV), Fx::Bypass.into()]);
        let controller = knobs.find_map(|param| self.link.learn.controller_of(param));
        let turned = controller.map_or(0, |_| self.last_tail.load(Relaxed));
        self.tail_of(&self.values()).max(turned)
    }

    /// Brings [`Self::last_tail`] up to date with a block, and returns it. The effects' tails take as
    /// long to work out as a short block does to play, so that is done only after a change.
    pub fn follow_tail(&self, known: &mut TailInputs, values: &Values, tempo_bpm: f64) -> u32 {
        let inputs = Some((*values, self.rate_hz.load(Relaxed), tempo_bpm));
        if known.0 != inputs {
            known.0 = inputs;
            self.tempo_bpm.store(tempo_bpm, Relaxed);
            self.last_tail.store(self.tail_of(values), Relaxed);
        }
        self.last_tail.load(Relaxed)
    }

    /// How long the sound outlasts the last note-off. To both formats, `u32::MAX` is for ever.
    fn tail_of(&self, values: &Values) -> u32 {
        let [rate_hz, tempo_bpm] = [&self.rate_hz, &self.tempo_bpm].map(|x| x.load(Relaxed));
        tail(values, rate_hz, tempo_bpm).unwrap_or(u32::MAX)
    }

    fn get(&self, param: Param) -> Option<&HostParam> {
        self.params[param.index()].host.as_ref()
    }

    /// Returns whether that changed anything.
    fn hold(&self, param: Param, value: f32) -> bool {
        let held = self.params[param.index()].held.as_ref();
        held.is_some_and(|held| held.hold(value))
    }

    /// Sets a value that the host has not sent, and must still be told of. Any thread may call it.
    pub fn set(&self, param: Param, value: f32) {
        let (hosts_value, is_held) = slots::to_host(param, value);
        self.hold(param, if is_held { value } else { 0.0 });
        // SAFETY: the values are atomics, and the framework's smoothers are not in use.
        match self.get(param) {
            Some(HostParam::Continuous(p)) => unsafe { p._internal_set_plain_value(hosts_value) },
            Some(HostParam::Stepped(p)) => unsafe {
                p._internal_set_plain_value(hosts_value as i32)
            },
            None => false,
        };
    }

    pub fn values(&self) -> Values {
        let mut values = Values::default();
        self.read(&mut values);
        values
    }

    /// Brings `values` up to date, with the host's modulation included.
    pub fn read(&self, values: &mut Values) {
        for (param, entry) in Param::all().zip(&self.params) {
            let value = entry.value(true);
            if value != values.get(param) {
                values.set(param, value);
            }
        }
    }

    /// How far the host's modulation of all notes has moved the knob position.
    pub fn modulation(&self, param: Param) -> f32 {
        self.get(param).map_or(0.0, |host| {
            either!(host, p => p.modulated_normalized_value() - p.unmodulated_normalized_value())
        })
    }

    pub fn add_to_page(&self, param: Param, page: &mut impl RemoteControlsPage) {
        if let Some(host) = self.get(param) {
            either!(host, p => page.add_param(p));
        }
    }
}

// SAFETY: the pointers lead into a boxed slice that is never replaced, so they live as long as `self`.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let mut map = Vec::new();
        for (section, params) in sections::all() {
            map.extend(params.into_iter().filter_map(|param| {
                let pointer = either!(self.get(param)?, p => p.as_ptr());
                Some((param.spec().id.clone(), pointer, section.clone()))
            }));
        }
        map
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = state::to_fields(&self.link.project.stored());
        let routes = slots::to_field(|param| self.params[param.index()].value(false));
        fields.insert(slots::FIELD.into(), routes);
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let _change = self.link.project.begin_preset_change();
        let (held, unread) = slots::from_field(fields.get(slots::FIELD).map(String::as_str));
        for param in Param::all() {
            let entry = held.iter().find(|entry| entry.0 == param);
            self.hold(param, entry.map_or(0.0, |entry| entry.1));
        }
        state::load(&self.link, fields, unread);
    }
}

/// The editor's way to the host.
pub struct EditorsHost {
    pub params: Arc<HostParams>,
    pub gui: GuiContext,
}

impl ParamHost for EditorsHost {
    fn get(&self, param: Param) -> f32 {
        self.params.params[param.index()].value(false)
    }

    fn begin(&self, param: Param) {
        if let Some(host) = self.params.get(param) {
            either!(host, p => self.gui.param_setter().begin_set_parameter(p));
        }
    }

    fn set(&self, param: Param, value: f32) {
        let (hosts_value, is_held) = slots::to_host(param, value);
        if self.params.hold(param, if is_held { value } else { 0.0 }) {
            self.params.link.project.mark_edited();
        }
        if let Some((host, spec)) = self.params.get(param).zip(slots::host_spec(param)) {
            let (setter, position) = (self.gui.param_setter(), spec.normalize(hosts_value));
            either!(host, p => setter.set_parameter_normalized(p, position));
        }
    }

    fn end(&self, param: Param) {
        if let Some(host) = self.params.get(param) {
            either!(host, p => self.gui.param_setter().end_set_parameter(p));
        }
    }
}
