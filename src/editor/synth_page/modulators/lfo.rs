//! An LFO's plot and controls.

use super::{Places, drawing};
use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, CORNER, GAP};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Button, KnobContext, choice, dimmed, knob, label, segments, switch};
use crate::synth::modulation::lfo::Setup;
use crate::synth::modulation::lfo::wave::{DrawnCycle, END, FULL_SMOOTHING, Wave};
use crate::synth::params::{Lfo, LfoShape, Source};
use egui::{Align, Rangef, Rect, Stroke, StrokeKind, Ui, pos2};

/// Some cycles of an LFO as the newest note plays them, before its depth.
pub struct Played {
    index: usize,
    setup: Setup,
    drawn: DrawnCycle,
    smoothing_cycles: f64,
    start_phase: f32,
    /// The first cycle in view. When the note passes the last, the view moves on, since a random shape
    /// never repeats.
    first: f64,
    /// The note's place, in cycles from there.
    pub now: Option<f32>,
}

impl Played {
    pub fn new(cx: &KnobContext, index: usize, cycles: f64) -> Self {
        let is_used = routes::uses(&cx.doc.values, Source::LFOS[index]);
        let note = cx.activity.motion.note.as_ref().filter(|_| is_used);
        let now = note.map(|note| note.lfo_cycles[index]);
        let first = now.map_or(0.0, |now| now - now.rem_euclid(cycles));
        let smooth = f64::from(cx.activity.heard.get(Lfo::Smooth.of(index))) / 100.0;
        Self {
            index,
            setup: Setup::of(&cx.doc.values, index),
            drawn: DrawnCycle::new(&cx.doc.stored.patterns.lfos[index]),
            smoothing_cycles: FULL_SMOOTHING * smooth,
            start_phase: cx.doc.values.get(Lfo::Phase.of(index)) / 360.0,
            first,
            now: now.map(|now| (now - first) as f32),
        }
    }

    /// Paints the part within `span`, a line where it starts, and a dot where the note is.
    pub fn paint(&self, plot: &Plot, span: Rangef, depth: f32, stroke: Stroke) {
        let wave = Wave {
            index: self.index,
            setup: self.setup,
            drawn: &self.drawn,
        };
        let level = |x: f32| {
            let cycles = self.first + f64::from(x) * END;
            depth * wave.level(self.first, cycles, self.smoothing_cycles) as f32
        };
        let (line, color) = (plot.sample(level), stroke.color);
        plot.fill(&line, 0.0, color.gamma_multiply(0.3));
        plot.line(&line, stroke.width, color);
        if self.start_phase > 0.0 && span.contains(self.start_phase) {
            plot.rule_x(self.start_phase, theme::FAINT);
            plot.note(
                pos2(self.start_phase, 0.0),
                egui::Align2::LEFT_BOTTOM,
                "Start",
            );
        }
        if let Some(x) = self.now.filter(|x| span.contains(*x)) {
            plot.bead(pos2(x, level(x)), color);
        }
    }
}

/// Returns whether it was clicked.
fn show_plot(ui: &Ui, rect: Rect, cx: &mut KnobContext, index: usize) -> bool {
    let setup = Setup::of(&cx.doc.values, index);
    let cycles = match setup.shape.filter(|_| !setup.is_once) {
        None => 1.0,
        // A random shape takes one value in each cycle.
        Some(LfoShape::Steps | LfoShape::Drift) => 8.0,
        Some(_) => 2.0,
    };
    let name = format!("Draw LFO {}", index + 1);
    let help = "The LFO as it plays. Click to draw a shape of your own.";
    let response = Button::new(&name, help).text("").flat().show(ui, rect);
    let (span, color) = (
        Rangef::new(0.0, cycles),
        theme::source_color(Source::LFOS[index]),
    );
    let plot = Plot::new(ui, rect, 8.0, span, -1.0..=1.0);
    plot.rule_y(0.0, theme::GRID);
    let played = Played::new(cx, index, cycles.into());
    let depth = cx.activity.heard.get(Lfo::Depth.of(index)) / 100.0;
    played.paint(&plot, span, depth, Stroke::new(1.5, color));
    if let Some(x) = played.now {
        cx.activity.animate(ui, ("lfo", index), x);
    }
    if response.hovered() || response.has_focus() {
        let edge = Stroke::new(1.0, color.gamma_multiply(0.6));
        (ui.painter()).rect_stroke(rect, CORNER, edge, StrokeKind::Inside);
    }
    response.clicked()
}

/// Returns whether the user asks to draw it.
pub fn show(ui: &mut Ui, places: Places, cx: &mut KnobContext, index: usize) -> bool {
    let Places {
        mut corner,
        plot,
        mut row,
        knobs,
    } = places;
    let (param, setup) = (
        |param: Lfo| param.of(index),
        Setup::of(&cx.doc.values, index),
    );
    let mut wants_drawing = show_plot(ui, plot, cx, index);

    let (shown, shape) = (
        drawing::shown(cx.doc, index),
        cx.doc.values.get(param(Lfo::Shape)),
    );
    switch(
        ui,
        corner.cut_right(72.0),
        cx.doc,
        param(Lfo::Drawn),
        "Drawn",
    );
    if setup.shape.is_some() && cx.doc.values.is_on(param(Lfo::Drawn)) {
        drawing::set(cx.doc, index, shown);
        wants_drawing = true;
    }
    let remedy = (setup.shape.is_none())
        .then_some("The drawing plays. Switch Drawn off, or choose another shape.");
    dimmed(ui, remedy, |ui| {
        choice(ui, row.cut_left(76.0), cx.doc, param(Lfo::Shape))
    });
    if cx.doc.values.get(param(Lfo::Shape)) != shape {
        cx.doc.set(param(Lfo::Drawn), 0.0);
    }
    row.cut_left(GAP);
    label(
        ui,
        row.cut_left(40.0),
        Align::Min,
        "Tempo",
        theme::BODY,
        theme::LABEL,
    );
    choice(ui, row.cut_left(90.0), cx.doc, param(Lfo::Sync));
    row.cut_left(GAP);
    segments(ui, row.cut_left(78.0), cx.doc, param(Lfo::Mode));
    row.cut_left(4.0);
    let remedy = (setup.is_once).then_some("Played once, it always starts with each note.");
    dimmed(ui, remedy, |ui| {
        switch(ui, row, cx.doc, param(Lfo::Retrigger), "Retrigger")
    });

    let [rate, others @ ..] = knobs.columns::<5>(0.0);
    let remedy = (setup.beats.is_some())
        .then_some("The tempo sets the speed. Set Tempo to Free to use this knob.");
    dimmed(ui, remedy, |ui| {
        knob(ui, rate, cx, param(Lfo::Rate), "Rate")
    });
    let captions = [
        (Lfo::Depth, "Depth"),
        (Lfo::Phase, "Phase"),
        (Lfo::Fade, "Fade-in"),
        (Lfo::Smooth, "Smooth"),
    ];
    for ((control, caption), rect) in captions.into_iter().zip(others) {
        knob(ui, rect, cx, param(control), caption);
    }
    wants_drawing
}
