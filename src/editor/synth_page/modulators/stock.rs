//! The shapes from which an LFO's drawing may start.

use crate::editor::{meanings, routes};
use crate::synth::params::{Choice, LfoShape};
use crate::synth::waves::drawing::{Drawing, Join, Point};
use std::sync::LazyLock;

/// Stands for the random shapes, which never repeat, in a drawing, which must.
const SCATTERED: [f32; 8] = [0.25, -0.75, 1.0, -0.25, 0.5, -1.0, 0.75, -0.5];

pub struct Stock {
    pub name: &'static str,
    pub meaning: String,
    pub drawing: Drawing,
}

/// The built-in shapes, and then the others.
pub static ALL: LazyLock<Vec<Stock>> = LazyLock::new(|| {
    let built_in = LfoShape::ALL.iter().map(|shape| Stock {
        name: routes::name(*shape),
        meaning: match shape {
            LfoShape::Steps => "eight scattered steps".into(),
            LfoShape::Drift => "a wandering line".into(),
            _ => format!("the built-in shape: {}", meanings::of(*shape)),
        },
        drawing: built_in(*shape),
    });
    let rise = [
        (0.0, -1.0, Join::eased(2.0)),
        (0.4, 1.0, Join::Line),
        (1.0, 1.0, Join::Line),
    ];
    let fall = [
        (0.0, 1.0, Join::Curve([-4.0 / 3.0, -2.0 / 3.0])),
        (1.0, -1.0, Join::Line),
    ];
    let others = [
        ("Ramp up", "an even rise, and a drop", Drawing::saw()),
        (
            "Stairs",
            "eight rising steps",
            steps((0..8).map(|n| n as f32 / 3.5 - 1.0)),
        ),
        (
            "Pluck",
            "a fall that slows down, like a decay",
            through(fall),
        ),
        (
            "Wobble",
            "one slow swell and two quick ones",
            swells(&[0.5, 0.25, 0.25]),
        ),
        ("Gate 4", "four even pulses", gate("x.x.x.x.")),
        ("Gate 8", "eight even pulses", gate("x.x.x.x.x.x.x.x.")),
        (
            "Gate 3-3-2",
            "a gate in a syncopated rhythm",
            gate("xx.xx.x.xx.xx.x."),
        ),
        (
            "Side-chain",
            "a dip at the start, as under a kick drum",
            through(rise),
        ),
    ];
    let others = others.map(|(name, meaning, drawing)| Stock {
        name,
        meaning: meaning.into(),
        drawing,
    });
    built_in.chain(others).collect()
});

/// A built-in shape in few points.
pub fn built_in(shape: LfoShape) -> Drawing {
    match shape {
        LfoShape::Sine => Drawing::sine(),
        LfoShape::Triangle => Drawing::triangle(),
        LfoShape::Saw => through([(0.0, 1.0, Join::Line), (1.0, -1.0, Join::Line)]),
        LfoShape::Square => Drawing::pulse(0.5),
        LfoShape::Steps => steps(SCATTERED.into_iter()),
        LfoShape::Drift => through((0..8).map(|n| {
            let (level, next) = (SCATTERED[n], SCATTERED[(n + 1) % 8]);
            (n as f32 / 8.0, level, Join::eased(next - level))
        })),
    }
}

fn through(points: impl IntoIterator<Item = (f32, f32, Join)>) -> Drawing {
    let points = points.into_iter().map(|(x, y, join)| Point { x, y, join });
    Drawing::new(&Vec::from_iter(points)).expect("the points are in order and in range")
}

fn steps(levels: impl ExactSizeIterator<Item = f32>) -> Drawing {
    let count = levels.len() as f32;
    through(
        levels
            .enumerate()
            .map(|(n, level)| (n as f32 / count, level, Join::Step)),
    )
}

/// It is open at each `x`.
fn gate(rhythm: &str) -> Drawing {
    steps(
        rhythm
            .bytes()
            .map(|step| if step == b'x' { 1.0 } else { -1.0 }),
    )
}

/// A rise and a fall in each of these shares of the cycle.
fn swells(lengths: &[f32]) -> Drawing {
    let mut end = 0.0;
    through(lengths.iter().flat_map(|length| {
        let start = end;
        end += length;
        [
            (start, -1.0, Join::eased(2.0)),
            (start.midpoint(end), 1.0, Join::eased(-2.0)),
        ]
    }))
}
