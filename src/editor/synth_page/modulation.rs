//! The panels of the LFOs and of the modulation slots.

use super::plot_and_knobs;
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Icon, choice, dimmed, knob, label, panel, slider, switch, tabs};
use crate::synth::lfo;
use crate::synth::modulation::describe;
use crate::synth::params::{FIRST_SLOTS, Lfo, LfoShape, LfoSync, Slot};
use egui::{Align, Rect, Ui, vec2};

const ARROW_WIDTH: f32 = 18.0;
const TARGET_WIDTH: f32 = 100.0;
const AMOUNT_WIDTH: f32 = 124.0;

pub fn lfo_panel(ui: &mut Ui, rect: Rect, model: &mut Model, shown: &mut usize) {
    let mut panel = panel(ui, rect, "LFO");
    tabs(
        ui,
        panel.bar.cut_left(56.0),
        ["Show LFO", "Shows this LFO."],
        &["1", "2"],
        shown,
    );
    let param = |param: Lfo| param.of(*shown);
    choice(ui, panel.bar.cut_right(104.0), model, param(Lfo::Shape));
    let (plot, controls) = plot_and_knobs(panel.body);

    let shape: LfoShape = model.values.choice(param(Lfo::Shape));
    let depth = model.values.get(param(Lfo::Depth)) / 100.0;
    // A random shape takes one value in each cycle.
    let cycles = if matches!(shape, LfoShape::Steps | LfoShape::Drift) {
        7.99
    } else {
        1.99
    };
    let plot = Plot::new(ui, plot, 7.0, 0.0..=cycles, -1.0..=1.0);
    plot.rule_y(0.0, theme::GRID);
    plot.curve(
        &plot.sample(|phase| depth * lfo::level(shape, phase.into()) as f32),
        0.0,
    );

    let [knobs, others] = controls.columns(0.0);
    let [rate, depth] = knobs.columns(0.0);
    let is_locked = model.values.choice::<LfoSync>(param(Lfo::Sync)) != LfoSync::Free;
    dimmed(ui, is_locked, |ui| {
        knob(ui, rate, model, param(Lfo::Rate), "Rate")
    });
    knob(ui, depth, model, param(Lfo::Depth), "Depth");
    let mut others = others.middle(rate.height().min(70.0));
    others.cut_left(GAP);
    label(
        ui,
        others.cut_top(14.0),
        Align::Center,
        "Tempo",
        theme::BODY,
        theme::LABEL,
    );
    others.cut_top(3.0);
    choice(ui, others.cut_top(CONTROL_HEIGHT), model, param(Lfo::Sync));
    switch(
        ui,
        others.cut_bottom(CONTROL_HEIGHT),
        model,
        param(Lfo::Retrigger),
        "Retrigger",
    );
}

pub fn slots_panel(ui: &mut Ui, rect: Rect, model: &mut Model) {
    let mut panel = panel(ui, rect, "Modulation");
    for (heading, width) in [("Amount", AMOUNT_WIDTH), ("Target", TARGET_WIDTH + GAP)] {
        label(
            ui,
            panel.bar.cut_right(width).translate(vec2(8.0, 0.0)),
            Align::Min,
            heading,
            theme::BODY,
            theme::FAINT,
        );
    }
    let source_width = panel.body.width() - ARROW_WIDTH - TARGET_WIDTH - GAP - AMOUNT_WIDTH;
    for (slot, row) in panel.body.rows::<FIRST_SLOTS>(3.0).into_iter().enumerate() {
        let mut row = row.middle(row.height().min(CONTROL_HEIGHT + 4.0));
        let [source, target, amount] =
            [Slot::Source, Slot::Target, Slot::Amount].map(|param| param.of(slot));
        choice(ui, row.cut_left(source_width), model, source);
        let is_connected = model.values.is_on(source) && model.values.is_on(target);
        let ink = if is_connected {
            theme::ACCENT
        } else {
            theme::HOVERED
        };
        Icon::next().paint(ui.painter(), row.cut_left(ARROW_WIDTH).center(), ink);
        choice(ui, row.cut_left(TARGET_WIDTH), model, target);
        row.cut_left(GAP);
        let reach =
            is_connected.then(|| describe(model.values.choice(target), model.values.get(amount)));
        // The slider has a percentage of its own.
        let reach = reach
            .filter(|reach| !reach.ends_with('%'))
            .unwrap_or_default();
        dimmed(ui, !is_connected, |ui| {
            slider(ui, row, model, amount, &reach)
        });
    }
}
