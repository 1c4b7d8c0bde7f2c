//! What a right click on a knob or a slider offers: its routes, MIDI learn, typing and a reset.

use super::context::KnobContext;
use super::entry::{open_field, shown};
use crate::editor::learning::Learning;
use crate::editor::routes::{self, Route};
use crate::editor::theme;
use crate::link::Coding;
use crate::synth::params::{Choice, Param, Source, Target};
use egui::{Button, Popup, Response, RichText, TextWrapMode, Ui};

pub(super) fn show(control: &Response, cx: &mut KnobContext, param: Param) {
    Popup::context_menu(control).show(|ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        ui.set_min_width(170.0);
        ui.weak(&param.spec().name);
        if let Some(target) = Target::of_knob(param) {
            route_items(ui, cx, param, target);
            ui.separator();
        }
        if ui.button("MIDI learn").clicked() {
            cx.learning.wait_for_controller(Some(param));
        }
        if let Some(controller) = cx.learning.controller_of(param) {
            controller_items(ui, cx.learning, param, controller);
        }
        ui.separator();
        if ui.button("Type a value").clicked() {
            open_field(ui, control, shown(cx, param), true);
        }
        if ui.button("Reset").clicked() {
            cx.doc.set(param, param.spec().default);
        }
    });
}

fn controller_items(
    ui: &mut Ui,
    learning: &Learning,
    param: Param,
    (number, chosen): (u8, Coding),
) {
    ui.menu_button(format!("CC {number} is"), |ui| {
        for coding in Coding::ALL {
            if ui.radio(coding == chosen, coding.name()).clicked() {
                learning.bind(param, Some((number, coding)));
            }
        }
    });
    if ui.button(format!("Forget CC {number}")).clicked() {
        learning.bind(param, None);
    }
}

fn route_items(ui: &mut Ui, cx: &mut KnobContext, param: Param, target: Target) {
    let own: Vec<Route> = routes::onto(&cx.doc.values, param).collect();
    for route in own {
        let text = format!("Remove {}", routes::source_name(cx.doc, route.source));
        let amount =
            RichText::new(shown(cx, route.amount())).color(theme::source_color(route.source));
        let item = ui.add(Button::new(&text).right_text(amount));
        if item.accessible_name(text).clicked() {
            route.remove(cx.doc);
        }
    }
    ui.menu_button("Modulate with", |ui| {
        for &source in Source::ALL[1..]
            .iter()
            .filter(|source| !routes::is_loop(**source, target))
        {
            let name = RichText::new(routes::source_name(cx.doc, source));
            if ui.button(name.color(theme::source_color(source))).clicked() {
                cx.add_route(source, target);
            }
        }
    });
}
