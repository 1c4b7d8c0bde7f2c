//! A note's noise: white, tilted by its colour, spread by its width, and sent to its filters.

use crate::dsp::spline::Spline;
use crate::synth::filters::{PATHS, Paths, add_scaled};
use crate::synth::modulation::smoothing::Memo;
use crate::synth::random::Random;
use crate::synth::{Frames, TICK};
use fearless_simd::{f64x2, prelude::*};
use std::f64::consts::{FRAC_PI_4, PI};

/// Noise at full level peaks at 1 at this rate. At others it keeps the same level in each hertz.
const NOISE_RATE_HZ: f64 = 48_000.0;
/// The colour is a row of shelves, two octaves apart, which each raise or lower all above them by
/// up to 12 dB. So −100% is brown noise, −50% pink, 50% blue and 100% violet.
const SHELVES_HZ: [f64; 5] = [50.0, 200.0, 800.0, 3_200.0, 12_800.0];
const MOST_SHELF_GAIN: f64 = 4.0;

/// The noise's knobs at one control point.
#[derive(Clone, Copy, Default)]
pub struct NoisePoint {
    /// From 0 to 1, as the width is.
    pub level: f64,
    /// From −1 to 1.
    pub colour: f64,
    pub width: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Noise {
    random: Random,
    sends: [Spline; PATHS],
    /// The gains of what both sides share, and of what they have with opposite signs.
    middle: Spline,
    side: Spline,
    shelf_gain: Spline,
    /// The integrator of each shelf.
    shelves: [[f64; 2]; SHELVES_HZ.len()],
    make_up: Memo,
}

/// The gain that gives a colour the power of white noise, from 20 Hz to 20 kHz.
fn make_up(shelf_gain: f64) -> f64 {
    let (mut coloured, mut white) = (0.0, 0.0);
    for octave in 0..10 {
        let hz = 28.0 * f64::from(1 << octave);
        let of_shelf = |corner: f64| {
            (corner * corner + (shelf_gain * hz).powi(2)) / (corner * corner + hz * hz)
        };
        coloured += hz * SHELVES_HZ.map(of_shelf).iter().product::<f64>();
        white += hz;
    }
    (white / coloured).sqrt()
}

impl Noise {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            ..Self::default()
        }
    }

    /// Pushes a control point.
    #[inline]
    pub fn steer(&mut self, point: Option<NoisePoint>, sends: &[f64; PATHS], is_start: bool) {
        if point.is_some() || !self.middle.is_zero() {
            self.steer_sounding(point, sends, is_start);
        }
    }

    fn steer_sounding(&mut self, point: Option<NoisePoint>, sends: &[f64; PATHS], is_start: bool) {
        let was_silent = is_start || self.middle.is_zero();
        let shelf_gain = match point {
            None => self.shelf_gain.latest(),
            Some(NoisePoint { colour: 0.0, .. }) => 1.0,
            Some(point) => MOST_SHELF_GAIN.powf(point.colour),
        };
        let point = point.unwrap_or_default();
        let level = point.level * self.make_up.of(shelf_gain, make_up);
        let (side, middle) = match point.width {
            0.0 => (0.0, 1.0),
            width => (FRAC_PI_4 * width).sin_cos(),
        };
        self.middle.push_or_start(level * middle, is_start);
        self.side.push_or_start(level * side, is_start);
        self.shelf_gain.push_or_start(shelf_gain, was_silent);
        for (send, point) in self.sends.iter_mut().zip(sends) {
            send.push_or_start(*point, was_silent);
        }
    }

    /// Adds a tick to the paths that it is sent to. Returns whether left and right differ.
    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, rate_hz: f64, paths: &mut Paths) -> bool {
        if self.middle.is_zero() {
            return false;
        }
        // The rows hold the middle and the side, until their gains are applied.
        let mut frames = [[0.0; TICK]; 2];
        let [middles, sides] = &mut frames;
        for (middle, side) in middles.iter_mut().zip(sides) {
            [*middle, *side] = self.random.two_bipolar();
        }
        let scale = (rate_hz / NOISE_RATE_HZ).sqrt();
        let (middle_gains, side_gains) = (self.middle.samples(simd), self.side.samples(simd));
        if self.shelf_gain != Spline::steady(1.0) {
            self.tilt(simd, rate_hz, &mut frames);
        }
        for frame in 0..TICK {
            let middle = (middle_gains[frame] * scale) as f32 * frames[0][frame];
            let side = (side_gains[frame] * scale) as f32 * frames[1][frame];
            (frames[0][frame], frames[1][frame]) = (middle + side, middle - side);
        }
        for (path, send) in self.sends.into_iter().enumerate() {
            if !send.is_zero() {
                add_scaled(paths.open(path), &frames, send);
            }
        }
        !self.side.is_zero()
    }

    #[inline(always)]
    fn tilt<S: Simd>(&mut self, simd: S, rate_hz: f64, [left, right]: &mut Frames) {
        // Left unwarped, each corner keeps its place against the lower frequencies, where it matters.
        let speeds = SHELVES_HZ.map(|hz| PI * hz / (rate_hz + PI * hz));
        let gains = self.shelf_gain.samples(simd);
        for frame in 0..TICK {
            let mut signal = f64x2::load_array(simd, [left[frame].into(), right[frame].into()]);
            for (stored, speed) in self.shelves.iter_mut().zip(speeds) {
                let state = f64x2::load_array(simd, *stored);
                let low = (signal - state).mul_add(speed, state);
                *stored = *low.mul_sub(2.0, state);
                signal = (signal - low).mul_add(gains[frame], low);
            }
            (left[frame], right[frame]) = (signal[0] as f32, signal[1] as f32);
        }
    }
}
