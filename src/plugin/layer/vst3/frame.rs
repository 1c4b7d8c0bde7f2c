//! What the framework's view has in place of the host's frame, for as long as its window is open.

use super::run_loop::RunLoop;
use std::cell::RefCell;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultFalse, tresult};
use vst3::{Class, ComPtr};

/// Only the main thread touches it.
pub struct Frame {
    /// The pointer by which the host knows the view.
    view: *mut IPlugView,
    host: RefCell<Option<ComPtr<IPlugFrame>>>,
    pub run_loop: RunLoop,
}

impl Class for Frame {
    #[cfg(target_os = "linux")]
    type Interfaces = (IPlugFrame, vst3::Steinberg::Linux::IRunLoop);
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (IPlugFrame,);
}

impl Frame {
    pub fn new(view: *mut IPlugView, run_loop: RunLoop) -> Self {
        let host = RefCell::default();
        Self {
            view,
            host,
            run_loop,
        }
    }

    /// A host may give, change or withdraw its frame while the window is open.
    pub fn set_host(&self, host: Option<ComPtr<IPlugFrame>>) {
        self.run_loop.join(host.as_ref());
        self.host.replace(host);
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        let host = self.host.borrow().clone();
        host.map_or(kResultFalse, |host| unsafe {
            host.resizeView(self.view, size)
        })
    }
}
