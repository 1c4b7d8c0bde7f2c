//! One of several options: as a drop-down menu, or side by side.

use super::assist::asked_text;
use super::button::Button;
use super::button::paint_focus;
use super::gesture::step_by_wheel_and_keys;
use super::icon::Icon;
use super::text::paint_text;
use super::tooltip::tooltip;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::meanings;
use crate::editor::theme::{self, CORNER};
use crate::synth::params::{Kind, Param};
use egui::{Align, Popup, Rect, Response, RichText, Role, Sense, TextWrapMode, Ui, WidgetInfo};

/// A name and a meaning for each option, in place of the parameter's own.
type Words = Option<&'static [[&'static str; 2]]>;

/// The names of a choice's options.
fn options(param: Param) -> Vec<String> {
    let spec = param.spec();
    let count = match spec.kind {
        // The range may have spare steps.
        Kind::Choice(labels) => labels.len(),
        _ => spec.max as usize + 1,
    };
    (0..count).map(|index| spec.format(index as f32)).collect()
}

/// The menu that a click on a control opens. Returns the option that was picked.
pub fn menu(response: &Response, current: &str, options: &[impl AsRef<str>]) -> Option<usize> {
    let options: Vec<(usize, &str)> = options.iter().map(AsRef::as_ref).enumerate().collect();
    let current = options.iter().position(|(_, name)| *name == current);
    menu_with_meanings(response, current, &options, |_| "")
}

/// A parameter's menu, which says beside each option what it does.
fn menu_of(response: &Response, doc: &Document, param: Param, words: Words) -> Option<usize> {
    let current = Some(doc.values.get(param) as usize);
    if let Some(words) = words {
        let options: Vec<_> = words.iter().map(|[name, _]| *name).enumerate().collect();
        return menu_with_meanings(response, current, &options, |index| words[index][1]);
    }
    let options: Vec<_> = options(param).into_iter().enumerate().collect();
    let meaning = |index| meanings::of_option(param, index);
    menu_with_meanings(response, current, &options, meaning)
}

/// A menu of options with their names. Beside each stands its `meaning`, if it has one.
pub fn menu_with_meanings<T: Copy + PartialEq>(
    response: &Response,
    current: Option<T>,
    options: &[(T, impl AsRef<str>)],
    meaning: impl Fn(T) -> &'static str,
) -> Option<T> {
    let mut picked = None;
    let first = current.or_else(|| Some(options.first()?.0));
    let mut show_item = |ui: &mut Ui, option: T, name: &str| {
        let button = egui::Button::selectable(Some(option) == current, name);
        let item = match meaning(option) {
            "" => ui.add(button),
            meaning => {
                let beside = RichText::new(format!("   {meaning}")).color(theme::LABEL);
                let button = button.right_text(beside).wrap_mode(TextWrapMode::Extend);
                let item = ui.add(button).accessible_name(name);
                ui.accesskit_node_builder(item.id, |node| node.set_description(meaning));
                item
            }
        };
        if Some(option) == first && response.has_focus() && ui.is_visible() {
            item.request_focus();
        }
        if item.has_focus() && !item.clicked() {
            // Keeps the arrow keys inside the menu.
            ui.memory_mut(|memory| memory.set_modal_layer(ui.layer_id()));
        }
        if item.clicked() {
            picked = Some(option);
            ui.close();
            if item.has_focus() {
                response.request_focus();
            }
        }
    };
    Popup::menu(response).gap(2.0).show(|ui| {
        ui.set_min_width(response.rect.width() - 12.0);
        for (option, name) in options {
            show_item(ui, *option, name.as_ref());
        }
    });
    picked
}

/// The part of a menu button that is not painted.
pub fn combo_box(ui: &Ui, rect: Rect, name: &str, text: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click());
    response.widget_info(|| match text == name {
        // A menu of actions shows its name, and has no value.
        true => WidgetInfo::labeled(Role::Button, true, name),
        false => WidgetInfo {
            current_text_value: Some(text.into()),
            ..WidgetInfo::labeled(Role::ComboBox, true, name)
        },
    });
    response
}

/// A menu button that shows `text`. Returns the option that was picked.
pub fn dropdown(
    ui: &Ui,
    rect: Rect,
    texts: [&str; 3],
    options: &[impl AsRef<str>],
) -> (Response, Option<usize>) {
    let response = menu_button(ui, rect, texts);
    let picked = menu(&response, texts[2], options);
    (response, picked)
}

fn menu_button(ui: &Ui, mut rect: Rect, [name, help, text]: [&str; 3]) -> Response {
    let response = combo_box(ui, rect, name, text);
    let fill = if response.hovered() {
        theme::HOVERED
    } else {
        theme::RAISED
    };
    ui.painter().rect_filled(rect, CORNER, fill);
    paint_focus(ui, &response);
    Icon::down().paint(ui.painter(), rect.cut_right(18.0).center(), theme::LABEL);
    rect.cut_left(8.0);
    let ink = if text == "Off" {
        theme::LABEL
    } else {
        theme::TEXT
    };
    paint_text(ui, rect, Align::Min, text, theme::BODY, ink);
    tooltip(response, || help)
}

/// A menu in the place of a knob's caption, which reads `caption` while the choice is off.
pub fn caption_choice(ui: &Ui, rect: Rect, doc: &mut Document, param: Param, caption: &str) {
    let (spec, mut rect) = (param.spec(), rect.shrink2(egui::vec2(1.0, 0.0)));
    let text = spec.format(doc.values.get(param));
    let response = combo_box(ui, rect, &spec.name, &text);
    let (shown, fill, ink) = match (doc.values.is_on(param), response.hovered()) {
        (true, _) => (&*text, theme::SELECTED, theme::ACCENT),
        (_, true) => (caption, theme::HOVERED, theme::TEXT),
        _ => (caption, theme::RAISED, theme::LABEL),
    };
    ui.painter().rect_filled(rect, CORNER, fill);
    paint_focus(ui, &response);
    // The longest names need the arrow's room.
    if shown.len() < 7 {
        let arrow = rect.cut_right(11.0).left_center() + egui::vec2(4.0, 0.0);
        Icon::down().paint(ui.painter(), arrow, ink);
    }
    paint_text(ui, rect, Align::Center, shown, theme::BODY, ink);
    answer(ui, &tooltip(response, || spec.help), doc, param, None);
}

/// A parameter's drop-down menu.
pub fn choice(ui: &Ui, rect: Rect, doc: &mut Document, param: impl Into<Param>) {
    reworded_choice(ui, rect, doc, param.into(), None);
}

/// The same for a parameter whose options mean other things at times.
pub fn reworded_choice(ui: &Ui, rect: Rect, doc: &mut Document, param: Param, words: Words) {
    let (spec, value) = (param.spec(), doc.values.get(param));
    let text = words.map_or_else(
        || spec.format(value),
        |words| words[value as usize][0].into(),
    );
    let response = menu_button(ui, rect, [&spec.name, spec.help, &text]);
    answer(ui, &response, doc, param, words);
}

fn answer(ui: &Ui, response: &Response, doc: &mut Document, param: Param, words: Words) {
    if let Some(index) = menu_of(response, doc, param, words) {
        doc.set(param, index as f32);
    }
    if let Some(value) = asked_text(ui, response).and_then(|text| param.spec().parse(&text).ok()) {
        doc.set(param, value);
    }
    if !Popup::is_any_open(ui) {
        // Down the menu is up the list of values.
        step_by_wheel_and_keys(ui, response, doc, param, -1.0);
    }
}

/// Options side by side. `face` may dress each one's button. Returns the one that was clicked.
fn strip(
    ui: &Ui,
    rect: Rect,
    [name, help]: [&str; 2],
    options: &[impl AsRef<str>],
    selected: usize,
    meaning: impl Fn(usize) -> &'static str,
    face: impl Fn(usize, Button<'_>) -> Button<'_>,
) -> Option<usize> {
    ui.painter().rect_filled(rect, CORNER, theme::WELL);
    let mut clicked = None;
    for (index, option) in options.iter().map(AsRef::as_ref).enumerate() {
        let name = format!("{name} {option}");
        let help = match meaning(index) {
            "" => format!("{option}. {help}"),
            meaning => format!("{option}: {meaning}. {help}"),
        };
        let button = Button::new(&name, &help).text(option).flat();
        let button = face(index, button.option(index == selected));
        if button
            .show(ui, rect.shrink(1.0).column(index, options.len(), 1.0))
            .clicked()
        {
            clicked = Some(index);
        }
    }
    clicked
}

/// Options that choose what the editor shows. Each is named `name` and then its own text.
pub fn tabs(ui: &Ui, rect: Rect, name_and_help: [&str; 2], options: &[&str], selected: &mut usize) {
    let clicked = strip(
        ui,
        rect,
        name_and_help,
        options,
        *selected,
        |_| "",
        |_, button| button,
    );
    *selected = clicked.unwrap_or(*selected);
}

/// A parameter's options side by side.
pub fn segments(ui: &Ui, rect: Rect, doc: &mut Document, param: impl Into<Param>) {
    segments_with(ui, rect, doc, param.into(), |_| None);
}

/// The same, with icons in place of the names.
pub fn segments_with(
    ui: &Ui,
    rect: Rect,
    doc: &mut Document,
    param: Param,
    icon: impl Fn(usize) -> Option<Icon>,
) {
    let spec = param.spec();
    let whole = ui.interact(rect, ui.scope_id().with(param), Sense::hover());
    step_by_wheel_and_keys(ui, &whole, doc, param, -1.0);
    let selected = doc.values.get(param) as usize;
    let name_and_help = [&spec.name, spec.help];
    let clicked = strip(
        ui,
        rect,
        name_and_help,
        &options(param),
        selected,
        |index| meanings::of_option(param, index),
        |index, button| button.icon(icon(index)),
    );
    if let Some(index) = clicked {
        doc.set(param, index as f32);
    }
}
