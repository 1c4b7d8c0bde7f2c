//! What a right click on a knob or a slider offers: its routes, MIDI learn, typing and a reset.

use super::entry::{open_field, shown};
use crate::editor::model::Model;
use crate::editor::routes::{self, Route};
use crate::editor::theme;
use crate::link::Coding;
use crate::synth::params::{Choice, Param, Source, Target};
use egui::{Button, Popup, Response, RichText, TextWrapMode, Ui};

pub(super) fn show(control: &Response, model: &mut Model, param: Param) {
    Popup::context_menu(control).show(|ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        ui.set_min_width(170.0);
        ui.weak(&param.spec().name);
        if let Some(target) = Target::of_knob(param) {
            route_items(ui, model, param, target);
            ui.separator();
        }
        if ui.button("MIDI learn").clicked() {
            model.learn(Some(param));
        }
        if let Some(number) = model.link.learn.controller_of(param) {
            controller_items(ui, model, param, number);
        }
        ui.separator();
        if ui.button("Type a value").clicked() {
            open_field(ui, control, shown(model, param), true);
        }
        if ui.button("Reset").clicked() {
            model.set(param, param.spec().default);
        }
    });
}

fn controller_items(ui: &mut Ui, model: &Model, param: Param, number: u8) {
    ui.menu_button(format!("CC {number} is"), |ui| {
        for coding in Coding::ALL {
            let is_chosen = coding == model.link.learn.coding_of(number);
            if ui.radio(is_chosen, coding.name()).clicked() {
                model.link.bind(param, Some((number, coding)));
            }
        }
    });
    if ui.button(format!("Forget CC {number}")).clicked() {
        model.link.bind(param, None);
    }
}

fn route_items(ui: &mut Ui, model: &mut Model, param: Param, target: Target) {
    let own: Vec<Route> = routes::onto(&model.values, param).collect();
    for route in own {
        let text = format!("Remove {}", routes::source_name(model, route.source));
        let amount =
            RichText::new(shown(model, route.amount())).color(theme::source_color(route.source));
        let item = ui.add(Button::new(&text).right_text(amount));
        if item.accessible_name(text).clicked() {
            route.remove(model);
        }
    }
    ui.menu_button("Modulate with", |ui| {
        for &source in Source::ALL[1..]
            .iter()
            .filter(|source| !routes::is_loop(**source, target))
        {
            let name = RichText::new(routes::source_name(model, source));
            if ui.button(name.color(theme::source_color(source))).clicked() {
                routes::add(model, source, target);
            }
        }
    });
}
