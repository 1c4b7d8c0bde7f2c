//! The knob and the slider of a parameter that is a number.

use super::button::paint_focus;
use super::context::KnobContext;
use super::entry::{shown, type_value};
use super::gesture::control;
use super::knob_menu;
use super::modulation::ModulationMarks;
use super::source::take_drop;
use super::text::paint_text;
use crate::editor::layout::Cut;
use crate::editor::routes::Route;
use crate::editor::theme::{self, CORNER};
use crate::synth::params::{Param, Spec, Unit};
use egui::{Align, Color32, Pos2, Rangef, Rect, Response, Stroke, Ui, Vec2, pos2, vec2};
use std::f32::consts::PI;

/// The drag that takes a knob from end to end, in points.
const KNOB_TRAVEL: f32 = 200.0;
const SILENT_DB: f32 = -60.0;
const TEXT_HEIGHT: f32 = 14.0;
const MAX_RADIUS: f32 = 26.0;
/// From the arc of the value out to the ring of the routes.
const RING_GAP: f32 = 4.2;

/// The part of the travel that is lit: from the start, or from the value that means "no change".
fn lit_span(spec: &Spec, value: f32) -> Rangef {
    let origin = match spec.unit {
        // A level that goes down to silence is lit from there, as a fader is.
        Unit::Decibels if spec.min <= SILENT_DB => spec.min,
        _ if spec.word_for(spec.min).is_some() => spec.min,
        Unit::Times => 1.0,
        _ => 0.0,
    };
    Rangef::new(spec.normalize(origin), spec.normalize(value)).as_positive()
}

struct Dial {
    centre: Pos2,
    radius: f32,
}

impl Dial {
    fn within(rect: Rect) -> Self {
        // The arc is open at the bottom, so the dial may sit a little low.
        let radius = (0.5 * (rect.size() - vec2(16.0, 7.0)).min_elem()).min(MAX_RADIUS);
        let centre = rect.center() + vec2(0.0, 0.2 * radius);
        Self { centre, radius }
    }

    fn is_on_ring(&self, at: Pos2) -> bool {
        let is_above_the_gap = at.y < self.centre.y + 0.8 * self.radius;
        is_above_the_gap
            && (0.5..2.0 * RING_GAP).contains(&(at.distance(self.centre) - self.radius))
    }

    fn at(&self, radius: f32, position: f32) -> Pos2 {
        self.centre + radius * Vec2::angled(PI * (0.75 + 1.5 * position))
    }

    fn arc(&self, ui: &Ui, radius: f32, span: Rangef, stroke: Stroke) {
        let count = (span.span() * 36.0).ceil();
        let at = |n: u8| self.at(radius, egui::lerp(span, f32::from(n) / count));
        if count > 0.0 {
            ui.painter()
                .line((0..=count as u8).map(at).collect(), stroke);
        }
    }

    fn paint(&self, ui: &Ui, spec: &Spec, value: f32, is_hot: bool) {
        let width = 1.2 + 0.09 * self.radius;
        for (span, color) in [
            (Rangef::new(0.0, 1.0), theme::HOVERED),
            (lit_span(spec, value), theme::ACCENT),
        ] {
            self.arc(ui, self.radius, span, Stroke::new(width, color));
        }
        let (painter, cap) = (ui.painter(), self.radius - width - 1.0);
        let face = if is_hot {
            theme::HOVERED
        } else {
            theme::RAISED
        };
        painter.circle_filled(
            self.centre + vec2(0.0, 1.2),
            cap + 0.8,
            Color32::from_black_alpha(90),
        );
        painter.circle(
            self.centre,
            cap,
            face,
            Stroke::new(0.7, Color32::from_white_alpha(14)),
        );
        let ends = [0.3, 0.95].map(|reach| self.at(reach * cap, spec.normalize(value)));
        painter.line_segment(ends, Stroke::new(1.8, theme::TEXT));
    }

    fn paint_ring(&self, ui: &Ui, marks: &ModulationMarks, is_hot: bool) {
        let (radius, width) = (self.radius + RING_GAP, if is_hot { 3.2 } else { 2.2 });
        let track = marks.color.gamma_multiply(if is_hot { 0.3 } else { 0.14 });
        self.arc(ui, radius, Rangef::new(0.0, 1.0), Stroke::new(width, track));
        self.arc(ui, radius, marks.whole, Stroke::new(width, theme::FAINT));
        // The smallest route stays in sight.
        let shown = marks
            .shown
            .expand((0.012 - marks.shown.span() / 2.0).max(0.0));
        self.arc(ui, radius, shown, Stroke::new(width, marks.color));
        if let Some(now) = marks.now {
            let edge = Stroke::new(1.0, theme::PANEL);
            ui.painter()
                .circle(self.at(radius, now), 2.8, theme::TEXT, edge);
        }
    }
}

/// What a knob and a slider do besides moving. Their value stands in `rect`.
fn finish(
    ui: &mut Ui,
    control: &Response,
    (rect, align): (Rect, Align),
    cx: &mut KnobContext,
    param: Param,
    text: (String, Color32),
) {
    take_drop(ui, control, cx, param);
    if !type_value(ui, control, rect, cx, param) {
        let is_learning = cx.learning.waiting() == Some(param);
        let (text, ink) = if is_learning {
            ("CC?".into(), theme::ACCENT)
        } else {
            text
        };
        let room = if align == Align::Center {
            rect.expand(3.0)
        } else {
            rect
        };
        paint_text(ui, room, align, &text, theme::BODY, ink);
    }
    // After the field: the click that opens one from the menu must not also close it.
    knob_menu::show(control, cx, param);
}

/// Splits a knob's cell into the place of its caption, and that of its dial and its value.
pub fn knob_cell(rect: Rect) -> (Rect, Rect) {
    let mut rect = rect.middle(rect.height().min(2.0 * (MAX_RADIUS + TEXT_HEIGHT + 3.5)));
    (rect.cut_top(TEXT_HEIGHT), rect)
}

/// A dial between its caption and its value. It needs about 50 by 62 points. With no caption, that
/// place is left to another control.
pub fn knob(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, param: impl Into<Param>, caption: &str) {
    let param = param.into();
    let (caption_rect, mut rect) = knob_cell(rect);
    let whole = if caption.is_empty() {
        rect
    } else {
        rect.union(caption_rect)
    };
    let value_rect = rect.cut_bottom(TEXT_HEIGHT);
    let (dial, marks) = (Dial::within(rect), ModulationMarks::of(ui, cx, param));
    let grip = |at| Some(marks.as_ref()?.amount).filter(|_| dial.is_on_ring(at));
    let (response, held) = control(ui, whole, cx, param, vec2(1.0, -1.0) / KNOB_TRAVEL, grip);
    let is_hot = response.hovered() || response.dragged();
    let ink = if response.has_focus() {
        theme::ACCENT
    } else {
        theme::LABEL
    };
    paint_text(ui, caption_rect, Align::Center, caption, theme::BODY, ink);
    dial.paint(
        ui,
        param.spec(),
        cx.doc.values.get(param),
        is_hot && held == param,
    );
    if let Some(marks) = &marks {
        dial.paint_ring(ui, marks, held != param);
    }
    // In the gap of the arc, a dot says that a controller turns this knob.
    if cx.learning.controller_of(param).is_some() {
        let at = dial.centre + vec2(0.0, dial.radius - 1.5);
        ui.painter().circle_filled(at, 1.6, theme::ACCENT);
    }
    let ink = marks
        .filter(|_| held != param)
        .map_or(theme::TEXT, |marks| marks.color);
    let text = (shown(cx, held), ink);
    finish(ui, &response, (value_rect, Align::Center), cx, param, text);
}

/// Knobs in equal columns, each with its caption.
pub fn knob_row(ui: &mut Ui, rect: Rect, cx: &mut KnobContext, knobs: &[(Param, &str)]) {
    for (index, &(param, caption)) in knobs.iter().enumerate() {
        knob(ui, rect.column(index, knobs.len(), 0.0), cx, param, caption);
    }
}

/// A bar, with its caption on the left and its value on the right.
pub fn slider(
    ui: &mut Ui,
    rect: Rect,
    cx: &mut KnobContext,
    param: impl Into<Param>,
    caption: &str,
) {
    let param = param.into();
    let per_point = vec2(1.0 / rect.width().max(160.0), 0.0);
    let (response, _) = control(ui, rect, cx, param, per_point, |_| None);
    let marks = ModulationMarks::of(ui, cx, param);
    let route = Route::of_amount(&cx.doc.values, param);
    let color = route.map_or(theme::ACCENT, |route| theme::source_color(route.source));
    let painter = ui.painter();
    let ground = if response.hovered() {
        theme::BACKGROUND
    } else {
        theme::WELL
    };
    painter.rect_filled(rect, CORNER, ground);
    let track = rect.shrink(2.0);
    let x = |position| egui::lerp(track.x_range(), position);
    let bar =
        |span: Rangef, y: Rangef| Rect::from_x_y_ranges(x(span.min) - 1.0..=x(span.max) + 1.0, y);
    let lit = lit_span(param.spec(), cx.doc.values.get(param));
    // On a short bar, the value stands where the tint would be.
    let is_short = rect.width() < 100.0;
    let tint = ground.lerp_to_gamma(color, if is_short { 0.0 } else { 0.22 });
    painter.rect_filled(bar(lit, track.y_range()).shrink2(vec2(1.0, 0.0)), 2.0, tint);
    let foot_y = if is_short {
        rect.bottom()
    } else {
        track.bottom()
    };
    let foot = Rangef::new(foot_y - 1.5, foot_y);
    painter.rect_filled(
        bar(lit, foot),
        0.5,
        if lit.span() > 0.0 {
            color
        } else {
            theme::HOVERED
        },
    );
    if let Some(marks) = marks {
        let top = Rangef::new(rect.top(), rect.top() + 2.0);
        painter.rect_filled(bar(marks.whole, top), 1.0, theme::FAINT);
        painter.rect_filled(bar(marks.shown, top), 1.0, marks.color);
        if let Some(now) = marks.now {
            painter.circle_filled(pos2(x(now), top.center()), 2.6, theme::TEXT);
        }
    }
    paint_focus(ui, &response);

    let mut text_rect = rect.shrink2(vec2(if caption.is_empty() { 4.0 } else { 8.0 }, 0.0));
    let ink = theme::LABEL.lerp_to_gamma(theme::TEXT, 0.4);
    paint_text(ui, text_rect, Align::Min, caption, theme::BODY, ink);
    let value_rect = text_rect.cut_right(if caption.is_empty() { 56.0 } else { 48.0 });
    let text = (shown(cx, param), theme::TEXT);
    finish(ui, &response, (value_rect, Align::Max), cx, param, text);
}
