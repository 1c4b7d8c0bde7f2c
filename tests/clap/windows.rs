//! The editor in a host's window on Windows. `cargo xtask ports` runs this under Wine.

use crate::host::Plugin;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use std::cell::RefCell;
use std::ptr::null_mut;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::w;

/// A place in the editor that has no control.
const BLANK: [i32; 2] = [130, 3];

thread_local! {
    /// The key messages that have reached the host's window.
    static KEYS: RefCell<Vec<(u32, u16)>> = const { RefCell::new(Vec::new()) };
}

unsafe extern "system" fn frame(window: HWND, message: u32, key: WPARAM, more: LPARAM) -> LRESULT {
    if [WM_KEYDOWN, WM_KEYUP].contains(&message) {
        KEYS.with_borrow_mut(|keys| keys.push((message, key as u16)));
    }
    // SAFETY: the message is passed on as it came.
    unsafe { DefWindowProcW(window, message, key, more) }
}

/// Runs a host's message loop until something has happened.
#[track_caller]
fn pump_until(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed().as_secs() < 60, "gave up waiting for {what}");
        let mut message = MSG::default();
        // SAFETY: the message is filled before it is used.
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                std::thread::sleep(Duration::from_millis(10));
            } else {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }
}

#[test]
fn the_editor_has_the_size_that_it_promised_and_the_host_gets_space_after_a_click() {
    if crate::skip::unless_set("PIECEWISE_OPEN_WINDOWS").is_none() {
        return;
    }
    let mut plugin = Plugin::new();
    let (gui, handle) = plugin.extension::<PluginGui>();
    let configuration = GuiConfiguration {
        api_type: GuiApiType::WIN32,
        is_floating: false,
    };
    gui.create(&handle, configuration).unwrap();
    let size = gui.get_size(&handle).unwrap();
    let [width, height] = [size.width, size.height].map(|side| side as i32);

    // SAFETY: the windows are this thread's, and the host's outlives the editor's.
    unsafe {
        let class = WNDCLASSW {
            lpfnWndProc: Some(frame),
            lpszClassName: w!("Host"),
            ..WNDCLASSW::default()
        };
        RegisterClassW(&class);
        let (name, style, none) = (class.lpszClassName, WS_POPUP | WS_VISIBLE, null_mut());
        let host = CreateWindowExW(
            0, name, name, style, 0, 0, width, height, none, none, none, none,
        );
        SetForegroundWindow(host);
        gui.set_parent(&handle, Window::from_win32_hwnd(host))
            .unwrap();
        gui.show(&handle).unwrap();
        let editor = GetWindow(host, GW_CHILD);
        pump_until("the editor's size", || {
            let mut area = RECT::default();
            GetClientRect(editor, &mut area);
            [area.right, area.bottom] == [width, height]
        });

        SetCursorPos(BLANK[0], BLANK[1]);
        mouse_event(MOUSEEVENTF_LEFTDOWN, 0, 0, 0, 0);
        mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0);
        pump_until("the editor to take the keyboard", || GetFocus() == editor);
        let scan_code = MapVirtualKeyW(VK_SPACE.into(), MAPVK_VK_TO_VSC) as u8;
        for flags in [0, KEYEVENTF_KEYUP] {
            keybd_event(VK_SPACE as u8, scan_code, flags, 0);
        }
        pump_until("Space", || KEYS.with_borrow(|keys| keys.len() >= 2));
        assert_eq!(KEYS.take(), [(WM_KEYDOWN, VK_SPACE), (WM_KEYUP, VK_SPACE)]);
        assert_eq!(GetFocus(), editor);

        gui.destroy(&handle);
        DestroyWindow(host);
    }
}
