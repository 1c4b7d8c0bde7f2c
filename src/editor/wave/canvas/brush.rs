//! The tool that paints level steps, one for each cell of the grid.

use super::{Canvas, Scene};
use crate::editor::theme;
use crate::editor::wave::field::percent;
use crate::editor::wave::pieces;
use crate::editor::widgets::{claim_arrows, drag_motion, paint_focus};
use crate::synth::waves::drawing::{Drawing, Join, MAX_POINTS, Point};
use egui::{CursorIcon, Event, Key, Pos2, Response, pos2};

/// The steps in a cycle while nothing snaps.
const USUAL_STEPS: u8 = 16;

#[derive(Default)]
pub struct Brush {
    /// Where it last painted, or where the keys have taken it.
    at: Pos2,
}

impl Canvas {
    pub(super) fn step_count(&self) -> u8 {
        self.grid.unwrap_or(USUAL_STEPS)
    }

    fn step_at(&self, x: f32) -> u8 {
        ((x * f32::from(self.step_count())) as u8).min(self.step_count() - 1)
    }

    /// The position that lies a `share` of the way through a step.
    fn within_step(&self, step: u8, share: f32) -> f32 {
        (f32::from(step) + share) / f32::from(self.step_count())
    }

    /// The middle of the brush's step, on the drawing.
    pub(super) fn step_place(&self, drawing: &Drawing) -> Pos2 {
        let x = self.within_step(self.step_at(self.brush.at.x), 0.5);
        pos2(x, drawing.level_at(x.into()) as f32)
    }

    pub(super) fn step_words(&self, drawing: &Drawing) -> String {
        let (place, count) = (self.step_place(drawing), self.step_count());
        let (number, level) = (self.step_at(place.x) + 1, percent(place.y));
        format!("step {number} of {count}, level {level}")
    }

    /// Handles the gestures, and marks the brush's step. Returns the drawing if it was painted on.
    pub(super) fn paint_steps(&mut self, scene: &mut Scene, ground: &Response) -> Option<Drawing> {
        let Scene {
            ui, plot, drawing, ..
        } = *scene;
        if ground.hovered() {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
        let stroke = match ground.interact_pointer_pos() {
            Some(pointer) => self.brush_by_pointer(scene, ground, pointer),
            None => self.brush_by_keys(scene, ground),
        };
        paint_focus(ui, ground);
        if ground.has_focus() {
            let place = self.step_place(drawing);
            let end = |share| pos2(self.within_step(self.step_at(place.x), share), place.y);
            plot.line(&[end(0.0), end(1.0)], 4.0, theme::CAUTION);
        }
        let painted = self.painted(drawing, stroke?);
        if painted.is_none() {
            scene.messages.notice(format!(
                "There is no room for a step: the most is {MAX_POINTS} points. Delete some."
            ));
        }
        painted
    }

    /// The ends of this frame's stroke.
    fn brush_by_pointer(
        &mut self,
        scene: &Scene,
        ground: &Response,
        to: Pos2,
    ) -> Option<[Pos2; 2]> {
        let place = |at: Pos2| self.view.rect().clamp(scene.plot.to_value(at));
        // In a slow frame, the pointer may have moved on since the button was let go.
        let let_go_at = |event: &Event| match event {
            Event::PointerButton { pos, pressed, .. } if !pressed => Some(*pos),
            _ => None,
        };
        let to = (scene
            .ui
            .input(|input| input.events.iter().find_map(let_go_at)))
        .unwrap_or(to);
        let from = if ground.clicked() {
            place(to)
        } else {
            drag_motion(scene.ui, ground)?;
            let origin = scene.ui.input(|input| input.pointer.press_origin());
            (origin.filter(|_| ground.drag_started())).map_or(self.brush.at, place)
        };
        ground.request_focus();
        self.brush.at = place(to);
        Some([from, self.brush.at])
    }

    /// Page Up and Down take a step to the top and the bottom, which is all that a gate needs.
    fn brush_by_keys(&mut self, scene: &Scene, ground: &Response) -> Option<[Pos2; 2]> {
        let (ui, from) = (scene.ui, self.step_place(scene.drawing));
        let pressed = |key| ground.has_focus() && ui.input(|input| input.key_pressed(key));
        let (arrows, is_entered) = (claim_arrows(ui, ground), ground.clicked());
        let cells = arrows.x + f32::from(is_entered);
        let x = (pressed(Key::Home).then_some(0.0))
            .or(pressed(Key::End).then_some(1.0))
            .unwrap_or(from.x + cells / f32::from(self.step_count()));
        let level = (pressed(Key::PageUp).then_some(1.0))
            .or(pressed(Key::PageDown).then_some(-1.0))
            .or((arrows.y != 0.0 || is_entered).then(|| from.y + arrows.y * self.key_step(ui).y));
        if x != from.x || level.is_some() {
            self.brush.at.x = x.clamp(0.0, 1.0);
            self.view.reveal(self.step_place(scene.drawing));
            ui.request_repaint();
        }
        Some([pos2(self.brush.at.x, level?); 2])
    }

    /// Each step that the stroke passes takes its level there. The one where it ends takes the last.
    fn painted(&self, drawing: &Drawing, [from, to]: [Pos2; 2]) -> Option<Drawing> {
        let [first, last] = [from, to].map(|end| self.step_at(end.x));
        (first.min(last)..=first.max(last)).try_fold(*drawing, |drawing, step| {
            let share = f32::from(step.abs_diff(last)) / f32::from(first.abs_diff(last).max(1));
            let y = self.snap(to.lerp(from, share)).y.clamp(-1.0, 1.0);
            let ends = [0.0, 1.0].map(|share| Point {
                x: self.within_step(step, share),
                y,
                join: Join::Step,
            });
            pieces::overdrawn(&drawing, ends.into(), 0.0)
        })
    }
}
