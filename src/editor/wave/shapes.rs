//! Waves as lines to paint.

use crate::editor::routes;
use crate::synth::params::Values;
use crate::synth::params::{Osc, Param};
use crate::synth::patch::Patch;
use crate::synth::probe::Cycle;
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::played;
use egui::{Pos2, Rangef, pos2};

/// A distance too small to see, which tells the two sides of an edge apart.
const HAIR: f64 = 1e-7;
const CYCLE: Rangef = Rangef { min: 0.0, max: 1.0 };

/// Whether an oscillator reaches the sound, by its own level or through one that it modulates.
pub fn is_heard(values: &Values, osc: usize) -> bool {
    let can_rise = |param: Param| routes::can_rise(values, param);
    let modulates = |carrier: usize| {
        let mut amounts = Osc::modulations(carrier).iter();
        amounts.any(|amount| can_rise((*amount).into())) && is_heard(values, carrier)
    };
    can_rise(Osc::Level.of(osc)) || osc.checked_sub(1).is_some_and(modulates)
}

/// A periodic function at even steps of a span, and at both sides of each corner, so that edges
/// stand upright.
fn trace(
    level: impl Fn(f64) -> f64,
    corners: impl Iterator<Item = f64>,
    span: Rangef,
    steps: u16,
) -> Vec<Pos2> {
    let [from, to] = [span.min, span.max].map(f64::from);
    let even = (0..=steps).map(|n| egui::lerp(from..=to, f64::from(n) / f64::from(steps)));
    let mut xs: Vec<f64> = even
        .chain(corners.flat_map(|x| [x - HAIR, x + HAIR]))
        .collect();
    xs.retain(|x| (from + HAIR / 2.0..to).contains(x));
    xs.extend([from + HAIR, to - HAIR, to + HAIR]);
    xs.sort_by(f64::total_cmp);
    let mut line: Vec<Pos2> = xs
        .iter()
        .map(|x| pos2(*x as f32, level(x.fract()) as f32))
        .collect();
    line.dedup_by(|a, b| (a.x - b.x).abs() < 5e-4 * span.span() && (a.y - b.y).abs() < 5e-4);
    line
}

fn corners(drawing: &Drawing) -> impl Iterator<Item = f64> {
    drawing.points().iter().map(|point| point.x.into())
}

/// One cycle as it was drawn.
pub fn outline(drawing: &Drawing, steps: u16) -> Vec<Pos2> {
    outline_within(drawing, CYCLE, steps)
}

pub fn outline_within(drawing: &Drawing, span: Rangef, steps: u16) -> Vec<Pos2> {
    trace(|x| drawing.level_at(x), corners(drawing), span, steps)
}

/// One cycle of two frames, with a `share` of the second.
pub fn blend([a, b]: [&Drawing; 2], share: f64, steps: u16) -> Vec<Pos2> {
    let level = |x| egui::lerp(a.level_at(x)..=b.level_at(x), share);
    trace(level, corners(a).chain(corners(b)), CYCLE, steps)
}

/// One cycle as the oscillator plays it.
pub fn heard(patch: &Patch, osc: usize, steps: u16) -> Vec<Pos2> {
    heard_within(patch, osc, CYCLE, steps)
}

pub fn heard_within(patch: &Patch, osc: usize, span: Rangef, steps: u16) -> Vec<Pos2> {
    let is_on = |param: Param| patch.values.is_on(param);
    let is_crossed = patch.values.operators(osc).len() > 1;
    if !is_crossed && !is_on(Osc::WarpMode.of(osc)) && !is_on(Osc::Shaper.of(osc)) {
        return plain(patch, osc, span, steps);
    }
    let cycle = Cycle::new(patch, osc);
    let line_of = |span| trace(|x| cycle.level_at(x), std::iter::empty(), span, 3 * steps);
    let mut line = line_of(CYCLE);
    // The oscillator centres a wave on its mean, which can take one side out of view.
    let peak = line.iter().fold(1.0, |peak, at| at.y.abs().max(peak));
    if span != CYCLE {
        line = line_of(span);
    }
    line.iter_mut().for_each(|at| at.y /= peak);
    line
}

/// A wave that is only morphed and synced, with its mean left in, so that it lies on its points.
fn plain(patch: &Patch, osc: usize, span: Rangef, steps: u16) -> Vec<Pos2> {
    let morph = f64::from(patch.values.get(Osc::Morph.of(osc))) / 100.0;
    let (first, morph) = patch.drawings[osc].locate(morph);
    let [a, b] = [first, first + 1].map(|index| played::editable(patch, osc, index));
    let sync = f64::from(patch.values.get(Osc::Sync.of(osc)));
    let level = |x: f64| {
        let phase = (x * sync).fract();
        egui::lerp(a.level_at(phase)..=b.level_at(phase), morph)
    };
    let turns = 0..sync.ceil() as u8;
    let corners = turns.flat_map(|turn| {
        corners(&a)
            .chain(corners(&b))
            .map(move |x| (x + f64::from(turn)) / sync)
    });
    trace(level, corners, span, steps)
}
