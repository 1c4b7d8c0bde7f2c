//! Each model does what the manual says, and does not alias.

use super::*;

/// A saw's aliasing.
fn aliasing(rate_hz: f64, settings: String, key: u8) -> (String, f64) {
    let tone = Synth::at(rate_hz, &settings)
        .on(key)
        .wait(0.25)
        .tone(equal_hz(key.into()));
    (
        format!("{settings}, key {key} at {rate_hz} Hz"),
        tone.alias_db,
    )
}

#[test]
fn the_ladder_does_not_alias_at_any_drive_resonance_or_cutoff() {
    let mut figures = Vec::new();
    for (rate_hz, key, mode) in [
        (44_100.0, 96, "lp24"),
        (44_100.0, 91, "hp"),
        (48_000.0, 96, "lp12"),
    ] {
        for (cutoff, drive) in ["2.1k", "6.3k", "16k"]
            .iter()
            .flat_map(|hz| [0, 9, 30].map(|db| (hz, db)))
        {
            let settings = format!(
                "filter_model=ladder filter_mode={mode} resonance=85 cutoff={cutoff} filter_drive={drive}"
            );
            figures.push(aliasing(rate_hz, settings, key));
        }
    }
    check(figures, -120.0);
}

#[test]
fn the_other_models_do_not_alias_when_driven() {
    let cases = [
        "filter_mode=lp12 cutoff=16k",
        "filter_mode=hp cutoff=4k",
        "filter_model=comb filter_mode=lp12 cutoff=2093",
        "filter_model=comb filter_mode=hp cutoff=700",
        "filter_model=formant filter_mode=lp12 cutoff=2k",
        "filter_model=formant filter_mode=hp cutoff=1k",
    ];
    let figures = cases.iter().flat_map(|case| {
        [(44_100.0, 30), (48_000.0, 9)].map(|(rate_hz, drive)| {
            aliasing(
                rate_hz,
                format!("{case} resonance=70 filter_drive={drive}"),
                96,
            )
        })
    });
    check(figures, -120.0);
}

#[test]
fn a_quiet_sound_follows_each_models_transfer_function() {
    let mut figures = Vec::new();
    for (rate_hz, cutoff, resonance) in [(44_100.0, 5_300, 80), (96_000.0, 610, 35)] {
        let dry = harmonics(&mut Synth::at(rate_hz, "osc1_level=1"));
        for (model, mode) in MODELS
            .iter()
            .flat_map(|model| MODES.map(|mode| (model, mode)))
        {
            let settings = format!(
                "osc1_level=1 filter2_model={model} filter2_mode={mode} filter2_cutoff={cutoff} \
                filter2_resonance={resonance}"
            );
            let mut synth = Synth::at(rate_hz, &settings);
            let values = synth.engine.settings.values;
            let expected = |hz| response::of_filter(&values, 1, rate_hz, hz);
            figures.push((settings, error_db(&mut synth, &dry, expected)));
        }
    }
    check(figures, 0.1);
}

/// Four poles at the cutoff give it a quarter, and the loop adds `|1 + k/(1 + j)| / (1 − k/4)` times that.
#[test]
fn the_ladder_has_its_textbook_peak_and_keeps_its_bass() {
    let dry = harmonics(&mut Synth::new("osc1_level=1"));
    for (resonance, peak) in [(0, 0.25), (50, 5_f64.sqrt() / 2.0)] {
        let ladder =
            format!("filter_model=ladder filter_mode=lp24 cutoff=8800 resonance={resonance}");
        let wet = harmonics(&mut Synth::new(&format!("osc1_level=1 {ladder}")));
        assert!(db(wet[39] / dry[39] / peak).abs() < 0.1, "{resonance}");
    }
    let bass = |settings: &str| rms(&sines(settings).on(33).wait(0.2).play(0.2));
    for resonance in [0, 50, 85] {
        let ladder =
            format!("filter_model=ladder filter_mode=lp24 cutoff=1k resonance={resonance}");
        assert!(db(bass(&ladder) / bass("")).abs() < 0.3, "{resonance}");
    }
}

const TRACKING: &str = "osc1_level=0 resonance=100 key_track=100 cutoff=261.6256 volume=0";

#[test]
fn the_ladder_sings_in_tune_and_at_one_level_from_the_start_of_a_note_to_its_end() {
    for (key, rate_hz) in [
        (36, 44_100.0),
        (57, 192_000.0),
        (79, 48_000.0),
        (96, 44_100.0),
    ] {
        let hz = equal_hz(key.into());
        let mut synth = Synth::at(
            rate_hz,
            &format!("{TRACKING} filter_model=ladder filter_mode=lp24"),
        );
        let first = peak(&synth.on(key).wait(0.01).play(0.02));
        let error = cents(synth.tone(hz).hz, hz);
        let last = peak(&synth.play(0.02));
        println!("Key {key}: {error:.3} cents, and a peak of {first:.3} and then {last:.3}");
        assert!(error.abs() < 2.0, "key {key}");
        assert!(
            db(first / 0.5).abs() < 0.5 && db(last / 0.5).abs() < 0.5,
            "key {key}"
        );
        assert!(synth.off(key).is_silent());
    }
}

#[test]
fn a_silent_ladder_begins_to_sing_when_its_resonance_is_raised() {
    let mut synth = Synth::new(&format!(
        "{TRACKING} filter_model=ladder filter_mode=lp24 resonance=85"
    ));
    assert!(peak(&synth.on(60).play(0.2)) < 1e-12);
    assert!(db(peak(&synth.set("resonance=100").wait(0.3).play(0.02)) / 0.5).abs() < 0.5);
}

#[test]
fn the_comb_turns_a_burst_of_noise_into_a_note_in_tune() {
    let burst = "mod1_source=mod_env mod1_target=noise_level mod1_amount=100 mod_decay=0.02";
    for (key, mode) in [36, 62, 96]
        .iter()
        .flat_map(|key| MODES.map(|mode| (*key, mode)))
    {
        let hz = equal_hz(key.into());
        let comb = format!("{TRACKING} {burst} filter_model=comb filter_mode={mode}");
        let samples = Synth::at(44_100.0, &comb)
            .on(key)
            .wait(0.03)
            .play(100.0 / hz);
        let error = cents(
            spectrum::measure_tone(&samples, 44_100.0, hz).unwrap().hz,
            hz,
        );
        let power = spectrum::power(&samples);
        let second_db = 0.5 * db(power[200] / power[100]);
        println!("Key {key}, {mode}: {error:.3} cents, and a second harmonic of {second_db:.0} dB");
        assert!(error.abs() < 0.5, "key {key}, {mode}");
        assert_eq!(
            second_db < -80.0,
            matches!(mode, "bp" | "hp"),
            "key {key}, {mode}"
        );
    }
}

#[test]
fn a_note_on_the_combs_teeth_settles_at_a_bounded_level() {
    for (key, sound) in [
        (48, "osc1_level=100"),
        (
            96,
            "osc1_level=100 osc1_shape=pulse sub_level=100 sub_octave=0",
        ),
    ] {
        let comb = format!("{TRACKING} {sound} filter_model=comb filter_mode=lp12");
        let mut synth = Synth::new(&comb);
        let first = rms(&synth.on(key).wait(0.8).play(0.4));
        let last = rms(&synth.wait(0.37).play(0.4));
        println!("Key {key}: {first:.3} and then {last:.3}");
        assert!(
            db(first / last).abs() < 0.05 && (0.5..2.0).contains(&last),
            "key {key}"
        );
    }
}

/// Peterson and Barney's men say "hod" with formants at 730 and 1,090 Hz, and "heed" at 270 and 2,290.
#[test]
fn the_cutoff_chooses_the_vowel() {
    for (cutoff, formants) in [("1k", [730.0, 1_090.0]), ("4k", [270.0, 2_290.0])] {
        let synth = Synth::new(&format!(
            "filter_model=formant filter_mode=lp12 resonance=60 cutoff={cutoff}"
        ));
        let gain =
            |hz: f64| response::of_filter(&synth.engine.settings.values, 0, RATE_HZ, hz).norm();
        let is_peak = |hz: &f64| gain(*hz) > gain(hz - 1.0).max(gain(hz + 1.0));
        let peaks = Vec::from_iter((100..3_000).map(f64::from).filter(is_peak));
        for (found, expected) in [peaks[0], peaks[1]].into_iter().zip(formants) {
            assert!((found / expected - 1.0).abs() < 0.03, "{peaks:?}");
        }
    }
}
