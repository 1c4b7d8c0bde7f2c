//! The system's MIDI inputs, as they come and go.

use crate::cli::standalone::midi_queue::MidiQueue;
use crate::link::standalone::devices::{Choices, MidiInput, MidiState};
use midir::{Ignore, MidiInputConnection, MidiInputPort};
use std::collections::HashMap;

const CLIENT: &str = "Piecewise";

pub struct SystemMidi {
    /// Only lists the ports. Each connection takes a client of its own.
    client: Option<midir::MidiInput>,
    /// By the port's id.
    open: HashMap<String, MidiInputConnection<()>>,
    queue: MidiQueue,
}

impl SystemMidi {
    /// Call it on the main thread: Core MIDI tells of new devices through its first caller's loop.
    pub fn new(queue: MidiQueue) -> Self {
        Self {
            client: midir::MidiInput::new(CLIENT).ok(),
            open: HashMap::new(),
            queue,
        }
    }

    /// Opens the inputs that are wanted, closes the others, and lists them all.
    pub fn follow(&mut self, choices: &Choices, takes_keyboards: bool) -> Vec<MidiInput> {
        if self.client.is_none() {
            // Linux loads its sequencer when the first keyboard is plugged in.
            self.client = midir::MidiInput::new(CLIENT).ok();
        }
        let mut was_open = std::mem::take(&mut self.open);
        let mut inputs = Vec::new();
        let Some(client) = &self.client else {
            return inputs;
        };
        for port in client.ports() {
            let Ok(name) = client.port_name(&port) else {
                continue;
            };
            let name = lasting_name(&name).to_owned();
            let state = if !choices.wants_midi(&name, takes_keyboards && is_keyboard(&name)) {
                MidiState::Off
            } else if let Some(open) = was_open.remove(&port.id()).or_else(|| self.connect(&port)) {
                self.open.insert(port.id(), open);
                MidiState::On
            } else {
                MidiState::Busy
            };
            inputs.push(MidiInput { name, state });
        }
        inputs
    }

    fn connect(&self, port: &MidiInputPort) -> Option<MidiInputConnection<()>> {
        let mut client = midir::MidiInput::new(CLIENT).ok()?;
        client.ignore(Ignore::TimeAndActiveSense);
        let queue = self.queue.clone();
        let pass_on = move |_, bytes: &[u8], (): &mut ()| queue.send(bytes);
        client.connect(port, "MIDI input", pass_on, ()).ok()
    }
}

/// Linux always has a loop-back port, on which nobody plays.
pub fn is_keyboard(name: &str) -> bool {
    !name.contains("Through")
}

/// ALSA ends a port's name with its address, which changes from one plugging-in to the next.
pub fn lasting_name(name: &str) -> &str {
    let is_address = |word: &str| {
        let numbers = word.split_once(':');
        numbers.is_some_and(|(a, b)| [a, b].iter().all(|number| number.parse::<u8>().is_ok()))
    };
    match name.rsplit_once(' ') {
        Some((start, end)) if is_address(end) => start,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyboard_keeps_its_name_in_another_socket() {
        for (name, lasting) in [
            ("Keys 49:Keys 49 MIDI 1 24:0", "Keys 49:Keys 49 MIDI 1"),
            ("Keys 49:Keys 49 MIDI 1 132:1", "Keys 49:Keys 49 MIDI 1"),
            ("Keys 49", "Keys 49"),
            ("my synth:out_1", "my synth:out_1"),
        ] {
            assert_eq!(lasting_name(name), lasting);
        }
    }
}
