//! Importing a wavetable or a single cycle, on a worker.

use super::place::Place;
use crate::editor::chooser::Request;
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::widgets::dropdown;
use crate::editor::workers::Task;
use crate::files::cycle::{self, CycleError, Fit, Lengths, Source};
use crate::synth::waves::wavetable::Wavetable;
use egui::{Rect, Ui};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const REQUEST: Request = Request {
    title: "Import a wavetable or a single cycle",
    extensions: cycle::EXTENSIONS,
    allows_folder: false,
};

/// A file, and what was in view when it was chosen.
struct Job {
    path: PathBuf,
    place: Place,
    was_custom: bool,
    before: Wavetable,
    lengths: Lengths,
    /// The table that the import gave, once it has.
    after: Option<Wavetable>,
}

#[derive(Default)]
pub struct Import {
    job: Option<Job>,
    fitting: Task<Result<(Fit, Lengths), CycleError>>,
    percent_done: Arc<AtomicUsize>,
}

impl Import {
    /// How far the fit has come, while it runs.
    pub fn percent_done(&self) -> Option<usize> {
        (self.fitting.is_pending()).then(|| self.percent_done.load(Relaxed))
    }

    fn start(&mut self, model: &mut Model, path: PathBuf, frame_length: Option<usize>) {
        self.percent_done = Arc::default();
        let (percent_done, link) = (self.percent_done.clone(), model.link.clone());
        self.fitting = model.workers.spawn(move || {
            let (source, done) = (Source::read(&path, frame_length)?, AtomicUsize::new(0));
            let fit = source.fit(|| {
                let done = 1 + done.fetch_add(1, Relaxed);
                percent_done.fetch_max(100 * done / source.frame_count(), Relaxed);
                link.wake();
            });
            Ok((fit, source.lengths))
        });
    }

    /// Starts on a file once it is chosen, and takes up its fit. Returns where that went.
    pub fn follow(&mut self, model: &mut Model, in_view: Place) -> Option<Place> {
        if let Some(path) = model.chooser.take(REQUEST) {
            self.start(model, path.clone(), None);
            self.job = Some(Job {
                path,
                place: in_view,
                was_custom: in_view.is_custom(model),
                before: in_view.table(model).clone(),
                lengths: Lengths::default(),
                after: None,
            });
        }
        let result = self.fitting.take()?;
        let (fit, lengths) = result.map_err(|error| model.messages.error(error)).ok()?;
        let job = self.job.as_mut()?;
        job.lengths.frame = lengths.frame;
        if job.after.is_none() {
            job.lengths = lengths;
        }
        job.take_up(model, fit)
    }

    /// Offers the other lengths for as long as a guessed import stands unchanged. Returns whether
    /// it does.
    pub fn offer(&mut self, ui: &Ui, mut rect: Rect, model: &mut Model, in_view: Place) -> bool {
        let Some(job) = self.job.as_ref().filter(|job| {
            job.place.osc == in_view.osc
                && job.after.as_ref() == Some(in_view.table(model))
                && job.lengths.possible.len() > 1
        }) else {
            return false;
        };
        let name = |length: usize| match job.lengths.file / length {
            1 => format!("One cycle of {length} samples"),
            count => format!("{count} frames of {length} samples"),
        };
        let mut lengths = job.lengths.possible.clone();
        lengths.sort_unstable();
        let names = Vec::from_iter(lengths.iter().copied().map(name));
        let help = "The file does not say how long its frames are. If the pitch is wrong, try another length.";
        let texts = ["Frame length", help, &name(job.lengths.frame)];
        if let (_, Some(index)) = dropdown(ui, rect.cut_left(190.0), texts, &names) {
            self.start(model, job.path.clone(), Some(lengths[index]));
        }
        true
    }
}

impl Job {
    fn take_up(&mut self, model: &mut Model, fit: Fit) -> Option<Place> {
        let mut place = self.place;
        let mut report = vec![fit.report];
        if let Ok(table) = Wavetable::new(&fit.frames) {
            place.set_table(model, table);
        } else {
            // Another length takes back the last one. And the user may have gone on working.
            let now = place.table(model).clone();
            let is_again = self.after.as_ref() == Some(&now);
            let table = if is_again { self.before.clone() } else { now };
            let is_in_view = self.was_custom && table == self.before;
            report.extend(place.put(model, &table, fit.frames[0], is_in_view).ok()?);
            report.extend(place.hear(model));
        }
        self.after = Some(place.table(model).clone());
        model.messages.notice(report.join(" "));
        Some(place)
    }
}
