//! The whole editor, apart from its window. It owns the shared parts, lays out the header, a page,
//! the footer and the status line, and hands each of them the parts that it uses.

use super::accessible::section;
use super::activity::Activity;
use super::alias::LimitWarning;
use super::chooser::Chooser;
use super::devices::DevicesDialog;
use super::document::Document;
use super::header::{Header, HeaderAction, Navigation};
use super::history::Direction;
use super::host::ParamHost;
use super::keyboard::ScreenPiano;
use super::layout::Cut;
use super::learning::Learning;
use super::messages::Messages;
use super::page::Page;
use super::presets::Presets;
use super::standalone::Standalone;
use super::synth_page::SynthPage;
use super::theme::{self, GAP};
use super::tuner::{BenchContext, TunerPages};
use super::widgets::{KnobContext, drag_motion, paint_dragged_source};
use super::workers::Workers;
use super::{footer, retuned, status_line, zoom};
use crate::link::{Link, Project, WindowSize, lock};
use crate::synth::midi::event::Event;
use crate::synth::params::{Main, Source};
use egui::{CursorIcon, Key, Modifiers, Rect, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};
use std::sync::Arc;

const HEADER_HEIGHT: f32 = 42.0;
const FOOTER_HEIGHT: f32 = 72.0;
const STATUS_HEIGHT: f32 = 18.0;
const BROWSER_HINT: &str = "The arrow keys step through the presets. Enter or a double click keeps one and closes the browser.";

pub struct Editor {
    /// Dropped before `workers`, which cancels the work that they then wait for.
    pub tuner: TunerPages,
    pub synth: SynthPage,
    pub page: Page,
    pub presets: Presets,
    header: Header,
    piano: ScreenPiano,

    pub doc: Document,
    pub activity: Activity,
    learning: Learning,
    shown_source: Source,
    messages: Messages,
    limit_warning: LimitWarning,
    chooser: Chooser,
    pub workers: Workers,
    link: Arc<Link>,
    /// `None` in a plugin.
    standalone: Option<Standalone>,
}

impl Editor {
    /// `None` if the link already has its editor.
    pub fn new(link: Arc<Link>) -> Option<Self> {
        let player = lock(&link.player).take()?;
        Some(Self {
            tuner: TunerPages::new(player),
            synth: SynthPage::default(),
            page: Page::default(),
            presets: Presets::new(link.project.programs.clone()),
            header: Header::default(),
            piano: ScreenPiano::default(),
            doc: Document::new(link.project.clone(), link.learn.clone(), link.waker.clone()),
            activity: Activity::new(link.monitor.clone()),
            learning: Learning::new(link.learn.clone(), link.project.clone()),
            shown_source: Source::Off,
            messages: Messages::default(),
            limit_warning: LimitWarning::default(),
            chooser: Chooser::default(),
            workers: Workers::new(link.waker.clone()),
            link,
            standalone: None,
        })
    }

    /// Makes this the app's editor, with the view that it had in the last run.
    pub fn set_standalone(&mut self, app: Standalone) {
        self.header.devices = Some(DevicesDialog::new(app.devices.clone(), app.input.clone()));
        self.header.tempo.control = Some(app.tempo.clone());
        self.page = if app.input.is_wanted() {
            Page::Tuner
        } else {
            Page::recall(&*app.memory)
        };
        self.chooser.folders = app.memory.recall("folders").unwrap_or_default();
        if let Some(key) = app.memory.recall("home_key") {
            self.piano.set_home_key(key);
        }
        self.standalone = Some(app);
    }

    fn remember_view(&self) {
        if let Some(app) = &self.standalone {
            self.page.remember(&*app.memory);
            app.memory.remember("folders", &self.chooser.folders);
            app.memory.remember("home_key", &self.piano.home_key());
        }
    }

    pub fn open(&mut self, host: Box<dyn ParamHost>) {
        self.connect(Some(host));
        self.presets.manager.rescan();
    }

    /// Lets go of all that the user was holding.
    pub fn close(&mut self) {
        self.piano.release_all(&self.link.events);
        self.connect(None);
        // The next window has a new clock, and no use for the plots.
        self.synth.forget_analysis();
        self.messages.clear();
    }

    fn connect(&mut self, host: Option<Box<dyn ParamHost>>) {
        self.link.monitor.set_open(host.is_some());
        self.learning.wait_for_controller(None);
        self.doc.connect(host);
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.learning.update(&mut self.messages);
        self.doc.begin_frame(ui);
        self.activity.begin_frame(&self.doc.values);
        self.shortcuts(ui);
        if self.standalone.is_some() {
            // Before the page: a field that Enter closes still owns the letters typed in this frame.
            self.piano.read_letters(ui);
        }
        let shows_bench = self.shows_bench();
        self.update_bench(ui, shows_bench);

        // The window is too small for the design in the frame before the zoom follows a resize.
        let design = Rect::from_min_size(ui.max_rect().min, WindowSize::DESIGN.sides().into());
        let mut rect = ui.max_rect().union(design);
        self.show_header(ui, rect.cut_top(HEADER_HEIGHT));
        let mut body = rect.shrink2(vec2(GAP, 0.0));
        body.cut_top(GAP);
        let status = body.cut_bottom(STATUS_HEIGHT);
        let hint = self.show_page_and_footer(ui, body);
        resize_grip(ui, ui.max_rect(), &self.link.project);

        (self.presets).update(ui, &mut self.doc, &mut self.messages, &mut self.workers);
        self.chooser.show(ui, &mut self.workers);
        self.show_status_line(ui, status, hint);
        paint_dragged_source(ui, &self.doc);

        self.tuner
            .follow_drone(&mut self.doc, &self.activity.status);
        self.activity.end_frame();
        self.doc.end_frame(ui);
        self.tuner.end_frame(&self.doc, shows_bench);
        self.remember_view();
    }

    fn update_bench(&mut self, ui: &Ui, shows_bench: bool) {
        let mut cx = BenchContext {
            doc: &mut self.doc,
            status: &self.activity.status,
            messages: &mut self.messages,
            workers: &mut self.workers,
            memory: self.standalone.as_ref().map(|app| &*app.memory),
        };
        self.tuner.update(ui, &mut cx, shows_bench);
    }

    fn show_header(&mut self, ui: &mut Ui, rect: Rect) {
        section(ui, rect, "Header");
        let view = (self.page, self.presets.browser.is_open);
        let navigation = Navigation {
            can_go: [Direction::Undo, Direction::Redo].map(|direction| self.can_go(direction)),
            page: &mut self.page,
            presets: &mut self.presets,
        };
        let action = self.header.show(
            &mut part(ui, "header"),
            rect,
            &mut self.doc,
            (&self.activity.status, self.link.tempo.bpm()),
            &mut self.messages,
            navigation,
        );
        match action {
            Some(HeaderAction::Panic) => self.panic(),
            Some(HeaderAction::Go(direction)) => self.go(ui, direction),
            Some(HeaderAction::Resize(size)) => {
                self.link.project.store(|stored| stored.window = size)
            }
            None => {}
        }
        if view != (self.page, self.presets.browser.is_open) {
            self.messages.clear();
        }
    }

    /// Tuner and Samples have no footer. Returns the page's hint for the status line.
    fn show_page_and_footer(&mut self, ui: &mut Ui, mut page: Rect) -> &'static str {
        let (workers, chooser) = (&mut self.workers, &mut self.chooser);
        let cx = &mut KnobContext {
            doc: &mut self.doc,
            activity: &mut self.activity,
            learning: &mut self.learning,
            messages: &mut self.messages,
            shown_source: &mut self.shown_source,
        };
        if self.page != Page::Synth && !self.presets.browser.is_open {
            self.piano.play_letters(ui, &self.link.events);
            let (ui, app) = (&mut part(ui, "tuner"), self.standalone.as_ref());
            let side = page.cut_left(theme::SIDE_WIDTH);
            page.cut_left(GAP);
            (self.tuner).show_side(ui, side, cx, workers, chooser, &self.link);
            return match self.page {
                Page::Samples => self.tuner.show_bench(ui, page, cx, workers, chooser, app),
                _ => self.tuner.show_player(ui, page, cx, app),
            };
        }
        let mut footer = page.cut_bottom(FOOTER_HEIGHT);
        page.cut_bottom(GAP);
        let hint = if self.presets.browser.is_open {
            let ui = &mut part(ui, "browser");
            (self.presets).show_browser(ui, page, cx.doc, cx.messages, workers);
            BROWSER_HINT
        } else {
            let ui = &mut part(ui, "synth");
            self.synth.show(ui, page, cx, workers, chooser)
        };
        footer::show(&mut part(ui, "footer"), &mut footer, cx);
        let (status, events) = (&self.activity.status, &self.link.events);
        retuned::show(
            &part(ui, "retuned"),
            &mut footer,
            status,
            events,
            &self.link.mts_esp,
        );
        self.piano
            .show(&part(ui, "piano"), footer, &self.activity, events);
        hint
    }

    fn show_status_line(&mut self, ui: &mut Ui, rect: Rect, hint: &str) {
        // Taken last, so that no other message of this frame replaces it unseen.
        if let Some(complaint) = self.link.complaint.take() {
            self.messages.error(complaint);
        }
        if let Some(warning) = self.limit_warning.update(ui, &self.activity) {
            self.messages.say(warning);
        }
        let hint = self.limit_warning.shown().unwrap_or((hint, theme::FAINT));
        // It keeps clear of the grip.
        let rect = rect.with_max_x(rect.right() - 12.0).shrink2(vec2(0.0, 1.0));
        let ui = &part(ui, "status");
        status_line::show(ui, rect, &mut self.messages, &mut self.learning, hint);
    }

    fn panic(&mut self) {
        self.link.events.send(Event::Panic);
        self.doc.set(Main::Drone, 0.0);
        self.tuner.stop();
    }

    /// Undo and Redo work on the bench's history while the bench is shown, and at no other time.
    fn shows_bench(&self) -> bool {
        self.page == Page::Samples && !self.presets.browser.is_open
    }

    fn can_go(&self, direction: Direction) -> bool {
        match self.shows_bench() {
            true => self.tuner.can_go(direction),
            false => self.doc.history.can_go(direction),
        }
    }

    fn go(&mut self, ui: &Ui, direction: Direction) {
        let is_under_dialog = ui.memory(|memory| memory.top_modal_layer().is_some());
        if !self.shows_bench() {
            self.doc.go(direction);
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
        if self.standalone.is_none() {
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
            let is_on = self.doc.values.is_on(Main::Drone);
            self.doc.set(Main::Drone, f32::from(!is_on));
        }
        let command = Modifiers::COMMAND;
        if pressed(command, Key::S) {
            self.presets.ask_to_save(&self.doc);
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
fn resize_grip(ui: &Ui, window: Rect, project: &Project) {
    let rect = Rect::from_min_max(window.max - Vec2::splat(14.0), window.max);
    let grip = ui.interact(rect, ui.scope_id().with("grip"), Sense::DRAG);
    let has_moved = drag_motion(ui, &grip).is_some_and(|motion| motion != Vec2::ZERO);
    if let Some(pointer) = grip.interact_pointer_pos().filter(|_| has_moved) {
        let size = (pointer.to_vec2() + rect.size() / 2.0) * zoom::get(ui);
        let size = WindowSize::from([size.x, size.y]);
        project.store(|stored| stored.window = size);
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
