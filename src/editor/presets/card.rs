//! One preset in the browser: its picture, its name and its star.

use super::library::{Location, PresetEntry};
use super::thumbnail::Thumbnail;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Button, Icon, label, paint_focus, paint_text};
use egui::ecolor::Hsva;
use egui::{
    Align, Color32, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2,
};

const STAR: Color32 = Color32::from_rgb(0xf5, 0xd0, 0x55);

pub struct Card<'a> {
    pub entry: &'a PresetEntry,
    pub thumbnail: Option<&'a Thumbnail>,
    /// Its category's place among the categories, which gives it its colour.
    pub category: usize,
    pub is_current: bool,
    pub is_favourite: bool,
    /// The number of the program change that chooses it.
    pub program: Option<usize>,
}

/// Levels at even steps, from 0 to 1 across.
fn spread(levels: &[f32], place: impl Fn(f32) -> f32) -> Vec<Pos2> {
    let last = levels.len().saturating_sub(1) as f32;
    (levels.iter().enumerate())
        .map(|(n, level)| pos2(n as f32 / last, place(*level)))
        .collect()
}

impl Card<'_> {
    /// Returns the card, and whether its star was clicked.
    pub fn show(self, ui: &Ui, rect: Rect) -> (Response, bool) {
        let PresetEntry { preset, location } = self.entry;
        let (prefix, detail) = match location {
            Location::Factory => ("", ""),
            Location::User(_) => ("My ", "mine"),
            Location::Deleted(_) => ("Deleted ", "deleted"),
        };
        let name = format!("{prefix}{}", preset.name);
        ui.painter().rect_filled(rect, theme::CORNER, theme::PANEL);
        let help = match self.program {
            Some(number) => format!("{}: program {number} among your favourites.", preset.name),
            // A long name is cut short on the card.
            None if preset.name.chars().count() > 16 => format!("{}.", preset.name),
            None => String::new(),
        };
        let help = format!("{help} {}", preset.description).trim().to_owned();
        let card = Button::new(&name, &help)
            .text("")
            .flat()
            .selected(self.is_current);
        let card = card.show(ui, rect);

        let mut inside = rect.shrink(GAP - 1.0);
        self.paint_picture(ui, inside.cut_left(66.0));
        inside.cut_left(GAP + 1.0);
        let [top, mut bottom] = inside.middle(36.0).rows(0.0);
        let ink = if self.is_current {
            theme::ACCENT
        } else {
            theme::TEXT
        };
        if self.is_current {
            let edge = Stroke::new(1.0, theme::ACCENT);
            (ui.painter()).rect_stroke(rect, theme::CORNER, edge, StrokeKind::Inside);
        }
        label(ui, top, Align::Min, &preset.name, theme::LARGE, ink);
        let is_starred = self.star(ui, bottom.cut_right(18.0), &name, card.contains_pointer());
        if let Some(number) = self.program {
            let place = bottom.cut_right(22.0);
            paint_text(
                ui,
                place,
                Align::Max,
                &number.to_string(),
                theme::BODY,
                STAR,
            );
        }
        let details: Vec<&str> = [&*preset.category, detail]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect();
        label(
            ui,
            bottom,
            Align::Min,
            &details.join(" · "),
            theme::BODY,
            theme::FAINT,
        );
        (card, is_starred)
    }

    fn paint_picture(&self, ui: &Ui, rect: Rect) {
        let plot = Plot::new(ui, rect, 3.0, 0.0..=1.0, 0.0..=1.0);
        let Some(Thumbnail { contour, wave }) = self.thumbnail else {
            return;
        };
        // Steps of the golden ratio keep any number of hues apart.
        let hue = (0.46 + 0.618 * self.category as f32).fract();
        let color = Color32::from(Hsva::new(hue, 0.68, 0.8, 1.0));
        let contour = spread(contour, |level| 0.28 * level);
        plot.fill(&contour, 0.0, color);
        plot.line(&contour, 1.0, color.gamma_multiply(0.45));
        plot.line(&spread(wave, |level| 0.68 + 0.31 * level), 1.1, color);
    }

    fn star(&self, ui: &Ui, rect: Rect, name: &str, is_near: bool) -> bool {
        let name = format!("Favourite {name}");
        let star = ui.interact(rect, ui.scope_id().with(&name), Sense::click());
        star.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, self.is_favourite, &name));
        if self.is_favourite {
            Icon::star().fill(ui.painter(), rect.center(), STAR);
        } else if is_near || self.is_current || star.has_focus() {
            let ink = if star.hovered() { STAR } else { theme::FAINT };
            Icon::star().paint(ui.painter(), rect.center(), ink);
        }
        paint_focus(ui, &star);
        star.on_hover_text("Adds it to your favourites, or takes it off them.")
            .clicked()
    }
}
