//! The lane's two graphs, on which a drag paints: its notes as in a piano roll, and its velocities.

use super::lane::cell;
use crate::editor::theme::{self, CORNER};
use crate::editor::widgets::{paint_text, tooltip};
use crate::synth::arp::lane::{Lane, MAX_STEPS, Step, StepKind};
use crate::synth::params::{Arp, Values};
use egui::{Align, Rangef, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};

/// The transpositions that a drag reaches. A note that was typed further off stands at the edge.
const SHOWN_KEYS: f32 = 24.0;
const NOTE_HEIGHT: f32 = 6.0;
/// Between a graph's edge and its highest or lowest value.
const MARGIN: f32 = 7.0;

/// The steps that the pointer has crossed in this frame while it was down, each with its height there.
pub fn pointed_steps(ui: &Ui, rect: Rect, name: &str, help: &str) -> Vec<(usize, f32)> {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, name));
    let response = tooltip(response, || help);
    // A tap may begin and end within one frame.
    let is_pressed = ui.input(|input| input.pointer.primary_pressed());
    let tap = response.hover_pos().filter(|_| is_pressed);
    let is_primary = is_pressed || response.dragged_by(egui::PointerButton::Primary);
    let Some(to) = (response.interact_pointer_pos().or(tap)).filter(|_| is_primary) else {
        return Vec::new();
    };
    let from = to - ui.input(|input| input.pointer.delta()) * f32::from(!is_pressed);
    let index_at = |x: f32| {
        let place = egui::remap(x, rect.x_range(), 0.0..=MAX_STEPS as f32);
        (place as usize).min(MAX_STEPS - 1)
    };
    let [first, last] = [from, to].map(|at| index_at(at.x));
    // A fast drag passes over some columns between two frames.
    let passed = (first.min(last) + 1..first.max(last)).map(|index| {
        let x = cell(rect, index).center().x;
        (index, egui::remap(x, from.x..=to.x, from.y..=to.y))
    });
    passed.chain([(last, to.y)]).collect()
}

/// A graph's place, and the values at its foot and its top.
struct Graph(Rect, Rangef);

impl Graph {
    fn heights(&self) -> Rangef {
        Rangef::new(self.0.bottom() - MARGIN, self.0.top() + MARGIN)
    }

    fn y(&self, value: f32) -> f32 {
        egui::remap_clamp(value, self.1, self.heights())
    }

    /// Lets a drag set a value of each step that is played.
    fn edit(&self, ui: &Ui, [name, help]: [&str; 2], lane: &mut Lane, set: fn(&mut Step, f32)) {
        for (index, y) in pointed_steps(ui, self.0, name, help) {
            if let Some(mut step) = lane.steps().get(index).copied() {
                set(
                    &mut step,
                    egui::remap_clamp(y, self.heights(), self.1).round(),
                );
                lane.set_step(index, step);
            }
        }
    }

    /// The columns, and a rule with its text at some values.
    fn paint_ground(&self, ui: &Ui, lane: &Lane, playing: Option<usize>, rules: &[(f32, &str)]) {
        let (rect, length) = (self.0, lane.steps().len());
        for index in 0..MAX_STEPS {
            let fill = match index {
                _ if playing == Some(index) => theme::SELECTED,
                _ if index >= length => theme::PANEL.lerp_to_gamma(theme::WELL, 0.35),
                _ if index.is_multiple_of(4) => theme::BACKGROUND,
                _ => theme::WELL,
            };
            ui.painter().rect_filled(cell(rect, index), CORNER, fill);
        }
        let played = rect.left()..=cell(rect, length - 1).right();
        for &(value, text) in rules {
            let y = self.y(value);
            (ui.painter()).hline(played.clone(), y, Stroke::new(1.0, theme::RAISED));
            let place = Rect::from_center_size(pos2(rect.left() - 26.0, y), vec2(40.0, 12.0));
            paint_text(ui, place, Align::Max, text, theme::SMALL, theme::FAINT);
        }
    }
}

/// Each note is as long as the gate and the ties make it, and as late as the swing.
pub fn notes(ui: &Ui, rect: Rect, lane: &mut Lane, values: &Values, playing: Option<usize>) {
    let graph = Graph(rect, Rangef::new(-SHOWN_KEYS, SHOWN_KEYS));
    let texts = [
        "Transpositions",
        "Drag across the steps to transpose their notes.",
    ];
    graph.edit(ui, texts, lane, |step, keys| {
        step.transposition = keys as i8
    });
    let rules = [
        (-24.0, "−24 st"),
        (-12.0, "−12 st"),
        (0.0, "0 st"),
        (12.0, "12 st"),
        (24.0, "24 st"),
    ];
    graph.paint_ground(ui, lane, playing, &rules);

    let [gate, swing] = [Arp::Gate, Arp::Swing].map(|control| values.get(control) / 100.0);
    let pitch = cell(rect, 1).left() - rect.left();
    let start_of =
        |index: usize| rect.left() + pitch * (index as f32 + (index % 2) as f32 * swing / 2.0);
    let end = cell(rect, lane.steps().len() - 1).right();
    // A lane that starts with a tie holds the note from its own end.
    let last_struck = lane.steps().iter().rfind(|step| step.kind != StepKind::Tie);
    let height_of = |step: &Step| {
        step.kind
            .strikes()
            .then(|| graph.y(step.transposition.into()))
    };
    let mut held_y = last_struck.and_then(height_of);
    for (index, step) in lane.steps().iter().enumerate() {
        let earlier_y = held_y;
        if step.kind != StepKind::Tie {
            held_y = height_of(step);
        }
        let Some(y) = held_y else { continue };
        let (left, next) = (start_of(index), start_of(index + 1));
        let right = match lane.step(index as i64 + 1).kind {
            StepKind::Tie | StepKind::Slide => next + 0.5,
            _ => egui::lerp(left..=next, gate)
                .min(next - 2.0)
                .max(left + 2.0),
        };
        let note = Rect::from_x_y_ranges(
            left..=right.min(end),
            Rangef::point(y).expand(NOTE_HEIGHT / 2.0),
        );
        ui.painter().rect_filled(note, 0.0, theme::ACCENT);
        if let Some(from_y) = earlier_y.filter(|_| step.kind == StepKind::Slide) {
            let ends = [pos2(left, from_y), pos2(left, y)];
            (ui.painter()).line_segment(ends, Stroke::new(1.5, theme::ACCENT));
        }
    }
}

/// A step that starts no note has a hollow bar: only routes hear its level.
pub fn velocities(ui: &Ui, rect: Rect, lane: &mut Lane, playing: Option<usize>) {
    let graph = Graph(rect, Rangef::new(0.0, 100.0));
    let texts = [
        "Velocities",
        "Drag across the steps to set their velocities.",
    ];
    graph.edit(ui, texts, lane, |step, percent| {
        step.velocity_percent = percent as u8
    });
    graph.paint_ground(ui, lane, playing, &[(50.0, "50%"), (100.0, "100%")]);
    for (index, step) in lane.steps().iter().enumerate() {
        let across = cell(rect, index).x_range().shrink(7.0);
        let top = graph.y(step.velocity_percent.into());
        let bar = Rect::from_x_y_ranges(across, top..=graph.y(0.0) + 1.0);
        let (fill, edge) = if step.kind.strikes() {
            (0.45, 1.0)
        } else {
            (0.0, 0.4)
        };
        let [fill, edge] = [fill, edge].map(|share| theme::ACCENT.gamma_multiply(share));
        (ui.painter()).rect(bar, 1.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    }
}
