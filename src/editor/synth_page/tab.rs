//! The Synth page's tabs, and the bar that chooses between them.

use crate::editor::accessible::section;
use crate::editor::layout::Cut;
use crate::editor::routes::Route;
use crate::editor::theme::{self, CORNER};
use crate::editor::widgets::{Button, is_pointed_at_with_source};
use crate::synth::params::{Arp, EffectKind, Values};
use egui::{Rect, Ui, vec2};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tab {
    #[default]
    Voice,
    Wave,
    Lfo,
    Effects,
    Arp,
    Routes,
    Quality,
}

impl Tab {
    pub const ALL: [Self; 7] = [
        Self::Voice,
        Self::Wave,
        Self::Lfo,
        Self::Effects,
        Self::Arp,
        Self::Routes,
        Self::Quality,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Voice => "Voice",
            Self::Wave => "Wave",
            Self::Lfo => "LFO",
            Self::Effects => "Effects",
            Self::Arp => "Arp",
            Self::Routes => "Routes",
            Self::Quality => "Quality",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::Voice => "The oscillators and the filter.",
            Self::Wave => "Draws, imports and exports an oscillator's own waves.",
            Self::Lfo => "Draws an LFO's own shape: a wobble, a gate or an envelope.",
            Self::Effects => "Distortion, EQ, compressor, chorus, phaser, delay and reverb.",
            Self::Arp => "The arpeggiator, and its lane of steps.",
            Self::Routes => "The list of what moves what.",
            Self::Quality => "Shows how clean the sound is, and sets the dither.",
        }
    }

    /// For the status line.
    pub fn hint(self) -> &'static str {
        match self {
            Self::Effects => {
                "The sound passes the effects from the top down. Drag one up or down to change the order."
            }
            Self::Arp => {
                "Switch it on and hold a chord. Drag across the graphs to shape the steps, or drag the source Lane from the right onto a knob, to move that in steps."
            }
            Self::Routes => {
                "A route lets a source move a knob. To reach a knob on another tab, rest the dragged source on that tab's name."
            }
            Self::Quality => {
                "Play a high note, and lower the order: false tones rise between the harmonics."
            }
            Self::Wave => {
                "A frame is one cycle of the wave. Morph moves through the frames: drag a source onto it to make the sound move."
            }
            Self::Lfo => {
                "The drawing is one cycle of the LFO. Set its speed on the right, and drag the LFO's name from there onto a knob."
            }
            Self::Voice => {
                "Drag a source from the right onto a knob to modulate it, and the knob's ring to set how far. Right-click a knob for its routes and MIDI learn."
            }
        }
    }

    /// Its name, with what it has in use, so that this is not forgotten out of sight.
    fn text(self, values: &Values) -> String {
        let count = match self {
            Self::Arp if values.is_arp_latched() => return "Arp (latched)".into(),
            Self::Arp if values.is_on(Arp::On) => return "Arp (on)".into(),
            Self::Effects => (EffectKind::ALL.into_iter())
                .filter(|effect| values.is_heard(*effect))
                .count(),
            Self::Routes => Route::all(values).count(),
            _ => 0,
        };
        match count {
            0 => self.name().into(),
            count => format!("{} ({count})", self.name()),
        }
    }
}

/// A click opens a tab, and so does a dragged source that rests on it.
pub fn bar(ui: &Ui, rect: Rect, open: &mut Tab, values: &Values) {
    ui.painter().rect_filled(rect, CORNER + 2.0, theme::PANEL);
    section(ui, rect, "Tabs");
    let before = *open;
    for (index, tab) in Tab::ALL.into_iter().enumerate() {
        let place = rect.shrink(1.0).column(index, Tab::ALL.len(), 1.0);
        let name = format!("Tab {}", tab.name());
        let text = tab.text(values);
        let button = Button::new(&name, tab.help()).text(&text).flat();
        let response = button.option(tab == before).show(ui, place);
        if tab == before {
            let underline = place.shrink2(vec2(CORNER, 0.0)).cut_bottom(2.0);
            ui.painter().rect_filled(underline, 1.0, theme::ACCENT);
        } else if response.clicked() || is_pointed_at_with_source(ui, &response) {
            *open = tab;
            ui.request_repaint();
        }
    }
}
