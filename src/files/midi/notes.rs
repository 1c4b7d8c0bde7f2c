//! Which note-off ends which note, and when the playing ends.

use super::flaws::{Flaw, Flaws};
use super::limits::UNRELEASED_SECONDS;
use super::track::{Kind, Message, put_in_order};
use std::collections::{HashMap, HashSet, VecDeque};

const DRUM_CHANNEL: u8 = 9;

/// A port and a channel.
type Channel = (Option<u8>, u8);
/// A key of a channel.
type Key = (Channel, u8);

fn key_of(message: &Message) -> Option<Key> {
    let (channel, key) = message.note()?;
    Some(((message.port, channel), key))
}

/// A control change's channel, number and value.
fn controller(message: &Message) -> Option<(Channel, u8, u8)> {
    match message.kind {
        Kind::Control([status @ 0xB0..=0xBF, number, value]) => {
            Some(((message.port, status & 0x0F), number, value))
        }
        _ => None,
    }
}

/// Gives each note an id, which is its place in the list as it came, and exactly one note-off.
/// Returns the time at which the last note is let go.
pub fn pair(messages: &mut Vec<Message>, flaws: &mut Flaws) -> f64 {
    let end_of_file = messages.last().map_or(0.0, |message| message.time);
    let is_unreleased = unreleased(messages);
    let mut sounding: HashMap<(u16, Key), VecDeque<i32>> = HashMap::new();
    for (index, message) in messages.iter_mut().enumerate() {
        let Some(key) = key_of(message) else { continue };
        let oldest_first = sounding.entry((message.track, key)).or_default();
        match &mut message.kind {
            Kind::NoteOn { id, .. } => {
                *id = index as i32;
                if !is_unreleased[index] {
                    oldest_first.push_back(*id);
                }
            }
            Kind::NoteOff { id, .. } => *id = oldest_first.pop_front(),
            _ => {}
        }
    }
    let offs = missing_offs(messages, &is_unreleased, end_of_file, flaws);
    if !offs.is_empty() {
        messages.extend(offs);
        put_in_order(messages);
    }
    end_of_playing(messages, end_of_file)
}

/// Marks the note-ons for which their track has no note-off to spare. Where a key has too few,
/// those are the earlier ones, so that a note is never held by the off of a later one.
fn unreleased(messages: &[Message]) -> Vec<bool> {
    let mut spare_offs: HashMap<(u16, Key), usize> = HashMap::new();
    let mut marks = vec![false; messages.len()];
    for (message, mark) in messages.iter().zip(&mut marks).rev() {
        let Some(key) = key_of(message) else { continue };
        let spare = spare_offs.entry((message.track, key)).or_default();
        match message.kind {
            Kind::NoteOff { .. } => *spare += 1,
            _ if *spare > 0 => *spare -= 1,
            _ => *mark = true,
        }
    }
    marks
}

/// An unreleased note ends where its track strikes the key again, or else where the file seems to
/// mean it to: at a spare note-off in another track, or at All Notes Off.
fn missing_offs(
    messages: &[Message],
    is_unreleased: &[bool],
    end_of_file: f64,
    flaws: &mut Flaws,
) -> Vec<Message> {
    let mut next_strike: HashMap<(u16, Key), f64> = HashMap::new();
    let mut next_spare_off: HashMap<Key, f64> = HashMap::new();
    let mut next_all_off: HashMap<Channel, f64> = HashMap::new();
    let (mut offs, mut cut_short) = (Vec::new(), Vec::new());
    for (message, is_unreleased) in messages.iter().zip(is_unreleased).rev() {
        if let Some((channel, 120 | 123..=127, _)) = controller(message) {
            next_all_off.insert(channel, message.time);
        }
        let Some(key) = key_of(message) else { continue };
        match message.kind {
            Kind::NoteOff { id: None, .. } => _ = next_spare_off.insert(key, message.time),
            // Where a channel has note-offs, All Notes Off is only a safeguard.
            Kind::NoteOff { .. } => _ = next_all_off.remove(&key.0),
            Kind::NoteOn { channel, id, .. } => {
                let again = next_strike.insert((message.track, key), message.time);
                if !is_unreleased {
                    continue;
                }
                let meant = [next_spare_off.get(&key), next_all_off.get(&key.0)];
                let meant = meant.into_iter().flatten().copied().reduce(f64::min);
                let latest = meant.unwrap_or(message.time + UNRELEASED_SECONDS);
                let due = again.unwrap_or(end_of_file);
                if meant.is_none() && latest < due {
                    cut_short.push(message.time);
                }
                let (key, id) = (key.1, Some(id));
                offs.push(Message {
                    time: latest.min(due),
                    kind: Kind::NoteOff { channel, key, id },
                    ..*message
                });
            }
            _ => {}
        }
    }
    for seconds in cut_short.into_iter().rev() {
        flaws.add(Flaw::Unreleased { seconds });
    }
    offs
}

/// The last note-off, or the lifting of the last pedal that holds a note then.
fn end_of_playing(messages: &[Message], end_of_file: f64) -> f64 {
    let is_off = |message: &Message| matches!(message.kind, Kind::NoteOff { id: Some(_), .. });
    let Some(last_off) = messages.iter().rposition(is_off) else {
        return 0.0;
    };
    // A pedal on an MPE master holds the notes of other channels.
    let has_notes: HashSet<Channel> = messages.iter().filter_map(|m| Some(key_of(m)?.0)).collect();
    let matters = |channel: Channel| has_notes.contains(&channel) || [0, 15].contains(&channel.1);
    let (mut pedals, mut end) = (HashSet::new(), messages[last_off].time);
    for (index, message) in messages.iter().enumerate() {
        if index > last_off && pedals.is_empty() {
            break;
        }
        let count = pedals.len();
        match controller(message).filter(|(channel, ..)| matters(*channel)) {
            Some((channel, pedal @ (64 | 66), 64..)) if index < last_off => {
                pedals.insert((channel, pedal));
            }
            Some((channel, pedal @ (64 | 66), ..64)) => _ = pedals.remove(&(channel, pedal)),
            Some((channel, 121, _)) => pedals.retain(|pedal| pedal.0 != channel),
            _ => {}
        }
        if pedals.len() < count {
            end = end.max(message.time);
        }
    }
    if pedals.is_empty() {
        return end;
    }
    end.max(end_of_file.min(messages[last_off].time + UNRELEASED_SECONDS))
}

/// Whether most notes of channel 10 are a kit's drums and cymbals, or short ones of General MIDI's
/// other percussion. In an MPE zone the channel is one among the others.
pub fn has_drums(messages: &[Message]) -> bool {
    const KIT_KEYS: std::ops::RangeInclusive<u8> = 35..=59;
    const PERCUSSION_KEYS: std::ops::RangeInclusive<u8> = 27..=87;
    const SHORT_SECONDS: f64 = 0.2;
    let mut struck_at = HashMap::new();
    let mut drums_over_others = 0_i64;
    for message in messages {
        match message.kind {
            // RPN 6 on a master channel.
            Kind::Control([0xB0 | 0xBF, 100, 6]) => return false,
            Kind::NoteOn {
                channel: DRUM_CHANNEL,
                id,
                ..
            } => _ = struck_at.insert(id, message.time),
            Kind::NoteOff {
                channel: DRUM_CHANNEL,
                key,
                id: Some(id),
            } => {
                let seconds = struck_at
                    .remove(&id)
                    .map_or(0.0, |start| message.time - start);
                let is_drum = KIT_KEYS.contains(&key)
                    || (PERCUSSION_KEYS.contains(&key) && seconds < SHORT_SECONDS);
                drums_over_others += if is_drum { 1 } else { -1 };
            }
            _ => {}
        }
    }
    drums_over_others > 0
}
