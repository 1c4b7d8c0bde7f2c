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
use super::nodes::gauss::WEIGHTS;
use super::part::{Modulator, Part};
use super::shaping::Modes;
use fearless_simd::{f64x8, prelude::*};
use integral::integrate;
use phases::Phases;
use span::Span;
use stages::{Control, shape};

/// The cuts in each sample that a note's copies and oscillators share. Past its share a copy is not
/// cut at all: it aliases as if oversampled eight times, and its cost stops growing.
const SHARED_CUTS: usize = 24;

/// An oscillator, and the modes in which to play it.
type Carrier<'a> = (&'a Part<'a>, Modes);
type Mover<'a> = Option<(&'a Modulator<'a>, Modes)>;

/// The cuts that each copy of a part may make in a sample. The part is one of `sharers`.
pub fn cuts_in_a_sample(part: &Part, modulator: Option<&Modulator>, sharers: usize) -> f64 {
    // Each wave of a pulse, a morph or a modulator makes every piece dearer.
    let waves = |part: &Part| part.stack.layers().len().max(1);
    let waves = waves(part) + modulator.map_or(0, |other| waves(&other.part));
    (4 * SHARED_CUTS) as f64 / ((waves.max(2) + 2) * sharers * part.stack.unison.sounding) as f64
}

/// Adds a part to the nodes. It is one of `sharers` that are rendered this way.
pub fn render<S: Simd>(
    simd: S,
    part: &Part,
    modulator: Option<&Modulator>,
    sharers: usize,
    pieces: &mut Pieces,
    nodes: &mut Nodes,
) {
    let cuts = (cuts_in_a_sample(part, modulator, sharers) * TICK as f64) as usize;
    // While a mode is switched, the sound is a fade between whole renderings.
    for (modes, share) in part.stack.shaping.heard() {
        let Some(other) = modulator else {
            render_copies(simd, (part, modes), None, (share, cuts), pieces, nodes);
            continue;
        };
        for (other_modes, other_share) in other.part.stack.shaping.heard() {
            let (mover, share) = (Some((other, other_modes)), share.times(other_share));
            render_copies(simd, (part, modes), mover, (share, cuts), pieces, nodes);
        }
    }
}

/// The mean over the tick of a part's first copy, at full level, unless that takes more than `cuts`.
#[inline(always)]
pub fn mean<S: Simd>(simd: S, part: &Part, cuts: usize, pieces: &mut Pieces) -> Option<f64> {
    let carrier = (part, part.stack.shaping.modes);
    let span = Span::new(carrier, None, TICK);
    evaluate(simd, carrier, None, 0, (&span, cuts), pieces);
    let mut sums = f64x8::splat(simd, 0.0);
    for piece in pieces.iter() {
        sums = piece.value.get(simd).mul_add(piece.width, sums);
    }
    (!pieces.is_empty()).then_some((sums * WEIGHTS.get(simd)).reduce_sum() / TICK as f64)
}

#[inline(never)]
fn render_copies<S: Simd>(
    simd: S,
    carrier: Carrier,
    mover: Mover,
    (share, mut cuts): (Spline, usize),
    pieces: &mut Pieces,
    nodes: &mut Nodes,
) {
    let (part, unison) = (carrier.0, &carrier.0.stack.unison);
    let heard = mover.map(|(other, _)| other).filter(|other| other.is_heard);
    let level = heard.map_or(part.level.times(share), |_| share);
    let mut span = Span::new(carrier, mover, TICK);
    for copy in 0..unison.sounding {
        evaluate(simd, carrier, mover, copy, (&span, cuts), pieces);
        // The other copies are as dense as this one, so none of them tries again.
        if pieces.is_empty() {
            (span, cuts) = (Span::new(carrier, mover, 1), 0);
            evaluate(simd, carrier, mover, copy, (&span, cuts), pieces);
        }
        if let Some(other) = heard {
            stages::mix(
                simd,
                pieces,
                [part.level, other.part.level].map(Control::new),
            );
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
            for (gain, sides) in gains.into_iter().zip([[1.0, 0.0], [0.0, 1.0]]) {
                integrate(simd, pieces, level.times(gain).curve(), sides, nodes);
            }
        }
    }
}

/// The signal path of one copy: phase, sync, FM, warp, wave, drive and ring. It leaves no pieces if
/// they needed more cuts than it may make.
#[inline(never)]
fn evaluate<S: Simd>(
    simd: S,
    (part, modes): Carrier,
    mover: Mover,
    copy: usize,
    (span, cuts): (&Span, usize),
    pieces: &mut Pieces,
) {
    let phases = Phases::new(part.stack, copy);
    let Some((modulator, other_modes)) = mover else {
        pieces.begin(span.samples, phases.resets(), cuts);
        phases.fill(simd, pieces, None);
        return shape(simd, pieces, part, modes, span.carrier);
    };
    let other_phases = Phases::new(modulator.part.stack, copy);
    pieces.begin(
        span.samples,
        phases.resets().chain(other_phases.resets()),
        cuts,
    );
    other_phases.fill(simd, pieces, None);
    shape(simd, pieces, &modulator.part, other_modes, span.modulator);
    phases.fill(simd, pieces, Some(Control::new(modulator.fm)));
    pieces.has_modulator = modulator.is_heard || !modulator.ring.is_zero();
    shape(simd, pieces, part, modes, span.carrier);
    if !modulator.ring.is_zero() {
        stages::ring(simd, pieces, Control::new(modulator.ring));
    }
}
