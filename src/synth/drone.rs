//! The steady note to tune against, and the intervals that may join it.

use super::filters::clean::{CleanFilter, blend_of};
use super::modulation::smoothing::Memo;
use super::params::Values;
use super::params::{FilterMode, Intervals, Main, Osc, Third};
use super::settings::{DRONE, Settings};
use super::{Frames, TICK, gain_of_db};
use crate::dsp::smoothing::Smoother;

use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::fade::ease;
use crate::dsp::spline::Spline;
use crate::oscillator::{Controls, OscillatorBank, Waves, Workspace};
use crate::tuning;

const FADE_SECONDS: f64 = 0.04;
/// The level of each added interval against the drone's own note.
const INTERVAL_LEVEL: f64 = 0.6;
/// The cutoff rises from the first harmonic, at a brightness of 0, by this many octaves.
const BRIGHTNESS_OCTAVES: f64 = 7.0;
/// Over this last share of the brightness knob, its filter leaves the path.
const BYPASS_SHARE: f64 = 0.1;

pub struct Drone {
    /// The note, the octave below, the fifth and the third.
    bank: OscillatorBank,
    backend: Backend,
    levels: [Smoother; 4],
    /// Osc 1's Morph. It has a smoother of its own, since that of the notes jumps with a new preset.
    morph: Smoother,
    /// Each part's frequency. It stays put while the part fades out.
    pitches_hz: [f64; 4],
    tone_filter: CleanFilter,
    /// From 0, silent, to 1.
    fade: f64,
    gain: Spline,
    level: Memo,
    /// The last key played since Latch was switched on.
    pub latched_key: Option<u8>,
    /// The current tick, unless it is silent.
    frames: Option<Frames>,
}

/// Each part's frequency, if it is wanted and its key is mapped.
pub fn parts(
    values: &Values,
    key: u8,
    cents: f64,
    key_hz: impl Fn(u8) -> Option<f64>,
) -> [Option<f64>; 4] {
    let Some(root_hz) = key_hz(key) else {
        return [None; 4];
    };
    let ratios = [
        Some(1.0),
        values.is_on(Main::DroneOctave).then_some(1.0 / 2.0),
        values.is_on(Main::DroneFifth).then_some(3.0 / 2.0),
        match values.choice(Main::DroneThird) {
            Third::Off => None,
            Third::Major => Some(5.0 / 4.0),
            Third::Minor => Some(6.0 / 5.0),
        },
    ];
    let shift = tuning::ratio(cents);
    ratios.map(|ratio| {
        let pure_hz = root_hz * ratio?;
        if ratio == Some(1.0) || values.choice::<Intervals>(Main::DroneIntervals) == Intervals::Pure
        {
            return Some(pure_hz * shift);
        }
        // The nearest key, which holds for scales with any number of notes.
        let distance = |hz: &f64| (hz / pure_hz).max(pure_hz / hz);
        let nearest_hz = (0..128)
            .filter_map(&key_hz)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(
            shift
                * if distance(&nearest_hz) < 1.06 {
                    nearest_hz
                } else {
                    pure_hz
                },
        )
    })
}

impl Drone {
    pub fn new(backend: Backend) -> Self {
        Self {
            bank: OscillatorBank::new(backend, 4),
            backend,
            levels: Default::default(),
            morph: Smoother::default(),
            pitches_hz: [0.0; 4],
            tone_filter: CleanFilter::default(),
            fade: 0.0,
            gain: Spline::default(),
            level: Memo::default(),
            latched_key: None,
            frames: None,
        }
    }

    pub fn reset(&mut self) {
        (self.fade, self.gain, self.frames) = (0.0, Spline::default(), None);
    }

    pub fn key(&self, settings: &Settings) -> u8 {
        let latched = self
            .latched_key
            .filter(|_| settings.values.is_on(Main::DroneLatch));
        latched.unwrap_or(settings.values.get(Main::DroneNote) as u8)
    }

    pub fn is_sounding(&self) -> bool {
        self.frames.is_some()
    }

    /// Computes the next tick.
    pub fn tick(&mut self, settings: &Settings, workspace: &mut Workspace) {
        if !settings.values.is_on(Main::Drone) && self.gain.is_zero() {
            (self.fade, self.frames) = (0.0, None);
            return;
        }
        let waves: [&dyn Waves; 4] = [&settings.palettes[DRONE]; 4];
        self.steer(settings, &waves);
        let frames = self.frames.insert([[0.0; TICK]; 2]);
        (self.bank).render(&waves, &settings.anti_alias.filters(), workspace, [frames]);
        frames[1] = frames[0];
        vectorized!(self.backend, simd => {
            self.tone_filter.run(simd, frames);
            frames.iter_mut().for_each(|audio| self.gain.scale(simd, audio));
        });
    }

    /// Pushes the next control point.
    fn steer(&mut self, settings: &Settings, waves: &[&dyn Waves]) {
        let is_start = self.frames.is_none();
        if is_start {
            self.bank.restart(|_, _| 0.0);
            self.tone_filter = CleanFilter::default();
        }
        let smoothing = (!is_start).then_some(&settings.smoothing);
        (self.morph).follow(settings.values.get(Osc::Morph.of(0)).into(), smoothing);
        let mix = settings.palettes[DRONE].mix(self.morph.value / 100.0);
        let parts = parts(
            &settings.values,
            self.key(settings),
            settings.knob(Main::DroneCents),
            |key| settings.key_hz(key),
        );
        let controls: [Controls; 4] = std::array::from_fn(|index| {
            let level = parts[index].map_or(0.0, |_| if index == 0 { 1.0 } else { INTERVAL_LEVEL });
            self.levels[index].follow(level, smoothing);
            self.pitches_hz[index] = parts[index].unwrap_or(self.pitches_hz[index]);
            Controls {
                mix,
                delay: 0.5,
                level: self.levels[index].value,
                increment: settings.increment_of(self.pitches_hz[index]),
                ..Controls::default()
            }
        });
        self.bank.steer(&controls, waves);

        let brightness = settings.knob(Main::DroneBrightness) / 100.0;
        let cutoff_step = controls[0].increment * (BRIGHTNESS_OCTAVES * brightness).exp2();
        let filtered = ((1.0 - brightness) / BYPASS_SHARE).min(1.0);
        let mut blend = blend_of(FilterMode::LowPass12).map(|share| share * filtered);
        blend[FilterMode::Off as usize] = 1.0 - filtered;
        self.tone_filter.steer(cutoff_step, 0.0, blend);

        let fade_step = TICK as f64 / (FADE_SECONDS * settings.rate_hz);
        let is_on = settings.values.is_on(Main::Drone);
        self.fade = (self.fade + if is_on { fade_step } else { -fade_step }).clamp(0.0, 1.0);
        let level = self.level.of(settings.knob(Main::DroneLevel), gain_of_db);
        self.gain.push(ease(self.fade) * level);
    }

    /// Adds the tick's frames from `first` on.
    #[inline]
    pub fn add_to(&self, first: usize, left: &mut [f32], right: &mut [f32]) {
        for (output, frames) in [left, right].into_iter().zip(self.frames.iter().flatten()) {
            std::iter::zip(output, &frames[first..]).for_each(|(sum, sample)| *sum += sample);
        }
    }
}
