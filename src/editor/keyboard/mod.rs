//! The piano on the screen, and the wheels beside it.

mod computer;
mod wheels;

use super::accessible::section;
use super::activity::Activity;
use super::layout::Cut;
use super::theme::{self, GAP};
use super::widgets::{Button, Icon, claim_arrows};
use crate::link::EventQueue;
use crate::synth::midi::event::{Event, Note};
use crate::tuning::note;
use computer::{LETTERS, TypingKeyboard};
use egui::accesskit::Action;
use egui::{
    Align2, Color32, CornerRadius, FontId, Key, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2,
    vec2,
};
use std::collections::{BTreeMap, BTreeSet};

const WHITE: Color32 = Color32::from_rgb(0xb8, 0xc0, 0xcc);
const WHITE_WIDTH: f32 = 17.5;
/// Of notes played without the mouse.
const VELOCITY: f32 = 0.8;
/// A key sounds this much longer than it is down. That makes the shortest tap audible, and bridges
/// the release and press with which X11 repeats a held key.
const GRACE_S: f64 = 0.03;

pub struct ScreenPiano {
    /// The C that the letter A plays. It is in the middle of the piano.
    home_key: u8,
    /// Where the arrow keys stand, in semitones from there.
    cursor: i8,
    computer: TypingKeyboard,
    wheels: wheels::Wheels,
    /// The semitones that the computer's keys hold in this frame. `None` in a plugin.
    letters: Option<BTreeSet<u8>>,
    /// The keys that this keyboard has struck, and when each one that is up again will end.
    sounding: BTreeMap<u8, Option<f64>>,
}

impl Default for ScreenPiano {
    fn default() -> Self {
        Self {
            home_key: 60,
            cursor: 0,
            computer: TypingKeyboard::default(),
            wheels: wheels::Wheels::default(),
            letters: None,
            sounding: BTreeMap::new(),
        }
    }
}

fn note(key: u8) -> Note {
    Note {
        channel: 0,
        key,
        id: None,
    }
}

fn is_black(key: u8) -> bool {
    note::PITCH_CLASSES[usize::from(key % 12)].len() > 1
}

/// The keys that fit, in the order of painting: white ones first.
fn lay_out(rect: Rect, home_key: u8) -> Vec<(u8, Rect)> {
    let octaves = ((rect.width() / WHITE_WIDTH / 7.0).round() as u8).clamp(2, 10);
    let first = home_key
        .saturating_sub(12 * (octaves / 2))
        .min(120 - 12 * octaves);
    let width = rect.width() / f32::from(7 * octaves + 1);
    let mut edge = rect.left();
    let place = |key: u8| {
        let shape = if is_black(key) {
            Rect::from_min_size(
                pos2(edge - 0.33 * width, rect.top()),
                vec2(0.66 * width, 0.6 * rect.height()),
            )
        } else {
            edge += width;
            rect.with_min_x(edge - width).with_max_x(edge)
        };
        (key, shape)
    };
    let mut keys: Vec<_> = (first..=first + 12 * octaves).map(place).collect();
    keys.sort_by_key(|(key, _)| is_black(*key));
    keys
}

impl ScreenPiano {
    /// Lets the computer's keys play in this frame.
    pub fn read_letters(&mut self, ui: &Ui) {
        let (semitones, octaves) = self.computer.read(ui);
        self.letters = Some(semitones);
        self.shift_octave(octaves);
    }

    /// Takes the place of [`Self::show`] on a page with no room for the piano.
    pub fn play_letters(&mut self, ui: &Ui, events: &EventQueue) {
        let semitones = self.letters.take().unwrap_or_default();
        self.wheels.let_go(events);
        self.play(ui, events, &self.keys_of(&semitones));
    }

    /// The keys that these letters hold down, each with its velocity.
    fn keys_of(&self, semitones: &BTreeSet<u8>) -> BTreeMap<u8, f32> {
        let key = |semitone| (self.home_key + semitone, VELOCITY);
        semitones.iter().map(key).collect()
    }

    pub fn home_key(&self) -> u8 {
        self.home_key
    }

    pub fn set_home_key(&mut self, key: u8) {
        self.home_key = (key - key % 12).clamp(12, 108);
    }

    fn shift_octave(&mut self, octaves: i8) {
        self.set_home_key(self.home_key.saturating_add_signed(12 * octaves));
    }

    pub fn show(&mut self, ui: &Ui, rect: Rect, activity: &Activity, events: &EventQueue) {
        ui.painter()
            .rect_filled(rect, theme::CORNER + 2.0, theme::PANEL);
        section(ui, rect, "Keys");
        let mut rect = rect.shrink(GAP);
        self.wheels
            .show(ui, rect.cut_left(44.0), activity.motion.wheels, events);
        rect.cut_left(2.0);
        let has_letters = self.letters.is_some();
        let semitones = self.letters.take().unwrap_or_default();
        for (name, icon, step, place) in [
            ("Octave down", Icon::previous(), -1, rect.cut_left(16.0)),
            ("Octave up", Icon::next(), 1, rect.cut_right(16.0)),
        ] {
            let button = Button::new(name, "Moves the keyboard by an octave.").icon(icon);
            if button.flat().show(ui, place).clicked() {
                self.shift_octave(step);
            }
        }

        let rect = rect.shrink2(vec2(3.0, 0.0));
        let keys = lay_out(rect, self.home_key);
        let piano = ui.interact(rect, ui.scope_id().with("piano"), Sense::drag());
        let mut down = self.keys_of(&semitones);
        down.extend(self.played_key(ui, &piano, &keys));
        self.play(ui, events, &down);

        let cursor = self.home_key.saturating_add_signed(self.cursor);
        let chord = activity.motion.arp.map_or(0, |arp| arp.keys);
        for (key, shape) in keys {
            // The keys of an arpeggio are marked, and light up only as it plays them.
            let is_in_chord = chord >> key & 1 == 1;
            let is_lit = activity.status.held_keys >> key & 1 == 1
                || (down.contains_key(&key) && !is_in_chord);
            let letter = key.checked_sub(self.home_key).filter(|_| has_letters);
            let letter = letter.and_then(|semitone| LETTERS.chars().nth(semitone.into()));
            paint_key(ui, key, shape, is_lit, letter);
            if is_in_chord {
                let above = shape.center_top() - vec2(0.0, GAP / 2.0);
                ui.painter().circle_filled(above, 2.5, theme::ACCENT);
            }
            if piano.has_focus() && key == cursor {
                ui.painter().circle_filled(
                    shape.center_bottom() - vec2(0.0, 18.0),
                    3.0,
                    theme::FAINT,
                );
            }
        }
        piano.widget_info(|| WidgetInfo {
            current_text_value: Some(note::name(cursor)),
            ..WidgetInfo::labeled(Role::Button, true, "Keyboard")
        });
        ui.accesskit_node_builder(piano.id, |node| {
            node.set_description("Left and Right choose a key, and Enter holds it down.");
            node.add_action(Action::Click);
        });
        piano.on_hover_text(if has_letters {
            "Click a key, or play the letters. Z and X change the octave."
        } else {
            "Click a key. Nearer its front is louder."
        });
    }

    /// The key under the mouse, or under the cursor while Enter is down, and its velocity.
    fn played_key(&mut self, ui: &Ui, piano: &Response, keys: &[(u8, Rect)]) -> Option<(u8, f32)> {
        self.cursor = (self.cursor + claim_arrows(ui, piano).x as i8).clamp(-12, 12);
        let enter = ui.input(|input| input.key_down(Key::Enter) || input.key_pressed(Key::Enter));
        let is_asked =
            ui.input(|input| input.has_accesskit_action_request(piano.id, Action::Click));
        if (piano.has_focus() && enter) || is_asked {
            return Some((self.home_key.saturating_add_signed(self.cursor), VELOCITY));
        }
        // A tap may begin and end within one frame.
        let tap = ui.input(|input| input.pointer.primary_pressed()) && piano.hovered();
        let at = piano
            .interact_pointer_pos()
            .or(piano.hover_pos().filter(|_| tap))?;
        let (key, shape) = keys.iter().rev().find(|(_, shape)| shape.contains(at))?;
        Some((*key, egui::remap(at.y, shape.y_range(), 0.3..=1.0)))
    }

    fn play(&mut self, ui: &Ui, events: &EventQueue, down: &BTreeMap<u8, f32>) {
        let now_s = ui.input(|input| input.time);
        for (&key, &velocity) in down {
            if self.sounding.insert(key, None).is_none() {
                events.send(Event::NoteOn {
                    note: note(key),
                    velocity,
                });
            }
        }
        self.sounding.retain(|key, ends_at_s| {
            let goes_on =
                down.contains_key(key) || now_s < *ends_at_s.get_or_insert(now_s + GRACE_S);
            if !goes_on {
                events.send(Event::NoteOff(note(*key).into()));
            }
            goes_on
        });
        // A tap that began and ended in this frame needs another to be seen as over.
        let has_input = ui.input(|input| !input.events.is_empty());
        if (self.sounding.values()).any(|ends_at_s| ends_at_s.is_some() || has_input) {
            ui.request_repaint_after_secs(0.04);
        }
    }

    pub fn release_all(&mut self, events: &EventQueue) {
        self.computer = TypingKeyboard::default();
        self.wheels.let_go(events);
        for key in std::mem::take(&mut self.sounding).into_keys() {
            events.send(Event::NoteOff(note(key).into()));
        }
    }
}

fn paint_key(ui: &Ui, key: u8, shape: Rect, is_lit: bool, letter: Option<char>) {
    let (fill, ink) = match (is_lit, is_black(key)) {
        (true, _) => (theme::ACCENT, theme::WELL),
        (_, true) => (theme::WELL, theme::LABEL),
        (_, false) => (WHITE, theme::HOVERED),
    };
    let painter = ui.painter();
    let front = CornerRadius {
        sw: 2,
        se: 2,
        ..CornerRadius::ZERO
    };
    painter.rect_filled(shape.shrink2(vec2(0.5, 0.0)), front, fill);
    let mut foot = shape.center_bottom() - vec2(0.0, 1.0);
    if !is_black(key) {
        if key.is_multiple_of(12) {
            painter.text(
                foot,
                Align2::CENTER_BOTTOM,
                note::name(key),
                theme::strong(8.5),
                ink,
            );
        }
        foot.y -= 10.0;
    }
    if let Some(letter) = letter {
        painter.text(
            foot,
            Align2::CENTER_BOTTOM,
            letter,
            FontId::proportional(8.5),
            ink,
        );
    }
}
