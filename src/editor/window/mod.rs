//! The editor as nice-plug sees it: opening and closing, the window's size, and the host's keys.

mod keys;
#[cfg(target_os = "linux")]
mod x11;

use super::app::App;
use super::model::Host;
use super::theme;
use crate::link::{Link, WindowSize, lock};
use atomic_float::AtomicF64;
use egui::{Context, Ui, Vec2, ViewportCommand};
use keys::Claim;
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Meters and the spectrum move at most this often. The mouse repaints at once.
const REPAINT_INTERVAL: Duration = Duration::from_millis(33);

type Connect = dyn Fn(GuiContext) -> Box<dyn Host> + Send + Sync;

/// nice-plug-egui's editor fixes its size when the plugin is made, before a project's state is
/// loaded. So this one makes a new one for each window, at the size that is stored by then.
#[derive(Clone)]
pub struct Editor {
    link: Arc<Link>,
    /// Outlives the window, with its undo history and unsaved work.
    app: Arc<Mutex<App>>,
    connect: Arc<Connect>,
    notifier: RepaintNotifier,
    /// Physical pixels to one of the system's logical ones, as last seen.
    system_scale: Arc<AtomicF64>,
}

fn logical(size: WindowSize, zoom: f32) -> LogicalSize<f32> {
    <[f32; 2]>::from(size).map(|side| side / zoom).into()
}

impl Editor {
    /// A link has one editor: asking for a second gives `None`.
    pub fn new(
        link: Arc<Link>,
        connect: impl Fn(GuiContext) -> Box<dyn Host> + Send + Sync + 'static,
    ) -> Option<Self> {
        let notifier = RepaintNotifier::new();
        let waker = notifier.clone();
        link.set_waker(move || waker.request_repaint());
        Some(Self {
            app: Arc::new(Mutex::new(App::new(link.clone())?)),
            link,
            connect: Arc::new(connect),
            notifier,
            system_scale: Arc::new(AtomicF64::new(1.0)),
        })
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let size = self.link.stored().window;
        let state = EguiEditorState::from_size(logical(size, size.zoom()), size.zoom());
        let settings = EguiNiceSettings::new()
            .with_tile("Piecewise")
            .with_resize_hint(self.resize_hint())
            .with_repaint_poll_interval(REPAINT_INTERVAL);
        let window = Window {
            editor: self.clone(),
            stored_size: size,
            actual_size: size.into(),
            zoom: size.zoom(),
            #[cfg(target_os = "linux")]
            key_relay: None,
        };
        create_egui_editor(state, self.notifier.clone(), settings, window)
            .ok_or("the editor could not be made")?
            .spawn(parent, wait_for_parent, fallback_scale_factor, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let size = logical(self.link.stored().window, 1.0);
        NativeSize::from_size(size.into(), self.system_scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        let [min, max] = [WindowSize::SMALLEST, WindowSize::LARGEST].map(|s| Some(logical(s, 1.0)));
        ResizeHint::RESIZABLE.with_min_max_logical_size(min, max)
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the very promise that baseview asks for.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

/// One opening of the editor. The sizes and the zoom are those of the last frame.
struct Window {
    editor: Editor,
    stored_size: WindowSize,
    actual_size: [f32; 2],
    zoom: f32,
    #[cfg(target_os = "linux")]
    key_relay: Option<x11::KeyRelay>,
}

impl Window {
    /// Keeps the window, its stored size and the zoom in step, whichever was changed.
    fn follow_size(&mut self, ctx: &Context, frame: &Frame) {
        let link = &self.editor.link;
        let actual: [f32; 2] = frame.baseview_window().size().logical.cast::<f32>().into();
        let stored = link.stored().window;
        let mut request: Option<[f32; 2]> = None;
        if stored != self.stored_size {
            self.stored_size = stored;
            request = Some(stored.into());
        } else if actual != self.actual_size {
            self.stored_size = actual.into();
            link.store(|stored| stored.window = self.stored_size);
        }
        self.actual_size = actual;
        if ctx.zoom_factor() != self.zoom {
            // egui-baseview answers a new zoom by scaling the window, unless it is given a size.
            self.zoom = ctx.zoom_factor();
            request.get_or_insert(self.stored_size.into());
        }
        if let Some(size) = request {
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(Vec2::from(size) / self.zoom));
        }
        ctx.set_zoom_factor(WindowSize::from(actual).zoom());
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        ctx: Context,
        gui: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&ctx);
        frame.set_clear_color(theme::BACKGROUND.into());
        let is_standalone = gui.plugin_api() == PluginApi::Standalone;
        #[cfg(target_os = "linux")]
        if !is_standalone {
            // The editor is of use even where this fails.
            self.key_relay = x11::KeyRelay::new(frame.baseview_window());
        }
        lock(&self.editor.app).open((self.editor.connect)(gui), is_standalone);
        Ok(())
    }

    fn resized(&mut self, _: baseview::WindowSize) {
        // On X11 a new size brings no new frame by itself.
        self.editor.link.wake();
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        let system_scale = frame.baseview_window().size().scale_factor;
        self.editor.system_scale.store(system_scale, Relaxed);
        lock(&self.editor.app).show(ui);
        self.follow_size(ui, frame);
        let claim = Claim::of(ui);
        frame.set_key_capture(claim.capture(ui.input(|input| input.modifiers.command)));
        #[cfg(target_os = "linux")]
        self.key_relay
            .take_if(|relay| relay.pass_on(claim).is_err());
    }
}

impl Drop for Window {
    /// nice-plug-egui never calls `editor_closed`.
    fn drop(&mut self) {
        lock(&self.editor.app).close();
    }
}
