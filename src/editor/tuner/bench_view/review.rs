//! The dialog of a save of many files: what will change, and then how far it has come.

use super::BUTTON_HEIGHT;
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, GAP};
use crate::editor::tuner::CAUTION;
use crate::editor::tuner::bench::{Bench, Change, Stage, with_folder};
use crate::editor::tuner::text::{counted, signed};
use crate::editor::widgets::{Button, dialog, label, tall_list};
use crate::files::recording::Release;
use crate::tuning::cents;
use egui::{Align, Rect, Ui, vec2};

/// So few files are written before a dialog could be read.
const FEW_FILES: usize = 8;

pub fn show(ui: &Ui, model: &mut Model, bench: &mut Bench) {
    let saving = &mut bench.saving;
    let is_cancelled = match &saving.stage {
        Stage::Idle => false,
        Stage::Measuring(indices, _) => {
            let read = indices
                .iter()
                .filter(|index| bench.set.entries[**index].scanned.is_some());
            progress(ui, "Measuring", [read.count(), indices.len()], true)
        }
        Stage::Planning(job) => progress(ui, "Looking for releases", job.counts(), true),
        Stage::Writing(job) => progress(ui, "Storing pitches", job.counts(), true),
        Stage::Reversing(job) => progress(ui, "Putting files back", job.counts(), false),
        Stage::Reviewing(changes) => match review(ui, changes, saving.passed_over) {
            Some(true) => return saving.confirm(model),
            answer => answer.is_some(),
        },
    };
    if is_cancelled {
        saving.cancel();
    }
}

/// Returns whether the user cancels.
fn progress(ui: &Ui, title: &str, [done, total]: [usize; 2], may_cancel: bool) -> bool {
    if total <= FEW_FILES {
        return false;
    }
    let mut is_cancelled = false;
    let is_closed = dialog(ui, title, vec2(420.0, 104.0), |ui, panel| {
        let mut body = panel.body;
        let mut footer = body.cut_bottom(BUTTON_HEIGHT);
        let mut bar = body.middle(8.0);
        ui.painter().rect_filled(bar, 4.0, theme::WELL);
        let share = done as f32 / total as f32;
        (ui.painter()).rect_filled(bar.cut_left(share * bar.width()), 4.0, theme::ACCENT);
        let button = Button::new(
            "Cancel",
            "Stops here. Files that are written stay so, and can be undone.",
        );
        is_cancelled = button
            .enabled(may_cancel)
            .show(ui, footer.cut_right(90.0))
            .clicked();
        let text = format!("{done} of {total} files");
        label(ui, footer, Align::Min, &text, theme::BODY, theme::LABEL);
    });
    is_cancelled || is_closed
}

/// Returns the user's answer: whether to go ahead.
fn review(ui: &Ui, changes: &[Change], passed_over: usize) -> Option<bool> {
    let mut rows: Vec<(&Change, Option<&Release>)> = Vec::new();
    for change in changes {
        rows.extend(change.alters_pipe().then_some((change, None)));
        rows.extend(
            change
                .releases
                .iter()
                .map(|release| (change, Some(release))),
        );
    }
    let releases = || rows.iter().filter_map(|row| row.1);
    let left = releases().filter(|release| release.doubt.is_some()).count();
    let writes = rows.len() - left;
    let mut summary = match (writes, releases().count() - left) {
        (0, _) => "No file needs to change.".into(),
        (_, 0) => format!("{} will change.", counted(writes, "file")),
        (_, releases) => format!(
            "{} and {} will change.",
            counted(writes - releases, "file"),
            counted(releases, "release")
        ),
    };
    if passed_over + left > 0 {
        summary += &format!(
            " Left as they are: {}, doubtful or read-only.",
            passed_over + left
        );
    }

    let mut answer = None;
    let is_closed = dialog(ui, "What will change", vec2(720.0, 400.0), |ui, panel| {
        let mut body = panel.body;
        let mut footer = body.cut_bottom(BUTTON_HEIGHT);
        body.cut_bottom(GAP);
        let headings = ["File", "Stored Hz", "New Hz", "Cents"];
        for (text, (place, align)) in headings
            .into_iter()
            .zip(cells(body.cut_top(18.0).shrink2(vec2(4.0, 0.0))))
        {
            label(ui, place, align, text, theme::BODY, theme::FAINT);
        }
        tall_list(ui, body, "changes", rows.len(), 20.0, |ui, rect, index| {
            row(ui, rect, rows[index])
        });
        let button = Button::new(
            "Store these pitches",
            "Writes them to the files. Undo takes them back.",
        );
        if button
            .selected(true)
            .enabled(writes > 0)
            .show(ui, footer.cut_right(150.0))
            .clicked()
        {
            answer = Some(true);
        }
        footer.cut_right(GAP);
        if Button::new("Cancel", "Changes no file.")
            .show(ui, footer.cut_right(80.0))
            .clicked()
        {
            answer = Some(false);
        }
        label(ui, footer, Align::Min, &summary, theme::BODY, theme::LABEL);
    });
    answer.or(is_closed.then_some(false))
}

fn cells(rect: Rect) -> [(Rect, Align); 4] {
    let mut rect = rect.shrink2(vec2(12.0, 0.0));
    let [off, new, old] = [(); 3].map(|()| (rect.cut_right(90.0), Align::Max));
    [(rect, Align::Min), old, new, off]
}

fn row(ui: &Ui, rect: Rect, (change, release): (&Change, Option<&Release>)) {
    let (name, old_hz, ink) = match release {
        None => (change.name.clone(), change.facts.stored_hz, theme::TEXT),
        Some(release) => (
            format!("     {}", with_folder(&release.path)),
            release.stored_hz,
            theme::LABEL,
        ),
    };
    if let Some(doubt) = release.and_then(|release| release.doubt.as_ref()) {
        let text = format!("{name} is left alone: {doubt}");
        label(
            ui,
            rect.shrink2(vec2(12.0, 0.0)),
            Align::Min,
            &text,
            theme::BODY,
            CAUTION,
        );
        return;
    }
    let texts = [
        name,
        old_hz.map_or("none".into(), |hz| format!("{hz:.3}")),
        format!("{:.3}", change.hz),
        old_hz.map_or("–".into(), |hz| signed(cents(change.hz / hz), 2)),
    ];
    for (text, (place, align)) in texts.into_iter().zip(cells(rect)) {
        label(ui, place, align, &text, theme::BODY, ink);
    }
}
