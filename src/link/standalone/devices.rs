//! The devices that the user asks for, and those that the app has.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The way by which audio leaves and enters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Driver {
    /// JACK if a server is running, and otherwise the system's own.
    #[default]
    Auto,
    Jack,
    /// ALSA, Core Audio or WASAPI.
    System,
    /// The engine runs, and nothing is heard.
    Silent,
}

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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OutputChoice {
    pub driver: Driver,
    /// These three are for the system's driver. JACK has its own.
    pub card: Option<String>,
    pub rate_hz: Option<u32>,
    pub period_frames: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Devices {
    pub output: Output,
    /// The names that [`OutputChoice::card`] can take.
    pub cards: Vec<String>,
    /// The names that [`Choices::input`] can take.
    pub inputs: Vec<String>,
    pub midi: Vec<MidiInput>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Output {
    Playing {
        /// [`Driver::Jack`] or [`Driver::System`].
        driver: Driver,
        name: String,
        rate_hz: u32,
        period_frames: u32,
    },
    /// By the user's choice.
    #[default]
    Silent,
    /// With the reason.
    Failed(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct MidiInput {
    pub name: String,
    pub state: MidiState,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MidiState {
    Off,
    On,
    /// It is wanted, and would not open.
    Busy,
}
