//! What the editor asks the app to keep from one run to the next, besides all that a project stores.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub trait ViewMemory: Send + Sync {
    fn get(&self, name: &str) -> Option<Value>;
    /// The value reaches the disk within a second.
    fn set(&self, name: &str, value: Value);
}

impl dyn ViewMemory + '_ {
    pub fn remember(&self, name: &str, value: &impl Serialize) {
        if let Ok(value) = serde_json::to_value(value) {
            self.set(name, value);
        }
    }

    /// What was last remembered under this name, if it has this type.
    pub fn recall<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_value(self.get(name)?).ok()
    }
}
