//! What the editor has asked the app to remember of its view.

use super::file::Parts;
use crate::editor::standalone::ViewMemory;
use crate::link::lock;
use serde_json::Value;
use std::sync::Mutex;

/// In the file, this comes before the name of each value.
const PREFIX: &str = "editor.";

/// The editor's parts of the file.
pub struct ViewParts(Mutex<Parts>);

impl ViewParts {
    /// Keeps those of the file's parts that are the editor's.
    pub(super) fn new(mut parts: Parts) -> Self {
        parts.retain(|name, _| name.starts_with(PREFIX));
        Self(parts.into())
    }

    pub(super) fn parts(&self) -> Parts {
        lock(&self.0).clone()
    }
}

impl ViewMemory for ViewParts {
    fn get(&self, name: &str) -> Option<Value> {
        lock(&self.0).get(&format!("{PREFIX}{name}")).cloned()
    }

    fn set(&self, name: &str, value: Value) {
        lock(&self.0).insert(format!("{PREFIX}{name}"), value);
    }
}
