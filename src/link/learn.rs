//! MIDI learn: controllers that turn knobs, whether or not the editor is open.
//!
//! Only the editor can tell the host of a new value. So a turned controller stands in for the
//! host's value until that changes, and is saved with the project meanwhile. An open editor hands
//! each turn on to the host.

use crate::synth::params::{Main, Param};
use crate::synth::patch::Values;
use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::Relaxed};

const CONTROLLERS: usize = 120;
/// Carries each note's timbre under MPE.
const TIMBRE: u8 = 74;
/// For this long after a turn, a change in the host's value is an echo of the turns before it.
const ECHO_S: f32 = 0.5;
/// In place of a controller's number or position.
const NONE: u8 = u8::MAX;
const LISTENING: u8 = NONE - 1;

/// A controller and its parameter, as they are stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    pub controller: u8,
    /// The parameter's id.
    pub param: String,
    /// The controller's position, and the host's value that it stands in for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turned: Option<(u8, f32)>,
}

/// Banks, pedals, registered parameters and channel modes keep their meaning.
fn can_be_bound(controller: u8) -> bool {
    !matches!(controller, 0 | 6 | 32 | 38 | 64..=69 | 96..=101 | 120..)
}

/// 64 is the middle, so that a centred controller centres a pan.
fn value_at(param: Param, position: u8) -> f32 {
    let from_middle = f32::from(position) - 64.0;
    let half = if position < 64 { 64.0 } else { 63.0 };
    param.spec().denormalize(0.5 + 0.5 * from_middle / half)
}

struct Controller {
    /// The parameter's index, or past the last.
    param: AtomicUsize,
    /// [`NONE`] while the host's value holds.
    position: AtomicU8,
    hosts_value: AtomicF32,
    /// The editor has yet to hand this position to the host.
    is_news: AtomicBool,
}

impl Controller {
    fn param(&self) -> Option<Param> {
        let index = self.param.load(Relaxed);
        (index < Param::COUNT).then(|| Param::all().nth(index))?
    }

    fn position(&self) -> Option<u8> {
        Some(self.position.load(Relaxed)).filter(|position| *position < 128)
    }

    fn bind(&self, param: Option<Param>) {
        self.position.store(NONE, Relaxed);
        (self.param).store(param.map_or(Param::COUNT, Param::index), Relaxed);
    }
}

/// Any thread may call any of it.
pub struct Learn {
    controllers: [Controller; CONTROLLERS],
    /// The first controller to move since the editor began to listen.
    caught: AtomicU8,
}

impl Default for Learn {
    fn default() -> Self {
        Self {
            controllers: std::array::from_fn(|_| Controller {
                param: Param::COUNT.into(),
                position: NONE.into(),
                hosts_value: 0.0.into(),
                is_news: false.into(),
            }),
            caught: NONE.into(),
        }
    }
}

impl Learn {
    fn bound(&self) -> impl Iterator<Item = (u8, &Controller, Param)> {
        let numbered = (0..).zip(&self.controllers);
        numbered.filter_map(|(number, controller)| Some((number, controller, controller.param()?)))
    }

    pub fn controller_of(&self, param: Param) -> Option<u8> {
        self.bound()
            .find(|bound| bound.2 == param)
            .map(|bound| bound.0)
    }

    /// Gives a parameter one controller or none. The controller leaves any other parameter.
    pub(super) fn bind(&self, param: Param, number: Option<u8>) {
        if let Some(old) = self.controller_of(param) {
            self.controllers[usize::from(old)].bind(None);
        }
        if let Some(number) = number.filter(|number| can_be_bound(*number)) {
            self.controllers[usize::from(number)].bind(Some(param));
        }
    }

    pub(super) fn bindings(&self) -> Vec<Binding> {
        let binding = |(number, controller, param): (u8, &Controller, Param)| Binding {
            controller: number,
            param: param.spec().id.clone(),
            turned: (controller.position()).map(|at| (at, controller.hosts_value.load(Relaxed))),
        };
        self.bound().map(binding).collect()
    }

    /// Bindings that this release cannot make are left out.
    pub(super) fn load(&self, bindings: &[Binding]) {
        self.controllers.iter().for_each(|old| old.bind(None));
        for binding in bindings.iter().filter(|new| can_be_bound(new.controller)) {
            let Some(param) = Param::from_id(&binding.param) else {
                continue;
            };
            self.bind(param, Some(binding.controller));
            if let Some((position, hosts_value)) = binding.turned {
                let controller = &self.controllers[usize::from(binding.controller)];
                controller.hosts_value.store(hosts_value, Relaxed);
                controller.position.store(position, Relaxed);
                controller.is_news.store(true, Relaxed);
            }
        }
    }

    pub fn listen(&self, is_listening: bool) {
        (self.caught).store(if is_listening { LISTENING } else { NONE }, Relaxed);
    }

    pub fn caught(&self) -> Option<u8> {
        Some(self.caught.load(Relaxed)).filter(|number| *number < LISTENING)
    }

    /// The values that controllers have given since the last call.
    pub fn take_turns(&self) -> Vec<(Param, f32)> {
        let news = self
            .bound()
            .filter(|bound| bound.1.is_news.swap(false, Relaxed));
        let turn = |(_, controller, param): (u8, &Controller, Param)| {
            Some((param, value_at(param, controller.position()?)))
        };
        news.filter_map(turn).collect()
    }

    /// Lets the host's value hold again, as it must when the user sets one.
    pub fn release(&self, param: Param) {
        for (_, controller, _) in self.bound().filter(|bound| bound.2 == param) {
            controller.position.store(NONE, Relaxed);
        }
    }
}

/// The audio thread's own part.
pub(super) struct Knobs {
    hosts: Values,
    /// The same, with the turned controllers standing in.
    pub values: Values,
    /// How long each controller's echo may still arrive.
    echoes_s: [f32; CONTROLLERS],
}

impl Default for Knobs {
    fn default() -> Self {
        Self {
            hosts: Values::default(),
            values: Values::default(),
            echoes_s: [0.0; CONTROLLERS],
        }
    }
}

impl Knobs {
    /// Takes the host's values, and puts the turned controllers' in their places.
    pub fn apply(&mut self, learn: &Learn, values: &mut Values) {
        self.hosts = *values;
        for (number, controller, param) in learn.bound() {
            let Some(position) = controller.position() else {
                continue;
            };
            let (spec, hosts_value) = (param.spec(), self.hosts.get(param));
            let before = controller.hosts_value.load(Relaxed);
            if self.echoes_s[usize::from(number)] > 0.0 {
                controller.hosts_value.store(hosts_value, Relaxed);
            } else if (spec.normalize(before) - spec.normalize(hosts_value)).abs() > 1e-5 {
                controller.position.store(NONE, Relaxed);
                continue;
            }
            values.set(param, value_at(param, position));
        }
        self.values = *values;
    }

    /// Returns whether the message is used up, and so has no other meaning.
    pub fn turn(&mut self, learn: &Learn, number: u8, position: u8) -> bool {
        if !can_be_bound(number) || (number == TIMBRE && self.hosts.is_on(Main::Mpe)) {
            return false;
        }
        // Until the editor has bound it, it must not act as what it was: a volume, say.
        let caught = (learn.caught).compare_exchange(LISTENING, number, Relaxed, Relaxed);
        if caught.is_ok() || caught == Err(number) {
            return true;
        }
        let controller = &learn.controllers[usize::from(number)];
        let Some(param) = controller.param() else {
            return false;
        };
        self.echoes_s[usize::from(number)] = ECHO_S;
        (controller.hosts_value).store(self.hosts.get(param), Relaxed);
        controller.position.store(position, Relaxed);
        controller.is_news.store(true, Relaxed);
        self.values.set(param, value_at(param, position));
        true
    }

    pub fn pass(&mut self, seconds: f32) {
        for echo_s in &mut self.echoes_s {
            *echo_s = (*echo_s - seconds).max(0.0);
        }
    }
}
