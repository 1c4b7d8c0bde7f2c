//! The editor's view. The framework's refuses a scale before it is attached, and declines all keys.

use crate::editor::{HostKey, Remote};
use egui::{Key, Modifiers};
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Arc;
use vst3::Steinberg::Linux::{
    FileDescriptor, IEventHandler, IRunLoop, IRunLoopTrait, ITimerHandler, TimerInterval,
};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// Only the main thread touches it.
pub struct View {
    inner: ComPtr<IPlugView>,
    window: Arc<Remote>,
    /// The pointer by which the host knows this view.
    this: Cell<*mut IPlugView>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn wrap(inner: ComPtr<IPlugView>, window: Arc<Remote>) -> Option<ComPtr<IPlugView>> {
        let this = Cell::new(null_mut());
        let view = ComWrapper::new(Self {
            inner,
            window,
            this,
        });
        let pointer = view.to_com_ptr()?;
        view.this.set(pointer.as_ptr());
        Some(pointer)
    }

    fn offer(&self, character: char16, code: int16, modifiers: int16, is_down: bool) -> tresult {
        let is_taken = host_key(character, code, modifiers, is_down)
            .is_some_and(|key| self.window.offer_key(key));
        if is_taken { kResultTrue } else { kResultFalse }
    }
}

impl Drop for View {
    /// The framework keeps its view, whose frame would point here.
    fn drop(&mut self) {
        unsafe { self.inner.setFrame(null_mut()) };
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if self.window.set_host_scale(scale.into()) {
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

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        let view = self.this.get();
        let frame: Option<ComPtr<IPlugFrame>> =
            unsafe { ComRef::from_raw(frame) }.and_then(|frame| {
                let host = frame.to_com_ptr();
                match frame.cast::<IRunLoop>() {
                    Some(inner) => ComWrapper::new(Frame { host, view, inner }).to_com_ptr(),
                    None => ComWrapper::new(Frame {
                        host,
                        view,
                        inner: (),
                    })
                    .to_com_ptr(),
                }
            });
        unsafe {
            self.inner
                .setFrame(frame.as_ref().map_or(null_mut(), ComPtr::as_ptr))
        }
    }

    forward! { IPlugViewTrait:
        fn isPlatformTypeSupported(platform: FIDString) -> tresult;
        fn attached(parent: *mut c_void, platform: FIDString) -> tresult;
        fn removed() -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn onSize(size: *mut ViewRect) -> tresult;
        fn onFocus(state: TBool) -> tresult;
        fn canResize() -> tresult;
        fn checkSizeConstraint(size: *mut ViewRect) -> tresult;
    }
}

/// The host's frame, which must be asked to resize the view that it knows. `inner` is its run loop.
struct Frame<RunLoop> {
    host: ComPtr<IPlugFrame>,
    view: *mut IPlugView,
    inner: RunLoop,
}

impl Class for Frame<()> {
    type Interfaces = (IPlugFrame,);
}

impl Class for Frame<ComPtr<IRunLoop>> {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl<RunLoop> IPlugFrameTrait for Frame<RunLoop> {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        unsafe { self.host.resizeView(self.view, size) }
    }
}

impl IRunLoopTrait for Frame<ComPtr<IRunLoop>> {
    forward! { IRunLoopTrait:
        fn registerEventHandler(handler: *mut IEventHandler, file: FileDescriptor) -> tresult;
        fn unregisterEventHandler(handler: *mut IEventHandler) -> tresult;
        fn registerTimer(handler: *mut ITimerHandler, interval: TimerInterval) -> tresult;
        fn unregisterTimer(handler: *mut ITimerHandler) -> tresult;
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
