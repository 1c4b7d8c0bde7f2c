//! Pitch, level, time and cleanliness through the whole engine.

use super::*;
use crate::filter::{Family, LowPass};
use crate::oscillator::{Oscillator, Wave};
use crate::synth::params::Values;
use crate::synth::patch::Patch;
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::wavetable::Wavetable;
use crate::synth::{filters::response, params::Main, probe};

#[test]
fn every_shape_is_clean_and_in_tune_with_and_without_sync() {
    for shape in [
        "saw",
        "pulse osc1_width=10",
        "triangle",
        "parabola",
        "sine",
        "custom osc1_morph=40",
    ] {
        for (sync, limit_db) in [(1.0, -131.0), (2.37, -141.0)] {
            for key in [45, 69, 108] {
                let hz = equal_hz(key.into());
                let tone = Synth::new(&format!("osc1_shape={shape} osc1_sync={sync}"))
                    .on(key)
                    .tone(hz);
                assert!(
                    tone.alias_db < limit_db && cents(tone.hz, hz).abs() < 0.001,
                    "{shape}, sync {sync}: {tone:?}"
                );
            }
        }
    }
}

#[test]
fn a_pulse_from_two_saws_is_the_pulse_and_has_no_dc() {
    for sync in [1.0, 1.5] {
        let mut pulse = Oscillator::new(
            Wave::pulse(0.1),
            &LowPass::new(Family::Elliptic, 16, RATE_HZ).unwrap(),
        );
        pulse.set_sync(sync);
        let mut expected = vec![0.0; 60_000];
        pulse.render(&mut expected);
        let actual = Synth::new(&format!(
            "osc1_shape=pulse osc1_width=10 osc1_sync={sync} volume=0 phase=retrigger"
        ))
        .on(69)
        .play(1.25);
        assert!(
            actual
                .iter()
                .zip(expected)
                .skip(1_000)
                .all(|(actual, expected)| (actual - expected).abs() < 1e-5)
        );
        assert!(
            (actual[12_000..].iter().map(|x| f64::from(*x)).sum::<f64>() / 48_000.0).abs() < 1e-6
        );
    }
}

#[test]
fn the_morph_is_the_exact_blend_of_its_two_waves() {
    let play = |morph: u8| {
        let mut synth = Synth::new(&format!(
            "osc1_shape=custom osc1_morph={morph} phase=retrigger"
        ));
        synth.engine.set_drawings(
            &[(); _].map(|()| Wavetable::pair(Drawing::pulse(0.3), Drawing::parabola())),
        );
        synth.on(70).play(0.05)
    };
    let (a, b, blend) = (play(0), play(100), play(25));
    assert!(
        rms(&a) > 0.05
            && a.iter()
                .zip(b)
                .zip(blend)
                .all(|((a, b), blend)| (0.75 * a + 0.25 * b - blend).abs() < 1e-6)
    );
}

#[test]
fn a_note_starts_and_releases_on_its_own_sample() {
    let play = |delay: u32, held: u32| {
        let mut synth = Synth::new("");
        let mut samples = synth
            .wait(f64::from(delay) / RATE_HZ)
            .on(60)
            .play(f64::from(held) / RATE_HZ);
        samples.extend(synth.off(60).play(0.01));
        samples
    };
    assert_eq!(play(13, 1_005), play(0, 1_005));
    assert_ne!(play(13, 1_005)[1], 0.0);
    let first_difference = play(13, 1_005)
        .iter()
        .zip(play(13, 2_000))
        .position(|(a, b)| *a != b);
    assert_eq!(first_difference, Some(1_005));
}

#[test]
fn pitch_envelope_times_and_beats_are_the_same_at_any_rate() {
    let measure = |rate_hz: f64| {
        let mut synth = Synth::at(
            rate_hz,
            "osc1_shape=sine amp_attack=0.2 amp_release=0.3 phase=retrigger",
        );
        let attack = rms(&synth.on(81).wait(0.05).play(0.1));
        assert!(cents(synth.tone(880.0).hz, 880.0).abs() < 0.001);
        let release = synth
            .off(81)
            .play(0.4)
            .iter()
            .rposition(|sample| *sample != 0.0)
            .unwrap() as f64
            / rate_hz;
        assert!((release - 0.3).abs() < 3.0 / rate_hz, "{release}");
        // Two copies at ±50 cents: the sharper one is 50 cents up.
        synth.set("unison=2 detune=50 spread=100").on(81).wait(0.25);
        let sharper = spectrum::measure_tone(&synth.stereo(0.5)[1], rate_hz, 880.0).unwrap();
        assert!(
            (cents(sharper.hz, 880.0) - 50.0).abs() < 0.001,
            "{sharper:?}"
        );
        attack
    };
    let attacks = [44_100.0, 48_000.0, 96_000.0, 12_345.678].map(measure);
    assert!(
        attacks
            .iter()
            .all(|attack| db(attack / attacks[0]).abs() < 0.02),
        "{attacks:?}"
    );
}

#[test]
fn spread_widens_the_unison_at_the_same_loudness() {
    let single = rms(&Synth::new("").on(69).play(1.0));
    for copies in [2, 5, 16] {
        let [left, right] = Synth::new(&format!("unison={copies} detune=40 spread=100"))
            .on(69)
            .stereo(6.0);
        assert!(
            [&left, &right]
                .iter()
                .all(|side| db(rms(side) / single).abs() < 0.5),
            "{copies}"
        );
        let difference: Vec<f32> = left
            .iter()
            .zip(right)
            .map(|(left, right)| left - right)
            .collect();
        assert!(rms(&difference) > 0.5 * single, "{copies}");
    }
}

#[test]
fn the_tone_filter_has_its_textbook_gains_and_its_plot_agrees() {
    // At the cutoff, and two octaves above it.
    for (mode, expected_db) in [
        ("lp12", [-3.01, -24.1]),
        ("lp24", [-3.01, -48.2]),
        ("bp", [0.0, -9.05]),
        ("hp", [-3.01, 0.0]),
    ] {
        for (key, expected_db) in [(45, expected_db[0]), (69, expected_db[1])] {
            let level = |filter: &str| {
                rms(&Synth::new(&format!("osc1_shape=sine cutoff=110 {filter}"))
                    .on(key)
                    .wait(0.5)
                    .play(0.5))
            };
            let plain_db = db(level(&format!("filter_mode={mode}")) / level(""));
            assert!(
                (plain_db - expected_db).abs() < 0.05,
                "{mode}, key {key}: {plain_db}"
            );

            let resonant = Synth::new(&format!("cutoff=110 filter_mode={mode} resonance=60"));
            let values: &Values = &resonant.engine.settings.values;
            let heard_db = db(level(&format!("filter_mode={mode} resonance=60")) / level(""));
            assert!(
                (response::db(response::of_filter(
                    values,
                    0,
                    RATE_HZ,
                    equal_hz(key.into())
                )) - heard_db)
                    .abs()
                    < 0.05,
                "{mode}"
            );
        }
    }
}

#[test]
fn full_key_tracking_gives_every_key_the_same_gain() {
    let level = |key| {
        rms(
            &Synth::new("osc1_shape=sine filter_mode=lp24 cutoff=200 key_track=100")
                .on(key)
                .wait(0.2)
                .play(1.0),
        )
    };
    assert!(db(level(45) / level(81)).abs() < 0.05);
}

#[test]
fn the_filter_survives_a_cutoff_past_nyquist_at_full_resonance_and_recovers() {
    for mode in ["lp12", "lp24", "bp", "hp"] {
        let calm = format!("filter_mode={mode} resonance=100 cutoff=2k phase=retrigger");
        let wild = "cutoff=20k lfo1_shape=square lfo1_rate=40 mod1_source=lfo1 mod1_target=cutoff mod1_amount=100";
        let mut synth = Synth::new(&format!("{calm} {wild}"));
        assert!(
            synth
                .on(57)
                .play(1.0)
                .iter()
                .all(|sample| sample.abs() < 4.0),
            "{mode}"
        );
        let after = synth.set("cutoff=2k mod1_amount=0").wait(1.0).play(0.1);
        let untouched = Synth::new(&calm).on(57).wait(2.0).play(0.1);
        assert!(
            after
                .iter()
                .zip(untouched)
                .all(|(after, untouched)| (after - untouched).abs() < 1e-6),
            "{mode}"
        );
    }
}

#[test]
fn the_highest_notes_are_finite_and_clean() {
    for shape in ["saw", "pulse", "sine", "custom osc1_morph=50"] {
        let patch = format!("osc1_shape={shape} osc1_sync=16");
        let up = Event::PitchBend {
            channel: 0,
            value: 16_383,
        };
        // Above hearing there is nothing to hear.
        let above = Synth::new(&format!("{patch} osc1_octave=2 unison=16"))
            .send(up)
            .on(127)
            .wait(0.1)
            .play(0.1);
        assert!(db(rms(&above)) < -140.0, "{shape}");
        // A whole-number ratio would have no harmonic in the band to measure against.
        let tone = Synth::new(&format!("{patch} osc1_sync=15.6"))
            .send(up)
            .on(127)
            .tone(equal_hz(129.0));
        assert!(tone.alias_db < -120.0, "{shape}: {tone:?}");
    }
}

#[test]
fn a_glide_from_the_filter_to_additive_synthesis_and_back_keeps_its_level() {
    // A synced sine changes over at about 500 Hz. Ratio 2 is a plain sine.
    let mut synth = Synth::new("osc1_shape=sine osc1_sync=2 voice_mode=legato glide=0.5 volume=0");
    let mut samples = synth.on(57).wait(0.1).on(93).play(0.6);
    samples.extend(synth.off(93).play(0.6));
    for window in samples.chunks(128) {
        let peak = window
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        assert!((peak - 1.0).abs() < 0.03, "{peak}");
    }
}

#[test]
fn a_tempo_lfo_follows_the_song_position() {
    let mut synth = Synth::new(
        "lfo1_shape=square lfo1_sync=1/4 mod1_source=lfo1 mod1_target=level mod1_amount=100",
    );
    synth.engine.set_transport(90.0, Some(16.5));
    let samples = synth.on(69).play(1.0);
    // Half a beat is 16,000 samples: low, high, low.
    let levels: Vec<_> = samples
        .chunks(16_000)
        .map(|half| rms(&half[1_500..15_800]) > 0.01)
        .collect();
    assert_eq!(levels, [false, true, false]);
}

#[test]
fn a_plotted_cycle_is_the_shaped_wave() {
    let settings =
        "osc1_shape=sine osc1_shaper=clip osc1_drive=6.0206 osc2_shape=saw osc2_octave=1 ring=100";
    let values = Synth::new(settings).engine.settings.values;
    let cycle = probe::Cycle::new(
        &Patch {
            values,
            ..Patch::default()
        },
        0,
    );
    for x in [0.03, 0.2, 0.55, 0.9] {
        let expected = (2.0 * (std::f64::consts::TAU * x).sin()).clamp(-1.0, 1.0)
            * (2.0 * (2.0 * x).fract() - 1.0);
        assert!((cycle.level_at(x) - expected).abs() < 1e-5, "{x}");
    }
}

#[test]
fn the_probe_measures_fm_at_the_nearest_whole_ratio() {
    for (shift, fundamental_hz) in [
        ("osc2_octave=1 osc2_semitone=8", 500.0),
        ("osc2_octave=-2 osc2_fine=30", 125.0),
    ] {
        let values = Synth::new(&format!("fm=40 osc2_shape=sine {shift}"))
            .engine
            .settings
            .values;
        let probe = probe::steady_tone(
            &Patch {
                values,
                ..Patch::default()
            },
            RATE_HZ,
            500.0,
            1 << 16,
        )
        .unwrap();
        let tone = spectrum::measure_tone(&probe.ours, RATE_HZ, probe.hz).unwrap();
        assert!(
            cents(probe.hz, fundamental_hz).abs() < 0.01 && tone.alias_db < -125.0,
            "{tone:?}"
        );
    }
}

#[test]
fn the_probe_shows_what_the_filter_removes() {
    let mut patch = Patch::default();
    patch.values.set(Main::Unison, 7.0);
    let probe = probe::steady_tone(&patch, RATE_HZ, 1_234.5, 16_384).unwrap();
    let [ours, naive] = [&probe.ours, &probe.naive]
        .map(|samples| spectrum::measure_tone(samples, RATE_HZ, probe.hz).unwrap());
    assert!(
        ours.alias_db < -125.0
            && naive.alias_db > -20.0
            && db(rms(&probe.ours) / rms(&probe.naive)).abs() < 0.3
    );
}
