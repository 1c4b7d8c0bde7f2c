//! A number that is no parameter. Like a slider, it is dragged, stepped or typed.

use crate::editor::messages::Messages;
use crate::editor::theme::{self, CORNER};
use crate::editor::widgets::{
    asked_number, asked_steps, claim_arrows, describe_slider, drag_motion, gesture_speed,
    paint_focus, paint_text, tooltip, typed_text, wheel_notches,
};
use crate::synth::params::Unit;
use egui::{Align, Key, Rangef, Rect, Response, Sense, Ui, vec2};

/// How far a drag goes for one step, in screen points.
const DRAG_STEP: f32 = 4.0;

pub struct Field<'a> {
    name: &'a str,
    help: &'a str,
    caption: &'a str,
    /// With none, it is a whole number.
    unit: Unit,
    range: Rangef,
    step: f32,
    /// Whether its range follows its value, as in "3 of 8".
    is_ordinal: bool,
}

/// A number with no more decimals than it needs, up to two.
pub fn decimal(value: f32) -> String {
    let rounded = (f64::from(value) * 100.0).round() / 100.0 + 0.0;
    rounded.to_string().replace('-', "−")
}

pub fn percent(share: f32) -> String {
    decimal(100.0 * share) + "%"
}

/// The value that the arrows, Page Up and Down, Home, End or an assistive tool ask of a control.
pub fn asked(ui: &Ui, response: &Response, value: f32, range: Rangef, step: f32) -> f32 {
    let pressed = |key| response.has_focus() && ui.input(|input| input.key_pressed(key));
    let end = (pressed(Key::Home).then_some(range.min)).or(pressed(Key::End).then_some(range.max));
    let arrows = claim_arrows(ui, response);
    let pages = f32::from(pressed(Key::PageUp)) - f32::from(pressed(Key::PageDown));
    let steps = arrows.x + arrows.y + 10.0 * pages + asked_steps(ui, response);
    range.clamp(
        asked_number(ui, response)
            .or(end)
            .unwrap_or(value + steps * step),
    )
}

impl<'a> Field<'a> {
    pub fn new([name, help]: [&'a str; 2], unit: Unit, range: impl Into<Rangef>) -> Self {
        Self {
            name,
            help,
            caption: name,
            unit,
            range: range.into(),
            step: 1.0,
            is_ordinal: false,
        }
    }

    /// One of `count` things, numbered from 1.
    pub fn ordinal(name_and_help: [&'a str; 2], count: usize) -> Self {
        Self {
            is_ordinal: true,
            ..Self::new(name_and_help, Unit::None, 1.0..=count as f32)
        }
    }

    /// Shows this in place of the name.
    pub fn caption(self, caption: &'a str) -> Self {
        Self { caption, ..self }
    }

    pub fn step(self, step: f32) -> Self {
        Self { step, ..self }
    }

    /// The same as [`show`](Self::show) for an ordinal, but counted from 0.
    pub fn show_index(
        self,
        ui: &mut Ui,
        rect: Rect,
        index: usize,
        messages: &mut Messages,
    ) -> Option<usize> {
        let number = self.show(ui, rect, index as f32 + 1.0, messages)?;
        Some(number as usize - 1)
    }

    /// Returns a new value within the range.
    pub fn show(self, ui: &mut Ui, rect: Rect, value: f32, messages: &mut Messages) -> Option<f32> {
        let response = ui.interact(rect, ui.scope_id().with(self.name), Sense::click_and_drag());
        if response.drag_started() || response.clicked() {
            response.request_focus();
        }
        let is_whole = self.unit == Unit::None;
        let step = self.step * if is_whole { 1.0 } else { gesture_speed(ui) };
        let steps = wheel_notches(ui, &response) + dragged_steps(ui, &response);
        let mut new = asked(ui, &response, value + steps * step, self.range, step);

        let fill = match response.hovered() {
            true => theme::BACKGROUND,
            false => theme::WELL,
        };
        ui.painter().rect_filled(rect, CORNER, fill);
        paint_focus(ui, &response);
        let (shown, mut text) = (self.format(value), self.format(value));
        if self.is_ordinal {
            text += &format!(" of {}", self.range.max);
        }
        describe_slider(&response, self.range, value, || {
            [self.name.into(), text.clone()]
        });
        let name = format!("{} value", self.name);
        if let Some(typed) = typed_text(ui, &response, rect, &name, &shown) {
            new = (typed.and_then(|typed| self.parse(&typed, messages))).unwrap_or(new);
        } else if self.caption.is_empty() {
            paint_text(ui, rect, Align::Center, &text, theme::BODY, theme::TEXT);
        } else {
            let (inside, font) = (rect.shrink2(vec2(6.0, 0.0)), theme::BODY);
            paint_text(ui, inside, Align::Min, self.caption, font, theme::LABEL);
            paint_text(ui, inside, Align::Max, &text, theme::BODY, theme::TEXT);
        }
        tooltip(response, || {
            format!("{} Drag it, or click and type.", self.help)
        });
        Some(if is_whole { new.round() } else { new }).filter(|new| *new != value)
    }

    fn format(&self, value: f32) -> String {
        let unit = match self.unit {
            Unit::Percent => "%",
            Unit::Times => "×",
            Unit::Semitones => " st",
            _ => "",
        };
        decimal(value) + unit
    }

    fn parse(&self, typed: &str, messages: &mut Messages) -> Option<f32> {
        let value = self.unit.parse(typed).map(|value| value as f32);
        let value = value.filter(|value| self.range.contains(*value));
        if value.is_some() {
            messages.clear();
        } else {
            let [least, most] = [self.range.min, self.range.max].map(|end| self.format(end));
            let (name, typed) = (self.name, typed.trim());
            messages.error(format!(
                "{name} takes a number from {least} to {most}, not “{typed}”."
            ));
        }
        value
    }
}

/// Whole steps of a drag to the right or upward. The rest is saved up.
fn dragged_steps(ui: &Ui, response: &Response) -> f32 {
    let Some(motion) = drag_motion(ui, response) else {
        return 0.0;
    };
    ui.data_mut(|data| {
        let saved = data.get_temp_mut_or_default::<f32>(response.id.with("drag"));
        let total = *saved + (motion.x - motion.y) / DRAG_STEP;
        *saved = total.fract();
        total.trunc()
    })
}
