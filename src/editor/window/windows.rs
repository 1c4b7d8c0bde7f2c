//! What baseview leaves undone on Windows.
//!
//! Its hook on the thread's messages swallows every key for the editor's window, used or not. Ours
//! comes later and so runs first, and readdresses the keys that we decline to the host's window.
//! They then go through the host's own loop, accelerators and all, as if it had the focus.

use super::geometry::Screen;
use super::keys::{CONTROL_KEYS, HostKey};
use super::state::WindowState;
use crate::link::lock;
use egui::Modifiers;
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::collections::HashSet;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, POINT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{
    GetDC, GetDeviceCaps, GetMonitorInfoW, LOGPIXELSX, MONITOR_DEFAULTTOPRIMARY, MONITORINFO,
    MonitorFromPoint, ReleaseDC,
};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    GetKeyState, MAPVK_VK_TO_CHAR, MapVirtualKeyW, VK_CONTROL, VK_MENU, VK_SHIFT,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetCursorPos, GetParent, HC_ACTION, MSG, PM_REMOVE, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

/// The monitor under the pointer, where the user has just asked for the editor.
pub fn screen() -> Option<Screen> {
    // SAFETY: each call fills a structure of its own type, and the context is given back.
    unsafe {
        let mut pointer = POINT { x: 0, y: 0 };
        GetCursorPos(&mut pointer);
        let mut monitor = MONITORINFO {
            cbSize: size_of::<MONITORINFO>() as u32,
            ..std::mem::zeroed()
        };
        if GetMonitorInfoW(
            MonitorFromPoint(pointer, MONITOR_DEFAULTTOPRIMARY),
            &mut monitor,
        ) == 0
        {
            return None;
        }
        let context = GetDC(null_mut());
        let dpi = GetDeviceCaps(context, LOGPIXELSX as i32);
        ReleaseDC(null_mut(), context);
        let area = monitor.rcWork;
        Some(Screen {
            scale: f64::from(dpi.max(96)) / 96.0,
            size: [
                area.right.abs_diff(area.left),
                area.bottom.abs_diff(area.top),
            ],
        })
    }
}

/// An open editor. Windows gives a hook no context, so these are kept in a static.
struct HookedWindow {
    window: usize,
    state: Arc<WindowState>,
    is_embedded: bool,
    /// The keys whose press went to the host, which must get their release too.
    passed: HashSet<u16>,
}

static HOOKED_WINDOWS: Mutex<Vec<HookedWindow>> = Mutex::new(Vec::new());

/// The handles are kept as numbers, which may go from thread to thread.
pub struct KeyHook {
    window: usize,
    hook: usize,
}

impl KeyHook {
    pub fn new(window: &WindowContext, state: Arc<WindowState>, is_embedded: bool) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        // SAFETY: the hook is for this thread alone, and `drop` removes it.
        let hook = unsafe {
            SetWindowsHookExW(
                WH_GETMESSAGE,
                Some(on_message),
                null_mut(),
                GetCurrentThreadId(),
            )
        };
        let window = handle.hwnd.get() as usize;
        (!hook.is_null()).then(|| {
            let passed = HashSet::new();
            lock(&HOOKED_WINDOWS).push(HookedWindow {
                window,
                state,
                is_embedded,
                passed,
            });
            Self {
                window,
                hook: hook as usize,
            }
        })
    }

    /// There is nothing to do: the hook has handled the keys already.
    pub fn before_frame(&mut self, _: &mut [egui::Event]) {}
}

impl Drop for KeyHook {
    fn drop(&mut self) {
        lock(&HOOKED_WINDOWS).retain(|hooked| hooked.window != self.window);
        // SAFETY: it is the hook that `new` set.
        unsafe { UnhookWindowsHookEx(self.hook as _) };
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: this kind of hook is given a message, which it may change.
    unsafe {
        if code == HC_ACTION as i32 && removal & PM_REMOVE as usize != 0 {
            readdress(&mut *(message as *mut MSG));
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}

fn readdress(message: &mut MSG) {
    let is_down = match message.message {
        WM_KEYDOWN | WM_SYSKEYDOWN => true,
        WM_KEYUP | WM_SYSKEYUP => false,
        _ => return,
    };
    let (mut hooked_windows, code) = (lock(&HOOKED_WINDOWS), message.wParam as u16);
    let Some(hooked) = hooked_windows
        .iter_mut()
        .find(|known| known.window == message.hwnd as usize)
    else {
        return;
    };
    let is_for_host = if is_down {
        hooked.press(code)
    } else {
        hooked.passed.remove(&code)
    };
    if is_for_host {
        // SAFETY: it only looks the window up.
        message.hwnd = unsafe { GetParent(message.hwnd) };
    }
}

impl HookedWindow {
    /// Returns whether the key is the host's. Both sides read the modifiers from the system.
    fn press(&mut self, code: u16) -> bool {
        if [VK_SHIFT, VK_CONTROL].contains(&code) {
            return false;
        }
        let key = key_of(code);
        let is_for_host = self.is_embedded && !lock(&self.state.claim).takes(&key);
        if is_for_host {
            self.passed.insert(code);
            // As on other systems, Escape still closes a menu, and Tab finds the first control.
            if CONTROL_KEYS
                .iter()
                .any(|control| control.windows_code == code)
            {
                self.state.inject(key);
            }
        } else if key.modifiers.command
            && key.modifiers.shift
            && !key.modifiers.alt
            && (0x41..=0x5A).contains(&code)
        {
            // egui-baseview knows no capital letters, and so no Ctrl+Shift+Z.
            self.state.inject(key);
        }
        is_for_host
    }
}

fn key_of(code: u16) -> HostKey {
    // SAFETY: both only read the keyboard's state and layout.
    let ([shift, ctrl, alt], unshifted) = unsafe {
        (
            [VK_SHIFT, VK_CONTROL, VK_MENU].map(|key| GetKeyState(key.into()) < 0),
            MapVirtualKeyW(code.into(), MAPVK_VK_TO_CHAR) & 0xFFFF,
        )
    };
    let modifiers = Modifiers {
        shift,
        ctrl,
        alt,
        command: ctrl,
        mac_cmd: false,
    };
    if let Some(control) = CONTROL_KEYS
        .iter()
        .find(|control| control.windows_code == code)
    {
        return HostKey::named(control.key, modifiers, true);
    }
    // The codes of the digits and the letters are their ASCII capitals, on any layout.
    let is_plain = matches!(code, 0x30..=0x39 | 0x41..=0x5A);
    let character = char::from_u32(if is_plain { code.into() } else { unshifted });
    HostKey::typed(
        character.unwrap_or_default().to_ascii_lowercase(),
        modifiers,
        true,
    )
}
