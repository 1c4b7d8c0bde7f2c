//! The text of Scala's two formats.

use crate::tuning::scale::{Keyboard, Scale};
use std::str::FromStr;

/// What is wrong with a tuning file, and where.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct SyntaxError {
    line: usize,
    cause: String,
}

impl SyntaxError {
    pub(super) fn new(line: usize, cause: String) -> Self {
        Self { line, cause }
    }
}

/// The lines that are not comments, trimmed, and the number of the one last read.
struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            rest: text.lines(),
            number: 0,
        }
    }

    fn next(&mut self) -> Option<&'a str> {
        (self.rest.by_ref())
            .inspect(|_| self.number += 1)
            .map(str::trim)
            .find(|line| !line.starts_with('!'))
    }

    fn next_filled(&mut self) -> Option<&'a str> {
        std::iter::from_fn(|| self.next()).find(|line| !line.is_empty())
    }

    fn error(&self, cause: String) -> SyntaxError {
        SyntaxError::new(self.number.max(1), cause)
    }

    /// Reads the number that starts the next line.
    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, SyntaxError> {
        let line = self.next_filled();
        let line = line.ok_or_else(|| self.error(format!("the file ends before {what}")))?;
        leading(line, what).map_err(|cause| self.error(cause))
    }
}

/// The start of a line, fit for a one-line message.
pub(super) fn quote(line: &str) -> String {
    let start: String = line.chars().take(32).collect();
    format!("'{}'", start.escape_debug())
}

/// Splits a line after its leading number, which may have a sign and a dot.
fn split_number(line: &str) -> Result<(String, &str), String> {
    let unsigned = line.strip_prefix(['-', '+', '−']).unwrap_or(line);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number = line[..line.len() - rest.len()].replace('−', "-");
    let digit_follows = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if rest.strip_prefix(',').is_some_and(digit_follows) {
        return Err(format!(
            "{} has a decimal comma: write a dot instead",
            quote(line)
        ));
    }
    // Programs print very small and very large values with an exponent.
    let exponent = rest
        .strip_prefix(['e', 'E'])
        .map(|power| power.strip_prefix(['-', '+']).unwrap_or(power))
        .filter(|power| number.contains('.') && digit_follows(power));
    Ok(match exponent {
        Some(power) => {
            let after = power.trim_start_matches(|c: char| c.is_ascii_digit());
            (number + &rest[..rest.len() - after.len()], after)
        }
        None => (number, rest),
    })
}

/// The number that starts a line. Whatever follows it is ignored.
pub(super) fn leading<T: FromStr>(line: &str, what: &str) -> Result<T, String> {
    let (number, _) = split_number(line)?;
    (number.parse()).map_err(|_| format!("expected {what}, found {}", quote(line)))
}

/// The base-2 logarithm of a positive whole number of any length.
fn log2_of_term(term: &str) -> Option<f64> {
    let digits = term.trim_start_matches('+').trim_start_matches('0');
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // An f64 holds 17 digits, and the rest only scale it.
    let (head, tail) = digits.split_at(digits.len().min(30));
    Some(head.parse::<f64>().ok()?.log2() + tail.len() as f64 * std::f64::consts::LOG2_10)
}

/// One degree, in cents.
fn degree(line: &str) -> Result<f64, String> {
    let unreadable = || {
        format!(
            "expected cents such as 701.955 or a ratio such as 3/2, found {}",
            quote(line)
        )
    };
    let (number, rest) = split_number(line)?;
    if number.contains('.') {
        let cents = number.parse::<f64>().ok();
        return cents
            .filter(|cents| cents.is_finite() && !rest.starts_with('/'))
            .ok_or_else(unreadable);
    }
    let denominator = match rest.trim_start().strip_prefix('/') {
        Some(rest) => split_number(rest.trim_start())?.0,
        None if rest.starts_with(['\\', ':', '^']) => return Err(unreadable()),
        None => "1".into(),
    };
    let denominator = denominator.trim_end_matches('.');
    let not_positive = |term: &str| term.parse::<f64>().is_ok_and(|term| term <= 0.0);
    if not_positive(&number) || not_positive(denominator) {
        return Err(format!(
            "the ratio {} is not made of positive numbers",
            quote(line)
        ));
    }
    let logs = log2_of_term(&number).zip(log2_of_term(denominator));
    logs.map(|(above, below)| 1200.0 * (above - below))
        .ok_or_else(unreadable)
}

/// Reads a .scl file: its description and its degrees.
pub fn parse_scale(text: &str) -> Result<(String, Scale), SyntaxError> {
    let mut lines = Lines::new(text);
    let description = lines.next().unwrap_or_default();
    let count: usize = lines.number("the number of notes")?;
    let mut cents = Vec::new();
    while cents.len() < count {
        let Some(line) = lines.next_filled() else {
            let found = cents.len();
            return Err(lines.error(format!("the file ends after {found} of its {count} notes")));
        };
        cents.push(degree(line).map_err(|cause| lines.error(cause))?);
    }
    Ok((description.into(), Scale { cents }))
}

/// Reads a .kbm file.
pub fn parse_keyboard(text: &str) -> Result<Keyboard, SyntaxError> {
    let mut lines = Lines::new(text);
    let size = lines.number("the size of the map")?;
    let first_key = lines.number("the first key")?;
    let last_key = lines.number("the last key")?;
    if last_key < first_key {
        return Err(lines.error(format!(
            "the last key, {last_key}, is below the first, {first_key}"
        )));
    }
    let middle_key = lines.number("the middle key")?;
    let reference_key = lines.number("the reference key")?;
    let unmapped = lines.error(format!("the reference key, {reference_key}, is unmapped"));
    let reference_hz: f64 = lines.number("the reference frequency")?;
    if !(reference_hz > 0.0 && reference_hz.is_finite()) {
        return Err(lines.error("the reference frequency must be a number above 0 Hz".into()));
    }
    let octave_degree = lines.number("the degree of the formal octave")?;
    let mut degrees = Vec::new();
    while degrees.len() < size as usize
        && let Some(line) = lines.next_filled()
    {
        let degree = (!line.starts_with(['x', 'X'])).then(|| leading(line, "a degree or x"));
        degrees.push(degree.transpose().map_err(|cause| lines.error(cause))?);
    }
    let keyboard = Keyboard {
        size,
        first_key,
        last_key,
        middle_key,
        reference_key,
        reference_hz,
        octave_degree,
        degrees,
    };
    keyboard.place(reference_key).ok_or(unmapped)?;
    Ok(keyboard)
}
