//! What baseview leaves undone on X11.
//!
//! It swallows even the keys that the editor declines, and under Ctrl it names a key by its place on
//! a US keyboard. So a second connection listens to the same window. It sends declined keys on to
//! the host's window that contains it, and gives shortcuts the letters that are printed on their keys.

use super::geometry::Screen;
use super::keys::{CONTROL_KEYS, HostKey};
use super::state::WindowState;
use crate::link::lock;
use egui::{Key, Modifiers};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::collections::HashSet;
use std::io::IoSlice;
use std::sync::Arc;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent,
    Keycode, Window,
};
use x11rb::rust_connection::RustConnection;

/// The keypad's keysyms, from its Enter to its 9.
const KEYPAD: std::ops::RangeInclusive<u32> = 0xff8d..=0xffb9;
/// The first keycode of each row of letters, and what the row has on a US keyboard.
const US_ROWS: [(Keycode, &str); 3] = [(24, "QWERTYUIOP"), (38, "ASDFGHJKL"), (52, "ZXCVBNM")];

pub fn screen() -> Option<Screen> {
    let (x11, index) = x11rb::connect(None).ok()?;
    let root = x11.setup().roots.get(index)?;
    let property = |name: &[u8]| {
        let atom = x11.intern_atom(true, name).ok()?.reply().ok()?.atom;
        x11.get_property(false, root.root, atom, AtomEnum::ANY, 0, 1 << 16)
            .ok()?
            .reply()
            .ok()
    };
    let dpi = property(b"RESOURCE_MANAGER").and_then(|resources| {
        let text = String::from_utf8_lossy(&resources.value);
        text.lines()
            .find_map(|line| line.strip_prefix("Xft.dpi:")?.trim().parse::<u32>().ok())
    });
    let work_area = property(b"_NET_WORKAREA").and_then(|area| {
        let mut sides = area.value32()?.skip(2);
        Some([sides.next()?, sides.next()?]).filter(|sides| !sides.contains(&0))
    });
    Some(Screen {
        scale: f64::from(dpi.filter(|dpi| *dpi > 0).unwrap_or(96)) / 96.0,
        size: work_area.unwrap_or([root.width_in_pixels, root.height_in_pixels].map(u32::from)),
    })
}

pub struct KeyHook {
    x11: RustConnection,
    window: Window,
    state: Arc<WindowState>,
    is_embedded: bool,
    /// The keys whose press went to the host, which must get their release too.
    passed: HashSet<Keycode>,
    /// Which of the user's layouts the last key was pressed in.
    layout: usize,
}

impl KeyHook {
    pub fn new(window: &WindowContext, state: Arc<WindowState>, is_embedded: bool) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let window = handle.window as Window;
        let x11 = x11rb::connect(None).ok()?.0;
        // XKB's UseExtension, version 1.0. After it, a key's state tells the layout in use.
        if let Ok(Some(xkb)) = x11.extension_information("XKEYBOARD") {
            let words = [u16::from_ne_bytes([xkb.major_opcode, 0]), 2, 1, 0].map(u16::to_ne_bytes);
            let request = [IoSlice::new(words.as_flattened())];
            x11.send_request_with_reply::<u8>(&request, Vec::new())
                .ok()?
                .raw_reply()
                .ok()?;
        }
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        x11.change_window_attributes(window, &keys)
            .ok()?
            .check()
            .ok()?;
        Some(Self {
            x11,
            window,
            state,
            is_embedded,
            passed: HashSet::new(),
            layout: 0,
        })
    }

    /// Every key causes a frame, so this sees each one in time. Errors are ignored, since the editor
    /// works without it.
    pub fn before_frame(&mut self, events: &mut [egui::Event]) {
        let _ = self.listen();
        for event in events {
            if let egui::Event::Key { key, modifiers, .. } = event
                && modifiers.ctrl
                && let Some(letter) = us_keycode(*key).and_then(|code| self.letter(code))
                && let Some(meant) = Key::from_name(&letter.to_string())
            {
                *key = meant;
            }
        }
    }

    fn listen(&mut self) -> Result<(), ReplyError> {
        // The reply comes after every event that the frame will see.
        let parent = self.x11.query_tree(self.window)?.reply()?.parent;
        while let Some(event) = self.x11.poll_for_event()? {
            let (key, mask) = match event {
                // A host may relay its own keys to the editor. They must not go round in a circle.
                _ if event.sent_event() => continue,
                Event::KeyPress(key) if self.press(&key) => (key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) if self.passed.remove(&key.detail) => {
                    (key, EventMask::KEY_RELEASE)
                }
                _ => continue,
            };
            let key = KeyPressEvent {
                event: parent,
                ..key
            };
            self.x11.send_event(true, parent, mask, key)?.check()?;
        }
        Ok(())
    }

    /// Returns whether the key is the host's.
    fn press(&mut self, event: &KeyPressEvent) -> bool {
        self.layout = usize::from(u16::from(event.state) >> 13 & 3);
        let ctrl = event.state.contains(KeyButMask::CONTROL);
        let modifiers = Modifiers {
            ctrl,
            command: ctrl,
            shift: event.state.contains(KeyButMask::SHIFT),
            ..Modifiers::NONE
        };
        let typed = |character| HostKey::typed(character, modifiers, true);
        let letter = self.letter(event.detail).filter(|_| ctrl);
        // On a layout with no Latin letters, shortcuts lie where they do on a US keyboard.
        let shortcut = letter
            .or(us_letter(event.detail))
            .filter(|_| ctrl)
            .map(typed);
        let meanings = self.keysyms(event.detail).map(|keysym| {
            match CONTROL_KEYS.iter().find(|control| control.keysym == keysym) {
                Some(control) => HostKey::named(control.key, modifiers, true),
                None if KEYPAD.contains(&keysym) => typed('0'),
                // The keysyms of ASCII characters are their codes.
                None => typed(char::from_u32(keysym).unwrap_or_default()),
            }
        });
        let claim = *lock(&self.state.claim);
        if self.is_embedded && !meanings.iter().chain(&shortcut).any(|key| claim.takes(key)) {
            self.passed.insert(event.detail);
            return true;
        }
        // baseview reports nothing where a US keyboard has no letter, as for Dvorak's Z.
        if let Some(letter) = letter.filter(|_| us_letter(event.detail).is_none()) {
            self.state.inject(typed(letter));
        }
        false
    }

    /// A key's meanings without and with Shift. Only two layouts have fixed places in the list.
    fn keysyms(&self, code: Keycode) -> [u32; 2] {
        let reply = self
            .x11
            .get_keyboard_mapping(code, 1)
            .ok()
            .and_then(|cookie| cookie.reply().ok());
        let keysyms = reply.map(|reply| reply.keysyms).unwrap_or_default();
        let pairs: &[[u32; 2]] = keysyms.as_chunks().0;
        let second = pairs.get(1).filter(|pair| self.layout == 1 && pair[0] != 0);
        second.or(pairs.first()).copied().unwrap_or_default()
    }

    /// The Latin letter that the layout has on a key.
    fn letter(&self, code: Keycode) -> Option<char> {
        char::from_u32(self.keysyms(code)[0]).filter(char::is_ascii_lowercase)
    }
}

fn us_letter(code: Keycode) -> Option<char> {
    let letter = |(first, row): &(Keycode, &str)| row.chars().nth(code.checked_sub(*first)?.into());
    Some(US_ROWS.iter().find_map(letter)?.to_ascii_lowercase())
}

fn us_keycode(key: Key) -> Option<Keycode> {
    let name = Some(key.name()).filter(|name| name.len() == 1)?;
    US_ROWS
        .iter()
        .find_map(|(first, row)| Some(first + row.find(name)? as u8))
}
