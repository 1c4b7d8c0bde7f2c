//! The filters' panel: one graph for both, and the knobs of the one that is chosen.

use super::filter_graph;
use crate::editor::layout::Cut;
use crate::editor::spectrum::LiveSpectrum;
use crate::editor::switch_on::switch_on;
use crate::editor::theme::GAP;
use crate::editor::widgets::{
    Button, KnobContext, choice, dimmed, is_pointed_at_with_source, knob, panel, reworded_choice,
    segments,
};
use crate::editor::{meanings, routes};
use crate::synth::params::{FILTERS, Filter, FilterModel, Main, Values};
use egui::{Rect, Ui};

/// Three knobs.
const KNOBS_WIDTH: f32 = 198.0;
const TAB_WIDTH: f32 = 84.0;

/// The controls that switch a filter on when they are moved.
fn telling(values: &Values, index: usize) -> [f32; 4] {
    [
        Filter::Model,
        Filter::Cutoff,
        Filter::Resonance,
        Filter::Drive,
    ]
    .map(|control| values.get(control.of(index)))
}

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    cx: &mut KnobContext,
    chosen: &mut usize,
    live: &LiveSpectrum,
) {
    let mut panel = panel(ui, rect, "Filters");
    for index in 0..FILTERS {
        tab(
            ui,
            panel.bar.cut_left(TAB_WIDTH),
            &cx.doc.values,
            index,
            chosen,
        );
        panel.bar.cut_left(2.0);
    }
    let mut menus = panel.bar.cut_right(KNOBS_WIDTH);
    let routing = panel.bar.cut_right(120.0 + GAP).cut_left(120.0);
    segments(ui, routing, cx.doc, Main::FilterRouting);
    let knobs = panel.body.cut_right(KNOBS_WIDTH);
    panel.body.cut_right(GAP);
    let before = [0, 1].map(|index| telling(&cx.doc.values, index));
    filter_graph::show(ui, panel.body, cx, *chosen, live);

    let index = *chosen;
    choice(ui, menus.cut_left(80.0), cx.doc, Filter::Model.of(index));
    menus.cut_left(GAP);
    let model: FilterModel = cx.doc.values.choice(Filter::Model.of(index));
    reworded_choice(
        ui,
        menus,
        cx.doc,
        Filter::Mode.of(index),
        meanings::filter_modes(model),
    );
    let remedy = (!cx.doc.values.is_on(Filter::Mode.of(index)))
        .then_some("This filter is off. Turn Cutoff, or choose a kind in the menu above.");
    dimmed(ui, remedy, |ui| show_knobs(ui, knobs, cx, index, model));

    for (index, before) in before.into_iter().enumerate() {
        if telling(&cx.doc.values, index) != before {
            switch_on(cx.doc, Filter::Cutoff.of(index));
            *chosen = index;
        }
    }
}

/// It names the filter's model, so that the one out of sight is not forgotten.
fn tab(ui: &Ui, rect: Rect, values: &Values, index: usize, chosen: &mut usize) {
    let model = match values.is_on(Filter::Mode.of(index)) {
        true => routes::name(values.choice::<FilterModel>(Filter::Model.of(index))),
        false => "Off",
    };
    let (name, text) = (
        format!("Show filter {}", index + 1),
        format!("{}: {model}", index + 1),
    );
    let button = Button::new(&name, "Shows this filter's knobs.").text(&text);
    let response = button.option(*chosen == index).show(ui, rect);
    if *chosen != index && (response.clicked() || is_pointed_at_with_source(ui, &response)) {
        *chosen = index;
        ui.request_repaint();
    }
}

fn show_knobs(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, index: usize, model: FilterModel) {
    let cutoff = match model {
        FilterModel::Comb => "Pitch",
        FilterModel::Formant => "Vowel",
        FilterModel::Clean | FilterModel::Ladder => "Cutoff",
    };
    let knobs = [
        (Filter::Cutoff, cutoff),
        (Filter::Resonance, "Resonance"),
        (Filter::Drive, "Drive"),
        (Filter::KeyTrack, "Key track"),
        (Filter::Env, "Mod Env"),
    ];
    let cells = rect.rows::<2>(0.0).map(|row| row.columns::<3>(0.0));
    for ((control, caption), cell) in knobs.into_iter().zip(cells.as_flattened()) {
        knob(ui, *cell, cx, control.of(index), caption);
    }
}
