//! The tempo in the header. The app's own can be typed, dragged and tapped. Any other is only shown.

use super::taps::Taps;
use crate::editor::layout::Cut;
use crate::editor::messages::Messages;
use crate::editor::standalone::{TEMPOS_BPM, TempoControl, TempoSource};
use crate::editor::theme::{self, CORNER};
use crate::editor::widgets::{
    Button, claim_arrows, drag_motion, gesture_speed, paint_focus, paint_text, tooltip, typed_text,
    wheel_notches,
};
use crate::link::DEFAULT_TEMPO_BPM;
use egui::accesskit::{Action, ActionData};
use egui::{Align, CursorIcon, Key, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use std::sync::Arc;

const NAME: &str = "Tempo";
const TAP_WIDTH: f32 = 36.0;
const BPM_PER_POINT: f64 = 0.25;
const HELP: &str = "The tempo that the arpeggiator and synced LFOs and delays follow, in beats a minute. Drag it, click and type, or use the arrow keys. With Shift it moves in tenths.";

#[derive(Default)]
pub struct TempoField {
    /// Only the app has a tempo of its own.
    pub control: Option<Arc<dyn TempoControl>>,
    taps: Taps,
    /// During a drag: the tempo before it is rounded.
    dragged_bpm: Option<f64>,
}

/// `120 BPM` or `117.5 BPM`.
fn text(bpm: f64) -> String {
    format!("{} BPM", (10.0 * bpm).round() / 10.0)
}

fn parse(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace(',', ".");
    let bpm = text.trim().trim_end_matches("bpm").trim_end().parse().ok();
    bpm.filter(|bpm| TEMPOS_BPM.contains(bpm))
}

impl TempoField {
    /// `played_bpm` is the tempo that the engine was last given.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        played_bpm: Option<f64>,
        messages: &mut Messages,
    ) {
        let source = (self.control.clone()).map(|control| (control.source(), control));
        let (giver, help) = match (source, played_bpm) {
            (Some((TempoSource::Own, control)), _) => {
                let tap = rect.cut_right(TAP_WIDTH);
                rect.cut_right(2.0);
                self.field(ui, rect, &*control, messages);
                return self.tap_button(ui, tap, &*control);
            }
            (Some((TempoSource::MidiClock, _)), _) => (
                "from MIDI clock",
                "Another device gives the tempo. To set it here, turn off Follow MIDI clock in the menu.",
            ),
            (Some((TempoSource::Jack, _)), _) => (
                "from JACK",
                "Another JACK program gives the tempo. Change it there.",
            ),
            (None, Some(_)) => ("from the host", "The host's tempo. Change it there."),
            (None, None) => (
                "no host tempo",
                "The host has given no tempo. This one holds until it does.",
            ),
        };
        let value = text(played_bpm.unwrap_or(DEFAULT_TEMPO_BPM));
        let readout = ui.interact(rect, ui.scope_id().with("readout"), Sense::FOCUSABLE);
        readout.widget_info(|| {
            WidgetInfo::labeled(Role::Label, true, format!("{NAME}: {value}, {giver}"))
        });
        let [top, bottom] = rect.rows(0.0);
        paint_text(ui, top, Align::Center, &value, theme::BODY, theme::TEXT);
        paint_text(ui, bottom, Align::Center, giver, theme::SMALL, theme::LABEL);
        paint_focus(ui, &readout);
        tooltip(readout, || help);
    }

    fn field(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        tempo: &dyn TempoControl,
        messages: &mut Messages,
    ) {
        let field = ui.interact(rect, ui.scope_id().with(NAME), Sense::click_and_drag());
        if field.drag_started() {
            field.request_focus();
        }
        if let Some(bpm) =
            (self.dragged(ui, &field, tempo.bpm())).or(asked(ui, &field, tempo.bpm()))
        {
            tempo.set_bpm((10.0 * bpm).round() / 10.0);
        }
        (ui.painter()).rect_filled(rect, CORNER, theme::WELL);
        match typed_text(ui, &field, rect, "Tempo value", &text(tempo.bpm())) {
            None => drop(paint_text(
                ui,
                rect,
                Align::Center,
                &text(tempo.bpm()),
                theme::BODY,
                theme::TEXT,
            )),
            Some(None) => {}
            Some(Some(typed)) => match parse(&typed) {
                Some(bpm) => {
                    messages.clear();
                    tempo.set_bpm(bpm);
                }
                None => messages.error(format!(
                    "'{typed}' is no tempo. Type {} to {} beats a minute.",
                    TEMPOS_BPM.start(),
                    TEMPOS_BPM.end()
                )),
            },
        }
        if field.double_clicked() {
            tempo.set_bpm(DEFAULT_TEMPO_BPM);
        }
        paint_focus(ui, &field);
        describe(ui, &field, tempo.bpm());
        tooltip(field.on_hover_cursor(CursorIcon::ResizeVertical), || HELP);
    }

    /// The tempo to which a drag has just moved: in whole beats a minute, or in tenths with Shift.
    fn dragged(&mut self, ui: &Ui, field: &Response, bpm: f64) -> Option<f64> {
        let from = self.dragged_bpm.take().unwrap_or(bpm);
        let points = drag_motion(ui, field)?.dot(vec2(1.0, -1.0));
        let to = from + BPM_PER_POINT * f64::from(gesture_speed(ui) * points);
        let to = to.clamp(*TEMPOS_BPM.start(), *TEMPOS_BPM.end());
        self.dragged_bpm = field.dragged().then_some(to);
        (to != from).then(|| {
            if gesture_speed(ui) < 1.0 {
                to
            } else {
                to.round()
            }
        })
    }

    fn tap_button(&mut self, ui: &Ui, rect: Rect, tempo: &dyn TempoControl) {
        let help = "Click, or press Enter here, on each beat to set the tempo.";
        let button = Button::new("Tap tempo", help).text("Tap").show(ui, rect);
        // The beat falls where the mouse goes down. A click is only known when it comes up.
        let is_pressed = button.contains_pointer() && ui.input(|i| i.pointer.primary_pressed());
        if (is_pressed || button.clicked() && button.interact_pointer_pos().is_none())
            && let Some(bpm) = self.taps.tap(ui.input(|input| input.time))
        {
            tempo.set_bpm(bpm);
            ui.request_repaint();
        }
    }
}

/// The tempo that the wheel, the keys or a screen reader ask for.
fn asked(ui: &Ui, field: &Response, bpm: f64) -> Option<f64> {
    let pressed = |key| field.has_focus() && ui.input(|input| input.key_pressed(key));
    let count = |action| ui.input(|i| i.num_accesskit_action_requests(field.id, action)) as f32;
    let arrows = claim_arrows(ui, field);
    let pages = f32::from(pressed(Key::PageUp)) - f32::from(pressed(Key::PageDown));
    let by_reader = count(Action::Increment) - count(Action::Decrement);
    let steps = arrows.x + arrows.y + 10.0 * pages + wheel_notches(ui, field) + by_reader;
    let set = ui.input(|input| {
        let mut requests = input.accesskit_action_requests(field.id, Action::SetValue);
        requests.find_map(|request| match request.data {
            Some(ActionData::NumericValue(bpm)) if bpm.is_finite() => Some(bpm),
            _ => None,
        })
    });
    let is_reset = pressed(Key::Delete) || pressed(Key::Backspace);
    (set.or(is_reset.then_some(DEFAULT_TEMPO_BPM)))
        .or((steps != 0.0).then(|| bpm + f64::from(steps * gesture_speed(ui))))
}

fn describe(ui: &Ui, field: &Response, bpm: f64) {
    field.widget_info(|| WidgetInfo {
        current_text_value: Some(text(bpm)),
        ..WidgetInfo::slider(true, bpm, NAME)
    });
    ui.accesskit_node_builder(field.id, |node| {
        node.set_min_numeric_value(*TEMPOS_BPM.start());
        node.set_max_numeric_value(*TEMPOS_BPM.end());
        node.set_numeric_value_step(1.0);
        for action in [Action::Increment, Action::Decrement, Action::SetValue] {
            node.add_action(action);
        }
    });
}
