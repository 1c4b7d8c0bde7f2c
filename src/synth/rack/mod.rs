//! The rack: what one preset does to the sum of its voices.
//!
//! ```text
//! voices → the chain of effects → Volume
//! ```
//!
//! It wakes with a note, and sleeps once the notes and their tails have ended.

mod activity;
mod controls;
mod modulation;

pub use activity::EffectsActivity;
pub use controls::{effect_controls, effects_tail_s};

use super::modulation::smoothing::Memo;
use super::params::Main;
use super::settings::Settings;
use super::voice::{FULL_NOTE, Feed};
use super::{TICK, gain_of_db};
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::fade::ease;
use crate::dsp::spline::Spline;
use crate::effects::chain::Chain;
use modulation::Modulation;

/// −120 dBFS, under which a tail has ended.
const QUIET: f32 = 1e-6;

/// The gain after the effects, at which a full note has the level that the Volume knob shows.
pub fn output_gain(volume_db: f64) -> f64 {
    gain_of_db(volume_db) / FULL_NOTE
}

pub struct Rack {
    /// `None` in an engine that has no effects.
    chain: Option<Box<Chain>>,
    modulation: Modulation,
    backend: Backend,
    is_awake: bool,
    /// Whether the output has been over [`QUIET`] in this tick. It is watched only in a tail.
    is_loud: Option<bool>,
    /// Falls from 1 to 0 by the step in each tick, after a change of preset.
    presence: f64,
    fade_step: f64,
    volume: Memo,
    gain: Spline,
    /// The gain at each frame of the tick.
    gains: [f32; TICK],
}

impl Rack {
    pub fn new(chain: Option<Box<Chain>>, backend: Backend) -> Self {
        Self {
            chain,
            modulation: Modulation::new(),
            backend,
            is_awake: false,
            is_loud: None,
            presence: 1.0,
            fade_step: 0.0,
            volume: Memo::default(),
            gain: Spline::default(),
            gains: [0.0; TICK],
        }
    }

    /// Whether an effect may yet be heard with no voice sounding.
    pub fn has_tail(&self) -> bool {
        self.chain.as_ref().is_some_and(|chain| chain.is_running())
    }

    /// Forgets all sound at once.
    pub fn sleep(&mut self) {
        self.chain.iter_mut().for_each(|chain| chain.reset());
        self.modulation.reset();
        (self.is_awake, self.is_loud) = (false, None);
        (self.presence, self.fade_step) = (1.0, 0.0);
    }

    /// Fades the tails out quickly, and stays ready for more notes.
    pub fn clear(&mut self) {
        self.chain.iter_mut().for_each(|chain| chain.clear());
    }

    /// Fades the whole output for good, within this time, if there is a tail to end.
    pub fn fade_out(&mut self, seconds: f64, rate_hz: f64) {
        if self.has_tail() {
            self.fade_step = self.fade_step.max(TICK as f64 / (seconds * rate_hz));
        }
    }

    /// The first half of a tick's start, before the settings move on.
    #[inline]
    pub fn follow_notes(&mut self, feed: Feed, settings: &Settings) {
        if !self.is_awake {
            return;
        }
        if !feed.is_sounding && self.has_rung_out() {
            return self.sleep();
        }
        self.is_loud = (!feed.is_sounding).then_some(false);
        self.modulation.follow(feed, settings);
    }

    /// The effects know what they still hold, but not how much louder it is made after them.
    fn has_rung_out(&self) -> bool {
        let is_heard = |chain: &Chain| chain.is_sounding() || self.is_loud != Some(false);
        !self.has_tail() || self.gain.is_zero() || !self.chain.as_deref().is_some_and(is_heard)
    }

    /// The second half: pushes the control points of the tick that starts at `frame`.
    #[inline]
    pub fn steer(&mut self, settings: &Settings, frame: u64) {
        if self.is_awake {
            self.push_points(settings, frame, false);
        }
    }

    fn push_points(&mut self, settings: &Settings, frame: u64, is_start: bool) {
        if let Some(chain) = &mut self.chain
            && (chain.is_running() || controls::is_any_on(&settings.values))
        {
            let controls = controls::at(frame, settings, &self.modulation);
            chain.steer(&controls, frame as f64 / settings.rate_hz, is_start);
        }
        self.presence = (self.presence - self.fade_step).max(0.0);
        let volume = self.volume.of(settings.knob(Main::Volume), output_gain);
        let before = self.gain;
        (self.gain).push_or_start(volume * ease(self.presence), is_start);
        if self.gain != before {
            let gains = vectorized!(self.backend, simd => self.gain.samples(simd));
            self.gains = gains.map(|gain| gain as f32);
        }
    }

    /// Starts at `frame`, which may lie within a tick, unless it is awake. The voices have rendered
    /// that frame already, so the controls start where the first note has them.
    pub fn wake(&mut self, feed: Feed, settings: &Settings, frame: u64) {
        if std::mem::replace(&mut self.is_awake, true) {
            return;
        }
        let into_tick = (frame % TICK as u64) as usize;
        (self.modulation).follow(feed, settings);
        self.push_points(settings, frame - into_tick as u64, true);
        if into_tick > 0 {
            let [left, right] = &mut [[0.0; TICK]; 2];
            self.process(0, &mut left[..into_tick], &mut right[..into_tick]);
        }
    }

    pub fn is_awake(&self) -> bool {
        self.is_awake
    }

    /// In place, from so many frames into the tick and up to its end at most.
    #[inline]
    pub fn process(&mut self, into_tick: usize, left: &mut [f32], right: &mut [f32]) {
        if !self.is_awake {
            return;
        }
        if let Some(chain) = &mut self.chain {
            chain.process(into_tick, left, right);
        }
        for audio in [left, right] {
            std::iter::zip(&mut *audio, &self.gains[into_tick..]).for_each(|(x, gain)| *x *= gain);
            if let Some(is_loud) = &mut self.is_loud {
                *is_loud |= audio.iter().any(|sample| sample.abs() > QUIET);
            }
        }
    }

    /// `None` while no effect runs.
    pub fn activity(&self) -> Option<EffectsActivity> {
        let chain = self.chain.as_ref().filter(|chain| chain.is_running())?;
        Some(EffectsActivity {
            offsets: self.modulation.offsets.map(|offset| offset as f32),
            meters: chain.meters(),
        })
    }
}
