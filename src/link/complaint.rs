//! An error from outside the editor, which waits until the window can show it.

use super::lock::lock;
use super::waker::Waker;
use std::sync::Mutex;

pub struct Complaint {
    text: Mutex<Option<String>>,
    waker: Waker,
}

impl Complaint {
    pub(super) fn new(waker: Waker) -> Self {
        let text = Mutex::default();
        Self { text, waker }
    }

    /// Has the editor show an error, now or when it next opens. It replaces any that is waiting.
    pub fn post(&self, text: String) {
        *lock(&self.text) = Some(text);
        self.waker.wake();
    }

    pub fn take(&self) -> Option<String> {
        lock(&self.text).take()
    }
}
