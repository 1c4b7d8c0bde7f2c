//! Keeps the output, the audio input and the MIDI inputs as the user wants them, while devices and
//! servers come and go, and tells the window how they stand.

mod cards;
mod clock;
mod format;
mod jack;
mod midi;
mod output;
mod stream;

pub use midi::lasting_name;

use super::audio_input::InputBuffer;
use super::choices::{Choices, SharedChoices};
use super::instrument::SharedInstrument;
use super::midi_queue::MidiQueue;
use crate::editor::standalone::{AudioInput, Devices, MidiInput, MidiState, OutputState};
use crate::link::Waker;
use anyhow::{Result, bail};
use cards::{Cards, Direction};
use midi::SystemMidi;
use output::Output;
use std::sync::Arc;
use std::time::{Duration, Instant};
use stream::Stream;

/// The time between updates, and so the longest that a click in the window waits.
pub const INTERVAL: Duration = Duration::from_millis(100);
/// Between looks for new devices, and tries at those that failed.
const SCAN_INTERVAL: Duration = Duration::from_secs(1);

pub struct DeviceManager {
    choices: Arc<SharedChoices>,
    samples: Arc<InputBuffer>,
    waker: Waker,
    cards: Cards,
    midi: SystemMidi,
    queue: MidiQueue,
    input: Option<Listening>,
    output: Output,
    devices: Devices,
    /// When, and whether the window wanted lists.
    last_scan: (Instant, bool),
}

/// An input that is wanted.
struct Listening {
    id: InputId,
    /// `None` under JACK, and after a failure.
    stream: Option<Stream>,
}

/// The input is opened anew when this changes.
#[derive(PartialEq)]
struct InputId {
    /// The choice, if that is plugged in.
    name: Option<String>,
    /// The server's rate, while there is one.
    jack_rate_hz: Option<u32>,
}

impl DeviceManager {
    /// Opens the output and the MIDI inputs.
    pub fn new(
        shared: Arc<SharedChoices>,
        samples: Arc<InputBuffer>,
        waker: Waker,
        instrument: SharedInstrument,
        queue: MidiQueue,
    ) -> Self {
        cards::hush();
        let cards = Cards::new();
        let choices = shared.in_force();
        let mut manager = Self {
            output: Output::open(choices.output.clone(), instrument, &cards),
            midi: SystemMidi::new(queue.clone()),
            choices: shared,
            samples,
            waker,
            cards,
            queue,
            input: None,
            devices: Devices::default(),
            last_scan: (Instant::now(), false),
        };
        manager.follow_midi(&choices, &[]);
        manager.publish();
        manager
    }

    /// The reason, if there is to be sound and there is none.
    pub fn failure(&self) -> Option<&str> {
        match &self.devices.output {
            OutputState::Failed(reason) => Some(reason),
            _ => None,
        }
    }

    /// Refuses the names of devices that are not there. JACK's ports may still come.
    pub fn check_names(&self, [card, input, midi]: [Option<&str>; 3]) -> Result<()> {
        if self.output.is_for_jack() {
            let is_absent = |name: &&str| {
                let jack = self.output.jack();
                jack.is_some_and(|jack| jack.client().port_by_name(name).is_none())
                    && self
                        .devices
                        .midi
                        .iter()
                        .all(|midi| midi.name != lasting_name(name))
            };
            for name in [input, midi].into_iter().flatten().filter(is_absent) {
                eprintln!("warning: JACK has no port named '{name}' yet");
            }
            return Ok(());
        }
        let is_silent = self.devices.output == OutputState::Silent;
        for (kind, direction, name) in [
            ("output", Direction::Output, card.filter(|_| !is_silent)),
            ("input", Direction::Input, input),
        ] {
            if let Some(name) = name.filter(|name| self.cards.find(direction, name).is_none()) {
                cards::refuse(kind, name, &self.cards.names(direction, None))?;
            }
        }
        let names: Vec<_> = self
            .devices
            .midi
            .iter()
            .map(|midi| midi.name.clone())
            .collect();
        match midi.filter(|_| !is_silent) {
            Some(name) if !names.iter().any(|known| known == lasting_name(name)) => {
                cards::refuse("MIDI input", name, &names)
            }
            _ => Ok(()),
        }
    }

    /// Call it every [`INTERVAL`].
    pub fn update(&mut self) {
        cards::hush();
        // In this order, a switch is never seen before its choice.
        let switched = self.choices.take_switched();
        let choices = self.choices.in_force();
        let wants_lists = self.choices.wants_lists();
        let (scanned_at, had_lists) = self.last_scan;
        let scans = scanned_at.elapsed() >= SCAN_INTERVAL || wants_lists && !had_lists;

        self.output.follow(&choices.output, &self.cards);
        if scans {
            self.output.retry(&self.cards);
            self.last_scan = (Instant::now(), wants_lists);
        }
        let has_new_output = self.output.report() != self.devices.output;
        self.follow_input(&choices, scans || has_new_output);
        if scans || has_new_output || !switched.is_empty() {
            self.follow_midi(&choices, &switched);
        }
        if wants_lists && (scans || has_new_output) {
            self.devices.cards = self
                .cards
                .names(Direction::Output, choices.output.card.as_ref());
            self.devices.inputs = match self.output.jack() {
                Some(jack) => jack.sources(),
                None => self.cards.names(Direction::Input, choices.input.as_ref()),
            };
        }
        self.publish();
    }

    fn publish(&mut self) {
        self.devices.output = self.output.report();
        if self.choices.set_devices(self.devices.clone()) {
            self.waker.wake();
        }
    }

    fn follow_midi(&mut self, choices: &Choices, switched: &[String]) {
        let jack = self.output.jack();
        let mut inputs = jack.map_or_else(Vec::new, |jack| jack.follow_midi(choices, switched));
        // Where JACK has the keyboards too, each note would come twice.
        let takes_keyboards = !jack.is_some_and(|jack| jack.has_midi_hardware());
        inputs.extend(self.midi.follow(choices, takes_keyboards));

        let is_gone = |input: &MidiInput| input.state == MidiState::On && !inputs.contains(input);
        if self.devices.midi.iter().any(is_gone) {
            self.queue.release_all();
        }
        self.devices.midi = inputs;
    }

    fn follow_input(&mut self, choices: &Choices, scans: bool) {
        let before = self.samples.state();
        if !self.samples.is_wanted() {
            if self.close_input() {
                self.samples.close();
            }
        } else if scans || self.input.is_none() {
            self.listen(choices.input.as_deref());
        }
        if self.samples.state() != before {
            self.waker.wake();
        }
    }

    /// Returns whether it was open.
    fn close_input(&mut self) -> bool {
        let was_open = self.input.take().is_some();
        if let Some(jack) = self.output.jack().filter(|_| was_open) {
            jack.stop_listening();
        }
        was_open
    }

    fn listen(&mut self, choice: Option<&str>) {
        let jack = self.output.jack();
        let is_present = |name: &&str| match jack {
            Some(jack) => jack.client().port_by_name(name).is_some(),
            None => self.cards.find(Direction::Input, name).is_some(),
        };
        let id = InputId {
            name: choice.filter(is_present).map(String::from),
            jack_rate_hz: jack.map(|jack| jack.client().sample_rate()),
        };
        let is_well = |input: &Listening| match (&input.stream, jack) {
            (Some(stream), _) => stream.failure().is_none(),
            (None, jack) => jack.is_some_and(|jack| jack.is_listening()),
        };
        if (self.input.as_ref()).is_some_and(|input| input.id == id && is_well(input)) {
            return;
        }
        self.close_input();
        let stream = self.open_input(id.name.as_deref());
        let stream = stream.unwrap_or_else(|error| {
            self.samples.fail(format!("{error:#}"));
            None
        });
        self.input = Some(Listening { id, stream });
    }

    fn open_input(&self, name: Option<&str>) -> Result<Option<Stream>> {
        if let Some(jack) = self.output.jack() {
            return jack.listen(name, &self.samples).map(|()| None);
        }
        if self.output.is_for_jack() {
            bail!("no JACK server is running");
        }
        let card = self.cards.find_or_default(Direction::Input, name)?;
        Stream::record(&card, &self.samples).map(Some)
    }
}
