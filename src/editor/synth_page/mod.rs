//! The Synth page. The sound is made on the left, drawn in the middle and moved on the right.

mod envelope;
mod filter;
mod lfo;
mod oscillators;
mod parts;
mod route_list;

use super::alias::AliasPanel;
use super::chooser::Chooser;
use super::layout::Cut;
use super::theme::{GAP, SIDE_WIDTH};
use super::wave::WaveEditor;
use super::widgets::KnobContext;
use super::workers::Workers;
use crate::synth::params::{AMP_ENV, MOD_ENV};
use egui::{Rect, Ui};

/// Eight knobs.
const OSCILLATORS_WIDTH: f32 = 444.0;

#[derive(Default)]
pub struct SynthPage {
    wave: WaveEditor,
    alias: AliasPanel,
}

impl SynthPage {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        chooser: &mut Chooser,
    ) {
        let right: [Rect; 5] = rect.cut_right(SIDE_WIDTH).rows(GAP);
        rect.cut_right(GAP);
        let mut upper = rect.with_max_y(right[2].bottom());
        let mut lower = rect.with_min_y(right[3].top());
        let left: [Rect; 3] = upper.cut_left(OSCILLATORS_WIDTH).rows(GAP);
        upper.cut_left(GAP);

        for (osc, rect) in [left[0], left[1]].into_iter().enumerate() {
            if oscillators::oscillator_panel(ui, rect, cx, osc) {
                self.wave.select_oscillator(osc);
            }
        }
        oscillators::shared_panels(ui, left[2], cx);
        self.wave.show(ui, upper, cx, workers, chooser);
        filter::show(ui, right[0], cx);
        envelope::show(ui, right[1], cx, AMP_ENV);
        envelope::show(ui, right[2], cx, MOD_ENV);
        lfo::show(ui, right[3], cx, 0);
        lfo::show(ui, right[4], cx, 1);
        self.alias.show(ui, lower.cut_left(SIDE_WIDTH), cx, workers);
        lower.cut_left(GAP);
        route_list::show(ui, lower, cx);
    }

    pub fn forget_analysis(&mut self) {
        self.alias = AliasPanel::default();
    }
}
