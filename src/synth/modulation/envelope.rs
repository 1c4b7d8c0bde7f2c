//! Attack, decay, sustain and release, exact to the sample.
//!
//! In each stage the distance that remains falls along an exponential that is aimed past zero, and
//! so arrives on time: `remaining(p) = (exp(−k·p) − exp(−k)) / (1 − exp(−k))` at progress `p`.

use crate::dsp::fade::ease;
use crate::synth::TICK;

/// `k` of the attack: nearly straight, like a capacitor charging towards a higher rail.
const ATTACK_BEND: f64 = 1.2;
/// `k` of decay and release: a steady fall in decibels for the first 45 dB.
const FALL_BEND: f64 = 6.0;
/// The fade of a stolen or choked note.
const CUT_SECONDS: f64 = 0.006;

fn remaining(bend: f64, progress: f64) -> f64 {
    ((-bend * progress).exp() - (-bend).exp()) / (1.0 - (-bend).exp())
}

/// The level, as the attack goes from 0 to 1.
pub fn attack_level(progress: f64) -> f64 {
    1.0 - remaining(ATTACK_BEND, progress)
}

/// The share of the distance that is left, as a decay or release goes from 0 to 1.
pub fn fall_level(progress: f64) -> f64 {
    remaining(FALL_BEND, progress)
}

/// One stage's exponential, sample by sample.
#[derive(Clone, Copy, Default)]
struct Curve {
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

    fn set(&mut self, bend: f64, samples: f64) {
        if samples != self.samples {
            let (fall, mut power) = ((-bend / samples).exp(), 1.0);
            let falls = std::array::from_fn(|_| {
                power *= fall;
                power
            });
            *self = Self {
                samples,
                overshoot: 1.0 / bend.exp_m1(),
                falls,
            };
        }
    }
}

/// The times of one envelope.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    attack: Curve,
    decay: Curve,
    release: Curve,
    cut_step: f64,
}

impl Timing {
    pub fn set(&mut self, [attack_s, decay_s, release_s]: [f64; 3], rate_hz: f64) {
        self.attack.set(ATTACK_BEND, attack_s * rate_hz);
        self.decay.set(FALL_BEND, decay_s * rate_hz);
        self.release.set(FALL_BEND, release_s * rate_hz);
        self.cut_step = 1.0 / (CUT_SECONDS * rate_hz);
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    Attack,
    Decay,
    Sustain,
    Release,
    Cut,
    #[default]
    Done,
}

#[derive(Clone, Copy, Default)]
pub struct Envelope {
    stage: Stage,
    /// The level at which the stage began.
    start: f64,
    /// The share of the stage's distance that is left.
    remaining: f64,
    pub level: f64,
}

impl Envelope {
    pub fn attacking() -> Self {
        Self {
            stage: Stage::Attack,
            start: 0.0,
            remaining: 1.0,
            level: 0.0,
        }
    }

    /// As it stands when its key has been down for so many samples.
    pub fn held_for(samples: f64, timing: &Timing, sustain: f64) -> Self {
        let (attack, decay) = (timing.attack.samples, timing.decay.samples);
        let (stage, start, goal, remaining) = if samples < attack {
            (
                Stage::Attack,
                0.0,
                1.0,
                remaining(ATTACK_BEND, samples / attack),
            )
        } else if samples < attack + decay {
            (
                Stage::Decay,
                1.0,
                sustain,
                fall_level((samples - attack) / decay),
            )
        } else {
            (Stage::Sustain, sustain, sustain, 1.0)
        };
        Self {
            stage,
            start,
            remaining,
            level: goal + (start - goal) * remaining,
        }
    }

    /// The highest level that it has yet to reach while its key is down.
    pub fn highest_to_come(&self, sustain: f64) -> f64 {
        match self.stage {
            Stage::Attack => 1.0,
            _ => self.level.max(sustain),
        }
    }

    pub fn release(&mut self) {
        if matches!(self.stage, Stage::Attack | Stage::Decay | Stage::Sustain) {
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

    /// The place in time: the attack runs from 0 to 1, the decay on to 2, and the release from 3 to 4.
    pub fn place(&self) -> f64 {
        let progress = |bend: f64| {
            let floor = (-bend).exp();
            -(floor + self.remaining * (1.0 - floor)).ln() / bend
        };
        match self.stage {
            Stage::Attack => progress(ATTACK_BEND),
            Stage::Decay => 1.0 + progress(FALL_BEND),
            Stage::Sustain => 2.0,
            Stage::Release => 3.0 + progress(FALL_BEND),
            Stage::Cut | Stage::Done => 4.0,
        }
    }

    fn enter(&mut self, stage: Stage) {
        *self = Self {
            stage,
            start: self.level,
            remaining: 1.0,
            level: self.level,
        };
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
        } else {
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
            Stage::Attack => Some((&timing.attack, (1.0, 0.0), Stage::Decay)),
            Stage::Decay => Some((&timing.decay, (0.0, 1.0), Stage::Sustain)),
            Stage::Release => Some((&timing.release, (0.0, 0.0), Stage::Done)),
            Stage::Sustain | Stage::Cut | Stage::Done => None,
        }
    }

    /// Moves on by up to a tick, and writes each sample's level. `sustain` has as many samples.
    #[inline(always)]
    pub fn run(&mut self, timing: &Timing, mut sustain: &[f64], mut levels: &mut [f32]) {
        while !levels.is_empty() {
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
