//! The table that `piecewise tune` prints.

use super::report::Report;
use crate::files::recording::sheet::{self, Row};
use crate::tuning::pitch::Pitch;
use crate::tuning::{cents, note};
use std::io::{self, Write};

const HEADINGS: [&str; 7] = [
    "file",
    "stored Hz",
    "detected Hz",
    "note",
    "cents off",
    "confidence",
    "",
];

pub fn print(out: &mut impl Write, reports: &[Report]) -> io::Result<()> {
    let mut rows = vec![HEADINGS.map(String::from)];
    let cell = |value: Option<f64>, show: fn(f64) -> String| value.map_or("-".into(), show);
    let hz = |hz| cell(hz, |hz| format!("{hz:.4}"));
    for report in reports {
        let both = report.detected_hz.zip(report.stored_hz);
        let off = both.map(|(heard, stored)| cents(heard / stored));
        rows.push([
            report.path.clone(),
            hz(report.stored_hz),
            hz(report.detected_hz),
            cell(report.detected_hz, note_and_cents),
            cell(off, |cents| format!("{cents:+.2}")),
            cell(report.confidence, |confidence| format!("{confidence:.2}")),
            match report.error {
                Some(_) if report.releases.is_empty() => "see below".into(),
                _ => report.remark.clone(),
            },
        ]);
        for release in &report.releases {
            let mut row: [String; 7] = Default::default();
            (row[0], row[1]) = (format!("  {}", release.path), hz(release.stored_hz));
            row[6] = format!("release, {}", release.remark);
            rows.push(row);
        }
    }
    let width = (rows.iter().map(|row| row[0].chars().count())).fold(0, usize::max);
    for [path, stored, detected, note, off, confidence, remark] in rows {
        let line = format!(
            "{path:<width$}  {stored:>10}  {detected:>11}  {note:<11}  {off:>12}  {confidence:>10}  {remark}"
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

pub fn print_csv(out: &mut impl Write, reports: &[Report]) -> io::Result<()> {
    let mut rows = Vec::new();
    for report in reports {
        let detected = report.detected_hz.zip(report.confidence);
        rows.push(Row {
            file: report.path.clone(),
            note: report.detected_hz.map(nearest_note),
            detected: detected.map(|(hz, confidence)| Pitch { hz, confidence }),
            stored_hz: report.stored_hz,
            remark: report.error.clone().unwrap_or(report.remark.clone()),
        });
        rows.extend(report.releases.iter().map(|release| Row {
            file: release.path.clone(),
            note: None,
            detected: None,
            stored_hz: release.stored_hz,
            remark: format!("release, {}", release.remark),
        }));
    }
    sheet::write(out, &rows)
}

/// The nearest equal-tempered note at A4 = 440 Hz, and the distance from it.
fn nearest_note(hz: f64) -> (String, f64) {
    let from_key_0 = 6900.0 + cents(hz / 440.0);
    let key = (from_key_0 / 100.0).round();
    (note::name(key as u8), from_key_0 - 100.0 * key)
}

fn note_and_cents(hz: f64) -> String {
    let (name, cents) = nearest_note(hz);
    format!("{name:<4} {cents:+.1}")
}
