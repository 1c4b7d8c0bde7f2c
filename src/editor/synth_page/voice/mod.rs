//! The Voice tab: the oscillators, what they share, and the filters that they pass.

mod filter;
mod filter_graph;
mod oscillator;
mod picture;
mod shared;

use crate::editor::alias::Aliasing;
use crate::editor::layout::Cut;
use crate::editor::spectrum::LiveSpectrum;
use crate::editor::theme::{GAP, NARROW_WIDTH};
use crate::editor::widgets::KnobContext;
use crate::editor::workers::Workers;
use crate::synth::params::OSCILLATORS;
use egui::{Rect, Ui};
use picture::WavePicture;

#[derive(Default)]
pub struct VoiceTab {
    pictures: [WavePicture; OSCILLATORS],
    /// The filter whose knobs are shown.
    filter: usize,
}

impl VoiceTab {
    /// Returns the oscillator whose wave the user asked to edit.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        aliasing: &mut Aliasing,
        live: &LiveSpectrum,
    ) -> Option<usize> {
        let mut side = rect.cut_right(NARROW_WIDTH);
        rect.cut_right(GAP);
        let anti_alias = side.cut_bottom(Aliasing::STRIP_HEIGHT);
        side.cut_bottom(GAP);
        let [unison, cross, sub, noise] = side.rows(GAP);

        let mut to_edit = None;
        for (osc, picture) in self.pictures.iter_mut().enumerate() {
            if oscillator::show(ui, rect.cut_top(unison.height()), cx, osc, picture) {
                to_edit = Some(osc);
            }
            rect.cut_top(GAP);
        }
        shared::unison(ui, unison, cx);
        shared::cross_modulation(ui, cross, cx);
        shared::sub(ui, sub, cx);
        shared::noise(ui, noise, cx);
        filter::show(ui, rect, cx, &mut self.filter, live);
        aliasing.show_strip(ui, anti_alias, cx, workers);
        to_edit
    }
}
