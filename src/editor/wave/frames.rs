//! A table's frames in a row, to choose from and to drag into order, and the buttons that add and
//! delete them.

use super::shapes::outline;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, CORNER, GAP};
use crate::editor::widgets::{Button, Icon, claim_arrows, paint_focus, wheel_notches};
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::wavetable::{FRAMES, Wavetable};
use egui::{
    Key, Mesh, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

/// A narrower frame is too small for its wave, and shows its levels as shades instead.
const NARROWEST_PICTURE: f32 = 16.0;
const WIDEST: f32 = 64.0;
const SHADES: u8 = 16;

pub enum FrameAction {
    Change(Wavetable),
    /// Move Morph to the selected frame.
    Hear,
}

/// The cells of the frames, side by side from the left.
struct Cells {
    rect: Rect,
    width: f32,
    count: usize,
}

impl Cells {
    fn x(&self, frame: f32) -> f32 {
        self.rect.left() + frame * self.width
    }

    fn cell(&self, frame: usize) -> Rect {
        let left = self.x(frame as f32);
        self.rect.with_min_x(left).with_max_x(left + self.width)
    }

    fn at(&self, place: Pos2) -> usize {
        (((place.x - self.rect.left()) / self.width) as usize).min(self.count - 1)
    }
}

fn moved(table: &Wavetable, from: usize, to: usize) -> Option<Wavetable> {
    let mut order: Vec<usize> = (0..table.frames().len()).filter(|n| *n != from).collect();
    order.insert(to, from);
    table.rearranged(&order).ok().filter(|_| from != to)
}

/// The table with one frame there `times` times.
fn repeated(table: &Wavetable, frame: usize, times: usize) -> Option<Wavetable> {
    let copies = |n| std::iter::repeat_n(n, if n == frame { times } else { 1 });
    let order: Vec<usize> = (0..table.frames().len()).flat_map(copies).collect();
    table.rearranged(&order).ok()
}

/// `playing` is where Morph stands, in frames.
pub fn show(
    ui: &Ui,
    mut rect: Rect,
    table: &Wavetable,
    selected: &mut usize,
    playing: Option<f32>,
) -> Option<FrameAction> {
    let count = table.frames().len();
    let buttons = rect.cut_right(76.0).middle(24.0).columns::<3>(2.0);
    rect.cut_right(GAP);
    ui.painter().rect_filled(rect, CORNER, theme::WELL);
    let inside = rect.shrink(2.0);
    let cells = Cells {
        rect: inside,
        width: (inside.width() / count as f32).min(WIDEST),
        count,
    };
    let row = ui.interact(rect, ui.scope_id().with("frames"), Sense::click_and_drag());
    let pressed_at = ui
        .input(|input| input.pointer.press_origin())
        .or(row.interact_pointer_pos());
    if let Some(at) = pressed_at.filter(|_| row.drag_started() || row.clicked()) {
        // Enter also clicks, while the pointer may be anywhere.
        *selected = if rect.contains(at) {
            cells.at(at)
        } else {
            *selected
        };
        row.request_focus();
    }
    let pressed = |key| row.has_focus() && ui.input(|input| input.key_pressed(key));
    let steps = claim_arrows(ui, &row).x - wheel_notches(ui, &row);
    let stepped = (selected.saturating_add_signed(steps as isize)).min(count - 1);
    let landing = (row.interact_pointer_pos().map(|at| cells.at(at)))
        .filter(|_| row.dragged() || row.drag_stopped());
    let is_carried = row.has_focus() && ui.input(|input| input.modifiers.shift);
    let destination = landing
        .filter(|_| row.drag_stopped())
        .or(is_carried.then_some(stepped));
    let mut changed = destination.and_then(|to| moved(table, *selected, to));
    paint(ui, &cells, table, *selected, playing, landing);
    *selected = destination.unwrap_or(stepped);
    paint_focus(ui, &row);
    row.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("Frame {} of {count}", *selected + 1)),
        ..WidgetInfo::labeled(Role::ListBox, true, "Frames")
    });
    let is_heard = row.double_clicked() || pressed(Key::Enter);
    let is_deleted = pressed(Key::Delete) || pressed(Key::Backspace);
    let is_copied = pressed(Key::Insert);
    row.on_hover_text(
        "Click a frame to draw on it, double-click to hear it, or drag it to another place.",
    );

    let (has_room, has_spare) = (count < *FRAMES.end(), count > *FRAMES.start());
    let click = |place, name, help, icon: Icon, is_enabled| {
        Button::new(name, help)
            .icon(icon)
            .enabled(is_enabled)
            .show(ui, place)
            .clicked()
    };
    let is_added = click(
        buttons[0],
        "Add frame",
        "Adds a sine after this frame.",
        Icon::plus(),
        has_room,
    );
    let is_copied = click(
        buttons[1],
        "Copy frame",
        "Adds a copy after this frame.",
        Icon::copy(),
        has_room,
    ) || is_copied;
    let is_deleted = click(
        buttons[2],
        "Delete frame",
        "Deletes this frame.",
        Icon::bin(),
        has_spare,
    ) || is_deleted;
    if (is_added || is_copied) && has_room {
        changed = repeated(table, *selected, 2);
        *selected += 1;
        if is_added {
            changed = changed.map(|longer| longer.with_frame(*selected, Drawing::sine()));
        }
    } else if is_deleted && has_spare {
        changed = repeated(table, *selected, 0);
        *selected = (*selected).min(count - 2);
    }
    changed
        .map(FrameAction::Change)
        .or(is_heard.then_some(FrameAction::Hear))
}

fn paint(
    ui: &Ui,
    cells: &Cells,
    table: &Wavetable,
    selected: usize,
    playing: Option<f32>,
    landing: Option<usize>,
) {
    let painter = ui.painter_at(cells.rect.expand(2.0));
    let mut shades = Mesh::default();
    for (index, drawing) in table.frames().enumerate() {
        let cell = cells.cell(index);
        if cells.width < NARROWEST_PICTURE {
            add_shades(&mut shades, cell, drawing);
            continue;
        }
        let [ground, ink] = if index == selected {
            [theme::RAISED, theme::TEXT]
        } else {
            [theme::PANEL, theme::FAINT]
        };
        painter.rect_filled(cell.shrink2(vec2(1.0, 0.0)), 2.0, ground);
        let frame = cell.shrink2(vec2((0.12 * cells.width).max(3.0), 6.0));
        let place = |p: Pos2| frame.lerp_inside([p.x, 0.5 - 0.5 * p.y]);
        let line = outline(drawing, cells.width as u16 / 2)
            .into_iter()
            .map(place);
        painter.line(line.collect(), Stroke::new(1.0, ink));
    }
    painter.add(shades);
    let edge = Stroke::new(1.0, theme::TEXT);
    let mark = cells
        .cell(selected)
        .expand2(vec2((2.0 - cells.width / 2.0).max(0.0), 0.0));
    painter.rect_stroke(mark, 2.0, edge, StrokeKind::Inside);
    if let Some(frame) = playing {
        let tip = pos2(cells.x(frame + 0.5), cells.rect.bottom() - 4.0);
        let corners = vec![tip, tip + vec2(5.0, 6.0), tip + vec2(-5.0, 6.0)];
        painter.add(Shape::convex_polygon(
            corners,
            theme::ACCENT,
            Stroke::new(1.0, theme::WELL),
        ));
    }
    if let Some(to) = landing.filter(|to| *to != selected) {
        let x = cells.x(to as f32 + f32::from(to > selected));
        painter.vline(x, cells.rect.y_range(), Stroke::new(2.5, theme::ACCENT));
    }
}

/// One cycle from the top down, the lighter the higher it stands.
fn add_shades(mesh: &mut Mesh, cell: Rect, drawing: &Drawing) {
    // A gap would leave too little of a thin stripe.
    let gap = if cell.width() > 3.0 { 0.6 } else { 0.0 };
    for step in 0..=SHADES {
        let phase = f32::from(step) / f32::from(SHADES);
        let level = drawing.level_at(phase.clamp(0.01, 0.99).into()) as f32;
        let shade = theme::WELL.lerp_to_gamma(theme::FAINT, (0.5 + 0.5 * level).clamp(0.0, 1.0));
        let (first, y) = (
            mesh.vertices.len() as u32,
            egui::lerp(cell.y_range(), phase),
        );
        mesh.colored_vertex(pos2(cell.left(), y), shade);
        mesh.colored_vertex(pos2(cell.right() - gap, y), shade);
        if step > 0 {
            mesh.add_triangle(first - 2, first - 1, first);
            mesh.add_triangle(first - 1, first, first + 1);
        }
    }
}
