//! What passes between the editor and the standalone app: the devices, the audio input, and what
//! the window wants remembered. A plugin's link has none of it.

// Only the app makes one.
#![cfg_attr(not(feature = "standalone"), allow(dead_code))]

pub mod devices;
pub mod input;

use super::lock;
use devices::{Choices, Devices};
use input::Input;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// No audio thread touches any of this, but through an [`input::Capture`].
#[derive(Default)]
pub struct Standalone {
    pub input: Input,
    /// What the user has chosen in the window, in this run or an earlier one.
    chosen: Mutex<Choices>,
    /// The same, under this run's flags.
    in_force: Mutex<Choices>,
    /// The MIDI inputs that were switched since the app last looked.
    switched: Mutex<Vec<String>>,
    devices: Mutex<Devices>,
    wants_lists: AtomicBool,
    remembered: Mutex<Map<String, Value>>,
    complaint: Mutex<Option<String>>,
}

impl Standalone {
    pub fn new(chosen: Choices, in_force: Choices, remembered: Map<String, Value>) -> Self {
        Self {
            chosen: chosen.into(),
            in_force: in_force.into(),
            remembered: remembered.into(),
            ..Self::default()
        }
    }

    /// Keeps a value for the next run. It reaches the disk within a second.
    pub fn remember(&self, name: &str, value: &impl Serialize) {
        if let Ok(value) = serde_json::to_value(value) {
            lock(&self.remembered).insert(name.into(), value);
        }
    }

    /// What was last remembered under this name, if it has this type.
    pub fn recall<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(lock(&self.remembered).get(name)?).ok()
    }

    pub fn remembered(&self) -> Map<String, Value> {
        lock(&self.remembered).clone()
    }

    /// Changes the devices, now and for later runs.
    pub fn choose(&self, change: impl Fn(&mut Choices)) {
        change(&mut lock(&self.chosen));
        change(&mut lock(&self.in_force));
    }

    /// It acts even if the choice stays as it was: a patchbay may have overruled that.
    pub fn switch_midi(&self, name: &str, is_on: bool) {
        self.choose(|choices| _ = choices.midi.insert(name.into(), is_on));
        lock(&self.switched).push(name.into());
    }

    pub fn take_switched(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.switched))
    }

    pub fn chosen(&self) -> Choices {
        lock(&self.chosen).clone()
    }

    pub fn in_force(&self) -> Choices {
        lock(&self.in_force).clone()
    }

    pub fn devices(&self) -> Devices {
        lock(&self.devices).clone()
    }

    /// Returns whether that is news.
    pub fn set_devices(&self, devices: Devices) -> bool {
        let mut shown = lock(&self.devices);
        let is_news = *shown != devices;
        *shown = devices;
        is_news
    }

    /// Listing sound cards is slow, so it is done only while someone looks.
    pub fn set_wants_lists(&self, wants_lists: bool) {
        self.wants_lists.store(wants_lists, Relaxed);
    }

    pub fn wants_lists(&self) -> bool {
        self.wants_lists.load(Relaxed)
    }

    /// Leaves an error for the window to show.
    pub fn complain(&self, text: String) {
        *lock(&self.complaint) = Some(text);
    }

    pub fn take_complaint(&self) -> Option<String> {
        lock(&self.complaint).take()
    }
}
