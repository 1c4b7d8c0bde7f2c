//! The filters' graph: what each does, what they make together, and a handle on each.

use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::spectrum::{FrequencyPlot, LiveSpectrum};
use crate::editor::widgets::{KnobContext, handle, label};
use crate::editor::{routes, theme};
use crate::synth::filters::response::{db, of_both, of_filter};
use crate::synth::filters::settings::sends_of;
use crate::synth::params::*;
use egui::{Align, Align2, Pos2, Rect, Ui, pos2, vec2};

const FLOOR_DB: f32 = -48.0;
const CEILING_DB: f32 = 30.0;
const TOP_HZ: f64 = 22e3;
/// How high full resonance lifts the handle.
const HANDLE_RISE_DB: f32 = 22.0;
/// A comb's teeth are narrower than a point of the screen, so the first are sampled on purpose.
const TEETH: u8 = 96;

fn cutoff_and_resonance(values: &Values, index: usize) -> [f32; 2] {
    [Filter::Cutoff, Filter::Resonance].map(|control| values.get(control.of(index)))
}

pub fn show(ui: &Ui, rect: Rect, cx: &mut KnobContext, chosen: usize, live: &LiveSpectrum) {
    let graph = FrequencyPlot::new(ui, rect, TOP_HZ, FLOOR_DB..=CEILING_DB, 24.0);
    graph.backdrop(live);
    let is_on = [0, 1].map(|index| cx.doc.values.is_on(Filter::Mode.of(index)));
    paint_curves(ui, &graph, cx, chosen, is_on);
    if let Some(index) = (0..FILTERS).find(|index| is_on[*index] && !is_fed(&cx.doc.values, *index))
    {
        let number = index + 1;
        let text =
            format!("Nothing enters filter {number}. Send a sound to it, in that sound's menu.");
        let place = graph.plot.frame.shrink(2.0).cut_bottom(14.0);
        label(ui, place, Align::Min, &text, theme::BODY, theme::CAUTION);
    }
    // The chosen filter's handle lies on top.
    for index in [1 - chosen, chosen] {
        if is_on[index] || index == chosen {
            drag_handle(ui, &graph, cx.doc, index, is_on[1] || chosen == 1);
        }
    }
}

/// Whether any sound that can be heard reaches a filter.
fn is_fed(values: &Values, filter: usize) -> bool {
    let levels = (0..OSCILLATORS).map(|osc| Osc::Level.of(osc));
    let levels = levels.chain([Main::SubLevel, Main::NoiseLevel].map(Param::from));
    let mut heard = levels
        .enumerate()
        .filter(|(_, level)| routes::can_rise(values, *level));
    let follows_the_first = filter == 1 && !values.is_on(Main::FilterRouting);
    heard.any(|(sender, _)| {
        let sends = sends_of(values.choice(Sender::Filter.of(sender)));
        sends[filter] > 0.0 || (follows_the_first && sends[0] > 0.0)
    })
}

/// The shaded curve is what the newest note gets. Thin ones are each filter alone, where there are
/// two, and what the chosen one's knobs say, where the note differs.
fn paint_curves(
    ui: &Ui,
    graph: &FrequencyPlot,
    cx: &mut KnobContext,
    chosen: usize,
    is_on: [bool; 2],
) {
    let (set, heard, rate_hz) = (
        &cx.doc.values,
        &cx.activity.heard,
        cx.activity.status.rate_hz,
    );
    let alone = |values, index| {
        curve(graph, values, |hz| {
            db(of_filter(values, index, rate_hz, hz))
        })
    };
    if !is_on[chosen] || cutoff_and_resonance(set, chosen) != cutoff_and_resonance(heard, chosen) {
        graph.plot.line(&alone(set, chosen), 1.0, theme::FAINT);
    }
    let whole = match is_on {
        [false, false] => return,
        [true, true] => {
            for index in 0..FILTERS {
                (graph.plot).line(
                    &alone(heard, index),
                    1.0,
                    theme::ACCENT.gamma_multiply(0.45),
                );
            }
            curve(graph, heard, |hz| db(of_both(heard, rate_hz, hz)))
        }
        [_, is_second] => alone(heard, is_second.into()),
    };
    graph.plot.curve(&whole, FLOOR_DB);
    let moving = (0..FILTERS).filter(|index| is_on[*index]);
    let place = moving
        .flat_map(|index| cutoff_and_resonance(heard, index))
        .sum();
    cx.activity.animate(ui, "filter", place);
}

fn curve(graph: &FrequencyPlot, values: &Values, gain_db: impl Fn(f64) -> f64) -> Vec<Pos2> {
    let mut points = graph.response(&gain_db);
    for index in 0..FILTERS {
        if values.choice::<FilterModel>(Filter::Model.of(index)) == FilterModel::Comb {
            let hz = f64::from(values.get(Filter::Cutoff.of(index)));
            let teeth = (1..=TEETH)
                .map(|tooth| f64::from(tooth) * hz)
                .filter(|hz| *hz < TOP_HZ);
            points.extend(teeth.map(|hz| pos2(hz.log10() as f32, gain_db(hz) as f32)));
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
    }
    points
}

fn drag_handle(
    ui: &Ui,
    graph: &FrequencyPlot,
    doc: &mut Document,
    index: usize,
    is_numbered: bool,
) {
    let [cutoff_hz, resonance] = cutoff_and_resonance(&doc.values, index);
    let at = pos2(cutoff_hz.log10(), HANDLE_RISE_DB * resonance / 100.0);
    let (at, per_point) = (graph.plot.to_screen(at), graph.plot.per_point());
    let params = [
        (Filter::Cutoff.of(index), vec2(per_point.x, 0.0)),
        (
            Filter::Resonance.of(index),
            vec2(0.0, per_point.y / HANDLE_RISE_DB),
        ),
    ];
    handle(ui, at, doc, &params);
    if is_numbered {
        let (place, number) = (at + vec2(-7.0, 0.0), index + 1);
        (ui.painter()).text(
            place,
            Align2::RIGHT_BOTTOM,
            number,
            theme::BODY,
            theme::TEXT,
        );
    }
}
