//! The resonant state-variable filter, with trapezoidal integrators.
//!
//! For any cutoff and damping, one step never makes the state longer. The step's matrix is linear in
//! a section's coefficients, and a spline keeps to weighted means of its points. So that holds
//! between settings too: no modulation can make it unstable.

use super::params::{FilterMode, Main};
use super::patch::Values;
use super::smoothing::Memo;
use super::{Frames, TICK};
use crate::oscillator::Spline;
use fearless_simd::{f64x2, prelude::*};
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2};

/// The cutoff stays between these, in cycles a sample.
const CUTOFF_STEPS: (f64, f64) = (1e-5, 0.49);
/// The dampings of the two halves of a fourth-order Butterworth filter.
const FOURTH_ORDER_DAMPINGS: (f64, f64) = (1.847_759_065_022_573_5, 0.765_366_864_730_179_6);
/// Full resonance divides the damping by 2⁵.
const RESONANCE_OCTAVES: f64 = 5.0;
/// Added to the output, and the size below which the state is zeroed, against denormals.
const FLOOR: f64 = 1e-18;

/// How much of each mode is heard, in the order of [`FilterMode`]. It adds up to 1.
pub(super) type Blend = [f64; 5];

pub(super) fn blend_of(mode: FilterMode) -> Blend {
    std::array::from_fn(|index| f64::from(u8::from(index == mode as usize)))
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

/// One section's equations, solved. With `g` the warped cutoff, and the drive the input less the
/// second integrator:
#[derive(Clone, Copy, Default)]
struct Section<T> {
    /// `1 / (1 + g·(g + damping))`: what the band-pass keeps of the first integrator.
    keep: T,
    /// `g` times that: the drive integrated once, into the band-pass.
    once: T,
    /// `g²` times that: the drive integrated twice, into the low-pass.
    twice: T,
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
    (|$($name:ident),*| $value:expr) => {
        Coefficients {
            leading: Section {
                keep: { $(let $name = &$name.leading.keep;)* $value },
                once: { $(let $name = &$name.leading.once;)* $value },
                twice: { $(let $name = &$name.leading.twice;)* $value },
            },
            lead: { $(let $name = &$name.lead;)* $value },
            resonant: Section {
                keep: { $(let $name = &$name.resonant.keep;)* $value },
                once: { $(let $name = &$name.resonant.once;)* $value },
                twice: { $(let $name = &$name.resonant.twice;)* $value },
            },
            taps: Taps {
                direct: { $(let $name = &$name.taps.direct;)* $value },
                band: { $(let $name = &$name.taps.band;)* $value },
                low: { $(let $name = &$name.taps.low;)* $value },
            },
        }
    };
}

impl Design {
    /// `trim` is the fourth root of the fall in damping. It lowers the passband as the peak grows.
    fn new(warped: f64, trim: f64, [off, lp12, lp24, band, high]: Blend) -> Self {
        let damping = (SQRT_2 + lp24 * (FOURTH_ORDER_DAMPINGS.1 - SQRT_2)) * trim.powi(4);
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
        let section = |damping: f64| {
            let keep = 1.0 / (1.0 + self.warped * (self.warped + damping));
            let once = keep * self.warped;
            Section {
                keep,
                once,
                twice: once * self.warped,
            }
        };
        Coefficients {
            leading: section(FOURTH_ORDER_DAMPINGS.0),
            lead: self.lead,
            resonant: section(self.damping),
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

/// The filter's gain at `hz`, as its knobs stand.
pub fn gain_db(values: &Values, rate_hz: f64, hz: f64) -> f64 {
    let (cutoff_hz, resonance) = (
        f64::from(values.get(Main::Cutoff)),
        f64::from(values.get(Main::Resonance)) / 100.0,
    );
    let design = Design::new(
        warp(cutoff_hz / rate_hz),
        trim(resonance),
        blend_of(values.choice(Main::FilterMode)),
    );
    let s = Complex64::new(0.0, (PI * (hz / rate_hz).min(0.4999)).tan() / design.warped);
    let low_pass = |damping: f64| 1.0 / (s * s + damping * s + 1.0);
    let lead = 1.0 + design.lead * (low_pass(FOURTH_ORDER_DAMPINGS.0) - 1.0);
    let Taps { direct, band, low } = design.taps;
    20.0 * (lead * (direct + (band * s + low) * low_pass(design.damping)))
        .norm()
        .log10()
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
pub(super) struct ToneFilter {
    path: Path,
    /// Each section's two integrators, for the left and the right channel.
    state: [[[f64; 2]; 2]; 2],
    coefficients: Coefficients<Spline>,
    /// How much of the input passes unfiltered.
    bypass: Spline,
    warp: Memo,
    trim: Memo,
}

impl ToneFilter {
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
        let point = Design::new(warped, trim, blend).coefficients();
        let splines = match self.path {
            Path::Unstarted => {
                self.path = Path::Filtering;
                each!(|point| Spline::steady(*point))
            }
            Path::Bypassed => {
                self.path = Path::Entering;
                let off = Design::new(warped, trim, blend_of(FilterMode::Off)).coefficients();
                each!(|off| Spline::steady(*off))
            }
            _ => self.coefficients,
        };
        self.coefficients = each!(|splines, point| splines.then(*point));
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
        let splines = &self.coefficients;
        let samples = each!(|splines| splines.samples(simd));
        let [[a, b], [c, d]] = self.state;
        let mut leading = [f64x2::load_array(simd, a), f64x2::load_array(simd, b)];
        let mut resonant = [f64x2::load_array(simd, c), f64x2::load_array(simd, d)];
        let mut pairs: [[f64; 2]; TICK] =
            std::array::from_fn(|n| [frames[0][n].into(), frames[1][n].into()]);
        for (frame, pair) in pairs.iter_mut().enumerate() {
            let now = each!(|samples| f64x2::splat(simd, samples[frame]));
            let input = f64x2::load_array(simd, *pair);
            let (_, led) = step(&mut leading, input, now.leading);
            let input = (led - input).mul_add(now.lead, input);
            let (band, low) = step(&mut resonant, input, now.resonant);
            let direct = input.mul_add(now.taps.direct, FLOOR);
            *pair = *low.mul_add(now.taps.low, band.mul_add(now.taps.band, direct));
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

/// One sample of one section. Gives the band-pass and the low-pass.
#[inline(always)]
fn step<S: Simd>(
    state: &mut [f64x2<S>; 2],
    input: f64x2<S>,
    Section { keep, once, twice }: Section<f64x2<S>>,
) -> (f64x2<S>, f64x2<S>) {
    let drive = input - state[1];
    let band = drive.mul_add(once, state[0] * keep);
    let low = drive.mul_add(twice, state[0].mul_add(once, state[1]));
    *state = [band.mul_sub(2.0, state[0]), low.mul_sub(2.0, state[1])];
    (band, low)
}
