//! Waves as lines to paint.

use crate::synth::drawing::Drawing;
use crate::synth::params::{Osc, Shape};
use crate::synth::patch::Patch;
use egui::{Pos2, pos2};

/// A distance too small to see, which tells the two sides of an edge apart.
const HAIR: f64 = 1e-7;

/// `None` for the custom shape. The width runs from 0 to 1.
pub fn built_in(shape: Shape, width: f32) -> Option<Drawing> {
    match shape {
        Shape::Saw => Some(Drawing::saw()),
        Shape::Pulse => Some(Drawing::pulse(width)),
        Shape::Triangle => Some(Drawing::triangle()),
        Shape::Parabola => Some(Drawing::parabola()),
        Shape::Sine => Some(Drawing::sine()),
        Shape::Custom => None,
    }
}

/// The two waves between which an oscillator morphs. A built-in shape is both.
pub fn sides(patch: &Patch, osc: usize) -> [Drawing; 2] {
    let values = &patch.values;
    let shape = built_in(
        values.choice(Osc::Shape.of(osc)),
        values.get(Osc::Width.of(osc)) / 100.0,
    );
    shape.map_or([0, 1].map(|side| patch.drawings[osc][side]), |wave| {
        [wave; 2]
    })
}

/// A periodic function at even steps, and at both sides of each corner, so that edges stand upright.
fn trace(level: impl Fn(f64) -> f64, corners: impl Iterator<Item = f64>, steps: u16) -> Vec<Pos2> {
    let even = (0..=steps).map(|n| f64::from(n) / f64::from(steps));
    let mut xs: Vec<f64> = even
        .chain(corners.flat_map(|x| [x - HAIR, x + HAIR]))
        .collect();
    xs.retain(|x| (HAIR / 2.0..1.0).contains(x));
    xs.extend([HAIR, 1.0 - HAIR, 1.0 + HAIR]);
    xs.sort_by(f64::total_cmp);
    let mut line: Vec<Pos2> = xs
        .iter()
        .map(|x| pos2(*x as f32, level(x.fract()) as f32))
        .collect();
    line.dedup_by(|a, b| a.distance(*b) < 5e-4);
    line
}

fn corners(drawing: &Drawing) -> impl Iterator<Item = f64> {
    drawing.points().iter().map(|point| point.x.into())
}

/// One cycle as it was drawn.
pub fn outline(drawing: &Drawing, steps: u16) -> Vec<Pos2> {
    trace(|x| drawing.level_at(x), corners(drawing), steps)
}

/// One cycle as the oscillator plays it, morphed and synced.
pub fn heard(patch: &Patch, osc: usize, steps: u16) -> Vec<Pos2> {
    let [a, b] = sides(patch, osc);
    let morph = f64::from(patch.values.get(Osc::Morph.of(osc))) / 100.0;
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
    trace(level, corners, steps)
}
