//! The sample bench's panel.

use super::bench::{Bench, Entry};
use super::display::{readouts, steer, strobe};
use super::file_list::{self, with_folder};
use super::pitches::Pitches;
use super::signed;
use crate::editor::chooser::Request;
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, CORNER, GAP};
use crate::editor::widgets::{Button, Icon, label, panel};
use crate::files::audio;
use crate::files::text::file_name;
use egui::{Align, Rect, Response, Stroke, Ui, vec2};

const RECORDINGS: Request = Request {
    title: "Open recordings",
    extensions: audio::EXTENSIONS,
    allows_folder: true,
};
const NUDGES_CENTS: [f64; 4] = [0.1, 1.0, 10.0, 100.0];
const BUTTON_HEIGHT: f32 = 28.0;

pub fn show(ui: &mut Ui, rect: Rect, model: &mut Model, bench: &mut Bench) {
    let mut panel = panel(ui, rect, "Sample bench");
    if bench.entries.is_empty() {
        invitation(ui, panel.body, model);
    } else {
        open_button(ui, panel.bar.cut_right(130.0), model);
        // Whatever the mouse does on the bench, the keys go on nudging.
        let was_clicked =
            ui.rect_contains_pointer(panel.body) && ui.input(|input| input.pointer.any_click());
        let mut files = panel.body.cut_left((0.385 * panel.body.width()).round());
        panel.body.cut_left(2.0 * GAP);
        let save_all_rect = files.cut_bottom(BUTTON_HEIGHT);
        files.cut_bottom(GAP);
        if let Some(index) = file_list::show(ui, files, bench) {
            bench.select(index);
        }
        save_all(ui, save_all_rect, model, bench);
        let strobe = workspace(ui, panel.body, model, bench);
        if was_clicked {
            strobe.request_focus();
        }
    }
    if let Some(path) = model.chooser.take(RECORDINGS) {
        bench.open(model, path);
    }
    bench.update(model);
    if bench.is_playing() || bench.has_moved {
        ui.request_repaint();
    }
}

fn open_button(ui: &Ui, rect: Rect, model: &mut Model) {
    let button = Button::new(
        "Open recordings…",
        "Opens a recording, or a folder of them.",
    );
    if button.show(ui, rect).clicked() {
        model.chooser.open(RECORDINGS);
    }
}

/// What the bench is for, while it is empty.
fn invitation(ui: &Ui, rect: Rect, model: &mut Model) {
    ui.painter().rect_filled(rect, CORNER, theme::WELL);
    let mut rect = rect.middle(236.0);
    let picture = Rect::from_center_size(rect.cut_top(88.0).center(), vec2(360.0, 88.0));
    // Two tones beating, ever more slowly.
    let point = |n: u16| {
        let x = f32::from(n) / 1080.0;
        let beat = (11.0 * (1.0 - x).powi(3)).cos();
        picture.left_center() + vec2(x * picture.width(), 30.0 * beat * (260.0 * x).sin())
    };
    ui.painter().line(
        (0..=1080).map(point).collect(),
        Stroke::new(1.2, theme::ACCENT),
    );
    let title = "Tune recordings against the drone";
    label(
        ui,
        rect.cut_top(44.0),
        Align::Center,
        title,
        theme::strong(17.0),
        theme::TEXT,
    );
    for line in [
        "Each file loops beside the drone. Nudge it until the beats stop, then save.",
        "Only the pitch in the file's smpl chunk changes: the audio stays as it is.",
    ] {
        label(
            ui,
            rect.cut_top(20.0),
            Align::Center,
            line,
            theme::LARGE,
            theme::LABEL,
        );
    }
    open_button(
        ui,
        Rect::from_center_size(rect.center(), vec2(170.0, BUTTON_HEIGHT)),
        model,
    );
}

fn save_all(ui: &Ui, rect: Rect, model: &mut Model, bench: &mut Bench) {
    let unsaved = bench.unsaved();
    let text = match unsaved.len() {
        0 => "Nothing unsaved".into(),
        count => format!("Save all ({count} unsaved)"),
    };
    let button =
        Button::new("Save all", "Stores the pitch of every file that has a dot.").text(&text);
    if button
        .enabled(!unsaved.is_empty() && !bench.is_saving())
        .show(ui, rect)
        .clicked()
    {
        bench.save(model, unsaved);
    }
}

/// All that concerns the current file. Returns the strobe.
fn workspace(ui: &mut Ui, mut rect: Rect, model: &mut Model, bench: &mut Bench) -> Response {
    title_row(ui, rect.cut_top(BUTTON_HEIGHT), model, bench);
    let mut row = |height| {
        let row = rect.cut_bottom(height);
        rect.cut_bottom(GAP);
        row
    };
    let [saving, sources, nudges, figures] =
        [BUTTON_HEIGHT, BUTTON_HEIGHT, 40.0, 68.0].map(&mut row);
    rect.cut_top(GAP);
    let pitches = Pitches::of(model);
    let strobe = strobe(ui, rect, bench, &pitches);
    steer(ui, &strobe, model, bench, &pitches);
    readouts(ui, figures, bench, &pitches);
    nudge_row(ui, nudges, bench, &pitches);
    starting_points(ui, sources, model, bench);
    save_row(ui, saving, model, bench);
    strobe
}

fn title_row(ui: &Ui, mut rect: Rect, model: &mut Model, bench: &mut Bench) {
    for (name, icon, index) in [
        (
            "Previous file",
            Icon::previous(),
            bench.current.wrapping_sub(1),
        ),
        ("Next file", Icon::next(), bench.current + 1),
    ] {
        let button =
            Button::new(name, "Steps through the folder. Unsaved nudges are kept.").icon(icon);
        if button
            .enabled(index < bench.entries.len())
            .show(ui, rect.cut_left(BUTTON_HEIGHT))
            .clicked()
        {
            bench.select(index);
        }
        rect.cut_left(3.0);
    }
    let is_playing = bench.is_playing();
    let button = Button::new(
        "Play the recording",
        "Loops the recording against the drone, or stops it.",
    );
    let button = button
        .text(if is_playing { "Stop" } else { "Play" })
        .selected(is_playing);
    match button
        .enabled(bench.sound.is_some())
        .show(ui, rect.cut_right(72.0))
        .clicked()
    {
        true if is_playing => bench.set_playing(false),
        true => bench.listen(model),
        false => {}
    }
    let place = format!("{} of {}", bench.current + 1, bench.entries.len());
    label(
        ui,
        rect.cut_right(72.0),
        Align::Center,
        &place,
        theme::BODY,
        theme::FAINT,
    );
    let name = bench
        .entry()
        .map(|entry| file_name(&entry.path))
        .unwrap_or_default();
    label(
        ui,
        rect.shrink2(vec2(GAP, 0.0)),
        Align::Min,
        &name,
        theme::strong(15.0),
        theme::TEXT,
    );
}

fn nudge_row(ui: &Ui, mut rect: Rect, bench: &mut Bench, pitches: &Pitches) {
    let side = 0.5 * rect.width() - 24.0;
    for (sign, place) in [(-1.0, rect.cut_left(side)), (1.0, rect.cut_right(side))] {
        let mut steps = NUDGES_CENTS.map(|step| sign * step);
        steps.sort_by(f64::total_cmp);
        for (step, place) in steps.into_iter().zip(place.columns::<4>(3.0)) {
            let text = signed(step, usize::from(step.abs() < 1.0));
            let name = format!("Nudge {text} cents");
            let button = Button::new(&name, "Lowers or raises the recording by this many cents.");
            if button
                .text(&text)
                .enabled(bench.sound.is_some())
                .show(ui, place)
                .clicked()
            {
                bench.nudge(pitches, step);
            }
        }
    }
    label(ui, rect, Align::Center, "cents", theme::BODY, theme::LABEL);
}

fn starting_points(ui: &Ui, rect: Rect, model: &mut Model, bench: &mut Bench) {
    let [left, right] = rect.columns(GAP);
    let measured = bench.entry().and_then(|entry| entry.facts()?.measured);
    let text = match measured {
        Some(pitch) if pitch.is_trusted() => format!("Use measured, {:.3} Hz", pitch.hz),
        Some(pitch) => format!("Use measured, {:.3} Hz (doubtful)", pitch.hz),
        None => "No pitch measured".into(),
    };
    let button = Button::new(
        "Use measured",
        "Starts from the pitch measured in the audio.",
    );
    if button
        .text(&text)
        .enabled(measured.is_some())
        .show(ui, left)
        .clicked()
    {
        bench.use_measured(model);
    }
    let is_unsaved = bench
        .entry()
        .is_some_and(|entry| entry.unsaved_hz.is_some());
    let button = Button::new("Revert", "Drops this file's unsaved nudges.");
    if button.enabled(is_unsaved).show(ui, right).clicked() {
        bench.revert(model);
    }
}

fn save_row(ui: &Ui, mut rect: Rect, model: &mut Model, bench: &mut Bench) {
    let can_save = bench.entry().and_then(Entry::working_hz).is_some() && !bench.is_saving();
    let button = Button::new(
        "Save pitch",
        "Writes the pitch to this file's smpl chunk, and nothing else.",
    );
    let is_unsaved = bench
        .entry()
        .is_some_and(|entry| entry.unsaved_hz.is_some());
    if button
        .selected(is_unsaved)
        .enabled(can_save)
        .show(ui, rect.cut_right(120.0))
        .clicked()
    {
        bench.save_current(model);
    }
    let help = "Saving also writes the pitch to the release recordings of the same name.";
    let text = if bench.with_releases {
        "Releases too: on"
    } else {
        "Releases too: off"
    };
    let button = Button::new("Releases too", help)
        .text(text)
        .selected(bench.with_releases);
    if button.show(ui, rect.cut_left(120.0)).clicked() {
        bench.with_releases ^= true;
    }
    if let Some(sound) = &bench.sound {
        let names: Vec<String> = sound
            .releases
            .iter()
            .filter(|release| release.doubt.is_none())
            .map(|release| with_folder(&release.path))
            .collect();
        let text = if names.is_empty() {
            "No releases found".into()
        } else {
            names.join(", ")
        };
        let ink = if bench.with_releases {
            theme::TEXT
        } else {
            theme::FAINT
        };
        label(
            ui,
            rect.shrink2(vec2(8.0, 0.0)),
            Align::Min,
            &text,
            theme::BODY,
            ink,
        )
        .on_hover_text(&text);
    }
}
