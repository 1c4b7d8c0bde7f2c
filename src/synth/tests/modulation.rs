//! Routes, macros and tables.

use super::*;
use crate::synth::modulation::envelope::Stage;
use crate::synth::params::{Choice, Group, Kind, Scope, Source, Target, Unit};
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::wavetable::Wavetable;

/// A patch in which every continuous parameter is heard.
const BUSY: &str = "osc1_shape=pulse osc2_shape=custom osc2_level=50 osc1_level=50 osc1_sync=2 osc2_sync=2 unison=2 spread=50 \
    osc1_warp_mode=bend osc2_warp_mode=skew osc1_shaper=soft osc2_shaper=fold filter_mode=lp12 filter_env=1 \
    amp_attack=0.005 mod_attack=0.005 amp_decay=0.02 mod_decay=0.02 amp_sustain=50 mod_sustain=50 amp_release=0.02 mod_release=0.02 \
    lfo1_depth=50 lfo2_depth=50 lfo1_retrigger=on lfo2_retrigger=on voice_mode=legato glide=0.01 \
    mod1_source=lfo1 mod1_target=pan mod1_amount=30 mod2_source=lfo2 mod2_target=resonance mod2_amount=30";

/// The same for the effects, with room above each knob.
const BUSY_EFFECTS: &str = "dist_mix=50 eq_low_cut=50 eq_low_gain=6 eq_bell1_gain=6 eq_bell2_gain=6 eq_high_gain=6 \
    comp_mode=three-band comp_threshold=-30 comp_release=0.02 comp_mix=50 chorus_width=50 delay_time=0.02 reverb_size=0 reverb_width=50";

fn phrase(settings: &str) -> Vec<f32> {
    let mut synth = Synth::new(settings);
    let parts = [
        synth.strike(note(0, 64), 0.6).stereo(0.04),
        synth.strike(note(0, 67), 0.6).stereo(0.03),
        synth.send(Event::NoteOff(Notes::default())).stereo(0.03),
    ];
    parts.as_flattened().concat()
}

fn distance(a: &[f32], b: &[f32]) -> f64 {
    rms(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>()) / rms(a)
}

#[test]
fn a_macro_moves_any_continuous_parameter_just_as_its_knob_would() {
    for param in Param::all() {
        let spec = param.spec();
        if spec.scope != Scope::Sound || !matches!(spec.kind, Kind::Number { .. }) {
            continue;
        }
        // The route goes in a slot of its own. An amount and a macro need a route to be heard through.
        let (id, slot) = (&spec.id, if spec.id == "mod32_amount" { 3 } else { 32 });
        let driver = if id == "macro4" { "macro3" } else { "macro4" };
        let needs = match id.as_str() {
            "osc1_morph" | "osc2_width" => "osc1_shape=custom osc2_shape=pulse".into(),
            "osc3_morph" => "osc3_level=50 osc3_shape=custom".into(),
            _ if id.ends_with("_detune") => format!("osc3_level=50 {id}=10"),
            _ if id.starts_with("osc3") => {
                "osc3_level=50 osc3_shape=pulse osc3_sync=2 osc3_warp_mode=bend osc3_shaper=soft"
                    .into()
            }
            "noise_colour" | "noise_width" => "noise_level=50 noise_width=50".into(),
            // With a route the sound takes the way through the drive, even at 0 dB.
            _ if let Group::Filter(_) = param.group() => {
                "filter_drive=3 filter2_drive=3 filter2_mode=lp12 filter2_env=1".into()
            }
            _ if let Group::Effect(effect) = param.group() => {
                format!("{}=on {BUSY_EFFECTS}", effect.label().id)
            }
            _ if let Group::Lfo(index) = param.group() => format!(
                "mod7_source=lfo{n} mod7_target=fm mod7_amount=30 lfo{n}_depth=50 lfo{n}_rate=9 lfo{n}_retrigger=on",
                n = index + 1
            ),
            _ if param.group() == Group::Arp => "arp=on arp_rate=1/32".into(),
            _ if id.starts_with("env3") => "mod7_source=env3 mod7_target=pan mod7_amount=50 \
                env3_attack=0.005 env3_decay=0.02 env3_sustain=50 env3_release=0.02"
                .into(),
            _ if id.starts_with("macro") => {
                format!("mod7_source={id} mod7_target=pan mod7_amount=90")
            }
            _ => (id.strip_suffix("amount")).map_or(String::new(), |slot| {
                format!("{slot}source=velocity {slot}target=pan")
            }),
        };
        let base = format!("{BUSY} {needs} {driver}=50");
        let target = Target::Param(param);
        let value = Synth::new(&base).engine.settings.values.get(param);
        let offset = 0.5 * target.reach(0.1) as f32;
        let moved = match (target.unit(), spec.unit) {
            (Unit::Octaves, unit) if unit != Unit::Octaves => value * offset.exp2(),
            _ => value + offset,
        };
        let by_knob = phrase(&format!("{base} {id}={moved}"));
        let by_route = phrase(&format!(
            "{base} mod{slot}_source={driver} mod{slot}_target={id} mod{slot}_amount=10"
        ));
        let (error, effect) = (
            distance(&by_knob, &by_route),
            distance(&by_knob, &phrase(&base)),
        );
        assert!(
            effect > 1e-4 && error < 0.02 * effect,
            "{id}: {error} of {effect}"
        );
    }
}

#[test]
fn a_host_modulates_the_new_amounts_of_one_note_alone() {
    for (id, offset) in [
        ("fm", 0.3),
        ("ring", 0.5),
        ("osc1_warp", 0.25),
        ("osc1_drive", 0.5),
        ("macro1", 0.5),
        ("filter_drive", 0.5),
        ("filter2_cutoff", -0.25),
        ("osc3_level", 0.5),
    ] {
        let base = "osc1_warp_mode=bend osc1_shaper=fold filter_mode=lp12 filter2_mode=lp12 phase=retrigger mod7_source=macro1 mod7_target=pan mod7_amount=50";
        let param = Param::from_id(id).unwrap();
        let value = param
            .spec()
            .denormalize(param.spec().normalize(param.spec().default) + offset);
        let mut synth = Synth::new(base);
        let notes = note(0, 60).into();
        synth.on(60).on(67).send(Event::Modulation {
            notes,
            param,
            offset,
        });
        let moved = Synth::new(&format!("{base} {id}={value}"))
            .on(60)
            .play(0.05);
        let other = Synth::new(base).on(67).play(0.05);
        let expected: Vec<f32> = moved.iter().zip(other).map(|(a, b)| a + b).collect();
        assert!(distance(&expected, &synth.play(0.05)) < 1e-4, "{id}");
    }
}

#[test]
fn the_newest_note_shows_where_its_modulation_stands() {
    let mut synth = Synth::new(
        "amp_attack=0.4 mod7_source=velocity mod7_target=cutoff mod7_amount=25 filter_mode=lp12 cutoff=1k",
    );
    assert_eq!(synth.engine.live(), None);
    let live = synth
        .on(60)
        .strike(note(0, 64), 0.5)
        .wait(0.1)
        .engine
        .live()
        .unwrap();
    assert_eq!(
        (live.sources[Source::Velocity as usize], live.cutoffs_hz[0]),
        (0.5, 2_000.0)
    );
    let (stage, progress) = live.envelopes[0];
    assert!(stage == Stage::Attack && (progress - 0.25).abs() < 0.002);
    assert!((live.lfo_cycles[0] - 0.5).abs() < 0.005);
}

#[test]
fn a_modulated_release_lasts_no_longer_than_the_host_is_told() {
    for (amount, other, expected_s) in [
        (50, "", 0.4),
        (-50, "", 0.05),
        (-50, "mod7_polarity=bipolar", 0.4),
        (50, "mod7_bypass=on", 0.05),
    ] {
        let mut synth = Synth::new(&format!(
            "amp_release=0.05 mod7_source=velocity mod7_target=amp_release mod7_amount={amount} {other}"
        ));
        let told_s = crate::synth::modulation::matrix::extremes(
            &synth.engine.settings.values,
            Param::from_id("amp_release").unwrap(),
        )[1];
        let tail = synth.on(60).wait(0.01).off(60).play(0.5);
        let tail_s = tail.iter().rposition(|sample| *sample != 0.0).unwrap() as f64 / RATE_HZ;
        assert!(
            (told_s - expected_s).abs() < 1e-6
                && tail_s <= told_s
                && (amount < 0 || tail_s > 0.99 * told_s)
        );
    }
}

fn with_table(settings: &str, frames: &[Drawing]) -> Synth {
    let mut synth = Synth::new(&format!("osc1_shape=custom phase=retrigger {settings}"));
    (synth.engine).set_drawings(&[
        Wavetable::new(frames).unwrap(),
        Wavetable::default(),
        Wavetable::default(),
    ]);
    synth
}

#[test]
fn morph_blends_the_two_frames_between_which_it_stands() {
    let frames: Vec<_> = (1..=64).map(|n| Drawing::pulse(n as f32 / 65.0)).collect();
    for (morph, first, rest) in [(0, 0, 0), (10, 6, 30), (50, 31, 50), (100, 62, 100)] {
        let play = |morph, frames| {
            with_table(&format!("osc1_morph={morph}"), frames)
                .on(57)
                .play(0.02)
        };
        assert!(
            distance(&play(morph, &frames), &play(rest, &frames[first..][..2])) < 1e-6,
            "{morph}"
        );
    }
}

#[test]
fn a_scan_across_64_frames_does_not_click_at_their_edges() {
    // Sines that alternate between full and a tenth of their level: the most that a frame can differ.
    let quiet = |scale: f32| {
        let mut points = Drawing::sine().points().to_vec();
        for point in &mut points {
            point.y *= scale;
            if let crate::synth::waves::drawing::Join::Curve(bends) = &mut point.join {
                *bends = bends.map(|bend| bend * scale);
            }
        }
        Drawing::new(&points).unwrap()
    };
    let frames: Vec<_> = (0..64)
        .map(|n| quiet(if n % 2 == 0 { 1.0 } else { 0.1 }))
        .collect();
    for rate_hz in [1.0, 40.0] {
        let scan = format!(
            "osc1_morph=50 lfo1_rate={rate_hz} mod1_source=lfo1 mod1_target=morph mod1_amount=50"
        );
        let samples = with_table(&scan, &frames).on(45).wait(0.05).play(0.5);
        let roughness_db = super::clicks::roughness_db(&samples);
        assert!(roughness_db < -70.0, "{rate_hz} Hz: {roughness_db}");
    }
}

#[test]
fn each_random_lfo_draws_its_own_numbers_and_the_same_ones_every_time() {
    for shape in ["steps", "drift"] {
        let draw = || {
            let lfo = |n| {
                format!(
                    "lfo{n}_shape={shape} lfo{n}_rate=40 mod{n}_source=lfo{n} mod{n}_target=pan"
                )
            };
            let mut synth = Synth::new(&format!("{} {}", lfo(1), lfo(2)));
            synth.on(60);
            let levels = (0..400).map(|_| {
                let sources = synth.wait(0.025).engine.live().unwrap().sources;
                [Source::Lfo1, Source::Lfo2].map(|lfo| sources[lfo as usize])
            });
            levels.collect::<Vec<_>>()
        };
        let levels = draw();
        let sum = |term: fn(&[f32; 2]) -> f32| levels.iter().map(term).sum::<f32>();
        let correlation = sum(|[a, b]| a * b) / (sum(|[a, _]| a * a) * sum(|[_, b]| b * b)).sqrt();
        // Three standard deviations for 400 independent draws.
        assert!(correlation.abs() < 0.15, "{shape}: {correlation}");
        assert_eq!(levels, draw());
    }
}

#[test]
fn polarity_gives_any_source_either_range_and_an_lfos_depth_scales_it_still() {
    for (source, polarity, expected) in [
        ("lfo1", "auto", [-20.0, 20.0]),
        ("lfo1", "unipolar", [0.0, 20.0]),
        ("lfo1", "bipolar", [-20.0, 20.0]),
        ("macro1", "auto", [10.0, 10.0]),
        ("macro1", "bipolar", [-20.0, -20.0]),
    ] {
        let mut synth = Synth::new(&format!(
            "lfo1_depth=50 macro1=25 mod1_source={source} mod1_target=fm mod1_amount=40 mod1_polarity={polarity}"
        ));
        let fm = Target::from(Param::from_id("fm").unwrap());
        synth.on(60);
        let offsets =
            (0..200).map(|_| synth.wait(0.001).engine.live().unwrap().offsets[fm.index()]);
        let ends = offsets.fold([f32::MAX, f32::MIN], |[low, high], x| {
            [low.min(x), high.max(x)]
        });
        let is_right = (0..2).all(|end| (ends[end] - expected[end]).abs() < 0.01);
        assert!(is_right, "{source}, {polarity}: {ends:?}");
    }
}

#[test]
fn a_bypassed_route_is_as_none_and_comes_and_goes_without_a_click_though_its_amount_is_moved() {
    let routes = "osc1_shape=sine mod20_source=velocity mod20_target=level \
        mod2_source=velocity mod2_target=mod20_amount mod2_amount=-90";
    let plain = sines("").on(45).play(0.3);
    assert_eq!(
        Synth::new(&format!("{routes} mod20_bypass=on"))
            .on(45)
            .play(0.3),
        plain
    );
    let mut synth = Synth::new(routes);
    let mut samples = synth.on(45).wait(0.05).play(0.05);
    assert!(rms(&samples) < 0.11 * rms(&plain));
    for change in [
        "mod20_bypass=on",
        "mod20_bypass=off",
        "mod20_polarity=bipolar",
        "mod20_target=morph",
    ] {
        samples.extend(synth.set(change).play(0.05));
    }
    assert!(rms(&samples[3_600..4_800]) > 0.9 * rms(&plain));
    assert!(
        super::clicks::roughness_db(&samples) < -85.0,
        "{}",
        super::clicks::roughness_db(&samples)
    );
}
