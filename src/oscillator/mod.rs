//! Plays any periodic chain of polynomial segments, free of aliasing.
//!
//! The wave is never sampled. It drives an analog low-pass whose response to a polynomial is known
//! in closed form, and only the filter's output is sampled. Work is done where the polynomial
//! changes, so the cost follows the number of *corners* each second: the jumps of the wave's value,
//! or of one of its derivatives.
//!
//! ```
//! use piecewise::filter::{Family, LowPass};
//! use piecewise::oscillator::{Oscillator, Segment, Wave};
//!
//! // A ramp for three quarters of the cycle, then a flat.
//! let wave = Wave::new(&[
//!     Segment { length: 3.0, coefficients: [-1.0, 2.0, 0.0, 0.0] },
//!     Segment { length: 1.0, coefficients: [0.0; 4] },
//! ])?;
//! let mut oscillator = Oscillator::new(wave, &LowPass::new(Family::Elliptic, 16, 48_000.0)?);
//! oscillator.set_frequency(440.0);
//!
//! let mut second = vec![0.0; 48_000];
//! oscillator.render(&mut second);
//! let mean = second.iter().sum::<f32>() / 48_000.0;
//! assert!(mean.abs() < 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// In the order in which to read them. What is played:
mod stack;
mod wave;
// One tick, from control points to samples:
mod bank;
mod choice;
mod dc;
mod dispatch;
mod output;
mod signal;
mod way;
// The four ways of rendering. Each has a `render(simd, signals, context, output)`, which plays its
// share of the `Signals`. Its `Context` holds the tables and the memory that it needs.
mod additive;
mod blep;
mod corners;
mod quadrature;
// What they borrow:
mod filter_state;
mod tables;
mod workspace;
// The public oscillator:
mod single;
// What it is compared with:
#[cfg(feature = "plugin")]
mod naive;
#[cfg(any(test, feature = "internals"))]
pub(crate) mod reference;
#[cfg(test)]
mod tests;

pub use crate::dsp::shaper::Shaper;
pub use single::Oscillator;
pub use stack::WarpMode;
pub use wave::{Segment, Wave, WaveError};

// The synthesizer plays banks of several stacks, and gives them every control point itself.
#[cfg(feature = "plugin")]
pub(crate) use {
    bank::OscillatorBank,
    stack::{Controls, Mix, OUTPUTS, Pairing, ShapingKinds, Tap, Waves, scattered_phase},
    tables::{Filters, Tables},
    workspace::Workspace,
};
