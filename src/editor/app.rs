//! The whole editor, apart from its window: the header, a page, the footer and the status line.

use super::header::{Command, Header};
use super::history::Direction;
use super::keyboard::ScreenPiano;
use super::layout::Cut;
use super::model::{Host, Model};
use super::page::Page;
use super::presets::Presets;
use super::synth_page::SynthPage;
use super::theme::{self, GAP};
use super::tuner::TunerPage;
use super::widgets::{drag_motion, paint_dragged_source};
use super::{footer, retuned, status_line};
use crate::link::{Link, WindowSize};
use crate::synth::midi::event::Event;
use crate::synth::params::Main;
use egui::{CursorIcon, Key, Modifiers, Rect, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};
use std::sync::Arc;

const HEADER_HEIGHT: f32 = 42.0;
const FOOTER_HEIGHT: f32 = 72.0;
const STATUS_HEIGHT: f32 = 18.0;
const SYNTH_HINT: &str = "Drag a coloured source onto a knob to modulate it, and the knob's ring to set how far. Right-click a knob for its routes and MIDI learn.";
const BROWSER_HINT: &str = "The arrow keys step through the presets. Enter or a double click keeps one and closes the browser.";

pub struct App {
    /// Dropped first, which cancels the work that the model then waits for.
    pub tuner: TunerPage,
    pub model: Model,
    pub page: Page,
    pub presets: Presets,
    synth: SynthPage,
    header: Header,
    piano: ScreenPiano,
    is_standalone: bool,
}

impl App {
    /// `None` if the link already has its editor.
    pub fn new(link: Arc<Link>) -> Option<Self> {
        Some(Self {
            tuner: TunerPage::new(link.take_player()?),
            model: Model::new(link),
            page: Page::default(),
            presets: Presets::default(),
            synth: SynthPage::default(),
            header: Header::default(),
            piano: ScreenPiano::default(),
            is_standalone: false,
        })
    }

    pub fn open(&mut self, host: Box<dyn Host>, is_standalone: bool) {
        self.is_standalone = is_standalone;
        self.model.connect(Some(host));
        self.presets.rescan(&mut self.model);
        if let Some(app) = self.model.link.standalone.get() {
            let recalled = app.recall("page").unwrap_or(self.page);
            self.page = if app.input.is_wanted() {
                Page::Tuner
            } else {
                recalled
            };
            self.model.chooser.folders = app.recall("folders").unwrap_or_default();
            self.piano
                .set_home_key(app.recall("home_key").unwrap_or(self.piano.home_key()));
        }
    }

    /// What the app opens with next time, besides all that a project would store.
    fn remember_view(&self) {
        if let Some(app) = self.model.link.standalone.get() {
            app.remember("page", &self.page);
            app.remember("folders", &self.model.chooser.folders);
            app.remember("home_key", &self.piano.home_key());
        }
    }

    /// Lets go of all that the user was holding.
    pub fn close(&mut self) {
        self.piano.release_all(&self.model.link);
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
            self.piano.read_letters(ui);
        }
        let shows_bench = self.shows_bench();
        self.tuner.update(ui, &mut self.model, shows_bench);
        // The window is too small for the design in the frame before the zoom follows a resize.
        let design = Rect::from_min_size(ui.max_rect().min, WindowSize::DESIGN.sides().into());
        let window = ui.max_rect().union(design);

        let mut rect = window;
        let header = rect.cut_top(HEADER_HEIGHT);
        let view = (self.page, self.presets.is_browsing);
        let can_go = [Direction::Undo, Direction::Redo].map(|direction| self.can_go(direction));
        let command = self.header.show(
            &mut part(ui, "header"),
            header,
            &mut self.model,
            &mut self.presets,
            &mut self.page,
            can_go,
        );
        match command {
            Some(Command::Panic) => self.panic(),
            Some(Command::Go(direction)) => self.go(ui, direction),
            None => {}
        }
        let model = &mut self.model;
        if view != (self.page, self.presets.is_browsing) {
            model.messages.clear();
        }
        let mut page = rect.shrink2(vec2(GAP, 0.0));
        page.cut_top(GAP);
        let status = page.cut_bottom(STATUS_HEIGHT);
        let mut footer = page.cut_bottom(FOOTER_HEIGHT);
        page.cut_bottom(GAP);

        let hint = if self.presets.is_browsing {
            self.presets.browser(&mut part(ui, "browser"), page, model);
            BROWSER_HINT
        } else if self.page == Page::Synth {
            self.synth.show(&mut part(ui, "synth"), page, model);
            SYNTH_HINT
        } else {
            self.tuner.show(&mut part(ui, "tuner"), page, model)
        };
        footer::show(&mut part(ui, "footer"), &mut footer, model);
        retuned::show(&part(ui, "retuned"), &mut footer, model);
        self.piano.show(&part(ui, "piano"), footer, model);
        resize_grip(ui, ui.max_rect(), model);

        self.presets.dialog(ui, model);
        model.chooser.show(ui, &mut model.workers);
        // It keeps clear of the grip.
        let status = status
            .with_max_x(status.right() - 12.0)
            .shrink2(vec2(0.0, 1.0));
        status_line::show(&part(ui, "status"), status, model, hint);
        paint_dragged_source(ui, model);
        self.tuner.follow_drone(model);
        model.end_frame(ui);
        self.tuner.end_frame(model, shows_bench);
        self.remember_view();
    }

    fn panic(&mut self) {
        self.model.link.send(Event::Panic);
        self.model.set(Main::Drone, 0.0);
        self.tuner.stop();
    }

    /// While it does, Undo and Redo work on the bench's history, and at no other time.
    fn shows_bench(&self) -> bool {
        self.page == Page::Tuner && !self.presets.is_browsing && self.tuner.is_on_bench()
    }

    fn can_go(&self, direction: Direction) -> bool {
        match self.shows_bench() {
            true => self.tuner.can_go(direction),
            false => self.model.history.can_go(direction),
        }
    }

    fn go(&mut self, ui: &Ui, direction: Direction) {
        let is_under_dialog = ui.memory(|memory| memory.top_modal_layer().is_some());
        if !self.shows_bench() {
            self.model.go(direction);
        } else if !is_under_dialog {
            self.tuner.go(direction);
            ui.request_repaint();
        }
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
        // A held key repeats, and must not flutter the drone.
        let is_fresh = |event: &egui::Event| {
            matches!(
                event,
                egui::Event::Key {
                    key: Key::Space,
                    pressed: true,
                    repeat: false,
                    ..
                }
            )
        };
        if ui.input(|input| input.events.iter().any(is_fresh))
            & pressed(Modifiers::NONE, Key::Space)
        {
            let is_on = self.model.values.is_on(Main::Drone);
            self.model.set(Main::Drone, f32::from(!is_on));
        }
        let command = Modifiers::COMMAND;
        if pressed(command, Key::S) {
            self.presets.ask_to_save(&mut self.model);
        } else if pressed(command | Modifiers::SHIFT, Key::Z) || pressed(command, Key::Y) {
            self.go(ui, Direction::Redo);
        } else if pressed(command, Key::Z) {
            self.go(ui, Direction::Undo);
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
