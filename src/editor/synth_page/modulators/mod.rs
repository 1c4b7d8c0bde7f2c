//! The right of the Synth page: the envelopes, the LFOs, and the sources that come from the player.

mod drawing;
mod envelope;
mod lfo;
mod stock;

use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::{KnobContext, is_pointed_at_with_source, panel, source_chip};
use crate::synth::params::Source;
use drawing::LfoEditor;
use egui::{Rect, Ui, vec2};

const CHIP_HEIGHT: f32 = 18.0;
const PLAYING_HEIGHT: f32 = 58.0;
/// Of the row of knobs under a plot.
const KNOBS_HEIGHT: f32 = 62.0;
/// The sources that have no panel of their own, and the text on their chips.
const PLAYING: [(Source, &str); 7] = [
    (Source::Velocity, "Velocity"),
    (Source::Key, "Key"),
    (Source::ModWheel, "Wheel"),
    (Source::Pressure, "Pressure"),
    (Source::Timbre, "Timbre"),
    (Source::Random, "Random"),
    (Source::Lane, "Lane"),
];

/// Which envelope and which LFO are open.
#[derive(Default)]
pub struct Modulators {
    envelope: usize,
    lfo: usize,
    editor: LfoEditor,
}

/// The places of one modulator's plot and controls.
struct Places {
    /// What the tabs leave of the title's row.
    corner: Rect,
    plot: Rect,
    /// A row of menus or sliders.
    row: Rect,
    knobs: Rect,
}

impl Modulators {
    /// The LFO tab, where the open LFO is drawn.
    pub fn show_drawing(&mut self, ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
        self.editor.show(ui, rect, cx, &mut self.lfo);
    }

    /// Returns whether the user asks to draw the open LFO.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext) -> bool {
        let playing = rect.cut_bottom(PLAYING_HEIGHT);
        rect.cut_bottom(GAP);
        let [upper, lower] = rect.rows(GAP);
        let open = &mut self.envelope;
        let places = tabbed_panel(ui, upper, cx, "Envelope", (&Source::ENVELOPES, 72.0), open);
        envelope::show(ui, places, cx, *open);
        let places = tabbed_panel(ui, lower, cx, "LFO", (&Source::LFOS, 62.0), &mut self.lfo);
        let wants_drawing = lfo::show(ui, places, cx, self.lfo);

        let body = panel(ui, playing, "From your playing").body;
        let chips = body.middle(CHIP_HEIGHT).columns::<{ PLAYING.len() }>(4.0);
        for ((source, text), chip) in PLAYING.into_iter().zip(chips) {
            source_chip(ui, chip, cx.doc, cx.shown_source, source, text);
        }
        wants_drawing
    }
}

/// A panel whose tabs are sources: a click opens one, and a drag takes it to a knob.
fn tabbed_panel(
    ui: &Ui,
    rect: Rect,
    cx: &mut KnobContext,
    title: &str,
    (sources, tab_width): (&[Source], f32),
    open: &mut usize,
) -> Places {
    let mut panel = panel(ui, rect, title);
    let knobs = panel.body.cut_bottom(KNOBS_HEIGHT);
    panel.body.cut_bottom(2.0);
    let row = panel.body.cut_bottom(CONTROL_HEIGHT);
    panel.body.cut_bottom(4.0);
    panel.body.cut_top(2.0);
    let before = *open;
    for (index, &source) in sources.iter().enumerate() {
        let tab = panel.bar.cut_left(tab_width).expand2(vec2(0.0, 2.0));
        if index == before {
            let underline =
                Rect::from_x_y_ranges(tab.x_range().shrink(8.0), tab.bottom()..=tab.bottom() + 2.0);
            (ui.painter()).rect_filled(underline, 1.0, theme::source_color(source));
        }
        let (place, name) = (
            tab.shrink(3.0).translate(vec2(0.0, -1.0)),
            routes::name(source),
        );
        let chip = source_chip(ui, place, cx.doc, cx.shown_source, source, name);
        if index != before && (chip.clicked() || is_pointed_at_with_source(ui, &chip)) {
            *open = index;
            ui.request_repaint();
        }
    }
    Places {
        corner: panel.bar,
        plot: panel.body,
        row,
        knobs,
    }
}
