mod changes;
mod room;
mod soft;

use super::*;
use crate::tuning::pitch::tests::{RATE_HZ, harmonics, mix, noise, rumble, shaped, tone};
use crate::tuning::{cents, ratio};
use std::f64::consts::TAU;

const REED: [f64; 6] = [1.0, 0.7, 0.5, 0.4, 0.2, 0.1];

fn rms(sound: &[f32]) -> f32 {
    (sound.iter().map(|x| x * x).sum::<f32>() / sound.len() as f32).sqrt()
}

/// The sound over white noise that is 40 dB softer than `like`.
fn in_room(sound: Vec<f32>, like: &[f32]) -> Vec<f32> {
    mix(sound, noise(3, 0.01 * rms(like)))
}

fn drone(parts_hz: &[f64]) -> Drone {
    Drone {
        parts_hz: parts_hz.into(),
        voicing: Vec::new(),
    }
}

/// Saws, as a loudspeaker and a room colour them, at an RMS level.
fn drone_sound(parts_hz: &[f64], level: f32, seconds: f64) -> Vec<f32> {
    let colour = (1..=16).map(|n| (1.0 + 0.6 * f64::from(n * n).sin()) / f64::from(n));
    let colour: Vec<f64> = colour.collect();
    let parts = parts_hz
        .iter()
        .map(|hz| harmonics(&colour, seconds, |t| hz * t + 0.3));
    let sound = parts.reduce(mix).unwrap();
    let gain = f64::from(level / rms(&sound));
    shaped(sound, |_| gain)
}

/// The time at which each reading comes, and its frequency.
fn listen(sound: &[f32], parts_hz: &[f64]) -> Vec<(f64, Option<f64>)> {
    let mut tracker = Tracker::new(RATE_HZ);
    tracker.set_drone(&drone(parts_hz));
    let mut readings = Vec::new();
    for (index, block) in sound.chunks(96).enumerate() {
        let time = (96 * (index + 1)) as f64 / RATE_HZ;
        tracker.hear(block, |reading| {
            readings.push((time, reading.map(|reading| reading.hz)))
        });
    }
    readings
}

/// The furthest that any reading lies from `hz` after a time, in cents. A gap is infinitely far.
fn worst(readings: &[(f64, Option<f64>)], after_seconds: f64, hz: f64) -> f64 {
    let late = readings.iter().filter(|reading| reading.0 > after_seconds);
    let errors = late.map(|reading| {
        reading
            .1
            .map_or(f64::INFINITY, |read| cents(read / hz).abs())
    });
    errors.reduce(f64::max).unwrap()
}

#[track_caller]
fn assert_no_reading(readings: &[(f64, Option<f64>)], case: &str) {
    let first = readings.iter().find(|reading| reading.1.is_some());
    assert!(first.is_none() && !readings.is_empty(), "{case}: {first:?}");
}

#[test]
fn a_steady_tone_is_within_a_fifth_of_a_cent_from_30_hz_to_4_2_khz() {
    let mut most = 0.0_f64;
    for amplitudes in [&[1.0][..], &REED, &[0.1, 1.0, 0.3, 0.5, 0.2]] {
        for hz in [30.0, 41.2, 98.3, 221.0, 659.9, 1760.4, 4200.0] {
            let sound = tone(hz, amplitudes, 1.4);
            let error = worst(&listen(&in_room(sound.clone(), &sound), &[]), 1.0, hz);
            assert!(error < 0.2, "{hz} Hz, {amplitudes:?}: {error}");
            most = most.max(error);
        }
    }
    println!("steady tones, 40 dB over noise: at worst {most:.3} cents");
}

#[test]
fn every_rate_gives_the_same_pitch() {
    for rate_hz in [8_000.0, 22_050.0, 44_100.0, 96_000.0, 192_000.0] {
        let sine = |n| (TAU * 442.0 * f64::from(n) / rate_hz).sin() as f32;
        let sound: Vec<f32> = (0..rate_hz as u32 / 2).map(sine).collect();
        let mut last = None;
        Tracker::new(rate_hz).hear(&sound, |reading| last = reading);
        assert!(cents(last.unwrap().hz / 442.0).abs() < 0.01, "{rate_hz}");
    }
}

#[test]
fn above_200_hz_the_right_note_shows_within_150_ms() {
    let mut slowest = 0.0_f64;
    for hz in [200.0, 311.0, 880.0, 4000.0] {
        for (index, step) in [None, Some(-100.0), Some(200.0), Some(-700.0), Some(1200.0)]
            .into_iter()
            .enumerate()
        {
            let (before_hz, start) = (hz / ratio(step.unwrap_or(0.0)), 0.4 + 0.004 * index as f64);
            let cycles = |t: f64| before_hz * t.min(start) + hz * (t - start).max(0.0);
            let sound = shaped(harmonics(&REED, 0.8, cycles), |t| {
                f64::from(step.is_some() || t > start)
            });
            let readings = listen(&in_room(sound.clone(), &sound), &[]);
            let is_wrong =
                |read: Option<f64>| read.is_none_or(|read| cents(read / hz).abs() > 50.0);
            let last_wrong = readings
                .iter()
                .rposition(|reading| is_wrong(reading.1))
                .unwrap();
            let delay = readings[last_wrong + 1].0 - start;
            assert!(delay <= 0.15, "{hz} Hz, {step:?}: {delay}");
            slowest = slowest.max(delay);
        }
    }
    println!("the right note, from silence or another note: within {slowest:.3} s");
}

#[test]
fn a_vibrato_reads_as_its_middle() {
    let mut most = 0.0_f64;
    for hz in [110.0, 440.0, 2637.0] {
        for (rate_hz, depth_cents) in [(4.5, 20.0), (5.5, 50.0), (7.0, 35.0)] {
            let swing = (ratio(depth_cents) - 1.0) / (TAU * rate_hz);
            let cycles = |t: f64| hz * (t + swing * (TAU * rate_hz * t).sin());
            let error = worst(&listen(&harmonics(&REED, 1.6, cycles), &[]), 0.9, hz);
            assert!(error < 1.0, "{hz} Hz, {depth_cents} cents: {error}");
            most = most.max(error);
        }
    }
    println!("vibrato of up to 50 cents either way: at worst {most:.2} cents");
}

#[test]
fn silence_and_noise_give_no_reading() {
    assert_no_reading(&listen(&[0.0; 24_000], &[220.0]), "silence");
    assert_no_reading(&listen(&[f32::MAX; 24_000], &[220.0]), "an offset");
    for pole in [0.0, 0.9, 0.99, 0.999] {
        let sound: Vec<f32> = rumble(1, 0.1, pole).take(240_000).collect();
        assert_no_reading(&listen(&sound, &[]), &format!("noise through {pole}"));
    }
}

#[test]
fn the_drone_alone_gives_no_reading_whatever_its_chord_and_the_inputs_clock() {
    let tempered = [220.0, 110.0, 220.0 * ratio(700.0), 220.0 * ratio(400.0)];
    let pure = [146.8, 73.4, 220.2, 183.5];
    for (parts_hz, clock) in [
        (&[65.4][..], 1.0),
        (&[440.0], 1.0001),
        (&[1760.0], 0.9998),
        (&pure, 1.00005),
        (&tempered, 1.0),
    ] {
        let heard_hz: Vec<f64> = parts_hz.iter().map(|hz| hz * clock).collect();
        let sound = drone_sound(&heard_hz, 0.1, 4.0);
        // It arrives late, and someone then moves about in the room.
        let sway = |t: f64| f64::from(t > 0.1) * (1.0 + 0.2 * (2.0 * (t - 2.0).max(0.0)).sin());
        let readings = listen(&in_room(shaped(sound.clone(), sway), &sound), parts_hz);
        assert_no_reading(&readings, &format!("{parts_hz:?}"));
    }
}

#[test]
fn a_drone_that_moves_or_stops_leaves_no_reading_while_it_rings_on() {
    let ringing = |start: f64, end: f64| {
        move |t: f64| {
            (1.0 - (-8.0 * (t - start).max(0.0)).exp()) * (-8.0 * (t - end).max(0.0)).exp()
        }
    };
    let low = shaped(drone_sound(&[220.0], 0.1, 6.0), ringing(0.05, 2.05));
    let sound = mix(
        low,
        shaped(drone_sound(&[246.9], 0.1, 6.0), ringing(2.05, 4.05)),
    );
    let mut tracker = Tracker::new(RATE_HZ);
    for (part, parts_hz) in
        in_room(sound.clone(), &sound)
            .chunks(96_000)
            .zip([&[220.0][..], &[246.9], &[]])
    {
        tracker.set_drone(&drone(parts_hz));
        tracker.hear(part, |reading| {
            assert!(reading.is_none(), "{parts_hz:?}: {reading:?}")
        });
    }
}

/// A player who joins at `start`, some cents from a multiple of a drone that is some decibels louder.
fn error_beside_drone(parts_hz: &[f64], hz: f64, drone_db: f64, start: f64, settling: f64) -> f64 {
    let seconds = start + settling + 1.0;
    let player = tone(hz, &REED, seconds);
    let level = rms(&player) * 10_f32.powf(drone_db as f32 / 20.0);
    let sound = mix(
        shaped(player.clone(), |t| f64::from(t >= start)),
        drone_sound(parts_hz, level, seconds),
    );
    worst(
        &listen(&in_room(sound, &player), parts_hz),
        start + settling,
        hz,
    )
}

#[test]
fn a_player_10_cents_from_a_drone_10_db_down_is_within_a_cent() {
    for (start, settling, case) in [(1.6, 0.5, "joining"), (0.0, 2.0, "already playing")] {
        let mut most = 0.0_f64;
        for (drone_hz, off) in [(65.4, 10.0), (146.8, -10.0), (440.0, 10.0), (2093.0, -10.0)] {
            let error =
                error_beside_drone(&[drone_hz], drone_hz * ratio(off), -10.0, start, settling);
            assert!(error < 1.0, "{case} at {drone_hz} Hz: {error}");
            most = most.max(error);
        }
        println!("a player {case}, 10 cents from the drone: at worst {most:.3} cents");
    }
}

#[test]
fn a_player_is_read_in_tune_with_the_drone_under_it_and_over_its_chord() {
    let chord = [220.0, 110.0, 220.0 * ratio(700.0), 275.0];
    for (parts_hz, hz, drone_db) in [
        (&[220.0][..], 220.0, -10.0),
        (&[220.0], 220.0 * ratio(1.0), 0.0),
        (&[220.0], 330.0, 0.0),
        (&[220.0], 220.0 * ratio(10.0), 10.0),
        (&[220.0], 277.2, 10.0),
        (&chord, 440.0 * ratio(-10.0), 0.0),
    ] {
        let error = error_beside_drone(parts_hz, hz, drone_db, 2.5, 0.7);
        println!("{hz:.1} Hz by {parts_hz:.1?} at {drone_db:+} dB: {error:.3} cents");
        assert!(error < 1.0);
    }
}

#[test]
fn a_player_who_stops_leaves_no_reading_behind() {
    for off in [0.0, 3.0, -10.0] {
        let player = tone(220.0 * ratio(off), &REED, 4.5);
        let playing = shaped(player.clone(), |t| f64::from(t < 2.5));
        let sound = in_room(
            mix(playing, drone_sound(&[220.0], 0.3 * rms(&player), 4.5)),
            &player,
        );
        let readings = listen(&sound, &[220.0]);
        // One who was exactly in tune from the start passed for the drone, and that takes a while to see.
        let after = if off == 0.0 { 3.4 } else { 2.8 };
        assert_no_reading(
            &readings[(after / HOP_SECONDS) as usize..],
            &format!("{off}"),
        );
    }
}

#[test]
fn a_low_note_that_starts_with_a_bend_is_not_taken_for_a_move_of_the_drone() {
    for (hz, bend_cents) in [(49.0, 60.0), (49.0, -90.0), (92.5, 50.0), (92.5, -40.0)] {
        // The bend dies away in a third of a second, as a pipe's or a plucked string's does.
        let lead = 0.3 * (ratio(bend_cents) - 1.0);
        let cycles = |t: f64| hz * (t - lead * (-(t - 1.6).max(0.0) / 0.3).exp());
        let swell = |t: f64| 1.0 - (-(t - 1.6).max(0.0) / 0.2).exp();
        let player = shaped(harmonics(&[1.0, 0.2, 0.1], 4.5, cycles), swell);
        let drone_hz = [hz * ratio(10.0)];
        let drone = drone_sound(&drone_hz, 0.316 * rms(&player[150_000..]), 4.5);
        let (alone, beside) = (listen(&player, &[]), listen(&mix(player, drone), &drone_hz));
        for ((time, alone), (_, beside)) in alone.into_iter().zip(beside).skip(115) {
            let error = cents(beside.unwrap() / alone.unwrap());
            assert!(
                error.abs() < 1.0,
                "{hz} Hz, {bend_cents}: {error} at {time} s"
            );
        }
    }
}

#[test]
fn the_drone_is_learned_again_when_the_microphone_moves_under_a_held_note() {
    for (drone_hz, gain) in [(146.8, 0.3), (146.8, -1.0), (440.0, -1.0), (440.0, 2.0)] {
        let hz = drone_hz * ratio(10.0);
        let player = tone(hz, &REED, 7.0);
        let drone = drone_sound(&[drone_hz], 0.316 * rms(&player), 7.0);
        let sound = mix(
            shaped(player, |t| f64::from(t >= 1.6)),
            shaped(drone, |t| if t < 3.0 { 1.0 } else { gain }),
        );
        let error = worst(&listen(&sound, &[drone_hz]), 4.5, hz);
        assert!(error < 1.0, "{drone_hz} Hz, {gain}: {error}");
    }
}

#[test]
fn a_fading_high_note_does_not_fall_an_octave_but_a_new_note_there_is_read() {
    let high = shaped(tone(3000.0, &[1.0], 2.0), |t| (-6.0 * t).exp());
    let lower = |t: f64| if t < 1.2 { 0.02 } else { 0.2 };
    let readings = listen(&mix(high, shaped(tone(1500.0, &[1.0], 2.0), lower)), &[]);
    let mut fading = readings.iter().filter(|reading| reading.0 < 1.2);
    assert!(fading.all(|reading| reading.1.is_none_or(|hz| cents(hz / 3000.0).abs() < 1.0)));
    assert!(worst(&readings[..15], 0.15, 3000.0) < 1.0);
    assert!(worst(&readings, 1.35, 1500.0) < 1.0);

    let cycles = |t: f64| 1500.0 * (t + t.min(0.5));
    let softer = shaped(harmonics(&[1.0], 2.0, cycles), |t| {
        if t < 0.5 { 1.0 } else { 0.1 }
    });
    assert!(worst(&listen(&softer, &[]), 1.7, 1500.0) < 1.0);
}
