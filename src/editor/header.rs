//! The bar along the top, which every page shares.

use super::devices::DevicesButton;
use super::document::Document;
use super::history::Direction;
use super::layout::Cut;
use super::messages::Messages;
use super::meter::Meter;
use super::page::Page;
use super::pitches::Pitches;
use super::presets::Presets;
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, dropdown, label, menu, switch, tabs};
use super::zoom;
use crate::link::{Status, WindowSize};
use crate::synth::params::Main;
use egui::{Align, Rect, Response, Sense, Stroke, Ui, vec2};

const ROW_HEIGHT: f32 = 26.0;
/// Between groups of controls.
const SPACE: f32 = 14.0;
const ZOOMS: [f32; 7] = [0.75, 0.9, 1.0, 1.25, 1.5, 1.75, 2.0];

/// A click that concerns more than the header knows of.
pub enum HeaderAction {
    Panic,
    Go(Direction),
    Resize(WindowSize),
}

/// What the header chooses between and shows of the editor's view.
pub struct Navigation<'a> {
    pub page: &'a mut Page,
    pub presets: &'a mut Presets,
    /// Whether there is anything to undo, and to redo.
    pub can_go: [bool; 2],
}

#[derive(Default)]
pub struct Header {
    meter: Meter,
    /// Only the app has devices.
    pub devices: Option<DevicesButton>,
}

impl Header {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        doc: &mut Document,
        status: &Status,
        messages: &mut Messages,
        Navigation {
            page,
            presets,
            can_go,
        }: Navigation,
    ) -> Option<HeaderAction> {
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        let mut row = rect.shrink2(vec2(2.0 * GAP, 0.0)).middle(ROW_HEIGHT);
        let logo = logo(ui, row.cut_left(126.0));
        // The browser stands in for the page, so no tab is lit and any tab closes it.
        let lit = if presets.browser.is_open {
            Page::ALL.len()
        } else {
            *page as usize
        };
        let mut tab = lit;
        let names = Page::ALL.map(Page::name);
        tabs(
            ui,
            row.cut_left(124.0),
            ["Page", "Shows this page."],
            &names,
            &mut tab,
        );
        if tab != lit {
            (*page, presets.browser.is_open) = (Page::ALL[tab], false);
        }
        row.cut_left(SPACE);
        let drone = format!("Drone {}", Pitches::of(doc, status).name(doc.drone_key()));
        switch(ui, row.cut_left(96.0), doc, Main::Drone, &drone);

        let mut right = row.cut_right(348.0);
        if let Some(devices) = &mut self.devices {
            devices.show(ui, row.cut_right(76.0), messages);
        }
        presets.bar(ui, row.with_max_x(row.right() - 76.0), doc, messages);
        let direction = undo_and_redo(ui, row.cut_right(70.0).cut_left(58.0), can_go);
        readout(
            ui,
            right.cut_left(44.0),
            "Voices",
            &status.voices.to_string(),
            "The notes that are sounding.",
        );
        let load = format!("{:.1}%", 100.0 * status.load);
        readout(
            ui,
            right.cut_left(48.0),
            "CPU",
            &load,
            "The share of one core that the sound takes.",
        );
        let size = zoom_menu(ui, right.cut_right(62.0), &logo);
        right.cut_right(GAP);
        let panic = Button::new(
            "Panic",
            "Ends every note, lifts the pedals, and stops the drone and the bench.",
        );
        let panic = panic.show(ui, right.cut_right(50.0));
        self.meter
            .show(ui, right.shrink2(vec2(GAP + 2.0, 0.0)), status.peaks);
        (panic.clicked().then_some(HeaderAction::Panic))
            .or(direction.map(HeaderAction::Go))
            .or(size.map(HeaderAction::Resize))
    }
}

/// A curve, a step and a line, between their points.
fn logo(ui: &Ui, mut rect: Rect) -> Response {
    let origin = rect.cut_left(34.0).left_center() + vec2(3.0, 0.0);
    let rise = (0..=8)
        .map(|n| n as f32 / 8.0)
        .map(|t| vec2(11.0 * t, 14.0 * (1.0 - t).powi(2) - 7.0));
    let points: Vec<_> = rise
        .chain([vec2(11.0, 7.0), vec2(22.0, -3.0)])
        .map(|p| origin + p)
        .collect();
    for index in [0, 8, 10] {
        ui.painter()
            .circle_filled(points[index], 2.4, theme::ACCENT);
    }
    ui.painter().line(points, Stroke::new(1.7, theme::ACCENT));
    label(
        ui,
        rect,
        Align::Min,
        "Piecewise",
        theme::strong(16.0),
        theme::TEXT,
    )
    .interact(Sense::CLICK)
}

fn undo_and_redo(ui: &Ui, rect: Rect, [can_undo, can_redo]: [bool; 2]) -> Option<Direction> {
    let [left, right] = rect.columns(2.0);
    let undo = Button::new("Undo", "Takes back the last change (Ctrl+Z).").icon(Icon::undo());
    let undo = undo.flat().enabled(can_undo).show(ui, left);
    let redo = Button::new("Redo", "Makes the change again (Ctrl+Y).").icon(Icon::redo());
    let redo = redo.flat().enabled(can_redo).show(ui, right);
    (undo.clicked().then_some(Direction::Undo)).or(redo.clicked().then_some(Direction::Redo))
}

fn readout(ui: &Ui, rect: Rect, name: &str, value: &str, help: &str) {
    let [top, bottom] = rect.rows(0.0);
    label(ui, top, Align::Center, name, theme::SMALL, theme::LABEL).on_hover_text(help);
    label(ui, bottom, Align::Center, value, theme::BODY, theme::TEXT).on_hover_text(help);
}

/// The logo opens the menu too: it stays in reach when the window outgrows the screen.
fn zoom_menu(ui: &Ui, rect: Rect, logo: &Response) -> Option<WindowSize> {
    let percent = |zoom: f32| format!("{:.0}%", 100.0 * zoom);
    let texts = ["Zoom", "The size of the window.", &percent(zoom::get(ui))];
    let options = ZOOMS.map(percent);
    let picked = dropdown(ui, rect, texts, &options).1;
    let index = picked.or(menu(logo, texts[2], &options))?;
    Some(WindowSize::at_zoom(ZOOMS[index]))
}
