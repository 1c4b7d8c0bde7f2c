//! The devices that the user asks for, and those that the app has.

use serde::{Deserialize, Serialize};

/// The app's sound cards and MIDI inputs. A choice holds from now on, and for later runs.
pub trait DeviceControl: Send + Sync {
    fn devices(&self) -> Devices;
    /// Listing sound cards is slow, so the app does it only while this is set.
    fn set_wants_lists(&self, wants_lists: bool);
    fn output_choice(&self) -> OutputChoice;
    fn choose_output(&self, change: &dyn Fn(&mut OutputChoice));
    /// The sound card or JACK port to listen to. `None` is the system's default.
    fn input_choice(&self) -> Option<String>;
    fn choose_input(&self, name: Option<&str>);
    fn switch_midi(&self, name: &str, is_on: bool);
}

/// The audio system that the app plays and listens through.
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

/// `None` leaves a choice to the system. The app's settings file has these names, and [`Driver`]'s.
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
    pub output: OutputState,
    /// The names that [`OutputChoice::card`] can take.
    pub cards: Vec<String>,
    /// The names that [`DeviceControl::choose_input`] can take.
    pub inputs: Vec<String>,
    pub midi: Vec<MidiInput>,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    not(feature = "standalone"),
    allow(dead_code, reason = "only the app makes one")
)]
pub enum OutputState {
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
#[cfg_attr(
    not(feature = "standalone"),
    allow(dead_code, reason = "only the app makes one")
)]
pub enum MidiState {
    Off,
    On,
    /// It is wanted, and would not open.
    Busy,
}
