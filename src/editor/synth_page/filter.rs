//! The tone filter's panel.

use super::parts::plot_and_knobs;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::switch_on::switch_on;
use crate::editor::theme;
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{KnobContext, choice, dimmed, handle, knob_row, panel};
use crate::synth::filters::tone::gain_db;
use crate::synth::params::{FilterMode, Main, Param};
use egui::{Rect, Ui, pos2, vec2};

const FLOOR_DB: f32 = -42.0;
const CEILING_DB: f32 = 26.0;
/// How high full resonance lifts the handle.
const HANDLE_RISE_DB: f32 = 22.0;

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Filter");
    choice(ui, panel.bar.cut_right(104.0), cx.doc, Main::FilterMode);
    let (plot, knobs) = plot_and_knobs(panel.body);
    let is_off = cx.doc.values.choice::<FilterMode>(Main::FilterMode) == FilterMode::Off;

    // The axis is the knob's travel, so that the handle stays under the pointer.
    let cutoff = Param::from(Main::Cutoff).spec();
    let plot = Plot::new(ui, plot, 4.0, 0.0..=1.0, FLOOR_DB..=CEILING_DB);
    for hz in [100.0, 1e3, 1e4] {
        plot.rule_x(cutoff.normalize(hz), theme::GRID);
    }
    plot.rule_y(0.0, theme::GRID);
    let rate_hz = cx.activity.status.rate_hz;
    let curve =
        |values| plot.sample(|x| gain_db(values, rate_hz, cutoff.denormalize(x).into()) as f32);
    let [set, heard] = [&cx.doc.values, &cx.activity.heard].map(|values| {
        [Main::Cutoff, Main::Resonance]
            .map(|param| Param::from(param).spec().normalize(values.get(param)))
    });
    // The grey line is what the knobs say, and the coloured one what the newest note has.
    if is_off || heard != set {
        plot.line(
            &curve(&cx.doc.values),
            if is_off { 1.5 } else { 1.0 },
            theme::FAINT,
        );
    }
    if !is_off {
        plot.curve(&curve(&cx.activity.heard), FLOOR_DB);
        cx.activity.animate(ui, "filter", heard[0] + heard[1]);
    }
    let tone = |doc: &Document| [Main::Cutoff, Main::Resonance].map(|param| doc.values.get(param));
    let before = tone(cx.doc);
    let x = cutoff.normalize(before[0]);
    let at = plot.to_screen(pos2(x, HANDLE_RISE_DB * before[1] / 100.0));
    let rise = plot.frame.height() * HANDLE_RISE_DB / (CEILING_DB - FLOOR_DB);
    let params = [
        (Main::Cutoff.into(), vec2(plot.frame.width().recip(), 0.0)),
        (Main::Resonance.into(), vec2(0.0, -rise.recip())),
    ];
    handle(ui, at, cx.doc, &params);
    let row = [
        (Main::Cutoff.into(), "Cutoff"),
        (Main::Resonance.into(), "Reso"),
        (Main::KeyTrack.into(), "Key"),
        (Main::FilterEnv.into(), "Mod env"),
    ];
    dimmed(ui, is_off, |ui| knob_row(ui, knobs, cx, &row));
    if tone(cx.doc) != before {
        switch_on(cx.doc, Main::Cutoff.into());
    }
}
