//! Note names. Middle C is C4, key 60.

/// The twelve pitch classes, from C.
pub const PITCH_CLASSES: [&str; 12] = [
    "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
];

/// The name of a MIDI key, such as `A4`.
pub fn name(key: u8) -> String {
    let octave = i32::from(key) / 12 - 1;
    format!("{}{octave}", PITCH_CLASSES[usize::from(key % 12)])
}

/// Whether each black key is called a sharp or a flat. It is a sharp until the user types a flat.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    is_flat: [bool; 12],
}

impl Spelling {
    /// Takes after a typed note name. A key number changes nothing.
    pub fn learn(&mut self, text: &str) {
        let text = text.trim();
        if let Some((semitones, _)) = split_pitch(text) {
            let is_flat = text[1..].starts_with(['b', 'B', '♭']);
            self.is_flat[semitones.rem_euclid(12) as usize] = is_flat;
        }
    }

    /// The name of a pitch class, such as `B♭`.
    pub fn class(&self, key: u8) -> String {
        let class = usize::from(key % 12);
        match PITCH_CLASSES[class] {
            sharp if sharp.len() > 1 && self.is_flat[class] => {
                format!("{}♭", PITCH_CLASSES[class + 1])
            }
            name => name.replace('#', "♯"),
        }
    }

    /// The name of a key, such as `B♭3`.
    pub fn name(&self, key: u8) -> String {
        format!("{}{}", self.class(key), i32::from(key) / 12 - 1)
    }
}

/// A name with `b` and `#` for its signs, as other programs read it.
pub fn in_ascii(name: &str) -> String {
    name.replace('♭', "b").replace('♯', "#")
}

/// Reads `a4`, `Bb3`, `A♯3`, `C-1` or a key number from 0 to 127.
pub fn parse_key(text: &str) -> Option<u8> {
    let text = text.trim().replace('−', "-");
    let key = match split_pitch(&text) {
        Some((semitones, octave)) => {
            12 * (i32::from(octave.trim().parse::<i8>().ok()?) + 1) + semitones
        }
        None => text.parse().ok()?,
    };
    u8::try_from(key).ok().filter(|key| *key < 128)
}

/// Reads a note name such as `Eb`, with or without an octave, as semitones above C.
pub fn parse_pitch_class(text: &str) -> Option<u8> {
    match split_pitch(text.trim())? {
        (semitones, "") => Some(semitones.rem_euclid(12) as u8),
        _ => parse_key(text).map(|key| key % 12),
    }
}

/// Takes the letter and accidental off the front: semitones above C, and the rest.
fn split_pitch(text: &str) -> Option<(i32, &str)> {
    let letter = text.chars().next()?.to_ascii_uppercase();
    let natural = PITCH_CLASSES
        .iter()
        .position(|name| name.starts_with(letter))? as i32;
    let rest = &text[1..];
    Some(if let Some(rest) = rest.strip_prefix(['#', '♯']) {
        (natural + 1, rest)
    } else if let Some(rest) = rest.strip_prefix(['b', 'B', '♭']) {
        (natural - 1, rest)
    } else {
        (natural, rest)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_mean_what_they_say() {
        for (text, key) in [
            ("a4", 69),
            ("Bb3", 58),
            ("A♯3", 58),
            (" 69 ", 69),
            ("C-1", 0),
            ("cb4", 59),
            ("b3", 59),
        ] {
            assert_eq!(parse_key(text), Some(key), "{text}");
        }
        for text in ["", "H4", "A", "128", "G#9", "é4", "A999"] {
            assert_eq!(parse_key(text), None, "{text}");
        }
        assert_eq!(parse_pitch_class("E♭"), Some(3));
        assert_eq!(parse_pitch_class("d4"), Some(2));
    }

    #[test]
    fn a_black_key_is_called_what_it_was_last_typed_as() {
        let mut spelling = Spelling::default();
        for text in ["Bb3", "e♭5", "Cb4", "70"] {
            spelling.learn(text);
        }
        let names = [58, 70, 63, 61, 59].map(|key| spelling.name(key));
        assert_eq!(names, ["B♭3", "B♭4", "E♭4", "C♯4", "B3"]);
        spelling.learn("A♯1");
        assert_eq!(spelling.name(58), "A♯3");
    }

    #[test]
    fn every_name_reads_back() {
        assert!((0..128).all(|key| parse_key(&name(key)) == Some(key)));
    }
}
