//! Elliptic and Bessel low-pass design.
//!
//! The filters are analog: the oscillator feeds them in continuous time, and samples their output.
//! Every design has unity gain at DC.
//!
//! ```
//! use piecewise::filter::{Family, LowPass};
//!
//! let filter = LowPass::new(Family::Elliptic, 16, 48_000.0)?;
//! let gain_db = |hz| 20.0 * filter.response(hz).norm().log10();
//! assert!(gain_db(20_000.0).abs() < 0.1);
//! assert!(gain_db(28_000.0) < -140.0);
//! # Ok::<(), piecewise::filter::DesignError>(())
//! ```

mod bessel;
mod elliptic;
mod modes;
#[cfg(test)]
mod tests;

pub(crate) use modes::Mode;

use crate::state_space::Complex64;
use modes::Section;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

pub(crate) const ORDERS: RangeInclusive<usize> = 2..=16;
/// The rates that the product offers.
pub(crate) const RATES_HZ: RangeInclusive<f64> = 8_000.0..=768_000.0;
/// Plugin hosts try lower ones, and take a refusal for a fault.
const LEGAL_RATES_HZ: RangeInclusive<f64> = 1_000.0..=*RATES_HZ.end();
const RIPPLES_DB: RangeInclusive<f64> = 0.001..=6.0;
const STOPBANDS_DB: RangeInclusive<f64> = 10.0..=300.0;
/// Attenuation beyond this is lost in the rounding of f32 samples.
const AMPLE_DB: f64 = 150.0;
/// A pole with less damping rings for seconds, and lies almost on its neighbour.
const LEAST_DAMPING: f64 = 1e-6;
/// The Bessel filter's −3 dB point, against the elliptic passband's edge.
const BESSEL_CUTOFF: f64 = 0.5;

/// The kind of low-pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The steepest edge for the order.
    Elliptic,
    /// Keeps the wave's shape, and rolls off slowly.
    Bessel,
}

/// Why there is no such filter.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    /// The order is not 2 to 16.
    #[error("the filter order runs from {min} to {max}, not {0}", min = ORDERS.start(), max = ORDERS.end())]
    Order(usize),
    /// The sample rate is not 1 to 768 kHz.
    #[error("the sample rate runs from {min} to {max} Hz, not {0}", min = LEGAL_RATES_HZ.start(), max = LEGAL_RATES_HZ.end())]
    Rate(f64),
    /// The ripple is not 0.001 to 6 dB.
    #[error("the ripple runs from {min} to {max} dB, not {0}", min = RIPPLES_DB.start(), max = RIPPLES_DB.end())]
    Ripple(f64),
    /// The attenuation is not 10 to 300 dB.
    #[error("the stopband runs from {min} to {max} dB, not {0}", min = STOPBANDS_DB.start(), max = STOPBANDS_DB.end())]
    Stopband(f64),
    /// The order is so high for the figures that the filter would ring for seconds.
    #[error("this filter would ring for seconds: lower the order, or deepen the stopband")]
    TooSharp,
}

/// An analog low-pass, designed for one sample rate.
#[derive(Clone, Debug)]
pub struct LowPass {
    rate_hz: f64,
    /// In radians per sample.
    sections: Vec<Section>,
    modes: Vec<Mode>,
    direct: f64,
}

impl LowPass {
    /// The synthesizer's own design, for orders from 2 to 16 and rates from 1 to 768 kHz.
    ///
    /// Elliptic filters pass up to 20 kHz, with a ripple that falls from 1 dB at order 2 to 0.02 dB
    /// at order 16. Bessel filters are 3 dB down at 10 kHz. Below 44.1 kHz both scale with the rate.
    pub fn new(family: Family, order: usize, rate_hz: f64) -> Result<Self, DesignError> {
        check(order, rate_hz)?;
        let passband_hz = passband_hz(rate_hz);
        match family {
            Family::Elliptic => {
                let ripple_db = 0.02_f64.powf((order - 2) as f64 / 14.0);
                let reach =
                    |stop_hz| elliptic::stopband_db(order, ripple_db, passband_hz / stop_hz);
                // What lies under `rate − passband` folds back above the passband, unheard. Depth to
                // spare moves the stop edge from there down to Nyquist. A low order has none, and
                // gives up its edge to keep the aliases down in the middle of the audio band.
                let stopband_db = reach(rate_hz - passband_hz)
                    .min(AMPLE_DB)
                    .max(reach(rate_hz / 2.0))
                    .max(12.0 + 8.0 * order as f64);
                let prototype = elliptic::prototype(order, ripple_db, stopband_db);
                Self::scaled(&prototype, passband_hz, rate_hz)
            }
            Family::Bessel => {
                let cutoff_hz = BESSEL_CUTOFF * passband_hz;
                Self::scaled(&bessel::prototype(order), cutoff_hz, rate_hz)
            }
        }
    }

    /// An elliptic filter with the same passband as [`Self::new`], and figures of your own.
    ///
    /// The ripple is 0.001 to 6 dB. The stopband lies 10 to 300 dB under the ripple's peaks, and
    /// begins where the order allows.
    pub fn elliptic(
        order: usize,
        ripple_db: f64,
        stopband_db: f64,
        rate_hz: f64,
    ) -> Result<Self, DesignError> {
        check(order, rate_hz)?;
        if !RIPPLES_DB.contains(&ripple_db) {
            return Err(DesignError::Ripple(ripple_db));
        }
        if !STOPBANDS_DB.contains(&stopband_db) {
            return Err(DesignError::Stopband(stopband_db));
        }
        let prototype = elliptic::prototype(order, ripple_db, stopband_db);
        Self::scaled(&prototype, passband_hz(rate_hz), rate_hz)
    }

    /// Moves the prototype's frequency 1 to `edge_hz`.
    fn scaled(prototype: &[Section], edge_hz: f64, rate_hz: f64) -> Result<Self, DesignError> {
        if !prototype.iter().all(|s| -s.pole.re >= LEAST_DAMPING) {
            return Err(DesignError::TooSharp);
        }
        let edge = TAU * edge_hz / rate_hz;
        let sections: Vec<_> = prototype.iter().map(|s| s.scaled(edge)).collect();
        let (modes, direct) = modes::diagonalize(&sections).or(Err(DesignError::TooSharp))?;
        Ok(Self {
            rate_hz,
            sections,
            modes,
            direct,
        })
    }

    /// The sample rate that the filter was designed for.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The gain and phase at a frequency, which may lie above Nyquist.
    pub fn response(&self, hz: f64) -> Complex64 {
        modes::response(&self.sections, TAU * hz / self.rate_hz)
    }

    /// All poles, in radians per sample.
    pub fn poles(&self) -> Vec<Complex64> {
        with_conjugates(self.sections.iter().map(|section| section.pole))
    }

    /// All finite zeros, in radians per sample.
    pub fn zeros(&self) -> Vec<Complex64> {
        let notches = self.sections.iter().filter_map(|section| section.notch);
        with_conjugates(notches.map(|notch| Complex64::new(0.0, notch)))
    }

    /// The output, this long after the input stepped from 0 to 1.
    #[cfg(any(test, feature = "plugin"))]
    pub(crate) fn step_response(&self, t_samples: f64) -> f64 {
        if t_samples < 0.0 {
            return 0.0;
        }
        let rise = |mode: &Mode| mode.weight / mode.pole * ((mode.pole * t_samples).exp() - 1.0);
        self.direct() + self.modes().iter().map(|mode| rise(mode).re).sum::<f64>()
    }

    /// One mode for each conjugate pair of poles, and at odd orders one more with a real pole.
    pub(crate) fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// The output is `direct · u + Σ Re z`, summed over the modes.
    pub(crate) fn direct(&self) -> f64 {
        self.direct
    }

    /// The sections one after another, not diagonalised, with time in samples.
    #[cfg(test)]
    pub(crate) fn cascade(&self) -> crate::state_space::StateSpace {
        let systems = self.sections.iter().map(|s| s.system().unwrap());
        systems.reduce(|all, next| all.cascade(&next)).unwrap()
    }
}

fn check(order: usize, rate_hz: f64) -> Result<(), DesignError> {
    if !ORDERS.contains(&order) {
        Err(DesignError::Order(order))
    } else if !LEGAL_RATES_HZ.contains(&rate_hz) {
        Err(DesignError::Rate(rate_hz))
    } else {
        Ok(())
    }
}

fn passband_hz(rate_hz: f64) -> f64 {
    20_000.0 * (rate_hz / 44_100.0).min(1.0)
}

fn with_conjugates(roots: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
    let pair = |root: Complex64| [Some(root), (root.im != 0.0).then(|| root.conj())];
    roots.flat_map(pair).flatten().collect()
}
