//! The host's hold on an open window: nice-plug-egui's, with our own scale and limits.

use super::remote::Remote;
use crate::link::lock;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{Error, Window};
use std::cell::Cell;
use std::sync::Arc;

pub struct Handle {
    pub(super) inner: EguiEditorHandle,
    pub(super) remote: Arc<Remote>,
    pub(super) is_shown: Cell<bool>,
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn run_until_closed(window: Window) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        self.inner.set_parent(parent, window)
    }

    fn show(&self, window: &Window) -> Result<(), Error> {
        self.is_shown.set(true);
        self.inner.show(window)
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        self.remote.resized([size.width, size.height]);
        self.inner.set_size(size, window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        let [smallest, largest] = lock(&self.remote.geometry).limits();
        let width = size.width.clamp(smallest[0], largest[0]);
        Some(NativeSize::new(
            width,
            size.height.clamp(smallest[1], largest[1]),
        ))
    }

    /// A window that shows asks the host for its new size. Until then, the host asks.
    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Error> {
        if !self.remote.set_host_scale(scale) || self.is_shown.get() {
            return Ok(());
        }
        let [width, height] = self.remote.size();
        self.inner.set_size(NativeSize::new(width, height), window)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.inner.host_main_thread_callback(window);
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
