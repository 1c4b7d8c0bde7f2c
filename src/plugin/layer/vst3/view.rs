//! The editor's view. The framework's refuses a scale before it is attached, and declines all keys.
//!
//! It also sends the open window's tasks to the view that was made last. So an instance makes one
//! view of the framework's, and each of our views wraps that one.

use super::edits::Edits;
use super::frame::Frame;
use super::run_loop::RunLoop;
use crate::editor::{HostKey, WindowState};
use egui::{Key, Modifiers};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// What the views of one instance have in common.
pub struct ViewsCommon {
    pub edits: ComWrapper<Edits>,
    pub window: Arc<WindowState>,
    /// There is one window, so only one view can be attached at a time.
    pub is_attached: AtomicBool,
}

/// Only the main thread touches it.
pub struct View {
    inner: ComPtr<IPlugView>,
    shared: Arc<ViewsCommon>,
    /// The pointer by which the host knows this view.
    this: Cell<*mut IPlugView>,
    host_frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// For as long as this view is attached.
    frame: RefCell<Option<ComWrapper<Frame>>>,
    /// A host may release the instance before its view.
    _instance: ComPtr<FUnknown>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn wrap(
        inner: ComPtr<IPlugView>,
        shared: Arc<ViewsCommon>,
        instance: ComPtr<FUnknown>,
    ) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self {
            inner,
            shared,
            this: Cell::new(null_mut()),
            host_frame: RefCell::default(),
            frame: RefCell::default(),
            _instance: instance,
        });
        let pointer = view.to_com_ptr()?;
        view.this.set(pointer.as_ptr());
        Some(pointer)
    }

    /// Gives the framework its frame, before the window opens.
    fn connect(&self) -> Option<()> {
        let run_loop = RunLoop::new(self.shared.edits.clone()).ok()?;
        let frame = ComWrapper::new(Frame::new(self.this.get(), run_loop));
        unsafe { self.inner.setFrame(frame.as_com_ref()?.as_ptr()) };
        frame.set_host(self.host_frame.borrow().clone());
        self.frame.replace(Some(frame));
        self.shared.is_attached.store(true, Relaxed);
        Some(())
    }

    /// Undoes [`Self::connect`], once the window has closed.
    fn disconnect(&self) {
        if let Some(frame) = self.frame.take() {
            frame.run_loop.finish();
            frame.set_host(None);
            unsafe { self.inner.setFrame(null_mut()) };
            self.shared.is_attached.store(false, Relaxed);
        }
    }

    fn is_attached(&self) -> bool {
        self.frame.borrow().is_some()
    }

    fn offer(&self, character: char16, code: int16, modifiers: int16, is_down: bool) -> tresult {
        let is_taken = host_key(character, code, modifiers, is_down)
            .is_some_and(|key| self.shared.window.offer_key(key));
        if is_taken { kResultTrue } else { kResultFalse }
    }
}

impl Drop for View {
    /// Not every host removes a view before it lets go of it.
    fn drop(&mut self) {
        unsafe { self.removed() };
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if self.shared.window.set_host_scale(scale.into()) {
            kResultTrue
        } else {
            kResultFalse
        }
    }
}

impl IPlugViewTrait for View {
    unsafe fn onKeyDown(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        self.offer(character, code, modifiers, true)
    }

    unsafe fn onKeyUp(&self, character: char16, code: int16, modifiers: int16) -> tresult {
        self.offer(character, code, modifiers, false)
    }

    unsafe fn setFrame(&self, host: *mut IPlugFrame) -> tresult {
        let host = unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr());
        self.host_frame.replace(host.clone());
        let frame = self.frame.borrow().clone();
        if let Some(frame) = frame {
            frame.set_host(host);
        }
        kResultOk
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        if self.shared.is_attached.load(Relaxed) || self.connect().is_none() {
            return kResultFalse;
        }
        let result = unsafe { self.inner.attached(parent, platform) };
        if result != kResultOk {
            self.disconnect();
        }
        result
    }

    unsafe fn removed(&self) -> tresult {
        if !self.is_attached() {
            return kResultFalse;
        }
        // The framework panics if the window's thread sets a parameter while it closes the window.
        if cfg!(target_os = "linux") {
            self.shared.window.stop_editing();
        }
        let result = unsafe { self.inner.removed() };
        self.disconnect();
        result
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        if !self.is_attached() {
            return kResultFalse;
        }
        unsafe { self.inner.onSize(size) }
    }

    forward! { IPlugViewTrait:
        fn isPlatformTypeSupported(platform: FIDString) -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn onFocus(state: TBool) -> tresult;
        fn canResize() -> tresult;
        fn checkSizeConstraint(size: *mut ViewRect) -> tresult;
    }
}

/// The codes and the bits of the modifiers are VST3's. Hosts give a character, a code or both.
fn host_key(character: char16, code: int16, bits: int16, is_down: bool) -> Option<HostKey> {
    let [shift, alt, command, control] = [0, 1, 2, 3].map(|bit| bits >> bit & 1 == 1);
    let is_mac = cfg!(target_os = "macos");
    let modifiers = Modifiers {
        shift,
        alt,
        command,
        mac_cmd: is_mac && command,
        ctrl: if is_mac { control } else { command },
    };
    let named = match (code, character) {
        (1, _) | (0, 8) => Some(Key::Backspace),
        (2, _) | (0, 9) => Some(Key::Tab),
        (4 | 19, _) | (0, 13) => Some(Key::Enter),
        (6, _) | (0, 27) => Some(Key::Escape),
        (9, _) => Some(Key::End),
        (10, _) => Some(Key::Home),
        (11, _) => Some(Key::ArrowLeft),
        (12, _) => Some(Key::ArrowUp),
        (13, _) => Some(Key::ArrowRight),
        (14, _) => Some(Key::ArrowDown),
        (15, _) => Some(Key::PageUp),
        (16, _) => Some(Key::PageDown),
        (21, _) => Some(Key::Insert),
        (22, _) => Some(Key::Delete),
        _ => None,
    };
    if let Some(key) = named {
        return Some(HostKey::named(key, modifiers, is_down));
    }
    let character = match code {
        7 => ' ',
        24..=39 => char::from(b"0123456789*+,-./"[code as usize - 24]),
        _ => char::from_u32(character as u32).filter(|character| !character.is_control())?,
    };
    Some(HostKey::typed(character, modifiers, is_down))
}
