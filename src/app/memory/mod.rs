//! What the app remembers from one run to the next.

mod file;
#[cfg(test)]
mod tests;

use super::controls::Controls;
use crate::link::Stored;
use crate::link::standalone::Standalone;
use crate::link::standalone::devices::Choices;
use crate::plugin::state;
use file::{Damage, Parts};
use nice_plug::prelude::{GuiContextInner, PluginState};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// The most that a kill loses.
pub const TURN: Duration = Duration::from_millis(500);

/// The plugin's state, as a host would keep it.
const SOUND: &str = "sound";
/// A field of that state. As a part of its own, it lets one app be resized while another is edited.
const WINDOW: &str = "window";
const DEVICES: &str = "devices";
/// Comes before the name of each thing that the editor has asked us to keep.
const EDITOR: &str = "editor.";

pub fn path() -> Option<PathBuf> {
    Some(dirs::data_dir()?.join("Piecewise").join("app.json"))
}

/// All that is remembered, in a form that is quick to take and to compare. Turning full wavetables
/// into text at every turn would keep an idle app busy.
type Glance = (Stored, Value);

/// Dropping it writes once more.
pub struct Memory {
    path: Option<PathBuf>,
    controls: Arc<Controls>,
    pub app: Arc<Standalone>,
    /// As they were when last read or written.
    parts: Parts,
    /// What the parts were made from.
    glance: Option<Glance>,
    /// The parts that this run has changed.
    changed: HashSet<String>,
    has_complained: bool,
}

impl Memory {
    /// Puts the plugin back as it was left. `overrule` may change the devices for this run alone.
    pub fn recall(
        path: Option<PathBuf>,
        controls: Arc<Controls>,
        overrule: impl FnOnce(&mut Choices),
    ) -> Self {
        let (parts, complaint) = path.as_deref().map(read).unwrap_or_default();
        if let Some(mut state) = part::<PluginState>(&parts, SOUND) {
            let window = parts.get(WINDOW).map(Value::to_string);
            state
                .fields
                .extend(window.map(|size| (WINDOW.into(), size)));
            controls.set_state(state);
        }
        let chosen: Choices = part(&parts, DEVICES).unwrap_or_default();
        let mut in_force = chosen.clone();
        overrule(&mut in_force);
        let for_editor = parts.into_iter().filter_map(|(name, value)| {
            let name = name.strip_prefix(EDITOR)?;
            Some((name.into(), value))
        });
        let app = Arc::new(Standalone::new(chosen, in_force, for_editor.collect()));
        complaint.into_iter().for_each(|text| app.complain(text));
        Self {
            glance: None,
            parts: gather(&controls, &app),
            path,
            controls,
            app,
            changed: HashSet::new(),
            has_complained: false,
        }
    }

    /// Writes what has changed. Returns whether that has left the window something to say.
    pub fn save(&mut self) -> bool {
        let small = json!([
            self.controls.values(),
            self.app.chosen(),
            self.app.remembered()
        ]);
        let glance = Some((self.controls.link.stored(), small));
        if glance == self.glance {
            return false;
        }
        self.glance = glance;
        let parts = gather(&self.controls, &self.app);
        let Some(path) = self.path.as_ref().filter(|_| parts != self.parts) else {
            return false;
        };
        let is_news = |name: &str| parts.get(name) != self.parts.get(name);
        let result = file::update(path, &parts, is_news);
        let news = parts.keys().filter(|name| is_news(name));
        self.changed.extend(news.cloned());
        let had_complained = std::mem::replace(&mut self.has_complained, result.is_err());
        self.glance.take_if(|_| result.is_err());
        match result {
            Ok(()) => self.parts = parts,
            Err(_) if had_complained => {}
            Err(error) => {
                let path = path.display();
                let text = format!("The app cannot remember its settings in {path}: {error}");
                self.app.complain(text);
                return true;
            }
        }
        false
    }
}

impl Drop for Memory {
    /// Of two apps that changed the same thing, the one that is closed last has its way.
    fn drop(&mut self) {
        self.parts.retain(|name, _| !self.changed.contains(name));
        (self.glance, self.has_complained) = (None, false);
        if self.save() {
            eprintln!("warning: {}", self.app.take_complaint().unwrap_or_default());
        }
    }
}

/// The parts that can be used, and what to tell the user of the others.
fn read(path: &Path) -> (Parts, Option<String>) {
    let mend = |name: &str, value: &mut Value| match name {
        SOUND => mend_sound(value),
        DEVICES => mend_devices(value),
        _ => None,
    };
    match file::read(path, mend) {
        Ok(contents) => {
            let complaint = contents.damage.map(|Damage { cause, aside }| {
                let aside = aside.display();
                format!(
                    "The app's settings were damaged ({cause}), so some are as new. The old file is {aside}"
                )
            });
            (contents.parts, complaint)
        }
        Err(error) => {
            let text = format!(
                "The app's settings in {} cannot be read: {error}",
                path.display()
            );
            (Parts::new(), Some(text))
        }
    }
}

/// Leaves what can be read of a damaged state, and says what could not.
fn mend_sound(value: &mut Value) -> Option<String> {
    let mut sound = match state::read(value.to_string().as_bytes()) {
        Ok(sound) => sound,
        Err(refusal) => {
            value.take();
            return Some(refusal.to_string());
        }
    };
    let (stored, losses) = state::from_fields(&sound.fields);
    let losses = losses?;
    sound.fields = state::to_fields(&stored);
    *value = json!(sound);
    Some(losses)
}

/// Likewise for the choice of devices.
fn mend_devices(value: &mut Value) -> Option<String> {
    let cause = Choices::deserialize(&*value).err()?.to_string();
    let is_legal = |choices: Value| Choices::deserialize(choices).is_ok();
    let mut choices: Map<_, _> = serde_json::from_value(value.take()).unwrap_or_default();
    choices.retain(|name, choice| {
        if let Some(details) = choice.as_object_mut() {
            details.retain(|key, detail| is_legal(json!({ name: { key: detail } })));
        }
        is_legal(json!({ name: choice }))
    });
    *value = choices.into();
    Some(cause)
}

fn part<'a, T: Deserialize<'a>>(parts: &'a Parts, name: &str) -> Option<T> {
    T::deserialize(parts.get(name)?).ok()
}

fn gather(controls: &Controls, app: &Standalone) -> Parts {
    let mut state = controls.get_state();
    let window = state.fields.remove(WINDOW);
    let window = window.and_then(|size| serde_json::from_str::<Value>(&size).ok());
    let own = [
        (SOUND, json!(state)),
        (WINDOW, json!(window)),
        (DEVICES, json!(app.chosen())),
    ];
    let own = own.map(|(name, value)| (name.to_owned(), value));
    let for_editor = app.remembered().into_iter();
    let for_editor = for_editor.map(|(name, value)| (format!("{EDITOR}{name}"), value));
    own.into_iter().chain(for_editor).collect()
}
