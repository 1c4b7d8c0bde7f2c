//! The controllers of the 16 MIDI channels, with registered parameters and MPE zones.

use super::event::CHANNELS;
use super::rpn::{Entry, TuningRpn};

/// The masters of the lower and the upper MPE zone.
const MASTERS: [usize; 2] = [0, CHANNELS - 1];
/// MPE's bend range on a zone's member channels, until one is sent.
const MEMBER_BEND_SEMITONES: f64 = 48.0;

const BEND_RANGE_RPN: [u8; 2] = [0, 0];
const FINE_TUNING_RPN: [u8; 2] = [0, 1];
const COARSE_TUNING_RPN: [u8; 2] = [0, 2];
const TUNING_PROGRAM_RPN: [u8; 2] = [0, 3];
const TUNING_BANK_RPN: [u8; 2] = [0, 4];
const MPE_ZONE_RPN: [u8; 2] = [0, 6];
const NO_RPN: [u8; 2] = [127, 127];

/// What a channel does to one of its notes.
#[derive(Clone, Copy, PartialEq)]
pub struct Gestures {
    pub bend_semitones: f64,
    pub wheel: f64,
    pub pressure: f64,
    pub timbre: f64,
    pub gain: f64,
    pub pan: f64,
}

impl Default for Gestures {
    fn default() -> Self {
        Self {
            bend_semitones: 0.0,
            wheel: 0.0,
            pressure: 0.0,
            timbre: 0.0,
            gain: 1.0,
            pan: 0.0,
        }
    }
}

impl Gestures {
    /// Both together: a channel's and its MPE master's, or a channel's and a note's own.
    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self {
            bend_semitones: self.bend_semitones + other.bend_semitones,
            wheel: (self.wheel + other.wheel).min(1.0),
            pressure: self.pressure.max(other.pressure),
            timbre: (self.timbre + other.timbre).min(1.0),
            gain: self.gain * other.gain,
            pan: self.pan + other.pan,
        }
    }
}

/// What Reset All Controllers resets.
#[derive(Clone, Copy)]
struct Controllers {
    /// From −1 to 1.
    bend: f64,
    wheel: f64,
    pressure: f64,
    expression: f64,
    sustain: bool,
    sostenuto: bool,
    selected_rpn: [u8; 2],
}

impl Controllers {
    const AT_REST: Self = Self {
        bend: 0.0,
        wheel: 0.0,
        pressure: 0.0,
        expression: 1.0,
        sustain: false,
        sostenuto: false,
        selected_rpn: NO_RPN,
    };
}

#[derive(Clone, Copy)]
struct Channel {
    controllers: Controllers,
    timbre: f64,
    volume: f64,
    pan: f64,
    /// From registered parameter 0.
    bend_range_semitones: Option<f64>,
}

impl Channel {
    const AT_REST: Self = Self {
        controllers: Controllers::AT_REST,
        timbre: 0.0,
        volume: 1.0,
        pan: 0.0,
        bend_range_semitones: None,
    };
}

/// What a control change asks of the notes on its channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    CheckPedals,
    CatchHeldNotes,
    ReleaseKeys,
    Silence,
    /// These channels belong or belonged to an MPE zone that has changed.
    Rezone([bool; CHANNELS]),
    Tune(TuningRpn, Entry),
}

pub struct Channels {
    channels: [Channel; CHANNELS],
    /// The member channels in each MPE zone.
    zone_sizes: [usize; 2],
    /// The Bend Range and MPE parameters.
    bend_range_semitones: f64,
    is_mpe: bool,
    /// From 0 to 1.
    pub master_volume: f64,
}

impl Channels {
    pub fn new() -> Self {
        Self {
            channels: [Channel::AT_REST; CHANNELS],
            zone_sizes: [0; 2],
            bend_range_semitones: 0.0,
            is_mpe: false,
            master_volume: 1.0,
        }
    }

    /// Takes the parameters. Moving one overrules what a controller has sent.
    /// Returns the channels whose zone has changed.
    pub fn configure(&mut self, bend_range_semitones: f64, is_mpe: bool) -> [bool; CHANNELS] {
        if std::mem::replace(&mut self.bend_range_semitones, bend_range_semitones)
            != bend_range_semitones
        {
            self.channels
                .iter_mut()
                .for_each(|channel| channel.bend_range_semitones = None);
        }
        if std::mem::replace(&mut self.is_mpe, is_mpe) == is_mpe {
            return [false; CHANNELS];
        }
        self.rezone(self.usual_zone_sizes())
    }

    fn usual_zone_sizes(&self) -> [usize; 2] {
        [if self.is_mpe { CHANNELS - 1 } else { 0 }, 0]
    }

    /// Returns the channels, old and new, of each zone that has changed, and puts them at rest.
    fn rezone(&mut self, sizes: [usize; 2]) -> [bool; CHANNELS] {
        let old = std::mem::replace(&mut self.zone_sizes, sizes);
        std::array::from_fn(|channel| {
            let has_changed = (0..2).any(|zone| {
                old[zone] != sizes[zone]
                    && MASTERS[zone].abs_diff(channel) <= old[zone].max(sizes[zone])
            });
            if has_changed {
                let controllers = &mut self.channels[channel].controllers;
                *controllers = Controllers {
                    selected_rpn: controllers.selected_rpn,
                    ..Controllers::AT_REST
                };
            }
            has_changed
        })
    }

    /// Forgets all that MIDI has sent.
    pub fn restore_defaults(&mut self) {
        self.channels = [Channel::AT_REST; CHANNELS];
        (self.zone_sizes, self.master_volume) = (self.usual_zone_sizes(), 1.0);
    }

    /// Puts every controller at rest. Bend ranges and zones are sent only once, so they stay.
    pub fn reset(&mut self) {
        self.master_volume = 1.0;
        for channel in &mut self.channels {
            *channel = Channel {
                bend_range_semitones: channel.bend_range_semitones,
                ..Channel::AT_REST
            };
        }
    }

    /// The master of the MPE zone of which the channel is a member.
    #[inline]
    pub fn master_of(&self, channel: usize) -> Option<usize> {
        MASTERS
            .into_iter()
            .zip(self.zone_sizes)
            .find(|(master, size)| (1..=*size).contains(&master.abs_diff(channel)))
            .map(|zone| zone.0)
    }

    pub fn is_in_a_zone(&self, channel: usize) -> bool {
        let mut zones = MASTERS.into_iter().zip(self.zone_sizes);
        zones.any(|(master, size)| size > 0 && master.abs_diff(channel) <= size)
    }

    /// Whether a message on `source` applies to the notes of `channel`.
    pub fn rules(&self, source: usize, channel: usize) -> bool {
        source == channel || self.master_of(channel) == Some(source)
    }

    /// Whether the sustain and the sostenuto pedal are down, for the notes of a channel.
    pub fn pedals(&self, channel: usize) -> (bool, bool) {
        let [own, master] = [channel, self.master_of(channel).unwrap_or(channel)]
            .map(|index| self.channels[index].controllers);
        (
            own.sustain || master.sustain,
            own.sostenuto || master.sostenuto,
        )
    }

    /// The channel's own gestures, without its master's.
    #[inline]
    pub fn gestures(&self, index: usize) -> Gestures {
        let Channel {
            controllers,
            timbre,
            volume,
            pan,
            bend_range_semitones,
        } = self.channels[index];
        // A member's notes get the master volume with their master's gestures.
        let (usual_range, master_volume) = if self.master_of(index).is_some() {
            (MEMBER_BEND_SEMITONES, 1.0)
        } else {
            (self.bend_range_semitones, self.master_volume)
        };
        Gestures {
            bend_semitones: controllers.bend * bend_range_semitones.unwrap_or(usual_range),
            wheel: controllers.wheel,
            pressure: controllers.pressure,
            timbre,
            // General MIDI's law: 40·log(value) dB.
            gain: (volume * controllers.expression * master_volume).powi(2),
            pan,
        }
    }

    pub fn bend(&mut self, channel: usize, value: u16) {
        let offset = f64::from(value.min(16_383)) - 8_192.0;
        self.channels[channel].controllers.bend =
            offset / if offset > 0.0 { 8_191.0 } else { 8_192.0 };
    }

    pub fn press(&mut self, channel: usize, pressure: f64) {
        self.channels[channel].controllers.pressure = pressure;
    }

    pub fn control(&mut self, index: usize, number: u8, value: u8) -> Option<Request> {
        let channel = &mut self.channels[index];
        let controllers = &mut channel.controllers;
        let value = value.min(127);
        let (unit, is_down) = (f64::from(value) / 127.0, value >= 64);
        match number {
            1 => controllers.wheel = unit,
            // The wheel's low seven bits.
            33 => {
                controllers.wheel = (((controllers.wheel * 127.0 + 1e-9).floor()
                    + f64::from(value) / 128.0)
                    / 127.0)
                    .min(1.0)
            }
            7 => channel.volume = unit,
            10 => channel.pan = ((f64::from(value) - 64.0) / 63.0).max(-1.0),
            11 => controllers.expression = unit,
            74 => channel.timbre = unit,
            98 | 99 => controllers.selected_rpn = NO_RPN,
            100 => controllers.selected_rpn[1] = value,
            101 => controllers.selected_rpn[0] = value,
            6 => return self.enter_data(index, Entry::High(value)),
            38 => return self.enter_data(index, Entry::Low(value)),
            96 => return self.enter_data(index, Entry::Step(1)),
            97 => return self.enter_data(index, Entry::Step(-1)),
            64 => {
                controllers.sustain = is_down;
                return Some(Request::CheckPedals);
            }
            66 => {
                let was_down = std::mem::replace(&mut controllers.sostenuto, is_down);
                return Some(if is_down && !was_down {
                    Request::CatchHeldNotes
                } else {
                    Request::CheckPedals
                });
            }
            120 => return Some(Request::Silence),
            121 => {
                for other in 0..CHANNELS {
                    if self.rules(index, other) {
                        self.channels[other].controllers = Controllers::AT_REST;
                    }
                }
                return Some(Request::CheckPedals);
            }
            123..=127 => return Some(Request::ReleaseKeys),
            _ => {}
        }
        None
    }

    fn enter_data(&mut self, index: usize, entry: Entry) -> Option<Request> {
        match (self.channels[index].controllers.selected_rpn, entry) {
            (BEND_RANGE_RPN, Entry::High(value) | Entry::Low(value)) => {
                let semitones = self.channels[index]
                    .bend_range_semitones
                    .unwrap_or(self.bend_range_semitones);
                let range = if matches!(entry, Entry::High(_)) {
                    f64::from(value)
                } else {
                    semitones.floor() + f64::from(value.min(99)) / 100.0
                };
                // All members of a zone share one range.
                let zone = self.master_of(index);
                for other in 0..CHANNELS {
                    if other == index || (zone.is_some() && self.master_of(other) == zone) {
                        self.channels[other].bend_range_semitones = Some(range);
                    }
                }
                None
            }
            (FINE_TUNING_RPN, _) => Some(Request::Tune(TuningRpn::Fine, entry)),
            (COARSE_TUNING_RPN, _) => Some(Request::Tune(TuningRpn::Coarse, entry)),
            (TUNING_PROGRAM_RPN, _) => Some(Request::Tune(TuningRpn::Program, entry)),
            (TUNING_BANK_RPN, _) => Some(Request::Tune(TuningRpn::Bank, entry)),
            (MPE_ZONE_RPN, Entry::High(value)) => {
                let zone = MASTERS.iter().position(|master| *master == index)?;
                let size = usize::from(value).min(CHANNELS - 1);
                let mut sizes = self.zone_sizes;
                sizes[zone] = size;
                if size > 0 {
                    sizes[1 - zone] = sizes[1 - zone].min((CHANNELS - 2).saturating_sub(size));
                }
                for channel in (0..CHANNELS).filter(|channel| channel.abs_diff(index) <= size) {
                    self.channels[channel].bend_range_semitones = None;
                }
                Some(Request::Rezone(self.rezone(sizes)))
            }
            _ => None,
        }
    }
}
