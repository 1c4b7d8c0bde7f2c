//! What a right click or Shift+Enter on a knob or a slider offers: its routes, MIDI learn, typing
//! and a reset.

use super::assist::asks_for_menu;
use super::context::KnobContext;
use super::entry::{open_field, shown};
use crate::editor::learning::Learning;
use crate::editor::routes::{self, Route};
use crate::editor::theme;
use crate::link::Coding;
use crate::synth::params::{Param, Source, Target};
use egui::accesskit::Action;
use egui::{Button, Popup, Response, RichText, SetOpenCommand, TextWrapMode, Ui};

pub(super) fn show(control: &Response, cx: &mut KnobContext, param: Param) {
    let offer = |node: &mut egui::accesskit::Node| node.add_action(Action::ShowContextMenu);
    control.ctx.accesskit_node_builder(control.id, offer);
    let mut menu = Popup::context_menu(control);
    if asks_for_menu(control) {
        control.request_focus();
        menu = menu.open_memory(SetOpenCommand::Bool(true));
    }
    // Only a menu that the mouse has opened has a place of its own.
    let is_by_keys = !control.secondary_clicked()
        && Popup::position_of_id(&control.ctx, menu.get_id()).is_none();
    if is_by_keys {
        menu = menu.anchor(control);
    }
    menu.show(|ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        ui.set_min_width(170.0);
        ui.weak(&param.spec().name);
        if let Some(target) = Target::of_knob(param) {
            route_items(ui, cx, param, target);
            ui.separator();
        }
        if is_picked(ui.button("MIDI learn"), ui) {
            cx.learning.wait_for_controller(Some(param));
        }
        if let Some(controller) = cx.learning.controller_of(param) {
            controller_items(ui, cx.learning, param, controller);
        }
        ui.separator();
        if is_picked(ui.button("Type a value"), ui) {
            open_field(ui, control, shown(cx, param), true);
        }
        if is_picked(ui.button("Reset"), ui) {
            cx.doc.set(param, param.spec().default);
        }
        if is_by_keys && control.has_focus() && ui.is_visible() {
            focus_first_item(ui);
        }
    });
}

fn focus_first_item(ui: &Ui) {
    let layer = ui.layer_id();
    let first = ui.viewport(|viewport| {
        let mut widgets = viewport.this_pass.widgets.get_layer(layer);
        widgets.find_map(|widget| widget.sense.is_focusable().then_some(widget.id))
    });
    first.inspect(|id| ui.memory_mut(|memory| memory.request_focus(*id)));
}

/// By itself, a menu closes only for the mouse.
pub fn is_picked(item: Response, ui: &Ui) -> bool {
    if item.clicked() {
        ui.close();
    }
    item.clicked()
}

fn controller_items(
    ui: &mut Ui,
    learning: &Learning,
    param: Param,
    (number, chosen): (u8, Coding),
) {
    ui.menu_button(format!("CC {number} is"), |ui| {
        for coding in Coding::ALL {
            if is_picked(ui.radio(coding == chosen, coding.name()), ui) {
                learning.bind(param, Some((number, coding)));
            }
        }
    });
    if is_picked(ui.button(format!("Forget CC {number}")), ui) {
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
        if is_picked(item.accessible_name(text), ui) {
            route.remove(cx.doc);
        }
    }
    ui.menu_button("Modulate with", |ui| {
        for source in Source::by_family().filter(|source| !routes::is_loop(*source, target)) {
            let name = RichText::new(routes::source_name(cx.doc, source));
            if is_picked(ui.button(name.color(theme::source_color(source))), ui) {
                cx.add_route(source, target);
            }
        }
    });
}
