//! Warp, drive, FM and ring: their harmonics against theory, and their aliasing.

use super::*;
use crate::filter::{Family, LowPass};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

pub const SINES: &str = "osc1_shape=sine osc2_shape=sine phase=retrigger volume=0";

/// The amplitude at a whole number of hertz in one second, with the anti-alias filter's ripple taken out.
fn amplitude(second: &[f32], hz: f64) -> f64 {
    static FILTER: LazyLock<LowPass> =
        LazyLock::new(|| LowPass::new(Family::Elliptic, 16, RATE_HZ).unwrap());
    let terms = (second.iter().zip(0..))
        .map(|(x, n)| Complex64::cis(TAU * hz * f64::from(n) / RATE_HZ) * f64::from(*x));
    2.0 / RATE_HZ * terms.sum::<Complex64>().norm() / FILTER.response(hz).norm()
}

/// Fails unless each component that theory puts above −80 dB is within 0.01 dB of it.
pub fn assert_spectrum(settings: &str, expected: impl Iterator<Item = (f64, f64)>) {
    let second = Synth::new(&format!("{SINES} {settings}"))
        .on(69)
        .wait(1.0)
        .play(1.0);
    let strong = expected.filter(|(hz, level)| *hz < 20_000.0 && level.abs() > 1e-4);
    let errors: Vec<f64> = strong
        .map(|(hz, level)| db(amplitude(&second, hz) / level.abs()).abs())
        .collect();
    let worst = errors.iter().copied().fold(0.0, f64::max);
    println!(
        "{settings}: {} components within {worst:.5} dB",
        errors.len()
    );
    assert!(
        errors.len() > 1 && errors.iter().all(|error| *error < 0.01),
        "{settings}: {errors:?}"
    );
}

/// The mean of a function over 0 to 1, from many points.
pub fn mean<T: std::iter::Sum + std::ops::Div<f64, Output = T>>(
    points: u32,
    function: impl Fn(f64) -> T,
) -> T {
    (0..points)
        .map(|n| function((f64::from(n) + 0.5) / f64::from(points)))
        .sum::<T>()
        / f64::from(points)
}

#[test]
fn fm_of_a_sine_by_a_sine_has_the_sidebands_of_bessels_functions() {
    let bessel = |order: i32, x: f64| {
        mean(256, |t| {
            (f64::from(order) * PI * t - x * (PI * t).sin()).cos()
        })
    };
    // With a ratio of 4, the sidebands below 0 Hz fall between those above it.
    for percent in [20.0, 50.0, 100.0] {
        let index = TAU * 2.0 * (percent / 100.0_f64).powi(2);
        let sidebands =
            (-12..=12).map(|n| ((440.0 + 1_760.0 * f64::from(n)).abs(), bessel(n, index)));
        assert_spectrum(&format!("osc2_octave=2 fm={percent}"), sidebands);
    }
}

#[test]
fn each_shaper_and_each_warp_has_the_fourier_series_of_its_formula() {
    let (sine, saw) = (|x: f64| (TAU * x).sin(), |x: f64| 2.0 * x - 1.0);
    let gain = 10_f64.powf(18.0 / 20.0);
    let fold = |x: f64| (x * PI / 2.0).sin().asin() * 2.0 / PI;
    let soft = |x: f64| x - 4.0 / 27.0 * x.powi(3);
    let cases: [(&str, &dyn Fn(f64) -> f64); 9] = [
        ("osc1_shaper=fold", &|x| fold(gain * sine(x))),
        ("osc1_shaper=fold osc1_shape=saw", &|x| fold(gain * saw(x))),
        ("osc1_shaper=clip", &|x| (gain * sine(x)).clamp(-1.0, 1.0)),
        ("osc1_shaper=soft", &|x| {
            soft((gain * sine(x)).clamp(-1.5, 1.5))
        }),
        ("osc1_warp_mode=bend osc1_warp=100", &|x| {
            sine(1.0 - (1.0 - x).powi(4))
        }),
        ("osc1_warp_mode=squeeze osc1_warp=50", &|x| {
            sine((x / 0.55).min(1.0))
        }),
        ("osc1_warp_mode=mirror osc1_warp=-100", &|x| {
            sine((2.0 * x - 1.0).abs())
        }),
        ("osc1_warp_mode=skew osc1_warp=100", &|x| {
            sine((x / 0.06).min(0.5 + (x - 0.03) / 1.94))
        }),
        ("ring=100 osc2_shape=saw", &|x| sine(x) * saw(x)),
    ];
    for (settings, wave) in cases {
        let harmonic =
            |n: f64| 2.0 * mean(1 << 15, |x| Complex64::cis(TAU * n * x) * wave(x)).norm();
        let harmonics = (1..46).map(f64::from).map(|n| (440.0 * n, harmonic(n)));
        assert_spectrum(&format!("osc1_drive=18 {settings}"), harmonics);
    }
}

/// Every kind of shaping, at a strong and an extreme setting.
const KINDS: [&str; 20] = [
    "osc1_warp_mode=bend osc1_warp=60",
    "osc1_warp_mode=bend osc1_warp=-100",
    "osc1_warp_mode=squeeze osc1_warp=60",
    "osc1_warp_mode=squeeze osc1_warp=-100",
    "osc1_warp_mode=mirror osc1_warp=60",
    "osc1_warp_mode=mirror osc1_warp=-93",
    "osc1_warp_mode=skew osc1_warp=60",
    "osc1_warp_mode=skew osc1_warp=-100",
    "osc1_shaper=fold osc1_drive=9.55",
    "osc1_shaper=fold osc1_drive=30",
    "osc1_shaper=clip osc1_drive=30",
    "osc1_shaper=soft osc1_drive=3",
    "osc1_shaper=soft osc1_drive=30",
    "fm=50 osc2_shape=sine osc2_octave=1",
    "fm=100 osc2_shape=sine osc2_octave=2",
    "fm=70 osc2_shape=saw osc2_sync=1.7",
    "fm=50 osc2_shape=custom osc2_shaper=soft osc2_drive=9 osc2_warp_mode=bend osc2_warp=40",
    "ring=100 osc2_shape=saw osc2_octave=1",
    "ring=60 osc2_shape=sine osc2_shaper=fold osc2_drive=15 osc2_sync=2.7",
    "osc1_warp_mode=bend osc1_warp=50 osc1_shaper=fold osc1_drive=12 fm=40 ring=50 osc2_shape=sine osc2_octave=1",
];

#[test]
fn every_kind_of_shaping_is_free_of_aliases_up_to_c7_alone_and_with_sync() {
    let mut figures = Vec::new();
    for kind in KINDS {
        for shape in [
            "sine",
            "saw",
            "pulse osc1_width=30",
            "triangle",
            "custom osc1_morph=30",
        ] {
            for (key, sync) in [(69, 1.0), (96, 1.0), (96, 2.37)] {
                let (settings, hz) = (
                    format!("osc1_shape={shape} osc1_sync={sync} {kind}"),
                    equal_hz(key.into()),
                );
                let samples = Synth::new(&settings)
                    .on(key)
                    .wait(0.2)
                    .play(100.0 / hz + 0.2);
                let alias_db = spectrum::measure_tone(&samples, RATE_HZ, hz)
                    .unwrap()
                    .alias_db;
                figures.push((alias_db, key, settings));
            }
        }
    }
    figures.sort_by(|a, b| b.0.total_cmp(&a.0));
    figures[..5]
        .iter()
        .for_each(|figure| println!("{figure:.1?}"));
    println!("median {:.1} dB", figures[figures.len() / 2].0);
    assert!(figures[0].0 <= -125.0 && figures[figures.len() / 2].0 <= -145.0);
}

#[test]
fn shaping_adds_no_dc_from_the_start_of_a_note() {
    for kind in KINDS {
        // So many folded copies are summed as harmonics.
        for shape in [
            "sine",
            "pulse osc1_width=20",
            "parabola unison=16 detune=0 phase=retrigger",
        ] {
            let samples = Synth::new(&format!("osc1_shape={shape} volume=0 {kind}"))
                .on(81)
                .play(1.0);
            let mean = |samples: &[f32]| {
                samples.iter().map(|x| f64::from(*x)).sum::<f64>() / samples.len() as f64
            };
            // Each stretch holds whole cycles.
            let (early, late) = (mean(&samples[240..840]), mean(&samples[24_000..]));
            assert!(
                early.abs() < 0.02 && late.abs() < 1e-6,
                "{shape}, {kind}: {early}, then {late}"
            );
        }
    }
}

#[test]
fn amounts_at_zero_and_modes_that_are_off_leave_the_sound_as_it_is() {
    let play = |settings: &str| {
        Synth::new(&format!("unison=3 {settings}"))
            .on(60)
            .stereo(0.05)
    };
    for settings in [
        "osc1_warp=70 osc1_drive=20",
        "osc1_warp_mode=mirror",
        "osc2_shaper=fold osc2_drive=9",
    ] {
        assert_eq!(play(settings), play(""), "{settings}");
    }
}

#[test]
fn the_second_oscillator_modulates_whatever_its_level() {
    let play = |settings: &str| {
        Synth::new(&format!("{SINES} osc2_semitone=7 {settings}"))
            .on(69)
            .wait(0.6)
            .play(0.05)
    };
    let second_alone = play("osc1_level=0 osc2_level=100 osc2_shaper=clip");
    for cross in ["fm=40", "ring=70"] {
        let (silent, heard) = (
            play(cross),
            play(&format!("{cross} osc2_level=100 osc2_shaper=clip")),
        );
        let rest: Vec<f32> = (0..silent.len())
            .map(|n| heard[n] - silent[n] - second_alone[n])
            .collect();
        assert!(
            rms(&rest) < 1e-5 && rms(&silent) > 0.3,
            "{cross}: {}",
            rms(&rest)
        );
    }
}

#[test]
fn dense_copies_stay_clean_and_fm_past_the_limit_aliases_less_than_the_naive_wave() {
    let aliasing = |settings: &str| {
        let values = Synth::new(&format!(
            "osc1_shape=sine osc1_shaper=fold osc1_drive=30 {settings}"
        ))
        .engine
        .settings
        .values;
        let patch = crate::synth::patch::Patch {
            values,
            ..Default::default()
        };
        let probe =
            crate::synth::probe::steady_tone(&patch, RATE_HZ, equal_hz(96.0), 8_192).unwrap();
        [probe.ours, probe.naive].map(|samples| {
            spectrum::measure_tone(&samples, RATE_HZ, probe.hz)
                .unwrap()
                .alias_db
        })
    };
    // This wave has 2.8 corners in each sample. Under FM it cannot be summed as harmonics.
    let [alone, _] = aliasing("unison=16");
    let [sixteen, _] = aliasing("unison=16 osc2_shape=sine fm=1");
    let [synced, naive] = aliasing("unison=16 osc2_shape=sine fm=1 osc1_sync=1.7");
    println!("16 copies: {alone:.1} dB. Under FM: {sixteen:.1} dB");
    println!("With sync too: {synced:.1} dB, against {naive:.1} dB with no filter");
    assert!(alone < -125.0 && sixteen < -125.0 && (-100.0..naive - 10.0).contains(&synced));
}

#[test]
fn everything_at_once_is_finite_and_bounded_on_any_key() {
    let both = |settings: &str| format!("{settings} {}", settings.replace("osc1", "osc2"));
    for (shape, mode) in [("sine", "skew"), ("pulse", "squeeze"), ("custom", "bend")] {
        let own = format!(
            "osc1_shape={shape} osc1_level=100 osc1_sync=16 osc1_warp_mode={mode} osc1_warp=100 osc1_shaper=fold osc1_drive=30 osc1_morph=50"
        );
        for (key, copies) in [(0, 16), (60, 16), (96, 1), (127, 2)] {
            let settings = format!(
                "{} fm=100 ring=50 osc2_octave=3 unison={copies} volume=0",
                both(&own)
            );
            let samples = Synth::new(&settings).on(key).play(0.03);
            assert!(
                samples.iter().all(|sample| sample.abs() < 12.0),
                "{shape}, key {key}"
            );
        }
    }
}
