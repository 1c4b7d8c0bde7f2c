//! Phase distortion: the formulas that warp a phase before the wave is read.

/// At full Squeeze the wave leaves this share of its cycle empty.
pub const MAX_SQUEEZE: f64 = 0.9;
/// At full Skew the wave's middle moves this far from the cycle's.
pub const MAX_SKEW: f64 = 0.47;

/// A phase distortion: how the speed through the wave changes within each cycle. An amount of 0
/// changes nothing, and a negative amount acts from the other end of the cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarpMode {
    /// The phase runs evenly, whatever the amount.
    #[default]
    Off,
    /// Fast at one end of the cycle and slow at the other, with no corner between.
    Bend,
    /// The whole wave in part of the cycle, and its end held for the rest.
    Squeeze,
    /// The wave is played faster, and turns back at its end. At full amount it plays once forwards
    /// and once backwards.
    Mirror,
    /// The wave's two halves at different speeds.
    Skew,
}

impl WarpMode {
    /// The greatest slope of the distortion: how many times faster than normal the wave is played
    /// at most.
    pub(crate) fn steepest(self, amount: f64) -> f64 {
        match self {
            Self::Off => 1.0,
            Self::Bend => (1.0 + amount.abs()).powi(2),
            Self::Squeeze => 1.0 / (1.0 - MAX_SQUEEZE * amount.abs()),
            Self::Mirror => 1.0 + amount.abs(),
            Self::Skew => 0.5 / (0.5 - MAX_SKEW * amount.abs()),
        }
    }

    /// The phase at which to read the wave, from 0 to 1, for an amount from −1 to 1.
    #[cfg(feature = "plugin")]
    pub(crate) fn apply(self, phase: f64, amount: f64) -> f64 {
        let (size, negative) = (amount.abs(), amount.min(0.0));
        match self {
            Self::Off => phase,
            Self::Bend => {
                let lean = |x: f64| x + amount * x * (1.0 - x);
                lean(lean(phase))
            }
            Self::Squeeze => {
                let stretched = (phase + MAX_SQUEEZE * negative) / (1.0 - MAX_SQUEEZE * size);
                stretched.clamp(0.0, 1.0 - f64::EPSILON)
            }
            Self::Mirror => {
                let stretched = (1.0 + size) * phase + negative;
                1.0 - (1.0 - stretched.abs()).abs()
            }
            Self::Skew => {
                let middle = 0.5 - MAX_SKEW * amount;
                let side = if phase < middle { middle } else { 1.0 - middle };
                0.5 + 0.5 * (phase - middle) / side
            }
        }
    }
}
