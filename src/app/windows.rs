//! What a program with a window must do for itself on Windows.

use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{HWND, LPARAM};
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE,
    SetStdHandle,
};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::System::Threading::{
    GetCurrentThread, GetCurrentThreadId, SetThreadPriority, THREAD_PRIORITY_TIME_CRITICAL,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    EnumThreadWindows, ICON_BIG, ICON_SMALL, LoadIconW, MB_ICONERROR, MessageBoxW, SendMessageW,
    WM_SETICON,
};
use windows_sys::core::{BOOL, w};

/// The number that `build.rs` gives the icon among the program's resources.
const ICON_ID: usize = 1;

/// The program is given no console of its own, so it prints to the one that it was started from.
pub fn borrow_console() {
    // SAFETY: these take no pointers, and the handles are only put back where they were.
    unsafe {
        let streams = [STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].map(|id| (id, GetStdHandle(id)));
        AttachConsole(ATTACH_PARENT_PROCESS);
        // Output that was sent to a file or a pipe stays there.
        for (id, handle) in streams.into_iter().filter(|(_, handle)| !handle.is_null()) {
            SetStdHandle(id, handle);
        }
    }
}

/// Shows an error in a box, if there is nowhere to print it.
pub fn show_unseen_error(text: &str) {
    let text: Vec<u16> = text.encode_utf16().chain([0]).collect();
    // SAFETY: both texts end in a zero, and outlive the call.
    unsafe {
        if GetStdHandle(STD_ERROR_HANDLE).is_null() {
            MessageBoxW(null_mut(), text.as_ptr(), w!("Piecewise"), MB_ICONERROR);
        }
    }
}

/// baseview's windows have no icon for the title bar and the task bar.
pub fn give_windows_the_icon() {
    unsafe extern "system" fn give(window: HWND, icon: LPARAM) -> BOOL {
        for size in [ICON_SMALL, ICON_BIG] {
            // SAFETY: the window is this thread's, and the icon is a shared one that is never freed.
            unsafe { SendMessageW(window, WM_SETICON, size as usize, icon) };
        }
        true.into()
    }
    // SAFETY: a small number stands for a resource's name, and a missing icon is a null one.
    unsafe {
        let icon = LoadIconW(GetModuleHandleW(null()), ICON_ID as *const u16);
        EnumThreadWindows(GetCurrentThreadId(), Some(give), icon as LPARAM);
    }
}

/// cpal leaves its audio thread at the usual priority, where any busy program makes it late.
pub fn hurry_this_thread() {
    // SAFETY: the handle is a constant that stands for this thread.
    unsafe { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_TIME_CRITICAL) };
}
