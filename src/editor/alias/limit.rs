//! Tells the player when a note is past the corner limit.

use crate::editor::activity::Activity;
use crate::editor::theme;
use egui::{Color32, Ui};

/// The warning stays so long after the last such tick, so that a short note's can be read.
const LINGERING_S: f64 = 4.0;

#[derive(Default)]
pub struct LimitWarning {
    /// The engine's count in the last frame.
    overruns: Option<u64>,
    /// What is shown, and until when.
    shown: Option<(String, f64)>,
}

impl LimitWarning {
    /// Follows the engine. Returns the warning if it has just begun.
    pub fn update(&mut self, ui: &Ui, activity: &Activity) -> Option<&str> {
        let (count, now_s) = (
            activity.status.corner_overruns,
            ui.input(|input| input.time),
        );
        self.shown.take_if(|(_, until_s)| now_s >= *until_s);
        let is_new = self.shown.is_none();
        if self
            .overruns
            .replace(count)
            .is_some_and(|last| count > last)
        {
            let text = format!(
                "A note is past the corner limit, and aliases. Turn down {}, or lift the limit on the Quality tab.",
                activity.heard.sources_of_corners()
            );
            self.shown = Some((text, now_s + LINGERING_S));
        }
        let (text, until_s) = self.shown.as_ref()?;
        ui.request_repaint_after_secs((until_s - now_s) as f32);
        is_new.then_some(text)
    }

    pub fn shown(&self) -> Option<(&str, Color32)> {
        (self.shown.as_ref()).map(|(text, _)| (text.as_str(), theme::CAUTION))
    }
}
