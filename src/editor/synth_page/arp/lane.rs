//! The lane's editor: a column for each step. Whatever its two graphs do by a drag, the fields under
//! them do by keys.

use super::{CAPTION_WIDTH, SWITCH_ON, caption, graphs};
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::messages::Messages;
use crate::editor::routes;
use crate::editor::theme::{self, CONTROL_HEIGHT, CORNER, GAP};
use crate::editor::wave::field::Field;
use crate::editor::widgets::{
    KnobContext, claim_arrows, combo_box, dimmed, dropdown, menu_with_meanings, paint_focus,
    paint_text, panel, tooltip, wheel_notches,
};
use crate::synth::arp::lane::{Lane, MAX_STEPS, MAX_TRANSPOSITION, Step, StepKind};
use crate::synth::params::{Arp, Source, Unit};
use crate::synth::patch::Patterns;
use egui::{Align, Popup, Rect, Ui, vec2};

const NUMBERS_HEIGHT: f32 = 16.0;
/// Between the columns.
const STEP_GAP: f32 = 2.0;

/// Lanes to start from.
const STOCK: [(&str, &str); 6] = [
    ("Plain", "note, note, note, note, note, note, note, note"),
    ("Accents", "100%, 50%, 70%, 50%"),
    ("Gallop", "100%, tie, 60%, 75%"),
    (
        "Three, three, two",
        "100%, tie, rest, 85%, tie, rest, 85%, tie",
    ),
    (
        "Octave jumps",
        "100%, 70% +12, 85%, 70% +12, 100%, 70% -12, 85%, 70% +12",
    ),
    (
        "Acid slides",
        "100%, 55%, slide 55% +12, rest, 100%, tie, 55%, slide 70% -2, \
         100%, rest, 55% +12, slide 55%, 100% +3, 55%, slide 80% +7, slide 55%",
    ),
];

/// The name of a kind of step, and what it does.
fn words(kind: StepKind) -> [&'static str; 2] {
    match kind {
        StepKind::Note => ["Note", "plays the next note"],
        StepKind::Rest => ["Rest", "is silent"],
        StepKind::Tie => ["Tie", "holds the note before it"],
        StepKind::Slide => [
            "Slide",
            "joins the next note to the last, to glide in Legato",
        ],
    }
}

/// What would make the lane heard, unless it is.
pub fn remedy(doc: &Document) -> Option<&'static str> {
    let is_heard = doc.values.is_on(Arp::On) || routes::uses(&doc.values, Source::Lane);
    (!is_heard).then_some(SWITCH_ON)
}

/// A step's part of a row.
pub fn cell(row: Rect, index: usize) -> Rect {
    row.column(index, MAX_STEPS, STEP_GAP)
}

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let panel = panel(ui, rect, "Lane");
    let before = cx.doc.stored.patterns;
    let mut lane = before.lane;
    let is_stock = bar(ui, panel.bar, cx, &mut lane);
    dimmed(ui, remedy(cx.doc), |ui| {
        steps(ui, panel.body, cx, &mut lane)
    });
    if lane != before.lane {
        if !is_stock && is_nudge(ui) {
            cx.doc.mark_nudge();
        }
        cx.doc.set_patterns(Patterns { lane, ..before });
    }
}

/// Whether this frame's edit came from the wheel or an arrow key. A run of those is undone at once.
fn is_nudge(ui: &Ui) -> bool {
    use egui::{Event, Key};
    let nudges = |event: &Event| match event {
        Event::Key { key, .. } => [
            Key::ArrowUp,
            Key::ArrowDown,
            Key::ArrowLeft,
            Key::ArrowRight,
        ]
        .contains(key),
        event => matches!(event, Event::MouseWheel { .. }),
    };
    ui.input(|input| input.events.iter().any(nudges))
}

/// The row beside the title. Returns whether a stock lane was picked.
fn bar(ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext, lane: &mut Lane) -> bool {
    let stock = rect.cut_right(110.0);
    rect.cut_right(GAP);
    let help = "The number of steps, after which the lane starts again.";
    let field = Field::new(["Steps", help], Unit::None, 1.0..=MAX_STEPS as f32);
    let length = lane.steps().len() as f32;
    if let Some(length) = field.show(ui, rect.cut_right(80.0), length, cx.messages) {
        lane.set_length(length as usize);
    }
    let texts = [
        "Start from",
        "Replaces the lane with a ready-made one.",
        "Start from",
    ];
    let (_, picked) = dropdown(ui, stock, texts, &STOCK.map(|(name, _)| name));
    let stock = picked.and_then(|index| STOCK[index].1.parse().ok());
    *lane = stock.unwrap_or(*lane);
    stock.is_some()
}

fn steps(ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext, lane: &mut Lane) {
    let captions = rect.cut_left(CAPTION_WIDTH).x_range();
    let numbers = rect.cut_top(NUMBERS_HEIGHT);
    rect.cut_top(STEP_GAP);
    let kinds = rect.cut_top(CONTROL_HEIGHT);
    rect.cut_top(2.0 * GAP);
    let [mut notes, mut bars] = rect.rows(2.0 * GAP);
    let [transpositions, velocities] = [&mut notes, &mut bars].map(|graph| {
        let fields = graph.cut_bottom(CONTROL_HEIGHT);
        graph.cut_bottom(STEP_GAP);
        fields
    });
    for (row, text) in [
        (numbers, "Step"),
        (kinds, "Plays"),
        (transpositions, "Transpose"),
        (velocities, "Velocity"),
    ] {
        caption(ui, Rect::from_x_y_ranges(captions, row.y_range()), text);
    }

    let playing = cx.activity.motion.arp.map(|arp| arp.step);
    step_numbers(ui, numbers, lane, playing);
    graphs::notes(ui, notes, lane, &cx.activity.heard, playing);
    graphs::velocities(ui, bars, lane, playing);
    for index in 0..lane.steps().len() {
        let mut step = lane.steps()[index];
        let name = format!("Step {}", index + 1);
        step.kind = kind_menu(ui, cell(kinds, index), &name, step.kind);
        let places = [transpositions, velocities].map(|row| cell(row, index));
        fields(ui, places, &name, &mut step, cx.messages);
        lane.set_step(index, step);
    }
}

/// A click on a number makes that step the last.
fn step_numbers(ui: &Ui, row: Rect, lane: &mut Lane, playing: Option<usize>) {
    for index in 0..MAX_STEPS {
        let (place, number) = (cell(row, index), (index + 1).to_string());
        let ink = if playing == Some(index) {
            (ui.painter()).rect_filled(place.shrink2(vec2(6.0, 0.0)), CORNER, theme::ACCENT);
            theme::WELL
        } else if index < lane.steps().len() {
            theme::TEXT
        } else {
            theme::FAINT
        };
        paint_text(ui, place, Align::Center, &number, theme::BODY, ink);
    }
    let help = "Click a number to end the lane there.";
    if let Some(&(index, _)) = graphs::pointed_steps(ui, row, "Step numbers", help).last() {
        lane.set_length(index + 1);
    }
}

fn kind_menu(ui: &Ui, rect: Rect, step_name: &str, kind: StepKind) -> StepKind {
    let [text, _] = words(kind);
    let button = combo_box(ui, rect, &format!("{step_name} plays"), text);
    let (fill, ink) = match kind {
        _ if button.hovered() => (theme::HOVERED, theme::TEXT),
        StepKind::Note => (theme::RAISED, theme::TEXT),
        StepKind::Rest => (theme::WELL, theme::LABEL),
        StepKind::Tie | StepKind::Slide => (theme::SELECTED, theme::ACCENT),
    };
    ui.painter().rect_filled(rect, CORNER, fill);
    paint_focus(ui, &button);
    paint_text(ui, rect, Align::Center, text, theme::BODY, ink);
    let button = tooltip(
        button,
        || "Whether the step plays a note, rests, ties or slides.",
    );
    let options = StepKind::ALL.map(|kind| (kind, words(kind)[0]));
    let picked = menu_with_meanings(&button, Some(kind), &options, |kind| words(kind)[1]);
    if picked.is_some() || Popup::is_any_open(ui) {
        return picked.unwrap_or(kind);
    }
    let arrows = claim_arrows(ui, &button);
    let index = kind as usize as f32 + arrows.x - arrows.y - wheel_notches(ui, &button);
    StepKind::ALL[(index as usize).min(StepKind::ALL.len() - 1)]
}

fn fields(
    ui: &mut Ui,
    [upper, lower]: [Rect; 2],
    name: &str,
    step: &mut Step,
    messages: &mut Messages,
) {
    let remedy = (!step.kind.strikes()).then_some("This step starts no note.");
    dimmed(ui, remedy, |ui| {
        let (name, most) = (
            format!("{name} transposition"),
            f32::from(MAX_TRANSPOSITION),
        );
        let help = "Moves the step's note by this many keys.";
        let field = Field::new([&name, help], Unit::Semitones, -most..=most).caption("");
        let keys = field.show(ui, upper, step.transposition.into(), messages);
        step.transposition = keys.map_or(step.transposition, |keys| keys.round() as i8);
    });
    let name = format!("{name} velocity");
    let help = "The step's share of the key's velocity, and its level as the source Arp Lane.";
    let field = Field::new([&name, help], Unit::Percent, 0.0..=100.0).caption("");
    if let Some(percent) = field.show(ui, lower, step.velocity_percent.into(), messages) {
        step.velocity_percent = percent.round() as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stock_lane_can_be_read_and_the_first_is_the_default() {
        let lanes = STOCK.map(|(name, text)| text.parse::<Lane>().expect(name));
        assert_eq!(lanes[0], Lane::default());
    }
}
