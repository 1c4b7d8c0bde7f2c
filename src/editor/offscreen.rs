//! The editor without a window, for the benchmark.

use super::page::Page;
use super::root::Editor;
use super::synth_page::Tab;
use super::theme;
use crate::link::{Link, WindowSize};
use crate::synth::params::{Choice, Filter, FilterMode, Osc, Shape};
use crate::synth::waves::drawing::{Drawing, Join, MAX_POINTS, Point};
use crate::synth::waves::wavetable::{FRAMES, Wavetable};
use egui::{Context, Pos2, RawInput, Rect};

/// One page of the editor at 100%, with the fullest custom waves and every plot filled.
pub struct Offscreen {
    /// The page's name, or the tab's.
    pub name: &'static str,
    ctx: Context,
    editor: Editor,
}

impl Offscreen {
    /// One for each tab of the Synth page, and for each other page.
    pub fn pages() -> Vec<Self> {
        let tabs = Tab::ALL.map(|tab| (tab.name(), Page::Synth, tab));
        let others = Page::ALL.into_iter().filter(|page| *page != Page::Synth);
        let views = tabs
            .into_iter()
            .chain(others.map(|page| (page.name(), page, Tab::Voice)));
        views.filter_map(Self::new).collect()
    }

    fn new((name, page, tab): (&'static str, Page, Tab)) -> Option<Self> {
        let mut editor = Editor::new(Link::new().0)?;
        (editor.page, editor.synth.tab) = (page, tab);
        let points: [Point; MAX_POINTS] = std::array::from_fn(|n| Point {
            x: n as f32 / MAX_POINTS as f32,
            y: (n as f32).sin(),
            join: Join::Curve([0.1, -0.1]),
        });
        let table = Wavetable::new(&vec![Drawing::new(&points).ok()?; *FRAMES.end()]).ok()?;
        editor
            .doc
            .set_drawings(std::array::from_fn(|_| table.clone()));
        editor.doc.set(Osc::Shape.of(0), Shape::Custom.value());
        editor
            .doc
            .set(Filter::Mode.of(0), FilterMode::LowPass24.value());
        let ctx = Context::default();
        theme::install(&ctx);
        let mut offscreen = Self { name, ctx, editor };
        // The first frame starts the measurements that the later ones show.
        offscreen.lay_out();
        offscreen.editor.workers.finish();
        Some(offscreen)
    }

    /// Lays out one frame and turns it into triangles. Returns how many there are.
    pub fn lay_out(&mut self) -> usize {
        let size = WindowSize::DESIGN.sides().into();
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
            ..RawInput::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.editor.show(ui));
        output.textures_delta.clear();
        let meshes = self.ctx.tessellate(output.shapes, output.pixels_per_point);
        let triangles = |clipped: &egui::ClippedPrimitive| match &clipped.primitive {
            egui::epaint::Primitive::Mesh(mesh) => mesh.indices.len() / 3,
            egui::epaint::Primitive::Callback(_) => 0,
        };
        meshes.iter().map(triangles).sum()
    }
}
