//! The right of the Synth page: the envelopes, the LFOs, and the sources that come from the player.

mod envelope;
mod lfo;

use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{KnobContext, is_pointed_at_with_source, panel, source_chip};
use crate::synth::params::{AMP_ENV, ENVELOPES, MOD_ENV, Source};
use egui::{Rect, Ui, vec2};

const CHIP_HEIGHT: f32 = 18.0;
const TAB_WIDTH: f32 = 72.0;
const PLAYING_HEIGHT: f32 = 58.0;
/// Of the row of knobs under a plot.
const KNOBS_HEIGHT: f32 = 70.0;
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
const ENVELOPE_SOURCES: [Source; ENVELOPES] = {
    let mut sources = [Source::Off; ENVELOPES];
    (sources[AMP_ENV], sources[MOD_ENV]) = (Source::AmpEnv, Source::ModEnv);
    sources
};

/// Which envelope and which LFO are open.
#[derive(Default)]
pub struct Modulators {
    envelope: usize,
    lfo: usize,
}

/// The places of one modulator's plot and knobs.
struct Places {
    plot: Rect,
    knobs: Rect,
}

impl Modulators {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext) {
        let playing = rect.cut_bottom(PLAYING_HEIGHT);
        rect.cut_bottom(GAP);
        let [upper, lower] = rect.rows(GAP);
        let open = &mut self.envelope;
        let places = tabbed_panel(ui, upper, cx, "Envelope", &ENVELOPE_SOURCES, open);
        envelope::show(ui, places, cx, *open, ENVELOPE_SOURCES[*open]);
        let places = tabbed_panel(ui, lower, cx, "LFO", &Source::LFOS, &mut self.lfo);
        lfo::show(ui, places, cx, self.lfo);

        let body = panel(ui, playing, "From your playing").body;
        let chips = body.middle(CHIP_HEIGHT).columns::<{ PLAYING.len() }>(4.0);
        for ((source, text), chip) in PLAYING.into_iter().zip(chips) {
            source_chip(ui, chip, cx.doc, cx.shown_source, source, text);
        }
    }
}

/// A panel whose tabs are sources: a click opens one, and a drag takes it to a knob.
fn tabbed_panel(
    ui: &Ui,
    rect: Rect,
    cx: &mut KnobContext,
    title: &str,
    sources: &[Source],
    open: &mut usize,
) -> Places {
    let mut panel = panel(ui, rect, title);
    let knobs = panel.body.cut_bottom(KNOBS_HEIGHT);
    panel.body.cut_bottom(GAP);
    panel.body.cut_top(2.0);
    let mut tabs = rect.shrink2(vec2(GAP + 92.0, 0.0));
    (tabs.min.y, tabs.max.y) = (panel.bar.top() - 2.0, panel.bar.bottom() + 2.0);
    let before = *open;
    for (index, &source) in sources.iter().enumerate() {
        let tab = tabs.cut_left(TAB_WIDTH);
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
        plot: panel.body,
        knobs,
    }
}
