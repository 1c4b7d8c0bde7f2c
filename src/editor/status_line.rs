//! The line along the foot of the window, where a message covers nothing.

use super::accessible::{announce, section};
use super::layout::Cut;
use super::learning::Learning;
use super::messages::Messages;
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, label};
use egui::{Align, Area, Color32, Key, Order, Rect, Ui, vec2};

/// A message begins with its file and ends with its cause, so one too long loses its middle.
fn shortened(ui: &Ui, text: &str, width: f32) -> String {
    let galley = (ui.painter()).layout_no_wrap(text.into(), theme::BODY, theme::TEXT);
    if galley.size().x <= width {
        return text.into();
    }
    let letters: Vec<char> = text.chars().collect();
    let kept = (0.45 * letters.len() as f32 * width / galley.size().x) as usize;
    let parts = [&letters[..kept], &['…'], &letters[letters.len() - kept..]];
    parts.concat().into_iter().collect()
}

/// `hint` shows while there is nothing else to say.
pub fn show(
    ui: &Ui,
    rect: Rect,
    messages: &mut Messages,
    learning: &mut Learning,
    (hint, hint_color): (&str, Color32),
) {
    if learning.waiting().is_some() && ui.input(|input| input.key_pressed(Key::Escape)) {
        learning.wait_for_controller(None);
    }
    let prompt = learning.waiting().map(|param| {
        let text = format!(
            "Move the MIDI controller that is to turn {}. Turn an endless encoder both ways.",
            param.spec().name
        );
        (text, theme::ACCENT)
    });
    let (id, waiting) = (ui.scope_id().with("waiting"), learning.waiting());
    let waited = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, None), waiting));
    if let Some((text, _)) = prompt.as_ref().filter(|_| waited != waiting) {
        messages.say(text);
    }
    for text in messages.take_unspoken() {
        announce(ui, &text);
    }
    section(ui, rect, "Status");
    let Some((text, color)) = prompt.or_else(|| messages.current(ui)) else {
        let place = rect.shrink2(vec2(GAP, 0.0));
        label(ui, place, Align::Min, hint, theme::SMALL, hint_color);
        return;
    };
    // It lies above any dialog's shade, since the message may be about the dialog.
    let area = Area::new(ui.scope_id().with("message")).order(Order::Tooltip);
    let area = area.fixed_pos(rect.min).constrain(false).fade_in(false);
    area.show(ui, |ui| {
        let mut rect = ui.allocate_space(rect.size()).1;
        section(ui, rect, "Message");
        let ground = theme::BACKGROUND.lerp_to_gamma(color, 0.3);
        ui.painter().rect_filled(rect, theme::CORNER, ground);
        let dismiss = Button::new("Dismiss", "Hides this message.").icon(Icon::close());
        if dismiss.flat().show(ui, rect.cut_right(24.0)).clicked() {
            learning.wait_for_controller(None);
            messages.clear();
            ui.request_repaint();
        }
        rect.cut_left(GAP);
        let shown = shortened(ui, &text, rect.width());
        label(ui, rect, Align::Min, &shown, theme::BODY, theme::TEXT).on_hover_text(&text);
    });
}
