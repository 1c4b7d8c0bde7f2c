//! Drawn LFOs, and every LFO's mode, phase, fade-in and smoothing.

use super::clicks::{roughness_db, worst_db};
use super::*;
use crate::synth::params::{LFOS, Source, Target};
use crate::synth::patch::Patterns;
use crate::synth::waves::drawing::{Drawing, Join, Point};
use realfft::RealFftPlanner;
use std::f64::consts::TAU;

const TICK_S: f64 = 32.0 / RATE_HZ;

fn through(points: &[(f32, f32, Join)]) -> Drawing {
    let points = points.iter().map(|&(x, y, join)| Point { x, y, join });
    Drawing::new(&Vec::from_iter(points)).unwrap()
}

impl Synth {
    /// Gives every LFO this drawing.
    fn draw(&mut self, drawing: Drawing) -> &mut Self {
        let patterns = Patterns {
            lfos: [drawing; LFOS],
            ..Patterns::default()
        };
        assert_no_alloc::assert_no_alloc(|| self.engine.set_patterns(&patterns));
        self
    }

    /// A source's level after some time. It is read a tick ahead of the audio.
    fn level_after(&mut self, seconds: f64, source: Source) -> f64 {
        self.wait(seconds).engine.live().unwrap().sources[source as usize].into()
    }
}

#[test]
fn each_lfo_plays_its_own_drawing_from_its_start_phase() {
    for (index, source) in Source::LFOS.into_iter().enumerate() {
        let n = index + 1;
        let mut synth = Synth::new(&format!(
            "lfo{n}_drawn=on lfo{n}_rate=2 lfo{n}_phase=90 lfo{n}_retrigger=on mod1_source=lfo{n} mod1_target=pan"
        ));
        let mut patterns = Patterns::default();
        patterns.lfos[index] = Drawing::saw();
        synth.engine.set_patterns(&patterns);
        synth.wait(0.123).on(60);
        for step in 1..=8 {
            // Rounding the edges makes it 2.5 ms late, less half a tick.
            let cycles = 0.25 + 2.0 * (0.1 * f64::from(step) + 1.5 * TICK_S - 0.0025);
            let miss = synth.level_after(0.1, source) - (2.0 * cycles.fract() - 1.0);
            assert!(miss.abs() < 1e-4, "LFO {n}, step {step}: {miss}");
        }
    }
}

#[test]
fn played_once_it_starts_with_each_note_and_holds_its_last_value() {
    let fall = through(&[(0.0, 0.75, Join::Line), (1.0, -0.5, Join::Line)]);
    for (shape, first, last) in [
        ("lfo3_drawn=on", 0.75, -0.5),
        ("lfo3_drawn=on lfo3_phase=144", 0.25, -0.5),
        ("lfo3_shape=saw", 1.0, -1.0),
        ("lfo3_shape=square lfo3_smooth=30", 1.0, -1.0),
        ("lfo3_shape=sine lfo3_phase=90", 1.0, 0.0),
    ] {
        let route = "mod1_source=lfo3 mod1_target=pan";
        let mut synth = Synth::new(&format!("lfo3_mode=once lfo3_sync=1/4 {route} {shape}"));
        synth.draw(fall);
        for key in [60, 64] {
            let start = synth.on(key).level_after(TICK_S, Source::Lfo3);
            assert!((start - first).abs() < 0.005, "{shape}: {start}");
            for seconds in [0.55, 0.2, 0.31] {
                let end = synth.level_after(seconds, Source::Lfo3);
                assert!((end - last).abs() < 1e-6, "{shape}: {end}");
            }
        }
    }
}

#[test]
fn a_fade_in_grows_along_an_s_curve_from_each_notes_start_whatever_the_polarity() {
    let mut synth = Synth::new(
        "lfo1_shape=square lfo1_rate=0.1 lfo1_fade=0.4 mod1_source=lfo1 mod1_target=fm mod1_amount=100 mod1_polarity=unipolar",
    );
    let fm = Target::from(Param::from_id("fm").unwrap());
    for key in [60, 64] {
        synth.on(key);
        for expected in [15.6, 50.0, 84.4, 100.0, 100.0] {
            let offset = synth.wait(0.1).engine.live().unwrap().offsets[fm.index()];
            assert!((offset - expected).abs() < 0.3, "{offset}, not {expected}");
        }
    }
}

#[test]
fn full_smoothing_turns_a_square_into_a_triangle_with_no_lag_of_its_own() {
    let mut synth = Synth::new(
        "lfo1_shape=square lfo1_rate=1 lfo1_smooth=100 lfo1_retrigger=on mod1_source=lfo1 mod1_target=pan",
    );
    synth.on(60);
    for step in 1..=10 {
        let cycles = 0.1 * f64::from(step) + 1.5 * TICK_S - 0.0025;
        let miss = synth.level_after(0.1, Source::Lfo1) - (TAU * cycles).sin().asin() * 4.0 / TAU;
        assert!(miss.abs() < 1e-4, "step {step}: {miss}");
    }
}

#[test]
fn an_lfo_that_is_routed_under_a_note_stands_where_it_would_have_been() {
    let levels = |late_s: f64| {
        let mut synth = Synth::new("lfo4_retrigger=on lfo4_rate=3.3 lfo4_fade=1");
        synth
            .on(60)
            .wait(late_s)
            .set("mod1_source=lfo4 mod1_target=pan");
        synth.level_after(0.7 - late_s, Source::Lfo4)
    };
    assert!(levels(0.0).abs() > 0.5 && (levels(0.0) - levels(0.5)).abs() < 1e-6);
}

#[test]
fn the_first_lfo_moves_the_depth_of_the_third() {
    let mut synth = Synth::new(
        "lfo1_shape=square lfo3_shape=square lfo1_rate=0.1 lfo3_rate=0.1 lfo3_depth=0 \
        mod1_source=lfo3 mod1_target=pan mod2_source=lfo1 mod2_target=lfo3_depth mod2_amount=50",
    );
    assert_eq!(synth.on(60).level_after(0.1, Source::Lfo3), 0.5);
}

#[test]
fn an_effect_follows_a_drawn_lfo_through_its_tail() {
    let mut synth = Synth::new(
        "reverb=on reverb_mix=50 amp_release=0.01 lfo4_drawn=on lfo4_rate=2 mod1_source=lfo4 mod1_target=reverb_mix mod1_amount=40",
    );
    synth.draw(through(&[(0.0, 0.5, Join::Step), (0.5, -1.0, Join::Step)]));
    synth.on(60).wait(0.125).off(60);
    for expected in [10.0, 70.0, 10.0] {
        let effects = synth.wait(0.25).engine.effects_activity().unwrap();
        let mix = effects.value(
            &synth.engine.settings.values,
            Param::from_id("reverb_mix").unwrap(),
        );
        assert!(synth.engine.live().is_none() && (mix.unwrap() - expected).abs() < 1e-3);
    }
}

#[test]
fn a_drawings_edges_do_not_click_and_nor_does_any_change_under_a_note() {
    const GATE: &str = "mod1_source=lfo1 mod1_target=level mod1_amount=100";
    let mut synth = sines(&format!("{GATE} lfo1_drawn=on lfo1_rate=7.3"));
    let edges_db = roughness_db(&synth.draw(Drawing::pulse(0.3)).on(45).wait(0.1).play(1.0));
    let slow = format!("{GATE} lfo1_rate=2.5");
    let mut figures = vec![("edges", edges_db)];
    for (before, change) in [
        ("lfo1_shape=saw lfo1_phase=90", "lfo1_drawn=on"),
        (
            "lfo1_drawn=on lfo1_shape=triangle lfo1_phase=45",
            "lfo1_drawn=off",
        ),
        ("lfo1_phase=180", "lfo1_mode=once"),
        ("lfo1_mode=once lfo1_phase=180", "lfo1_mode=loop"),
        ("", "lfo1_phase=180"),
        ("lfo1_shape=square lfo1_phase=100", "lfo1_smooth=100"),
        ("lfo1_fade=10", "lfo1_fade=0"),
    ] {
        figures.push((
            change,
            worst_db(&format!("{slow} {before}"), |synth| _ = synth.set(change)),
        ));
    }
    let redraw = |synth: &mut Synth| _ = synth.draw(Drawing::pulse(1.0));
    figures.push((
        "redrawn",
        worst_db(&format!("{slow} lfo1_drawn=on"), redraw),
    ));
    println!("{figures:.1?}");
    assert!(figures.iter().all(|(_, db)| *db < -89.0), "{figures:?}");
}

/// An ideal rendering has tones only at whole multiples of the LFO's rate, if the note's mean pitch is
/// one. This gives the power between those against the whole, up to 20 kHz.
fn between_lines_db(samples: &[f32], rate_hz: f64) -> f64 {
    /// Over 8 s, the window keeps a tone within this distance, to −190 dB.
    const GUARD_HZ: f64 = 1.9;
    let len = samples.len() as f64;
    let window = |n: usize| (-25.0 * (2.0 * n as f64 / len - 1.0).powi(2)).exp();
    let windowed = samples
        .iter()
        .enumerate()
        .map(|(n, x)| f64::from(*x) * window(n));
    let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut Vec::from_iter(windowed), &mut bins)
        .unwrap();
    let (mut whole, mut between) = (0.0, 0.0);
    for (index, bin) in bins.iter().enumerate() {
        let hz = index as f64 * RATE_HZ / len;
        let is_between = (hz - rate_hz * (hz / rate_hz).round()).abs() > GUARD_HZ;
        whole += bin.norm_sqr();
        between += bin.norm_sqr() * f64::from(is_between && hz < 20_000.0);
    }
    10.0 * (between / whole).log10()
}

#[test]
fn a_smooth_drawing_on_pitch_cutoff_and_drive_adds_no_tones_to_the_ideal_sound() {
    let lopsided = through(&[(0.0, -1.0, Join::eased(2.0)), (0.3, 1.0, Join::eased(-2.0))]);
    let mut over = Vec::new();
    // A6 is a whole multiple of these rates. The control rate and the sample rate are far from one.
    for rate_hz in [1_760.0 / 281.0, 1_760.0 / 113.0] {
        for (name, drawing) in [("sine", Drawing::sine()), ("lopsided", lopsided)] {
            for route in [
                "mod1_target=pitch mod1_amount=10.206",
                "mod1_target=cutoff mod1_amount=25 filter_mode=lp24 cutoff=3k resonance=30",
                "mod1_target=osc1_drive mod1_amount=20 osc1_shaper=soft osc1_drive=12",
            ] {
                let mut synth = Synth::new(&format!(
                    "lfo1_drawn=on lfo1_rate={rate_hz} mod1_source=lfo1 {route}"
                ));
                synth.draw(drawing).on(93).wait(0.1);
                // Vibrato raises the mean pitch a little, and Fine takes that back.
                let ticks = (41.0 / rate_hz / TICK_S).round();
                let ratios = (0..ticks as u32).map(|_| {
                    let live = synth.wait(TICK_S).engine.live().unwrap();
                    (f64::from(live.offsets[Target::Pitch.index()]) / 12.0).exp2()
                });
                let cents = -1_200.0 * (ratios.sum::<f64>() / ticks).log2();
                let samples = synth
                    .set(&format!("osc1_fine={cents:.6}"))
                    .wait(0.5)
                    .play(8.192);
                let db = between_lines_db(&samples, rate_hz);
                println!("{db:7.1} dB  {name} at {rate_hz:.1} Hz, {route}");
                // Four octaves in 19 ms leave images of the control rate, whatever makes the points.
                let is_too_fast = rate_hz > 10.0 && name == "lopsided" && route.contains("cutoff");
                let limit_db = if is_too_fast { -110.0 } else { -125.0 };
                over.extend(Some(db).filter(|db| !(..limit_db).contains(db)));
            }
        }
    }
    assert!(over.is_empty(), "{over:?}");
}

#[test]
fn the_measure_finds_a_tone_between_the_lines_at_its_true_level() {
    let tone = |n: u32| {
        let turn = TAU * f64::from(n) / RATE_HZ;
        ((1_760.0 * turn).sin() + 1e-6 * (1_764.0 * turn).sin()) as f32
    };
    let db = between_lines_db(&Vec::from_iter((0..393_216).map(tone)), 16.0);
    assert!((db + 120.0).abs() < 0.1, "{db}");
}
