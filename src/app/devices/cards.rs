//! The system's sound cards, by name.

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, Host, HostId};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Output,
    Input,
}

/// ALSA lists each card a dozen times, and its converters as cards. A flag can still name these.
const ALSA_CLUTTER: [&str; 13] = [
    "null",
    "hw:",
    "front",
    "surround",
    "iec958",
    "dmix",
    "dsnoop",
    "usbstream",
    "lavrate",
    "samplerate",
    "speex",
    "upmix",
    "vdownmix",
];

pub struct Cards(Result<Host, cpal::Error>);

impl Cards {
    pub fn new() -> Self {
        Self(cpal::host_from_id(cfg_select! {
            windows => HostId::Wasapi,
            target_os = "macos" => HostId::CoreAudio,
            _ => HostId::Alsa,
        }))
    }

    fn all(&self, direction: Direction) -> Vec<Device> {
        let devices = self.0.iter().flat_map(|host| host.devices()).flatten();
        let fits = |device: &Device| match direction {
            Direction::Output => device.supports_output(),
            Direction::Input => device.supports_input(),
        };
        devices.filter(fits).collect()
    }

    /// `chosen` is among them if it is any name of a card that is there.
    pub fn names(&self, direction: Direction, chosen: Option<&String>) -> Vec<String> {
        let is_clutter = |card: &Device| {
            alsa_id(card).is_some_and(|id| ALSA_CLUTTER.iter().any(|start| id.starts_with(start)))
        };
        let mut cards = self.all(direction);
        cards.retain(|card| !is_clutter(card));
        let mut names: Vec<_> = cards.iter().map(name).collect();
        let other =
            chosen.filter(|name| !names.contains(name) && self.find(direction, name).is_some());
        names.extend(other.cloned());
        names
    }

    /// Takes the name that we show, the description alone, or ALSA's own name.
    pub fn find(&self, direction: Direction, wanted: &str) -> Option<Device> {
        self.all(direction).into_iter().find(|card| {
            name(card) == wanted
                || description(card) == wanted
                || alsa_id(card).is_some_and(|id| id == wanted)
        })
    }

    pub fn find_or_default(&self, direction: Direction, wanted: Option<&str>) -> Result<Device> {
        let host = self.0.as_ref().map_err(Clone::clone)?;
        let found = wanted.and_then(|wanted| self.find(direction, wanted));
        let card = found.or_else(|| match direction {
            Direction::Output => host.default_output_device(),
            Direction::Input => host.default_input_device(),
        });
        card.context("the system has no sound card for this")
    }
}

/// The error for a name on the command line that is none of these.
pub fn refuse(kind: &str, wanted: &str, names: &[String]) -> Result<()> {
    if names.is_empty() {
        bail!("there is no {kind} named '{wanted}', nor any other");
    }
    let names = names.join("', '");
    bail!("there is no {kind} named '{wanted}'. There are: '{names}'")
}

/// On ALSA, several cards share one description.
pub fn name(card: &Device) -> String {
    let description = description(card);
    match alsa_id(card) {
        Some(id) if id != description && id != "default" => format!("{description} ({id})"),
        _ => description,
    }
}

/// A card that has just been unplugged has none.
fn description(card: &Device) -> String {
    card.description()
        .map_or_else(|_| "Sound card".into(), |about| about.name().into())
}

fn alsa_id(card: &Device) -> Option<String> {
    let id = card.id().ok().filter(|_| cfg!(target_os = "linux"))?;
    Some(id.id().into())
}

/// ALSA prints a dozen lines for each card that is not there. This holds them back, on this thread.
/// Each call throws away what has been held back so far.
pub fn hush() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}
