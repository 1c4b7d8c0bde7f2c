//! Unison: the detuning and the stereo gains of a stack's copies.

use super::controls::Controls;
use crate::dsp::fade::ease;
use crate::dsp::lanes::Vector16;
use crate::dsp::spline::Spline;
use std::f64::consts::LN_2;

pub const MAX_COPIES: usize = 16;
/// Ticks over which the gains go from one count of copies to another.
const RECOUNT_TICKS: u8 = 24;

/// Runs `$body` for each group of eight copies in which some sound. The loop has a fixed length, so it
/// unrolls, and what `$half` indexes can stay in registers.
macro_rules! for_each_half {
    ($half:ident in $unison:expr => $body:block) => {
        for $half in 0..2 {
            if $half * $crate::dsp::lanes::LANES >= $unison.sounding {
                break;
            }
            $body
        }
    };
}
pub(crate) use for_each_half;

/// The gain of each copy into the left and the right channel.
type Gains = [Vector16<f64>; 2];

/// Phases at which `copies` copies add up to the level of one, as random phases do on average.
/// They are quadratic, so the fundamentals form a Gauss sum, whose magnitude is √copies.
pub fn scattered_phase(copy: usize, copies: usize) -> f64 {
    (copy * (copy + copies % 2) % (2 * copies)) as f64 / (2 * copies) as f64
}

/// Four control points, oldest first, as a [`Spline`] has for one number.
#[derive(Clone, Copy, Default)]
struct Points<T> {
    points: [T; 4],
    /// How many more times the latest point must be repeated before all four are equal.
    unsettled: u8,
}

impl<T: Copy> Points<T> {
    /// `None` repeats the last point.
    fn push(&mut self, point: Option<T>) {
        if point.is_some() || self.unsettled > 0 {
            let [_, b, c, d] = self.points;
            self.points = [b, c, d, point.unwrap_or(d)];
            self.unsettled = point.map_or(self.unsettled.saturating_sub(1), |_| 3);
        }
    }

    fn settle(&mut self) {
        (self.points, self.unsettled) = ([self.points[3]; 4], 0);
    }
}

#[derive(Clone, Default)]
pub struct Unison {
    /// Each copy's frequency against the centre's.
    ratios: Points<Vector16<f64>>,
    gains: Points<Gains>,
    /// For each channel, the sum of the gains, and of the gains times the ratios.
    pub gain_sums: [Spline; 2],
    pub ratio_sums: [Spline; 2],
    /// Where each copy lies in the detuning, and in the stereo field at full spread, from −1 to 1.
    places: Vector16<f64>,
    sides: Vector16<f64>,
    /// The gains when the count last changed, and the ticks until they have faded.
    outgoing: (Gains, u8),
    /// Copies that sound, counting those that are fading out.
    pub sounding: usize,
    copies: usize,
    detune_cents: f64,
    /// The spread and the pan.
    field: [f64; 2],
}

impl Unison {
    /// Pushes a control point, whose detuning is at most 100 cents.
    #[inline]
    pub fn steer(&mut self, controls: &Controls, is_start: bool) {
        let (copies, field) = (controls.copies, [controls.spread, controls.pan]);
        let wanted = (copies.clamp(1, MAX_COPIES), controls.detune_cents, field);
        if wanted != (self.copies, self.detune_cents, self.field) || !self.is_still() {
            self.push(wanted, is_start);
        }
    }

    #[inline(never)]
    fn push(&mut self, (copies, detune_cents, field): (usize, f64, [f64; 2]), is_start: bool) {
        let is_recounted = copies != self.copies;
        if is_recounted {
            self.arrange(copies);
        }
        if is_start && self.outgoing.1 > 0 {
            self.outgoing.1 = 1;
        }
        // One copy stands in the middle, whatever the detuning and the spread.
        let is_retuned = is_recounted || (copies > 1 && detune_cents != self.detune_cents);
        let is_moved = self.outgoing.1 > 0
            || (copies > 1 && field[0] != self.field[0])
            || field[1] != self.field[1];
        (self.detune_cents, self.field) = (detune_cents, field);
        self.outgoing.1 = self.outgoing.1.saturating_sub(1);
        self.ratios.push(is_retuned.then(|| self.next_ratios()));
        self.gains.push(is_moved.then(|| self.next_gains()));
        if is_start {
            self.ratios.settle();
            self.gains.settle();
        }
        if self.gains.unsettled == 0 {
            self.sounding = copies;
        }
        for (channel, gains) in self.gains.points[3].iter().enumerate() {
            let products = gains.0.iter().zip(self.ratios.points[3].0);
            self.gain_sums[channel].push_or_start(gains.0.iter().sum(), is_start);
            self.ratio_sums[channel].push_or_start(products.map(|(g, r)| g * r).sum(), is_start);
        }
    }

    fn arrange(&mut self, copies: usize) {
        for copy in 0..copies {
            let even = (2.0 * copy as f64 + 1.0 - copies as f64) / (copies - 1).max(1) as f64;
            // Evenly spaced copies would all beat at one rate, and fall into step together.
            self.places.0[copy] = even * (0.62 + 0.38 * even.abs().sqrt());
            // Neighbours in pitch stand on opposite sides, so neither side is flat or sharp.
            let is_flipped = copy.min(copies - 1 - copy) % 2 == 1;
            self.sides.0[copy] = if is_flipped { -even } else { even };
        }
        (self.copies, self.sounding) = (copies, self.sounding.max(copies));
        self.outgoing = (self.gains.points[3], RECOUNT_TICKS);
    }

    fn next_ratios(&self) -> Vector16<f64> {
        Vector16(self.places.0.map(|place| {
            // exp(x), to 10⁻⁵ cent at 100 cents.
            let x = place * self.detune_cents * (LN_2 / 1200.0);
            1.0 + x * (1.0 + x * (1.0 / 2.0 + x * (1.0 / 6.0 + x * (1.0 / 24.0))))
        }))
    }

    fn next_gains(&self) -> Gains {
        let (mut gains, ticks_left) = self.outgoing;
        let old_share = ease(f64::from(ticks_left) / f64::from(RECOUNT_TICKS));
        let [spread, pan] = self.field;
        for (gains, direction) in gains.iter_mut().zip([-1.0, 1.0]) {
            for (copy, (gain, side)) in gains.0.iter_mut().zip(self.sides.0).enumerate() {
                let power = if copy < self.copies {
                    (1.0 + direction * spread * side) * (1.0 + direction * pan)
                } else {
                    0.0
                };
                let wanted = (power / self.copies as f64).sqrt();
                *gain = wanted + old_share * (*gain - wanted);
            }
        }
        gains
    }

    /// Removes the detuning, until it is next changed.
    pub fn put_in_tune(&mut self) {
        self.ratios.points = [Vector16([1.0; MAX_COPIES]); 4];
    }

    /// The control points of every copy's ratio.
    #[inline(always)]
    pub fn ratios(&self) -> &[Vector16<f64>; 4] {
        &self.ratios.points
    }

    #[inline(always)]
    pub fn ratio(&self, copy: usize) -> Spline {
        let [a, b, c, d] = &self.ratios.points;
        Spline([a.0[copy], b.0[copy], c.0[copy], d.0[copy]])
    }

    /// The latest point of every copy's gain.
    #[inline(always)]
    pub fn gains(&self) -> &Gains {
        &self.gains.points[3]
    }

    #[inline(always)]
    pub fn gain(&self, channel: usize, copy: usize) -> Spline {
        let [a, b, c, d] = &self.gains.points;
        let gain = |gains: &Gains| gains[channel].0[copy];
        Spline([gain(a), gain(b), gain(c), gain(d)])
    }

    #[inline(always)]
    pub fn ratios_are_steady(&self) -> bool {
        self.ratios.unsettled == 0
    }

    #[inline(always)]
    pub fn gains_are_steady(&self) -> bool {
        self.gains.unsettled == 0
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.ratios_are_steady() && self.gains_are_steady()
    }

    /// The two channels differ.
    pub fn is_stereo(&self) -> bool {
        let [spread, pan] = self.field;
        (self.copies > 1 && spread > 0.0) || pan != 0.0
    }

    /// Each copy has the gains of the other's copy of the same number, all through the tick.
    pub fn has_gains_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|unison| unison.gains.points.as_flattened());
        std::iter::zip(own, others).all(|(own, other)| own.0 == other.0)
    }

    /// The ratio of the sharpest copy.
    #[inline(always)]
    pub fn highest_ratio(&self) -> Spline {
        self.ratio(self.copies - 1)
    }
}
