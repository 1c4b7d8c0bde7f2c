//! The table of a set's pitches, as CSV.

use crate::tuning::pitch::Pitch;
use std::io::{self, Write};
use std::path::Path;

const HEADINGS: [&str; 7] = [
    "file",
    "note",
    "cents",
    "detected_hz",
    "stored_hz",
    "confidence",
    "remark",
];

pub struct Row {
    pub file: String,
    /// The nearest note, and the cents from it.
    pub note: Option<(String, f64)>,
    pub detected: Option<Pitch>,
    pub stored_hz: Option<f64>,
    pub remark: String,
}

/// A spreadsheet runs `=1+1.wav` as a formula, and takes `3-4` for a date. Behind `./` either is
/// text, and still names its file.
fn as_text(file: &str) -> String {
    let starts_plainly =
        file.starts_with(|first: char| first.is_alphanumeric() || "./\\".contains(first));
    let extension = Path::new(file)
        .extension()
        .unwrap_or_default()
        .to_string_lossy();
    let ends_in_a_word = extension
        .chars()
        .filter(|letter| letter.is_alphabetic())
        .count()
        >= 2;
    match (starts_plainly && ends_in_a_word) || Path::new(file).has_root() {
        true => file.into(),
        false => format!("./{file}"),
    }
}

pub fn write(output: impl Write, rows: &[Row]) -> io::Result<()> {
    // Where the decimal mark is a comma, a spreadsheet splits a bare field at a semicolon.
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(output);
    writer.write_record(HEADINGS)?;
    let number = |value: Option<f64>, places: usize| {
        value.map_or(String::new(), |value| format!("{value:.places$}"))
    };
    for row in rows {
        let (note, cents) = row.note.clone().unzip();
        writer.write_record([
            as_text(&row.file),
            note.unwrap_or_default(),
            number(cents, 2),
            number(row.detected.map(|pitch| pitch.hz), 4),
            number(row.stored_hz, 4),
            number(row.detected.map(|pitch| pitch.confidence), 2),
            row.remark.clone(),
        ])?;
    }
    writer.flush()
}
