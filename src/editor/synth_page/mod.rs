//! The Synth page: tabs on the left, and on the right the modulators, which stay in view so that any
//! source can be dragged to any knob.

mod arp;
mod effects;
mod modulators;
mod route_list;
mod tab;
mod target_menu;
mod voice;

pub use tab::Tab;

use super::alias::Aliasing;
use super::chooser::Chooser;
use super::layout::Cut;
use super::spectrum::LiveSpectrum;
use super::theme::GAP;
use super::wave::WaveEditor;
use super::widgets::KnobContext;
use super::workers::Workers;
use effects::EffectsTab;
use egui::{Rect, Ui};
use modulators::Modulators;
use voice::VoiceTab;

const MODULATORS_WIDTH: f32 = 402.0;
const TABS_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub struct SynthPage {
    pub tab: Tab,
    voice: VoiceTab,
    wave: WaveEditor,
    effects: EffectsTab,
    modulators: Modulators,
    aliasing: Aliasing,
    live: LiveSpectrum,
}

impl SynthPage {
    /// Returns a hint for the status line.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        cx: &mut KnobContext,
        workers: &mut Workers,
        chooser: &mut Chooser,
    ) -> &'static str {
        let right = rect.cut_right(MODULATORS_WIDTH);
        rect.cut_right(GAP);
        tab::bar(ui, rect.cut_top(TABS_HEIGHT), &mut self.tab, &cx.doc.values);
        rect.cut_top(GAP);
        let shows_spectrum = match self.tab {
            Tab::Voice | Tab::Quality => true,
            Tab::Effects => self.effects.shows_spectrum(),
            Tab::Wave | Tab::Lfo | Tab::Arp | Tab::Routes => false,
        };
        self.live.update(ui, cx.activity, workers, shows_spectrum);
        match self.tab {
            Tab::Voice => {
                let (aliasing, live) = (&mut self.aliasing, &self.live);
                if let Some(osc) = self.voice.show(ui, rect, cx, workers, aliasing, live) {
                    self.wave.select_oscillator(osc);
                    self.tab = Tab::Wave;
                    ui.request_repaint();
                }
            }
            Tab::Wave => self.wave.show(ui, rect, cx, workers, chooser),
            Tab::Lfo => self.modulators.show_drawing(ui, rect, cx),
            Tab::Effects => self.effects.show(ui, rect, cx, &self.live),
            Tab::Arp => arp::show(ui, rect, cx),
            Tab::Routes => route_list::show(ui, rect, cx),
            Tab::Quality => (self.aliasing).show_with_plots(ui, rect, cx, workers, &self.live),
        }
        if self.modulators.show(ui, right, cx) {
            self.tab = Tab::Lfo;
            ui.request_repaint();
        }
        self.tab.hint()
    }

    pub fn forget_analysis(&mut self) {
        (self.aliasing, self.live) = Default::default();
    }
}
