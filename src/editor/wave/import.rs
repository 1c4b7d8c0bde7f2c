//! Importing a wavetable or a single cycle, on a worker.

use crate::editor::chooser::Request;
use crate::editor::model::Model;
use crate::editor::workers::Task;
use crate::files::cycle::{self, CycleError, Fit, Source};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const REQUEST: Request = Request {
    title: "Import a wavetable or a single cycle",
    extensions: cycle::EXTENSIONS,
    allows_folder: false,
};

/// An oscillator and one of its frames.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub osc: usize,
    pub frame: usize,
}

#[derive(Default)]
pub struct Import {
    fitting: Task<Result<Fit, CycleError>>,
    /// What was in view when the file was chosen.
    place: Place,
    percent_done: Arc<AtomicUsize>,
}

impl Import {
    /// How far the fit has come, while it runs.
    pub fn percent_done(&self) -> Option<usize> {
        (self.fitting.is_pending()).then(|| self.percent_done.load(Relaxed))
    }

    /// Starts on a file once it is chosen, and gives its fit once.
    pub fn follow(&mut self, model: &mut Model, in_view: Place) -> Option<(Fit, Place)> {
        if let Some(path) = model.chooser.take(REQUEST) {
            (self.place, self.percent_done) = (in_view, Arc::default());
            let (percent_done, link) = (self.percent_done.clone(), model.link.clone());
            self.fitting = model.workers.spawn(move || {
                let (source, done) = (Source::read(&path, None)?, AtomicUsize::new(0));
                Ok(source.fit(|| {
                    let done = 1 + done.fetch_add(1, Relaxed);
                    percent_done.fetch_max(100 * done / source.frame_count(), Relaxed);
                    link.wake();
                }))
            });
        }
        let fit = self
            .fitting
            .take()?
            .map_err(|error| model.messages.error(error));
        Some((fit.ok()?, self.place))
    }
}
