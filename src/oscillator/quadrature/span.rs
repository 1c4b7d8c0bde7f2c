//! How long the pieces may be. A slow wave is smooth over many samples, and long pieces cost less.

use super::stages::{CUBED_CYCLES, FITTED_CYCLES, Grain, INTEGRATED_CYCLES};
use crate::oscillator::TICK;
use crate::oscillator::part::{Modulator, Part};
use crate::oscillator::shaping::{Modes, Shaper, WarpMode};
use std::f64::consts::TAU;

/// Room for the detuning, and for the controls' motion within the tick.
const MARGIN: f64 = 1.1;

/// What can be told of one oscillator before it is evaluated.
#[derive(Clone, Copy)]
struct Outlook {
    /// Its top speed in cycles a sample, and how much of that is the warp's doing.
    speed: f64,
    steepest: f64,
    /// Its wave is more than straight pieces of its phase.
    is_round: bool,
    is_soft: bool,
}

impl Outlook {
    fn new(part: &Part, modes: Modes) -> Self {
        let (stack, mut layers) = (part.stack, part.stack.layers().iter());
        let steepest = modes.warp.steepest(stack.shaping.warp.latest());
        Self {
            speed: MARGIN * steepest * stack.reading_step().latest(),
            steepest,
            is_round: modes.warp == WarpMode::Bend
                || layers.any(|layer| part.wave(layer).is_curved()),
            is_soft: modes.shaper == Shaper::Soft,
        }
    }

    fn grain(&self, most_cycles: f64, is_moved: bool) -> Grain {
        Grain {
            most_cycles: self.is_round.then_some(most_cycles),
            is_moved,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Span {
    /// The pieces' length before any cut.
    pub samples: usize,
    pub carrier: Grain,
    pub modulator: Grain,
}

impl Span {
    /// With pieces of at most `longest` samples.
    pub fn new(
        (part, modes): (&Part, Modes),
        modulator: Option<(&Modulator, Modes)>,
        longest: usize,
    ) -> Self {
        let mut carrier = Outlook::new(part, modes);
        let fitted = |is_cubed: bool| {
            if is_cubed {
                CUBED_CYCLES
            } else {
                FITTED_CYCLES
            }
        };
        // Pieces for each sample, as the carrier and the modulator need them.
        let (mut demands, mut is_moved) = ([0.0; 2], false);
        let mut other_grain = carrier.grain(FITTED_CYCLES, false);
        if let Some((modulator, modes)) = modulator {
            let other = Outlook::new(&modulator.part, modes);
            let drive = if modes.shaper == Shaper::Off {
                1.0
            } else {
                modulator.part.stack.shaping.drive.latest()
            };
            carrier.speed += carrier.steepest * modulator.fm.latest() * TAU * drive * other.speed;
            is_moved = !modulator.fm.is_zero();
            other_grain = other.grain(fitted(other.is_soft), false);
            let is_cubed = other.is_soft || (is_moved && (carrier.is_round || carrier.is_soft));
            demands[1] = if other.is_round {
                other.speed / fitted(is_cubed)
            } else {
                0.0
            };
        }
        demands[0] = if carrier.is_round {
            carrier.speed / fitted(carrier.is_soft)
        } else {
            0.0
        };
        // A product is as fast as its two factors together.
        let is_product = modulator.is_some_and(|(modulator, _)| !modulator.ring.is_zero());
        let demand = if is_product {
            demands[0] + demands[1]
        } else {
            demands[0].max(demands[1])
        };
        let samples = ((1.0 / demand) as usize).clamp(1, longest.min(TICK));
        let most_cycles = match modes.shaper {
            _ if samples > 1 => fitted(carrier.is_soft),
            Shaper::Off => INTEGRATED_CYCLES,
            _ => FITTED_CYCLES,
        };
        Self {
            samples,
            carrier: carrier.grain(most_cycles, is_moved),
            modulator: other_grain,
        }
    }
}
