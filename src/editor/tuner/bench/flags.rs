//! Finds the pipes that are out of line with their neighbours or their stored pitch.

use super::set::Entry;
use crate::editor::pitches::Tuning;
use crate::editor::tuner::text::signed;
use crate::files::recording::neighbours::{self, Pipe};
use crate::tuning::cents;
use std::fmt;

/// Makers' stored pitches lie within about 2 cents of ours.
const STORED_CENTS: f64 = 5.0;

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

/// Flags the files of one folder.
pub fn mark(rank: &mut [Entry], tuning: &Tuning) {
    let has_keys = rank.iter().all(|entry| entry.key.is_some());
    let mut pipes = Vec::new();
    for (index, entry) in rank.iter_mut().enumerate() {
        (entry.flag, entry.out_of_line_cents) = (None, None);
        let Some(hz) = entry.facts().and_then(|facts| facts.trusted_hz()) else {
            continue;
        };
        let off = entry.stored_hz().map(|stored_hz| cents(hz / stored_hz));
        entry.flag = off.filter(|off| off.abs() > STORED_CENTS).map(Flag::Stored);
        let (place, cents) = match (entry.key.filter(|_| has_keys), entry.nearest) {
            (Some(key), _) if tuning.has_note_names() => {
                let tempering = tuning.offset_cents(key).unwrap_or(0.0);
                (key.into(), cents(hz) - 100.0 * f64::from(key) - tempering)
            }
            (_, Some((_, off))) => (hz, off),
            _ => continue,
        };
        pipes.push(Pipe {
            index,
            place,
            cents,
        });
    }
    for (index, off) in neighbours::out_of_line(pipes, !has_keys && tuning.has_note_names()) {
        rank[index].out_of_line_cents = Some(off);
        rank[index].flag.get_or_insert(Flag::Neighbours(off));
    }
}
