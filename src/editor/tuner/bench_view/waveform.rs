//! The current recording's waveform, with the part that is looped.

use crate::bench::reading::Sound;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, CORNER};
use crate::editor::widgets::label;
use egui::{Align, Rangef, Rect, Stroke, Ui, lerp};

pub fn show(ui: &Ui, rect: Rect, sound: Option<&Sound>) {
    let painter = ui.painter();
    painter.rect_filled(rect, CORNER, theme::WELL);
    let Some(sound) = sound else { return };
    let mut rect = rect.shrink(5.0);
    let caption = rect.cut_bottom(12.0);
    rect.cut_bottom(2.0);
    let played = &sound.played_seconds;
    let x = |seconds: f64| lerp(rect.x_range(), (seconds / sound.seconds) as f32);
    let span = Rangef::new(x(played.start), x(played.end));
    painter.rect_filled(
        Rect::from_x_y_ranges(span, rect.y_range()),
        0.0,
        theme::SELECTED,
    );
    for (index, [low, high]) in sound.outline.iter().enumerate() {
        let across = rect.column(index, sound.outline.len(), 0.0).x_range();
        let y = |level: f32| rect.center().y - 0.5 * level * rect.height();
        let ink = if span.contains(across.center()) {
            theme::ACCENT
        } else {
            theme::FAINT
        };
        let height = Rangef::new(y(*high), y(*low)).expand(0.4);
        painter.rect_filled(Rect::from_x_y_ranges(across.expand(0.6), height), 0.0, ink);
    }
    let what = if sound.has_own_loop {
        for edge in [span.min, span.max] {
            painter.vline(edge, rect.y_range(), Stroke::new(1.0, theme::TEXT));
        }
        "Loop"
    } else {
        "No loop: playing"
    };
    let text = format!("{what} from {:.2} to {:.2} s", played.start, played.end);
    label(ui, caption, Align::Min, &text, theme::SMALL, theme::FAINT);
    let length = format!("{:.2} s", sound.seconds);
    label(ui, caption, Align::Max, &length, theme::SMALL, theme::FAINT);
}
