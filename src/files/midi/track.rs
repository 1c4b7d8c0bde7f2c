//! The bytes of one track.

use super::flaws::{Flaw, Flaws};
use super::limits::MAX_PORTS;

const SYSEX: u8 = 0xF0;
/// Ends a system-exclusive message. In a file it also starts a further packet of one.
const END_OF_SYSEX: u8 = 0xF7;
const META: u8 = 0xFF;
const DEVICE_NAME: u8 = 0x09;
const PORT: u8 = 0x21;
const END_OF_TRACK: u8 = 0x2F;
const TEMPO: u8 = 0x51;
/// Times and lengths have four bytes of seven bits.
const MAX_QUANTITY: u64 = (1 << 28) - 1;

#[derive(Clone, Copy)]
pub struct Message {
    /// In ticks when it is read, and in seconds once the tracks are merged.
    pub time: f64,
    pub track: u16,
    /// `None` is every port.
    pub port: Option<u8>,
    pub kind: Kind,
}

/// Notes get their ids when they are paired. A note-off that ends no note has none.
#[derive(Clone, Copy)]
pub enum Kind {
    NoteOn {
        channel: u8,
        key: u8,
        velocity: u8,
        id: i32,
    },
    NoteOff {
        channel: u8,
        key: u8,
        id: Option<i32>,
    },
    /// Any other channel message.
    Control([u8; 3]),
    /// A range of [`Messages::sysex`].
    Sysex {
        start: u32,
        end: u32,
    },
    Tempo {
        microseconds: u32,
    },
    End,
}

impl Message {
    /// The channel and the key of a note-on or a note-off.
    pub fn note(&self) -> Option<(u8, u8)> {
        match self.kind {
            Kind::NoteOn { channel, key, .. } | Kind::NoteOff { channel, key, .. } => {
                Some((channel, key))
            }
            _ => None,
        }
    }
}

/// Files give a port a number, a device's name, or both. A track that gives neither is on port 0.
#[derive(Clone, Default, PartialEq)]
struct PortName {
    number: Option<u8>,
    device: Vec<u8>,
}

#[derive(Default)]
pub struct Messages {
    pub list: Vec<Message>,
    pub sysex: Vec<u8>,
    ports: Vec<PortName>,
}

pub struct Ending {
    pub tick: u64,
    /// Just after the end-of-track event, if there is one.
    pub offset: Option<usize>,
    /// The bytes ran out within an event.
    pub is_cut: bool,
}

/// Why a track is read no further.
enum Stop {
    EndOfTrack,
    OutOfBytes,
    BadTime,
}

/// Reads the track that runs from `offset` to the end of `bytes`.
pub fn read(
    bytes: &[u8],
    offset: usize,
    index: u16,
    tick: u64,
    messages: &mut Messages,
    flaws: &mut Flaws,
) -> Ending {
    let mut reader = Reader {
        bytes,
        offset,
        index,
        tick,
        running_status: None,
        open_sysex: None,
        port_name: None,
        port: None,
        first_message: messages.list.len(),
        messages,
        flaws,
    };
    let (track, mut ending, mut is_cut) = (usize::from(index) + 1, None, false);
    while reader.offset < bytes.len() {
        let offset = reader.offset;
        match reader.event() {
            Ok(()) => continue,
            Err(Stop::EndOfTrack) => ending = Some(reader.offset),
            Err(Stop::BadTime) => reader.flaws.add(Flaw::BadTime { track, offset }),
            Err(Stop::OutOfBytes) => {
                is_cut = true;
                reader.flaws.add(Flaw::Cut { track, offset });
            }
        }
        break;
    }
    reader.settle_port();
    reader.push(Kind::End);
    Ending {
        tick: reader.tick,
        offset: ending,
        is_cut,
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    index: u16,
    tick: u64,
    /// The standard ends it at a meta or system event, but files carry on with it.
    running_status: Option<u8>,
    /// Where a system-exclusive message starts that awaits more packets.
    open_sysex: Option<usize>,
    /// Once the track has named its port.
    port_name: Option<PortName>,
    /// Settled at the first note, since notation programs name the port after the first controllers.
    port: Option<u8>,
    first_message: usize,
    messages: &'a mut Messages,
    flaws: &'a mut Flaws,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Stop> {
        let taken = self.bytes[self.offset..].get(..count);
        let taken = taken.ok_or(Stop::OutOfBytes)?;
        self.offset += count;
        Ok(taken)
    }

    fn byte(&mut self) -> Result<u8, Stop> {
        Ok(self.take(1)?[0])
    }

    /// A variable-length quantity. One past [`MAX_QUANTITY`] stands for any that is too large.
    fn quantity(&mut self) -> Result<u64, Stop> {
        let mut value = 0;
        loop {
            let byte = self.byte()?;
            value = (value << 7 | u64::from(byte & 0x7F)).min(MAX_QUANTITY + 1);
            if byte < 0x80 {
                return Ok(value);
            }
        }
    }

    /// A length, and that many bytes.
    fn block(&mut self) -> Result<&'a [u8], Stop> {
        let length = self.quantity()?;
        self.take(length as usize)
    }

    fn event(&mut self) -> Result<(), Stop> {
        match self.quantity()? {
            ticks @ ..=MAX_QUANTITY => self.tick += ticks,
            _ => return Err(Stop::BadTime),
        }
        let (track, offset) = (usize::from(self.index) + 1, self.offset);
        let mut status = self.byte()?;
        if status < 0x80 {
            if let Some(running) = self.running_status {
                (status, self.offset) = (running, offset);
            } else {
                self.flaws.add(Flaw::NoStatus { track, offset });
                while status < 0x80 {
                    status = self.byte()?;
                }
            }
        }
        match status {
            ..SYSEX => self.channel_message(status),
            SYSEX | END_OF_SYSEX => self.sysex(status),
            META => self.meta(),
            _ => {
                self.flaws.add(Flaw::SystemByte { track, offset });
                let data_bytes = match status {
                    0xF1 | 0xF3 => 1,
                    0xF2 => 2,
                    _ => 0,
                };
                self.take(data_bytes).map(drop)
            }
        }
    }

    fn channel_message(&mut self, status: u8) -> Result<(), Stop> {
        self.running_status = Some(status);
        let (offset, channel) = (self.offset, status & 0x0F);
        let data = self.take(if (0xC0..0xE0).contains(&status) { 1 } else { 2 })?;
        if let Some(position) = data.iter().position(|byte| *byte > 127) {
            let (track, offset) = (usize::from(self.index) + 1, offset + position);
            self.flaws.add(Flaw::OutOfRange { track, offset });
            // An amount has a nearest legal value, but a key or a controller's number has none.
            if position == 0 && status < 0xC0 {
                return Ok(());
            }
        }
        let [first, second] = [0, 1].map(|index| data.get(index).map_or(0, |byte| 127.min(*byte)));
        let kind = match status & 0xF0 {
            0x90 if second > 0 => Kind::NoteOn {
                channel,
                key: first,
                velocity: second,
                id: 0,
            },
            0x80 | 0x90 => Kind::NoteOff {
                channel,
                key: first,
                id: None,
            },
            _ => Kind::Control([status, first, second]),
        };
        if matches!(kind, Kind::NoteOn { .. }) {
            self.settle_port();
        }
        self.push(kind);
        Ok(())
    }

    fn sysex(&mut self, status: u8) -> Result<(), Stop> {
        let packet = self.block()?;
        let sysex = &mut self.messages.sysex;
        let start = match self.open_sysex.take() {
            Some(start) if status == END_OF_SYSEX => start,
            _ if status == SYSEX || packet.first() == Some(&SYSEX) => sysex.len(),
            _ => return Ok(()),
        };
        sysex.extend(packet);
        let end = sysex.len() as u32;
        // Some files leave out the closing byte, so it is the next event that tells.
        let mut after = self.bytes[self.offset..]
            .iter()
            .skip_while(|byte| **byte >= 0x80);
        if packet.last() != Some(&END_OF_SYSEX) && after.nth(1) == Some(&END_OF_SYSEX) {
            self.open_sysex = Some(start);
        } else {
            let start = start as u32;
            self.push(Kind::Sysex { start, end });
        }
        Ok(())
    }

    fn meta(&mut self) -> Result<(), Stop> {
        let kind = self.byte()?;
        if kind == END_OF_TRACK {
            // Its length is 0, where the file has not lost it.
            self.offset += usize::from(self.bytes.get(self.offset) == Some(&0));
            return Err(Stop::EndOfTrack);
        }
        match (kind, self.block()?) {
            (TEMPO, &[high, middle, low, ..]) if [high, middle, low] != [0; 3] => {
                let microseconds = u32::from_be_bytes([0, high, middle, low]);
                self.push(Kind::Tempo { microseconds });
            }
            (PORT, &[number, ..]) => self.rename_port(|name| name.number = Some(number)),
            (DEVICE_NAME, device) => {
                // The limit keeps the comparing of names cheap.
                self.rename_port(|name| name.device = device.iter().copied().take(64).collect());
            }
            _ => {}
        }
        Ok(())
    }

    fn rename_port(&mut self, change: impl FnOnce(&mut PortName)) {
        change(self.port_name.get_or_insert_default());
        if self.port.is_some() {
            self.port = Some(self.named_port());
        }
    }

    fn named_port(&mut self) -> u8 {
        let name = match self.port_name.clone().unwrap_or_default() {
            PortName {
                number: None,
                device,
            } if !device.is_empty() => PortName {
                number: None,
                device,
            },
            PortName { number, .. } => PortName {
                number: number.or(Some(0)),
                device: Vec::new(),
            },
        };
        let ports = &mut self.messages.ports;
        let index = ports
            .iter()
            .position(|known| *known == name)
            .unwrap_or_else(|| {
                if ports.len() < MAX_PORTS {
                    ports.push(name);
                } else {
                    self.flaws.add(Flaw::TooManyPorts);
                }
                ports.len() - 1
            });
        index as u8
    }

    /// Gives the track's messages so far their port, unless they have it.
    fn settle_port(&mut self) {
        if self.port.is_none() {
            self.port = Some(self.named_port());
            for index in self.first_message..self.messages.list.len() {
                self.messages.list[index].port = self.port_of(self.messages.list[index].kind);
            }
        }
    }

    /// A reset or a tuning in a track that names no port, as a conductor's does not, is for all.
    fn port_of(&self, kind: Kind) -> Option<u8> {
        match kind {
            Kind::Tempo { .. } => None,
            Kind::Sysex { .. } if self.port_name.is_none() => None,
            _ => self.port,
        }
    }

    fn push(&mut self, kind: Kind) {
        let message = Message {
            time: self.tick as f64,
            track: self.index,
            port: self.port_of(kind),
            kind,
        };
        self.messages.list.push(message);
    }
}

/// Messages of one moment keep their order, track after track.
pub fn put_in_order(messages: &mut [Message]) {
    messages.sort_by(|a, b| a.time.total_cmp(&b.time));
}
