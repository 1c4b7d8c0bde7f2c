//! The Synth page. The sound is made on the left, drawn in the middle and moved on the right.

mod envelope;
mod filter;
mod lfo;
mod parts;
mod route_list;
mod sources;

use super::alias::AliasPanel;
use super::layout::Cut;
use super::model::Model;
use super::theme::GAP;
use super::wave::WaveEditor;
use crate::synth::params::{AMP_ENV, MOD_ENV};
use egui::{Rect, Ui};

/// Of the right column, and of the Tuner page's left one.
pub const SIDE_WIDTH: f32 = 348.0;
/// Eight knobs.
const SOURCES_WIDTH: f32 = 444.0;

#[derive(Default)]
pub struct SynthPage {
    wave: WaveEditor,
    alias: AliasPanel,
}

impl SynthPage {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, model: &mut Model) {
        let right: [Rect; 5] = rect.cut_right(SIDE_WIDTH).rows(GAP);
        rect.cut_right(GAP);
        let mut upper = rect.with_max_y(right[2].bottom());
        let mut lower = rect.with_min_y(right[3].top());
        let left: [Rect; 3] = upper.cut_left(SOURCES_WIDTH).rows(GAP);
        upper.cut_left(GAP);

        for (osc, rect) in [left[0], left[1]].into_iter().enumerate() {
            if sources::oscillator_panel(ui, rect, model, osc) {
                self.wave.select_oscillator(osc);
            }
        }
        sources::shared_panels(ui, left[2], model);
        self.wave.show(ui, upper, model);
        filter::show(ui, right[0], model);
        envelope::show(ui, right[1], model, AMP_ENV);
        envelope::show(ui, right[2], model, MOD_ENV);
        lfo::show(ui, right[3], model, 0);
        lfo::show(ui, right[4], model, 1);
        self.alias.show(ui, lower.cut_left(SIDE_WIDTH), model);
        lower.cut_left(GAP);
        route_list::show(ui, lower, model);
    }

    pub fn forget_analysis(&mut self) {
        self.alias = AliasPanel::default();
    }
}
