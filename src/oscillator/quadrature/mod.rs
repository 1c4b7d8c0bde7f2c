//! Warp, drive, FM and ring, and the exact sine under sync: by evaluating the wave at the nodes.
//!
//! Such a wave is no polynomial, but between its corners it is smooth. So each copy's tick starts as
//! a list of [`Pieces`] of time that hold its phase. Each stage of the signal path cuts the pieces
//! where it has a corner, and then applies its formula. What is left is integrated.

mod crossings;
mod integral;
mod levels;
mod phases;
mod pieces;
mod span;
mod stages;

pub use pieces::Pieces;

use super::TICK;
use super::curve::Spline;
use super::nodes::Nodes;
use super::part::{Modulator, Part};
use super::shaping::Modes;
use fearless_simd::prelude::*;
use integral::integrate;
use phases::Phases;
use span::Span;
use stages::{Control, shape};

/// The pieces in a sample that a stack's copies share. Past its share a copy is cut no further: its
/// aliasing rises, and its cost does not.
const SHARED_PIECES: usize = 32;

/// An oscillator, and the modes in which to play it.
type Carrier<'a> = (&'a Part<'a>, Modes);
type Mover<'a> = Option<(&'a Modulator<'a>, Modes)>;

/// Adds a part to the nodes.
#[inline(always)]
pub fn render<S: Simd>(
    simd: S,
    part: &Part,
    modulator: Option<&Modulator>,
    pieces: &mut Pieces,
    nodes: &mut Nodes,
) {
    // While a mode is switched, the sound is a fade between whole renderings.
    for (modes, share) in part.stack.shaping.heard() {
        let level = part.level.times(share);
        let Some(other) = modulator else {
            render_copies(simd, (part, modes), None, level, pieces, nodes);
            continue;
        };
        for (other_modes, share) in other.part.stack.shaping.heard() {
            render_copies(
                simd,
                (part, modes),
                Some((other, other_modes)),
                level.times(share),
                pieces,
                nodes,
            );
        }
    }
}

#[inline(never)]
fn render_copies<S: Simd>(
    simd: S,
    carrier: Carrier,
    mover: Mover,
    level: Spline,
    pieces: &mut Pieces,
    nodes: &mut Nodes,
) {
    let unison = &carrier.0.stack.unison;
    let limit = SHARED_PIECES * TICK / unison.sounding;
    let mut span = Span::new(carrier, mover, TICK);
    for copy in 0..unison.sounding {
        evaluate(simd, carrier, mover, copy, (&span, limit), pieces);
        // A long piece that keeps a corner would be far from the wave, where a sample only aliases.
        if pieces.is_spent() && span.samples > 1 {
            span = Span::new(carrier, mover, 1);
            evaluate(simd, carrier, mover, copy, (&span, limit), pieces);
        }
        let gains = [0, 1].map(|channel| unison.gain(channel, copy));
        if unison.gains_are_steady() {
            integrate(
                simd,
                pieces,
                level.curve(),
                gains.map(Spline::latest),
                nodes,
            );
        } else {
            integrate(
                simd,
                pieces,
                level.times(gains[0]).curve(),
                [1.0, 0.0],
                nodes,
            );
            integrate(
                simd,
                pieces,
                level.times(gains[1]).curve(),
                [0.0, 1.0],
                nodes,
            );
        }
    }
}

/// The signal path of one copy: phase, sync, FM, warp, wave, drive and ring.
#[inline(never)]
fn evaluate<S: Simd>(
    simd: S,
    (part, modes): Carrier,
    mover: Mover,
    copy: usize,
    (span, limit): (&Span, usize),
    pieces: &mut Pieces,
) {
    let phases = Phases::new(part.stack, copy);
    let Some((modulator, other_modes)) = mover else {
        pieces.begin(span.samples, phases.resets(), limit);
        phases.fill(simd, pieces, None);
        return shape(simd, pieces, part, modes, span.carrier);
    };
    let other_phases = Phases::new(modulator.part.stack, copy);
    pieces.begin(
        span.samples,
        phases.resets().chain(other_phases.resets()),
        limit,
    );
    other_phases.fill(simd, pieces, None);
    shape(simd, pieces, &modulator.part, other_modes, span.modulator);
    phases.fill(simd, pieces, Some(Control::new(modulator.fm)));
    pieces.has_modulator = !modulator.ring.is_zero();
    shape(simd, pieces, part, modes, span.carrier);
    if pieces.has_modulator {
        stages::ring(simd, pieces, Control::new(modulator.ring));
    }
}
