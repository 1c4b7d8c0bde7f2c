//! Typed text: a plain field, and the one that opens over a control's value.

use super::assist::asks_for_menu;
use super::context::KnobContext;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::pitches::Pitches;
use crate::editor::routes::Route;
use crate::editor::theme;
use crate::synth::params::{Param, Unit};
use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Align2, Event, Key, Margin, Rect, Response, TextEdit, Ui};

/// A field whose `name` is shown while it is empty. Also returns whether Enter was pressed in it.
pub fn text_field(ui: &mut Ui, rect: Rect, name: &str, text: &mut String) -> (Response, bool) {
    let field = TextEdit::singleline(text)
        .id(ui.scope_id().with(name))
        .hint_text(name)
        .margin(Margin::symmetric(8, 2))
        .align(Align2::LEFT_CENTER);
    let response = ui.place(rect, field).accessible_name(name);
    let entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    (response, entered)
}

/// Gives a field the keyboard, with all of its text selected or else with the cursor at its end.
pub fn focus_and_select(ui: &Ui, id: egui::Id, text: &str, select: bool) {
    let end = CCursor::new(text.chars().count());
    let start = if select { CCursor::new(0) } else { end };
    let mut state = TextEditState::default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(start, end)));
    state.store(ui, id);
    ui.memory_mut(|memory| memory.request_focus(id));
}

/// What opens the field: Enter or a click on the value with the present value, or a number's first key.
fn opening_text(
    ui: &Ui,
    control: &Response,
    value_rect: Rect,
    shown: &str,
) -> Option<(String, bool)> {
    let clicked_value = control.clicked()
        && !asks_for_menu(control)
        && control
            .interact_pointer_pos()
            .is_none_or(|at| value_rect.contains(at));
    if clicked_value {
        return Some((shown.into(), true));
    }
    let starts_number =
        |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || "-.,".contains(c));
    let text_of = |event: &Event| match event {
        Event::Text(text) => Some(text.clone()),
        _ => None,
    };
    // In a slow frame, several keys come at once.
    let typed: String = ui.input(|input| {
        let texts = input.events.iter().filter_map(text_of);
        texts.skip_while(|text| !starts_number(text)).collect()
    });
    (control.has_focus() && !typed.is_empty()).then_some((typed, false))
}

/// A parameter's value in words. A route's amount is given as what it does to its target.
pub(super) fn shown(cx: &KnobContext, param: Param) -> String {
    let value = cx.doc.values.get(param);
    match Route::of_amount(&cx.doc.values, param) {
        Some(route) => route.target.format_amount(value),
        None if param.spec().unit == Unit::Key => {
            Pitches::of(cx.doc, &cx.activity.status).key_name(value as u8)
        }
        None => param.spec().format(value),
    }
}

fn parse(doc: &Document, param: Param, text: &str) -> Result<f32, impl std::fmt::Display + use<>> {
    if let Some(route) = Route::of_amount(&doc.values, param) {
        return route.target.parse_amount(text);
    }
    let spec = param.spec();
    // A bare number too large for seconds can only mean milliseconds.
    let in_ms = || (spec.parse(&format!("{text} ms")).ok()).filter(|_| spec.unit == Unit::Seconds);
    spec.parse(text).or_else(|error| in_ms().ok_or(error))
}

fn field_id(control: &Response) -> egui::Id {
    control.id.with("entry")
}

/// Opens the field of a control, from the next frame on.
pub(super) fn open_field(ui: &Ui, control: &Response, text: String, select: bool) {
    focus_and_select(ui, field_id(control), &text, select);
    ui.data_mut(|data| data.insert_temp(field_id(control), text));
    ui.request_repaint();
}

/// Shows a control's field if it is open. Gives the text as the field closes, unless by Escape.
fn open_text(
    ui: &mut Ui,
    control: &Response,
    rect: Rect,
    name: &str,
    max_chars: usize,
) -> Option<Option<String>> {
    let id = field_id(control);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id))?;
    let field = TextEdit::singleline(&mut text)
        .id(id)
        .font(theme::BODY)
        .char_limit(max_chars)
        .margin(Margin::symmetric(2, 1))
        .align(Align2::CENTER_CENTER);
    let field = ui
        .place(rect.middle(theme::CONTROL_HEIGHT), field)
        .accessible_name(name);
    if ui.memory(|memory| memory.has_focus(field.id)) {
        ui.data_mut(|data| data.insert_temp(id, text));
        return Some(None);
    }
    let [escaped, entered] = [Key::Escape, Key::Enter].map(|key| ui.input(|i| i.key_pressed(key)));
    if escaped || entered {
        control.request_focus();
    }
    ui.request_repaint();
    Some((!escaped).then_some(text))
}

/// Lets a double click or Enter on a control change its name. Gives the new one, once.
pub fn rename_in_place(
    ui: &mut Ui,
    control: &Response,
    name: &str,
    max_chars: usize,
) -> Option<String> {
    let typed = open_text(ui, control, control.rect, "New name", max_chars);
    let is_entered = control.clicked() && control.interact_pointer_pos().is_none();
    if typed.is_none() && (control.double_clicked() || is_entered) {
        open_field(ui, control, name.into(), true);
    }
    typed.flatten()
}

/// Lets the user type over the value that a control shows in `rect`. While the field covers that,
/// gives `Some`, which holds the text as the field closes on a new one.
pub fn typed_text(
    ui: &mut Ui,
    control: &Response,
    rect: Rect,
    name: &str,
    shown: &str,
) -> Option<Option<String>> {
    if control.double_clicked() {
        // That was a reset, whose first click may have opened the field.
        ui.data_mut(|data| data.remove_temp::<String>(field_id(control)));
        control.request_focus();
        return None;
    }
    let Some(typed) = open_text(ui, control, rect, name, usize::MAX) else {
        if let Some((text, select)) = opening_text(ui, control, rect, shown) {
            open_field(ui, control, text, select);
        }
        return None;
    };
    Some(typed.filter(|text| !text.trim().is_empty() && text != shown))
}

/// Lets the user type a parameter's value. Returns whether the field covers the value.
pub(super) fn type_value(
    ui: &mut Ui,
    control: &Response,
    rect: Rect,
    cx: &mut KnobContext,
    param: Param,
) -> bool {
    let name = format!("{} value", param.spec().name);
    let Some(typed) = typed_text(ui, control, rect, &name, &shown(cx, param)) else {
        return false;
    };
    if let Some(text) = typed {
        enter(cx, param, &text);
    }
    true
}

/// Sets a parameter to a typed value, or says why not.
pub(super) fn enter(cx: &mut KnobContext, param: Param, text: &str) {
    match parse(cx.doc, param, text) {
        Ok(value) => {
            cx.messages.clear();
            if param.spec().unit == Unit::Key {
                cx.doc.spelling.learn(text);
            }
            cx.doc.set(param, value);
        }
        Err(error) => cx.messages.error(error),
    }
}
