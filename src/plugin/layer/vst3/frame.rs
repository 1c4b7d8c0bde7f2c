//! What the framework's view has in place of the host's frame, for as long as its window is open.

use super::run_loop::RunLoop;
use std::cell::RefCell;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultFalse, tresult};
#[cfg(target_os = "linux")]
use vst3::Steinberg::{Linux::*, kNotImplemented, kResultOk};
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
    type Interfaces = (IPlugFrame, IRunLoop);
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

/// The run loop that the framework sees.
#[cfg(target_os = "linux")]
impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        // SAFETY: this takes over the handler's reference to itself, which nice-plug 0.4.2 never
        // releases. Look at `RunLoopEventHandler::new` before moving to another version.
        let handler = unsafe { ComPtr::from_raw(handler) };
        self.run_loop.adopt(handler.map(|handler| (handler, file)));
        kResultOk
    }

    /// The handler calls this as it is freed, by which time it has been let go.
    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
