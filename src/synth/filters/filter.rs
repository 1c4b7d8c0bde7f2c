//! One of a voice's two filters: its drive, and then its model. A change of model is a crossfade.

use super::clean::CleanFilter;
use super::comb::Comb;
use super::drive::Drive;
use super::formant::Formant;
use super::ladder::Ladder;
use super::model::{Model, Setting, Tools, only};
use super::paths::add_scaled;
use super::settings::{Switches, Work};
use crate::dsp::Frames;
use crate::dsp::fade::crossfade;
use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::dsp::spline::Spline;
use crate::synth::params::FilterMode;
use fearless_simd::Simd;

/// A filter's knobs at one control point, with all that moves them for this note.
#[derive(Clone, Copy, Default)]
pub struct FilterPoint {
    pub cutoff_hz: f64,
    /// From 0 to 1.
    pub resonance: f64,
    pub drive_db: f64,
}

/// How much of the sound makes each of the two trips that delay it: through the drive, and through
/// the oversampler.
pub type Trips = [Spline; 2];

pub struct VoiceFilter {
    /// It follows the switches' own, once the splines have.
    work: Work,
    /// How much of each model is heard, in the order of `FilterModel`. One that is not heard sleeps.
    shares: [Spline; 4],
    /// How much of the sound takes the way through the drive. Once that has begun to rise, the note
    /// stays on that way, so a drive that comes and goes does not keep changing its delay.
    driven: Spline,
    driving: Smoother,
    clean: CleanFilter,
    others: Box<Others>,
}

/// What most patches never touch lies apart, and out of the cache.
struct Others {
    drive: Drive,
    ladder: Ladder,
    comb: Comb,
    formant: Formant,
}

impl Others {
    fn models(&mut self) -> [&mut dyn Model; 3] {
        [&mut self.ladder, &mut self.comb, &mut self.formant]
    }
}

impl VoiceFilter {
    pub fn new() -> Self {
        Self {
            work: Work::All,
            shares: Default::default(),
            driven: Spline::default(),
            driving: Smoother::default(),
            clean: CleanFilter::default(),
            others: Box::new(Others {
                drive: Drive::default(),
                ladder: Ladder::default(),
                comb: Comb::new(),
                formant: Formant::default(),
            }),
        }
    }

    /// Pushes a control point. The first of a note has no smoothing.
    #[inline]
    pub fn steer(
        &mut self,
        point: FilterPoint,
        switches: &Switches,
        rate_hz: f64,
        smoothing: Option<&Smoothing>,
    ) {
        let is_settled = self.work == switches.work && smoothing.is_some();
        match self.work {
            Work::Nothing if is_settled => {}
            Work::Clean if is_settled && point.drive_db == 0.0 => {
                (self.clean).steer(point.cutoff_hz / rate_hz, point.resonance, switches.blend);
            }
            _ => self.steer_all(point, switches, rate_hz, smoothing),
        }
    }

    #[inline(never)]
    fn steer_all(
        &mut self,
        point: FilterPoint,
        switches: &Switches,
        rate_hz: f64,
        smoothing: Option<&Smoothing>,
    ) {
        let is_start = smoothing.is_none();
        let wakes = self.shares.map(|share| is_start || share.is_zero());
        for (share, point) in self.shares.iter_mut().zip(switches.models) {
            share.push_or_start(point, is_start);
        }
        if !self.shares[0].is_zero() {
            if wakes[0] {
                self.clean = CleanFilter::default();
            }
            (self.clean).steer(point.cutoff_hz / rate_hz, point.resonance, switches.blend);
        }
        if self.shares[0] != Spline::steady(1.0) {
            let setting = Setting {
                rate_hz,
                cutoff_hz: point.cutoff_hz,
                resonance: point.resonance,
                kinds: switches.kinds,
            };
            for (index, model) in self.others.models().into_iter().enumerate() {
                if !self.shares[index + 1].is_zero() {
                    model.steer(setting, wakes[index + 1]);
                }
            }
        }

        let drive_db = point.drive_db * (1.0 - switches.blend[FilterMode::Off as usize]);
        let was_driven = !is_start && !self.driven.is_zero();
        if was_driven || switches.may_drive || drive_db > 0.0 {
            if !was_driven {
                self.driving.jump(0.0);
            }
            self.driving.follow(1.0, smoothing);
            self.driven.push_or_start(self.driving.value, is_start);
            self.others.drive.steer(drive_db, !was_driven);
        } else {
            self.driven = Spline::steady(0.0);
        }
        self.work = if !self.driven.is_zero() || self.shares != only(0).map(Spline::steady) {
            Work::All
        } else if self.clean.is_bypassed() {
            Work::Nothing
        } else {
            Work::Clean
        };
    }

    pub fn trips(&self) -> Trips {
        let [_, ladder, comb, _] = self.shares;
        let oversampled = Spline(std::array::from_fn(|point| ladder.0[point] + comb.0[point]));
        [self.driven, oversampled]
    }

    /// Filters one tick.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        tools: &mut Tools,
        channels: usize,
        frames: &mut Frames,
    ) {
        if self.work == Work::All {
            self.run_drive(tools, channels, frames);
        }
        if self.work != Work::Nothing && !self.shares[0].is_zero() {
            self.clean.run(simd, frames);
        }
        if self.work == Work::All {
            self.mix_in_others(tools, channels, frames);
        }
    }

    /// Leaves a copy of its output among the tools, for the other models.
    #[inline(never)]
    fn run_drive(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames) {
        if !self.driven.is_zero() {
            let input = *frames;
            self.others.drive.run(tools, channels, frames);
            if self.driven != Spline::steady(1.0) {
                crossfade(frames, &input, self.driven.complement());
            }
        }
        tools.driven = *frames;
    }

    /// `frames` holds the clean model's output.
    #[inline(never)]
    fn mix_in_others(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames) {
        let clean = std::mem::take(frames);
        add_scaled(frames, &clean, self.shares[0]);
        for (model, share) in self.others.models().into_iter().zip(&self.shares[1..]) {
            if !share.is_zero() {
                let mut filtered = tools.driven;
                model.run(tools, channels, &mut filtered);
                add_scaled(frames, &filtered, *share);
            }
        }
    }
}
