//! The Arp tab: the arpeggiator's controls, above its lane.

mod graphs;
mod lane;

use crate::editor::layout::Cut;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::{
    KnobContext, choice, dimmed, knob_row, label, panel, segments, switch,
};
use crate::synth::params::Arp;
use egui::{Align, Rect, Ui};

const CONTROLS_HEIGHT: f32 = 108.0;
/// Of the captions at the left of each row, in both panels.
const CAPTION_WIDTH: f32 = 70.0;
const KNOBS_WIDTH: f32 = 240.0;
const RATE_WIDTH: f32 = 110.0;
const SWITCH_ON: &str = "The arpeggiator is off. Switch it on to hear this.";

pub fn show(ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext) {
    controls(ui, rect.cut_top(CONTROLS_HEIGHT), cx);
    rect.cut_top(GAP);
    lane::show(ui, rect, cx);
}

fn controls(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Arpeggiator");
    let is_on = cx.doc.values.is_on(Arp::On);
    let state = if is_on { "On" } else { "Off" };
    switch(ui, panel.bar.cut_left(60.0), cx.doc, Arp::On, state);
    let knobs = panel.body.cut_right(KNOBS_WIDTH);
    panel.body.cut_right(2.0 * GAP);
    let rows = panel.body.middle(2.0 * CONTROL_HEIGHT + 2.0 * GAP);
    let [mut mode, mut rate] = rows.rows(2.0 * GAP);
    caption(ui, mode.cut_left(CAPTION_WIDTH), "Mode");
    caption(ui, rate.cut_left(CAPTION_WIDTH), "Rate");
    let remedy = (!is_on).then_some(SWITCH_ON);
    dimmed(ui, remedy, |ui| segments(ui, mode, cx.doc, Arp::Mode));
    dimmed(ui, lane::remedy(cx.doc), |ui| {
        choice(ui, rate.cut_left(RATE_WIDTH), cx.doc, Arp::Rate)
    });
    rate.cut_left(3.0 * GAP);
    let [first_two @ .., swing] = knobs.columns::<3>(0.0);
    dimmed(ui, remedy, |ui| {
        switch(ui, rate.cut_left(70.0), cx.doc, Arp::Latch, "Latch");
        let knobs = [(Arp::Octaves.into(), "Octaves"), (Arp::Gate.into(), "Gate")];
        knob_row(ui, first_two[0].union(first_two[1]), cx, &knobs);
    });
    dimmed(ui, lane::remedy(cx.doc), |ui| {
        knob_row(ui, swing, cx, &[(Arp::Swing.into(), "Swing")])
    });
}

fn caption(ui: &Ui, mut rect: Rect, text: &str) {
    rect.cut_left(4.0);
    label(ui, rect, Align::Min, text, theme::BODY, theme::LABEL);
}
