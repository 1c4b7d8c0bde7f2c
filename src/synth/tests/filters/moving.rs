//! The filters while their knobs and switches move.

use super::super::clicks::worst_db;
use super::super::motion::side_tones_db;
use super::*;
use crate::synth::params::{FILTERS, Filter, Main, SENDERS, Sender};
use crate::synth::random::Random;
use std::sync::OnceLock;

/// C7 is the LFO's 351st harmonic, so the ideal sound repeats with the LFO, however wild it is, and
/// holds only multiples of its rate. Neither the control rate nor the sample rate is such a multiple.
/// So what they add falls between those lines.
fn beyond_the_ideal_db(settings: &str) -> f64 {
    const CYCLES: usize = 48;
    static ANALYZER: OnceLock<spectrum::Analyzer> = OnceLock::new();
    let lfo_hz = equal_hz(96.0) / 351.0;
    let mut synth = Synth::new(&format!("{settings} lfo1_rate={lfo_hz} mod1_source=lfo1"));
    let samples = synth.on(96).wait(1.0).play(8.0);
    let power = ANALYZER
        .get_or_init(|| spectrum::Analyzer::new(samples.len()))
        .power(&samples);
    let mut sums = [0.0; 2];
    for (bin, power) in power.iter().enumerate().take(8 * 20_000).skip(8 * 20) {
        let lines = bin as f64 / 8.0 / lfo_hz;
        sums[usize::from((lines - lines.round()).abs() > 10.0 / CYCLES as f64)] += power;
    }
    0.5 * db(sums[1] / sums[0])
}

#[test]
fn cutoff_resonance_and_drive_under_an_lfo_add_nothing_to_the_ideal_sound() {
    let figure = |model| {
        let settings = format!(
            "filter_model={model} filter_mode=lp24 cutoff=3k resonance=45 filter_drive=15 \
            mod1_target=cutoff mod1_amount=20 mod2_source=lfo1 mod2_target=resonance mod2_amount=35 \
            mod3_source=lfo1 mod3_target=filter_drive mod3_amount=-45"
        );
        (String::from(model), beyond_the_ideal_db(&settings))
    };
    check(MODELS.map(figure), -120.0);
    // The measure can fail: a low order of the anti-alias filter lets aliases through.
    assert!(beyond_the_ideal_db("aa_order=6") > -100.0);
}

#[test]
fn a_pluck_of_cutoff_resonance_and_drive_leaves_no_side_tones() {
    let figure = |model| {
        // A comb's echoes are bent in pitch, and with any more the ideal sound would pass the guard.
        let (octaves, resonance) = if model == "comb" {
            (0.1, 10)
        } else {
            (2.5, 50)
        };
        let pluck = format!(
            "filter_model={model} filter_mode=lp24 cutoff=1.5k filter_env={octaves} mod_attack=0.001 \
            mod_decay=0.3 filter_drive=6 mod1_source=mod_env mod1_target=filter_drive mod1_amount=50 \
            mod2_source=mod_env mod2_target=resonance mod2_amount={resonance}"
        );
        let samples = Synth::new(&pluck).on(96).play(0.12);
        (
            String::from(model),
            side_tones_db(&samples, 400.0, |_| equal_hz(96.0)),
        )
    };
    check(MODELS.map(figure), -120.0);
}

#[test]
fn no_switch_of_the_filters_clicks() {
    let mut cases = Vec::new();
    for (index, model) in MODELS.into_iter().enumerate() {
        let on = format!("filter_model={model} filter_mode=lp12 cutoff=600");
        let next = format!("filter_model={}", MODELS[(index + 1) % MODELS.len()]);
        for change in [&next, "filter_mode=hp", "filter_mode=off", "filter_drive=3"] {
            cases.push((on.clone(), change.into()));
        }
        cases.push((
            format!("filter2_model={model} filter2_cutoff=600"),
            "filter2_mode=bp".into(),
        ));
    }
    let both = "filter_model=ladder filter_mode=lp24 filter2_mode=hp filter2_drive=1";
    for (before, change) in [
        ("", "filter_routing=parallel"),
        (
            "filter_routing=parallel osc1_filter=both",
            "filter_routing=serial",
        ),
        ("", "osc1_filter=2"),
        ("osc1_filter=none", "osc1_filter=1"),
        ("osc1_filter=none", "filter_drive=6 filter2_model=comb"),
    ] {
        cases.push((format!("{both} {before}"), String::from(change)));
    }
    let figure = |(before, change): (String, String)| {
        let db = worst_db(&before, |synth| _ = synth.set(&change));
        (format!("{before}: {change}"), db)
    };
    check(cases.into_iter().map(figure), -48.0);
}

#[test]
fn filters_moved_at_random_at_any_rate_are_bounded_and_the_same_for_any_block_size() {
    let mut params =
        Vec::from_iter((0..FILTERS).flat_map(|n| Filter::ALL.iter().map(move |p| p.of(n))));
    params.extend((0..SENDERS).map(|index| Sender::Filter.of(index)));
    params.extend([Main::FilterRouting, Main::NoiseColour, Main::NoiseWidth].map(Param::from));
    let sound = "volume=0 noise_level=100 sub_level=100 osc2_level=100 osc2_shape=pulse voice_mode=legato \
        lfo1_rate=40 lfo1_shape=steps mod1_source=lfo1 mod1_target=cutoff mod1_amount=100";
    for (seed, rate_hz) in (0..).zip([
        1_000.0, 8_000.0, 44_100.0, 64_000.0, 96_000.0, 192_000.0, 768_000.0,
    ]) {
        let [audio, again] = [999, 37].map(|block| {
            let (mut synth, mut random, mut audio) =
                (Synth::at(rate_hz, sound), Random(seed), Vec::new());
            for _ in 0..200 {
                synth.on((random.bits() % 128) as u8);
                for _ in 0..4 {
                    let param = params[random.bits() as usize % params.len()];
                    // Most of a new list's steps are spare, and would all choose its first option.
                    let value = match param.spec().max {
                        15.0 => (random.bits() % 4) as f32,
                        _ => param.spec().denormalize(1.4 * random.unit() as f32 - 0.1),
                    };
                    synth.engine.set(param, value);
                }
                (0..999 / block).for_each(|_| audio.extend(synth.play(f64::from(block) / rate_hz)));
            }
            audio
        });
        println!("{rate_hz} Hz: a peak of {:.1}", peak(&audio));
        assert!(
            audio.iter().all(|x| x.abs() < 300.0) && rms(&audio) > 0.1,
            "{rate_hz} Hz"
        );
        assert!(audio == again, "{rate_hz} Hz");
    }
}
