use super::*;
use crate::spectrum;
use assert_no_alloc::assert_no_alloc;
use std::f64::consts::TAU;

/// A tenth of a second of a sine, which loops without a seam.
fn sine(hz: f64, rate_hz: f64) -> Option<Arc<Loop>> {
    let level = |n| (TAU * hz * f64::from(n) / rate_hz).sin() as f32;
    let samples = (0..rate_hz as u32 / 10).map(level).collect();
    Some(Arc::new(Loop {
        samples,
        rate_hz,
        repeats: true,
    }))
}

fn render(player: &mut Player, frames: usize) -> Vec<f32> {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    assert_no_alloc(|| player.add_to(&mut left, &mut right));
    assert_eq!(left, right);
    left
}

#[test]
fn a_sine_comes_out_at_its_new_pitch_with_images_90_db_down() {
    let mut worst_db = f64::NEG_INFINITY;
    for (file_hz, host_hz) in [
        (44_100.0, 48_000.0),
        (48_000.0, 48_000.0),
        (96_000.0, 44_100.0),
        (44_100.0, 96_000.0),
    ] {
        for speed in [0.5, 0.943, 1.000_057_8, 1.5] {
            for hz in [440.0, 9_000.0, 17_000.0, 0.49 * file_hz - 9.0] {
                let hz = (hz / 10.0_f64).round() * 10.0;
                let (mut player, mut remote) = pair();
                player.activate(host_hz);
                remote.set(speed, 1.0);
                remote.play(sine(hz, file_hz));
                let power = spectrum::power(&render(&mut player, 10_240)[2_048..]);
                let wanted = hz * speed / host_hz * 8_192.0;
                let is_wanted =
                    |bin: &usize| (*bin as f64 - wanted).abs() < 10.0 && wanted < 4_096.0;
                let (tone, rest): (Vec<usize>, _) = (0..power.len()).partition(is_wanted);
                let db = |bins: Vec<usize>| {
                    10.0 * bins
                        .iter()
                        .map(|bin| power[*bin])
                        .fold(0.0, f64::max)
                        .log10()
                };
                worst_db = worst_db.max(db(rest));
                if hz < 0.4 * file_hz && hz * speed < 0.4 * host_hz {
                    assert!(
                        db(tone).abs() < 0.5,
                        "{hz} Hz from {file_hz} to {host_hz} × {speed}"
                    );
                }
            }
        }
    }
    println!("the strongest image or alias: {worst_db:.1} dB");
    assert!(worst_db < -90.0, "{worst_db}");
}

#[test]
fn starting_changing_and_stopping_never_click_or_free_memory() {
    let (mut player, mut remote) = pair();
    assert!(!player.is_sounding());
    remote.set(1.0, 1.0);
    let mut output = Vec::new();
    for sound in [
        sine(100.0, 48_000.0),
        sine(110.0, 44_100.0),
        sine(90.0, 48_000.0),
        None,
    ] {
        remote.play(sound);
        assert!(player.is_sounding());
        output.extend(render(&mut player, 2_345));
    }
    assert!(!player.is_sounding() && output.ends_with(&[0.0; 1_000]));
    assert!(output.iter().any(|level| *level > 0.99));
    let steepest = (TAU * 110.0 / 48_000.0) as f32;
    assert!(
        output
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() < 1.1 * steepest)
    );
}
