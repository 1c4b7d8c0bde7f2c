//! A shape that moves leaves nothing below the notes.

use super::*;

/// The power below a frequency against the whole, in dB, over one second.
fn share_below_db(samples: &[f32], top_hz: usize) -> f64 {
    // Hann's window is narrow enough to tell 15 Hz from A0.
    let len = samples.len();
    let window = |n: usize| (std::f64::consts::PI * n as f64 / len as f64).sin().powi(2);
    let mut input: Vec<f64> = (0..len)
        .map(|n| window(n) * f64::from(samples[n]))
        .collect();
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(len);
    let mut bins = fft.make_output_vec();
    fft.process(&mut input, &mut bins).unwrap();
    let power = |bins: &[num_complex::Complex64]| bins.iter().map(|x| x.norm_sqr()).sum::<f64>();
    10.0 * (power(&bins[..top_hz]) / power(&bins)).log10()
}

/// Drive at 18 ± 12 dB, or Warp at ±100% round its setting.
const MOTIONS: [&str; 4] = [
    "mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=40 lfo1_rate=2",
    "mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=40 lfo1_rate=6",
    "mod7_source=lfo1 mod7_target=osc1_warp mod7_amount=100 lfo1_rate=6",
    "mod7_source=mod_env mod7_target=osc1_drive mod7_amount=-60 mod_attack=0.4 mod_decay=1",
];

/// The worst figure of every warp with every shaper under every motion, and its settings.
fn worst(shapes: &[&str], key: u8, top_hz: usize) -> (f64, String) {
    let (mut synth, mut worst) = (
        Synth::new("osc1_drive=18 osc1_warp=60"),
        (f64::MIN, String::new()),
    );
    for shape in shapes {
        for warp in ["off", "bend", "squeeze", "mirror", "skew"] {
            for shaper in ["off", "fold", "clip", "soft"] {
                for motion in MOTIONS {
                    let settings = format!(
                        "osc1_shape={shape} osc1_warp_mode={warp} osc1_shaper={shaper} {motion}"
                    );
                    synth.set(&settings).engine.reset();
                    let db = share_below_db(&synth.on(key).play(1.0), top_hz);
                    if db > worst.0 {
                        worst = (db, settings);
                    }
                }
            }
        }
    }
    println!(
        "key {key}, below {top_hz} Hz: {:.1} dB, {}",
        worst.0, worst.1
    );
    worst
}

#[test]
fn no_warp_or_shaper_rumbles_under_an_lfo_or_an_envelope() {
    for key in [21, 33, 57] {
        let (db, settings) = worst(&["saw", "sine", "pulse osc1_width=30"], key, 15);
        assert!(db < -33.0, "key {key}, {settings}: {db}");
    }
}

/// No subsonic filter could do this: under a fold the mean swings at up to 180 Hz.
#[test]
fn a_high_note_has_nothing_in_the_bass_either() {
    let (db, settings) = worst(&["saw", "pulse osc1_width=30"], 93, 100);
    assert!(db < -23.0, "{settings}: {db}");
}

#[test]
fn nor_do_copies_sync_fm_levels_and_waves_too_dense_to_integrate() {
    let fold = "osc1_warp_mode=bend osc1_warp=60 osc1_shaper=fold osc1_drive=18";
    let lfo = "lfo1_rate=6 mod7_source=lfo1 mod7_amount=40";
    for settings in [
        format!("{fold} mod7_target=osc1_drive unison=7"),
        format!("{fold} mod7_target=osc1_drive osc1_sync=2.37"),
        format!("{fold} mod7_target=osc1_drive osc1_sync=16"),
        format!("{fold} mod7_target=osc1_drive osc2_shape=sine fm=30 ring=30"),
        format!("{fold} mod7_target=osc1_sync osc1_sync=2"),
        format!("{fold} mod7_target=morph osc1_shape=custom osc1_morph=50"),
        format!("{fold} mod7_target=width osc1_shape=pulse"),
        "osc1_warp_mode=squeeze osc1_warp=100 mod7_target=osc1_level osc1_level=50".into(),
        "osc1_shape=sine osc2_shape=sine fm=40 mod7_target=fm".into(),
    ] {
        let samples = Synth::new(&format!("{lfo} {settings}")).on(45).play(1.0);
        let db = share_below_db(&samples, 15);
        println!("{db:.1} dB, {settings}");
        assert!(db < -40.0, "{settings}: {db}");
    }
}

#[test]
fn a0_loses_under_half_a_decibel_while_its_shape_moves_and_nothing_while_it_is_still() {
    // A clipped square is the same square, however Drive moves.
    let level_db = |settings: &str| {
        let wave = "osc1_shape=pulse osc1_shaper=clip osc1_drive=15 lfo1_rate=6";
        let samples = Synth::new(&format!("{wave} {settings}"))
            .on(21)
            .wait(1.0)
            .play(2.0);
        10.0 * spectrum::power(&samples)[55].log10()
    };
    let plain_db = level_db("osc1_shaper=off");
    let moving_db = level_db("mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=40");
    assert!((level_db("") - plain_db).abs() < 0.02);
    assert!(
        (-0.5..-0.3).contains(&(moving_db - plain_db)),
        "{}",
        moving_db - plain_db
    );
}
