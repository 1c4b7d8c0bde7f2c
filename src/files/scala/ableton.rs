//! Ableton's .ascl: a Scala scale whose comments give a reference pitch.

use super::parse::{SyntaxError, leading};
use crate::tuning::scale::{Keyboard, Scale};

const MIDDLE_C_KEY: i32 = 60;
const MIDDLE_C_HZ: f64 = 261.625_565_3;
/// Middle C's octave: Live calls it 3, and other writers of the format call it 4.
const MIDDLE_OCTAVES: [i64; 2] = [3, 4];

/// The map that the text's reference pitch gives, if it has one.
pub fn keyboard(text: &str, scale: &Scale) -> Result<Option<Keyboard>, SyntaxError> {
    let mut keyboard = None;
    for (index, line) in text.lines().enumerate() {
        let comment = line.trim_start().strip_prefix('!').unwrap_or_default();
        let mut words = comment.split_whitespace();
        if words.next() == Some("@ABL") && words.next() == Some("REFERENCE_PITCH") {
            let map = place(words.map(|word| word.trim_matches('"')), scale);
            keyboard = Some(map.map_err(|cause| SyntaxError::new(index + 1, cause))?);
        }
    }
    Ok(keyboard)
}

/// Puts degree 0 of the middle octave on middle C's key.
fn place<'a>(mut words: impl Iterator<Item = &'a str>, scale: &Scale) -> Result<Keyboard, String> {
    let mut next = || words.next().unwrap_or_default();
    let octave: i8 = leading(next(), "the reference pitch's octave")?;
    let degree: u32 = leading(next(), "the reference pitch's degree")?;
    let hz: f64 = leading(next(), "the reference pitch's frequency")?;
    let count = scale.cents.len() as i64;
    if i64::from(degree) >= count.max(1) {
        return Err(format!(
            "the reference pitch is on degree {degree}, but the scale's {count} degrees count from 0"
        ));
    }
    if !(hz > 0.0 && hz.is_finite()) {
        return Err("the reference frequency must be a number above 0 Hz".into());
    }
    let [lower, higher] = MIDDLE_OCTAVES.map(|middle| {
        let steps = (i64::from(octave) - middle) * count + i64::from(degree);
        let from_middle_c = crate::tuning::cents(hz / MIDDLE_C_HZ) - scale.degree_cents(steps);
        (from_middle_c.abs(), steps)
    });
    let (_, steps) = if higher.0 < lower.0 { higher } else { lower };
    Ok(Keyboard::linear(
        MIDDLE_C_KEY,
        MIDDLE_C_KEY + steps as i32,
        hz,
    ))
}
