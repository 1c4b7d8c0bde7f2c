//! The wave editor. It shows an oscillator's wave, and a change to a built-in one makes it custom.

mod canvas;
mod edits;
mod shapes;

pub use shapes::{built_in, heard, outline};

use super::chooser::Request;
use super::layout::Cut;
use super::model::Model;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::plot::Plot;
use super::widgets::{Button, dimmed, dropdown, label, panel, slider, tabs};
use super::workers::Task;
use crate::files::cycle;
use crate::synth::drawing::{Drawing, Join};
use crate::synth::params::{Choice, Label, Osc, Shape};
use canvas::Canvas;
use egui::{Align, Key, Rect, Ui};

const IMPORT: Request = Request {
    title: "Import a single cycle",
    extensions: &["wav"],
    allows_folder: false,
};
const GRIDS: [Option<u8>; 6] = [None, Some(4), Some(8), Some(12), Some(16), Some(32)];
const SIDES: [&str; 2] = ["A", "B"];
const ARROWS: [Key; 4] = [
    Key::ArrowLeft,
    Key::ArrowRight,
    Key::ArrowUp,
    Key::ArrowDown,
];

#[derive(Default)]
pub struct WaveEditor {
    osc: usize,
    side: usize,
    canvas: Canvas,
    /// The wave and what to say of it, or why there is none.
    import: Task<Result<(Drawing, String), String>>,
}

impl WaveEditor {
    pub fn select_oscillator(&mut self, osc: usize) {
        self.osc = osc;
    }

    fn is_custom(&self, model: &Model) -> bool {
        model.values.choice::<Shape>(Osc::Shape.of(self.osc)) == Shape::Custom
    }

    fn drawing(&self, model: &Model) -> Drawing {
        shapes::sides(&model.patch(), self.osc)[self.side]
    }

    fn commit(&self, model: &mut Model, drawing: Drawing) {
        if !self.is_custom(model) {
            model.set(Osc::Shape.of(self.osc), Shape::Custom.value());
            model.set(Osc::Morph.of(self.osc), 100.0 * self.side as f32);
        }
        let mut drawings = model.stored.drawings.clone();
        drawings[self.osc] = drawings[self.osc].with_frame(self.side, drawing);
        model.set_drawings(drawings);
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, model: &mut Model) {
        let mut panel = panel(ui, rect, "Wave");
        self.top_bar(ui, panel.bar, model);
        let bottom_bar = panel.body.cut_bottom(CONTROL_HEIGHT);
        panel.body.cut_bottom(GAP);

        // The margins also show a curve that swings a little past the points.
        let mut plot = Plot::new(ui, panel.body, 16.0, 0.0..=1.0, -1.0..=1.0);
        plot.inset(egui::vec2(0.0, 8.0), 8.0);
        self.paint_waves(&plot, model);
        let hint = panel.body.cut_bottom(18.0).shrink2(egui::vec2(16.0, 0.0));
        label(
            ui,
            hint,
            Align::Center,
            &self.hint(model),
            theme::SMALL,
            theme::FAINT,
        );
        let drawing = self.drawing(model);
        let changed = self.canvas.show(ui, &plot, &drawing, &mut model.messages);
        if let Some(changed) = changed.filter(|changed| *changed != drawing) {
            if ui.input(|input| ARROWS.iter().any(|key| input.key_pressed(*key))) {
                model.mark_nudge();
            }
            self.commit(model, changed);
        }
        self.bottom_bar(ui, bottom_bar, model);
        self.follow_import(model);
    }

    fn paint_waves(&self, plot: &Plot, model: &Model) {
        let cells = self.canvas.grid.unwrap_or(4);
        for line in (0..=cells).map(|n| f32::from(n) / f32::from(cells)) {
            plot.rule_x(line, theme::GRID);
            plot.rule_y(2.0 * line - 1.0, theme::GRID);
        }
        plot.rule_y(0.0, theme::RAISED);
        let (patch, steps) = (model.patch(), plot.frame.width() as u16 / 2);
        let sides = shapes::sides(&patch, self.osc);
        let [edited, other] = [self.side, 1 - self.side].map(|side| outline(&sides[side], steps));
        if self.is_custom(model) {
            plot.line(&other, 1.0, theme::HOVERED);
        }
        plot.line(&edited, 1.2, theme::TEXT.gamma_multiply(0.8));
        let heard = heard(&patch, self.osc, steps);
        plot.fill(&heard, 0.0, theme::ACCENT.gamma_multiply(0.3));
        plot.line(&heard, 7.0, theme::ACCENT.gamma_multiply(0.08));
        plot.line(&heard, 2.2, theme::ACCENT);
    }

    /// Says why an edit would not be heard, or else how to make one.
    fn hint(&self, model: &Model) -> String {
        let morph = model.values.get(Osc::Morph.of(self.osc));
        if !model.values.is_on(Osc::Level.of(self.osc)) {
            format!("Raise the level of Osc {} to hear this wave", self.osc + 1)
        } else if self.is_custom(model) && morph == 100.0 * (1 - self.side) as f32 {
            format!(
                "Move the morph towards {} to hear this wave",
                SIDES[self.side]
            )
        } else {
            "Drag a point to move it, or the line to bend it. Double-click to add or delete a point.".into()
        }
    }

    fn top_bar(&mut self, ui: &Ui, mut bar: Rect, model: &mut Model) {
        let name_and_help = ["Edit", "Shows this oscillator's wave."];
        tabs(
            ui,
            bar.cut_left(104.0),
            name_and_help,
            &["Osc 1", "Osc 2"],
            &mut self.osc,
        );
        let [snap, start, import] = bar.cut_right(276.0).columns(GAP);

        let grid_name =
            |grid: Option<u8>| grid.map_or("No snap".into(), |cells| format!("Snap 1/{cells}"));
        let texts = [
            "Snap",
            "The grid that points snap to.",
            &grid_name(self.canvas.grid),
        ];
        if let (_, Some(index)) = dropdown(ui, snap, texts, &GRIDS.map(grid_name)) {
            self.canvas.grid = GRIDS[index];
        }

        let width = model.values.get(Osc::Width.of(self.osc)) / 100.0;
        let named =
            |(shape, label): (&Shape, &Label)| Some((label.name.into(), built_in(*shape, width)?));
        let mut starts: Vec<(String, Drawing)> = Shape::ALL
            .iter()
            .zip(Shape::LABELS)
            .filter_map(named)
            .collect();
        let other = 1 - self.side;
        starts.push((
            format!("Copy of {}", SIDES[other]),
            model.stored.drawings[self.osc][other],
        ));
        let names: Vec<&String> = starts.iter().map(|(name, _)| name).collect();
        let texts = [
            "Start from",
            "Replaces this wave with a shape to work on.",
            "Start from",
        ];
        if let (_, Some(index)) = dropdown(ui, start, texts, &names) {
            self.commit(model, starts[index].1);
        }

        let button = Button::new("Import…", "Fits this wave to a single-cycle WAV file.");
        if button
            .enabled(!self.import.is_pending())
            .show(ui, import)
            .clicked()
        {
            model.chooser.open(IMPORT);
        }
    }

    fn bottom_bar(&mut self, ui: &mut Ui, mut bar: Rect, model: &mut Model) {
        let name_and_help = ["Edit wave", "Edits this end of the morph."];
        tabs(
            ui,
            bar.cut_left(60.0),
            name_and_help,
            &SIDES,
            &mut self.side,
        );
        bar.cut_left(GAP);
        let delete = bar.cut_right(56.0);
        let joins = bar
            .cut_right(150.0 + 2.0 * GAP)
            .shrink2(egui::vec2(GAP, 0.0));
        bar.cut_right(2.0 * GAP);
        dimmed(ui, !self.is_custom(model), |ui| {
            slider(ui, bar, model, Osc::Morph.of(self.osc), "Morph A to B")
        });

        let drawing = self.drawing(model);
        let index = self.canvas.selected.min(drawing.points().len() - 1);
        let options = [Join::Line, edits::eased(&drawing, index), Join::Step];
        let kind = std::mem::discriminant(&drawing.points()[index].join);
        let before = options
            .iter()
            .position(|join| std::mem::discriminant(join) == kind)
            .unwrap_or(0);
        let mut after = before;
        let name_and_help = ["Join", "How the selected point joins the next."];
        tabs(
            ui,
            joins,
            name_and_help,
            &["Line", "Curve", "Step"],
            &mut after,
        );
        let rejoined = edits::set_join(&drawing, index, options[after]).filter(|_| after != before);

        let fewer = edits::delete_point(&drawing, index);
        let button = Button::new("Delete point", "Deletes the selected point.").text("Delete");
        let is_deleted = button.enabled(fewer.is_some()).show(ui, delete).clicked();
        if let Some(changed) = rejoined.or(fewer.filter(|_| is_deleted)) {
            self.commit(model, changed);
        }
    }

    fn follow_import(&mut self, model: &mut Model) {
        if let Some(path) = model.chooser.take(IMPORT) {
            self.import = model.workers.spawn(move || {
                let fit = cycle::import(&path).map_err(|error| error.to_string())?;
                let name = path.file_name().unwrap_or_default().display();
                let (points, error_db) = (fit.drawing.points().len(), fit.error_db);
                Ok((
                    fit.drawing,
                    format!("Fitted {name} with {points} points. The error is {error_db:.1} dB."),
                ))
            });
        }
        match self.import.take() {
            Some(Ok((drawing, report))) => {
                self.commit(model, drawing);
                model.set(Osc::Morph.of(self.osc), 100.0 * self.side as f32);
                model.messages.notice(report);
            }
            Some(Err(error)) => model.messages.error(error),
            None => {}
        }
    }
}
