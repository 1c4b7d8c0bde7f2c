//! The clean model: two state-variable sections, which no modulation can make unstable.

use super::model::{Setting, only};
use crate::dsp::spline::Spline;
use crate::dsp::svf::{FOURTH_ORDER_DAMPINGS, Section};
use crate::synth::modulation::smoothing::Memo;
use crate::synth::params::FilterMode;
use crate::synth::{Frames, TICK};
use fearless_simd::{f64x2, prelude::*};
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2};

/// The cutoff stays between these, in cycles a sample.
const CUTOFF_STEPS: (f64, f64) = (1e-5, 0.49);
/// Full resonance divides the damping by 2⁵.
const RESONANCE_OCTAVES: f64 = 5.0;
/// Added to the output, and the size below which the state is zeroed, against denormals.
const FLOOR: f64 = 1e-18;

/// How much of each mode is heard, in the order of [`FilterMode`]. It adds up to 1.
pub type Blend = [f64; 5];

pub fn blend_of(mode: FilterMode) -> Blend {
    only(mode as usize)
}

/// A plain low-pass that leads in the 24 dB mode, and then the resonant section.
#[derive(Clone, Copy)]
struct Design {
    /// `tan(π·cutoff)`.
    warped: f64,
    damping: f64,
    /// How much of the leading low-pass is in the path.
    lead: f64,
    taps: Taps<f64>,
}

/// What the output takes of the resonant section's input, band-pass and low-pass.
#[derive(Clone, Copy, Default)]
struct Taps<T> {
    direct: T,
    band: T,
    low: T,
}

#[derive(Clone, Copy, Default)]
struct Coefficients<T> {
    leading: Section<T>,
    lead: T,
    resonant: Section<T>,
    taps: Taps<T>,
}

/// Builds coefficients from an expression of each one of the others'.
macro_rules! each {
    ($($name:ident in $whole:expr),* => $value:expr) => {
        Coefficients {
            leading: Section {
                keep: { $(let $name = &mut $whole.leading.keep;)* $value },
                once: { $(let $name = &mut $whole.leading.once;)* $value },
                twice: { $(let $name = &mut $whole.leading.twice;)* $value },
            },
            lead: { $(let $name = &mut $whole.lead;)* $value },
            resonant: Section {
                keep: { $(let $name = &mut $whole.resonant.keep;)* $value },
                once: { $(let $name = &mut $whole.resonant.once;)* $value },
                twice: { $(let $name = &mut $whole.resonant.twice;)* $value },
            },
            taps: Taps {
                direct: { $(let $name = &mut $whole.taps.direct;)* $value },
                band: { $(let $name = &mut $whole.taps.band;)* $value },
                low: { $(let $name = &mut $whole.taps.low;)* $value },
            },
        }
    };
}

impl Design {
    /// `trim` is the fourth root of the fall in damping. It lowers the passband as the peak grows.
    fn new(warped: f64, trim: f64, [off, lp12, lp24, band, high]: Blend) -> Self {
        let damping = (SQRT_2 + lp24 * (FOURTH_ORDER_DAMPINGS[1] - SQRT_2)) * trim.powi(4);
        let taps = Taps {
            direct: off + high * trim,
            band: band * SQRT_2 * trim * trim - high * trim * damping,
            low: (lp12 + lp24 - high) * trim,
        };
        Self {
            warped,
            damping,
            lead: lp24,
            taps,
        }
    }

    fn coefficients(self) -> Coefficients<f64> {
        Coefficients {
            leading: Section::new(self.warped, FOURTH_ORDER_DAMPINGS[0]),
            lead: self.lead,
            resonant: Section::new(self.warped, self.damping),
            taps: self.taps,
        }
    }
}

fn warp(cutoff_step: f64) -> f64 {
    (PI * cutoff_step.clamp(CUTOFF_STEPS.0, CUTOFF_STEPS.1)).tan()
}

fn trim(resonance: f64) -> f64 {
    (-0.25 * RESONANCE_OCTAVES * resonance).exp2()
}

/// The gain and phase at `hz`.
pub(super) fn response(setting: Setting, mode: FilterMode, hz: f64) -> Complex64 {
    let warped = warp(setting.cutoff_hz / setting.rate_hz);
    let design = Design::new(warped, trim(setting.resonance), blend_of(mode));
    let s = Complex64::new(0.0, (PI * hz / setting.rate_hz).tan() / design.warped);
    let low_pass = |damping: f64| 1.0 / (s * s + damping * s + 1.0);
    let lead = 1.0 + design.lead * (low_pass(FOURTH_ORDER_DAMPINGS[0]) - 1.0);
    let Taps { direct, band, low } = design.taps;
    lead * (direct + (band * s + low) * low_pass(design.damping))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Path {
    #[default]
    Unstarted,
    Bypassed,
    /// It was bypassed in the last tick.
    Entering,
    Filtering,
}

#[derive(Clone, Copy, Default)]
pub struct CleanFilter {
    path: Path,
    /// Each section's two integrators, for the left and the right channel.
    state: [[[f64; 2]; 2]; 2],
    coefficients: Coefficients<Spline>,
    /// How much of the input passes unfiltered.
    bypass: Spline,
    warp: Memo,
    trim: Memo,
}

impl CleanFilter {
    /// Pushes a control point. The resonance runs from 0 to 1.
    #[inline]
    pub fn steer(&mut self, cutoff_step: f64, resonance: f64, blend: Blend) {
        (self.bypass).push_or_start(
            blend[FilterMode::Off as usize],
            self.path == Path::Unstarted,
        );
        if self.bypass == Spline::steady(1.0) {
            self.path = Path::Bypassed;
            return;
        }
        let (warped, trim) = (
            self.warp.of(cutoff_step, warp),
            self.trim.of(resonance, trim),
        );
        if matches!(self.path, Path::Unstarted | Path::Bypassed) {
            let (path, blend) = match self.path {
                Path::Bypassed => (Path::Entering, blend_of(FilterMode::Off)),
                _ => (Path::Filtering, blend),
            };
            let mut first = Design::new(warped, trim, blend).coefficients();
            (self.path, self.coefficients) =
                (path, each!(point in first => Spline::steady(*point)));
        }
        let mut next = Design::new(warped, trim, blend).coefficients();
        each!(spline in self.coefficients, point in next => spline.push(*point));
    }

    pub fn is_bypassed(&self) -> bool {
        self.path == Path::Bypassed
    }

    /// Filters one tick.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, frames: &mut Frames) {
        match self.path {
            Path::Unstarted | Path::Bypassed => return,
            // Enter the path unheard, as if the input had always stood where it is now.
            Path::Entering => {
                self.state = [[[0.0; 2], [frames[0][0].into(), frames[1][0].into()]]; 2]
            }
            Path::Filtering => {}
        }
        self.path = Path::Filtering;
        let mut samples = each!(spline in self.coefficients => spline.samples(simd));
        let mut pairs: [[f64; 2]; TICK] =
            std::array::from_fn(|n| [frames[0][n].into(), frames[1][n].into()]);
        // Outside the 24 dB mode the leading section rests, as if the input had always stood where it is.
        let mut leading = [
            f64x2::splat(simd, 0.0),
            f64x2::load_array(simd, pairs[TICK - 1]),
        ];
        let has_lead = !self.coefficients.lead.is_zero();
        let [[a, b], [c, d]] = self.state;
        if has_lead {
            leading = [f64x2::load_array(simd, a), f64x2::load_array(simd, b)];
        }
        let mut resonant = [f64x2::load_array(simd, c), f64x2::load_array(simd, d)];
        for (frame, pair) in pairs.iter_mut().enumerate() {
            let now = each!(values in samples => f64x2::splat(simd, values[frame]));
            let mut input = f64x2::load_array(simd, *pair);
            if has_lead {
                let (_, led) = now.leading.step(&mut leading, input);
                input = led.mul_sub(0.5, input).mul_add(now.lead, input);
            }
            let (band, low) = now.resonant.step(&mut resonant, input);
            let tapped = low.mul_add(now.taps.low, band * now.taps.band);
            *pair = *tapped.mul_add(0.5, input.mul_add(now.taps.direct, FLOOR));
        }
        for (n, [left, right]) in pairs.into_iter().enumerate() {
            (frames[0][n], frames[1][n]) = (left as f32, right as f32);
        }
        self.state = [[*leading[0], *leading[1]], [*resonant[0], *resonant[1]]];
        for value in self.state.as_flattened_mut().as_flattened_mut() {
            *value = if value.abs() < FLOOR { 0.0 } else { *value };
        }
    }
}
