//! The host's hold on an open window: nice-plug-egui's, with our own scale and limits.

use super::state::{Lifecycle, WindowState};
use crate::link::lock;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{Error, Window};
use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub struct Handle {
    pub(super) inner: EguiEditorHandle,
    pub(super) state: Arc<WindowState>,
    pub(super) is_shown: Cell<bool>,
}

/// Dropping it closes the window, and returns once the editor has let go of the host.
pub struct OpenWindow {
    inner: Window,
    /// Fields are dropped in order.
    _closing: Closing,
}

impl OpenWindow {
    pub(super) fn new(inner: Window, state: Arc<WindowState>) -> Self {
        let _closing = Closing(state);
        Self { inner, _closing }
    }
}

struct Closing(Arc<WindowState>);

impl Drop for Closing {
    /// On X11 baseview may return from closing a window while the window's thread runs on. Elsewhere
    /// the window is on this thread, and nothing could come of waiting.
    fn drop(&mut self) {
        let deadline = Instant::now() + Duration::from_secs(2);
        let is_open = || *lock(&self.0.lifecycle) != Lifecycle::Closed;
        while cfg!(target_os = "linux") && is_open() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = Error;

    fn run_until_closed(window: OpenWindow) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &OpenWindow) -> Result<(), Error> {
        self.inner.set_parent(parent, &window.inner)
    }

    fn show(&self, window: &OpenWindow) -> Result<(), Error> {
        self.is_shown.set(true);
        self.inner.show(&window.inner)
    }

    fn hide(&self, window: &OpenWindow) -> Result<(), Error> {
        self.inner.hide(&window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Result<(), Error> {
        self.state.resized([size.width, size.height]);
        self.inner.set_size(size, &window.inner)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &OpenWindow) -> Option<NativeSize<u32>> {
        let [smallest, largest] = lock(&self.state.geometry).limits();
        let width = size.width.clamp(smallest[0], largest[0]);
        Some(NativeSize::new(
            width,
            size.height.clamp(smallest[1], largest[1]),
        ))
    }

    /// A window that shows asks the host for its new size. Until then, the host asks.
    fn set_fallback_scale_factor(&self, scale: f64, window: &OpenWindow) -> Result<(), Error> {
        if !self.state.set_host_scale(scale) || self.is_shown.get() {
            return Ok(());
        }
        let [width, height] = self.state.size();
        self.inner
            .set_size(NativeSize::new(width, height), &window.inner)
    }

    fn host_main_thread_callback(&self, window: &OpenWindow) {
        self.inner.host_main_thread_callback(&window.inner);
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.inner.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
