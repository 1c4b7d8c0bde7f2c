//! An oscillator's wave as the newest note plays it.

use crate::editor::theme::{self, CORNER};
use crate::editor::wave::heard;
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Button, KnobContext};
use crate::synth::params::{Osc, Param};
use crate::synth::patch::Patch;
use egui::{Pos2, Rect, Stroke, StrokeKind, Ui};

/// The line is kept until what it depends on changes.
#[derive(Default)]
pub struct WavePicture {
    subject: Option<Patch>,
    line: Vec<Pos2>,
}

/// The parameters that shape an oscillator's wave, with their modulation.
fn subject(cx: &KnobContext, osc: usize) -> Patch {
    let values = &cx.activity.heard;
    let mut patch = Patch {
        drawings: cx.doc.stored.drawings.clone(),
        ..Patch::default()
    };
    let mut copy = |param: Param| patch.values.set(param, values.get(param));
    let shaping = [
        Osc::Shape,
        Osc::Width,
        Osc::Morph,
        Osc::Sync,
        Osc::WarpMode,
        Osc::Warp,
        Osc::Shaper,
        Osc::Drive,
    ];
    let operators = values.operators(osc);
    for osc in operators.clone() {
        shaping.iter().for_each(|param| copy(param.of(osc)));
        if operators.len() > 1 {
            let pitch = [Osc::Octave, Osc::Semitone, Osc::Fine, Osc::Ratio];
            pitch.iter().for_each(|param| copy(param.of(osc)));
            (Osc::modulations(osc).iter()).for_each(|amount| copy((*amount).into()));
        }
    }
    patch
}

impl WavePicture {
    /// Returns whether it was clicked.
    pub fn show(&mut self, ui: &Ui, rect: Rect, cx: &KnobContext, osc: usize) -> bool {
        let subject = subject(cx, osc);
        if self.subject.as_ref() != Some(&subject) {
            self.line = heard(&subject, osc, rect.width() as u16);
            self.subject = Some(subject);
        }
        let name = format!("Edit the wave of Osc {}", osc + 1);
        let help = "The wave as it plays. Click to draw on it, or to import another.";
        let response = Button::new(&name, help).text("").flat().show(ui, rect);
        let plot = Plot::new(ui, rect, 7.0, 0.0..=1.0, -1.0..=1.0);
        plot.rule_y(0.0, theme::GRID);
        plot.curve(&self.line, 0.0);
        if response.hovered() || response.has_focus() {
            let edge = Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.6));
            (ui.painter()).rect_stroke(rect, CORNER, edge, StrokeKind::Inside);
        }
        response.clicked()
    }
}
