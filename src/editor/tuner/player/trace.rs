//! The last seconds of pitch, each note against its own target.

use super::listener::TRACE_SECONDS;
use super::target::{IN_TUNE_CENTS, TargetPitch};
use crate::editor::pitches::Pitches;
use crate::editor::theme;
use crate::editor::tuner::text::note_name;
use crate::editor::widgets::plot::Plot;
use crate::files::text::signed;
use crate::tuning::cents;
use crate::tuning::live::{HOP_SECONDS, Reading};
use egui::{Align2, Pos2, Rect, Ui, pos2, vec2};
use std::collections::VecDeque;

const REACH_CENTS: f32 = 50.0;
/// A note that lasts this long has room for its name.
const NAMED_SECONDS: f32 = 0.3;

pub fn show(
    ui: &Ui,
    rect: Rect,
    trace: &VecDeque<Option<Reading>>,
    pitches: &Pitches,
    target: impl Fn(f64) -> Option<TargetPitch>,
) {
    let span = TRACE_SECONDS as f32;
    let mut plot = Plot::new(ui, rect, 8.0, -span..=0.0, -REACH_CENTS..=REACH_CENTS);
    plot.inset(vec2(22.0, 10.0), 14.0);
    let zone = IN_TUNE_CENTS as f32;
    let corners = [pos2(-span, zone), pos2(0.0, -zone)].map(|at| plot.to_screen(at));
    (ui.painter()).rect_filled(Rect::from_points(&corners), 0.0, theme::SELECTED);
    for cents in [-40.0, -20.0, 0.0, 20.0, 40.0] {
        if cents != 0.0 {
            plot.rule_y(cents, theme::GRID);
        }
        plot.note(
            pos2(-span, cents),
            Align2::RIGHT_CENTER,
            &signed(cents.into(), 0),
        );
    }
    for seconds in [2.0, 4.0, 6.0] {
        plot.rule_x(-seconds, theme::GRID);
        let text = format!("{seconds} s ago");
        plot.note(pos2(-seconds, -REACH_CENTS), Align2::CENTER_TOP, &text);
    }
    plot.clip_to_frame();

    let point = |(index, reading): (usize, &Option<Reading>)| {
        let time = -((trace.len() - 1 - index) as f32) * HOP_SECONDS as f32;
        reading.and_then(|reading| Some((time, reading, target(reading.hz)?.note)))
    };
    let points: Vec<_> = trace.iter().enumerate().map(point).collect();
    for run in points.chunk_by(|a, b| a.map(|a| a.2) == b.map(|b| b.2)) {
        let Some((start, _, note)) = run[0] else {
            continue;
        };
        let line = |hz: fn(&Reading) -> f64| -> Vec<Pos2> {
            let points = run.iter().flatten();
            let at = |(time, reading, _): &(f32, Reading, _)| {
                pos2(*time, cents(hz(reading) / note.hz) as f32)
            };
            points.map(at).collect()
        };
        plot.line(
            &line(|reading| reading.instant_hz),
            1.0,
            theme::ACCENT.gamma_multiply(0.35),
        );
        plot.line(&line(|reading| reading.hz), 2.0, theme::ACCENT);
        if run.len() as f32 * HOP_SECONDS as f32 >= NAMED_SECONDS {
            let corner = plot.to_screen(pos2(start, REACH_CENTS)) - vec2(0.0, 16.0);
            let place = Rect::from_min_size(corner, vec2(26.0, 14.0));
            note_name(ui, place, &pitches.name(note.key), 11.0, theme::LABEL);
        }
    }
}
