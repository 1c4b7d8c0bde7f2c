//! An envelope's plot and controls.

use super::Places;
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::theme;
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{KnobContext, handle, knob_row, slider};
use crate::synth::modulation::envelope::{Place, Stage, share_left};
use crate::synth::params::{Env, Source, Values};
use egui::{Pos2, Ui, pos2, vec2};

/// Each stage is as wide as its knob is turned, up to 1. The sustain is given this much.
const SUSTAIN_WIDTH: f32 = 0.3;
/// A stage that spans less than this on the screen, either way, has no room for a handle of its own.
const HANDLE_ROOM: f32 = 10.0;
const KNOBS: [(Env, &str); 6] = [
    (Env::Delay, "Delay"),
    (Env::Attack, "Attack"),
    (Env::Hold, "Hold"),
    (Env::Decay, "Decay"),
    (Env::Sustain, "Sustain"),
    (Env::Release, "Release"),
];
const CURVES: [(Env, &str); 3] = [
    (Env::AttackCurve, "Attack curve"),
    (Env::DecayCurve, "Decay curve"),
    (Env::ReleaseCurve, "Release curve"),
];

/// One stage in the plot.
#[derive(Clone, Copy, PartialEq)]
struct Segment {
    stage: Stage,
    /// The knob that moves its end sideways, and the one that bends it.
    time: Option<Env>,
    curve: Option<Env>,
    curve_percent: f32,
    from: Pos2,
    to: Pos2,
}

impl Segment {
    fn at(&self, progress: f32) -> Pos2 {
        let left = share_left(self.curve_percent.into(), progress.into()) as f32;
        let x = egui::lerp(self.from.x..=self.to.x, progress);
        pos2(x, egui::lerp(self.to.y..=self.from.y, left))
    }
}

type Segments = [Segment; 6];

fn segments(values: &Values, env: usize) -> Segments {
    let travel = |knob: Env| knob.of(env).spec().normalize(values.get(knob.of(env)));
    let (sustain, mut to) = (travel(Env::Sustain), Pos2::ZERO);
    let stages = [
        (Stage::Delay, Some(Env::Delay), None, 0.0),
        (
            Stage::Attack,
            Some(Env::Attack),
            Some(Env::AttackCurve),
            1.0,
        ),
        (Stage::Hold, Some(Env::Hold), None, 1.0),
        (
            Stage::Decay,
            Some(Env::Decay),
            Some(Env::DecayCurve),
            sustain,
        ),
        (Stage::Sustain, None, None, sustain),
        (
            Stage::Release,
            Some(Env::Release),
            Some(Env::ReleaseCurve),
            0.0,
        ),
    ];
    stages.map(|(stage, time, curve, level)| {
        let from = to;
        to = pos2(from.x + time.map_or(SUSTAIN_WIDTH, travel), level);
        Segment {
            stage,
            time,
            curve,
            curve_percent: curve.map_or(0.0, |curve| values.get(curve.of(env))),
            from,
            to,
        }
    })
}

fn width_of([.., release]: &Segments) -> f32 {
    release.to.x
}

fn outline(segments: &Segments) -> Vec<Pos2> {
    let steps = |segment: &Segment| {
        (0..=24).map({
            let segment = *segment;
            move |n| segment.at(n as f32 / 24.0)
        })
    };
    let mut line = Vec::from_iter(segments.iter().flat_map(steps));
    line.dedup_by(|a, b| a.distance(*b) < 1e-3);
    line
}

/// One at the end of the stage for its time, and one at its middle for its curve.
fn handles(ui: &Ui, plot: &Plot, doc: &mut Document, env: usize, segment: &Segment) {
    let (sideways, upward) = (vec2(plot.per_point().x, 0.0), vec2(0.0, plot.per_point().y));
    let end = plot.to_screen(segment.to);
    let size = (end - plot.to_screen(segment.from)).abs();
    if let Some(curve) = segment.curve.filter(|_| size.min_elem() > HANDLE_ROOM) {
        // It keeps under the pointer, until the middle has almost no further to go.
        let middle = |percent: f32| share_left(percent.into(), 0.5) as f32;
        let percent = segment.curve_percent;
        let share_a_travel = (100.0 * (middle(percent - 1.0) - middle(percent + 1.0))).max(0.6);
        let per_point = upward / (share_a_travel * (segment.to.y - segment.from.y));
        let at = plot.to_screen(segment.at(0.5));
        handle(ui, at, doc, &[(curve.of(env), per_point)]);
    }
    let Some(time) = segment.time.map(|time| (time.of(env), sideways)) else {
        return;
    };
    match segment.stage {
        Stage::Decay => handle(ui, end, doc, &[time, (Env::Sustain.of(env), upward)]),
        // At zero it would hide the attack's, so the knob must bring it out.
        Stage::Delay | Stage::Hold if size.x == 0.0 => {}
        _ => handle(ui, end, doc, &[time]),
    }
}

/// Where the newest note stands, unless the envelope has ended or does not run.
fn note_x(segments: &Segments, (stage, progress): Place) -> Option<f32> {
    let segment = segments.iter().find(|segment| segment.stage == stage)?;
    // A held note rests in the middle of the sustain, clear of the handle.
    let progress = if stage == Stage::Sustain {
        0.5
    } else {
        progress
    };
    Some(segment.at(progress).x)
}

pub fn show(ui: &mut Ui, places: Places, cx: &mut KnobContext, env: usize) {
    let source = Source::ENVELOPES[env];
    let [set, heard] = [&cx.doc.values, &cx.activity.heard].map(|values| segments(values, env));
    // The envelope is stretched to fill the plot, but not while a handle is being dragged.
    let id = ui.scope_id().with(("envelope width", env));
    let kept = ui
        .data(|data| data.get_temp(id))
        .filter(|_| ui.dragged_id().is_some());
    let needed = width_of(&set).max(width_of(&heard));
    let width = kept.unwrap_or(1.15 * width_of(&set)).max(needed);
    ui.data_mut(|data| data.insert_temp(id, width));
    let plot = Plot::new(ui, places.plot, 8.0, 0.0..=width, 0.0..=1.0);

    let color = theme::source_color(source);
    if heard != set {
        plot.line(&outline(&set), 1.0, theme::FAINT);
    }
    plot.curve_in(color, &outline(&heard), 0.0);
    for segment in &set {
        handles(ui, &plot, cx.doc, env, segment);
    }
    if let Some(note) = cx.activity.motion.note
        && let Some(x) = note_x(&heard, note.envelopes[env])
    {
        plot.bead(pos2(x, note.sources[source as usize]), color);
        cx.activity.animate(ui, ("envelope", env), x);
    }
    for ((curve, caption), rect) in CURVES.into_iter().zip(places.row.columns::<3>(4.0)) {
        slider(ui, rect, cx, curve.of(env), caption);
    }
    let knobs = KNOBS.map(|(knob, caption)| (knob.of(env), caption));
    knob_row(ui, places.knobs, cx, &knobs);
}
