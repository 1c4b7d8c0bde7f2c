//! The large text that both views show.

use crate::editor::layout::Cut;
use crate::editor::theme;
use crate::editor::widgets::label;
use egui::{Align, Color32, Rect, Ui};

/// A note's name, in the middle of `rect`.
pub fn note_name(ui: &Ui, rect: Rect, name: &str, size: f32, ink: Color32) {
    // It is never cut short.
    let room = rect.expand2(egui::vec2(size, 0.0));
    label(ui, room, Align::Center, name, theme::strong(size), ink);
}

/// A title over lines of advice, for a view that has nothing to show. They are cut from the top of `rect`.
pub fn advice(ui: &Ui, rect: &mut Rect, title: &str, lines: &[&str]) {
    let font = theme::strong(17.0);
    label(
        ui,
        rect.cut_top(44.0),
        Align::Center,
        title,
        font,
        theme::TEXT,
    );
    for line in lines {
        let place = rect.cut_top(20.0);
        label(ui, place, Align::Center, line, theme::LARGE, theme::LABEL);
    }
}
