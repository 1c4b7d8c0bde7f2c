//! What MIDI has said about tuning: RPN 1 to 4, master tuning and the MIDI Tuning Standard.

use crate::synth::midi::event::CHANNELS;
use crate::synth::midi::rpn::{Entry, TuningRpn};
use crate::synth::midi::sysex::{CENTRE, Program, Retune, coarse_cents, fine_cents};
use crate::tuning::ratio;

/// A whole bank. Past this, a new program takes the place of one that no channel plays.
const MOST_PROGRAMS: usize = 128;
/// The standard's pitches are absolute, and count from equal temperament at this A4.
const STANDARD_A4_HZ: f64 = 440.0;

struct Table {
    program: Program,
    /// 0 where a key has not been tuned.
    hz: [f64; 128],
}

#[derive(Clone, Copy)]
struct Channel {
    fine: u16,
    coarse: u8,
    /// Takes effect with the next choice of a program.
    bank: u8,
    chosen: Option<Program>,
    /// Each key of the lowest octave over A4, from an octave message.
    octave: Option<[f64; 12]>,
    /// An octave message came after the last word on the channel's program.
    is_octave_newer: bool,
    /// These two follow from the rest, by [`MidiTuning::refresh`].
    table: Option<usize>,
    shift_ratio: f64,
}

impl Channel {
    const UNTUNED: Self = Self {
        fine: CENTRE,
        coarse: 64,
        bank: 0,
        chosen: None,
        octave: None,
        is_octave_newer: false,
        table: None,
        shift_ratio: 1.0,
    };
}

/// Only [`MidiTuning::new`] allocates.
pub struct MidiTuning {
    channels: [Channel; CHANNELS],
    tables: Vec<Table>,
    last_tuned: Program,
    /// The master fine and coarse tuning.
    master_cents: [f64; 2],
}

impl MidiTuning {
    pub fn new() -> Self {
        Self {
            channels: [Channel::UNTUNED; CHANNELS],
            tables: Vec::with_capacity(MOST_PROGRAMS),
            last_tuned: [0, 0],
            master_cents: [0.0; 2],
        }
    }

    pub fn clear(&mut self) {
        self.tables.clear();
        (self.channels, self.master_cents) = ([Channel::UNTUNED; CHANNELS], [0.0; 2]);
    }

    /// Whether any channel has been retuned.
    pub fn is_in_force(&self) -> bool {
        self.channels.iter().any(|channel| {
            channel.table.is_some() || channel.octave.is_some() || channel.shift_ratio != 1.0
        })
    }

    /// A key's frequency before the shift, if the MIDI Tuning Standard has set it.
    #[inline]
    pub fn hz(&self, channel: usize, key: u8, reference_hz: f64) -> Option<f64> {
        let Channel { table, octave, .. } = &self.channels[channel];
        let key = Some(usize::from(key)).filter(|key| *key < 128)?;
        let tuned = table.map(|table| self.tables[table].hz[key]);
        tuned.filter(|hz| *hz > 0.0).or_else(|| {
            Some(reference_hz * octave.as_ref()?[key % 12] * f64::from(1 << (key / 12)))
        })
    }

    /// The channel's and the master's fine and coarse tuning, together.
    #[inline]
    pub fn shift_ratio(&self, channel: usize) -> f64 {
        self.channels[channel].shift_ratio
    }

    pub fn enter(&mut self, channel: usize, rpn: TuningRpn, entry: Entry) {
        let channel = &mut self.channels[channel];
        match rpn {
            TuningRpn::Fine => channel.fine = entry.on_14_bits(channel.fine),
            TuningRpn::Coarse => channel.coarse = entry.on_7_bits(channel.coarse),
            TuningRpn::Bank => channel.bank = entry.on_7_bits(channel.bank),
            TuningRpn::Program if matches!(entry, Entry::Low(_)) => {}
            TuningRpn::Program => {
                let [_, old] = channel.chosen.unwrap_or_default();
                channel.chosen = Some([channel.bank, entry.on_7_bits(old)]);
                channel.is_octave_newer = false;
            }
        }
        self.refresh();
    }

    pub fn apply(&mut self, change: &Retune) {
        match *change {
            Retune::MasterFine { cents } => self.master_cents[0] = cents,
            Retune::MasterCoarse { cents } => self.master_cents[1] = cents,
            Retune::Keys { program, ref keys } => {
                let table = self.table_for(program);
                keys.for_each(|key, pitch| {
                    table.hz[usize::from(key)] = STANDARD_A4_HZ * ratio(100.0 * (pitch - 69.0));
                });
                self.last_tuned = program;
                let usual = self.usual_program();
                for channel in &mut self.channels {
                    channel.is_octave_newer &= channel.chosen.unwrap_or(usual) != program;
                }
            }
            Retune::Octave { channels, cents } => {
                let ratios =
                    std::array::from_fn(|key| ratio(100.0 * (key as f64 - 69.0) + cents[key]));
                for (index, channel) in self.channels.iter_mut().enumerate() {
                    if channels & 1 << index != 0 {
                        (channel.octave, channel.is_octave_newer) = (Some(ratios), true);
                    }
                }
            }
        }
        self.refresh();
    }

    /// The program of a channel that has chosen none. Many senders never choose, whichever program
    /// they tune. One that does knows that a channel starts on the first.
    fn usual_program(&self) -> Program {
        let any_chose = self.channels.iter().any(|channel| channel.chosen.is_some());
        if any_chose { [0, 0] } else { self.last_tuned }
    }

    fn find(&self, program: Program) -> Option<usize> {
        (self.tables.iter()).position(|table| table.program == program)
    }

    fn table_for(&mut self, program: Program) -> &mut Table {
        let index = self.find(program).unwrap_or_else(|| {
            if self.tables.len() == MOST_PROGRAMS {
                let is_idle = |index: &usize| self.channels.iter().all(|c| c.table != Some(*index));
                self.tables
                    .remove((0..MOST_PROGRAMS).find(is_idle).unwrap_or(0));
            }
            let hz = [0.0; 128];
            self.tables.push(Table { program, hz });
            self.tables.len() - 1
        });
        &mut self.tables[index]
    }

    fn refresh(&mut self) {
        let (usual, master_cents) = (self.usual_program(), self.master_cents.iter().sum::<f64>());
        for index in 0..CHANNELS {
            let table = self.find(self.channels[index].chosen.unwrap_or(usual));
            let channel = &mut self.channels[index];
            channel.table = table.filter(|_| !channel.is_octave_newer);
            channel.shift_ratio =
                ratio(master_cents + fine_cents(channel.fine) + coarse_cents(channel.coarse));
        }
    }
}
