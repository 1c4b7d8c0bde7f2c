//! Chooses the way in which each stack is rendered.
//!
//! Three ways drive the one filter and give the same output, so a stack changes among them from one
//! tick to the next. Additive synthesis only imitates the filter, so it is faded in and out.

mod costs;
mod shaped;

use super::blep;
use super::curve::Spline;
use super::part::Part;
use costs::{Costs, Haste};

/// A fade leaves side tones below −130 dB over the first number of ticks, and no click over the second.
const FADE_TICKS: [f64; 2] = [160.0, 8.0];

/// What holds for all of an ensemble's stacks.
#[derive(Clone, Copy)]
pub struct Terms {
    pub rate_hz: f64,
    /// A wave that is too dense for every exact way may alias, so that its cost has a bound.
    pub is_bounded: bool,
}

/// What is done to a stack's wave.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    Plain,
    /// Warped or driven, as so many of the ensemble's stacks are. It repeats with its own cycle.
    Shaped {
        sharers: usize,
    },
    /// Shaped, and one side of FM or ring.
    Crossed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Blep,
    Corners,
    Quadrature,
    Additive,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Route {
    #[default]
    Silent,
    Only(Way),
    /// Between one of the filtered ways and additive synthesis.
    Fading(Way, Fade),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fade {
    is_to_additive: bool,
    /// From 0, where the filtered way is alone, to 1.
    progress: f64,
    additive_share: Spline,
}

impl Route {
    /// The route for the coming tick.
    #[inline]
    pub fn next(self, part: &Part, treatment: Treatment, terms: Terms) -> Self {
        if part.level.is_zero() {
            return Self::Silent;
        }
        let (is_additive, mut on_nodes) = (self.is_additive(), Way::Quadrature);
        let (wants_additive, haste) = match treatment {
            Treatment::Crossed => (false, Haste::Quickly),
            Treatment::Shaped { sharers } => {
                shaped::favour_additive(part, sharers, is_additive, terms.rate_hz)
            }
            Treatment::Plain => {
                let costs = Costs::of(part, terms.rate_hz);
                if !(part.is_sine() || (terms.is_bounded && costs.corners_are_too_many())) {
                    on_nodes = Way::Corners;
                }
                costs.favour_additive(is_additive, terms.is_bounded)
            }
        };
        let goal = f64::from(u8::from(wants_additive));
        let fade = match self {
            _ if haste == Haste::AtOnce => None,
            Self::Only(way) if (way == Way::Additive) != wants_additive => {
                Some((1.0 - goal, Spline::steady(1.0 - goal)))
            }
            Self::Fading(_, fade) if fade.additive_share != Spline::steady(goal) => {
                Some((fade.progress, fade.additive_share))
            }
            _ => None,
        };
        match fade {
            Some((progress, mut additive_share)) => {
                let step = 1.0 / FADE_TICKS[usize::from(haste == Haste::Quickly)];
                let progress = progress + (goal - progress).clamp(-step, step);
                additive_share.push(smooth_ease(progress));
                let is_to_additive = wants_additive;
                Self::Fading(
                    on_nodes,
                    Fade {
                        is_to_additive,
                        progress,
                        additive_share,
                    },
                )
            }
            None if wants_additive => Self::Only(Way::Additive),
            None if treatment == Treatment::Plain && blep::can_play(part.stack) => {
                Self::Only(Way::Blep)
            }
            None => Self::Only(on_nodes),
        }
    }

    /// Whether it is on additive synthesis, or on its way there. A silent part is neither.
    #[inline]
    pub fn is_additive(&self) -> Option<bool> {
        match self {
            Self::Silent => None,
            Self::Only(way) => Some(*way == Way::Additive),
            Self::Fading(_, fade) => Some(fade.is_to_additive),
        }
    }

    #[inline(always)]
    pub fn way_on_nodes(&self) -> Option<Way> {
        match self {
            Self::Only(way @ (Way::Corners | Way::Quadrature)) | Self::Fading(way, _) => Some(*way),
            _ => None,
        }
    }

    /// The share of a part that one way must render, if any.
    #[inline(always)]
    pub fn share_of<'a>(&self, way: Way, part: Part<'a>) -> Option<Part<'a>> {
        let share = match self {
            Self::Only(only) if *only == way => return Some(part),
            Self::Fading(_, fade) if way == Way::Additive => fade.additive_share,
            Self::Fading(filtered, fade) if *filtered == way => fade.additive_share.rest(),
            _ => return None,
        };
        let level = part.level.times(share);
        Some(Part { level, ..part })
    }
}

/// An S-curve from 0 to 1, whose first three derivatives are zero at both ends.
fn smooth_ease(x: f64) -> f64 {
    x.powi(4) * (35.0 + x * (-84.0 + x * (70.0 - 20.0 * x)))
}
