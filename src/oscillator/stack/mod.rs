//! A unison stack: one oscillator of up to 16 detuned copies of a weighted sum of waves, with hard
//! sync.
//!
//! A stack holds the phase accumulators and the controls' splines, and renders nothing. It takes
//! one control point a tick, unless it [is still](Stack::is_still) and the point is the same.

mod controls;
mod shaping;
mod unison;
mod warp;

pub use controls::{Controls, Mix, OUTPUTS, Tap, Waves};
pub use shaping::{Pairing, ShapingKinds};
pub(crate) use unison::for_each_half;
pub use unison::{MAX_COPIES, Unison, scattered_phase};
pub use warp::{MAX_SKEW, MAX_SQUEEZE, WarpMode};

use super::wave::Teeth;
use crate::dsp::TICK;
use crate::dsp::curve::Curve;
use crate::dsp::lanes::{LANES, Vector16};
use crate::dsp::spline::{Spline, area};
use controls::MIX_SIZE;
use fearless_simd::{f64x8, prelude::*};
use shaping::Shaping;

const MAX_LAYERS: usize = 4 * MIX_SIZE;
/// A delay may grow by at most this share of the phase's speed, so that no copy runs backwards.
const FASTEST_DELAY: f64 = 0.9;

/// One wave in the sum, and its moving weight.
#[derive(Clone, Copy, Default)]
pub struct Layer {
    pub tap: Tap,
    pub weight: Spline,
    pub teeth: Teeth,
}

/// The most far-reaching thing that moves in the coming tick. The less it is, the more work can be
/// reused.
#[derive(Clone, Copy, Default, PartialEq)]
enum Motion {
    /// No control point has come since the phases were set. The first takes effect at once.
    #[default]
    Starting,
    /// Something moves that changes the shape of a cycle.
    Shape,
    /// A level, the detuning, the stereo field, FM or ring moves, but the shape of a cycle stays.
    Gains,
    /// Nothing moves but the frequency.
    Pitch,
    Still,
}

/// What the stack is needed for in the coming tick.
#[derive(Clone, Copy, Default, PartialEq)]
enum Duty {
    #[default]
    Playing,
    /// It modulates the stack before it, and may be heard too.
    Modulating,
    /// It is silent and modulates nothing, so it follows no control but the frequency.
    Asleep,
}

#[derive(Clone, Default)]
pub struct Stack {
    /// The phase of each copy's fundamental, from 0 to 1.
    pub master: Vector16<f64>,
    /// The phase at which each copy reads the waves, while the sync ratio is above 1 and until the
    /// first reset after that.
    slave: Option<Vector16<f64>>,
    pub unison: Unison,
    pub shaping: Shaping,
    /// The centre's frequency, in cycles a sample.
    pub increment: Spline,
    pub sync: Spline,
    /// Its level in each of the bank's outputs.
    pub levels: [Spline; OUTPUTS],
    pub levels_are_steady: bool,
    /// A bit for each output in which that is not zero.
    pub heard_in: u8,
    /// Added to the phase of a delayed layer: from −1 to 0.
    pub offset: Spline,
    layers: [Layer; MAX_LAYERS],
    layer_count: usize,
    /// The sync ratio and the delay stand still, and the waves repeat with the master's cycle.
    pub is_locked: bool,
    motion: Motion,
    duty: Duty,
}

impl Stack {
    /// Starts again, with each copy at a phase from 0 to 1.
    pub fn restart(&mut self, phase_of_copy: impl FnMut(usize) -> f64) {
        self.master.0 = std::array::from_fn(phase_of_copy);
        self.motion = Motion::Starting;
    }

    /// Pushes a control point. `is_modulator` says that the stack before needs this one's wave.
    #[inline]
    pub fn steer(&mut self, controls: &Controls, waves: &dyn Waves, is_modulator: bool) {
        if controls.level == 0.0 && self.heard_in == 0 && !is_modulator && self.only_glides() {
            (self.duty, self.shaping.fm, self.shaping.ring) =
                (Duty::Asleep, Spline::default(), Spline::default());
            self.steer_increment(controls.increment);
        } else {
            self.steer_all(controls, waves, is_modulator);
        }
    }

    #[inline(never)]
    fn steer_all(&mut self, controls: &Controls, waves: &dyn Waves, is_modulator: bool) {
        let is_start = self.motion == Motion::Starting;
        self.increment.push_or_start(controls.increment, is_start);
        self.steer_levels(controls, is_start);
        // Nothing was heard of a stack that slept, so it can take up its shape at once.
        let is_start = is_start || self.duty == Duty::Asleep;
        self.duty = if is_modulator {
            Duty::Modulating
        } else {
            Duty::Playing
        };
        self.unison.steer(controls, is_start);
        self.shaping.steer(controls, is_start);
        self.is_locked =
            self.steer_sync(controls.sync, is_start) & self.steer_delay(controls.delay, is_start);
        let keeps_its_shape = self.is_locked
            & self.steer_layers(&controls.mix, waves, is_start)
            & self.shaping.is_still();
        self.motion = if !keeps_its_shape {
            Motion::Shape
        } else if self.levels_are_steady & self.unison.is_still() & self.shaping.depths_are_steady()
        {
            self.pitch_motion()
        } else {
            Motion::Gains
        };
    }

    /// A quicker [`steer`](Self::steer), for a stack that [only glides](Self::only_glides), if
    /// nothing has changed but the frequency.
    #[inline]
    pub fn steer_increment(&mut self, increment: f64) {
        self.increment.push(increment);
        self.motion = self.pitch_motion();
    }

    #[inline]
    fn pitch_motion(&self) -> Motion {
        if self.increment.is_steady() {
            Motion::Still
        } else {
            Motion::Pitch
        }
    }

    #[inline]
    fn steer_levels(&mut self, controls: &Controls, is_start: bool) {
        let was_heard_in = std::mem::take(&mut self.heard_in);
        self.levels_are_steady = true;
        for (output, (level, send)) in self.levels.iter_mut().zip(&controls.sends).enumerate() {
            if *send == 0.0 && was_heard_in >> output & 1 == 0 {
                continue;
            }
            level.push_or_start(controls.level * send, is_start);
            self.heard_in |= u8::from(!level.is_zero()) << output;
            self.levels_are_steady &= level.is_steady();
        }
    }

    /// Like the next two, this returns whether its control has come to rest.
    #[inline]
    fn steer_sync(&mut self, ratio: f64, is_start: bool) -> bool {
        self.sync.push_or_start(ratio, is_start);
        let is_off = self.sync == Spline::steady(1.0);
        let locked = || Vector16(self.master.0.map(|phase| (phase * ratio).fract()));
        if is_start {
            self.slave = (!is_off).then(locked);
        } else if !is_off {
            self.slave.get_or_insert(self.master);
        }
        // After a change of ratio, each copy falls into step at its next reset.
        let is_aligned = |slave: &Vector16<f64>| {
            let phases = slave.0.iter().zip(self.master.0).take(self.unison.sounding);
            let mut gaps = phases.map(|(slave, master)| master * ratio - slave + 1e-9);
            gaps.all(|gap| gap - f64::from(gap as i32) < 2e-9 && gap >= 0.0)
        };
        let is_locked = self.sync.is_steady() && self.slave.as_ref().is_none_or(is_aligned);
        self.slave.take_if(|_| is_off && is_locked);
        is_locked
    }

    /// A large change may take up to a cycle to play out.
    #[inline]
    fn steer_delay(&mut self, delay: f64, is_start: bool) -> bool {
        if is_start || !self.layers().iter().any(|layer| layer.tap.is_delayed) {
            self.offset = Spline::steady(-delay);
        } else {
            let slowest = self
                .reading_increment()
                .0
                .into_iter()
                .fold(f64::MAX, f64::min);
            let lowest = self.offset.latest() - FASTEST_DELAY * slowest * TICK as f64;
            self.offset.push(lowest.max(-delay));
        }
        self.offset == Spline::steady(-delay)
    }

    #[inline]
    fn steer_layers(&mut self, mix: &Mix, waves: &dyn Waves, is_start: bool) -> bool {
        if is_start {
            self.layer_count = 0;
        }
        // Layers that have faded are removed first. That leaves room for the layers of four control
        // points.
        let mut index = 0;
        while index < self.layer_count {
            self.layers[index].weight.push(0.0);
            if self.layers[index].weight.is_zero() {
                self.layer_count -= 1;
                self.layers[index] = self.layers[self.layer_count];
            } else {
                index += 1;
            }
        }
        for &(tap, weight) in mix.weights() {
            let known = self.layers().iter().position(|layer| layer.tap == tap);
            if known.is_none() {
                self.layers[self.layer_count] = Layer {
                    tap,
                    weight: Spline::default(),
                    teeth: waves.wave(tap.number).teeth(),
                };
                self.layer_count += 1;
            }
            self.layers[known.unwrap_or(self.layer_count - 1)].weight.0[3] += weight;
        }
        let mut is_steady = true;
        for Layer { weight, .. } in &mut self.layers[..self.layer_count] {
            if is_start {
                *weight = Spline::steady(weight.latest());
            }
            is_steady &= weight.is_steady();
        }
        is_steady
    }

    /// Goes to the latest frequency and sync ratio at once. The phases carry on, so nothing clicks.
    pub fn leap(&mut self) {
        self.increment = Spline::steady(self.increment.latest());
        self.sync = Spline::steady(self.sync.latest());
    }

    /// Moves the phases on by one tick, or if nothing moves, by several.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, ticks: f64) {
        if self.slave.is_some() && !self.sync.is_steady() {
            let before = self.master;
            self.advance_steadily(simd, ticks);
            self.follow_sweep(&before);
        } else {
            self.advance_steadily(simd, ticks);
        }
    }

    #[inline(always)]
    fn advance_steadily<S: Simd>(&mut self, simd: S, ticks: f64) {
        for half in 0..2 {
            // While a pairing fades out, a carrier may read a copy that no longer sounds.
            if half * LANES >= self.unison.sounding && self.duty != Duty::Modulating {
                break;
            }
            let distance = self.distances(simd, half, self.increment) * ticks;
            let unwrapped = self.master.half(simd, half) + distance;
            let master = unwrapped - unwrapped.floor();
            self.master.set_half(half, master);
            if let Some(slave) = &self.slave {
                let running =
                    slave.half(simd, half) + self.distances(simd, half, self.reading_increment());
                let phases = (unwrapped.simd_ge(1.0)).select(master * self.sync.latest(), running);
                if let Some(slave) = &mut self.slave {
                    slave.set_half(half, phases - phases.floor());
                }
            }
        }
    }

    /// Under a moving ratio, a copy's phase depends on when it was last reset.
    #[inline(never)]
    fn follow_sweep(&mut self, masters_before: &Vector16<f64>) {
        for (copy, before) in masters_before.0[..self.unison.sounding].iter().enumerate() {
            let [master, reading] = self.travel(copy);
            let resets = (before + master.at(TICK as f64) - self.master.0[copy]).round();
            if let Some(slave) = self.slave.as_mut().filter(|_| resets > 0.0) {
                let time = master.reaches(resets - before).unwrap_or(TICK as f64);
                slave.0[copy] = (reading.at(TICK as f64) - reading.at(time))
                    .max(0.0)
                    .fract();
            }
        }
    }

    /// A frequency's four control points, detuned for each of eight copies.
    #[inline(always)]
    pub fn increments<S: Simd>(
        &self,
        simd: S,
        half: usize,
        Spline(increment): Spline,
    ) -> [f64x8<S>; 4] {
        let [a, b, c, d] = self.unison.ratios();
        [
            a.half(simd, half) * increment[0],
            b.half(simd, half) * increment[1],
            c.half(simd, half) * increment[2],
            d.half(simd, half) * increment[3],
        ]
    }

    /// The cycles that eight copies go through in the tick, given the centre's frequency.
    #[inline(always)]
    pub fn distances<S: Simd>(&self, simd: S, half: usize, increment: Spline) -> f64x8<S> {
        if self.is_still() {
            self.unison.ratios()[3].half(simd, half) * (increment.latest() * TICK as f64)
        } else if self.unison.ratios_are_steady() {
            self.unison.ratios()[3].half(simd, half) * area(increment.0)
        } else {
            area(self.increments(simd, half, increment))
        }
    }

    /// How far a copy's master phase and its reading phase have come since the tick began.
    #[inline(always)]
    pub fn travel(&self, copy: usize) -> [Curve; 2] {
        let ratio = self.unison.ratio(copy);
        [
            self.increment.times(ratio).integral(),
            self.reading_increment().times(ratio).integral(),
        ]
    }

    /// The controls of the shape at one of the four control points, for one copy at full level.
    pub fn shape_at(&self, point: usize) -> Controls {
        let mut mix = Mix::default();
        for layer in self.layers() {
            mix.add(layer.tap, layer.weight.0[point]);
        }
        Controls {
            mix,
            delay: -self.offset.0[point],
            sync: self.sync.0[point],
            warp: self.shaping.warp.0[point],
            drive: self.shaping.drive.0[point],
            ..Controls::default()
        }
    }

    /// The frequency at which the centre reads the waves.
    #[inline(always)]
    pub fn reading_increment(&self) -> Spline {
        self.increment.times(self.sync)
    }

    /// The phase at which each copy reads the waves.
    #[inline(always)]
    pub fn reading_phases(&self) -> &Vector16<f64> {
        self.slave.as_ref().unwrap_or(&self.master)
    }

    /// What is added to the phase for a layer.
    #[inline(always)]
    pub fn offset_of(&self, layer: &Layer) -> Spline {
        if layer.tap.is_delayed {
            self.offset
        } else {
            Spline::default()
        }
    }

    #[inline(always)]
    pub fn layers(&self) -> &[Layer] {
        &self.layers[..self.layer_count]
    }

    #[inline(always)]
    pub fn is_synced(&self) -> bool {
        self.slave.is_some()
    }

    /// Whether it is warped, driven or modulated. If not, it is *plain*: a chain of polynomials.
    #[inline]
    pub fn is_shaped(&self) -> bool {
        !self.shaping.is_plain() || self.shaping.is_modulated()
    }

    /// No control moves, except perhaps the frequency.
    #[inline(always)]
    pub fn only_glides(&self) -> bool {
        matches!(self.motion, Motion::Pitch | Motion::Still)
    }

    /// The shape of one cycle stays the same, though its pitch or its level may move.
    #[inline(always)]
    pub fn keeps_its_shape(&self) -> bool {
        self.only_glides() || self.motion == Motion::Gains
    }

    #[inline(always)]
    pub fn is_heard_in(&self, output: usize) -> bool {
        self.heard_in >> output & 1 == 1
    }

    /// Whether the stack before is under this one's FM or ring.
    #[inline(always)]
    pub fn is_modulator(&self) -> bool {
        self.duty == Duty::Modulating
    }

    #[inline(always)]
    pub fn is_still(&self) -> bool {
        self.motion == Motion::Still
    }
}

/// Brings a phase from −1 to 1 into the cycle.
#[inline(always)]
pub fn wrap(phase: f64) -> f64 {
    if phase < 0.0 { phase + 1.0 } else { phase }
}
