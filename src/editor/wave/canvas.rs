//! The surface on which a wave is drawn. It turns gestures into a new drawing.

use super::edits;
use crate::editor::messages::Messages;
use crate::editor::theme;
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{claim_arrows, drag_motion, gesture_speed};
use crate::synth::waves::drawing::{Drawing, MAX_POINTS, Point};
use egui::{
    CursorIcon, Key, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2,
};

/// How near the pointer must come to a point, and to the line, in screen points.
const REACH: f32 = 9.0;
const LINE_REACH: i8 = 14;
/// An arrow key's step where there is no grid.
const KEY_STEP: Vec2 = vec2(0.01, 0.02);

#[derive(Default)]
pub struct Canvas {
    /// The point that the buttons act on, along with the join that follows it.
    pub selected: usize,
    /// Points snap to this many cells across and up.
    pub grid: Option<u8>,
    /// The join that is being bent, and the place along it that was taken hold of.
    bending: Option<(usize, f32)>,
    /// Where the dragged point would be without the grid and its neighbours.
    dragged_to: Pos2,
    wants_focus: bool,
}

/// This frame's movement. The first frame includes the distance moved before egui took it for a drag.
fn drag_step(ui: &Ui, response: &Response) -> Option<Vec2> {
    let motion = drag_motion(ui, response)?;
    let total = response
        .total_drag_delta()
        .filter(|_| response.drag_started());
    Some(gesture_speed(ui) * total.unwrap_or(motion))
}

/// The nearest place on the wave, if the pointer is close to it.
fn on_wave(plot: &Plot, drawing: &Drawing, pointer: Pos2) -> Option<Pos2> {
    let place = |dx: i8| {
        let x = plot
            .to_value(pointer + vec2(dx.into(), 0.0))
            .x
            .clamp(0.0, 1.0);
        pos2(x, drawing.level_at(x.into()) as f32)
    };
    let distance = |place: &Pos2| plot.to_screen(*place).distance(pointer);
    let near = (-LINE_REACH..=LINE_REACH)
        .map(place)
        .filter(|place| distance(place) < LINE_REACH.into());
    near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// Where the pointer takes hold of a point. It ends half-way to any point close by, so that each
/// of a dense wave's can be reached.
fn handle(plot: &Plot, drawing: &Drawing, index: usize) -> Rect {
    const NEIGHBOURS: usize = 12;
    let on_screen = |point: &Point| plot.to_screen(pos2(point.x, point.y));
    let centre = on_screen(&drawing.points()[index]);
    let mut rect = Rect::from_center_size(centre, Vec2::splat(2.0 * REACH));
    let near = drawing
        .points()
        .iter()
        .skip(index.saturating_sub(NEIGHBOURS));
    for other in near.take(2 * NEIGHBOURS + 1).map(on_screen) {
        let half = (other - centre) / 2.0;
        let axis = usize::from(half.y.abs() > half.x.abs());
        if half[axis] > 0.0 {
            rect.max[axis] = rect.max[axis].min(centre[axis] + half[axis]);
        } else if half[axis] < 0.0 {
            rect.min[axis] = rect.min[axis].max(centre[axis] + half[axis]);
        }
    }
    rect
}

impl Canvas {
    fn cell(&self) -> Option<Vec2> {
        self.grid.map(|cells| vec2(1.0, 2.0) / f32::from(cells))
    }

    fn snap(&self, at: Pos2) -> Pos2 {
        self.cell()
            .map_or(at, |cell| ((at.to_vec2() / cell).round() * cell).to_pos2())
    }

    /// Handles the gestures, and paints the points. Returns the drawing if it was changed.
    pub fn show(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        drawing: &Drawing,
        messages: &mut Messages,
    ) -> Option<Drawing> {
        self.selected = self.selected.min(drawing.points().len() - 1);
        let mut changed = self.ground(ui, plot, drawing, messages);
        for index in 0..drawing.points().len() {
            changed = self.point(ui, plot, drawing, index, messages).or(changed);
        }
        changed
    }

    fn add(&mut self, drawing: &Drawing, at: Pos2, messages: &mut Messages) -> Option<Drawing> {
        let Some((added, index)) = edits::add_point(drawing, at) else {
            messages.notice(format!("A wave has at most {MAX_POINTS} points."));
            return None;
        };
        (self.selected, self.wants_focus) = (index, true);
        Some(added)
    }

    /// All but the points: a double click adds one, and a drag on the line bends it.
    fn ground(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        drawing: &Drawing,
        messages: &mut Messages,
    ) -> Option<Drawing> {
        let id = ui.scope_id().with("canvas");
        let ground = ui.interact(plot.frame.expand(REACH), id, Sense::CLICK | Sense::DRAG);
        ground.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Wave"));
        let near = |pointer: Option<Pos2>| on_wave(plot, drawing, pointer?);
        if let Some(place) = near(ground.hover_pos()) {
            ui.set_cursor_icon(CursorIcon::ResizeVertical);
            ui.painter()
                .circle_filled(plot.to_screen(place), 3.0, theme::TEXT);
        }
        if ground.drag_started() || ground.clicked() {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.bending = near(origin.or(ground.interact_pointer_pos()))
                .map(|place| edits::join_at(drawing, place.x));
            if let Some((index, _)) = self.bending {
                (self.selected, self.wants_focus) = (index, true);
            }
        }
        if ground.double_clicked() {
            let pointer = ground.interact_pointer_pos();
            let at = near(pointer).unwrap_or(plot.to_value(pointer?));
            return self.add(drawing, self.snap(at), messages);
        }
        let (index, t) = self.bending?;
        let step = drag_step(ui, &ground).filter(|step| step.y != 0.0)?;
        edits::bend(
            drawing,
            index,
            t,
            plot.to_value(plot.frame.center() + step).y,
        )
    }

    fn point(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        drawing: &Drawing,
        index: usize,
        messages: &mut Messages,
    ) -> Option<Drawing> {
        let point = drawing.points()[index];
        let value = pos2(point.x, point.y);
        let centre = plot.to_screen(value);
        let response = ui.interact(
            handle(plot, drawing, index),
            ui.scope_id().with(("point", index)),
            Sense::click_and_drag(),
        );
        let place = format!("{:.1}% of the cycle, level {:.2}", 100.0 * point.x, point.y);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(place.clone()),
            ..WidgetInfo::labeled(Role::Button, true, format!("Point {}", index + 1))
        });
        let is_awaited = index == self.selected && std::mem::take(&mut self.wants_focus);
        if response.drag_started() || response.clicked() || is_awaited {
            response.request_focus();
        }
        if response.has_focus() {
            self.selected = index;
        }
        let radius: f32 = if response.hovered() || response.dragged() {
            5.5
        } else {
            // Many points would hide the line.
            let least = if index == self.selected { 3.0 } else { 1.0 };
            (4.2 - 0.03 * drawing.points().len() as f32).max(least)
        };
        let fill = if index == self.selected {
            theme::TEXT
        } else {
            theme::WELL
        };
        ui.painter().circle(
            centre,
            radius,
            fill,
            Stroke::new((0.6 * radius).min(1.6), theme::TEXT),
        );
        let response = response
            .on_hover_cursor(CursorIcon::Grab)
            .on_hover_text(place);

        if let Some(step) = drag_step(ui, &response) {
            let from = if response.drag_started() {
                centre
            } else {
                self.dragged_to
            };
            self.dragged_to = from + step;
            return edits::move_point(drawing, index, self.snap(plot.to_value(self.dragged_to)));
        }
        let pressed = |key| response.has_focus() && ui.input(|input| input.key_pressed(key));
        if response.double_clicked()
            || response.secondary_clicked()
            || pressed(Key::Delete)
            || pressed(Key::Backspace)
        {
            self.wants_focus = response.has_focus();
            return edits::delete_point(drawing, index);
        }
        if pressed(Key::Insert) || pressed(Key::Enter) {
            let (start, width, _) = drawing.joins().nth(index)?;
            let x = (start + width / 2.0).fract();
            return self.add(
                drawing,
                pos2(x as f32, drawing.level_at(x) as f32),
                messages,
            );
        }
        if pressed(Key::PageUp) || pressed(Key::PageDown) {
            let lift = if pressed(Key::PageUp) { 0.05 } else { -0.05 };
            return edits::bend(drawing, index, 0.5, lift * gesture_speed(ui));
        }
        let step =
            claim_arrows(ui, &response) * self.cell().unwrap_or(KEY_STEP * gesture_speed(ui));
        edits::move_point(drawing, index, self.snap(value + step)).filter(|_| step != Vec2::ZERO)
    }
}
