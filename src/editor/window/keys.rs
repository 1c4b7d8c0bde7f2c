//! Which keys the editor keeps, and which it leaves to the host.

use egui::{Event, Key, Modifiers};
use nice_plug_egui::KeyCapture;

/// A key that works a control, and its number on each system that needs one.
pub struct ControlKey {
    pub key: Key,
    #[cfg_attr(any(windows, target_os = "macos"), allow(dead_code))]
    pub keysym: u32,
    #[cfg_attr(not(windows), allow(dead_code))]
    pub windows_code: u16,
}

const fn control(key: Key, keysym: u32, windows_code: u16) -> ControlKey {
    ControlKey {
        key,
        keysym,
        windows_code,
    }
}

pub const CONTROL_KEYS: [ControlKey; 14] = [
    control(Key::Backspace, 0xff08, 0x08),
    control(Key::Tab, 0xff09, 0x09),
    control(Key::Enter, 0xff0d, 0x0d),
    control(Key::Escape, 0xff1b, 0x1b),
    control(Key::Home, 0xff50, 0x24),
    control(Key::ArrowLeft, 0xff51, 0x25),
    control(Key::ArrowUp, 0xff52, 0x26),
    control(Key::ArrowRight, 0xff53, 0x27),
    control(Key::ArrowDown, 0xff54, 0x28),
    control(Key::PageUp, 0xff55, 0x21),
    control(Key::PageDown, 0xff56, 0x22),
    control(Key::End, 0xff57, 0x23),
    control(Key::Insert, 0xff63, 0x2d),
    control(Key::Delete, 0xffff, 0x2e),
];

/// The characters that a control keeps: undo, redo and save, or else the start of a number.
fn control_characters(with_command: bool) -> &'static str {
    if with_command { "zys" } else { "0123456789-.," }
}

/// Ctrl+Q, or Cmd+Q on macOS, where the app has no menu to offer it. With Alt as well it is AltGr+Q,
/// which types on some keyboards.
pub fn is_quit(event: &Event) -> bool {
    matches!(event, Event::Key { key: Key::Q, pressed: true, modifiers, .. } if modifiers.command_only())
}

/// A key that is seen before or instead of baseview: one of [`CONTROL_KEYS`], or a character.
#[derive(Clone, Copy)]
pub struct HostKey {
    meaning: Meaning,
    pub(super) modifiers: Modifiers,
    pub(super) is_down: bool,
}

#[derive(Clone, Copy)]
enum Meaning {
    Named(Key),
    Typed(char),
}

impl HostKey {
    pub fn named(key: Key, modifiers: Modifiers, is_down: bool) -> Self {
        let meaning = Meaning::Named(key);
        Self {
            meaning,
            modifiers,
            is_down,
        }
    }

    pub fn typed(character: char, modifiers: Modifiers, is_down: bool) -> Self {
        let meaning = Meaning::Typed(character);
        Self {
            meaning,
            modifiers,
            is_down,
        }
    }

    /// A press, what it types, and a release.
    pub(super) fn events(self) -> impl Iterator<Item = Event> {
        let Self { modifiers, .. } = self;
        let (key, text) = match self.meaning {
            Meaning::Named(key) => (Some(key), None),
            Meaning::Typed(character) => {
                // Some hosts give the key's own character, whatever Shift makes of it.
                let text: String = match modifiers.shift {
                    true => character.to_uppercase().collect(),
                    false => character.into(),
                };
                (
                    Key::from_name(&text),
                    Some(text).filter(|_| !self.is_shortcut()),
                )
            }
        };
        let [press, release] = [true, false].map(|pressed| {
            key.map(|key| Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            })
        });
        [press, text.map(Event::Text), release]
            .into_iter()
            .flatten()
    }

    /// Ctrl with Alt is how Windows tells of AltGr, which types.
    fn is_shortcut(&self) -> bool {
        self.modifiers.command && !self.modifiers.alt
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyClaim {
    Nothing,
    ControlKeys,
    Everything,
}

impl KeyClaim {
    pub fn of(ctx: &egui::Context) -> Self {
        if ctx.text_edit_focused() {
            Self::Everything
        } else if ctx.egui_wants_keyboard_input() {
            Self::ControlKeys
        } else {
            Self::Nothing
        }
    }

    pub fn takes(self, key: &HostKey) -> bool {
        match (self, key.meaning) {
            (Self::Nothing, _) => false,
            (Self::Everything, _) | (Self::ControlKeys, Meaning::Named(_)) => true,
            (Self::ControlKeys, Meaning::Typed(character)) => {
                control_characters(key.modifiers.command).contains(character.to_ascii_lowercase())
            }
        }
    }

    /// The same for baseview, which obeys it on macOS.
    pub fn capture(self, with_command: bool) -> KeyCapture {
        match self {
            Self::Nothing => KeyCapture::IgnoreAll,
            Self::Everything => KeyCapture::CaptureAll,
            Self::ControlKeys => {
                // egui's variants have the keys' names on the web, as baseview's do.
                let named = CONTROL_KEYS
                    .iter()
                    .map(|control| format!("{:?}", control.key));
                let typed = control_characters(with_command).chars().map(String::from);
                KeyCapture::CaptureKeys(
                    named
                        .chain(typed)
                        .filter_map(|name| name.parse().ok())
                        .collect(),
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::tests::rig::Rig;

    #[test]
    fn q_quits_with_the_command_key_and_no_other() {
        let quits = |modifiers| {
            HostKey::typed('q', modifiers, true)
                .events()
                .any(|event| is_quit(&event))
        };
        let [mac, others] =
            [Modifiers::MAC_CMD, Modifiers::CTRL].map(|key| key | Modifiers::COMMAND);
        assert!(quits(mac) && quits(others));
        // The second is Control on a Mac.
        let wrong = [
            Modifiers::NONE,
            Modifiers::CTRL,
            others | Modifiers::ALT,
            mac | Modifiers::SHIFT,
        ];
        assert_eq!(wrong.map(quits), [false; 4]);
    }

    #[test]
    fn the_host_keeps_space_and_letters_unless_text_is_being_typed() {
        let mut rig = Rig::new();
        assert_eq!(KeyClaim::of(&rig.harness.ctx), KeyClaim::Nothing);
        rig.click("Volume");
        let KeyCapture::CaptureKeys(keys) = KeyClaim::of(&rig.harness.ctx).capture(false) else {
            panic!("a knob takes some keys");
        };
        let takes = |name: &str| keys.contains(&name.parse().unwrap());
        assert!(keys.len() == CONTROL_KEYS.len() + 13 && takes("ArrowLeft") && takes("7"));
        assert_eq!([" ", "r", "z", "F5"].map(takes), [false; 4]);
        rig.click("Save");
        assert_eq!(KeyClaim::of(&rig.harness.ctx), KeyClaim::Everything);
    }
}
