//! The corner limit: how few notes reach it, what happens past it, and lifting it.

use super::*;
use crate::synth::patch::Patch;
use crate::synth::probe::steady_tone;
use crate::synth::random::Random;

/// One copy of this passes the limit just below C7.
const DENSE: &str = "osc1_shape=custom osc1_sync=2.86 osc1_warp_mode=mirror osc1_warp=58 fm=83 osc2_shape=triangle \
    osc2_sync=2.42 osc2_shaper=fold osc2_drive=23";

fn alias_db(settings: &str, key: f64) -> f64 {
    let mut patch = Patch::default();
    parse(settings).for_each(|(param, value)| patch.values.set(param, value));
    let frames = (100.0 * RATE_HZ / equal_hz(key)).max(8_192.0) as usize;
    let probe = steady_tone(&patch, RATE_HZ, equal_hz(key), frames).unwrap();
    let tone = spectrum::measure_tone(&probe.ours, RATE_HZ, probe.hz);
    tone.unwrap().alias_db
}

/// Any shape, warp and shaper on two oscillators, with sync, FM and ring about half of the time.
fn random_patch(random: &mut Random) -> String {
    let mut settings = String::new();
    for number in [1, 2] {
        for (id, options) in [
            ("shape", "saw pulse triangle parabola sine custom"),
            ("warp_mode", "off bend squeeze mirror skew"),
            ("shaper", "off fold clip soft"),
        ] {
            let options = Vec::from_iter(options.split(' '));
            let option = options[random.bits() as usize % options.len()];
            settings += &format!("osc{number}_{id}={option} ");
        }
        for (id, low, high) in [
            ("width", 5.0, 95.0),
            ("morph", 0.0, 100.0),
            ("warp", -100.0, 100.0),
            ("drive", 0.0, 30.0),
        ] {
            settings += &format!(
                "osc{number}_{id}={:.0} ",
                low + (high - low) * random.unit()
            );
        }
        settings += &format!(
            "osc{number}_sync={:.2} ",
            (10.0 * random.unit() - 4.0).max(1.0)
        );
    }
    let [fm, ring] = [(); 2].map(|()| (100.0 * random.bipolar()).max(0.0));
    format!(
        "{settings}fm={fm:.0} ring={ring:.0} unison={}",
        1 + random.bits() % 16
    )
}

#[test]
fn few_random_patches_are_past_the_limit_and_none_aliases_without_it() {
    let (_shared_tables, mut random, mut past) = (Synth::new(""), Random(1), 0);
    for _ in 0..100 {
        let (settings, key) = (random_patch(&mut random), (36 + random.bits() % 61) as f64);
        let limited_db = alias_db(&settings, key);
        if limited_db > -120.0 {
            let lifted_db = alias_db(&format!("{settings} corner_limit=off"), key);
            println!("{limited_db:.0} dB, or lifted {lifted_db:.0} dB, on key {key}: {settings}");
            // A fold can bring a pulse's two levels together. Rounding then stands out from what is left.
            let is_faint = rms(&Synth::new(&settings).on(key as u8).wait(0.3).play(0.02)) < 0.003;
            assert!(lifted_db < if is_faint { -98.0 } else { -125.0 });
            past += 1;
        }
    }
    assert!((1..=4).contains(&past), "{past}");
}

#[test]
fn just_past_the_limit_most_of_a_note_is_still_cut() {
    let figures = [92.0, 96.0, 102.0].map(|key| alias_db(DENSE, key));
    let [under, just_past, far_past] = figures;
    assert!(
        under < -125.0 && just_past < -25.0 && far_past < -19.0,
        "{figures:?}"
    );
}

#[test]
fn the_engine_counts_notes_past_the_limit_unless_that_is_lifted_for_all_or_for_bounces() {
    for (limit, key, is_offline, is_past) in [
        ("on", 72, false, false),
        ("on", 100, true, true),
        ("live", 100, false, true),
        ("live", 100, true, false),
        ("off", 100, false, false),
    ] {
        let mut synth = Synth::new(&format!("{DENSE} corner_limit={limit}"));
        synth.engine.set_offline(is_offline);
        synth.on(key).wait(0.02);
        assert_eq!(
            synth.engine.corner_overruns() > 0,
            is_past,
            "{limit}, key {key}"
        );
    }
    let values = Synth::new(DENSE).engine.settings.values;
    assert_eq!(values.sources_of_corners(), "FM, Drive, Sync or Warp");
}
