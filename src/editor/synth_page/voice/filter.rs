//! The tone filter's panel.

use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::meanings;
use crate::editor::spectrum::{FrequencyPlot, LiveSpectrum};
use crate::editor::switch_on::switch_on;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{KnobContext, choice, dimmed, handle, knob_row, label, panel};
use crate::synth::filters::response::{db, of_both};
use crate::synth::params::{Filter, FilterMode, Values};
use egui::{Align, Rect, Ui, pos2, vec2};

const FLOOR_DB: f32 = -48.0;
const CEILING_DB: f32 = 27.0;
/// How high full resonance lifts the handle.
const HANDLE_RISE_DB: f32 = 22.0;
/// Two knobs.
const KNOBS_WIDTH: f32 = 132.0;

fn cutoff_and_resonance(values: &Values) -> [f32; 2] {
    [Filter::Cutoff.of(0), Filter::Resonance.of(0)].map(|param| values.get(param))
}

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, live: &LiveSpectrum) {
    let mut panel = panel(ui, rect, "Filter");
    choice(
        ui,
        panel.bar.cut_right(KNOBS_WIDTH),
        cx.doc,
        Filter::Mode.of(0),
    );
    let mode: FilterMode = cx.doc.values.choice(Filter::Mode.of(0));
    panel.bar.cut_right(2.0 * GAP);
    let meaning = meanings::of(mode);
    label(
        ui,
        panel.bar,
        Align::Max,
        meaning,
        theme::BODY,
        theme::LABEL,
    );
    let [upper, lower] = panel.body.cut_right(KNOBS_WIDTH).rows(0.0);
    panel.body.cut_right(GAP);

    let before = cutoff_and_resonance(&cx.doc.values);
    let graph = FrequencyPlot::new(ui, panel.body, 22e3, FLOOR_DB..=CEILING_DB, 12.0);
    graph.backdrop(live);
    paint_curves(ui, &graph, cx, mode);
    drag_handle(ui, &graph, cx.doc);
    let remedy = (mode == FilterMode::Off)
        .then_some("The filter is off. Turn Cutoff, or choose a kind in the menu above.");
    dimmed(ui, remedy, |ui| {
        let tone = [
            (Filter::Cutoff.of(0), "Cutoff"),
            (Filter::Resonance.of(0), "Resonance"),
        ];
        let motion = [
            (Filter::KeyTrack.of(0), "Key track"),
            (Filter::Env.of(0), "Mod Env"),
        ];
        for (row, knobs) in [(upper, tone), (lower, motion)] {
            knob_row(ui, row, cx, &knobs.map(|(param, text)| (param, text)));
        }
    });
    if cutoff_and_resonance(&cx.doc.values) != before {
        switch_on(cx.doc, Filter::Cutoff.of(0));
    }
}

/// The thin line is what the knobs say, and the shaded one what the newest note has.
fn paint_curves(ui: &Ui, graph: &FrequencyPlot, cx: &mut KnobContext, mode: FilterMode) {
    let rate_hz = cx.activity.status.rate_hz;
    let curve = |values| graph.response(|hz| db(of_both(values, rate_hz, hz)));
    let [set, heard] = [&cx.doc.values, &cx.activity.heard].map(cutoff_and_resonance);
    if mode == FilterMode::Off || heard != set {
        graph.plot.line(&curve(&cx.doc.values), 1.0, theme::FAINT);
    }
    if mode != FilterMode::Off {
        graph.plot.curve(&curve(&cx.activity.heard), FLOOR_DB);
        cx.activity.animate(ui, "filter", heard[0] + heard[1]);
    }
}

fn drag_handle(ui: &Ui, graph: &FrequencyPlot, doc: &mut Document) {
    let [cutoff_hz, resonance] = cutoff_and_resonance(&doc.values);
    let at = pos2(cutoff_hz.log10(), HANDLE_RISE_DB * resonance / 100.0);
    let per_point = graph.plot.per_point();
    let params = [
        (Filter::Cutoff.of(0), vec2(per_point.x, 0.0)),
        (
            Filter::Resonance.of(0),
            vec2(0.0, per_point.y / HANDLE_RISE_DB),
        ),
    ];
    handle(ui, graph.plot.to_screen(at), doc, &params);
}
