//! The drive adds harmonics and little loudness, and is nothing at 0 dB.

use super::*;

const OPEN: &str = "filter_mode=hp cutoff=20";

#[test]
fn a_filter_that_is_off_has_no_drive_and_no_model() {
    let play = |settings: &str| Synth::new(settings).on(60).play(0.05);
    assert_eq!(
        play(""),
        play("filter_drive=20 filter_model=comb filter2_drive=9 filter2_model=ladder")
    );
}

#[test]
fn the_harmonics_rise_steadily_from_nothing() {
    let third_db = |drive: f64| {
        let harmonics = harmonics(&mut sines(&format!("{OPEN} filter_drive={drive}")));
        db(harmonics[2] / harmonics[0])
    };
    let levels = [0.0, 0.01, 0.1, 1.0, 3.0, 6.0, 12.0, 30.0].map(third_db);
    println!("{levels:.1?}");
    assert!(levels.is_sorted() && levels[0] < -130.0 && levels[1] < -75.0);
    // A square wave's third harmonic is a third of its first.
    assert!((levels[7] - db(1.0 / 3.0)).abs() < 0.1);
}

#[test]
fn the_loudness_is_roughly_kept() {
    for (sound, most_db) in [
        ("", 0.6),
        ("osc1_shape=sine", 2.0),
        ("unison=7", 1.0),
        ("osc1_shape=pulse", 5.0),
    ] {
        let level = |drive: u8| {
            rms(&Synth::new(&format!("{OPEN} {sound} filter_drive={drive}"))
                .on(57)
                .play(1.0))
        };
        let changes = [3, 9, 18, 30].map(|drive| db(level(drive) / level(0)));
        println!("{sound}: {changes:.2?}");
        assert!(
            changes.iter().all(|change| change.abs() < most_db),
            "{sound}"
        );
    }
}

#[test]
fn a_lopsided_wave_leaves_no_dc() {
    let settings = "osc1_shape=pulse osc1_width=10 filter_mode=lp24 filter_drive=30";
    let samples = Synth::new(settings).on(PROBE_KEY).wait(0.5).play(0.05);
    let mean = samples.iter().map(|x| f64::from(*x)).sum::<f64>() / samples.len() as f64;
    assert!(mean.abs() < 1e-4 * rms(&samples), "{mean}");
}
