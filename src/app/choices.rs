//! The user's choice of devices, on its way from the window to the devices' thread, and that
//! thread's answer.

use crate::editor::standalone::{DeviceControl, Devices, OutputChoice};
use crate::link::lock;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// `None` leaves a choice to the system.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    pub output: OutputChoice,
    /// The sound card or JACK port to listen to.
    pub input: Option<String>,
    /// The MIDI inputs that were turned on or off by name.
    pub midi: BTreeMap<String, bool>,
    /// Leaves off the keyboards that `midi` does not name. Only a flag sets it.
    #[serde(skip)]
    pub only_named_midi: bool,
}

impl Choices {
    /// A keyboard plays until it is turned off. Any other source must be turned on.
    pub fn wants_midi(&self, name: &str, is_keyboard: bool) -> bool {
        let by_default = is_keyboard && !self.only_named_midi;
        self.midi.get(name).copied().unwrap_or(by_default)
    }
}

/// No audio thread touches it.
#[derive(Default)]
pub struct SharedChoices {
    /// What the user has chosen in the window, in this run or an earlier one.
    chosen: Mutex<Choices>,
    /// The same, as this run's flags overrule it.
    in_force: Mutex<Choices>,
    /// The MIDI inputs that were switched since the devices' thread last looked.
    switched: Mutex<Vec<String>>,
    devices: Mutex<Devices>,
    wants_lists: AtomicBool,
}

impl SharedChoices {
    /// `overrule` may change the choices for this run alone.
    pub fn new(chosen: Choices, overrule: impl FnOnce(&mut Choices)) -> Self {
        let mut in_force = chosen.clone();
        overrule(&mut in_force);
        Self {
            chosen: chosen.into(),
            in_force: in_force.into(),
            ..Self::default()
        }
    }

    fn choose(&self, change: impl Fn(&mut Choices)) {
        change(&mut lock(&self.chosen));
        change(&mut lock(&self.in_force));
    }

    pub fn chosen(&self) -> Choices {
        lock(&self.chosen).clone()
    }

    pub fn in_force(&self) -> Choices {
        lock(&self.in_force).clone()
    }

    pub fn take_switched(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.switched))
    }

    pub fn wants_lists(&self) -> bool {
        self.wants_lists.load(Relaxed)
    }

    /// Returns whether they differ from the last ones.
    pub fn set_devices(&self, devices: Devices) -> bool {
        let mut shown = lock(&self.devices);
        let has_changed = *shown != devices;
        *shown = devices;
        has_changed
    }
}

impl DeviceControl for SharedChoices {
    fn devices(&self) -> Devices {
        lock(&self.devices).clone()
    }

    fn set_wants_lists(&self, wants_lists: bool) {
        self.wants_lists.store(wants_lists, Relaxed);
    }

    fn output_choice(&self) -> OutputChoice {
        self.in_force().output
    }

    fn choose_output(&self, change: &dyn Fn(&mut OutputChoice)) {
        self.choose(|choices| change(&mut choices.output));
    }

    fn input_choice(&self) -> Option<String> {
        self.in_force().input
    }

    fn choose_input(&self, name: Option<&str>) {
        self.choose(|choices| choices.input = name.map(String::from));
    }

    /// It acts even if the choice stays as it was, since a patchbay may have overruled that choice.
    fn switch_midi(&self, name: &str, is_on: bool) {
        self.choose(|choices| _ = choices.midi.insert(name.into(), is_on));
        lock(&self.switched).push(name.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_switch_overrules_an_inputs_default_and_is_reported_once() {
        let choices = SharedChoices::default();
        choices.switch_midi("Keys", false);
        choices.switch_midi("Pads", true);
        let chosen = choices.chosen();
        assert!(!chosen.wants_midi("Keys", true) && chosen.wants_midi("Pads", false));
        assert_eq!(choices.take_switched(), ["Keys", "Pads"]);
        assert!(choices.take_switched().is_empty());
    }
}
