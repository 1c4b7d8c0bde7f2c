//! The table that `piecewise tune` prints.

use super::report::Report;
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

/// The nearest equal-tempered note at A4 = 440 Hz, and the distance from it.
fn note_and_cents(hz: f64) -> String {
    let from_key_0 = 6900.0 + cents(hz / 440.0);
    let key = (from_key_0 / 100.0).round();
    format!(
        "{:<4} {:+.1}",
        note::name(key as u8),
        from_key_0 - 100.0 * key
    )
}
