//! What bends a wave's phase and what drives its level: the formulas, and their controls.

use super::curve::{Spline, ease};

/// At full Squeeze the wave leaves this share of its cycle empty.
pub const MOST_SQUEEZE: f64 = 0.9;
/// At full Skew the wave's middle moves this far from the cycle's.
pub const MOST_SKEW: f64 = 0.47;
/// Soft has a slope of 1 at 0, and levels off at full scale where its input is this.
pub const SOFT_KNEE: f64 = 1.5;
/// Ticks over which one pair of modes fades into another.
const FADE_TICKS: u8 = 24;

/// A distortion of the phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WarpMode {
    #[default]
    Off,
    /// Fast at one end of the cycle and slow at the other, with no corner between.
    Bend,
    /// The whole wave in part of the cycle, and its end held for the rest.
    Squeeze,
    /// Faster, and turning back at the end. At full amount: once forwards and once backwards.
    Mirror,
    /// The wave's two halves at different speeds.
    Skew,
}

impl WarpMode {
    /// The fastest that any part of the wave is played, against the plain wave.
    pub fn steepest(self, amount: f64) -> f64 {
        match self {
            Self::Off => 1.0,
            Self::Bend => (1.0 + amount.abs()).powi(2),
            Self::Squeeze => 1.0 / (1.0 - MOST_SQUEEZE * amount.abs()),
            Self::Mirror => 1.0 + amount.abs(),
            Self::Skew => 0.5 / (0.5 - MOST_SKEW * amount.abs()),
        }
    }

    /// The phase at which to read the wave, from 0 to 1, for an amount from −1 to 1.
    pub fn apply(self, phase: f64, amount: f64) -> f64 {
        let (size, negative) = (amount.abs(), amount.min(0.0));
        match self {
            Self::Off => phase,
            Self::Bend => {
                let lean = |x: f64| x + amount * x * (1.0 - x);
                lean(lean(phase))
            }
            Self::Squeeze => {
                let stretched = (phase + MOST_SQUEEZE * negative) / (1.0 - MOST_SQUEEZE * size);
                stretched.clamp(0.0, 1.0 - f64::EPSILON)
            }
            Self::Mirror => {
                let stretched = (1.0 + size) * phase + negative;
                1.0 - (1.0 - stretched.abs()).abs()
            }
            Self::Skew => {
                let middle = 0.5 - MOST_SKEW * amount;
                let side = if phase < middle { middle } else { 1.0 - middle };
                0.5 + 0.5 * (phase - middle) / side
            }
        }
    }
}

/// What happens where the driven wave passes full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shaper {
    #[default]
    Off,
    Fold,
    Clip,
    /// A cubic that meets full scale with no slope.
    Soft,
}

impl Shaper {
    pub fn apply(self, level: f64, gain: f64) -> f64 {
        let driven = level * gain;
        match self {
            Self::Off => level,
            Self::Fold => 1.0 - ((driven + 1.0).rem_euclid(4.0) - 2.0).abs(),
            Self::Clip => driven.clamp(-1.0, 1.0),
            Self::Soft => {
                let x = (driven / SOFT_KNEE).clamp(-1.0, 1.0);
                x * (1.5 - 0.5 * x * x)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub warp: WarpMode,
    pub shaper: Shaper,
}

/// The modes before a switch, their share of the sound, and the control points until it is zero.
#[derive(Clone, Copy)]
struct Outgoing {
    modes: Modes,
    share: Spline,
    ticks_left: u8,
}

#[derive(Clone, Copy, Default)]
pub struct Shaping {
    /// From −1 to 1.
    pub warp: Spline,
    /// The gain into the shaper.
    pub drive: Spline,
    pub modes: Modes,
    outgoing: Option<Outgoing>,
}

impl Shaping {
    /// Pushes a control point. A switch of mode waits for the one before to finish.
    #[inline]
    pub fn steer(&mut self, modes: Modes, warp: f64, drive: f64, is_start: bool) {
        self.warp.push_or_start(warp, is_start);
        self.drive.push_or_start(drive, is_start);
        if is_start {
            (self.modes, self.outgoing) = (modes, None);
        }
        if let Some(outgoing) = &mut self.outgoing {
            outgoing.ticks_left = outgoing.ticks_left.saturating_sub(1);
            let left = f64::from(outgoing.ticks_left) / f64::from(FADE_TICKS);
            outgoing.share.push(ease(left));
        }
        self.outgoing.take_if(|outgoing| outgoing.share.is_zero());
        if modes != self.modes && self.outgoing.is_none() {
            self.outgoing = Some(Outgoing {
                modes: std::mem::replace(&mut self.modes, modes),
                share: Spline::steady(1.0),
                ticks_left: FADE_TICKS,
            });
        }
    }

    /// The modes that are heard, each with its share. A warp that stands at zero is off.
    pub fn heard(&self) -> impl Iterator<Item = (Modes, Spline)> + Clone + use<> {
        let is_unwarped = self.warp.is_zero();
        let heard = |modes: Modes| Modes {
            warp: if is_unwarped {
                WarpMode::Off
            } else {
                modes.warp
            },
            ..modes
        };
        let old = self.outgoing.map(|old| (heard(old.modes), old.share));
        let share = old.map_or(Spline::steady(1.0), |(_, share)| share.rest());
        [(heard(self.modes), share)].into_iter().chain(old)
    }

    /// The wave is as it would be with both modes off.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let is_plain = |modes: Modes| {
            modes.shaper == Shaper::Off && (modes.warp == WarpMode::Off || self.warp.is_zero())
        };
        is_plain(self.modes) && self.outgoing.is_none_or(|old| is_plain(old.modes))
    }

    #[inline]
    pub fn is_still(&self) -> bool {
        self.warp.is_steady() && self.drive.is_steady() && self.outgoing.is_none()
    }
}
