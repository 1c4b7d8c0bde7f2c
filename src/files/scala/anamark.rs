//! AnaMark's .tun, which gives each key its own pitch.

use super::parse::{SyntaxError, leading, quote};
use crate::tuning::scale::{Keyboard, Scale};
use crate::tuning::{cents, ratio};

const KEYS: usize = 128;
/// Key 0 in equal temperament, from which the file's cents count.
const BASE_HZ: f64 = 8.175_798_915_643_707;
/// The sections that hold pitches, the best first. Writers give the same tuning in each.
const TUNINGS: [&str; 3] = ["exacttuning", "functionaltuning", "tuning"];

/// A line `name index = value`. Names are in lower case, with no spaces.
struct Entry<'a> {
    line: usize,
    name: String,
    index: Option<usize>,
    value: &'a str,
}

impl Entry<'_> {
    fn error(&self, cause: String) -> SyntaxError {
        SyntaxError::new(self.line, cause)
    }

    fn number(&self, text: &str, what: &str) -> Result<f64, SyntaxError> {
        leading(text.trim(), what).map_err(|cause| self.error(cause))
    }

    /// The key that an entry of this name is for. The format has no others than MIDI's.
    fn key(&self, name: &str) -> Option<usize> {
        self.index.filter(|key| self.name == name && *key < KEYS)
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}

fn section_name(line: &str) -> Option<String> {
    Some(squeezed(
        line.trim_start().strip_prefix('[')?.split_once(']')?.0,
    ))
}

pub fn is_anamark(text: &str) -> bool {
    (text.lines().filter_map(section_name))
        .any(|name| name == "scalebegin" || TUNINGS.contains(&&*name))
}

/// The entries of one section, in the first scale of the file.
fn section<'a>(text: &'a str, wanted: &str) -> Result<Vec<Entry<'a>>, SyntaxError> {
    let (mut entries, mut is_inside) = (Vec::new(), false);
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if let Some(name) = section_name(text) {
            if name == "scaleend" {
                break;
            }
            is_inside = name == wanted;
        } else if is_inside && !text.is_empty() && !text.starts_with(';') {
            let Some((name, value)) = text.split_once('=') else {
                let cause = format!(
                    "expected a line such as 'note 60=6000', found {}",
                    quote(text)
                );
                return Err(SyntaxError::new(line, cause));
            };
            let name = squeezed(name);
            let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let value = value.trim();
            let quoted = value
                .strip_prefix('"')
                .and_then(|rest| Some(rest.rsplit_once('"')?.0));
            entries.push(Entry {
                line,
                index: name[word.len()..].parse().ok(),
                name: word.into(),
                value: quoted.unwrap_or(value),
            });
        }
    }
    Ok(entries)
}

/// Reads a .tun file: its name, and a scale and a map that give its pitches.
pub fn parse(text: &str) -> Result<(String, Scale, Keyboard), SyntaxError> {
    let at_end = |cause: &str| SyntaxError::new(text.lines().count().max(1), cause.into());
    let has = |wanted: &str| {
        text.lines()
            .filter_map(section_name)
            .any(|name| name == wanted)
    };
    if has("scalebegin") && !has("scaleend") {
        return Err(at_end("the file ends before [Scale End]"));
    }
    let has_notes = |entries: &[Entry]| entries.iter().any(|entry| entry.key("note").is_some());
    let [exact, functional, rounded] = TUNINGS.map(|name| section(text, name));
    let (exact, functional, rounded) = (exact?, functional?, rounded?);
    let hz = if has_notes(&exact) {
        listed(&exact, true)?
    } else if !functional.is_empty() {
        mapped(computed(&functional)?, &section(text, "mapping")?)?
    } else if has_notes(&rounded) {
        // Some writers give only a base frequency as exact.
        let base_hz = listed(&exact, true)?[0];
        listed(&rounded, false)?.map(|hz| hz * base_hz / BASE_HZ)
    } else {
        return Err(at_end(
            "the file has no [Tuning] or [Exact Tuning] section with notes",
        ));
    };
    if let Some(key) = hz.iter().position(|hz| !(1e-100..1e100).contains(hz)) {
        return Err(at_end(&format!("note {key} has no usable frequency")));
    }
    let info = section(text, "info").unwrap_or_default();
    let name = info.iter().find(|entry| entry.name == "name");
    let (scale, keyboard) = as_scale(&hz);
    Ok((name.map_or("", |name| name.value).into(), scale, keyboard))
}

/// A list of cents. Keys that it leaves out are equal-tempered, unless the list repeats above its top.
fn listed(entries: &[Entry], repeats: bool) -> Result<[f64; KEYS], SyntaxError> {
    let mut cents: [f64; KEYS] = std::array::from_fn(|key| 100.0 * key as f64);
    let (mut base_hz, mut top) = (BASE_HZ, 0);
    for entry in entries {
        if let Some(key) = entry.key("note") {
            cents[key] = entry.number(entry.value, "the note's cents")?;
            top = top.max(key);
        } else if entry.name == "basefreq" {
            base_hz = entry.number(entry.value, "the base frequency")?;
            if base_hz <= 0.0 {
                return Err(entry.error("the base frequency must be above 0 Hz".into()));
            }
        }
    }
    if repeats && top > 0 {
        let period = cents[top] - cents[0];
        (top + 1..KEYS).for_each(|key| cents[key] = cents[key - top] + period);
    }
    Ok(cents.map(|cents| base_hz * ratio(cents)))
}

/// Starts from equal temperament, and applies each formula in turn.
fn computed(entries: &[Entry]) -> Result<[f64; KEYS], SyntaxError> {
    let equal =
        |base: f64, hz: f64| std::array::from_fn(|key| hz * ratio(100.0 * (key as f64 - base)));
    let mut hz: [f64; KEYS] = equal(0.0, BASE_HZ);
    for entry in entries {
        if entry.name == "initequal" {
            let pair = entry.value.trim_start_matches('(');
            let (key, base_hz) = pair.split_once(',').unwrap_or((pair, ""));
            hz = equal(
                entry.number(key, "a key")?,
                entry.number(base_hz, "a frequency")?,
            );
        } else if let Some(key) = entry.key("note") {
            let unreadable = || {
                entry.error(format!(
                    "cannot work out the formula {}",
                    quote(entry.value)
                ))
            };
            apply_formula(&squeezed(entry.value), key, &mut hz).ok_or_else(unreadable)?;
        }
    }
    Ok(hz)
}

/// A formula sets a key to `#start *multiplier /divisor %cents +shift`, and `~count` keys likewise.
/// The start and the shift are in Hz, or `=key`, or `>keys` away. `!hz` moves the whole scale.
fn apply_formula(formula: &str, key: usize, hz: &mut [f64; KEYS]) -> Option<()> {
    const SIGNS: [char; 7] = ['#', '*', '/', '%', '+', '~', '!'];
    // Each operand with its mark: '=', '>' or, for a plain number, a space.
    let mut operands = [
        ('>', 0.0),
        (' ', 1.0),
        (' ', 1.0),
        (' ', 0.0),
        (' ', 0.0),
        (' ', 1.0),
        (' ', 0.0),
    ];
    let mut rest = formula;
    while !rest.is_empty() {
        let sign = SIGNS.iter().position(|sign| rest.starts_with(*sign))?;
        let mark = rest[1..]
            .chars()
            .next()
            .filter(|mark| ['=', '>'].contains(mark));
        rest = &rest[1 + usize::from(mark.is_some())..];
        // A number may start with a plus sign of its own.
        let end = rest.get(1..)?.find(SIGNS).map_or(rest.len(), |end| end + 1);
        operands[sign] = (mark.unwrap_or(' '), rest[..end].parse::<f64>().ok()?);
        rest = &rest[end..];
    }
    let [
        start,
        (_, multiplier),
        (_, divisor),
        (_, cents),
        shift,
        (_, count),
        (_, wanted_hz),
    ] = operands;
    if wanted_hz > 0.0 {
        let factor = wanted_hz / hz[key];
        *hz = hz.map(|hz| hz * factor);
        return Some(());
    }
    let keys = (0..(count.abs() as usize).clamp(1, KEYS)).map_while(|step| {
        if count < 0.0 {
            key.checked_sub(step)
        } else {
            Some(key + step)
        }
    });
    for key in keys.filter(|key| *key < KEYS) {
        let value = |(mark, number): (char, f64)| {
            let other = if mark == '>' {
                key as f64 + number
            } else {
                number
            };
            match mark {
                ' ' => Some(number),
                _ => hz.get(usize::try_from(other as i64).ok()?).copied(),
            }
        };
        hz[key] = value(start)? * multiplier / divisor * ratio(cents) + value(shift)?;
    }
    Some(())
}

/// Lets each key play the note that [Mapping] gives it, in a pattern that may repeat.
fn mapped(hz: [f64; KEYS], entries: &[Entry]) -> Result<[f64; KEYS], SyntaxError> {
    let mut notes: [usize; KEYS] = std::array::from_fn(|key| key);
    let mut size = KEYS;
    for entry in entries {
        if let Some(key) = entry.key("keyboard") {
            notes[key] = (entry.number(entry.value, "a note")? as usize).min(KEYS);
        } else if entry.name == "loopsize" {
            let keys = entry.number(entry.value, "a number of keys")? as usize;
            size = if keys == 0 { KEYS } else { keys };
        }
    }
    Ok(std::array::from_fn(|key| {
        hz[(notes[key % size] + key / size * size).min(KEYS - 1)]
    }))
}

/// One period from middle C up where the pitches repeat, by the octave for choice. Otherwise one
/// long scale from key 0.
fn as_scale(hz: &[f64; KEYS]) -> (Scale, Keyboard) {
    const MIDDLE_C: usize = 60;
    /// Above the rounding of a file with six decimals, summed over all periods.
    const TOLERANCE_CENTS: f64 = 1e-4;
    let from = |first: usize, count: usize| Scale {
        cents: (hz[first + 1..][..count]
            .iter()
            .map(|next| cents(next / hz[first])))
        .collect(),
    };
    let fits = |scale: &Scale| {
        (0..).zip(hz).all(|(key, key_hz)| {
            let degree = scale.degree_cents(key - MIDDLE_C as i64);
            (degree - cents(key_hz / hz[MIDDLE_C])).abs() < TOLERANCE_CENTS
        })
    };
    let misses_the_octave = |scale: &Scale| {
        (scale.cents.last()).is_none_or(|period| (period - 1200.0).abs() > TOLERANCE_CENTS)
    };
    let periodic = (1..KEYS / 2)
        .map(|count| from(MIDDLE_C, count))
        .filter(fits);
    let (first, scale) = match periodic.min_by_key(misses_the_octave) {
        Some(scale) => (MIDDLE_C, scale),
        None => (0, from(0, KEYS - 1)),
    };
    (
        scale,
        Keyboard::linear(first as i32, first as i32, hz[first]),
    )
}
