//! The output that is open, and the attempts to reopen the one that is wanted.

use super::cards::{Cards, Direction};
use super::clock;
use super::jack::Jack;
use super::stream::{DEFAULT_PERIOD_FRAMES, Stream};
use crate::app::instrument::SharedInstrument;
use crate::app::periodic::Periodic;
use crate::editor::standalone::{Driver, OutputChoice, OutputState};
use crate::filter::RATES_HZ;
use anyhow::Result;

/// For an instrument that has no card to take its rate from.
const DEFAULT_RATE_HZ: u32 = 48_000;

enum Backend {
    Jack(Jack),
    Card {
        stream: Stream,
        /// It is the default card, and the one that is wanted is not plugged in.
        is_stand_in: bool,
    },
    Silent {
        _clock: Periodic,
        /// `None` if silence was asked for.
        failure: Option<String>,
    },
}

pub struct Output {
    instrument: SharedInstrument,
    choice: OutputChoice,
    /// `None` only while one is being replaced.
    backend: Option<Backend>,
    /// Once `Auto` has found JACK it waits for JACK. On a card, it would keep a new server from starting.
    has_had_jack: bool,
}

impl Output {
    pub fn open(choice: OutputChoice, instrument: SharedInstrument, cards: &Cards) -> Self {
        let mut output = Self {
            instrument,
            choice,
            backend: None,
            has_had_jack: false,
        };
        output.reopen(cards);
        output
    }

    pub fn jack(&self) -> Option<&Jack> {
        match &self.backend {
            Some(Backend::Jack(jack)) if !jack.has_stopped() => Some(jack),
            _ => None,
        }
    }

    /// Whether the audio goes through JACK, or will when the server is back.
    pub fn is_for_jack(&self) -> bool {
        self.has_had_jack || self.choice.driver == Driver::Jack
    }

    /// Takes up a new choice, and notices a device that has stopped.
    pub fn follow(&mut self, choice: &OutputChoice, cards: &Cards) {
        let keeps_jack =
            self.jack().is_some() && matches!(choice.driver, Driver::Auto | Driver::Jack);
        if *choice != self.choice {
            self.choice = choice.clone();
            // A new client would lose what a patchbay has connected.
            if !keeps_jack {
                (self.backend, self.has_had_jack) = (None, false);
                self.reopen(cards);
            }
        }
        let failure = match &self.backend {
            Some(Backend::Jack(jack)) if jack.has_stopped() => {
                Some("the JACK server has stopped".into())
            }
            // PipeWire may change the rate under its clients.
            Some(Backend::Jack(jack)) => {
                let rate_hz = jack.client().sample_rate();
                let refusal = self.instrument.set_rate(rate_hz).err();
                refusal.map(|error| error.to_string())
            }
            Some(Backend::Card { stream, .. }) => stream.failure(),
            _ => None,
        };
        if failure.is_some() {
            self.fall_silent(failure);
            // A stream also ends when the system's default card changes, or its format.
            if !self.is_for_jack() {
                self.reopen(cards);
            }
        }
    }

    /// Tries again for the output that is wanted, if this is not it.
    pub fn retry(&mut self, cards: &Cards) {
        match &self.backend {
            Some(Backend::Silent { failure, .. }) if failure.is_some() => self.reopen(cards),
            Some(Backend::Card { is_stand_in, .. })
                if *is_stand_in && !self.card_is_absent(cards) =>
            {
                self.backend = None;
                self.reopen(cards);
            }
            _ => {}
        }
    }

    fn card_is_absent(&self, cards: &Cards) -> bool {
        let name = self.choice.card.as_ref();
        name.is_some_and(|name| cards.find(Direction::Output, name).is_none())
    }

    /// The clock, if there is one, runs on until another backend is open.
    fn reopen(&mut self, cards: &Cards) {
        if self.choice.driver == Driver::Silent {
            return self.fall_silent(None);
        }
        match (self.try_open(cards), &mut self.backend) {
            (Ok(backend), _) => {
                self.has_had_jack = matches!(backend, Backend::Jack(_));
                self.backend = Some(backend);
            }
            // The earlier reason, that the server has stopped, is of more use than that there is none.
            (Err(_), Some(Backend::Silent { .. })) if self.has_had_jack => {}
            (Err(error), Some(Backend::Silent { failure, .. })) => {
                *failure = Some(format!("{error:#}"))
            }
            (Err(error), _) => self.fall_silent(Some(format!("{error:#}"))),
        }
    }

    fn try_open(&self, cards: &Cards) -> Result<Backend> {
        let choice = &self.choice;
        // The new stream is silent until the instrument has its rate.
        let _pause = self.instrument.pause();
        if choice.driver != Driver::System {
            match Jack::find_server() {
                Ok(client) => {
                    self.instrument.set_rate(client.sample_rate())?;
                    return Jack::start(client, self.instrument.clone()).map(Backend::Jack);
                }
                Err(error) if self.is_for_jack() => return Err(error),
                Err(_) => {}
            }
        }
        let is_stand_in = self.card_is_absent(cards);
        let card = cards.find_or_default(Direction::Output, choice.card.as_deref())?;
        let stream = Stream::play(
            &card,
            choice.rate_hz,
            choice.period_frames,
            &self.instrument,
        )?;
        self.instrument.set_rate(stream.rate_hz)?;
        Ok(Backend::Card {
            stream,
            is_stand_in,
        })
    }

    fn fall_silent(&mut self, failure: Option<String>) {
        self.backend = None;
        let is_legal = |rate_hz: &u32| RATES_HZ.contains(&(*rate_hz).into());
        let rate_hz = self
            .choice
            .rate_hz
            .filter(is_legal)
            .unwrap_or(DEFAULT_RATE_HZ);
        let period_frames = self.choice.period_frames.unwrap_or(DEFAULT_PERIOD_FRAMES);
        let refusal = self.instrument.set_rate(rate_hz).err();
        self.backend = Some(Backend::Silent {
            _clock: clock::start(
                self.instrument.clone(),
                rate_hz,
                period_frames.clamp(16, 65_536),
            ),
            failure: failure.or(refusal.map(|error| error.to_string())),
        });
    }

    pub fn report(&self) -> OutputState {
        match &self.backend {
            Some(Backend::Jack(jack)) if !jack.has_stopped() => OutputState::Playing {
                driver: Driver::Jack,
                name: format!("JACK, as {}", jack.client().name()),
                rate_hz: jack.client().sample_rate(),
                period_frames: jack.client().buffer_size(),
            },
            Some(Backend::Card { stream, .. }) => OutputState::Playing {
                driver: Driver::System,
                name: stream.name.clone(),
                rate_hz: stream.rate_hz,
                period_frames: stream.period_frames(),
            },
            Some(Backend::Silent {
                failure: Some(reason),
                ..
            }) => OutputState::Failed(reason.clone()),
            _ => OutputState::Silent,
        }
    }
}
