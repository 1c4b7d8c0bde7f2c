//! The whole editor, apart from its window: the header, a page and the keyboard.

use super::header::Header;
use super::keyboard::Keyboard;
use super::layout::Cut;
use super::model::{Host, Model};
use super::presets::Presets;
use super::synth_page::{SIDE_WIDTH, SynthPage, voice_panel};
use super::theme::{self, GAP};
use super::tuner::TunerPage;
use super::widgets::drag_motion;
use crate::link::{Link, WindowSize};
use crate::synth::event::Event;
use egui::{CursorIcon, Key, Modifiers, Rect, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};
use std::sync::Arc;

const HEADER_HEIGHT: f32 = 42.0;
const FOOTER_HEIGHT: f32 = 72.0;
/// In the order of their tabs.
pub const PAGES: [&str; 2] = ["Synth", "Tuner"];

pub struct App {
    pub model: Model,
    /// An index into [`PAGES`].
    pub page: usize,
    pub tuner: TunerPage,
    pub presets: Presets,
    synth: SynthPage,
    header: Header,
    keyboard: Keyboard,
    is_standalone: bool,
}

impl App {
    /// `None` if the link already has its editor.
    pub fn new(link: Arc<Link>) -> Option<Self> {
        Some(Self {
            tuner: TunerPage::new(link.take_player()?),
            model: Model::new(link),
            page: 0,
            presets: Presets::default(),
            synth: SynthPage::default(),
            header: Header::default(),
            keyboard: Keyboard::default(),
            is_standalone: false,
        })
    }

    pub fn open(&mut self, host: Box<dyn Host>, is_standalone: bool) {
        self.is_standalone = is_standalone;
        self.model.connect(Some(host));
        self.presets.rescan(&mut self.model);
    }

    /// Lets go of all that the user was holding.
    pub fn close(&mut self) {
        self.keyboard.release_all(&self.model.link);
        self.model.connect(None);
        // The next window has a new clock, and no use for the plots.
        self.synth.forget_analysis();
        self.model.messages.clear();
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.model.begin_frame(ui);
        self.shortcuts(ui);
        if self.is_standalone {
            // Before the page: a field that Enter closes still owns the letters typed in this frame.
            self.keyboard.read_letters(ui);
        }
        let model = &mut self.model;
        // The window is too small for the design in the frame before the zoom follows a resize.
        let design = Rect::from_min_size(ui.max_rect().min, WindowSize::DESIGN.sides().into());
        let window = ui.max_rect().union(design);
        ui.painter().rect_filled(window, 0.0, theme::BACKGROUND);

        let mut rect = window;
        let header = rect.cut_top(HEADER_HEIGHT);
        let panics = self.header.show(
            &mut part(ui, "header"),
            header,
            model,
            &mut self.presets,
            &mut self.page,
        );
        if panics {
            model.link.send(Event::Panic);
            self.tuner.stop();
        }
        let body = rect.shrink(GAP);
        let mut page = body;
        let mut footer = page.cut_bottom(FOOTER_HEIGHT);
        page.cut_bottom(GAP);
        let voice = footer.cut_left(SIDE_WIDTH);
        footer.cut_left(GAP);

        if self.presets.is_browsing {
            self.presets.browser(&mut part(ui, "browser"), page, model);
        } else if self.page == 0 {
            // The page's right column runs down beside the keyboard.
            footer.cut_right(SIDE_WIDTH + GAP);
            self.synth
                .show(&mut part(ui, "synth"), page, body.bottom(), model);
        } else {
            self.tuner.show(&mut part(ui, "tuner"), page, model);
        }
        voice_panel(&mut part(ui, "voice"), voice, model);
        super::retuned::show(&part(ui, "retuned"), &mut footer, model);
        self.keyboard.show(&part(ui, "keyboard"), footer, model);
        resize_grip(ui, ui.max_rect(), model);

        self.presets.save_dialog(ui, model);
        model.chooser.show(ui, &mut model.workers);
        model
            .messages
            .show(ui, page.center_bottom() - vec2(0.0, 2.0 * GAP));
        model.end_frame(ui);
    }

    fn shortcuts(&mut self, ui: &Ui) {
        if ui.text_edit_focused() {
            return;
        }
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if !self.is_standalone {
            // Space is the host's transport, and must not also press the control in focus.
            pressed(Modifiers::NONE, Key::Space);
            // With no control in focus the host gets every key, and would undo as well.
            if !ui.egui_wants_keyboard_input() {
                return;
            }
        }
        let command = Modifiers::COMMAND;
        if pressed(command | Modifiers::SHIFT, Key::Z) || pressed(command, Key::Y) {
            self.model.redo();
        } else if pressed(command, Key::Z) {
            self.model.undo();
        }
    }
}

/// Controls in different parts may share a name.
fn part(ui: &mut Ui, name: &str) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name))
}

/// Not every host gives its plugins' windows a frame to drag.
fn resize_grip(ui: &Ui, window: Rect, model: &Model) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(14.0), window.max);
    let grip = ui.interact(rect, ui.scope_id().with("grip"), Sense::DRAG);
    let has_moved = drag_motion(ui, &grip).is_some_and(|motion| motion != Vec2::ZERO);
    if let Some(pointer) = grip.interact_pointer_pos().filter(|_| has_moved) {
        let size = (pointer.to_vec2() + rect.size() / 2.0) * super::window::zoom(ui);
        let size = WindowSize::from([size.x, size.y]);
        model.link.store(|stored| stored.window = size);
    }
    let corner = window.max - Vec2::splat(2.0);
    for reach in [4.0, 8.0] {
        let ends = [corner - vec2(reach, 0.0), corner - vec2(0.0, reach)];
        ui.painter()
            .line_segment(ends, Stroke::new(1.0, theme::FAINT));
    }
    grip.on_hover_cursor(CursorIcon::ResizeNwSe)
        .on_hover_text("Drag to resize the window.");
}
