//! The editor as nice-plug sees it: opening and closing, the window's size, and the host's keys.

mod alarm;
mod geometry;
mod handle;
mod keys;
mod remote;
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "x11.rs")]
mod system;

pub use keys::HostKey;
pub use remote::Remote;

use super::app::App;
use super::model::Host;
use super::theme;
use crate::link::lock;
use alarm::Alarm;
use egui::{Context, Id, RawInput, Rgba, Ui, Vec2, ViewportCommand};
use handle::{Handle, OpenWindow};
use keys::Claim;
use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, PhysicalSize, Size};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, GraphicsConfig, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use remote::Stage;
use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Meters and the spectrum move at most this often. The mouse repaints at once.
const REPAINT_INTERVAL: Duration = Duration::from_millis(40);

type Connect = dyn Fn(GuiContext) -> Box<dyn Host> + Send + Sync;

/// nice-plug-egui's editor fixes its size when the plugin is made, before a project's state is
/// loaded. So this one makes a new one for each window, at the size that is stored by then.
#[derive(Clone)]
pub struct Editor {
    remote: Arc<Remote>,
    /// Outlives the window, with its undo history and unsaved work.
    app: Arc<Mutex<App>>,
    connect: Arc<Connect>,
    notifier: RepaintNotifier,
}

/// The host's units to one of baseview's logical pixels.
fn units_a_pixel(baseview_scale: f64) -> f64 {
    if cfg!(target_os = "macos") {
        1.0
    } else {
        baseview_scale
    }
}

fn zoom_id() -> Id {
    Id::unique("zoom")
}

/// The stored size's pixels to one of egui's points. egui's own zoom also holds a host's scale.
pub fn zoom(ctx: &Context) -> f32 {
    let known = ctx.data(|data| data.get_temp(zoom_id()));
    known.unwrap_or_else(|| ctx.zoom_factor())
}

impl Editor {
    /// A link has one editor: asking for a second gives `None`.
    pub fn new(
        remote: Arc<Remote>,
        connect: impl Fn(GuiContext) -> Box<dyn Host> + Send + Sync + 'static,
    ) -> Option<Self> {
        let notifier = RepaintNotifier::new();
        let waker = notifier.clone();
        remote.link.set_waker(move || waker.request_repaint());
        Some(Self {
            app: Arc::new(Mutex::new(App::new(remote.link.clone())?)),
            remote,
            connect: Arc::new(connect),
            notifier,
        })
    }

    /// Asks the system about the screen, once for each opening.
    fn look_at_screen(&self) {
        let mut geometry = lock(&self.remote.geometry);
        if geometry.screen.is_none() {
            geometry.start_afresh(system::screen());
        }
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        _: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        *lock(&self.remote.stage) = Stage::Open;
        let size = self.size();
        let sides = [size.width, size.height];
        let (zoom, hint, system_scale) = {
            let geometry = lock(&self.remote.geometry);
            let system_scale = geometry.screen.map_or(1.0, |screen| screen.scale);
            let [smallest, largest] = geometry.limits().map(|sides| {
                Some(LogicalSize::from(
                    sides.map(|side| side as f32 / system_scale as f32),
                ))
            });
            // baseview's limits cannot follow a host's scale, so in a host the handle has them.
            let hint = match host {
                Some(_) => ResizeHint::RESIZABLE,
                None => ResizeHint::RESIZABLE.with_min_max_logical_size(smallest, largest),
            };
            (
                geometry.zoom(sides) * (geometry.scale() / system_scale) as f32,
                hint,
                system_scale,
            )
        };
        // egui-baseview multiplies a logical size by the zoom.
        let initial: Size = if cfg!(target_os = "macos") {
            LogicalSize::<f32>::from(sides.map(|side| side as f32 / zoom)).into()
        } else {
            PhysicalSize::<u32>::from(sides).into()
        };
        let settings = EguiNiceSettings::new()
            .with_tile("Piecewise")
            .with_resize_hint(hint)
            .with_graphics_config(GraphicsConfig {
                // It would be worked out for every pixel, and nearly all are of flat colours.
                dithering: false,
                ..GraphicsConfig::default()
            })
            .with_repaint_poll_interval(REPAINT_INTERVAL);
        let window = Window {
            editor: self.clone(),
            wanted_size: sides,
            actual_size: sides,
            zoom,
            alarm: None,
            is_standalone: gui.plugin_api() == PluginApi::Standalone,
        };
        let state = EguiEditorState::from_size(initial, zoom);
        // Under Windows' first kind of per-monitor scaling, baseview knows only the scale that it is told.
        let told_scale = cfg!(windows).then_some(system_scale);
        let spawned = create_egui_editor(state, self.notifier.clone(), settings, window)
            .ok_or("the editor could not be made")?
            .spawn(parent, wait_for_parent, told_scale, gui, host)?;
        let handle = Handle {
            inner: spawned.handle,
            remote: self.remote.clone(),
            is_shown: false.into(),
        };
        let window = OpenWindow::new(spawned.window, self.remote.clone());
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.look_at_screen();
        let [width, height] = self.remote.size();
        NativeSize::new(width, height)
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the very promise that baseview asks for.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

/// One opening of the editor. The sizes and egui's zoom are those of the last frame.
struct Window {
    editor: Editor,
    wanted_size: [u32; 2],
    actual_size: [u32; 2],
    zoom: f32,
    alarm: Option<Alarm>,
    is_standalone: bool,
}

impl Window {
    /// Keeps the window, its stored size, the scale and the zoom in step, whichever was changed.
    fn follow_size(&mut self, ctx: &Context, frame: &Frame) {
        let (remote, size) = (&self.editor.remote, frame.baseview_window().size());
        let units = units_a_pixel(size.scale_factor);
        let actual = size.to_native_size::<u32>();
        let actual = [actual.width, actual.height];
        let was_scale = lock(&remote.geometry).system_scale.replace(units);
        // The system resizes a window that moves to a screen of another scale. That is no choice.
        let has_moved = was_scale.is_some_and(|scale| scale != units);
        let is_resized = std::mem::replace(&mut self.actual_size, actual) != actual;
        if is_resized && !has_moved {
            remote.resized(actual);
        }
        let wanted = remote.size();
        let is_news = std::mem::replace(&mut self.wanted_size, wanted) != wanted || has_moved;
        // egui-baseview answers a new zoom by scaling the window, unless it is given a size.
        let is_zoomed = std::mem::replace(&mut self.zoom, ctx.zoom_factor()) != self.zoom;
        if is_zoomed || (is_news && wanted != actual) {
            let points = wanted.map(|side| (f64::from(side) / units) as f32 / self.zoom);
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(Vec2::from(points)));
        }
        let geometry = lock(&remote.geometry);
        let zoom = geometry.zoom(actual);
        ctx.data_mut(|data| data.insert_temp(zoom_id(), zoom));
        ctx.set_zoom_factor(zoom * (geometry.scale() / units) as f32);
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
        // The renderer writes these numbers as they are, and not as the linear ones that they pass for.
        let [red, green, blue, _] = theme::BACKGROUND.to_normalized_gamma_f32();
        frame.set_clear_color(Rgba::from_rgb(red, green, blue));
        let waker = frame.baseview_window().waker();
        self.alarm = Some(Alarm::install(&ctx, move || waker.request_redraw()));
        let (remote, is_standalone) = (&self.editor.remote, self.is_standalone);
        ctx.add_plugin(KeyInput {
            keys: system::Keys::new(frame.baseview_window(), remote.clone(), !is_standalone),
            remote: remote.clone(),
        });
        lock(&self.editor.app).open((self.editor.connect)(gui), is_standalone);
        Ok(())
    }

    fn resized(&mut self, _: baseview::WindowSize) {
        // On X11 a new size brings no new frame by itself.
        self.editor.remote.link.wake();
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        match *lock(&self.editor.remote.stage) {
            Stage::Closing => return,
            Stage::Open | Stage::Closed => lock(&self.editor.app).show(ui),
        }
        self.follow_size(ui, frame);
        if self.is_standalone && ui.input(|input| input.events.iter().any(keys::is_quit)) {
            ui.send_viewport_cmd(ViewportCommand::Close);
        }
        // macOS beeps at a key that nobody takes, and the app has no host to take it.
        let claim = if self.is_standalone && cfg!(target_os = "macos") {
            Claim::Everything
        } else {
            Claim::of(ui)
        };
        *lock(&self.editor.remote.claim) = claim;
        frame.set_key_capture(claim.capture(ui.input(|input| input.modifiers.command)));
    }
}

impl Drop for Window {
    /// nice-plug-egui never calls `editor_closed`.
    fn drop(&mut self) {
        let remote = &self.editor.remote;
        *lock(&remote.claim) = Claim::Nothing;
        lock(&remote.events).clear();
        lock(&remote.geometry).start_afresh(None);
        lock(&self.editor.app).close();
        *lock(&remote.stage) = Stage::Closed;
    }
}

/// Mends and completes the keys of each frame, before egui reads them.
struct KeyInput {
    keys: Option<system::Keys>,
    remote: Arc<Remote>,
}

impl egui::plugin::Plugin for KeyInput {
    fn debug_name(&self) -> &'static str {
        "keys"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        if let Some(keys) = &mut self.keys {
            keys.before_frame(&mut input.events);
        }
        input.events.append(&mut lock(&self.remote.events));
    }
}
