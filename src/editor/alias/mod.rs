//! The anti-alias filter's panel, with the measured figure. `plots.rs` has the Quality tab.

mod limit;
mod measurement;
mod plots;

pub use limit::LimitWarning;

use super::activity::Activity;
use super::document::Document;
use super::layout::Cut;
use super::meanings;
use super::spectrum::whole_db;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::{KnobContext, label, panel, segments, slider};
use super::workers::{Task, Workers};
use crate::filter::Family;
use crate::synth::params::Main;
use crate::tuning::note::Spelling;
use egui::{Align, Rect, Ui, vec2};
use measurement::{Measurement, Subject};

/// The shortest time between two measurements, while a control is moving.
const INTERVAL_S: f64 = 0.1;
const FIGURE_HELP: &str = "How far the false tones lie under the note, from 20 Hz to 20 kHz, after the distortion and before the dither. Under −100 dB they cannot be heard. If a warped or driven wave shows more, use fewer copies, or less drive or sync. Under FM or ring, the modulators are measured at the nearest whole ratio.";

#[derive(Default)]
pub struct Aliasing {
    measurement: Option<Measurement>,
    measuring: Task<Measurement>,
    next_measurement_s: f64,
}

impl Aliasing {
    pub const PANEL_HEIGHT: f32 = 166.0;
    pub const STRIP_HEIGHT: f32 = 58.0;

    /// The controls and the figure alone.
    pub fn show_strip(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
    ) {
        let mut panel = panel(ui, rect, "Anti-alias");
        segments(ui, panel.body.cut_left(100.0), cx.doc, Main::AaFilter);
        panel.body.cut_left(GAP);
        slider(ui, panel.body, cx, Main::AaOrder, "Order");
        self.update(ui, cx.doc, cx.activity, workers);
        let figure = |measurement: &Measurement| {
            let note = Spelling::default().name(measurement.subject.key);
            Some((note, whole_db(measurement.tones.as_ref()?[0].alias_db?)))
        };
        if let Some((note, ours)) = self.measurement.as_ref().and_then(figure) {
            let (place, font) = (panel.bar.cut_right(58.0), theme::strong(13.0));
            label(ui, panel.bar, Align::Max, &note, theme::BODY, theme::LABEL);
            label(ui, place, Align::Max, &ours, font, theme::ACCENT).on_hover_text(FIGURE_HELP);
        }
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, cx: &mut KnobContext, workers: &mut Workers) {
        let mut body = panel(ui, rect, "Anti-alias").body;
        segments(ui, body.cut_top(CONTROL_HEIGHT), cx.doc, Main::AaFilter);
        let family: Family = cx.doc.values.choice(Main::AaFilter);
        explain(ui, &mut body, meanings::of(family));
        slider(ui, body.cut_top(CONTROL_HEIGHT), cx, Main::AaOrder, "Order");
        explain(ui, &mut body, "higher is steeper, and cleaner");
        self.update(ui, cx.doc, cx.activity, workers);
        self.readout(ui, body);
    }

    fn update(&mut self, ui: &Ui, doc: &Document, activity: &Activity, workers: &mut Workers) {
        self.measurement = self.measuring.take().or(self.measurement.take());
        let subject = Subject::new(doc, &activity.status);
        let is_fresh = self
            .measurement
            .as_ref()
            .is_some_and(|last| last.subject == subject);
        if is_fresh || self.measuring.is_pending() {
            return;
        }
        let now_s = ui.input(|input| input.time);
        if now_s < self.next_measurement_s {
            return ui.request_repaint_after_secs(INTERVAL_S as f32);
        }
        self.next_measurement_s = now_s + INTERVAL_S;
        self.measuring = workers.spawn(move || subject.measure());
    }

    fn readout(&self, ui: &Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::CORNER, theme::WELL);
        let Some(measurement) = &self.measurement else {
            return;
        };
        let figure = |index: usize| measurement.tones.as_ref()?[index].alias_db.map(whole_db);
        let mut rect = rect.shrink2(vec2(GAP, 3.0));
        let foot = rect.cut_bottom(14.0);
        let note = Spelling::default().name(measurement.subject.key);
        let title = format!("Aliasing at {note}");
        label(ui, rect, Align::Min, &title, theme::BODY, theme::LABEL).on_hover_text(FIGURE_HELP);
        let Some((ours, naive)) = figure(0).zip(figure(1)) else {
            let text = "No steady tone to measure";
            label(ui, foot, Align::Min, text, theme::SMALL, theme::LABEL)
                .on_hover_text("The oscillators are silent, or too low to measure.");
            return;
        };
        let font = theme::strong(17.0);
        label(ui, rect, Align::Max, &ours, font, theme::ACCENT).on_hover_text(FIGURE_HELP);
        let text = "Naive, with no such filter";
        label(ui, foot, Align::Min, text, theme::SMALL, theme::LABEL)
            .on_hover_text("What the same wave would give with no anti-aliasing.");
        label(ui, foot, Align::Max, &naive, theme::SMALL, theme::LABEL);
    }
}

/// A line of small text under a control.
fn explain(ui: &Ui, body: &mut Rect, text: &str) {
    let line = body.cut_top(16.0);
    label(ui, line, Align::Center, text, theme::SMALL, theme::LABEL);
    body.cut_top(3.0);
}
