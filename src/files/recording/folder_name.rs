//! What a folder's name says: of which stop it is, and whether it holds attacks or releases.

use std::path::Path;

const RELEASE_WORDS: [&str; 4] = ["rel", "rels", "release", "releases"];
const ATTACK_WORDS: [&str; 7] = [
    "att", "atk", "attack", "attacks", "sus", "sustain", "sustains",
];
/// These tell a stop's releases apart, and name no stop.
const LENGTH_WORDS: [&str; 7] = [
    "short", "medium", "mid", "long", "staccato", "ms", "samples",
];
const FOOTAGES: [&str; 6] = ["1", "2", "4", "8", "16", "32"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// `A0`, `Attacks`, `Gamba_sus`.
    Attacks,
    /// `R0`, `rel00150`, `Short releases`, `GambaRel`; but not `Rohrflute` or `Chorelle`.
    Releases,
    Unsaid,
}

#[derive(Debug)]
pub struct FolderName {
    pub role: Role,
    /// The words that are left, which name the stop.
    stop: Vec<String>,
}

impl FolderName {
    pub fn of(folder: &Path) -> Self {
        let words = words(&folder.file_name().unwrap_or_default().to_string_lossy());
        let is_number = |index: usize| words.get(index).is_some_and(|word| is_number(word));
        // A lone letter needs its number: `Principal R` may be the right channel.
        let find = |names: &[&str], letter: &str| {
            (0..words.len()).rfind(|index| {
                let word = words[*index].as_str();
                names.contains(&word)
                    || (word == letter && (words.len() == 1 || is_number(index + 1)))
            })
        };
        let (role, mark) = match (find(&RELEASE_WORDS, "r"), find(&ATTACK_WORDS, "a")) {
            (Some(mark), _) => (Role::Releases, mark),
            (None, Some(mark)) => (Role::Attacks, mark),
            (None, None) => {
                let (role, stop) = (Role::Unsaid, words);
                return Self { role, stop };
            }
        };
        // In `rel 8 Principal` the number is the stop's.
        let is_footage = mark == 0 && words.len() > 2 && FOOTAGES.contains(&words[1].as_str());
        let marks = mark..=mark + usize::from(is_number(mark + 1) && !is_footage);
        let is_stop = |(index, word): &(usize, String)| {
            !marks.contains(index) && !LENGTH_WORDS.contains(&word.as_str())
        };
        let stop = words.into_iter().enumerate().filter(is_stop);
        let stop = stop.map(|(_, word)| word).collect();
        Self { role, stop }
    }

    /// Whether it names no stop, as `R0`, `Attacks` and `150 ms` do not.
    pub fn is_bare(&self) -> bool {
        (self.stop.iter()).all(|word| is_number(word) || LENGTH_WORDS.contains(&word.as_str()))
    }

    /// Spaces, punctuation and case do not count.
    pub fn is_same_stop(&self, other: &Self) -> bool {
        !self.stop.is_empty() && self.stop.concat() == other.stop.concat()
    }

    /// Whether it ends as `Harp 8` does.
    pub fn has_footage(&self) -> bool {
        matches!(&self.stop[..], [_, .., last] if FOOTAGES.contains(&last.as_str()))
    }
}

fn is_number(word: &str) -> bool {
    word.chars().all(char::is_numeric)
}

/// The runs of digits and of letters, in lower case. A capital after a small letter starts one.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in name.chars() {
        if letter.is_numeric() != last.is_numeric()
            || (letter.is_uppercase() && last.is_lowercase())
        {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        last = letter;
    }
    let spaced = spaced.replace("release", " release");
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    (words.filter(|word| !word.is_empty()).map(Into::into)).collect()
}
