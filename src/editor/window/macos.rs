//! macOS needs no help with keys: baseview passes on those that the editor declines.

use super::geometry::Screen;
use super::state::WindowState;
use nice_plug_egui::baseview::WindowContext;
use std::sync::Arc;

/// The menu bar, in points, at its tallest.
const MENU_BAR_HEIGHT: u32 = 38;

#[link(name = "CoreGraphics", kind = "framework")]
unsafe extern "C" {
    safe fn CGMainDisplayID() -> u32;
    /// Both are in points, for all their names.
    safe fn CGDisplayPixelsWide(display: u32) -> usize;
    safe fn CGDisplayPixelsHigh(display: u32) -> usize;
}

pub fn screen() -> Option<Screen> {
    let display = CGMainDisplayID();
    let height = (CGDisplayPixelsHigh(display) as u32).checked_sub(MENU_BAR_HEIGHT)?;
    let size = [CGDisplayPixelsWide(display) as u32, height];
    Some(Screen { scale: 1.0, size })
}

pub enum KeyHook {}

impl KeyHook {
    pub fn new(_: &WindowContext, _: Arc<WindowState>, _is_embedded: bool) -> Option<Self> {
        None
    }

    pub fn before_frame(&mut self, _: &mut [egui::Event]) {}
}
