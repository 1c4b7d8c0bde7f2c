//! The envelopes' delay, hold and curves, and the third envelope.

use super::*;
use crate::synth::params::Source;

/// The level that the manual gives, through a stage from one level to another.
fn curved(from: f64, to: f64, curve_percent: f64, progress: f64) -> f64 {
    let k = 0.12 * curve_percent;
    let share = if k == 0.0 {
        progress
    } else {
        (-k * progress).exp_m1() / (-k).exp_m1()
    };
    from + (to - from) * share
}

#[test]
fn each_stage_takes_its_time_to_the_sample_and_follows_its_curve() {
    // The times end within ticks, and the key is let go within one.
    let times = "amp_delay=0.0101 amp_attack=0.02 amp_hold=0.0052 amp_decay=0.03 amp_sustain=40 amp_release=0.02";
    let tone = "osc1_shape=pulse phase=retrigger";
    let plain = Synth::new(&format!("{tone} amp_attack=0.001"))
        .on(30)
        .play(0.11);
    for curves @ [attack, decay, release] in [
        [10.0, 50.0, 50.0],
        [-100.0, 0.0, 100.0],
        [100.0, -60.0, -100.0],
    ] {
        let mut synth = Synth::new(&format!(
            "{tone} {times} amp_attack_curve={attack} amp_decay_curve={decay} amp_release_curve={release}"
        ));
        let mut samples = synth.on(30).play(3_850.0 / RATE_HZ);
        samples.extend(synth.off(30).play(0.025));
        for (index, (sample, plain)) in samples.iter().zip(&plain).enumerate() {
            let level = match (index + 1) as f64 {
                ..=485.0 => 0.0,
                n @ ..=1_445.0 => curved(0.0, 1.0, attack, (n - 485.0) / 960.0),
                ..=1_695.0 => 1.0,
                n @ ..=3_135.0 => curved(1.0, 0.4, decay, (n - 1_695.0) / 1_440.0),
                ..=3_850.0 => 0.4,
                n => curved(0.4, 0.0, release, ((n - 3_850.0) / 960.0).min(1.0)),
            };
            let miss = f64::from(*sample) - level * f64::from(*plain);
            assert!(miss.abs() < 2e-5, "{curves:?}, sample {index}: {miss}");
        }
        assert!(!synth.engine.is_sounding());
    }
}

#[test]
fn a_key_that_is_let_go_within_the_delay_makes_no_sound_and_ends() {
    let mut synth = Synth::new("amp_delay=0.5 amp_release=5");
    let mut samples = synth.on(60).play(0.1);
    samples.extend(synth.off(60).play(0.01));
    assert!(samples.iter().all(|sample| *sample == 0.0));
    assert_eq!(synth.ended(), [note(0, 60)]);
}

#[test]
fn a_release_whose_curve_is_moved_still_ends_on_time() {
    // Slow at first and slow at last is the longest way down.
    let mut synth = Synth::new(
        "amp_release=0.1 amp_release_curve=100 mod1_source=amp_env mod1_target=amp_release_curve \
        mod1_amount=-100 mod2_source=amp_env mod2_target=amp_release_curve mod2_amount=-100",
    );
    let tail = synth.on(60).wait(0.05).off(60).play(0.3);
    let last = tail.iter().rposition(|sample| *sample != 0.0).unwrap();
    assert!((4_798..=4_800).contains(&last), "{last}");
}

#[test]
fn the_third_envelope_plays_as_the_mod_env_does_even_if_it_is_routed_late() {
    let shape = |env: &str| {
        format!(
            "{env}_delay=0.02 {env}_attack=0.05 {env}_hold=0.05 {env}_decay=0.2 {env}_sustain=30 \
            {env}_decay_curve=-40 {env}_release=0.1"
        )
    };
    for late_s in [0.0, 0.004, 0.03, 0.08, 0.15, 0.4] {
        let mut synth = Synth::new(&format!("amp_release=1 {} {}", shape("mod"), shape("env3")));
        synth
            .on(60)
            .wait(late_s)
            .set("mod1_source=env3 mod1_target=pan");
        let mut highest = 0.0_f32;
        for step in 0..60 {
            if step == 45 {
                synth.off(60);
            }
            let sources = synth.wait(0.01).engine.live().unwrap().sources;
            let [third, second] = [Source::Env3, Source::ModEnv].map(|env| sources[env as usize]);
            assert!(
                (third - second).abs() < 1e-5,
                "{late_s}, {step}: {third}, {second}"
            );
            highest = highest.max(third);
        }
        assert!(highest >= 0.3);
    }
}
