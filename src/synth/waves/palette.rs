//! The waves that one oscillator can play, and the weights that make its shape from them.
//!
//! A change of shape, a morph and an edit are all cross-fades of polynomials, so each is exact.

use super::wavetable::{FRAMES, Wavetable};
use crate::oscillator::{Mix, Tap, Wave, Waves};
use crate::synth::modulation::smoothing::Handover;
use crate::synth::params::Shape;
use std::sync::LazyLock;

const SAW: u16 = 0;
const TRIANGLE: u16 = 1;
const PARABOLA: u16 = 2;
const SINE: u16 = 3;
/// After those come the frames of two tables: the one that plays, and the one that an edit replaces.
const TABLES: u16 = 4;
const TABLE_SIZE: u16 = *FRAMES.end() as u16;

type BuiltIn = [Wave; TABLES as usize];

/// A shape, and the table that it would use.
#[derive(Clone, Copy)]
struct Look {
    shape: Shape,
    table: u16,
}

pub struct Palette {
    built_in: &'static BuiltIn,
    tables: [Wavetable; 2],
    wanted_shape: Shape,
    /// Present until it has been taken up.
    wanted_table: Option<Wavetable>,
    current: Look,
    outgoing: Look,
    handover: Handover,
}

impl Palette {
    pub fn new(rate_hz: f64) -> Self {
        static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(|| {
            [
                Wave::saw(),
                Wave::triangle(),
                Wave::parabola(),
                Wave::sine(),
            ]
        });
        let look = Look {
            shape: Shape::Saw,
            table: 0,
        };
        Self {
            built_in: &BUILT_IN,
            tables: Default::default(),
            wanted_shape: look.shape,
            wanted_table: None,
            current: look,
            outgoing: look,
            handover: Handover::new(rate_hz),
        }
    }

    pub fn select(&mut self, shape: Shape) {
        self.wanted_shape = shape;
    }

    pub fn draw(&mut self, table: &Wavetable) {
        let is_new = *table != self.tables[usize::from(self.current.table)];
        self.wanted_table = is_new.then(|| table.clone());
    }

    /// Takes up the wanted shape and table with no fade.
    pub fn settle(&mut self) {
        self.take_up_changes();
        self.handover.skip();
    }

    /// Returns whether the weights moved.
    #[inline]
    pub fn tick(&mut self) -> bool {
        if !self.handover.is_under_way()
            && (self.wanted_table.is_some() || self.wanted_shape != self.current.shape)
        {
            self.take_up_changes();
            self.handover.begin();
        }
        self.handover.advance()
    }

    #[inline(never)]
    fn take_up_changes(&mut self) {
        self.outgoing = self.current;
        self.current.shape = self.wanted_shape;
        if let Some(table) = self.wanted_table.take() {
            self.current.table ^= 1;
            self.tables[usize::from(self.current.table)] = table;
        }
    }

    /// The weights at a morph from 0 to 1.
    #[inline]
    pub fn mix(&self, morph: f64) -> Mix {
        self.mix_in_motion(morph, 0.0)
    }

    /// The same for a morph that has moved this far since the last control point.
    #[inline]
    pub fn mix_in_motion(&self, morph: f64, motion: f64) -> Mix {
        let mut mix = Mix::default();
        if self.handover.is_under_way() {
            let old_share = self.handover.old_share();
            self.add(&mut mix, self.current, 1.0 - old_share, (morph, motion));
            self.add(&mut mix, self.outgoing, old_share, (morph, motion));
        } else {
            self.add(&mut mix, self.current, 1.0, (morph, motion));
        }
        mix
    }

    #[inline]
    fn add(&self, mix: &mut Mix, look: Look, weight: f64, (morph, motion): (f64, f64)) {
        let mut add = |number, is_delayed, weight| mix.add(Tap { number, is_delayed }, weight);
        match look.shape {
            Shape::Saw => add(SAW, false, weight),
            // A delayed saw minus a saw has no DC at any width, and its width can glide.
            Shape::Pulse => {
                add(SAW, true, weight);
                add(SAW, false, -weight);
            }
            Shape::Triangle => add(TRIANGLE, false, weight),
            Shape::Parabola => add(PARABOLA, false, weight),
            Shape::Sine => add(SINE, false, weight),
            Shape::Custom => {
                let table = &self.tables[usize::from(look.table)];
                let ([from, to], onward) = between(table, morph, motion);
                let first = TABLES + look.table * TABLE_SIZE;
                add(first + from as u16, false, weight * (1.0 - onward));
                add(first + to as u16, false, weight * onward);
            }
        }
    }
}

/// The two frames between which a morph stands, and how far it is towards the second. A scan that
/// would pass a frame in under three ticks skips some. Nobody could hear them, and the four points
/// of a spline then hold three frames, where they would hold eight.
#[inline]
fn between(table: &Wavetable, morph: f64, motion: f64) -> ([usize; 2], f64) {
    let (last, (frame, onward)) = (table.frames().len() - 1, table.locate(morph));
    let stride = ((3.0 * motion * last as f64) as usize + 1).next_power_of_two();
    let (from, past) = (frame & !(stride - 1), frame & (stride - 1));
    let to = last.min(from + stride);
    ([from, to], (past as f64 + onward) / (to - from) as f64)
}

impl Waves for Palette {
    fn wave(&self, number: u16) -> &Wave {
        match number.checked_sub(TABLES) {
            None => &self.built_in[usize::from(number)],
            Some(frame) => {
                self.tables[usize::from(frame / TABLE_SIZE)].wave((frame % TABLE_SIZE).into())
            }
        }
    }
}
