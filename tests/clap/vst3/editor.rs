//! The editor in a VST3 host's window.
//!
//! SAFETY, throughout: as in `host.rs`.

#![allow(non_snake_case)]

use super::host::Plugin;
use crate::frame::{DESIGN, Frame, SAVE, click, wait_for};
use crate::host::Variable;
use crate::state::field;
use serde_json::json;
use std::cell::Cell;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::IEditControllerTrait;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// The host's side of a view: the last request for a size, and the plugin's handler of events.
#[derive(Default)]
struct Surround {
    request: Cell<Option<(*mut IPlugView, ViewRect)>>,
    handler: Cell<Option<(*mut IEventHandler, FileDescriptor)>>,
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

impl IRunLoopTrait for Surround {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        self.handler.set(Some((handler, file)));
        kResultOk
    }
    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        self.handler.set(None);
        kResultOk
    }
    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }
    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

struct View<'a> {
    view: ComPtr<IPlugView>,
    surround: ComWrapper<Surround>,
    frame: &'a Frame,
}

impl<'a> View<'a> {
    /// Gives the scale, asks for the size, and only then attaches the view.
    fn open(plugin: &Plugin, frame: &'a Frame, scale: Option<f64>) -> Self {
        unsafe {
            let view = ComPtr::from_raw(plugin.controller.createView(c"editor".as_ptr())).unwrap();
            let this = Self {
                view,
                surround: ComWrapper::new(Surround::default()),
                frame,
            };
            this.view
                .setFrame(this.surround.as_com_ref().unwrap().as_ptr());
            scale.inspect(|scale| this.set_scale(*scale));
            frame.resize(this.size());
            let parent = std::ptr::without_provenance_mut(frame.id as usize);
            assert_eq!(
                this.view.attached(parent, kPlatformTypeX11EmbedWindowID),
                kResultOk
            );
            this
        }
    }

    fn set_scale(&self, scale: f64) {
        let scaling = self.view.cast::<IPlugViewContentScaleSupport>().unwrap();
        assert_eq!(
            unsafe { scaling.setContentScaleFactor(scale as f32) },
            kResultOk
        );
    }

    fn size(&self) -> [u32; 2] {
        let mut size: ViewRect = unsafe { std::mem::zeroed() };
        unsafe { self.view.getSize(&mut size) };
        [size.right as u32, size.bottom as u32]
    }

    /// Returns whether the plugin asked for a new size.
    fn idle(&self) -> bool {
        if let Some((handler, file)) = self.surround.handler.get() {
            unsafe { ComRef::from_raw(handler).unwrap().onFDIsSet(file) };
        }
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

    /// Returns whether the editor took the key.
    fn press(&self, character: char, code: i16) -> bool {
        unsafe {
            let is_taken = self.view.onKeyDown(character as char16, code, 0) == kResultTrue;
            self.view.onKeyUp(character as char16, code, 0);
            is_taken
        }
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        unsafe { self.view.removed() };
    }
}

#[test]
fn the_editor_is_whole_at_its_first_opening_at_any_scale_and_follows_a_new_one() {
    let mut whole = None;
    for (scale, dpi) in [(1.0, None), (1.25, None), (2.0, None), (1.5, Some(144))] {
        let plugin = Plugin::new();
        let Some(frame) = Frame::new(0) else { return };
        dpi.inspect(|dpi| frame.set_dpi(*dpi));
        let view = View::open(&plugin, &frame, dpi.is_none().then_some(scale));
        frame.assert_scaled(view.size(), scale);
        frame.assert_whole(view.size(), &mut whole, || assert!(!view.idle()));
        if scale == 2.0 {
            view.set_scale(1.0);
            wait_for("a request for the new size", || view.idle());
            frame.assert_whole(DESIGN, &mut whole, || _ = view.idle());
        }
        drop(view);
        assert_eq!(field(&plugin.state(), "window"), json!([1240.0, 660.0]));
        assert!(plugin.handler.0.lock().unwrap().is_empty());
    }
}

#[test]
fn a_text_field_takes_the_hosts_keys_and_an_edit_marks_the_project_on_the_main_thread() {
    const BACKSPACE: i16 = 1;
    const ENTER: i16 = 4;
    const SPACE: i16 = 7;
    // The plugin looks for the folder of presets as it is made.
    let home = tempfile::tempdir().unwrap();
    let _home = Variable::set("XDG_DATA_HOME", home.path());
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let view = View::open(&plugin, &frame, None);
    wait_for("the editor", || frame.has_drawn());
    assert!(!view.press(' ', SPACE) && !view.press('\0', BACKSPACE));
    click(SAVE);
    wait_for("the name's field", || view.press('A', 0));
    for (character, code) in [
        ('\0', SPACE),
        ('b', 0),
        ('c', 0),
        ('\0', BACKSPACE),
        ('\0', ENTER),
    ] {
        assert!(view.press(character, code));
    }
    wait_for("the project to be marked", || {
        view.idle();
        !plugin.handler.0.lock().unwrap().is_empty()
    });
    assert_eq!(field(&plugin.state(), "preset_name"), "A b");
    assert_eq!(
        plugin.handler.0.lock().unwrap()[0],
        std::thread::current().id()
    );
}
