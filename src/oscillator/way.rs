//! The four ways of rendering, and which of them a stack is assigned to.

use crate::dsp::spline::Spline;

/// Each has a folder of the same name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Blep,
    Corners,
    Quadrature,
    Additive,
}

/// How one stack is rendered in one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    Silent,
    Only(Way),
    /// A crossfade between this way and additive synthesis, in either direction.
    Fading(Way, Fade),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fade {
    pub is_to_additive: bool,
    /// From 0, where the other way is alone, to 1, where additive synthesis is.
    pub progress: f64,
    pub additive_share: Spline,
}

impl Assignment {
    /// Whether the stack is on additive synthesis, or fading towards it. `None` if it is silent.
    #[inline]
    pub fn is_additive(&self) -> Option<bool> {
        match self {
            Self::Silent => None,
            Self::Only(way) => Some(*way == Way::Additive),
            Self::Fading(_, fade) => Some(fade.is_to_additive),
        }
    }

    /// Whether additive synthesis plays any of the stack.
    #[inline]
    pub fn has_harmonics(&self) -> bool {
        matches!(self, Self::Only(Way::Additive) | Self::Fading(..))
    }

    /// The way by which some of the stack reaches the Gauss nodes, if any does.
    #[inline(always)]
    pub fn way_on_nodes(&self) -> Option<Way> {
        match self {
            Self::Only(way @ (Way::Corners | Way::Quadrature)) | Self::Fading(way, _) => Some(*way),
            _ => None,
        }
    }
}
