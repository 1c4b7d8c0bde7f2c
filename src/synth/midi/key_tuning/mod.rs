//! The pitch of each key on each channel.
//!
//! An MTS-ESP master comes first, then the MIDI Tuning Standard, then a loaded scale, and last the
//! temperament. MIDI's fine and coarse tuning shift whichever of them holds.

mod midi;

pub use midi::MidiTuning;

use super::event::CHANNELS;
use crate::tuning::{KeyMap, Temperament};

pub struct KeyTuning {
    /// Each channel's table, while there is an MTS-ESP master.
    pub master: Box<[Option<KeyMap>; CHANNELS]>,
    /// A bit for each key of each channel that the master's scale leaves out.
    pub left_out: [u128; CHANNELS],
    pub midi: MidiTuning,
    pub scale: Option<KeyMap>,
    /// A temperament and its root, and the map that they give.
    tempered: ((Temperament, u8), KeyMap),
}

impl KeyTuning {
    pub fn new() -> Self {
        let equal = KeyMap::tempered(Temperament::Equal, 0);
        Self {
            master: Box::new([None; CHANNELS]),
            left_out: [0; CHANNELS],
            midi: MidiTuning::new(),
            scale: None,
            tempered: ((Temperament::Equal, 0), equal),
        }
    }

    /// The root is in semitones above C.
    pub fn temper(&mut self, temperament: Temperament, root: u8) {
        if (temperament, root) != self.tempered.0 {
            self.tempered = ((temperament, root), KeyMap::tempered(temperament, root));
        }
    }

    /// A key's frequency, unless the key is unmapped.
    #[inline]
    pub fn hz(&self, channel: u8, key: u8, reference_hz: f64) -> Option<f64> {
        let channel = usize::from(channel);
        let own = self.scale.as_ref().unwrap_or(&self.tempered.1);
        let hz = match self.master.get(channel)? {
            Some(master) => master.hz(key, reference_hz),
            None => {
                (self.midi.hz(channel, key, reference_hz)).or_else(|| own.hz(key, reference_hz))
            }
        };
        Some(hz? * self.midi.shift_ratio(channel))
    }
}
