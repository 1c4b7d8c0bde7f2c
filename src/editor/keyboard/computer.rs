//! The computer's keys as a piano, in the app.

use egui::{Event, Key, Ui};
use std::collections::BTreeSet;

/// From C upward: the middle row is the white keys, and the row above it the black.
pub const LETTERS: &str = "AWSEDFTGYHUJKOLP";

#[derive(Default)]
pub struct TypingKeyboard {
    /// In semitones above the first letter's C.
    down: BTreeSet<u8>,
    shift_was_down: bool,
}

impl TypingKeyboard {
    /// The semitones that were down at any time in this frame, and the octaves that Z and X ask for.
    pub fn read(&mut self, ui: &Ui) -> (BTreeSet<u8>, i8) {
        let is_typing = ui.text_edit_focused();
        ui.input(|input| {
            // A letter that is let go under Shift is never reported, so Shift's end lifts them all.
            let shift_ended = self.shift_was_down && !input.modifiers.shift;
            self.shift_was_down = input.modifiers.shift;
            if is_typing || shift_ended || !input.focused {
                self.down.clear();
                return Default::default();
            }
            let (mut struck, mut octaves) = (BTreeSet::new(), 0);
            for event in &input.events {
                // The release goes to whichever window has the focus by then.
                if *event == Event::WindowFocused(false) {
                    self.down.clear();
                }
                let Event::Key {
                    key,
                    pressed,
                    modifiers,
                    ..
                } = event
                else {
                    continue;
                };
                let semitone = LETTERS
                    .chars()
                    .position(|letter| key.name().chars().eq([letter]));
                match (key, semitone.map(|semitone| semitone as u8), pressed) {
                    (_, Some(semitone), false) => drop(self.down.remove(&semitone)),
                    _ if modifiers.any() => {}
                    (_, Some(semitone), true) => {
                        self.down.insert(semitone);
                        struck.insert(semitone);
                    }
                    (Key::Z, _, true) => octaves = -1,
                    (Key::X, _, true) => octaves = 1,
                    _ => {}
                }
            }
            (&struck | &self.down, octaves)
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::editor::tests::rig::Rig;
    use egui::{Event, Key};

    #[test]
    fn a_held_letter_is_let_go_when_the_window_loses_the_focus() {
        let mut rig = Rig::open(true);
        for (event, held_keys) in [(None, 1), (Some(Event::WindowFocused(false)), 0)] {
            match event {
                None => rig.harness.key_down(Key::H),
                Some(event) => rig.harness.event(event),
            }
            rig.settle();
            rig.play(0.01);
            assert_eq!(rig.engine.held_keys().count_ones(), held_keys);
        }
    }
}
