//! Numbers in words, and note names with real flats and sharps, which the font lacks.

use crate::editor::theme;
use egui::epaint::CubicBezierShape;
use egui::{Color32, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

/// A number with its sign, but none on zero.
pub fn signed(value: f64, places: usize) -> String {
    let size = format!("{:.places$}", value.abs());
    match size.parse() {
        Ok(0.0) => size,
        _ if value < 0.0 => format!("−{size}"),
        _ => format!("+{size}"),
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Paints a name such as `Bb3` as B♭3, in the middle of `rect`.
pub fn note_name(ui: &Ui, rect: Rect, name: &str, size: f32, ink: Color32) {
    let sign = (name.chars().nth(1)).filter(|sign| matches!(sign, 'b' | '#'));
    let (letter, octave) = sign
        .and_then(|sign| name.split_once(sign))
        .unwrap_or((name, ""));
    let painter = ui.painter();
    let [letter_text, octave_text] =
        [letter, octave].map(|text| painter.layout_no_wrap(text.into(), theme::strong(size), ink));
    let sign_width = sign.map_or(0.0, |_| 0.46 * size);
    let width = letter_text.size().x + sign_width + octave_text.size().x;
    let place = Rect::from_center_size(rect.center(), vec2(width, letter_text.size().y));
    let origin = pos2(place.left() + letter_text.size().x, place.center().y);
    painter.galley(place.min, letter_text, ink);
    painter.galley(pos2(origin.x + sign_width, place.top()), octave_text, ink);

    // In shares of the font's size, from the letter's right edge and the line's middle.
    let at = |[x, y]: [f32; 2]| origin + size * vec2(x, y);
    let stroke = |weight: f32| Stroke::new((weight * size).max(1.0), ink);
    let line = |from, to, weight| _ = painter.line_segment([at(from), at(to)], stroke(weight));
    match sign {
        Some('b') => {
            line([0.11, -0.46], [0.11, 0.2], 0.05);
            let bowl = [[0.11, -0.07], [0.36, -0.27], [0.52, -0.02], [0.11, 0.18]].map(at);
            let clear = Color32::TRANSPARENT;
            painter.add(CubicBezierShape::from_points_stroke(
                bowl,
                false,
                clear,
                stroke(0.06),
            ));
        }
        Some(_) => {
            line([0.16, -0.42], [0.16, 0.24], 0.04);
            line([0.3, -0.46], [0.3, 0.2], 0.04);
            line([0.05, -0.18], [0.41, -0.28], 0.075);
            line([0.05, 0.06], [0.41, -0.04], 0.075);
        }
        None => {}
    }
    let spoken = match sign {
        Some('b') => format!("{letter}♭{octave}"),
        Some(_) => format!("{letter}♯{octave}"),
        None => name.into(),
    };
    let id = (ui.scope_id()).with((name, rect.min.x as i32, rect.min.y as i32));
    let response = ui.interact(place, id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &spoken));
}
