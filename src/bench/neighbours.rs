//! Finds the pipes of a rank that are out of line with their neighbours. Such a pipe is out of
//! tune, or it was measured on a wrong note or octave.

use crate::tuning::note;

/// A well-kept rank scatters by a few cents, and a mild temperament by as much again.
const NEIGHBOUR_CENTS: f64 = 12.0;
/// The pipes on each side that are asked.
const NEIGHBOURS: usize = 3;

/// A pipe whose measured pitch is trusted.
pub struct Pipe {
    /// The caller's number for it.
    pub index: usize,
    /// What orders the rank: its key, or else its pitch.
    pub place: f64,
    /// Its distance from its key's note, or else from the nearest.
    pub cents: f64,
}

/// The key in `036-C.wav` or `Piano F#2 loud.flac`. Only differences count, so any octave will do.
pub fn key_in_name(name: &str) -> Option<u8> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = || stem.split(|letter: char| !letter.is_alphanumeric() && letter != '#');
    let mut names = words().filter(|word| word.starts_with(char::is_alphabetic));
    (words().next().and_then(note::parse_key)).or_else(|| names.find_map(note::parse_key))
}

/// The index of each such pipe, and the cents by which it sounds above its neighbours.
///
/// `wraps` is for pipes with no keys to go by, where 49 cents sharp of one note is 51 flat of the next.
pub fn out_of_line(mut pipes: Vec<Pipe>, wraps: bool) -> Vec<(usize, f64)> {
    let apart = |a: &Pipe, b: &Pipe| match wraps {
        true => (a.cents - b.cents + 50.0).rem_euclid(100.0) - 50.0,
        false => a.cents - b.cents,
    };
    pipes.sort_by(|a, b| a.place.total_cmp(&b.place));
    let judge = |(place, pipe): (usize, &Pipe)| {
        let around = place.saturating_sub(NEIGHBOURS)..pipes.len().min(place + NEIGHBOURS + 1);
        let others = around.filter(|other| *other != place);
        let mut leads: Vec<f64> = others.map(|other| apart(pipe, &pipes[other])).collect();
        leads.sort_by(f64::total_cmp);
        let middle = *leads.get(leads.len() / 2)?;
        let near = |to: f64| {
            let is_near = |lead: &&f64| (*lead - to).abs() <= NEIGHBOUR_CENTS;
            leads.iter().filter(is_near).count()
        };
        // Where a mixture breaks back, a pipe still agrees with those on one side.
        let is_alone = near(0.0) < (leads.len() / 2).min(2);
        let others_agree = near(middle) >= leads.len().div_ceil(2).max(2);
        (is_alone && others_agree && middle.abs() > NEIGHBOUR_CENTS).then_some((pipe.index, middle))
    };
    pipes.iter().enumerate().filter_map(judge).collect()
}
