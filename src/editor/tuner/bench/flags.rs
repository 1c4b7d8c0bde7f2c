//! Finds the pipes that are out of line with their neighbours or their stored pitch.

use super::set::Entry;
use crate::editor::pitches::Tuning;
use crate::editor::tuner::text::signed;
use crate::tuning::{cents, note};
use std::fmt;

/// Makers' stored pitches lie within about 2 cents of ours.
const STORED_CENTS: f64 = 5.0;
/// A well-kept rank scatters by a few cents, and a mild temperament by as much again.
const NEIGHBOUR_CENTS: f64 = 12.0;
/// The pipes on each side that are asked.
const NEIGHBOURS: usize = 3;

/// Each with the cents by which the pipe sounds higher.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    Stored(f64),
    Neighbours(f64),
}

impl Flag {
    pub fn cents(self) -> f64 {
        let (Self::Stored(cents) | Self::Neighbours(cents)) = self;
        cents
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let what = match self {
            Self::Stored(_) => "its stored pitch",
            Self::Neighbours(_) => "the line of its neighbours",
        };
        write!(
            formatter,
            "Sounds {} cents from {what}",
            signed(self.cents(), 1)
        )
    }
}

/// The key in `036-C.wav` or `Piano F#2 loud.flac`. Only differences count, so any octave will do.
pub fn key_in_name(name: &str) -> Option<u8> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = || stem.split(|letter: char| !letter.is_alphanumeric() && letter != '#');
    let mut names = words().filter(|word| word.starts_with(char::is_alphabetic));
    (words().next().and_then(note::parse_key)).or_else(|| names.find_map(note::parse_key))
}

/// Flags the files of one folder.
pub fn mark(rank: &mut [Entry], tuning: &Tuning) {
    let has_keys = rank.iter().all(|entry| entry.key.is_some());
    // For each trusted pipe: its place in the rank, its index, and its offset from its key.
    let mut pipes: Vec<(f64, usize, f64)> = Vec::new();
    for (index, entry) in rank.iter_mut().enumerate() {
        entry.flag = None;
        let Some(hz) = entry.facts().and_then(|facts| facts.trusted_hz()) else {
            continue;
        };
        let off = entry.stored_hz().map(|stored_hz| cents(hz / stored_hz));
        entry.flag = off.filter(|off| off.abs() > STORED_CENTS).map(Flag::Stored);
        match (entry.key.filter(|_| has_keys), entry.nearest) {
            (Some(key), _) if tuning.has_note_names() => {
                let tempering = tuning.offset_cents(key).unwrap_or(0.0);
                pipes.push((
                    key.into(),
                    index,
                    cents(hz) - 100.0 * f64::from(key) - tempering,
                ));
            }
            (_, Some((_, off))) => pipes.push((hz, index, off)),
            _ => {}
        }
    }
    // With no keys to go by, 49 cents sharp of one note is 51 flat of the next.
    let wraps = !has_keys && tuning.has_note_names();
    let apart = |a: f64, b: f64| {
        if wraps {
            (a - b + 50.0).rem_euclid(100.0) - 50.0
        } else {
            a - b
        }
    };
    pipes.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (place, (_, index, own)) in pipes.iter().enumerate() {
        let around = place.saturating_sub(NEIGHBOURS)..pipes.len().min(place + NEIGHBOURS + 1);
        let others = around.filter(|other| *other != place);
        let mut leads: Vec<f64> = others.map(|other| apart(*own, pipes[other].2)).collect();
        leads.sort_by(f64::total_cmp);
        let Some(middle) = leads.get(leads.len() / 2) else {
            continue;
        };
        let near = |to: f64| {
            leads
                .iter()
                .filter(|lead| (*lead - to).abs() <= NEIGHBOUR_CENTS)
                .count()
        };
        // Where a mixture breaks back, a pipe still agrees with those on one side.
        let is_alone = near(0.0) < (leads.len() / 2).min(2);
        if is_alone
            && middle.abs() > NEIGHBOUR_CENTS
            && near(*middle) >= leads.len().div_ceil(2).max(2)
        {
            rank[*index].flag.get_or_insert(Flag::Neighbours(*middle));
        }
    }
}
