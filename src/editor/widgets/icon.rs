//! Small line drawings, which stay sharp at any zoom.

use egui::{Color32, Mesh, Painter, Pos2, Stroke, Vec2, vec2};

/// Polylines, in points from the icon's centre.
#[derive(Clone)]
pub struct Icon(Vec<Vec<Vec2>>);

impl Icon {
    fn of(lines: &[&[[f32; 2]]]) -> Self {
        let line = |points: &&[[f32; 2]]| points.iter().map(Vec2::from).collect();
        Self(lines.iter().map(line).collect())
    }

    fn mirrored(mut self) -> Self {
        self.0.iter_mut().flatten().for_each(|p| p.x = -p.x);
        self
    }

    pub fn previous() -> Self {
        Self::of(&[&[[2.0, -4.5], [-2.5, 0.0], [2.0, 4.5]]])
    }

    pub fn next() -> Self {
        Self::previous().mirrored()
    }

    pub fn down() -> Self {
        Self::of(&[&[[-3.0, -1.5], [0.0, 1.5], [3.0, -1.5]]])
    }

    pub fn up() -> Self {
        Self::of(&[
            &[[-4.0, -1.0], [0.0, -5.0], [4.0, -1.0]],
            &[[0.0, -5.0], [0.0, 5.0]],
        ])
    }

    pub fn close() -> Self {
        Self::of(&[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]])
    }

    pub fn plus() -> Self {
        Self::of(&[&[[-4.5, 0.0], [4.5, 0.0]], &[[0.0, -4.5], [0.0, 4.5]]])
    }

    pub fn copy() -> Self {
        let corner = [-5.0, -2.0];
        Self::of(&[
            &[corner, [2.0, -2.0], [2.0, 5.0], [-5.0, 5.0], corner],
            &[[-2.0, -5.0], [5.0, -5.0], [5.0, 2.0]],
        ])
    }

    pub fn bin() -> Self {
        Self::of(&[
            &[[-5.0, -3.0], [5.0, -3.0]],
            &[[-1.8, -5.3], [1.8, -5.3]],
            &[[-3.8, -3.0], [-3.0, 5.0], [3.0, 5.0], [3.8, -3.0]],
        ])
    }

    pub fn star() -> Self {
        let tip = |n: u8| {
            let radius = if n.is_multiple_of(2) { 6.0 } else { 2.7 };
            radius * Vec2::angled(std::f32::consts::PI * (0.2 * f32::from(n) - 0.5))
        };
        Self(vec![(0..=10).map(tip).collect()])
    }

    pub fn undo() -> Self {
        let mut icon = Self::of(&[&[[-2.5, -5.5], [-5.5, -2.5], [-2.5, 0.5]]]);
        let turn = (-4..=4).map(|n| Vec2::angled(n as f32 * std::f32::consts::FRAC_PI_8));
        let mut shaft = vec![vec2(-5.5, -2.5)];
        shaft.extend(turn.map(|spoke| vec2(1.5, 1.25) + 3.75 * spoke));
        shaft.push(vec2(-2.0, 5.0));
        icon.0.push(shaft);
        icon
    }

    pub fn redo() -> Self {
        Self::undo().mirrored()
    }

    pub fn folder() -> Self {
        let (a, b) = ([-5.5, 4.0], [-5.5, -4.5]);
        Self::of(&[&[a, b, [-1.5, -4.5], [0.0, -2.5], [5.5, -2.5], [5.5, 4.0], a]])
    }

    pub fn pencil() -> Self {
        let tip = [-5.0, 5.0];
        Self::of(&[&[tip, [-4.3, 1.7], [2.4, -5.0], [5.0, -2.4], [-1.7, 4.3], tip]])
    }

    /// One cycle, from points whose x runs from 0 to 1 and whose y from −1 to 1.
    pub fn wave(points: impl IntoIterator<Item = Pos2>) -> Self {
        let place = |p: Pos2| vec2(16.0 * (p.x - 0.5), -4.5 * p.y);
        Self(vec![points.into_iter().map(place).collect()])
    }

    /// Fills an icon that is one outline round its centre.
    pub fn fill(&self, painter: &Painter, centre: Pos2, color: Color32) {
        let mut mesh = Mesh::default();
        mesh.colored_vertex(centre, color);
        for (index, offset) in (1..).zip(self.0.iter().flatten()) {
            mesh.colored_vertex(centre + *offset, color);
            mesh.add_triangle(0, index - 1, index);
        }
        painter.add(mesh);
        self.paint(painter, centre, color);
    }

    pub fn paint(&self, painter: &Painter, centre: Pos2, color: Color32) {
        for line in &self.0 {
            let points = line.iter().map(|offset| centre + *offset).collect();
            painter.line(points, Stroke::new(1.3, color));
        }
    }
}
