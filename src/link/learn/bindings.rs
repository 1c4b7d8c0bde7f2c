//! Which controller is bound to which parameter, in atomics that all threads share.

use super::coding::{Coding, value_at};
use crate::synth::params::Param;
use atomic_float::AtomicF32;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicUsize, Ordering::Relaxed};

pub(super) const CONTROLLERS: usize = 120;
/// A controller below this number may send an LSB as well, this many numbers higher.
pub(super) const LSB_OFFSET: u8 = 32;
/// Stands for a controller's position while it does not override the host's value.
pub(super) const NO_OVERRIDE: f32 = -1.0;
/// Stand in [`MidiLearn::caught`] while no controller is waited for, and while one is.
const IDLE: u16 = u16::MAX;
const LISTENING: u16 = IDLE - 1;

/// A controller and its parameter, as they are stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    pub controller: u8,
    /// The parameter's id.
    pub param: String,
    #[serde(default, skip_serializing_if = "Coding::is_absolute")]
    pub coding: Coding,
    /// The controller's position from 0 to 127, and the host's value that it overrides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turned: Option<(u8, f32)>,
    /// What a 14-bit fader or an encoder adds to that position, from 0 to 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fraction: Option<f32>,
}

/// Banks, pedals, registered parameters and channel modes keep their meaning.
pub(super) fn can_be_bound(controller: u8) -> bool {
    !matches!(controller, 0 | 6 | 32 | 38 | 64..=69 | 96..=101 | 120..)
}

pub(super) struct Controller {
    /// The parameter's index, or past the last.
    param: AtomicUsize,
    /// An index into [`Coding::ALL`].
    pub(super) coding: AtomicU8,
    pub(super) position: AtomicF32,
    pub(super) hosts_value: AtomicF32,
    /// The editor has yet to pass this position to the host.
    pub(super) is_unsent: AtomicBool,
}

impl Controller {
    pub(super) fn param(&self) -> Option<Param> {
        let index = self.param.load(Relaxed);
        (index < Param::COUNT).then(|| Param::all().nth(index))?
    }

    pub(super) fn position(&self) -> Option<f32> {
        Some(self.position.load(Relaxed)).filter(|position| (0.0..=127.0).contains(position))
    }

    pub(super) fn coding(&self) -> Coding {
        Coding::ALL[usize::from(self.coding.load(Relaxed))]
    }

    fn bind(&self, param: Option<Param>) {
        self.position.store(NO_OVERRIDE, Relaxed);
        (self.param).store(param.map_or(Param::COUNT, Param::index), Relaxed);
    }
}

/// Any thread may call any of it.
pub struct MidiLearn {
    pub(super) controllers: [Controller; CONTROLLERS],
    /// The number and the coding of the first controller to move since the editor began to listen.
    caught: AtomicU16,
}

impl Default for MidiLearn {
    fn default() -> Self {
        Self {
            controllers: std::array::from_fn(|_| Controller {
                param: Param::COUNT.into(),
                coding: 0.into(),
                position: NO_OVERRIDE.into(),
                hosts_value: 0.0.into(),
                is_unsent: false.into(),
            }),
            caught: IDLE.into(),
        }
    }
}

impl MidiLearn {
    pub(super) fn bound(&self) -> impl Iterator<Item = (u8, &Controller, Param)> {
        let numbered = (0..).zip(&self.controllers);
        numbered.filter_map(|(number, controller)| Some((number, controller, controller.param()?)))
    }

    pub fn controller_of(&self, param: Param) -> Option<u8> {
        self.bound()
            .find(|bound| bound.2 == param)
            .map(|bound| bound.0)
    }

    pub fn coding_of(&self, number: u8) -> Coding {
        self.controllers[usize::from(number)].coding()
    }

    /// Gives a parameter one controller or none. The controller leaves any other parameter.
    pub fn bind(&self, param: Param, controller: Option<(u8, Coding)>) {
        if let Some(old) = self.controller_of(param) {
            self.controllers[usize::from(old)].bind(None);
        }
        if let Some((number, coding)) = controller.filter(|new| can_be_bound(new.0)) {
            let controller = &self.controllers[usize::from(number)];
            controller.coding.store(coding as u8, Relaxed);
            controller.bind(Some(param));
        }
    }

    pub fn bindings(&self) -> Vec<Binding> {
        let binding = |(number, controller, param): (u8, &Controller, Param)| Binding {
            controller: number,
            param: param.spec().id.clone(),
            coding: controller.coding(),
            turned: (controller.position())
                .map(|at| (at as u8, controller.hosts_value.load(Relaxed))),
            fraction: (controller.position().map(f32::fract)).filter(|fraction| *fraction > 0.0),
        };
        self.bound().map(binding).collect()
    }

    /// Bindings that this release cannot make are left out.
    pub fn load(&self, bindings: &[Binding]) {
        self.controllers.iter().for_each(|old| old.bind(None));
        for binding in bindings.iter().filter(|new| can_be_bound(new.controller)) {
            let Ok(param) = Param::from_id(&binding.param) else {
                continue;
            };
            self.bind(param, Some((binding.controller, binding.coding)));
            if let Some((position, hosts_value)) = binding.turned {
                let controller = &self.controllers[usize::from(binding.controller)];
                controller.hosts_value.store(hosts_value, Relaxed);
                let position = f32::from(position) + binding.fraction.unwrap_or(0.0);
                controller.position.store(position, Relaxed);
                controller.is_unsent.store(true, Relaxed);
            }
        }
    }

    pub fn listen(&self, is_listening: bool) {
        (self.caught).store(if is_listening { LISTENING } else { IDLE }, Relaxed);
    }

    pub fn caught(&self) -> Option<(u8, Coding)> {
        let [number, coding] = self.caught.load(Relaxed).to_be_bytes();
        Some((number, *Coding::ALL.get(usize::from(coding))?))
    }

    pub(super) fn is_listening(&self) -> bool {
        self.caught.load(Relaxed) == LISTENING
    }

    pub(super) fn catch(&self, number: u8, coding: Coding) {
        let caught = u16::from_be_bytes([number, coding as u8]);
        // It fails only if the editor has just stopped listening.
        let _ = (self.caught).compare_exchange(LISTENING, caught, Relaxed, Relaxed);
    }

    /// The values that controllers have given since the last call.
    pub fn take_moves(&self) -> Vec<(Param, f32)> {
        let unsent = self
            .bound()
            .filter(|bound| bound.1.is_unsent.swap(false, Relaxed));
        let turn = |(_, controller, param): (u8, &Controller, Param)| {
            Some((param, value_at(param, controller.position()?)))
        };
        unsent.filter_map(turn).collect()
    }

    /// Lets the host's value hold again, as it must when the user sets one.
    pub fn release(&self, param: Param) {
        for (_, controller, _) in self.bound().filter(|bound| bound.2 == param) {
            controller.position.store(NO_OVERRIDE, Relaxed);
        }
    }
}
