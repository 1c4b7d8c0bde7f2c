//! The surface on which a drawing is made, with its tools. It turns gestures into a new drawing,
//! and knows nothing of what that is for.

mod brush;
mod chosen;
mod pencil;
mod point_bar;
mod points;
mod view;

use super::shapes;
use crate::editor::layout::Cut;
use crate::editor::messages::Messages;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{dropdown, gesture_speed, tabs};
use crate::synth::waves::drawing::Drawing;
use brush::Brush;
use chosen::Chosen;
use egui::{Pos2, Rangef, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use pencil::Pencil;
use points::Drag;
use view::View;

/// How near the pointer must come to a point, in screen points.
const REACH: f32 = 9.0;
/// An arrow key's step where there is no grid, as a share of the view.
const KEY_STEP: f32 = 0.01;
const GRIDS: [Option<u8>; 6] = [None, Some(4), Some(8), Some(12), Some(16), Some(32)];
const SCROLL_BAR_HEIGHT: f32 = 10.0;

const POINT_KEYS: &str = if cfg!(target_os = "macos") {
    "The arrows move the point. Cmd+Left or Right goes to another, and selects with Shift. Enter adds a point."
} else {
    "The arrows move the point. Ctrl+Left or Right goes to another, and selects with Shift. Enter adds a point."
};
const PENCIL_KEYS: &str =
    "Drag to draw. Or move the pencil with the arrows, and put it down and lift it with Enter.";
const BRUSH_KEYS: &str = "Drag to paint steps, as many as Snap gives. Or pick one with Left and Right, and set it with Up and Down. Enter repeats it.";

#[derive(Clone, Copy, Default, PartialEq)]
enum Tool {
    #[default]
    Points,
    Pencil,
    Steps,
}

#[derive(Default)]
pub struct Canvas {
    tool: Tool,
    /// Points snap to this many cells across and up.
    grid: Option<u8>,
    view: View,
    chosen: Chosen,
    /// Of the drawing that `chosen` refers to.
    point_count: usize,
    drag: Drag,
    pencil: Pencil,
    brush: Brush,
    is_pointed_at: bool,
}

/// What a tool works with, for one frame.
struct Scene<'a> {
    ui: &'a Ui,
    plot: &'a Plot,
    drawing: &'a Drawing,
    messages: &'a mut Messages,
}

impl Canvas {
    /// The positions that are in view.
    pub fn span(&self) -> Rangef {
        self.view.rect().x_range()
    }

    /// Lets go of the selected points, since the next drawing is another.
    pub fn deselect(&mut self) {
        self.chosen = Chosen::only(self.chosen.current());
    }

    /// How to use the present tool.
    pub fn hint(&self, ui: &Ui) -> &'static str {
        let current = points::point_id(ui, self.chosen.current());
        let has_focus = ui.memory(|memory| memory.has_focus(current));
        match self.tool {
            Tool::Pencil => PENCIL_KEYS,
            Tool::Steps => BRUSH_KEYS,
            Tool::Points if has_focus && !self.is_pointed_at => POINT_KEYS,
            Tool::Points => {
                "Drag a point, the line, or a box round several points. A double click adds or deletes a point. The wheel zooms."
            }
        }
    }

    /// The tools, the grid and the zoom.
    pub fn tool_bar(
        &mut self,
        ui: &mut Ui,
        mut bar: Rect,
        drawing: &Drawing,
        messages: &mut Messages,
    ) {
        self.follow(drawing);
        let mut tool = self.tool as usize;
        let help = "Points moves single points. Pencil draws freehand, and turns the stroke into points. Steps paints level steps.";
        tabs(
            ui,
            bar.cut_left(132.0),
            ["Tool", help],
            &["Points", "Pencil", "Steps"],
            &mut tool,
        );
        self.tool = [Tool::Points, Tool::Pencil, Tool::Steps][tool];
        bar.cut_left(4.0);

        let name = |grid: Option<u8>| grid.map_or("No snap".into(), |n| format!("Snap 1/{n}"));
        let help =
            "Holds the points that you move to a grid, and gives the width of a painted step.";
        let texts = ["Snap", help, &name(self.grid)];
        if let (_, Some(index)) = dropdown(ui, bar.cut_left(84.0), texts, &GRIDS.map(name)) {
            self.grid = GRIDS[index];
        }
        bar.cut_left(GAP);
        let about = match self.tool {
            Tool::Points => points::place(&drawing.points()[self.chosen.current()]),
            Tool::Pencil => self.pencil.at(),
            Tool::Steps => self.step_place(drawing),
        };
        let room = bar.cut_left((bar.width() - GAP).min(242.0));
        self.view.controls(ui, room, about, messages);
    }

    /// Paints the grid, whatever `paint_behind` adds, and the drawing. Handles the gestures, and
    /// returns the drawing if they changed it.
    pub fn show(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        (name, drawing): (&str, &Drawing),
        messages: &mut Messages,
        paint_behind: impl FnOnce(&Plot),
    ) -> Option<Drawing> {
        self.follow(drawing);
        // The margins also show a curve that swings a little past the points.
        let view = self.view.rect();
        let mut plot = Plot::new(ui, rect, 10.0, view.x_range(), view.y_range());
        plot.inset(vec2(36.0, 10.0 + SCROLL_BAR_HEIGHT), 0.0);
        plot.frame.max.x -= 8.0;
        self.view.paint_grid(&plot, self.ruling());
        if self.view.zoom().max_elem() > 1.001 {
            plot.clip_to_frame();
        }
        paint_behind(&plot);
        let line = shapes::outline_within(drawing, self.span(), plot.frame.width() as u16 / 2);
        plot.line(&line, 1.2, theme::TEXT.gamma_multiply(0.85));

        let (sense, name) = match self.tool {
            Tool::Points => (Sense::CLICK | Sense::DRAG, name.into()),
            Tool::Pencil => (
                Sense::click_and_drag(),
                format!("{name}, {}", self.pencil.words()),
            ),
            Tool::Steps => (
                Sense::click_and_drag(),
                format!("{name}, {}", self.step_words(drawing)),
            ),
        };
        let ground = ui.interact(
            plot.frame.expand(REACH),
            ui.scope_id().with("canvas"),
            sense,
        );
        ground.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, &name));
        self.is_pointed_at = ground.contains_pointer();
        let hint = self.hint(ui);
        ui.accesskit_node_builder(ground.id, |node| node.set_description(hint));
        let scene = &mut Scene {
            ui,
            plot: &plot,
            drawing,
            messages,
        };
        let changed = match self.tool {
            Tool::Points => self.edit_points(scene, &ground),
            Tool::Pencil => self.draw(scene, &ground),
            Tool::Steps => self.paint_steps(scene, &ground),
        };
        self.view.follow_pointer(ui, &ground, &plot);
        let bar = rect.cut_bottom(SCROLL_BAR_HEIGHT + 1.0).y_range();
        (self.view).scroll_bar(ui, Rect::from_x_y_ranges(plot.frame.x_range(), bar));
        let changed = changed.filter(|changed| changed != drawing)?;
        self.point_count = changed.points().len();
        Some(changed)
    }

    /// Points that came or went elsewhere, as by Undo, leave the selection meaningless.
    fn follow(&mut self, drawing: &Drawing) {
        let count = drawing.points().len();
        if std::mem::replace(&mut self.point_count, count) != count {
            self.chosen = Chosen::only(self.chosen.current().min(count - 1));
        }
    }

    /// The cells of the grid that is painted.
    fn ruling(&self) -> Option<Vec2> {
        let steps = || vec2(f32::from(self.step_count()).recip(), 0.5);
        self.cell().or((self.tool == Tool::Steps).then(steps))
    }

    fn cell(&self) -> Option<Vec2> {
        self.grid.map(|cells| vec2(1.0, 2.0) / f32::from(cells))
    }

    fn snap(&self, at: Pos2) -> Pos2 {
        self.cell()
            .map_or(at, |cell| ((at.to_vec2() / cell).round() * cell).to_pos2())
    }

    fn key_step(&self, ui: &Ui) -> Vec2 {
        (self.cell()).unwrap_or(KEY_STEP * gesture_speed(ui) * self.view.rect().size())
    }
}
