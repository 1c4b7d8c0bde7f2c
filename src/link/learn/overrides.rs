//! The audio thread's part of MIDI learn: control changes that override the host's values.

use super::bindings::{CONTROLLERS, LSB_OFFSET, MidiLearn, NO_OVERRIDE, can_be_bound};
use super::coding::{fine_position, value_at};
use super::detector::Detector;
use crate::synth::params::{Main, Values};
use std::sync::atomic::Ordering::Relaxed;

/// Carries each note's timbre under MPE.
const TIMBRE: u8 = 74;
/// Comes before a note, with the LSB of its velocity.
const FINE_VELOCITY: u8 = 88;
/// The editor passes a controller's moves on to the host, whose value then follows with a delay. For
/// this long after a move, a change in the host's value is taken for that echo, and not for automation.
const ECHO_S: f32 = 0.5;
/// The two halves of a position come within this time of each other, in either order.
const PAIR_S: f64 = 0.02;

/// A controller's last value, and when it came.
#[derive(Clone, Copy)]
struct CcValue {
    value: u8,
    at_s: f64,
}

pub struct Overrides {
    /// The host's values.
    pub hosts: Values,
    /// The same, except where a controller overrides one.
    pub values: Values,
    /// How long each controller's echo may still arrive.
    echoes_s: [f32; CONTROLLERS],
    /// The last message of each controller that can be the MSB or the LSB of a 14-bit pair.
    halves: [Option<CcValue>; 2 * LSB_OFFSET as usize],
    /// A bit for each controller whose two halves have come together.
    known_pairs: u32,
    detector: Option<Detector>,
}

impl Default for Overrides {
    fn default() -> Self {
        Self {
            hosts: Values::default(),
            values: Values::default(),
            echoes_s: [0.0; CONTROLLERS],
            halves: [None; _],
            known_pairs: 0,
            detector: None,
        }
    }
}

impl Overrides {
    /// Takes the host's values, and puts the turned controllers' in their places.
    pub fn apply(&mut self, learn: &MidiLearn, hosts: &Values) {
        (self.hosts, self.values) = (*hosts, *hosts);
        for (number, controller, param) in learn.bound() {
            let Some(position) = controller.position() else {
                continue;
            };
            let (spec, hosts_value) = (param.spec(), self.hosts.get(param));
            let before = controller.hosts_value.load(Relaxed);
            if self.echoes_s[usize::from(number)] > 0.0 {
                controller.hosts_value.store(hosts_value, Relaxed);
            } else if (spec.normalize(before) - spec.normalize(hosts_value)).abs() > 1e-5 {
                controller.position.store(NO_OVERRIDE, Relaxed);
                continue;
            }
            self.values.set(param, value_at(param, position));
        }
    }

    /// Returns whether the message is used up, and so has no other meaning.
    pub fn turn(&mut self, learn: &MidiLearn, number: u8, value: u8, now_s: f64) -> bool {
        if !can_be_bound(number) || (number == TIMBRE && self.hosts.is_on(Main::Mpe)) {
            return false;
        }
        let partner = self.note_half(number, CcValue { value, at_s: now_s });
        // Until the editor has bound it, it must not act as what it was: a volume, say.
        if self.listen(learn, number, value, now_s) {
            return true;
        }
        let controller = &learn.controllers[usize::from(number)];
        let Some(param) = controller.param() else {
            return self.turn_lsb(learn, number, value);
        };
        let coding = controller.coding().corrected(value);
        controller.coding.store(coding as u8, Relaxed);
        let has_lsb = || {
            learn.controllers[usize::from(number + LSB_OFFSET)]
                .param()
                .is_none()
        };
        let position = match partner {
            _ if !coding.is_absolute() => coding.stepped(param, self.values.get(param), value),
            Some(low) if number < LSB_OFFSET && has_lsb() => fine_position(value, low),
            _ => value.into(),
        };
        self.move_to(learn, number, position);
        true
    }

    /// Gives the value of the pair's other half, if that has just come.
    fn note_half(&mut self, number: u8, message: CcValue) -> Option<u8> {
        *self.halves.get_mut(usize::from(number))? = Some(message);
        let partner = self.halves[usize::from(number ^ LSB_OFFSET)]?;
        let is_pair = (message.at_s - partner.at_s).abs() <= PAIR_S;
        self.known_pairs |= u32::from(is_pair) << (number % LSB_OFFSET);
        is_pair.then_some(partner.value)
    }

    /// Returns whether the message is the LSB of a bound fader.
    fn turn_lsb(&mut self, learn: &MidiLearn, number: u8, low: u8) -> bool {
        let Some(fader) = number
            .checked_sub(LSB_OFFSET)
            .filter(|high| *high < LSB_OFFSET)
        else {
            return false;
        };
        let controller = &learn.controllers[usize::from(fader)];
        let is_fader = controller.param().is_some() && controller.coding().is_absolute();
        if is_fader && let Some(high) = self.halves[usize::from(fader)] {
            self.move_to(learn, fader, fine_position(high.value, low));
        }
        is_fader
    }

    fn move_to(&mut self, learn: &MidiLearn, number: u8, position: f32) {
        let controller = &learn.controllers[usize::from(number)];
        let Some(param) = controller.param() else {
            return;
        };
        self.echoes_s[usize::from(number)] = ECHO_S;
        (controller.hosts_value).store(self.hosts.get(param), Relaxed);
        controller.position.store(position, Relaxed);
        controller.is_unsent.store(true, Relaxed);
        self.values.set(param, value_at(param, position));
    }

    /// Returns whether the message comes from the controller that is being learnt.
    fn listen(&mut self, learn: &MidiLearn, number: u8, value: u8, now_s: f64) -> bool {
        if let Some((caught, _)) = learn.caught() {
            return number == caught || (caught < LSB_OFFSET && number == caught + LSB_OFFSET);
        } else if !learn.is_listening() || number == FINE_VELOCITY {
            return false;
        }
        if !(self.detector.as_mut()).is_some_and(|detector| detector.hear(number, value)) {
            if (self.detector).is_some_and(|detector| !detector.is_abandoned(now_s)) {
                return false;
            }
            let high = number % LSB_OFFSET;
            self.detector = Some(
                if number < 2 * LSB_OFFSET && self.known_pairs & 1 << high != 0 {
                    Detector::of_pair(high)
                } else {
                    Detector::new(number, value, now_s)
                },
            );
        }
        self.conclude(learn, now_s);
        true
    }

    /// Returns whether it has caught a controller.
    fn conclude(&mut self, learn: &MidiLearn, now_s: f64) -> bool {
        let verdict = self.detector.and_then(|detector| detector.verdict(now_s));
        if let Some((number, coding)) = verdict {
            learn.catch(number, coding);
        }
        self.detector.take_if(|_| !learn.is_listening());
        verdict.is_some()
    }

    /// Advances by a block, which ends at `now_s`. Returns whether a controller has been caught.
    pub fn advance(&mut self, learn: &MidiLearn, seconds: f32, now_s: f64) -> bool {
        for echo_s in &mut self.echoes_s {
            *echo_s = (*echo_s - seconds).max(0.0);
        }
        self.conclude(learn, now_s)
    }
}
