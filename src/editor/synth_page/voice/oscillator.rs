//! An oscillator's panel.

use super::picture::WavePicture;
use crate::editor::layout::Cut;
use crate::editor::switch_on::switch_on;
use crate::editor::theme::GAP;
use crate::editor::wave::{built_in, is_heard, outline};
use crate::editor::widgets::{
    Icon, KnobContext, caption_choice, choice, dimmed, knob, knob_cell, panel, segments_with,
    slider,
};
use crate::synth::params::{Choice, Osc, Sender, Shape};
use egui::{Rect, Ui, vec2};

const ICON_WIDTH: f32 = 31.0;
/// Of the menu that says which filter a sound enters.
pub const INPUT_WIDTH: f32 = 88.0;
const PICTURE_WIDTH: f32 = 88.0;

fn shape_icon(shape: Shape) -> Option<Icon> {
    Some(built_in(shape, 0.5).map_or_else(Icon::pencil, |wave| Icon::wave(outline(&wave, 16))))
}

/// Returns whether the user asked to edit its wave.
pub fn show(
    ui: &mut Ui,
    rect: Rect,
    cx: &mut KnobContext,
    osc: usize,
    picture: &mut WavePicture,
) -> bool {
    let mut panel = panel(ui, rect, &format!("Osc {}", osc + 1));
    let shapes = panel.bar.cut_left(ICON_WIDTH * Shape::ALL.len() as f32);
    segments_with(ui, shapes, cx.doc, Osc::Shape.of(osc), |index| {
        shape_icon(Shape::ALL[index])
    });
    let shape: Shape = cx.doc.values.choice(Osc::Shape.of(osc));
    let if_silent = (!is_heard(&cx.doc.values, osc))
        .then_some("This oscillator is silent. Raise its Level to hear it.");
    dimmed(ui, if_silent, |ui| unison_and_input(ui, panel.bar, cx, osc));

    let (place, mut is_clicked) = (panel.body.cut_left(PICTURE_WIDTH), false);
    dimmed(ui, if_silent, |ui| {
        is_clicked = picture.show(ui, place, cx, osc)
    });
    panel.body.cut_left(GAP);
    let [level, others @ ..] = panel.body.columns::<10>(0.0);
    knob(ui, level, cx, Osc::Level.of(osc), "Level");
    dimmed(ui, if_silent, |ui| other_knobs(ui, others, cx, osc, shape));
    is_clicked
}

fn unison_and_input(ui: &mut Ui, mut bar: Rect, cx: &mut KnobContext, osc: usize) {
    let input = bar.cut_right(INPUT_WIDTH);
    let [copies, detune] = bar.shrink2(vec2(2.0 * GAP, 0.0)).columns(GAP);
    slider(ui, copies, cx, Osc::Unison.of(osc), "Copies");
    let remedy = (cx.doc.values.copies(osc) == 1).then_some("It needs two copies or more.");
    dimmed(ui, remedy, |ui| {
        slider(ui, detune, cx, Osc::Detune.of(osc), "Detune")
    });
    choice(ui, input, cx.doc, Sender::Filter.of(osc));
}

fn other_knobs(ui: &mut Ui, cells: [Rect; 9], cx: &mut KnobContext, osc: usize, shape: Shape) {
    let [pan, octave, semitone, fine, ratio, width, sync, warp, drive] = cells;
    knob(ui, pan, cx, Osc::Pan.of(osc), "Pan");
    knob(ui, octave, cx, Osc::Octave.of(osc), "Octave");
    knob(ui, semitone, cx, Osc::Semitone.of(osc), "Semitone");
    knob(ui, fine, cx, Osc::Fine.of(osc), "Fine");
    knob(ui, ratio, cx, Osc::Ratio.of(osc), "Ratio");
    if shape == Shape::Custom {
        knob(ui, width, cx, Osc::Morph.of(osc), "Morph");
    } else {
        let remedy = (shape != Shape::Pulse).then_some("Only a pulse has a width. Choose Pulse.");
        dimmed(ui, remedy, |ui| {
            knob(ui, width, cx, Osc::Width.of(osc), "Width")
        });
    }
    knob(ui, sync, cx, Osc::Sync.of(osc), "Sync");
    for (mode, amount, caption, cell) in [
        (Osc::WarpMode.of(osc), Osc::Warp.of(osc), "Warp", warp),
        (Osc::Shaper.of(osc), Osc::Drive.of(osc), "Drive", drive),
    ] {
        caption_choice(ui, knob_cell(cell).0, cx.doc, mode, caption);
        let before = cx.doc.values.get(amount);
        let remedy = (!cx.doc.values.is_on(mode))
            .then_some("It is off. Turn it, or choose a kind in the menu above it.");
        dimmed(ui, remedy, |ui| knob(ui, cell, cx, amount, ""));
        if ![before, amount.spec().default].contains(&cx.doc.values.get(amount)) {
            switch_on(cx.doc, amount);
        }
    }
}
