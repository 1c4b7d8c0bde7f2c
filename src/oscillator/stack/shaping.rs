//! The controls of warp, drive, FM and ring, and the crossfade when one changes its kind.

use super::controls::Controls;
use super::warp::WarpMode;
use crate::dsp::fade::ease;
use crate::dsp::shaper::Shaper;
use crate::dsp::spline::Spline;

/// Ticks over which one set of kinds fades into another.
const FADE_TICKS: u8 = 24;

/// Which phase distortion and which waveshaper are in use, and which copy modulates which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShapingKinds {
    pub warp: WarpMode,
    pub shaper: Shaper,
    pub pairing: Pairing,
}

/// Which of a modulator's copies modulates each of its carrier's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pairing {
    /// They have equal counts, so it is the copy of the same number.
    #[default]
    Equal,
    /// It is the copy whose place, from the flattest to the sharpest, is nearest to the carrier's.
    #[cfg_attr(not(feature = "plugin"), allow(dead_code))]
    Nearest { carriers: u8, modulators: u8 },
}

impl Pairing {
    #[cfg(feature = "plugin")]
    pub fn of_counts(carriers: usize, modulators: usize) -> Self {
        if carriers == modulators {
            return Self::Equal;
        }
        Self::Nearest {
            carriers: carriers as u8,
            modulators: modulators as u8,
        }
    }

    /// The modulator's copy for one of the carrier's.
    #[inline]
    pub fn partner(self, copy: usize) -> usize {
        let Self::Nearest {
            carriers,
            modulators,
        } = self
        else {
            return copy;
        };
        let (last, last_partner) = (usize::from(carriers) - 1, usize::from(modulators) - 1);
        match last {
            0 => last_partner / 2,
            _ => (2 * copy.min(last) * last_partner + last) / (2 * last),
        }
    }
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
    /// What the next stack does to this one, as in [`Controls`].
    pub fm: Spline,
    pub ring: Spline,
    pub kinds: ShapingKinds,
    outgoing: Option<Outgoing>,
}

impl Shaping {
    /// Pushes a control point. A switch of kinds waits for the one before to finish.
    #[inline]
    pub fn steer(&mut self, controls: &Controls, is_start: bool) {
        let kinds = controls.kinds;
        self.warp.push_or_start(controls.warp, is_start);
        self.drive.push_or_start(controls.drive, is_start);
        self.fm.push_or_start(controls.fm, is_start);
        self.ring.push_or_start(controls.ring, is_start);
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

    /// The one or two sets of kinds that are heard, each with its share.
    pub fn heard(&self) -> impl Iterator<Item = (ShapingKinds, Spline)> {
        [false, true]
            .into_iter()
            .filter_map(|is_old| self.heard_part(is_old))
    }

    /// The newest kinds, or those that are fading out. A warp of zero counts as off.
    #[inline(always)]
    pub fn heard_part(&self, is_old: bool) -> Option<(ShapingKinds, Spline)> {
        let (mut kinds, share) = match (&self.outgoing, is_old) {
            (None, false) => (self.kinds, Spline::steady(1.0)),
            (None, true) => return None,
            (Some(old), false) => (self.kinds, old.share.complement()),
            (Some(old), true) => (old.kinds, old.share),
        };
        if self.warp.is_zero() {
            kinds.warp = WarpMode::Off;
        }
        Some((kinds, share))
    }

    /// Whether neither warp nor drive changes the wave.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let is_plain = |kinds: ShapingKinds| {
            kinds.shaper == Shaper::Off && (kinds.warp == WarpMode::Off || self.warp.is_zero())
        };
        is_plain(self.kinds) && self.outgoing.is_none_or(|old| is_plain(old.kinds))
    }

    /// Whether FM or ring is on.
    #[inline]
    pub fn is_modulated(&self) -> bool {
        !(self.fm.is_zero() && self.ring.is_zero())
    }

    #[inline]
    pub fn depths_are_steady(&self) -> bool {
        self.fm.is_steady() && self.ring.is_steady()
    }

    /// Whether the warp and the drive stand still.
    #[inline]
    pub fn is_still(&self) -> bool {
        self.warp.is_steady() && self.drive.is_steady() && self.outgoing.is_none()
    }
}
