//! On Windows and macOS the window lives on the host's main thread, and needs no run loop to reach it.

use super::edits::Edits;
use vst3::Steinberg::IPlugFrame;
use vst3::{ComPtr, ComWrapper};

pub struct RunLoop;

impl RunLoop {
    pub fn new(_: ComWrapper<Edits>) -> std::io::Result<Self> {
        Ok(Self)
    }

    pub fn join(&self, _: Option<&ComPtr<IPlugFrame>>) {}

    pub fn finish(&self) {}
}
