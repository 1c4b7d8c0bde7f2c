//! An LFO's panel.

use super::parts::{plot_and_knobs, source_panel};
use crate::editor::activity::Activity;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{KnobContext, choice, dimmed, knob, label, switch};
use crate::synth::modulation::lfo;
use crate::synth::params::{Lfo, LfoShape, LfoSync, Source};
use egui::{Align, Rect, Ui, pos2};

/// When the newest note reaches the right edge, the plot moves on to the next cycles, since a random
/// shape never repeats.
fn paint_wave(
    ui: &Ui,
    rect: Rect,
    doc: &Document,
    activity: &mut Activity,
    index: usize,
    source: Source,
) {
    let shape: LfoShape = doc.values.choice(Lfo::Shape.of(index));
    let depth = activity.heard.get(Lfo::Depth.of(index)) / 100.0;
    // A random shape takes one value in each cycle.
    let is_random = matches!(shape, LfoShape::Steps | LfoShape::Drift);
    let cycles = if is_random { 8.0 } else { 2.0 };
    let is_used = routes::uses(&doc.values, source);
    let note = activity.motion.note.filter(|_| is_used);
    let now = note.map(|note| note.lfo_cycles[index]);
    let start = now.map_or(0.0, |now| now - now.rem_euclid(cycles));
    let level = |x: f32| depth * lfo::level(index, shape, start + f64::from(x)) as f32;

    let plot = Plot::new(ui, rect, 7.0, 0.0..=cycles as f32 - 0.01, -1.0..=1.0);
    let color = theme::source_color(source);
    plot.rule_y(0.0, theme::GRID);
    plot.curve_in(color, &plot.sample(level), 0.0);
    if let Some(x) = now.map(|now| (now - start) as f32) {
        plot.bead(pos2(x, level(x)), color);
        activity.animate(ui, ("lfo", index), x);
    }
}

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, index: usize) {
    let source = Source::LFOS[index];
    let mut panel = source_panel(ui, rect, cx, source);
    let param = |param: Lfo| param.of(index);
    choice(ui, panel.bar.cut_right(98.0), cx.doc, param(Lfo::Shape));
    let (plot, controls) = plot_and_knobs(panel.body);
    paint_wave(ui, plot, cx.doc, cx.activity, index, source);

    let [knobs, others] = controls.columns(0.0);
    let [rate, depth] = knobs.columns(0.0);
    let is_locked = cx.doc.values.choice::<LfoSync>(param(Lfo::Sync)) != LfoSync::Free;
    dimmed(ui, is_locked, |ui| {
        knob(ui, rate, cx, param(Lfo::Rate), "Rate")
    });
    knob(ui, depth, cx, param(Lfo::Depth), "Depth");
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
    choice(ui, others.cut_top(CONTROL_HEIGHT), cx.doc, param(Lfo::Sync));
    switch(
        ui,
        others.cut_bottom(CONTROL_HEIGHT),
        cx.doc,
        param(Lfo::Retrigger),
        "Retrigger",
    );
}
