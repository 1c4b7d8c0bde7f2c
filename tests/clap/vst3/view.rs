//! A Linux host's side of a view: its frame and its run loop.
//!
//! SAFETY, throughout: as in `host.rs`.

#![allow(non_snake_case)]

use super::host::Plugin;
use crate::frame::Frame;
use std::cell::{Cell, RefCell};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::IEditControllerTrait;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

#[derive(Default)]
pub struct Surround {
    /// The last request for a size.
    request: Cell<Option<(*mut IPlugView, ViewRect)>>,
    pub handlers: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    refuses_handlers: bool,
}

impl Class for Surround {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Surround {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        self.request.set(Some((view, unsafe { *size })));
        kResultOk
    }
}

/// Whether there is something to read. The descriptor must be open.
fn is_readable(fd: FileDescriptor) -> bool {
    let mut request = libc::pollfd {
        fd,
        events: libc::POLLIN,
        revents: 0,
    };
    unsafe { libc::poll(&mut request, 1, 0) };
    assert_eq!(
        request.revents & !libc::POLLIN,
        0,
        "a watched descriptor was closed"
    );
    request.revents != 0
}

impl Surround {
    pub fn refusing() -> Self {
        Self {
            refuses_handlers: true,
            ..Self::default()
        }
    }

    /// One turn of the run loop.
    pub fn turn(&self) {
        let handlers = self.handlers.borrow().clone();
        for (handler, file) in handlers {
            if is_readable(file) {
                unsafe { handler.onFDIsSet(file) };
            }
        }
    }
}

impl IRunLoopTrait for Surround {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        if self.refuses_handlers {
            return kResultFalse;
        }
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.handlers.borrow_mut().push((handler, file));
        kResultOk
    }
    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        let mut handlers = self.handlers.borrow_mut();
        let index = handlers
            .iter()
            .position(|known| known.0.as_ptr() == handler);
        let (_, file) = handlers.remove(index.expect("a handler that was not registered"));
        is_readable(file);
        kResultOk
    }
    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }
    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

/// Dropping it only releases the view.
pub struct View<'a> {
    view: ComPtr<IPlugView>,
    pub surround: ComWrapper<Surround>,
    pub frame: &'a Frame,
}

impl<'a> View<'a> {
    pub fn new(plugin: &Plugin, frame: &'a Frame) -> Self {
        let view = unsafe { ComPtr::from_raw(plugin.controller.createView(c"editor".as_ptr())) };
        Self {
            view: view.unwrap(),
            surround: ComWrapper::new(Surround::default()),
            frame,
        }
    }

    /// Gives the scale, asks for the size, and only then attaches the view.
    pub fn open(plugin: &Plugin, frame: &'a Frame, scale: Option<f64>) -> Self {
        let this = Self::new(plugin, frame);
        this.set_frame(Some(&this.surround));
        scale.inspect(|scale| this.set_scale(*scale));
        assert!(this.attach());
        this
    }

    pub fn set_frame(&self, surround: Option<&ComWrapper<Surround>>) {
        let frame = surround.map(|surround| surround.as_com_ref().unwrap().as_ptr());
        assert_eq!(
            unsafe { self.view.setFrame(frame.unwrap_or_default()) },
            kResultOk
        );
    }

    pub fn attach(&self) -> bool {
        self.frame.resize(self.size());
        let parent = std::ptr::without_provenance_mut(self.frame.id as usize);
        unsafe { self.view.attached(parent, kPlatformTypeX11EmbedWindowID) == kResultOk }
    }

    pub fn remove(&self) -> bool {
        unsafe { self.view.removed() == kResultOk }
    }

    pub fn set_scale(&self, scale: f64) {
        let scaling = self.view.cast::<IPlugViewContentScaleSupport>().unwrap();
        assert_eq!(
            unsafe { scaling.setContentScaleFactor(scale as f32) },
            kResultOk
        );
    }

    pub fn size(&self) -> [u32; 2] {
        let mut size: ViewRect = unsafe { std::mem::zeroed() };
        unsafe { self.view.getSize(&mut size) };
        [size.right as u32, size.bottom as u32]
    }

    /// Returns whether the plugin asked for a new size.
    pub fn idle(&self) -> bool {
        self.surround.turn();
        let Some((view, mut size)) = self.surround.request.take() else {
            return false;
        };
        assert_eq!(
            view,
            self.view.as_ptr(),
            "hosts refuse a view that they do not know"
        );
        self.frame.resize([size.right as u32, size.bottom as u32]);
        unsafe { self.view.onSize(&mut size) };
        true
    }

    /// Only then does the editor take an arrow. The release of one does nothing.
    pub fn has_focused_control(&self) -> bool {
        const LEFT: i16 = 11;
        unsafe { self.view.onKeyUp(0, LEFT, 0) == kResultTrue }
    }

    /// Returns whether the editor took the key.
    pub fn press(&self, character: char, code: i16) -> bool {
        unsafe {
            let is_taken = self.view.onKeyDown(character as char16, code, 0) == kResultTrue;
            self.view.onKeyUp(character as char16, code, 0);
            is_taken
        }
    }
}
