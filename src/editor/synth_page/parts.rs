//! What the panels of the right column have in common.

use crate::editor::layout::Cut;
use crate::editor::routes;
use crate::editor::widgets::{KnobContext, Panel, panel, source_chip};
use crate::synth::params::Source;
use egui::{Rect, Ui, vec2};

/// A panel whose title is a source, to be dragged from there.
pub fn source_panel(ui: &Ui, rect: Rect, cx: &mut KnobContext, source: Source) -> Panel {
    let panel = panel(ui, rect, "");
    let chip = Rect::from_min_size(rect.min + vec2(6.0, 7.0), vec2(72.0, 18.0));
    source_chip(
        ui,
        chip,
        cx.doc,
        cx.shown_source,
        source,
        routes::name(source),
    );
    panel
}

/// Splits a panel's body into the place of its plot, and that of four knobs.
pub fn plot_and_knobs(mut body: Rect) -> (Rect, Rect) {
    let knobs = body.cut_right(4.0 * 52.0);
    body.cut_right(2.0);
    (body, knobs)
}
