//! Delay, attack, hold, decay, sustain and release, exact to the sample.
//!
//! In the attack, the decay and the release, the distance that remains falls along an exponential
//! that is aimed past zero, and so arrives on time. At progress `p`, with the bend `k`:
//!
//! ```text
//! remaining(p) = (exp(−k·p) − exp(−k)) / (1 − exp(−k))
//! ```

use crate::dsp::fade::ease;
use crate::synth::TICK;
use crate::synth::params::Env;

/// `k` at a curve of 100%.
const MOST_BEND: f64 = 12.0;
/// The formula fails at 0. This bend leaves a straight line by 1.3 parts in 10,000.
const LEAST_BEND: f64 = 1e-3;
/// The fade of a stolen or choked note.
const CUT_SECONDS: f64 = 0.006;

fn bend_of(curve_percent: f64) -> f64 {
    let bend = curve_percent * MOST_BEND / 100.0;
    bend.abs().max(LEAST_BEND).copysign(bend)
}

fn remaining(bend: f64, progress: f64) -> f64 {
    ((-bend * progress).exp() - (-bend).exp()) / (1.0 - (-bend).exp())
}

/// The share of a stage's distance that is left, as its progress goes from 0 to 1.
pub fn share_left(curve_percent: f64, progress: f64) -> f64 {
    remaining(bend_of(curve_percent), progress)
}

/// One stage's exponential, sample by sample.
#[derive(Clone, Copy, Default)]
struct Curve {
    bend: f64,
    samples: f64,
    /// How far past zero it aims.
    overshoot: f64,
    /// Its fall after 1, 2, … samples.
    falls: [f64; TICK],
}

impl Curve {
    /// The share of the distance that is left after one of its falls.
    #[inline(always)]
    fn remaining(&self, before: f64, fall: f64) -> f64 {
        ((before + self.overshoot) * fall - self.overshoot).max(0.0)
    }

    /// From 0 to 1, where this share of the distance is left.
    fn progress(&self, remaining: f64) -> f64 {
        let floor = (-self.bend).exp();
        -(floor + remaining * (1.0 - floor)).ln() / self.bend
    }

    fn set(&mut self, bend: f64, samples: f64) {
        if (bend, samples) != (self.bend, self.samples) {
            let (fall, mut power) = ((-bend / samples).exp(), 1.0);
            let falls = std::array::from_fn(|_| {
                power *= fall;
                power
            });
            *self = Self {
                bend,
                samples,
                overshoot: 1.0 / bend.exp_m1(),
                falls,
            };
        }
    }
}

/// The times and the curves of one envelope.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// These two are whole numbers of samples.
    delay: f64,
    hold: f64,
    attack: Curve,
    decay: Curve,
    release: Curve,
    cut_step: f64,
}

impl Timing {
    /// `control` gives each time in seconds, and each curve in percent.
    #[inline]
    pub fn set(&mut self, control: impl Fn(Env) -> f64, rate_hz: f64) {
        let samples = |time: Env| control(time) * rate_hz;
        let bend = |curve: Env| bend_of(control(curve));
        (self.delay, self.hold) = (samples(Env::Delay).round(), samples(Env::Hold).round());
        (self.attack).set(bend(Env::AttackCurve), samples(Env::Attack));
        (self.decay).set(bend(Env::DecayCurve), samples(Env::Decay));
        (self.release).set(bend(Env::ReleaseCurve), samples(Env::Release));
        self.cut_step = 1.0 / (CUT_SECONDS * rate_hz);
    }
}

/// In the order in which they come.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Stage {
    Delay,
    Attack,
    Hold,
    Decay,
    Sustain,
    Release,
    Cut,
    #[default]
    Done,
}

/// Where an envelope stands: a stage, and the progress through it, from 0 to 1.
pub type Place = (Stage, f32);

#[derive(Clone, Copy, Default)]
pub struct Envelope {
    stage: Stage,
    /// The level at which the stage began.
    start: f64,
    /// The share of the stage's distance that is left.
    remaining: f64,
    /// The samples that have been spent in the delay or the hold.
    waited: f64,
    pub level: f64,
}

impl Envelope {
    /// As a key is struck.
    pub fn attacking() -> Self {
        Self::entering(Stage::Delay, 0.0)
    }

    fn entering(stage: Stage, level: f64) -> Self {
        Self {
            stage,
            start: level,
            remaining: 1.0,
            waited: 0.0,
            level,
        }
    }

    /// As it stands when its key has been down for so many samples.
    pub fn held_for(mut samples: f64, timing: &Timing, sustain: f64) -> Self {
        for (stage, start, length) in [
            (Stage::Delay, 0.0, timing.delay),
            (Stage::Attack, 0.0, timing.attack.samples),
            (Stage::Hold, 1.0, timing.hold),
            (Stage::Decay, 1.0, timing.decay.samples),
        ] {
            if samples < length {
                let mut envelope = Self::entering(stage, start);
                if let Some((curve, goal, _)) = envelope.course(timing) {
                    let goal = goal.0 + goal.1 * sustain;
                    envelope.remaining = remaining(curve.bend, samples / length);
                    envelope.level = goal + (start - goal) * envelope.remaining;
                } else {
                    envelope.waited = samples;
                }
                return envelope;
            }
            samples -= length.ceil();
        }
        Self::entering(Stage::Sustain, sustain)
    }

    /// The highest level that it has yet to reach while its key is down.
    pub fn highest_to_come(&self, sustain: f64) -> f64 {
        match self.stage {
            Stage::Delay | Stage::Attack => 1.0,
            _ => self.level.max(sustain),
        }
    }

    pub fn release(&mut self) {
        if self.stage == Stage::Delay {
            self.enter(Stage::Done);
        } else if self.stage < Stage::Release {
            self.enter(Stage::Release);
        }
    }

    /// Fades out as fast as can be done without a click.
    pub fn cut(&mut self) {
        if !matches!(self.stage, Stage::Cut | Stage::Done) {
            self.enter(Stage::Cut);
        }
    }

    pub fn is_done(&self) -> bool {
        self.stage == Stage::Done
    }

    pub fn is_delayed(&self) -> bool {
        self.stage == Stage::Delay
    }

    pub fn place(&self, timing: &Timing) -> Place {
        let progress = match (self.course(timing), self.pause(timing)) {
            (Some((curve, ..)), _) => curve.progress(self.remaining),
            (_, Some((samples, _))) => self.waited / samples.max(1.0),
            _ => 0.0,
        };
        (self.stage, progress.clamp(0.0, 1.0) as f32)
    }

    fn enter(&mut self, stage: Stage) {
        *self = Self::entering(stage, self.level);
    }

    /// Moves on by a tick, for an envelope that is read only once a tick.
    #[inline]
    pub fn skip_tick(&mut self, timing: &Timing, sustain: f64) {
        // Most ticks lie within one stage, and then need none of their samples.
        if let Some((curve, goal, _)) = self.course(timing) {
            let remaining = curve.remaining(self.remaining, curve.falls[TICK - 1]);
            if remaining > 0.0 {
                let goal = goal.0 + goal.1 * sustain;
                (self.level, self.remaining) = (goal + (self.start - goal) * remaining, remaining);
                return;
            }
        }
        if self.stage == Stage::Sustain {
            self.level = sustain;
        } else if self.stage != Stage::Done {
            self.run_out_of_line(timing, sustain);
        }
    }

    #[inline(never)]
    fn run_out_of_line(&mut self, timing: &Timing, sustain: f64) {
        self.run(timing, &[sustain; TICK], &mut [0.0; TICK]);
    }

    /// For a stage that is a curve: the curve, its goal as a level of its own plus a share of the
    /// sustain level, and the stage that follows.
    #[inline(always)]
    fn course<'a>(&self, timing: &'a Timing) -> Option<(&'a Curve, (f64, f64), Stage)> {
        match self.stage {
            Stage::Attack => Some((&timing.attack, (1.0, 0.0), Stage::Hold)),
            Stage::Decay => Some((&timing.decay, (0.0, 1.0), Stage::Sustain)),
            Stage::Release => Some((&timing.release, (0.0, 0.0), Stage::Done)),
            _ => None,
        }
    }

    /// For a stage that keeps its level for a time: its samples, and the stage that follows.
    #[inline(always)]
    fn pause(&self, timing: &Timing) -> Option<(f64, Stage)> {
        match self.stage {
            Stage::Delay => Some((timing.delay, Stage::Attack)),
            Stage::Hold => Some((timing.hold, Stage::Decay)),
            _ => None,
        }
    }

    /// Moves on by up to a tick, and writes each sample's level. `sustain` has as many samples.
    #[inline(always)]
    pub fn run(&mut self, timing: &Timing, mut sustain: &[f64], mut levels: &mut [f32]) {
        while !levels.is_empty() {
            if let Some((samples, next)) = self.pause(timing) {
                let count = ((samples - self.waited).ceil() as usize).min(levels.len());
                levels[..count].fill(self.level as f32);
                self.waited += count as f64;
                if self.waited >= samples {
                    self.enter(next);
                }
                (sustain, levels) = (&sustain[count..], &mut levels[count..]);
                continue;
            }
            let Some((curve, goal, next)) = self.course(timing) else {
                return match self.stage {
                    Stage::Sustain => {
                        self.level = sustain[levels.len() - 1];
                        let pairs = levels.iter_mut().zip(sustain);
                        pairs.for_each(|(level, sustain)| *level = *sustain as f32);
                    }
                    Stage::Cut => self.run_cut(timing.cut_step, levels),
                    _ => levels.fill(0.0),
                };
            };
            let (start, before) = (self.start, self.remaining);
            let remaining = |fall: f64| curve.remaining(before, fall);
            let level_at = |sustain: f64, fall: f64| {
                let goal = goal.0 + goal.1 * sustain;
                goal + (start - goal) * remaining(fall)
            };
            let mut falls = &curve.falls[..levels.len()];
            if remaining(falls[falls.len() - 1]) == 0.0 {
                falls = &falls[..=falls.partition_point(|fall| remaining(*fall) > 0.0)];
            }
            for ((level, fall), sustain) in levels.iter_mut().zip(falls).zip(sustain) {
                *level = level_at(*sustain, *fall) as f32;
            }
            let last = falls.len() - 1;
            (self.level, self.remaining) =
                (level_at(sustain[last], falls[last]), remaining(falls[last]));
            if self.remaining == 0.0 {
                self.enter(next);
            }
            sustain = &sustain[falls.len()..];
            levels = &mut levels[falls.len()..];
        }
    }

    fn run_cut(&mut self, step: f64, levels: &mut [f32]) {
        for level in levels {
            self.remaining = (self.remaining - step).max(0.0);
            self.level = self.start * ease(self.remaining);
            *level = self.level as f32;
        }
        if self.remaining == 0.0 {
            self.enter(Stage::Done);
        }
    }
}
