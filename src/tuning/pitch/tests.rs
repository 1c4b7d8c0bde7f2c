//! Also makes tones for the tests of other modules.

use super::*;
use crate::tuning::{cents, ratio};
use num_complex::Complex64;
use std::f64::consts::TAU;

pub const RATE_HZ: f64 = 48_000.0;

/// Harmonics of the given amplitudes, up to 20 kHz, on a phase given in cycles at each second.
pub fn harmonics(amplitudes: &[f64], seconds: f64, cycles: impl Fn(f64) -> f64) -> Vec<f32> {
    let count = (20_000.0 / cycles(1.0)) as usize;
    let level = |n| {
        let phase = TAU * cycles(n as f64 / RATE_HZ);
        let partial = |(k, amplitude): (u32, &f64)| {
            amplitude * (f64::from(k) * phase + f64::from(k * k)).sin()
        };
        0.2 * (1..).zip(amplitudes).take(count).map(partial).sum::<f64>() as f32
    };
    (0..(seconds * RATE_HZ) as usize).map(level).collect()
}

pub fn tone(hz: f64, amplitudes: &[f64], seconds: f64) -> Vec<f32> {
    harmonics(amplitudes, seconds, |time| hz * time)
}

/// Even noise of the given RMS.
pub fn noise(seed: u64, rms: f32) -> impl Iterator<Item = f32> {
    let next = |state: &u64| {
        Some(
            state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1),
        )
    };
    let states = std::iter::successors(Some(seed), next).skip(2);
    states.map(move |state| (state >> 32) as i32 as f32 / 2_f32.powi(31) * 3_f32.sqrt() * rms)
}

/// Noise through a one-pole low-pass.
pub fn rumble(seed: u64, rms: f32, pole: f32) -> impl Iterator<Item = f32> {
    noise(seed, rms * (1.0 - pole * pole).sqrt()).scan(0.0, move |state, input| {
        *state = pole * *state + input;
        Some(*state)
    })
}

pub fn mix(sound: Vec<f32>, other: impl IntoIterator<Item = f32>) -> Vec<f32> {
    sound.iter().zip(other).map(|(a, b)| a + b).collect()
}

pub fn shaped(sound: Vec<f32>, envelope: impl Fn(f64) -> f64) -> Vec<f32> {
    let level = |(n, level): (usize, f32)| level * envelope(n as f64 / RATE_HZ) as f32;
    sound.into_iter().enumerate().map(level).collect()
}

#[track_caller]
fn assert_pitch(channels: &[Vec<f32>], hz: f64, within_cents: f64) -> f64 {
    let pitch = detect(channels, RATE_HZ).unwrap_or_else(|| panic!("no pitch at {hz} Hz"));
    let error = cents(pitch.hz / hz).abs();
    assert!(
        error < within_cents && pitch.is_trusted(),
        "{hz} Hz: {error} cents off, {pitch:?}"
    );
    error
}

#[test]
fn every_kind_of_pipe_is_within_a_twentieth_of_a_cent_from_16_hz_to_8_khz() {
    let voices: [(&str, &[f64]); 8] = [
        ("overblown", &[0.1, 1.0]),
        ("sine", &[1.0]),
        ("principal", &[1.0, 0.5, 0.33, 0.25, 0.2, 0.17]),
        ("stopped", &[1.0, 0.0, 0.2, 0.0, 0.05]),
        ("quintadena", &[0.4, 0.0, 1.0, 0.0, 0.1]),
        ("string", &[0.05, 1.0, 0.5, 0.6, 0.3]),
        ("missing fundamental", &[0.0, 1.0, 0.7, 0.5, 0.3]),
        (
            "regal",
            &[0.02, 0.03, 0.1, 0.2, 0.5, 1.0, 0.8, 0.4, 0.3, 0.2],
        ),
    ];
    for (name, amplitudes) in voices {
        let mut worst = 0.0_f64;
        for hz in [16.0, 27.3, 65.41, 233.7, 1046.9, 3520.3, 8000.0] {
            // With one harmonic left under 20 kHz, a missing fundamental cannot be known.
            if amplitudes[0] == 0.0 && hz > 6000.0 {
                continue;
            }
            let sound = tone(hz, amplitudes, 3.0);
            let rms = (sound.iter().map(|x| x * x).sum::<f32>() / sound.len() as f32).sqrt();
            let sound = mix(sound, noise(hz as u64, 0.1 * rms));
            worst = worst.max(assert_pitch(&[sound], hz, 0.05));
        }
        println!("{name}, 20 dB over white noise: at worst {worst:.4} cents");
    }
}

#[test]
fn chiff_glide_and_a_flat_release_are_left_out() {
    for hz in [32.7, 261.3, 4186.0] {
        // It starts 60 cents sharp, and after 2.5 s it falls 20 cents as it dies.
        let cycles =
            |t: f64| hz * (t - 0.035 * 0.06 * (-t / 0.06).exp() - 0.012 * (t - 2.5).max(0.0));
        let envelope = |t: f64| (t / 0.1).min(1.0) * (-6.0 * (t - 2.5).max(0.0)).exp();
        let note = shaped(harmonics(&[1.0, 0.4, 0.3], 4.0, cycles), envelope);
        let chiff = shaped(mix(tone(2.76 * hz, &[4.0], 4.0), noise(1, 0.5)), |t| {
            (-t / 0.05).exp()
        });
        let error = assert_pitch(&[mix(mix(note, chiff), noise(2, 0.002))], hz, 0.05);
        println!("chiff at {hz} Hz: {error:.4} cents");
    }
}

#[test]
fn hum_rumble_and_an_offset_do_not_pull_the_pitch_down() {
    for hz in [98.0, 200.0, 440.0, 1000.0, 4000.0] {
        let hum = mix(tone(50.0, &[0.08, 0.04, 0.03], 2.0), rumble(3, 0.1, 0.998));
        let sound = mix(
            tone(hz * 1.001, &[1.0, 0.1], 2.0),
            hum.iter().map(|x| x + 0.3),
        );
        assert_pitch(&[sound], hz * 1.001, 0.1);
    }
}

#[test]
fn a_harmonic_flute_is_not_taken_for_the_mode_that_it_overblows() {
    let passive = tone(440.0 * ratio(-40.0), &[0.1, 0.0, 0.05], 2.0);
    assert_pitch(&[mix(tone(880.0, &[1.0, 0.1], 2.0), passive)], 880.0, 0.05);
}

#[test]
fn channels_may_be_opposed_or_dead() {
    let sound = tone(329.1, &[1.0, 0.5], 1.0);
    assert_pitch(
        &[sound.clone(), shaped(sound.clone(), |_| -1.0)],
        329.1,
        0.001,
    );
    assert_pitch(&[vec![0.0; sound.len()], sound], 329.1, 0.001);
}

#[test]
fn a_drifting_or_trembling_pipe_gives_its_mean_pitch() {
    for hz in [110.0, 2093.0] {
        // From a cent flat to a cent sharp; and a tremulant of ±12 cents at 5.5 Hz.
        let drift = |t: f64| hz * (t + 0.000_144 * (t - 2.0).powi(2));
        let tremulant = |t: f64| hz * (t + 0.007 * (TAU * 5.5 * t).sin() / (TAU * 5.5));
        assert_pitch(&[harmonics(&[1.0, 0.6, 0.4], 4.0, drift)], hz, 0.2);
        assert_pitch(&[harmonics(&[1.0, 0.6, 0.4], 4.0, tremulant)], hz, 0.2);
    }
}

#[test]
fn a_short_note_is_found_in_a_long_silence() {
    let note = shaped(tone(587.0, &[1.0, 0.3], 6.0), |t| {
        f64::from((4.0..4.3).contains(&t))
    });
    assert_pitch(&[mix(note, noise(4, 0.001))], 587.0, 0.05);
}

#[test]
fn noise_and_silence_have_no_pitch() {
    let mut sounds = vec![vec![], vec![0.5], vec![0.0; 48_000], vec![0.25; 48_000]];
    sounds.push(shaped(vec![1.0; 48_000], |t| f64::from(t == 0.5)));
    for seed in 0..6 {
        for pole in [0.0, 0.9, 0.995, 0.9999] {
            sounds.push(rumble(seed, 0.2, pole).take(3_000 << seed).collect());
        }
    }
    // Hiss in a band, as from a leak: a comb of close sines in random phases.
    let phases = noise(9, 10.0).take(120).enumerate();
    let sines = phases.map(|(k, phase)| {
        harmonics(&[0.1], 0.5, |t| {
            (5000.0 + 2.3 * k as f64) * t + f64::from(phase)
        })
    });
    sounds.extend(sines.reduce(mix));
    for (index, sound) in sounds.into_iter().enumerate() {
        assert_eq!(detect(&[sound], RATE_HZ), None, "sound {index}");
    }
}

#[test]
fn a_siren_and_two_notes_at_once_are_not_trusted() {
    let siren = harmonics(&[1.0, 0.5], 2.0, |t| 440.0 * (t + 0.01 * t * t));
    let clash = mix(tone(440.0, &[1.0, 0.5], 2.0), tone(466.2, &[1.0, 0.5], 2.0));
    let tritone = mix(
        tone(440.0, &[1.0, 0.5], 2.0),
        tone(622.25, &[1.0, 0.5], 2.0),
    );
    for sound in [siren, clash, tritone] {
        let pitch = detect(&[sound], RATE_HZ);
        assert!(!pitch.is_some_and(|pitch| pitch.is_trusted()), "{pitch:?}");
    }
}

/// Partials of a frequency, an amplitude and a rate of decay, for two seconds, in faint noise.
pub fn struck(partials: impl IntoIterator<Item = (f64, f64, f64)>) -> Vec<f32> {
    let mut sound: Vec<f32> = noise(7, 0.0003).take(2 * RATE_HZ as usize).collect();
    for (hz, amplitude, decay) in partials.into_iter().filter(|partial| partial.0 < 20_000.0) {
        let step = (Complex64::new(-decay, TAU * hz) / RATE_HZ).exp();
        let mut phasor = Complex64::from(0.1 * amplitude);
        for level in &mut sound {
            *level += phasor.im as f32;
            phasor *= step;
        }
    }
    sound
}

#[test]
fn a_stiff_string_gives_its_first_partial_even_where_that_is_silent() {
    let mut worst = 0.0_f64;
    for (hz, stiffness) in [
        (27.5, 6e-4),
        (69.3, 3e-4),
        (130.8, 5e-5),
        (440.0, 8e-4),
        (1760.0, 5e-3),
    ] {
        for (first, decay) in [(1.0, 1.5), (0.0, 1.5), (0.3, 0.0)] {
            let partial = |n: u8| {
                let n = f64::from(n);
                let stretch = ((1.0 + stiffness * n * n) / (1.0 + stiffness)).sqrt();
                let amplitude = if n == 1.0 { first } else { n.powf(-0.7) };
                (n * hz * stretch, amplitude, decay * (1.0 + 0.1 * n))
            };
            worst = worst.max(assert_pitch(&[struck((1..=24).map(partial))], hz, 0.2));
        }
    }
    println!("stiff strings: at worst {worst:.4} cents");
}

#[test]
fn a_pianos_top_note_is_heard_through_the_knock_and_the_strings_that_answer_it() {
    for hz in [2093.0, 3136.0, 4186.0] {
        // Three strings a cent apart, gone in a fifth of a second.
        let strings = [-1.0, 0.0, 1.0].map(|cents| (hz * ratio(cents), 0.5, 18.0));
        // The knock is three times as loud.
        let knock = shaped(rumble(5, 0.3, 0.97).take(96_000).collect(), |t| {
            (-25.0 * t).exp()
        });
        let sympathy = [0.495, 0.63, 0.75].map(|share| (share * hz, 0.01, 0.5));
        let sound = mix(struck(strings.into_iter().chain(sympathy)), knock);
        assert_pitch(&[sound], hz, 1.0);
    }
}

#[test]
fn a_bell_gives_its_strike_note_with_doubt() {
    let tube = [
        (0.64, 0.1),
        (1.235, 1.0),
        (2.0, 0.35),
        (2.91, 0.25),
        (3.95, 0.05),
    ];
    // Exactly harmonics 5, 10, 12, 15 and 20 of a note that nobody hears.
    let cast = [(0.5, 0.6), (1.0, 0.5), (1.2, 1.0), (1.5, 0.1), (2.0, 0.8)];
    let small = [(0.5, 1.0), (1.01, 0.1), (1.19, 0.2), (2.0, 0.1)];
    for bell in [&tube[..], &cast, &small] {
        for (hz, decay) in [(196.0, 0.0), (608.0, 0.5), (2093.0, 3.0)] {
            let partials = (bell.iter()).map(|(share, level)| (share * hz, *level, share * decay));
            let pitch = detect(&[struck(partials)], RATE_HZ).unwrap();
            let is_right = cents(pitch.hz / hz).abs() < 1.0;
            assert!(is_right && !pitch.is_trusted(), "{hz} Hz: {pitch:?}");
        }
    }
}

#[test]
fn partials_of_no_known_series_are_not_trusted() {
    let drum = [1.0, 1.594, 2.136, 2.296, 2.653];
    for ratios in [&drum[..], &[1.0, 1.2, 1.4], &[1.0, 2.32, 4.25, 6.63]] {
        for decay in [0.0, 2.0] {
            let sound = struck(ratios.iter().map(|ratio| (310.0 * ratio, 1.0, decay)));
            let pitch = detect(&[sound], RATE_HZ);
            assert!(!pitch.is_some_and(|pitch| pitch.is_trusted()), "{pitch:?}");
        }
    }
}
