//! Asks the editor to repaint, from any thread, without waiting.

use std::sync::{Arc, OnceLock};

type Repaint = Box<dyn Fn() + Send + Sync>;

/// Its clones all wake the same editor. It does nothing until there is one.
#[derive(Clone, Default)]
pub struct Waker(Arc<OnceLock<Repaint>>);

impl Waker {
    /// Only the first call counts. The audio thread calls `repaint` too.
    pub fn connect(&self, repaint: impl Fn() + Send + Sync + 'static) {
        self.0.get_or_init(|| Box::new(repaint));
    }

    pub fn wake(&self) {
        if let Some(repaint) = self.0.get() {
            repaint();
        }
    }
}
