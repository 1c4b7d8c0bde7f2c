use super::*;
use crate::files::audio::wav::tests::{chunk, mono_file};
use crate::synth::drawing::Join;
use proptest::prelude::*;
use std::f64::consts::TAU;

fn sampled(length: usize, wave: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..length)
        .map(|n| wave(n as f64 / length as f64))
        .collect()
}

/// The fit of one cycle, and its error.
fn fit(cycle: &[f64]) -> (Drawing, f64) {
    let source = Source {
        name: String::new(),
        cycles: vec![cycle.into()],
        notes: Vec::new(),
    };
    let fit = source.fit(|| ());
    (fit.frames[0], fit.error_db)
}

fn import(bytes: &[u8], frame_length: Option<usize>) -> Result<Fit, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wave");
    std::fs::write(&path, bytes).unwrap();
    let source = Source::read(&path, frame_length).map_err(|error| error.to_string())?;
    Ok(source.fit(|| ()))
}

/// Frame `k` is harmonic `1 + k % 3`, at a level of its own.
fn harmonic(frame: usize, x: f64) -> f64 {
    (TAU * (1 + frame % 3) as f64 * x).sin() / (1.0 + 0.01 * frame as f64)
}

fn table(frames: usize, length: usize) -> Vec<f64> {
    let frame = |frame| sampled(length, |x| 0.5 * harmonic(frame, x));
    (0..frames).flat_map(frame).collect()
}

fn wav(samples: &[f64], chunks: &[Vec<u8>]) -> Vec<u8> {
    mono_file(
        &samples.iter().map(|y| *y as f32).collect::<Vec<_>>(),
        chunks,
    )
}

fn surge(frames: u16, length: u32, flags: u16) -> Vec<u8> {
    let samples = table(frames.into(), length as usize).into_iter();
    let bytes = |y: f64| match flags & 4 {
        0 => (y as f32).to_le_bytes().to_vec(),
        _ => ((y * 32_767.0).round() as i16).to_le_bytes().to_vec(),
    };
    let data: Vec<u8> = samples.flat_map(bytes).collect();
    let (count, flags) = (frames.to_le_bytes(), flags.to_le_bytes());
    [b"vawt", &length.to_le_bytes()[..], &count, &flags, &data].concat()
}

fn assert_holds(fit: &Fit, frames: &[usize]) {
    assert_eq!(fit.frames.len(), frames.len(), "{}", fit.report);
    for (drawing, frame) in fit.frames.iter().zip(frames) {
        let miss = |x| drawing.level_at(x) - harmonic(*frame, x);
        let is_close = sampled(300, miss).iter().all(|miss| miss.abs() < 0.004);
        assert!(is_close, "frame {frame}: {}", fit.report);
    }
}

#[test]
fn each_kind_of_table_gives_its_frames_at_their_own_levels() {
    let clm = |text: &str| [chunk(b"clm ", text.as_bytes())];
    let srge = [chunk(b"srge", &[1, 0, 0, 0, 0, 2, 0, 0])];
    for (bytes, frame_length) in [
        (
            wav(&table(4, 2048), &clm("<!>2048 01000000 wavetable")),
            None,
        ),
        (wav(&table(4, 256), &clm("<!>256")), None),
        (wav(&table(4, 512), &srge), None),
        (wav(&table(4, 2048), &[]), None),
        (wav(&table(4, 600), &[]), Some(600)),
        (surge(4, 256, 0), None),
        (
            [surge(4, 1024, 4 | 16), b"<wtmeta/>".repeat(300)].concat(),
            None,
        ),
    ] {
        let fit = import(&bytes, frame_length).unwrap();
        assert_holds(&fit, &[0, 1, 2, 3]);
        assert!(fit.error_db < -65.0, "{}", fit.report);
        assert!(fit.report.starts_with("Fitted wave as 4 frames"));
    }
}

#[test]
fn a_long_table_is_thinned_evenly_from_its_first_frame_to_its_last() {
    let fit = import(&surge(127, 128, 0), None).unwrap();
    assert_holds(&fit, &(0..127).step_by(2).collect::<Vec<_>>());
    assert!(
        fit.report
            .ends_with("Its 127 frames were thinned evenly to 64.")
    );
}

#[test]
fn noisy_frames_leave_the_others_near_full_scale() {
    let noise = (0..63 * 256_u32).map(|n| 0.5 * f64::from(n * n % 1009).sin());
    let samples: Vec<f64> = table(1, 256).into_iter().chain(noise).collect();
    let fit = import(&wav(&samples, &[]), Some(256)).unwrap();
    assert!(fit.frames[0].level_at(0.25) > 0.86, "{}", fit.report);
}

#[test]
fn a_cut_table_keeps_its_whole_frames_and_says_so() {
    let fit = import(&surge(4, 256, 0)[..12 + 4 * 800], None).unwrap();
    assert_holds(&fit, &[0, 1, 2]);
    assert!(fit.report.contains("cut short of the 4 frames"));
    assert!(fit.report.contains("The last 32 samples"));
}

#[test]
fn a_long_single_cycle_is_told_from_a_short_table() {
    let count = |samples: &[f64]| import(&wav(samples, &[]), None).unwrap().frames.len();
    let sine = |x: f64| 0.5 * (TAU * x).sin();
    assert_eq!(count(&sampled(4096, sine)), 1);
    assert_eq!(count(&sampled(8192, |x| x - 0.5)), 1);
    assert_eq!(count(&sampled(4096, |x| 0.5 * f64::from(x < 0.5))), 1);
    assert_eq!(count(&sampled(2048, |x| x - 0.5).repeat(2)), 2);
    assert_eq!(
        count(&[sampled(2048, sine), sampled(2048, |x| -sine(x))].concat()),
        2
    );
    assert_eq!(count(&[vec![0.0; 2048], sampled(2048, sine)].concat()), 2);
}

#[test]
fn a_saw_keeps_its_vertical_edge_and_needs_two_points() {
    for (length, shift) in [(600, 0.5), (2048, 0.0), (4096, 0.37)] {
        let fit @ (drawing, error_db) = fit(&sampled(length, |x| (x + shift).fract()));
        let [top, bottom] = drawing.points() else {
            panic!("{fit:?}");
        };
        assert_eq!(top.x, bottom.x);
        assert!(
            top.y > 0.99 && bottom.y < -0.99 && error_db < -90.0,
            "{fit:?}"
        );
    }
}

#[test]
fn pulses_and_staircases_become_steps() {
    let pulse = sampled(600, |x| f64::from(x < 0.25));
    let stairs = sampled(512, |x| (32.0 * x).floor() * 7.0 % 17.0);
    for (cycle, steps) in [(pulse, 2), (stairs, 32)] {
        let fit @ (drawing, error_db) = fit(&cycle);
        let joins: Vec<Join> = drawing.points().iter().map(|point| point.join).collect();
        assert_eq!(joins, vec![Join::Step; steps]);
        assert!(error_db < -100.0, "{fit:?}");
    }
}

#[test]
fn a_smooth_wave_is_followed_between_its_samples_too() {
    let fit @ (drawing, error_db) = fit(&sampled(256, |x| (TAU * x).sin()));
    assert!(error_db < -70.0 && drawing.points().len() <= 12, "{fit:?}");
    for x in sampled(1000, |x| x) {
        assert!((drawing.level_at(x) - (TAU * x).sin()).abs() < 2e-3, "{x}");
    }
}

#[test]
fn the_reported_error_is_what_the_segments_cannot_follow() {
    // Harmonic 900 lies 40 dB down, and 128 cubics can follow at most a seventh of its cycles.
    let wave = |x: f64| (TAU * x).sin() + 0.01 * (900.0 * TAU * x).sin();
    let (_, error_db) = fit(&sampled(4096, wave));
    assert!((-40.7..-39.7).contains(&error_db), "{error_db}");
}

#[test]
fn channels_in_opposite_phase_do_not_cancel() {
    assert_eq!(
        source::mono(&[vec![1.0, -1.0], vec![-1.0, 1.0]]),
        [1.0, -1.0]
    );
    assert_eq!(
        source::mono(&[vec![0.0, 0.0], vec![-1.0, 1.0]]),
        [-0.5, 0.5]
    );
}

#[test]
fn what_is_no_wave_is_refused_in_words() {
    let mut infinite = surge(2, 64, 0);
    infinite[16..20].copy_from_slice(&f32::NAN.to_le_bytes());
    for (bytes, cause) in [
        (wav(&[0.0; 600], &[]), "the file is silent"),
        (
            wav(&[0.1; 48_000], &[]),
            "48000 samples are neither one cycle",
        ),
        (
            wav(&table(1, 600), &[chunk(b"clm ", b"<!>0")]),
            "16,384 samples, not 0",
        ),
        (surge(2, 64, 1), "marked as a sample"),
        (surge(1025, 2, 0), "up to 1,024 frames, not 1025"),
        (surge(2, 64, 0)[..10].into(), "ends within its header"),
        (surge(2, 64, 0)[..52].into(), "ends after 10 samples"),
        (infinite, "sample 2 is not a finite number"),
    ] {
        let message = import(&bytes, None).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(crate::files::audio::wav::tests::seeded(60))]

    #[test]
    fn any_cycle_gives_a_legal_wave_that_is_better_than_none(
        levels in prop::collection::vec(-3..=3, 2..200),
    ) {
        let cycle: Vec<f64> = levels.iter().map(|level| f64::from(*level)).collect();
        let limit_db = if cycle.len() <= 128 { -60.0 } else { -3.0 };
        prop_assert!(fit(&cycle).1 < limit_db);
    }

    #[test]
    fn a_damaged_surge_table_gets_one_line_or_a_finite_error(
        edits in prop::collection::vec((4..60_usize, any::<u8>()), 1..4),
    ) {
        let mut bytes = surge(3, 16, 0);
        edits.into_iter().for_each(|(offset, byte)| bytes[offset] = byte);
        crate::files::fuzzing::table(&bytes);
        if let Ok(fit) = import(&bytes, None) {
            prop_assert!(fit.error_db < 0.0, "{}", fit.report);
        }
    }
}
