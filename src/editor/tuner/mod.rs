//! The Tuner page: the drone and the tuning, beside a view for the player or for the maker of a
//! sample set.

mod bars;
mod bench;
mod bench_view;
mod drone;
mod player;
mod strobe;
#[cfg(test)]
mod tests;
mod text;
mod tuning;

pub use bench::BenchContext;

use super::chooser::Chooser;
use super::document::Document;
use super::history::Direction;
use super::layout::Cut;
use super::pitches::Pitches;
use super::standalone::Standalone;
use super::theme::{self, CONTROL_HEIGHT, CORNER, GAP, SIDE_WIDTH};
use super::widgets::{KnobContext, Panel, tabs};
use super::workers::Workers;
use crate::link::Status;
use crate::synth::player::Remote;
use bench::Bench;
use bench_view::BenchView;
use egui::{Rect, Ui};
use player::PlayerView;
use serde::{Deserialize, Serialize};
use tuning::TuningPanel;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum View {
    Player,
    SampleSet,
}

/// It outlives the window, and so do unsaved nudges.
pub struct TunerPage {
    /// `None` until the page is first shown.
    view: Option<View>,
    tuning: TuningPanel,
    player: PlayerView,
    bench: Bench,
    bench_view: BenchView,
}

impl TunerPage {
    pub fn new(player: Remote) -> Self {
        Self {
            view: None,
            tuning: TuningPanel::default(),
            player: PlayerView::default(),
            bench: Bench::new(player),
            bench_view: BenchView::default(),
        }
    }

    /// Silences the recording.
    pub fn stop(&mut self) {
        self.bench.playback.stop();
    }

    /// Keeps the bench's work going. Call it in every frame, whichever page is shown.
    pub fn update(&mut self, ui: &Ui, cx: &mut BenchContext, shows_bench: bool) {
        self.bench.update(ui, cx, shows_bench);
    }

    /// Call it in every frame too, before the document ends its own.
    pub fn follow_drone(&mut self, doc: &mut Document, status: &Status) {
        self.player.on_string.follow(doc, status);
    }

    /// Call it in every frame too, once the document has ended its own.
    pub fn end_frame(&mut self, doc: &Document, shows_bench: bool) {
        (self.bench.timeline).follow_settings(
            (doc.history.steps_made, doc.history.undo.len()),
            shows_bench,
        );
    }

    pub fn is_on_bench(&self) -> bool {
        self.view == Some(View::SampleSet)
    }

    /// Whether the bench has anything to undo or to redo.
    pub fn can_go(&self, direction: Direction) -> bool {
        self.bench.timeline.can_go(direction)
    }

    /// Undoes or redoes on the bench.
    pub fn go(&mut self, direction: Direction) {
        self.bench.go(direction);
    }

    /// Returns a hint for the status line.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        chooser: &mut Chooser,
        app: Option<&Standalone>,
    ) -> &'static str {
        let left = rect.cut_left(SIDE_WIDTH);
        rect.cut_left(GAP);
        let [upper, lower] = left.rows(GAP);
        let pitches = Pitches::of(cx.doc, &cx.activity.status);
        drone::show(ui, upper, cx, &pitches);
        self.tuning.show(ui, lower, cx, workers, chooser);

        ui.painter().rect_filled(rect, CORNER + 2.0, theme::PANEL);
        let mut body = rect.shrink(GAP);
        let mut bar = body.cut_top(CONTROL_HEIGHT + 2.0);
        body.cut_top(GAP);
        let view = self.choose_view(ui, bar.cut_left(190.0), app);
        bar.cut_left(2.0 * GAP);
        let (panel, status) = (Panel { bar, body }, &cx.activity.status);
        match view {
            View::Player => self.player.show(ui, panel, cx.doc, status, app),
            View::SampleSet => {
                let cx = &mut BenchContext {
                    doc: cx.doc,
                    status,
                    messages: cx.messages,
                    workers,
                    memory: app.map(|app| &*app.memory),
                };
                self.bench_view
                    .show(ui, panel, cx, chooser, &mut self.bench)
            }
        }
    }

    fn choose_view(&mut self, ui: &Ui, rect: Rect, app: Option<&Standalone>) -> View {
        // Under `--listen` the input is wanted from the start.
        let recalled = || {
            app.filter(|app| !app.input.is_wanted())?
                .memory
                .recall("tuner_view")
        };
        let before = self.view.or_else(recalled).unwrap_or(View::Player);
        let help = "Tunes an instrument as you play it, or the recordings of a sample set.";
        let mut index = before as usize;
        tabs(
            ui,
            rect,
            ["View", help],
            &["Player", "Sample set"],
            &mut index,
        );
        let view = [View::Player, View::SampleSet][index];
        if view != before {
            self.stop();
        }
        if let Some(app) = app.filter(|_| self.view != Some(view)) {
            app.memory.remember("tuner_view", &view);
        }
        *self.view.insert(view)
    }
}
