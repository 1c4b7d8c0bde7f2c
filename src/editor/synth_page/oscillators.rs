//! The panels of what makes the sound: the oscillators, unison, FM and ring, sub and noise.

use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::switch_on::switch_on;
use crate::editor::theme::{self, GAP};
use crate::editor::wave::{built_in, is_heard, outline};
use crate::editor::widgets::{
    Icon, KnobContext, caption_choice, choice, dimmed, knob, knob_cell, knob_row, label, panel,
    segments_with,
};
use crate::synth::params::{Choice, Main, Osc, Shape, SubShape};
use egui::{Rect, Ui};

const ICON_WIDTH: f32 = 31.0;
/// Three knobs.
const SMALL_PANEL_WIDTH: f32 = 162.0;

fn shape_icon(shape: Shape) -> Option<Icon> {
    Some(built_in(shape, 0.5).map_or_else(Icon::pencil, |wave| Icon::wave(outline(&wave, 16))))
}

/// Returns whether the user turned to this oscillator, so that the wave editor can follow.
pub fn oscillator_panel(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, osc: usize) -> bool {
    let mut panel = panel(ui, rect, &format!("Osc {}", osc + 1));
    let shapes = panel.bar.cut_right(ICON_WIDTH * Shape::ALL.len() as f32);
    segments_with(ui, shapes, cx.doc, Osc::Shape.of(osc), |index| {
        shape_icon(Shape::ALL[index])
    });
    let shape: Shape = cx.doc.values.choice(Osc::Shape.of(osc));
    let name = Osc::Shape.of(osc).spec().format(shape.value());
    label(
        ui,
        panel.bar,
        egui::Align::Min,
        &name,
        theme::BODY,
        theme::LABEL,
    );

    let is_silent = !is_heard(&cx.doc.values, osc);
    let cells = panel.body.columns::<8>(0.0);
    let knobs = [
        (Osc::Level, "Level"),
        (Osc::Octave, "Octave"),
        (Osc::Semitone, "Semi"),
        (Osc::Fine, "Fine"),
        if shape == Shape::Custom {
            (Osc::Morph, "Morph")
        } else {
            (Osc::Width, "Width")
        },
        (Osc::Sync, "Sync"),
    ];
    for ((param, caption), cell) in knobs.into_iter().zip(cells) {
        let is_idle =
            (is_silent && param != Osc::Level) || (param == Osc::Width && shape != Shape::Pulse);
        dimmed(ui, is_idle, |ui| knob(ui, cell, cx, param.of(osc), caption));
    }
    for (mode, amount, caption, cell) in [
        (Osc::WarpMode.of(osc), Osc::Warp.of(osc), "Warp", cells[6]),
        (Osc::Shaper.of(osc), Osc::Drive.of(osc), "Drive", cells[7]),
    ] {
        dimmed(ui, is_silent, |ui| {
            caption_choice(ui, knob_cell(cell).0, cx.doc, mode, caption)
        });
        let before = cx.doc.values.get(amount);
        let is_idle = is_silent || !cx.doc.values.is_on(mode);
        dimmed(ui, is_idle, |ui| knob(ui, cell, cx, amount, ""));
        if ![before, amount.spec().default].contains(&cx.doc.values.get(amount)) {
            switch_on(cx.doc, amount);
        }
    }
    ui.rect_contains_pointer(rect) && ui.input(|input| input.pointer.any_pressed())
}

pub fn shared_panels(ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext) {
    let mut cross = panel(
        ui,
        rect.cut_left(rect.width() - 2.0 * (SMALL_PANEL_WIDTH + GAP)),
        "Osc 2 → 1",
    );
    cross.body = cross.body.expand2(egui::vec2(3.0, 0.0));
    knob_row(
        ui,
        cross.body,
        cx,
        &[(Main::Fm.into(), "FM"), (Main::Ring.into(), "Ring")],
    );
    rect.cut_left(GAP);
    let [left, right] = rect.columns(GAP);
    let mut unison = panel(ui, left, "Unison");
    choice(
        ui,
        unison.bar.cut_right(3.0 * ICON_WIDTH - 13.0),
        cx.doc,
        Main::Phase,
    );
    knob(
        ui,
        unison.body.cut_left(unison.body.width() / 3.0),
        cx,
        Main::Unison,
        "Copies",
    );
    dimmed(ui, cx.doc.values.get(Main::Unison) == 1.0, |ui| {
        knob_row(
            ui,
            unison.body,
            cx,
            &[
                (Main::Detune.into(), "Detune"),
                (Main::Spread.into(), "Spread"),
            ],
        );
    });

    let mut sub = panel(ui, right, "Sub");
    segments_with(
        ui,
        sub.bar.cut_right(3.0 * ICON_WIDTH),
        cx.doc,
        Main::SubShape.into(),
        |index| {
            shape_icon(match SubShape::ALL[index] {
                SubShape::Sine => Shape::Sine,
                SubShape::Triangle => Shape::Triangle,
                SubShape::Square => Shape::Pulse,
            })
        },
    );
    let [level, octave, noise] = sub.body.columns(0.0);
    knob(ui, level, cx, Main::SubLevel, "Level");
    dimmed(
        ui,
        !routes::can_rise(&cx.doc.values, Main::SubLevel.into()),
        |ui| knob(ui, octave, cx, Main::SubOctave, "Octave"),
    );
    knob(ui, noise, cx, Main::NoiseLevel, "Noise");
}
