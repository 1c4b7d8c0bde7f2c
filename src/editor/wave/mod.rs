//! The wave editor. It shows an oscillator's wave, and a change to a built-in one makes it custom.
//!
//! [`canvas`] edits one drawing, whatever that is for. The rest is about an oscillator's table.

mod blend;
mod canvas;
mod edits;
mod export;
pub mod field;
mod fill;
mod frame_bar;
mod frames;
mod harmonics;
mod import;
mod overview;
mod picture;
mod pieces;
mod selection;
mod shapes;

pub use crate::synth::waves::played::built_in;
pub use canvas::Canvas;
pub use shapes::{heard, is_heard, outline};

use super::chooser::Chooser;
use super::document::Document;
use super::layout::Cut;
use super::theme::{self, CONTROL_HEIGHT, CORNER, GAP};
use super::widgets::plot::Plot;
use super::widgets::{KnobContext, dimmed, label, paint_text, panel, slider, tabs};
use super::workers::Workers;
use crate::synth::params::{OSCILLATORS, Osc};
use crate::synth::patch::Patch;
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::played;
use egui::{Align, Event, Key, Rangef, Rect, Stroke, Ui, vec2};
use export::Export;
use fill::Fill;
use frame_bar::FrameBar;
use frames::FrameRow;
use harmonics::Harmonics;
use import::Import;
use overview::Overview;
use selection::Selection;

const NOT_CUSTOM: &str =
    "The frames play only while the shape is Custom. Change this wave, or double-click a frame.";
const HEADING_HEIGHT: f32 = 20.0;
const FRAMES_HEIGHT: f32 = 32.0;
/// Of the harmonics, the frames and the whole table, together.
const LOWER_HEIGHT: f32 = 164.0;
const OVERVIEW_WIDTH: f32 = 244.0;

#[derive(Default)]
pub struct WaveEditor {
    selection: Selection,
    /// The oscillator and the frame that the canvas last showed.
    on_canvas: [usize; 2],
    canvas: Canvas,
    harmonics: Harmonics,
    frames: FrameRow,
    frame_bar: FrameBar,
    overview: Overview,
    fill: Fill,
    import: Import,
    export: Export,
}

/// Whether an event makes one small step, of a run that is undone as one.
pub fn is_nudge(event: &Event) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, PageDown, PageUp};
    let steps = [ArrowLeft, ArrowRight, ArrowUp, ArrowDown, PageUp, PageDown];
    match event {
        Event::Key { key, pressed, .. } => *pressed && steps.contains(key),
        _ => matches!(event, Event::MouseWheel { .. }),
    }
}

impl WaveEditor {
    pub fn select_oscillator(&mut self, osc: usize) {
        if osc != self.selection.osc {
            self.selection.osc = osc;
            self.selection.choose(self.selection.frame);
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        chooser: &mut Chooser,
    ) {
        let (doc, messages) = (&mut *cx.doc, &mut *cx.messages);
        self.selection = self.selection.within(doc);
        let imported = (self.import).follow(doc, messages, workers, chooser, self.selection);
        self.selection = (imported.filter(|selection| selection.osc == self.selection.osc))
            .map_or(self.selection, |selection| selection.within(doc));
        (self.export).follow(doc, messages, workers, chooser, self.selection.osc);

        let panel = panel(ui, rect, "Wave");
        let mut body = panel.body;
        self.top_bar(ui, panel.bar, cx, chooser);
        let mut lower = body.cut_bottom(LOWER_HEIGHT);
        body.cut_bottom(GAP);
        let point_bar = body.cut_bottom(CONTROL_HEIGHT);
        body.cut_bottom(GAP);
        self.show_canvas(ui, body, cx, workers);
        let drawing = self.selection.drawing(cx.doc);
        let changed = self.canvas.point_bar(ui, point_bar, &drawing, cx.messages);
        self.draw(ui, cx, changed);

        let overview = lower.cut_right(OVERVIEW_WIDTH);
        lower.cut_right(GAP);
        let frames = lower.cut_bottom(FRAMES_HEIGHT + GAP + CONTROL_HEIGHT);
        lower.cut_bottom(GAP);
        let Selection { osc, frame, .. } = self.selection;
        (self.harmonics).show(ui, lower, &played::exact(&cx.doc.patch(), osc, frame));
        self.show_table(ui, frames, overview, cx);
        (self.fill).follow(ui, cx.doc, cx.messages, workers, &mut self.selection);
    }

    fn top_bar(&mut self, ui: &mut Ui, mut bar: Rect, cx: &mut KnobContext, chooser: &mut Chooser) {
        let names: [String; OSCILLATORS] = std::array::from_fn(|osc| format!("Osc {}", osc + 1));
        let (mut osc, names) = (self.selection.osc, names.each_ref().map(String::as_str));
        let texts = ["Edit", "Shows this oscillator's wave."];
        tabs(
            ui,
            bar.cut_left(46.0 * OSCILLATORS as f32),
            texts,
            &names,
            &mut osc,
        );
        self.select_oscillator(osc);
        self.selection = self.selection.within(cx.doc);
        bar.cut_left(2.0 * GAP);
        let [import, export] = bar.cut_right(144.0).columns(4.0);
        (self.canvas).tool_bar(ui, bar, &self.selection.drawing(cx.doc), cx.messages);
        self.import.button(ui, import, chooser);
        self.export.button(ui, export, cx.doc, chooser, osc);
    }

    fn show_canvas(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
    ) {
        let selection = self.selection;
        let shown = [selection.osc, selection.frame];
        if std::mem::replace(&mut self.on_canvas, shown) != shown {
            self.canvas.deselect();
        }
        ui.painter().rect_filled(rect, CORNER, theme::WELL);
        let mut heading = rect.cut_top(HEADING_HEIGHT).shrink2(vec2(GAP, 0.0));
        heading.cut_top(2.0);
        paint_legend(ui, &mut heading, selection.is_custom(cx.doc));
        if !self.import.offer(ui, heading, cx.doc, workers, selection) {
            let (hint, color) = match self.why_unheard(cx.doc) {
                Some(reason) => (reason, theme::CAUTION),
                None => (self.canvas.hint(ui).into(), theme::FAINT),
            };
            label(ui, heading, Align::Min, &hint, theme::SMALL, color);
        }
        let (drawing, span) = (selection.drawing(cx.doc), self.canvas.span());
        let patch = Patch {
            values: cx.activity.heard,
            ..cx.doc.patch()
        };
        let behind = |plot: &Plot| paint_behind(plot, span, cx.doc, selection, &patch);
        let changed = (self.canvas).show(ui, rect, ("Wave", &drawing), cx.messages, behind);
        self.draw(ui, cx, changed);
    }

    fn draw(&mut self, ui: &Ui, cx: &mut KnobContext, changed: Option<Drawing>) {
        let Some(changed) = changed else { return };
        if ui.input(|input| input.events.iter().any(is_nudge)) {
            cx.doc.mark_nudge();
        }
        self.selection.draw(cx.doc, cx.messages, changed);
        // A built-in shape has become a frame, with the same points selected.
        self.on_canvas[1] = self.selection.frame;
    }

    fn show_table(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        mut overview: Rect,
        cx: &mut KnobContext,
    ) {
        let (param, selection) = (Osc::Morph.of(self.selection.osc), &mut self.selection);
        let is_custom = selection.is_custom(cx.doc);
        let remedy = (!is_custom).then_some(NOT_CUSTOM);
        let morph = is_custom.then(|| cx.activity.heard.get(param) / 100.0);
        let (mut bar, mut action) = (rect.cut_bottom(CONTROL_HEIGHT), None);
        rect.cut_bottom(GAP);
        dimmed(ui, remedy, |ui| {
            action = self.frames.show(ui, rect, cx.doc, selection, morph);
        });
        (self.frame_bar).show(ui, &mut bar, cx.doc, cx.messages, selection, action);
        self.fill.button(ui, bar.cut_left(60.0), cx.doc, *selection);
        bar.cut_left(4.0);
        let [normalise, start] = bar.columns(4.0);
        frame_bar::normalise(ui, normalise, cx.doc, cx.messages, *selection);
        frame_bar::start_from(ui, start, cx.doc, cx.messages, selection);

        let bar = overview.cut_bottom(CONTROL_HEIGHT);
        overview.cut_bottom(GAP);
        dimmed(ui, remedy, |ui| {
            self.overview.show(ui, overview, cx.doc, *selection, morph);
            slider(ui, bar, cx, param, "Morph")
        });
    }

    /// Why an edit would not be heard.
    fn why_unheard(&self, doc: &Document) -> Option<String> {
        let Selection { osc, frame, .. } = self.selection;
        let playing = (self.selection).playing(doc, doc.values.get(Osc::Morph.of(osc)));
        if !is_heard(&doc.values, osc) {
            let number = osc + 1;
            Some(format!(
                "Osc {number} is silent. Raise its Level to hear this wave."
            ))
        } else if self.selection.is_custom(doc) && (playing - frame as f32).abs() >= 1.0 {
            Some("Morph is not at this frame. To hear it, double-click it in the row below, or press Enter there.".into())
        } else {
            None
        }
    }
}

/// The frame's neighbours, and the wave that `heard` plays.
fn paint_behind(plot: &Plot, span: Rangef, doc: &Document, selection: Selection, heard: &Patch) {
    let steps = plot.frame.width() as u16 / 2;
    if selection.is_custom(doc) {
        let frames = selection.table(doc).frames().enumerate();
        for (_, drawing) in frames.filter(|(index, _)| index.abs_diff(selection.frame) == 1) {
            let line = shapes::outline_within(drawing, span, steps);
            plot.line(&line, 1.0, theme::HOVERED);
        }
    }
    let line = shapes::heard_within(heard, selection.osc, span, steps);
    plot.fill(&line, 0.0, theme::ACCENT.gamma_multiply(0.3));
    plot.line(&line, 2.6, theme::ACCENT.gamma_multiply(0.8));
}

/// Takes its room from the right of `rect`.
fn paint_legend(ui: &Ui, rect: &mut Rect, is_custom: bool) {
    let edited = if is_custom { "This frame" } else { "Shape" };
    for (text, width, color) in [
        ("What plays", 2.6, theme::ACCENT),
        (edited, 1.2, theme::TEXT),
    ] {
        let text = paint_text(ui, *rect, Align::Max, text, theme::SMALL, theme::LABEL);
        rect.cut_right(text.width() + 4.0);
        let sample = rect.cut_right(14.0);
        (ui.painter()).hline(
            sample.x_range(),
            sample.center().y,
            Stroke::new(width, color),
        );
        rect.cut_right(2.0 * GAP);
    }
}
