//! The anti-alias panel: the filter's controls, its responses, and what it removes from the spectrum.

mod live;
mod measurement;
mod trace;

use super::activity::Activity;
use super::document::Document;
use super::layout::Cut;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::plot::Plot;
use super::widgets::{KnobContext, choice, label, panel, segments, slider, tabs};
use super::workers::{Task, Workers};
use crate::synth::params::Main;
use crate::tuning::note::Spelling;
use egui::{Align, Align2, Color32, Rect, Stroke, Ui, pos2, vec2};
use live::LiveSpectrum;
use measurement::{Measurement, STEP_SAMPLES, Subject};
use trace::{FLOOR_DB, LOWEST_HZ, Trace};

const NAIVE: Color32 = Color32::from_rgb(0x66, 0x70, 0x84);
/// The shortest time between two measurements, while a control is moving.
const INTERVAL_S: f64 = 0.1;
const VIEWS: [&str; 3] = ["Spectrum", "Filter", "Step"];

#[derive(Default)]
pub struct AliasPanel {
    /// An index into [`VIEWS`].
    view: usize,
    live: LiveSpectrum,
    measurement: Option<Measurement>,
    measuring: Task<Measurement>,
    next_measurement_s: f64,
}

/// With a true minus sign.
fn whole_db(db: f64) -> String {
    format!("{db:.0} dB").replace('-', "−")
}

impl AliasPanel {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, cx: &mut KnobContext, workers: &mut Workers) {
        let mut panel = panel(ui, rect, "Anti-alias");
        let name_and_help = [
            "Plot",
            "The spectrum, or the anti-alias filter's response to frequencies or to an edge.",
        ];
        tabs(
            ui,
            panel.bar.cut_right(192.0),
            name_and_help,
            &VIEWS,
            &mut self.view,
        );
        let mut foot = panel.body.cut_bottom(2.0 * CONTROL_HEIGHT + GAP);
        panel.body.cut_bottom(GAP);
        controls(ui, foot.cut_right(196.0), cx);
        foot.cut_right(GAP);
        self.update(ui, cx.doc, cx.activity, workers);
        self.readout(ui, foot);
        match self.view {
            0 => self.spectrum(ui, panel.body, cx.activity.status.rate_hz),
            1 => self.response(ui, panel.body),
            _ => self.step(ui, panel.body),
        }
    }

    fn update(&mut self, ui: &Ui, doc: &Document, activity: &Activity, workers: &mut Workers) {
        self.live.update(ui, activity, workers);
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
        let mut rect = rect.shrink2(vec2(GAP, 2.0));
        let title = format!(
            "Aliasing at {}",
            Spelling::default().name(measurement.subject.key)
        );
        label(
            ui,
            rect.cut_top(14.0),
            Align::Min,
            &title,
            theme::BODY,
            theme::LABEL,
        );
        let Some((ours, naive)) = figure(0).zip(figure(1)) else {
            label(
                ui,
                rect,
                Align::Min,
                "No steady tone",
                theme::BODY,
                theme::FAINT,
            )
            .on_hover_text("The oscillators are silent, or too low to measure.");
            return;
        };
        let naive_place = rect.cut_right(42.0).with_min_y(rect.top() + 2.0);
        label(
            ui,
            rect,
            Align::Min,
            &ours,
            theme::strong(19.0),
            theme::ACCENT,
        )
        .on_hover_text(
            "All but the harmonics from 20 Hz to 20 kHz, against the harmonics, before the dither. Under FM or ring, Osc 2 is taken at the nearest whole ratio. If a shaped wave aliases, it has too many corners: use fewer copies, or less drive or sync.",
        );
        for (place, text) in naive_place
            .rows::<2>(0.0)
            .into_iter()
            .zip(["Naive", &naive])
        {
            label(ui, place, Align::Max, text, theme::SMALL, theme::LABEL)
                .on_hover_text("The same wave with no anti-aliasing.");
        }
    }

    fn spectrum(&self, ui: &Ui, rect: Rect, rate_hz: f64) {
        let (left, right) = (LOWEST_HZ.log10() as f32, (rate_hz / 2.0).log10() as f32);
        let mut plot = Plot::new(ui, rect, 6.0, left..=right, FLOOR_DB..=0.0);
        plot.inset(vec2(24.0, 9.0), 4.0);
        for db in (0..=4_i16).map(|n| -40 * n) {
            plot.rule_y(db.into(), theme::GRID);
            if db % 80 == 0 {
                plot.note(
                    pos2(left, db.into()),
                    Align2::RIGHT_CENTER,
                    &db.to_string().replace('-', "−"),
                );
            }
        }
        let marks = [1e1, 1e2, 1e3, 1e4, 1e5]
            .into_iter()
            .flat_map(|decade| [decade, 3.0 * decade]);
        for hz in marks.filter(|hz: &f32| (left + 0.3..right).contains(&hz.log10())) {
            plot.rule_x(hz.log10(), theme::GRID);
            let text = if hz < 1e3 {
                format!("{hz}")
            } else {
                format!("{}k", hz / 1e3)
            };
            plot.note(pos2(hz.log10(), FLOOR_DB), Align2::CENTER_TOP, &text);
        }
        plot.note(pos2(left, FLOOR_DB), Align2::LEFT_TOP, "Hz");

        plot.clip_to_frame();
        let tones = self
            .measurement
            .as_ref()
            .and_then(|measurement| measurement.tones.as_ref());
        let silent = Trace::default();
        let [ours, naive] = tones.map_or([&silent; 2], |[ours, naive]| [&ours.trace, &naive.trace]);
        // The naive wave's spectrum is moved to the level of the output, so that the two can be
        // compared.
        let live = self.live.trace.as_ref();
        let gain_db = live.map_or(0.0, |live| live.peak_db() - ours.peak_db());
        let raised = naive.raised(gain_db);
        plot.fill(&raised, FLOOR_DB, NAIVE.gamma_multiply(0.55));
        plot.line(&raised, 0.8, NAIVE.gamma_multiply(0.8));
        let front = &live.unwrap_or(ours).0;
        plot.fill(front, FLOOR_DB, theme::ACCENT.gamma_multiply(0.45));
        plot.line(front, 1.0, theme::ACCENT);
        let name = if live.is_some() {
            "Output, live"
        } else {
            "This wave"
        };
        paint_legend(ui, rect.shrink2(vec2(GAP, 2.0)).cut_top(14.0), name);
    }

    fn response(&self, ui: &Ui, rect: Rect) {
        let mut plot = Plot::new(ui, rect, 6.0, 0.0..=1.0, -180.0..=6.0);
        plot.inset(vec2(24.0, 9.0), 0.0);
        let Some(measurement) = &self.measurement else {
            return;
        };
        for (db, text) in [(0.0, "0"), (-80.0, "−80"), (-160.0, "−160")] {
            plot.rule_y(db, theme::GRID);
            plot.note(pos2(0.0, db), Align2::RIGHT_CENTER, text);
        }
        plot.rule_x(0.5, theme::RAISED);
        for (share, anchor) in [(0.5, Align2::CENTER_TOP), (1.0, Align2::RIGHT_TOP)] {
            let khz = f64::from(share) * measurement.subject.rate_hz / 1e3;
            plot.note(pos2(share, -180.0), anchor, &format!("{khz:.0} kHz"));
        }
        plot.note(
            pos2(1.0, 0.0),
            Align2::RIGHT_TOP,
            "What passes here aliases, dB",
        );
        plot.clip_to_frame();
        plot.curve(&measurement.response, -180.0);
    }

    fn step(&self, ui: &Ui, rect: Rect) {
        let mut plot = Plot::new(ui, rect, 6.0, 0.0..=STEP_SAMPLES, -0.05..=1.3);
        plot.inset(vec2(24.0, 9.0), 0.0);
        for (level, text) in [(0.0, "0"), (1.0, "1")] {
            plot.rule_y(level, theme::GRID);
            plot.note(pos2(0.0, level), Align2::RIGHT_CENTER, text);
        }
        let length = format!("{STEP_SAMPLES} samples");
        plot.note(pos2(STEP_SAMPLES, -0.05), Align2::RIGHT_TOP, &length);
        if let Some(measurement) = &self.measurement {
            plot.curve(&measurement.step, 0.0);
        }
    }
}

fn controls(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let [mut upper, mut lower] = rect.rows(GAP);
    segments(ui, upper.cut_left(110.0), cx.doc, Main::AaFilter);
    slider(ui, lower.cut_left(110.0), cx, Main::AaOrder, "Order");
    upper.cut_left(GAP);
    lower.cut_left(GAP);
    label(
        ui,
        upper.with_min_y(upper.top() + GAP),
        Align::Center,
        "Dither",
        theme::BODY,
        theme::LABEL,
    );
    choice(ui, lower, cx.doc, Main::Dither);
}

fn paint_legend(ui: &Ui, mut rect: Rect, ours: &str) {
    for (name, color) in [("Naive", NAIVE), (ours, theme::ACCENT)] {
        let text = label(ui, rect, Align::Max, name, theme::SMALL, theme::LABEL).rect;
        let end = text.left_center() - vec2(4.0, 0.0);
        ui.painter()
            .line_segment([end - vec2(8.0, 0.0), end], Stroke::new(2.0, color));
        rect.cut_right(text.width() + 22.0);
    }
}
