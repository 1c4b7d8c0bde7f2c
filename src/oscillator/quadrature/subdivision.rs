//! Chooses the intervals' length from the signal's bandwidth. Long intervals cost less, but eight
//! nodes can follow only a fraction of a cycle.

use crate::dsp::TICK;
use crate::dsp::shaper::Shaper;
use crate::oscillator::signal::{Modulator, Signal};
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
#[derive(Clone, Copy)]
pub struct Resolution {
    /// The cycles that an interval may span. A wave of straight lines has no limit.
    pub most_cycles: Option<f64>,
    /// The phase is modulated by another oscillator.
    pub is_modulated: bool,
}

/// An estimate of how fast one oscillator's signal moves, made before it is evaluated.
#[derive(Clone, Copy)]
struct Bandwidth {
    /// Its top speed in cycles a sample, and the factor by which the warp has raised that.
    speed: f64,
    steepest: f64,
    /// Between its corners, the signal is not a straight line in the phase.
    is_curved: bool,
    is_soft: bool,
}

impl Bandwidth {
    fn new(signal: &Signal, kinds: ShapingKinds) -> Self {
        let (stack, mut layers) = (signal.stack, signal.stack.layers().iter());
        let steepest = kinds.warp.steepest(stack.shaping.warp.latest());
        Self {
            speed: MARGIN * steepest * stack.reading_increment().latest(),
            steepest,
            is_curved: kinds.warp == WarpMode::Bend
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
    pub carrier: Resolution,
    pub modulator: Resolution,
}

impl Subdivision {
    /// With intervals of at most `longest` samples.
    pub fn new(
        (signal, kinds): (&Signal, ShapingKinds),
        modulator: Option<(&Modulator, ShapingKinds)>,
        longest: usize,
    ) -> Self {
        let mut carrier = Bandwidth::new(signal, kinds);
        let fitted = |is_cubed: bool| {
            if is_cubed {
                CUBED_CYCLES
            } else {
                FITTED_CYCLES
            }
        };
        // The intervals that the carrier and the modulator need in each sample.
        let (mut demands, mut is_modulated) = ([0.0; 2], false);
        let mut other_resolution = carrier.resolution(FITTED_CYCLES, false);
        if let Some((modulator, kinds)) = modulator {
            let other = Bandwidth::new(&modulator.signal, kinds);
            let drive = if kinds.shaper == Shaper::Off {
                1.0
            } else {
                modulator.signal.stack.shaping.drive.latest()
            };
            carrier.speed += carrier.steepest * modulator.fm.latest() * TAU * drive * other.speed;
            is_modulated = !modulator.fm.is_zero();
            other_resolution = other.resolution(fitted(other.is_soft), false);
            let is_cubed =
                other.is_soft || (is_modulated && (carrier.is_curved || carrier.is_soft));
            demands[1] = if other.is_curved {
                other.speed / fitted(is_cubed)
            } else {
                0.0
            };
        }
        demands[0] = if carrier.is_curved {
            carrier.speed / fitted(carrier.is_soft)
        } else {
            0.0
        };
        // The bandwidth of a product is the sum of its factors' bandwidths.
        let is_product = modulator.is_some_and(|(modulator, _)| !modulator.ring.is_zero());
        let demand = if is_product {
            demands[0] + demands[1]
        } else {
            demands[0].max(demands[1])
        };
        let samples = ((1.0 / demand) as usize).clamp(1, longest.min(TICK));
        let most_cycles = match kinds.shaper {
            _ if samples > 1 => fitted(carrier.is_soft),
            Shaper::Off => INTEGRATED_CYCLES,
            _ => FITTED_CYCLES,
        };
        Self {
            samples,
            carrier: carrier.resolution(most_cycles, is_modulated),
            modulator: other_resolution,
        }
    }
}
