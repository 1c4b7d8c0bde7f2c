//! The small panels beside the oscillators: unison, FM and ring, sub and noise.

use super::oscillator::INPUT_WIDTH;
use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, CONTROL_HEIGHT};
use crate::editor::widgets::{
    KnobContext, choice, dimmed, knob, knob_cell, knob_row, label, panel,
};
use crate::synth::params::{Main, NOISE, OSCILLATORS, SUB, Sender};
use egui::{Align, Rect, Ui};

pub fn unison(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Unison");
    choice(ui, panel.bar.cut_right(78.0), cx.doc, Main::Phase);
    let caption = panel.bar.cut_right(37.0);
    label(ui, caption, Align::Min, "Phase", theme::BODY, theme::LABEL);
    let [copies, detune, spread] = panel.body.columns(0.0);
    knob(ui, copies, cx, Main::Unison, "Copies");
    let remedy = (0..OSCILLATORS)
        .all(|osc| cx.doc.values.copies(osc) == 1)
        .then_some("It needs two copies or more.");
    dimmed(ui, remedy, |ui| {
        knob(ui, detune, cx, Main::Detune, "Detune");
        knob(ui, spread, cx, Main::Spread, "Spread");
    });
}

pub fn cross_modulation(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let body = panel(ui, rect, "One modulates another").body;
    let knobs = [
        (Main::Fm, "FM 2 › 1"),
        (Main::Ring, "Ring 2 › 1"),
        (Main::Osc3Fm, "FM 3 › 2"),
    ];
    knob_row(
        ui,
        body,
        cx,
        &knobs.map(|(param, caption)| (param.into(), caption)),
    );
}

pub fn sub(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Sub");
    let shape = panel.body.cut_right(70.0);
    let [level, octave] = panel.body.columns(0.0);
    knob(ui, level, cx, Main::SubLevel, "Level");
    let remedy = (!routes::can_rise(&cx.doc.values, Main::SubLevel.into()))
        .then_some("The sub-oscillator is silent. Raise its Level to hear it.");
    dimmed(ui, remedy, |ui| {
        choice(
            ui,
            panel.bar.cut_right(INPUT_WIDTH),
            cx.doc,
            Sender::Filter.of(SUB),
        );
        knob(ui, octave, cx, Main::SubOctave, "Octave");
        let (caption, mut menu) = knob_cell(shape);
        label(
            ui,
            caption,
            Align::Center,
            "Shape",
            theme::BODY,
            theme::LABEL,
        );
        choice(
            ui,
            menu.cut_top(36.0).middle(CONTROL_HEIGHT),
            cx.doc,
            Main::SubShape,
        );
    });
}

pub fn noise(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Noise");
    let [level, colour, width] = panel.body.columns(0.0);
    knob(ui, level, cx, Main::NoiseLevel, "Level");
    let remedy = (!routes::can_rise(&cx.doc.values, Main::NoiseLevel.into()))
        .then_some("The noise is silent. Raise its Level to hear it.");
    dimmed(ui, remedy, |ui| {
        choice(
            ui,
            panel.bar.cut_right(INPUT_WIDTH),
            cx.doc,
            Sender::Filter.of(NOISE),
        );
        knob(ui, colour, cx, Main::NoiseColour, "Colour");
        knob(ui, width, cx, Main::NoiseWidth, "Width");
    });
}
