//! Plays any periodic chain of polynomial segments, free of aliasing.
//!
//! The wave is never sampled. It drives an analog low-pass whose response to a polynomial is known
//! in closed form, and only the filter's output is sampled. Work is done where the polynomial
//! changes, so the cost follows the number of corners each second.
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

// In the order in which to read them: what is played,
mod controls;
mod curve;
mod shaping;
mod stack;
mod unison;
mod wave;
// who plays it,
mod choice;
mod ensemble;
mod part;
mod score;
mod single;
// the four ways of rendering, each with a `render` that takes its share of the stacks,
mod additive;
mod blep;
mod corners;
mod quadrature;
// what they share,
mod backend;
mod dc;
mod filter_state;
mod lanes;
mod nodes;
mod rumble;
mod tables;
mod taylor;
mod workspace;
// and what they are compared with.
mod naive;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "internals"))]
pub(crate) mod twin;

pub use single::Oscillator;
pub use wave::{Segment, Wave, WaveError};

#[cfg(target_arch = "x86_64")]
pub(crate) use backend::out_of_line;
pub(crate) use backend::{Backend, InstructionSet, vectorized};
pub(crate) use controls::{Controls, Mix, Pick, Waves};
pub(crate) use curve::{Spline, ease};
pub(crate) use ensemble::Ensemble;
pub(crate) use shaping::{Modes, Shaper, WarpMode};
pub(crate) use tables::{Filters, Tables};
pub(crate) use unison::scattered_phase;
pub(crate) use workspace::Workspace;

/// Samples from one control point to the next. Everything is rendered a tick at a time.
pub(crate) const TICK: usize = 32;
/// One tick of audio: left and right.
pub(crate) type Frames = [[f32; TICK]; 2];
