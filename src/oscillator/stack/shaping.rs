//! The controls of warp and drive, and the crossfade when either changes its kind.

use super::warp::WarpMode;
use crate::dsp::fade::ease;
use crate::dsp::shaper::Shaper;
use crate::dsp::spline::Spline;

/// Ticks over which one pair of kinds fades into another.
const FADE_TICKS: u8 = 24;

/// Which phase distortion and which waveshaper are in use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShapingKinds {
    pub warp: WarpMode,
    pub shaper: Shaper,
}

/// The kinds before a switch, their share of the sound, and the control points until it is zero.
#[derive(Clone, Copy)]
struct Outgoing {
    kinds: ShapingKinds,
    share: Spline,
    ticks_left: u8,
}

#[derive(Clone, Copy, Default)]
pub struct Shaping {
    /// From −1 to 1.
    pub warp: Spline,
    /// The gain into the shaper.
    pub drive: Spline,
    pub kinds: ShapingKinds,
    outgoing: Option<Outgoing>,
}

impl Shaping {
    /// Pushes a control point. A switch of kinds waits for the one before to finish.
    #[inline]
    pub fn steer(&mut self, kinds: ShapingKinds, warp: f64, drive: f64, is_start: bool) {
        self.warp.push_or_start(warp, is_start);
        self.drive.push_or_start(drive, is_start);
        if is_start {
            (self.kinds, self.outgoing) = (kinds, None);
        }
        if let Some(outgoing) = &mut self.outgoing {
            outgoing.ticks_left = outgoing.ticks_left.saturating_sub(1);
            let left = f64::from(outgoing.ticks_left) / f64::from(FADE_TICKS);
            outgoing.share.push(ease(left));
        }
        self.outgoing.take_if(|outgoing| outgoing.share.is_zero());
        if kinds != self.kinds && self.outgoing.is_none() {
            self.outgoing = Some(Outgoing {
                kinds: std::mem::replace(&mut self.kinds, kinds),
                share: Spline::steady(1.0),
                ticks_left: FADE_TICKS,
            });
        }
    }

    /// The one or two pairs of kinds that are heard, each with its share. A warp of zero counts as
    /// off.
    pub fn heard(&self) -> impl Iterator<Item = (ShapingKinds, Spline)> + Clone + use<> {
        let is_unwarped = self.warp.is_zero();
        let heard = |kinds: ShapingKinds| ShapingKinds {
            warp: if is_unwarped {
                WarpMode::Off
            } else {
                kinds.warp
            },
            ..kinds
        };
        let old = self.outgoing.map(|old| (heard(old.kinds), old.share));
        let share = old.map_or(Spline::steady(1.0), |(_, share)| share.complement());
        [(heard(self.kinds), share)].into_iter().chain(old)
    }

    /// Whether neither warp nor drive changes the wave.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let is_plain = |kinds: ShapingKinds| {
            kinds.shaper == Shaper::Off && (kinds.warp == WarpMode::Off || self.warp.is_zero())
        };
        is_plain(self.kinds) && self.outgoing.is_none_or(|old| is_plain(old.kinds))
    }

    #[inline]
    pub fn is_still(&self) -> bool {
        self.warp.is_steady() && self.drive.is_steady() && self.outgoing.is_none()
    }
}
