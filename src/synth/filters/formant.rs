//! The formant filter: four band-passes side by side, which the cutoff moves through five vowels.

use super::model::{Model, Setting, Tools};
use crate::dsp::backend::vectorized;
use crate::dsp::lanes::Vector;
use crate::dsp::spline::cubic;
use crate::dsp::svf::{Section, flush};
use crate::dsp::{Frames, TICK};
use fearless_simd::{f64x2, f64x8, prelude::*};
use num_complex::Complex64;
use std::f64::consts::PI;

const FORMANTS: usize = 4;
/// The vowels of "who'd", "hawed", "hod", "head" and "heed": the first three formants of men, women
/// and children in hertz, and levels in decibels that make the vowels about equally loud. The frequencies are the averages that
/// Peterson and Barney measured in 1952.
const VOWELS: [([[f64; 3]; 3], [f64; 3]); 5] = [
    (
        [
            [300., 870., 2240.],
            [370., 950., 2670.],
            [430., 1170., 3260.],
        ],
        [2., -14., -38.],
    ),
    (
        [
            [570., 840., 2410.],
            [590., 920., 2710.],
            [680., 1060., 3180.],
        ],
        [0., -7., -34.],
    ),
    (
        [
            [730., 1090., 2440.],
            [850., 1220., 2810.],
            [1030., 1370., 3170.],
        ],
        [-1., -5., -28.],
    ),
    (
        [
            [530., 1840., 2480.],
            [610., 2330., 2990.],
            [690., 2610., 3570.],
        ],
        [0., -15., -22.],
    ),
    (
        [
            [270., 2290., 3010.],
            [310., 2790., 3310.],
            [370., 3200., 3730.],
        ],
        [2., -18., -22.],
    ),
];
/// The fourth formant hardly moves with the vowel. It lies this far under the third.
const FOURTH_HZ: [f64; 3] = [3_500.0, 4_100.0, 4_700.0];
const FOURTH_DB: f64 = -6.0;
/// A giant's formants, against a man's.
const GIANT: f64 = 0.75;
/// The first vowel stands at this cutoff, and each of the others an octave higher.
const FIRST_VOWEL_HZ: f64 = 250.0;
/// Each vowel's weight is a bell curve of this deviation, in octaves, so that a sweep has no corner.
const BLUR_OCTAVES: f64 = 0.35;
/// Past the first and the last vowel, all formants move by this share of the way.
const STRETCH: f64 = 0.25;
/// At half resonance they are a human voice's. Full resonance makes them so many octaves narrower.
const BANDWIDTHS_HZ: [f64; FORMANTS] = [90.0, 110.0, 160.0, 220.0];
const NARROWING_OCTAVES: f64 = 1.5;
/// The levels above are those of speech, and a saw falls by 6 dB an octave already. So a formant's
/// gain is its level times its frequency over this one, which leaves a saw near middle C about as loud as it was.
const UNITY_HZ: f64 = 150.0;
/// In cycles a sample.
const HIGHEST: f64 = 0.45;

#[derive(Clone, Copy)]
struct Band {
    /// `tan(π·frequency)`.
    warped: f64,
    damping: f64,
    /// At its peak. Neighbours have opposite signs, or they would cancel between their peaks.
    gain: f64,
}

fn design(
    Setting {
        rate_hz,
        cutoff_hz,
        resonance,
        kinds,
    }: Setting,
) -> [Band; FORMANTS] {
    let place = (cutoff_hz / FIRST_VOWEL_HZ).log2().clamp(-4.0, 8.0);
    let bells = [0.0, 1.0, 2.0, 3.0, 4.0]
        .map(|vowel: f64| (-0.5 * ((place - vowel) / BLUR_OCTAVES).powi(2)).exp());
    let total: f64 = bells.iter().sum();
    let mean = |of: &dyn Fn(usize) -> f64| {
        (0..VOWELS.len())
            .map(|vowel| bells[vowel] * of(vowel))
            .sum::<f64>()
            / total
    };
    let [man, giant, woman, child] = kinds;
    let spoken = |hz: [f64; 3]| (man + GIANT * giant) * hz[0] + woman * hz[1] + child * hz[2];
    let stretch = (STRETCH * (place - mean(&|vowel| vowel as f64))).exp2();
    let narrowing = (NARROWING_OCTAVES * (2.0 * resonance - 1.0)).exp2();
    std::array::from_fn(|formant| {
        let (hz, db) = if formant < 3 {
            let hz = mean(&|vowel| spoken(VOWELS[vowel].0.map(|speaker| speaker[formant])));
            (hz, mean(&|vowel| VOWELS[vowel].1[formant]))
        } else {
            (
                spoken(FOURTH_HZ),
                mean(&|vowel| VOWELS[vowel].1[2]) + FOURTH_DB,
            )
        };
        let (hz, sign) = (hz * stretch, if formant % 2 == 0 { 1.0 } else { -1.0 });
        Band {
            warped: (PI * (hz / rate_hz).min(HIGHEST)).tan(),
            damping: BANDWIDTHS_HZ[formant] / (narrowing * hz),
            gain: sign * crate::synth::gain_of_db(db) * narrowing.sqrt() * hz / UNITY_HZ,
        }
    })
}

/// A section's three coefficients and the gain. Each lane is one formant in one channel.
type Coefficients = [Vector; 4];

fn coefficients(setting: Setting) -> Coefficients {
    let bands = design(setting).map(
        |Band {
             warped,
             damping,
             gain,
         }| {
            let Section { keep, once, twice } = Section::new(warped, damping);
            [keep, once, twice, 0.5 * gain * damping]
        },
    );
    std::array::from_fn(|index| Vector(std::array::from_fn(|lane| bands[lane / 2][index])))
}

#[derive(Clone, Copy, Default)]
pub struct Formant {
    integrators: [Vector; 2],
    /// The last four control points, oldest first, and the setting of the latest.
    points: [Coefficients; 4],
    setting: Setting,
}

impl Model for Formant {
    fn steer(&mut self, setting: Setting, is_start: bool) {
        if is_start {
            (self.integrators, self.points) = (Default::default(), [coefficients(setting); 4]);
        } else {
            self.points.copy_within(1.., 0);
            if setting != self.setting {
                self.points[3] = coefficients(setting);
            }
        }
        self.setting = setting;
    }

    fn run(&mut self, tools: &mut Tools, _: usize, frames: &mut Frames) {
        vectorized!(tools.backend, simd => self.run_bands(simd, frames));
        for integrator in &mut self.integrators {
            flush(&mut integrator.0);
        }
    }

    fn response(setting: Setting, hz: f64) -> Complex64 {
        let of_band = |Band {
                           warped,
                           damping,
                           gain,
                       }: Band| {
            let s = Complex64::new(0.0, (PI * hz / setting.rate_hz).tan() / warped);
            gain * damping * s / (s * s + damping * s + 1.0)
        };
        design(setting).map(of_band).iter().sum()
    }
}

impl Formant {
    #[inline(always)]
    fn run_bands<S: Simd>(&mut self, simd: S, [left, right]: &mut Frames) {
        let mut state = [self.integrators[0].get(simd), self.integrators[1].get(simd)];
        let mut curves = [[state[0]; 4]; 4];
        for (index, curve) in curves.iter_mut().enumerate() {
            let [a, b, c, d] = &self.points;
            *curve = cubic([
                a[index].get(simd),
                b[index].get(simd),
                c[index].get(simd),
                d[index].get(simd),
            ]);
        }
        for frame in 0..TICK {
            let (time, mut now) = (f64x8::splat(simd, (frame + 1) as f64), curves[0]);
            for (value, [a, b, c, d]) in now.iter_mut().zip(curves) {
                *value = time.mul_add(d, c).mul_add(time, b).mul_add(time, a);
            }
            let [keep, once, twice, gain] = now;
            let pair = f64x2::load_array(simd, [left[frame].into(), right[frame].into()]);
            let four = pair.combine(pair);
            let (bands, _) = Section { keep, once, twice }.step(&mut state, four.combine(four));
            let (low, high) = (bands * gain).split();
            let (low, high) = (low + high).split();
            let sum = low + high;
            (left[frame], right[frame]) = (sum[0] as f32, sum[1] as f32);
        }
        for (integrator, state) in self.integrators.iter_mut().zip(state) {
            integrator.set(state);
        }
    }
}
