//! Chooses the intervals' length from the signal's bandwidth. Long intervals cost less, but eight
//! nodes can follow only a fraction of a cycle.

use crate::dsp::TICK;
use crate::dsp::shaper::Shaper;
use crate::dsp::spline::Spline;
use crate::oscillator::signal::{MAX_OPERATORS, Signal};
use crate::oscillator::stack::{ShapingKinds, WarpMode};
use std::f64::consts::TAU;

/// The cycles of a sine that one interval may span, for an error of 10⁻⁸: if it is only integrated;
/// if it must be interpolated, in order to be cut; and if it is also cubed by the soft clipper.
pub const INTEGRATED_CYCLES: f64 = 0.6;
const FITTED_CYCLES: f64 = 0.16;
const CUBED_CYCLES: f64 = 0.07;
/// Room for the detuning, and for the controls' motion within the tick.
const MARGIN: f64 = 1.1;

/// How finely one oscillator's intervals must be divided.
#[derive(Clone, Copy, Default)]
pub struct Resolution {
    /// The cycles that an interval may span. A wave of straight lines has no limit.
    pub most_cycles: Option<f64>,
    /// The phase is modulated by another oscillator.
    pub is_modulated: bool,
}

/// An estimate of how fast one oscillator's signal moves, made before it is evaluated.
#[derive(Clone, Copy, Default)]
struct Bandwidth {
    /// Its top speed in cycles a sample, and the factor by which the warp has raised that.
    speed: f64,
    steepest: f64,
    /// Between its corners, the signal is not a straight line in the phase.
    is_curved: bool,
    is_soft: bool,
}

impl Bandwidth {
    /// An oscillator `is_alone` if it has nothing to do with FM or ring.
    #[inline]
    fn new(signal: &Signal, kinds: ShapingKinds, is_alone: bool) -> Self {
        let (stack, mut layers) = (signal.stack, signal.stack.layers().iter());
        let steepest = kinds.warp.steepest(stack.shaping.warp.latest());
        let Spline([.., before, latest]) = stack.reading_increment();
        // A straight wave that is bent is a quartic, which the nodes follow at any length.
        let is_quartic = is_alone && kinds.shaper != Shaper::Soft;
        Self {
            speed: MARGIN * steepest * latest.max(before),
            steepest,
            is_curved: (kinds.warp == WarpMode::Bend && !is_quartic)
                || layers.any(|layer| signal.wave(layer).is_curved()),
            is_soft: kinds.shaper == Shaper::Soft,
        }
    }

    fn resolution(&self, most_cycles: f64, is_modulated: bool) -> Resolution {
        Resolution {
            most_cycles: self.is_curved.then_some(most_cycles),
            is_modulated,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Subdivision {
    /// The intervals' length before any cut.
    pub samples: usize,
    /// One for each operator.
    pub resolutions: [Resolution; MAX_OPERATORS],
}

impl Subdivision {
    pub fn new(operators: &[Signal], kinds: &[ShapingKinds]) -> Self {
        let fitted = |is_cubed: bool| {
            if is_cubed {
                CUBED_CYCLES
            } else {
                FITTED_CYCLES
            }
        };
        // FM adds the modulator's greatest slope to the carrier's speed.
        let (mut bandwidths, mut slope) = ([Bandwidth::default(); MAX_OPERATORS], 0.0);
        for (index, signal) in operators.iter().enumerate().rev() {
            let (own, shaping) = (&mut bandwidths[index], &signal.stack.shaping);
            *own = Bandwidth::new(signal, kinds[index], operators.len() == 1);
            own.speed += own.steepest * shaping.fm.latest() * slope;
            let is_driven = kinds[index].shaper != Shaper::Off;
            slope = TAU
                * own.speed
                * if is_driven {
                    shaping.drive.latest()
                } else {
                    1.0
                };
        }
        // The intervals that are needed in each sample. The operator before may curve this one's
        // wave further, or multiply it: the bandwidth of a product is the sum of its factors'.
        let (mut demand, mut is_curved_further, mut is_factor) = (0.0_f64, false, false);
        let mut resolutions = [Resolution::default(); MAX_OPERATORS];
        for ((signal, own), resolution) in operators.iter().zip(bandwidths).zip(&mut resolutions) {
            let shaping = &signal.stack.shaping;
            let is_modulated = !shaping.fm.is_zero();
            *resolution = own.resolution(fitted(own.is_soft), is_modulated);
            if own.is_curved {
                let own = own.speed / fitted(own.is_soft || is_curved_further);
                demand = if is_factor {
                    demand + own
                } else {
                    demand.max(own)
                };
            }
            is_curved_further = is_modulated && (is_curved_further || own.is_curved || own.is_soft);
            is_factor |= !shaping.ring.is_zero();
        }
        let samples = ((1.0 / demand) as usize).clamp(1, TICK);
        let most_cycles = match kinds[0].shaper {
            _ if samples > 1 => fitted(bandwidths[0].is_soft),
            Shaper::Off => INTEGRATED_CYCLES,
            _ => FITTED_CYCLES,
        };
        resolutions[0] = bandwidths[0].resolution(most_cycles, resolutions[0].is_modulated);
        // The estimate is sure for one steady oscillator, so its intervals need no checking.
        if samples > 1 && matches!(operators, [only] if only.stack.only_glides()) {
            resolutions[0].most_cycles = None;
        }
        Self {
            samples,
            resolutions,
        }
    }
}
