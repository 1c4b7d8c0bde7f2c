//! Finds the pipes that are out of line with their neighbours or their stored pitch.

use super::entry::{Entry, Flag};
use super::neighbours::{self, Pipe};
use crate::tuning::cents;
use crate::tuning::notes::Tuning;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Makers' stored pitches lie within about 2 cents of ours.
const STORED_CENTS: f64 = 5.0;

/// Gives each entry its nearest note and its flag. The files of one folder are a rank.
pub fn mark(entries: &mut [Entry], tuning: &Tuning) {
    let mut ranks: HashMap<Option<PathBuf>, Vec<&mut Entry>> = HashMap::new();
    for entry in entries {
        let key_hz = entry.measured_hz().map(|hz| hz / f64::from(entry.harmonic));
        let nearest = |hz| tuning.nearest(hz).map(|note| (note, cents(hz / note.hz)));
        entry.nearest = key_hz.and_then(nearest);
        let folder = entry.path.parent().map(Path::to_path_buf);
        ranks.entry(folder).or_default().push(entry);
    }
    ranks
        .into_values()
        .for_each(|mut rank| mark_rank(&mut rank, tuning));
}

fn mark_rank(rank: &mut [&mut Entry], tuning: &Tuning) {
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
