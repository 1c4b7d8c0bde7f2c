//! The Quality tab: what the anti-alias filter removes from the spectrum, and its responses.

use super::Aliasing;
use super::measurement::STEP_SAMPLES;
use crate::editor::layout::Cut;
use crate::editor::spectrum::{BACKDROP, FLOOR_DB, FrequencyPlot, LiveSpectrum, Trace, whole_db};
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP, NARROW_WIDTH};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{KnobContext, choice, label, panel, paragraph};
use crate::editor::workers::Workers;
use crate::synth::params::Main;
use egui::{Align, Align2, Rect, Ui, pos2, vec2};

const ABOUT_ALIASING: &str = "Harmonics too high for the sample rate come back as harsh false tones. Elliptic at order 16 takes them out best. A lower order gives the grit of early digital synthesizers.";
const ABOUT_LIMIT: &str = "Lets the very densest notes alias, to spare the CPU.";
const ABOUT_DITHER: &str =
    "A faint noise that keeps quiet sounds smooth when they are rounded to this many bits.";

impl Aliasing {
    pub fn show_with_plots(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        live: &LiveSpectrum,
    ) {
        let mut side = rect.cut_right(NARROW_WIDTH);
        rect.cut_right(GAP);
        let [own, responses] = [&mut side, &mut rect].map(|rect| {
            let foot = rect.cut_bottom(Self::PANEL_HEIGHT);
            rect.cut_bottom(GAP);
            foot
        });
        let dither = side.cut_bottom(80.0);
        side.cut_bottom(GAP);
        let mut limit = panel(ui, side.cut_bottom(92.0), "Corner limit");
        side.cut_bottom(GAP);
        choice(
            ui,
            limit.body.cut_top(CONTROL_HEIGHT),
            cx.doc,
            Main::CornerLimit,
        );
        limit.body.cut_top(4.0);
        explanation(ui, limit.body, ABOUT_LIMIT);
        explanation(ui, panel(ui, side, "Aliasing").body, ABOUT_ALIASING);
        let mut dither = panel(ui, dither, "Dither");
        choice(ui, dither.bar.cut_right(80.0), cx.doc, Main::Dither);
        explanation(ui, dither.body, ABOUT_DITHER);
        self.show(ui, own, cx, workers);

        self.spectrum(ui, rect, cx.activity.status.rate_hz, live);
        let [response, step] = responses.columns(GAP);
        self.response(ui, panel(ui, response, "What the filter passes").body);
        self.step(ui, panel(ui, step, "What it makes of an edge").body);
    }

    fn spectrum(&self, ui: &Ui, rect: Rect, rate_hz: f64, live: &LiveSpectrum) {
        let panel = panel(ui, rect, "Spectrum");
        let plot = FrequencyPlot::new(ui, panel.body, rate_hz / 2.0, FLOOR_DB..=0.0, 20.0).plot;
        let tones = self
            .measurement
            .as_ref()
            .and_then(|measurement| measurement.tones.as_ref());
        let silent = Trace::default();
        let [ours, naive] = tones.map_or([&silent; 2], |[ours, naive]| [&ours.trace, &naive.trace]);
        // The naive wave's spectrum is moved to the level of the output, so that the two can be
        // compared.
        let live = live.trace.as_ref();
        let gain_db = live.map_or(0.0, |live| live.peak_db() - ours.peak_db());
        plot.fill(&naive.raised(gain_db), FLOOR_DB - 200.0, BACKDROP);
        plot.line(&live.unwrap_or(ours).0, 1.2, theme::ACCENT);
        let name = if live.is_some() {
            "Output, live"
        } else {
            "This wave"
        };
        legend(ui, panel.bar.middle(CONTROL_HEIGHT), name);
    }

    fn response(&self, ui: &Ui, rect: Rect) {
        let mut plot = Plot::new(ui, rect, 8.0, 0.0..=1.0, -180.0..=6.0);
        plot.inset(vec2(36.0, 8.0), 0.0);
        let Some(measurement) = &self.measurement else {
            return;
        };
        for db in [0.0, -80.0, -160.0] {
            plot.rule_y(db, theme::GRID);
            plot.note(pos2(0.0, db), Align2::RIGHT_CENTER, &whole_db(db.into()));
        }
        plot.rule_x(0.5, theme::RAISED);
        for (share, anchor) in [(0.5, Align2::CENTER_TOP), (1.0, Align2::RIGHT_TOP)] {
            let khz = f64::from(share) * measurement.subject.rate_hz / 1e3;
            plot.note(pos2(share, -180.0), anchor, &format!("{khz:.0} kHz"));
        }
        plot.note(pos2(1.0, 0.0), Align2::RIGHT_TOP, "This half aliases");
        plot.clip_to_frame();
        plot.curve(&measurement.response, -180.0);
    }

    fn step(&self, ui: &Ui, rect: Rect) {
        let mut plot = Plot::new(ui, rect, 8.0, 0.0..=STEP_SAMPLES, -0.05..=1.3);
        plot.inset(vec2(28.0, 8.0), 0.0);
        for (level, text) in [(0.0, "0%"), (1.0, "100%")] {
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

fn explanation(ui: &Ui, body: Rect, text: &str) {
    let place = body.shrink2(vec2(4.0, 0.0));
    paragraph(ui, place, text, theme::BODY, theme::LABEL);
}

/// The naive wave is a block, and ours a line, in the plot as here.
fn legend(ui: &Ui, mut rect: Rect, ours: &str) {
    let naive = "Naive: the same wave with no anti-aliasing";
    rect.cut_right(4.0);
    for (name, height, color) in [(naive, 9.0, BACKDROP), (ours, 1.5, theme::ACCENT)] {
        let text = label(ui, rect, Align::Max, name, theme::BODY, theme::LABEL).rect;
        let sample =
            Rect::from_center_size(text.left_center() - vec2(11.0, 0.0), vec2(12.0, height));
        ui.painter().rect_filled(sample, 0.0, color);
        rect.cut_right(text.width() + 34.0);
    }
}
