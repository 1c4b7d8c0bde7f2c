//! The system-exclusive messages that the instrument obeys. The device number is not checked.

use super::event::CHANNELS;

const REAL_TIME: u8 = 0x7F;
const NON_REAL_TIME: u8 = 0x7E;
/// The bytes of a tuning's name in a dump.
const NAME_LENGTH: usize = 16;
/// The middle of a 14-bit value.
pub const CENTRE: u16 = 8_192;

/// A tuning bank, and a tuning program in it.
pub type Program = [u8; 2];

pub enum Sysex<'a> {
    /// General MIDI on or off, a GS reset or XG on.
    Reset,
    /// From 0 to 1.
    MasterVolume(f64),
    Retune {
        change: Retune<'a>,
        /// Whether notes that already sound are to follow.
        is_real_time: bool,
    },
}

pub enum Retune<'a> {
    MasterFine {
        cents: f64,
    },
    MasterCoarse {
        cents: f64,
    },
    Keys {
        program: Program,
        keys: Keys<'a>,
    },
    /// Offsets from equal temperament, from C up. Bit `n` of `channels` is channel `n`.
    Octave {
        channels: u16,
        cents: [f64; 12],
    },
}

/// The MIDI Tuning Standard's three ways of filling a tuning program.
pub enum Keys<'a> {
    /// A pitch for each key from 0 up.
    Dump(&'a [[u8; 3]]),
    /// Each a key and its pitch.
    Changes(&'a [[u8; 4]]),
    /// Offsets from equal temperament, from C up.
    OctaveDump([f64; 12]),
}

impl Keys<'_> {
    /// Gives each key that is tuned, and its pitch as a key of equal temperament with a fraction.
    pub fn for_each(&self, mut tune: impl FnMut(u8, f64)) {
        let mut tune_unless_kept = |key, pitch @ [semitone, high, low]: [u8; 3]| {
            if pitch != [0x7F; 3] {
                let fraction = f64::from(fourteen_bits(high, low)) / 16_384.0;
                tune(key, f64::from(semitone) + fraction);
            }
        };
        match *self {
            Self::Dump(pitches) => (0..128)
                .zip(pitches)
                .for_each(|(key, pitch)| tune_unless_kept(key, *pitch)),
            Self::Changes(changes) => changes
                .iter()
                .for_each(|[key, pitch @ ..]| tune_unless_kept(*key, *pitch)),
            Self::OctaveDump(cents) => (0..128)
                .for_each(|key| tune(key, f64::from(key) + cents[usize::from(key % 12)] / 100.0)),
        }
    }
}

pub fn fourteen_bits(high: u8, low: u8) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// A 14-bit fine tuning, which reaches a semitone either way.
pub fn fine_cents(value: u16) -> f64 {
    100.0 * (f64::from(value) / f64::from(CENTRE) - 1.0)
}

/// A 7-bit coarse tuning, in semitones from 64.
pub fn coarse_cents(value: u8) -> f64 {
    100.0 * (f64::from(value) - 64.0)
}

impl<'a> Sysex<'a> {
    /// Reads a message. Some hosts leave out the F0 before it and the F7 after it.
    pub fn parse(message: &'a [u8]) -> Option<Self> {
        let body = message.strip_prefix(&[0xF0]).unwrap_or(message);
        let body = body.strip_suffix(&[0xF7]).unwrap_or(body);
        if !body.is_ascii() {
            return None;
        }
        let change = match *body {
            [NON_REAL_TIME, _, 0x09, 1..=3]
            | [0x41, _, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, _]
            | [0x43, 0x10..=0x1F, 0x4C, 0x00, 0x00, 0x7E, 0x00] => return Some(Self::Reset),
            [REAL_TIME, _, 0x04, 1, low, high] => {
                // Many files send only the high byte, and mean 127 of it as full.
                let steps = f64::from(fourteen_bits(high, low)) / 128.0;
                return Some(Self::MasterVolume((steps / 127.0).min(1.0)));
            }
            [REAL_TIME, _, 0x04, 3, low, high] => Retune::MasterFine {
                cents: fine_cents(fourteen_bits(high, low)),
            },
            [REAL_TIME, _, 0x04, 4, _, high] => Retune::MasterCoarse {
                cents: coarse_cents(high),
            },
            [REAL_TIME | NON_REAL_TIME, _, 0x08, form, ref data @ ..] => {
                tuning_standard(form, data)?
            }
            _ => return None,
        };
        let is_real_time = body[0] == REAL_TIME;
        Some(Self::Retune {
            change,
            is_real_time,
        })
    }
}

/// A dump's checksum is not tested: programs disagree on what it covers.
fn tuning_standard(form: u8, data: &[u8]) -> Option<Retune<'_>> {
    let (program, data) = match (form, data) {
        (8 | 9, [high, middle, low, offsets @ ..]) => {
            let bits = u32::from(*high) << 14 | u32::from(fourteen_bits(*middle, *low));
            return Some(Retune::Octave {
                channels: (bits % (1 << CHANNELS)) as u16,
                cents: octave_cents(offsets, form == 9)?,
            });
        }
        (1 | 2, [program, data @ ..]) => ([0, *program], data),
        (4..=7, [bank, program, data @ ..]) => ([*bank, *program], data),
        _ => return None,
    };
    let keys = match form {
        1 | 4 => Keys::Dump(data.get(NAME_LENGTH..)?.as_chunks().0),
        5 | 6 => Keys::OctaveDump(octave_cents(data.get(NAME_LENGTH..)?, form == 6)?),
        // The count comes first, but the length tells it too.
        _ => Keys::Changes(data.get(1..)?.as_chunks().0),
    };
    Some(Retune::Keys { program, keys })
}

fn octave_cents(data: &[u8], has_two_bytes: bool) -> Option<[f64; 12]> {
    Some(if has_two_bytes {
        let pairs: &[[u8; 2]; 12] = data.as_chunks().0.first_chunk()?;
        pairs.map(|[high, low]| fine_cents(fourteen_bits(high, low)))
    } else {
        data.first_chunk()?.map(|byte| f64::from(byte) - 64.0)
    })
}
