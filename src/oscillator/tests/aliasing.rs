//! The sound, as a table of limits.

use super::*;
use crate::spectrum::{Tone, measure_tone};

fn measure(wave: &Wave, rate_hz: f64, hz: f64, sync: f64) -> Tone {
    let mut oscillator = Oscillator::new(wave.clone(), &elliptic(rate_hz));
    oscillator.set_frequency(hz);
    oscillator.set_sync(sync);
    let frames = ((rate_hz * 100.0 / hz) as usize)
        .next_power_of_two()
        .max(1 << 15);
    measure_tone(&settled(&mut oscillator, frames), rate_hz, hz).unwrap()
}

#[test]
fn the_built_in_shapes_are_clean_and_in_tune_across_the_keyboard() {
    for wave in [
        Wave::saw(),
        Wave::pulse(0.5),
        Wave::pulse(0.1),
        Wave::triangle(),
        Wave::parabola(),
        Wave::sine(),
    ] {
        for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
            for hz in [27.5, 440.0, 1_760.0, 4_186.01, 8_372.02] {
                let tone = measure(&wave, rate_hz, hz, 1.0);
                let cents = 1200.0 * (tone.hz / hz).log2();
                assert!(
                    tone.alias_db <= -131.0 && tone.spur_db <= -140.0 && cents.abs() < 0.001,
                    "{tone:?} at {rate_hz}: {wave:?}"
                );
            }
        }
    }
}

#[test]
fn synced_and_drawn_waves_are_clean() {
    let waves = [
        Wave::saw(),
        Wave::pulse(0.3),
        Wave::triangle(),
        Wave::sine(),
        rough(1, 3, 0.001),
        rough(2, 32, 0.01),
        rough(3, 32, 0.001),
    ];
    for (index, wave) in waves.iter().enumerate() {
        for sync in [1.0, 2.37, 15.3] {
            for hz in [82.41, 261.63, 1_046.5, 4_186.01] {
                let tone = measure(wave, 44_100.0, hz, sync);
                assert!(
                    tone.alias_db <= -131.0,
                    "wave {index}, sync {sync}: {tone:?}"
                );
            }
        }
    }
}

#[test]
fn narrow_pulses_and_synced_saws_have_no_dc() {
    for (wave, sync) in [
        (Wave::pulse(0.1), 1.0),
        (Wave::saw(), 1.5),
        (Wave::parabola(), 1.0),
        (rough(4, 5, 0.1), 3.3),
    ] {
        let mut oscillator = Oscillator::new(wave, &elliptic(48_000.0));
        oscillator.set_frequency(220.0);
        oscillator.set_sync(sync);
        let mean = settled(&mut oscillator, 48_000)
            .into_iter()
            .map(f64::from)
            .sum::<f64>()
            / 48_000.0;
        assert!(mean.abs() < 1e-6, "{mean} at sync {sync}");
    }
}

#[test]
fn unison_keeps_the_loudness_of_one_copy() {
    for copies in 1..=16 {
        let mut oscillator = Oscillator::new(Wave::saw(), &elliptic(48_000.0));
        oscillator.set_unison(copies, 25.0);
        let samples = settled(&mut oscillator, 480_000);
        let power = samples.iter().map(|x| f64::from(x * x)).sum::<f64>() / 480_000.0;
        let db = 10.0 * (power * 3.0).log10();
        assert!(db.abs() < 0.5, "{copies} copies: {db} dB");
    }
}

#[test]
fn any_frequency_gives_finite_audio_without_allocating() {
    for wave in [Wave::saw(), rough(5, 32, 1e-9)] {
        let mut oscillator = Oscillator::new(wave, &elliptic(48_000.0));
        let mut samples = [0.0; 700];
        for hz in [
            0.0,
            f64::NAN,
            1e-300,
            30_000.0,
            -5.0,
            f64::INFINITY,
            20.0,
            23_999.0,
        ] {
            for sync in [1.0, 16.0, f64::NAN] {
                assert_no_alloc::assert_no_alloc(|| {
                    oscillator.set_frequency(hz);
                    oscillator.set_sync(sync);
                    oscillator.render(&mut samples);
                });
                assert!(
                    samples.iter().all(|sample| sample.abs() < 4.0),
                    "{hz} Hz, sync {sync}"
                );
            }
        }
    }
}

#[test]
fn bad_segments_are_named() {
    use crate::oscillator::WaveError;
    let segment = |length| Segment {
        length,
        coefficients: [0.0; 4],
    };
    assert_eq!(Wave::new(&[]).unwrap_err(), WaveError::Length);
    assert_eq!(Wave::new(&[segment(0.0)]).unwrap_err(), WaveError::Length);
    assert_eq!(
        Wave::new(&[segment(1.0), segment(-1.0)]).unwrap_err(),
        WaveError::Segment(1)
    );
}
