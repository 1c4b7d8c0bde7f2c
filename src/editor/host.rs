//! The editor's side of the host's parameters: its gestures, and the delay before a change shows.

use crate::link::PresetChange;
use crate::synth::params::{Param, Values};
use std::collections::{HashMap, HashSet};

/// A host applies a change some blocks later. The editor shows its own value for at most this long.
const HOST_DELAY_S: f64 = 0.5;

/// The host's parameters, in plain values. Each `set` lies within a gesture, from `begin` to `end`.
pub trait ParamHost: Send {
    fn get(&self, param: Param) -> f32;
    fn begin(&self, param: Param);
    fn set(&self, param: Param, value: f32);
    fn end(&self, param: Param);
}

/// Whether two values are the same, but for the rounding on their way through a host.
pub fn is_near(param: Param, a: f32, b: f32) -> bool {
    (param.spec().normalize(a) - param.spec().normalize(b)).abs() < 1e-5
}

/// Keeps the editor's values and the host's in step.
#[derive(Default)]
pub struct HostSync {
    /// Present while the window is open.
    host: Option<Box<dyn ParamHost>>,
    /// Begun and not yet ended.
    gestures: HashSet<Param>,
    /// When each value that the host does not show yet was sent.
    sent_at_s: HashMap<Param, f64>,
    /// Lasts until the host shows all of a new preset's values.
    pub preset_change: Option<PresetChange>,
}

impl HostSync {
    pub fn new(host: Option<Box<dyn ParamHost>>) -> Self {
        Self {
            host,
            ..Self::default()
        }
    }

    /// Brings `values` up to the host's, except for those that are still on their way to it.
    pub fn read(&mut self, ctx: &egui::Context, now_s: f64, values: &mut Values) {
        let Some(host) = &self.host else { return };
        self.sent_at_s.retain(|&param, sent_at_s| {
            !is_near(param, values.get(param), host.get(param)) && now_s - *sent_at_s < HOST_DELAY_S
        });
        for param in Param::all().filter(|param| !self.sent_at_s.contains_key(param)) {
            values.set(param, host.get(param));
        }
        if self.sent_at_s.is_empty() {
            self.preset_change = None;
        } else {
            ctx.request_repaint_after_secs(HOST_DELAY_S as f32);
        }
    }

    /// Does nothing if the parameter's gesture has begun already.
    pub fn begin_gesture(&mut self, param: Param) {
        if let Some(host) = &self.host
            && self.gestures.insert(param)
        {
            host.begin(param);
        }
    }

    pub fn send(&mut self, param: Param, value: f32, now_s: f64) {
        self.begin_gesture(param);
        self.sent_at_s.insert(param, now_s);
        if let Some(host) = &self.host {
            host.set(param, value);
        }
    }

    pub fn end_gestures(&mut self) {
        for param in self.gestures.drain() {
            if let Some(host) = &self.host {
                host.end(param);
            }
        }
    }
}
