//! The sign that MIDI or an MTS-ESP master has changed the tuning. It shows on every page.

use super::layout::Cut;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::{Button, label};
use crate::link::{EventQueue, MtsEsp, Status};
use crate::synth::midi::event::Event;
use egui::{Align, Rect, Ui};

const WIDTH: f32 = 124.0;

/// Takes its room from the right of `rect`, and none while the tuning is the instrument's own.
pub fn show(ui: &Ui, rect: &mut Rect, status: &Status, events: &EventQueue, mts_esp: &MtsEsp) {
    let Some(retuning) = &status.retuning else {
        return;
    };
    if retuning.by_midi {
        let place = sign(ui, rect, "Retuned by MIDI");
        let help = "Forgets the tuning messages that MIDI has sent, on every channel.";
        let clear = Button::new("Clear MIDI tuning", help).text("Clear");
        if clear.show(ui, place).clicked() {
            events.send(Event::ClearMidiTuning);
        }
    }
    if retuning.by_master {
        let place = sign(ui, rect, "Tuned by MTS-ESP");
        let name = mts_esp.scale_name();
        let name = name.as_deref().unwrap_or("Another plugin");
        label(ui, place, Align::Center, name, theme::BODY, theme::TEXT)
            .on_hover_text("An MTS-ESP master in this host overrules the tuning set here. The MTS-ESP switch on the Tuner page stops that.");
    }
}

/// Paints a sign, and returns the row under its title.
fn sign(ui: &Ui, rect: &mut Rect, title: &str) -> Rect {
    let sign = rect.cut_right(WIDTH);
    rect.cut_right(GAP);
    ui.painter()
        .rect_filled(sign, theme::CORNER + 2.0, theme::SELECTED);
    let mut rows = sign.shrink(GAP).middle(2.0 * CONTROL_HEIGHT + GAP);
    let top = rows.cut_top(CONTROL_HEIGHT);
    label(
        ui,
        top,
        Align::Center,
        title,
        theme::strong(11.0),
        theme::ACCENT,
    );
    rows.cut_bottom(CONTROL_HEIGHT)
}

#[cfg(test)]
mod tests {
    use crate::editor::tests::rig::Rig;

    #[test]
    fn a_retuning_shows_on_both_pages_until_it_is_cleared() {
        let mut rig = Rig::new();
        assert!(!rig.shows("Retuned by MIDI"));
        rig.engine
            .handle_sysex(&[0x7F, 0x7F, 8, 2, 0, 1, 69, 57, 0, 0]);
        rig.play(0.01);
        rig.settle();
        assert!(rig.shows("Retuned by MIDI"));
        rig.click("Page Tuner");
        assert!(rig.shows("Retuned by MIDI") && rig.shows("220.000 Hz"));
        rig.click("Clear MIDI tuning");
        rig.play(0.01);
        rig.settle();
        assert!(!rig.shows("Retuned by MIDI") && rig.shows("440.000 Hz"));
    }
}
