//! The LFO tab: one LFO's drawing on the wave editor's canvas, and shapes to start from.

use super::lfo::Played;
use super::stock;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, CONTROL_HEIGHT, CORNER, GAP};
use crate::editor::wave::{Canvas, is_nudge, outline};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Button, KnobContext, label, paint_text, panel, tabs};
use crate::synth::modulation::lfo::Setup;
use crate::synth::params::{LFOS, Lfo, Source};
use crate::synth::patch::Patterns;
use crate::synth::waves::drawing::Drawing;
use egui::{Align, Rect, Stroke, Ui, vec2};

const HEADING_HEIGHT: f32 = 20.0;
const STOCK_HEIGHT: f32 = 52.0;

#[derive(Default)]
pub struct LfoEditor {
    canvas: Canvas,
    /// The LFO that the canvas last showed.
    on_canvas: usize,
}

/// What there is to edit: the LFO's drawing or, until it has one of its own, its built-in shape.
pub fn shown(doc: &Document, index: usize) -> Drawing {
    let own = doc.stored.patterns.lfos[index];
    match Setup::of(&doc.values, index).shape {
        Some(shape) if own == Patterns::default().lfos[index] => stock::built_in(shape),
        _ => own,
    }
}

/// Has the LFO play this drawing.
pub fn set(doc: &mut Document, index: usize, drawing: Drawing) {
    let mut patterns = doc.stored.patterns;
    patterns.lfos[index] = drawing;
    doc.set_patterns(patterns);
    doc.set(Lfo::Drawn.of(index), 1.0);
}

impl LfoEditor {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, cx: &mut KnobContext, open: &mut usize) {
        let panel = panel(ui, rect, "Drawing");
        let (mut bar, mut body) = (panel.bar, panel.body);
        let texts = ["Edit", "Shows this LFO's drawing."];
        let names = Source::LFOS.map(routes::name);
        tabs(ui, bar.cut_left(46.0 * LFOS as f32), texts, &names, open);
        let index = *open;
        if std::mem::replace(&mut self.on_canvas, index) != index {
            self.canvas.deselect();
        }
        bar.cut_left(2.0 * GAP);
        (self.canvas).tool_bar(ui, bar, &shown(cx.doc, index), cx.messages);

        let stock = body.cut_bottom(STOCK_HEIGHT);
        let line = body
            .cut_bottom(CONTROL_HEIGHT + 2.0)
            .shrink2(vec2(4.0, 0.0));
        let point_bar = body.cut_bottom(CONTROL_HEIGHT);
        body.cut_bottom(GAP);
        let changed = self.show_canvas(ui, body, cx, index);
        take_edit(ui, cx.doc, index, changed);
        let changed = (self.canvas).point_bar(ui, point_bar, &shown(cx.doc, index), cx.messages);
        take_edit(ui, cx.doc, index, changed);

        label(
            ui,
            line,
            Align::Min,
            "Start from",
            theme::BODY,
            theme::LABEL,
        );
        if let Some(reason) = why_unheard(cx.doc, index) {
            label(ui, line, Align::Max, &reason, theme::BODY, theme::CAUTION);
        }
        if let Some(drawing) = show_stock(ui, stock) {
            set(cx.doc, index, drawing);
            self.canvas.deselect();
        }
    }

    fn show_canvas(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        index: usize,
    ) -> Option<Drawing> {
        ui.painter().rect_filled(rect, CORNER, theme::WELL);
        let heading = rect.cut_top(HEADING_HEIGHT).shrink2(vec2(GAP, 0.0));
        let hint = self.canvas.hint(ui);
        label(ui, heading, Align::Min, hint, theme::SMALL, theme::FAINT);
        let (source, span) = (Source::LFOS[index], self.canvas.span());
        let played = Played::new(cx, index, 1.0);
        let stroke = Stroke::new(3.0, theme::source_color(source));
        let behind = |plot: &Plot| played.paint(plot, span, 1.0, stroke);
        let subject = (routes::name(source), &shown(cx.doc, index));
        self.canvas.show(ui, rect, subject, cx.messages, behind)
    }
}

fn take_edit(ui: &Ui, doc: &mut Document, index: usize, changed: Option<Drawing>) {
    let Some(drawing) = changed else { return };
    if ui.input(|input| input.events.iter().any(is_nudge)) {
        doc.mark_nudge();
    }
    set(doc, index, drawing);
}

fn why_unheard(doc: &Document, index: usize) -> Option<String> {
    let source = Source::LFOS[index];
    let name = routes::name(source);
    if !routes::uses(&doc.values, source) {
        return Some(format!(
            "{name} moves nothing yet. Drag its name from the right onto a knob, or use the Routes tab."
        ));
    }
    let shape = routes::name(Setup::of(&doc.values, index).shape?);
    Some(format!(
        "{name} plays its {shape} shape. Change this drawing, or switch on Drawn, to play that."
    ))
}

/// A button with a picture for each shape. Returns the one that was picked.
fn show_stock(ui: &Ui, rect: Rect) -> Option<Drawing> {
    let mut picked = None;
    for (index, shape) in stock::ALL.iter().enumerate() {
        let mut place = rect.column(index, stock::ALL.len(), 2.0);
        let name = format!("Start from {}", shape.name);
        let help = format!("Replaces the drawing with {}.", shape.meaning);
        if Button::new(&name, &help).text("").show(ui, place).clicked() {
            picked = Some(shape.drawing);
        }
        let caption = place.cut_bottom(16.0).translate(vec2(0.0, -1.0));
        paint_text(
            ui,
            caption,
            Align::Center,
            shape.name,
            theme::SMALL,
            theme::TEXT,
        );
        let plot = Plot::new(ui, place.shrink(2.0), 4.0, 0.0..=1.0, -1.0..=1.0);
        let color = theme::source_color(Source::Lfo1);
        plot.line(&outline(&shape.drawing, 24), 1.2, color);
    }
    picked
}
