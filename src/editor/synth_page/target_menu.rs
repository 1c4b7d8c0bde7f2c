//! The menu of a route's targets: a submenu for each part of the instrument.

use crate::editor::document::Document;
use crate::editor::routes::{self, Route};
use crate::editor::widgets::is_picked;
use crate::synth::params::{Group, Source, Target};
use egui::{Popup, Response, TextWrapMode};

/// The amount of a route goes by that route's two ends.
pub fn target_name(doc: &Document, target: Target) -> String {
    let ends = |route: Route| {
        let source = routes::source_name(doc, route.source);
        format!("{source} → {}", route.target.name())
    };
    let route = target
        .params()
        .find_map(|param| Route::of_amount(&doc.values, param));
    route.map_or(target.name().into(), ends)
}

/// Every target but the amounts of empty slots and of the route `own`, by part.
fn parts(doc: &Document, source: Source, own: Option<Route>) -> Vec<(String, Vec<Target>)> {
    let is_another_route =
        |slot| Route::all(&doc.values).any(|route| route.slot == slot && Some(route) != own);
    let part_of = |target: Target| match target {
        Target::Off => None,
        Target::Param(param) => match param.group() {
            Group::Mixer => Some("All oscillators".into()),
            Group::Main => Some("Voice".into()),
            Group::Filter(index) => Some(format!("Filter {}", index + 1)),
            Group::Osc(index) => Some(format!("Osc {}", index + 1)),
            Group::Env(index) => Some(routes::name(Source::ENVELOPES[index]).into()),
            Group::Lfo(_) => Some("LFOs".into()),
            Group::Macro(_) => Some("Macros".into()),
            Group::Arp => Some("Arpeggiator".into()),
            Group::Senders | Group::Fx => None,
            Group::Effect(effect) => Some(routes::name(effect).into()),
            Group::Slot(slot) => is_another_route(slot).then(|| "A route's amount".into()),
        },
        _ => Some("All oscillators".into()),
    };
    let mut parts: Vec<(String, Vec<Target>)> = Vec::new();
    for &target in Target::all() {
        let Some(name) = part_of(target).filter(|_| !routes::is_loop(source, target)) else {
            continue;
        };
        match parts.iter_mut().find(|part| part.0 == name) {
            Some(part) => part.1.push(target),
            None => parts.push((name, vec![target])),
        }
    }
    parts
}

/// A click on `button` opens it, for the route `own` or for a new one. Returns the target picked.
pub fn show(
    button: &Response,
    doc: &Document,
    source: Source,
    own: Option<Route>,
) -> Option<Target> {
    let (mut picked, current) = (None, own.map(|route| route.target));
    Popup::menu(button).gap(2.0).show(|ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        for (index, (name, targets)) in parts(doc, source, own).into_iter().enumerate() {
            let part = ui.menu_button(name, |ui| {
                ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
                for target in targets {
                    let item =
                        ui.selectable_label(Some(target) == current, target_name(doc, target));
                    if item.clicked() && item.has_focus() {
                        button.request_focus();
                    }
                    picked = picked.or(is_picked(item, ui).then_some(target));
                }
            });
            if index == 0 && picked.is_none() && button.has_focus() && ui.is_visible() {
                part.response.request_focus();
            }
        }
    });
    picked
}
