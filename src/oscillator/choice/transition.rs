//! How a sounding stack changes between additive synthesis and the other ways.

/// The other way must be this many times cheaper before a sounding stack changes to it.
pub const HYSTERESIS: f64 = 1.5;

/// How soon a stack must be on the way that is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Transition {
    Slow,
    Fast,
    Immediate,
}

impl Transition {
    /// The length of the crossfade, if there is one. The slow one leaves side tones below −130 dB,
    /// and the fast one leaves no click.
    pub fn fade_ticks(self) -> Option<f64> {
        match self {
            Self::Slow => Some(160.0),
            Self::Fast => Some(8.0),
            Self::Immediate => None,
        }
    }
}
