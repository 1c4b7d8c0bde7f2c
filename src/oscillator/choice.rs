//! Chooses the way in which each stack is rendered.
//!
//! Three ways drive the one filter and give the same output, so a stack changes among them from one
//! tick to the next. Additive synthesis only imitates the filter, so it is faded in and out.

use super::additive::{MOST_HARMONICS, top};
use super::blep;
use super::curve::Spline;
use super::part::Part;

/// Harmonics that cost as much in each sample as one corner does.
const HARMONICS_A_CORNER: f64 = 50.0;
/// What the series of a synced wave costs at each control point, for each piece and harmonic.
const ANALYSIS_HARMONICS: f64 = 0.1;
/// Below this many corners a sample, a copy is cheap enough as it is.
const FEW_CORNERS: f64 = 0.5;
/// A sweep of sync or width turns each harmonic faster than its spline can follow. So that is worth
/// this many corners a sample, over all copies.
const CORNERS_FOR_A_SWEEP: f64 = 32.0;
/// Above this many, over all copies, a fade is hurried. Above four times as many there is none.
const MANY_CORNERS: f64 = 64.0;
/// Where a wave's steepness times its step squared passes this, corners round to above −135 dB.
const TOO_STEEP: f64 = 2e4;
/// How much cheaper the other way must be before a sounding stack changes to it.
const HYSTERESIS: f64 = 1.5;
/// A fade is heard as side tones at −130 dB or less over the first number of ticks.
const FADE_TICKS: [f64; 2] = [160.0, 8.0];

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

/// How soon a stack must be where it is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Haste {
    Slowly,
    Quickly,
    AtOnce,
}

impl Route {
    /// The route for the coming tick. A shaped part is warped, driven or modulated.
    #[inline]
    pub fn next(self, part: &Part, is_shaped: bool, rate_hz: f64) -> Self {
        if part.level.is_zero() {
            return Self::Silent;
        }
        let (wants_additive, haste) = self.wants_additive(part, is_shaped, rate_hz);
        let on_nodes = if is_shaped || part.is_sine() {
            Way::Quadrature
        } else {
            Way::Corners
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
            None if !is_shaped && blep::can_play(part.stack) => Self::Only(Way::Blep),
            None => Self::Only(on_nodes),
        }
    }

    #[inline]
    fn wants_additive(self, part: &Part, is_shaped: bool, rate_hz: f64) -> (bool, Haste) {
        if is_shaped {
            return (false, Haste::Quickly);
        }
        let (stack, copies) = (part.stack, part.stack.unison.sounding as f64);
        let (step, reading_step) = (stack.step.latest(), stack.reading_step().latest());
        let (mut corners, mut pieces, mut steepness) = (0.0, 0.0, 0.0_f64);
        for layer in stack.layers() {
            let wave = part.wave(layer);
            // A saw's corner is a plain step, at under half the cost.
            let count = if layer.teeth.is_saw() {
                0.4
            } else {
                wave.pieces().len() as f64
            };
            (corners, pieces) = (corners + reading_step * count, pieces + count);
            steepness = steepness.max(wave.steepness());
        }
        if part.is_sine() {
            // It has no corners, but each sample costs as one does, and a fast one as several.
            (corners, steepness) = (1.0 + 4.0 * reading_step, 0.0);
        }
        let is_additive = match self {
            Self::Silent => None,
            Self::Only(way) => Some(way == Way::Additive),
            Self::Fading(_, fade) => Some(fade.is_to_additive),
        };
        let harmonics = top(rate_hz) / step;
        // A sine that is on the nodes stays there, since whatever put it there may well come back.
        if part.is_sine()
            && stack.sync == Spline::steady(1.0)
            && (is_additive != Some(false) || harmonics < 1.0)
        {
            return (true, Haste::Quickly);
        }

        let leaning = is_additive.map_or(1.0, |is| if is { HYSTERESIS } else { 1.0 / HYSTERESIS });
        // The way out must begin while all harmonics still fit.
        let fitting = MOST_HARMONICS as f64 * if is_additive == Some(true) { 0.9 } else { 0.8 };
        if harmonics > fitting {
            let is_late = harmonics > MOST_HARMONICS as f64;
            return (
                false,
                if is_late {
                    Haste::Quickly
                } else {
                    Haste::Slowly
                },
            );
        }
        let is_sweeping = !(stack.sync.is_steady() && stack.offset.is_steady());
        let few = if is_sweeping {
            CORNERS_FOR_A_SWEEP / copies
        } else {
            FEW_CORNERS
        };
        let is_analysed = stack.is_synced() && !stack.is_still();
        let analysis = if is_analysed {
            ANALYSIS_HARMONICS * pieces / copies
        } else {
            0.0
        };
        let saving = corners * HARMONICS_A_CORNER / (harmonics * (1.0 + analysis));
        let is_cheaper = corners * leaning > few && saving * leaning > 1.0;
        let rounding = steepness * reading_step * reading_step * leaning / TOO_STEEP;
        let is_too_steep = rounding > 1.0;
        let haste = match corners * copies / MANY_CORNERS {
            load if rounding > 100.0 || (load > 4.0 && saving > 2.0 * HYSTERESIS) => Haste::AtOnce,
            load if load > 1.0 || is_too_steep => Haste::Quickly,
            _ => Haste::Slowly,
        };
        (is_cheaper || is_too_steep, haste)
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
