//! Random sounds can be played.

use super::*;
use crate::files::preset::{factory, parse, write};
use crate::synth::Engine;
use crate::synth::loudness::{RATE_HZ, momentary_lufs};
use crate::synth::params::{MACROS, Macro, Source};
use rayon::prelude::*;

/// Other keys than the audition's, for longer.
fn play(preset: &Preset, keys: &[u8]) -> [Vec<f32>; 2] {
    let mut engine = Engine::new(RATE_HZ).unwrap();
    engine.set_patch(&preset.patch);
    audition::hold(&mut engine, keys, 144_000)
}

/// At the lower rate, and with every macro turned up.
fn is_past_corner_limit(preset: &Preset) -> bool {
    let mut engine = Engine::new(44_100.0).unwrap();
    engine.set_patch(&preset.patch);
    (0..MACROS).for_each(|index| engine.set(Macro::Value.of(index), 100.0));
    audition::hold(&mut engine, &[96], 88_200);
    engine.corner_overruns() > 0
}

fn check_draws(count: u64) {
    let figures = Vec::from_par_iter((0..count).into_par_iter().map(|seed| {
        let kind = &KINDS[seed as usize % KINDS.len()];
        let drawn = draw(kind, seed).unwrap();
        // Every other round of the kinds is varied as well.
        let preset = if seed / 8 % 2 == 1 {
            vary(&drawn, seed).unwrap()
        } else {
            drawn
        };
        let lufs = momentary_lufs(&play(&preset, &[kind.key + 3]));
        let chord = play(
            &preset,
            &[0, 3, 7, 10].map(|interval| kind.key - 5 + interval),
        );
        let peak = chord
            .iter()
            .flatten()
            .fold(0.0, |peak, x| f64::from(x.abs()).max(peak));
        let is_playable = (-34.0..-12.0).contains(&lufs) && peak < 1.0;
        assert!(
            is_playable,
            "{}: {lufs} LUFS, a peak of {peak}",
            preset.name
        );
        assert!(!is_past_corner_limit(&preset), "{}", preset.name);
        [lufs, peak]
    }));
    for (index, name) in ["LUFS", "Peak"].into_iter().enumerate() {
        let mut all = Vec::from_iter(figures.iter().map(|figures| figures[index]));
        all.sort_by(f64::total_cmp);
        println!(
            "{name}: {:.2?}",
            [all[0], all[all.len() / 2], all[all.len() - 1]]
        );
    }
}

#[test]
fn draws_of_every_kind_are_heard_and_neither_clip_nor_pass_the_corner_limit() {
    check_draws(16);
}

#[test]
#[ignore = "takes minutes; `cargo xtask soak` runs it"]
fn a_thousand_draws_are_heard_and_neither_clip_nor_pass_the_corner_limit() {
    check_draws(1_000);
}

#[test]
fn every_part_can_be_read_and_every_sound_has_four_routed_macros() {
    let mut random = Random(1);
    for kind in &KINDS {
        for part in kind.lists.iter().copied().flatten() {
            let preset = recipe::cook(&[part], &mut random);
            assert_eq!(part.is_empty(), preset == Preset::default(), "{part}");
        }
        for _ in 0..20 {
            let preset = kind.cook(&mut random);
            for index in 0..MACROS {
                let source = Source::MACROS[index];
                let is_routed =
                    Route::all(&preset.patch.values).any(|route| route.source == source);
                assert!(
                    is_routed && !preset.macro_names[index].is_empty(),
                    "{}",
                    kind.name
                );
                assert_eq!(preset.patch.values.get(Macro::Value.of(index)), 0.0);
            }
        }
    }
}

#[test]
fn a_seed_gives_one_sound_which_can_be_saved() {
    let [first, again, other] = [7, 7, 8].map(|seed| draw(&KINDS[0], seed).unwrap());
    assert!(first == again && first.patch != other.patch);
    assert_eq!(parse(&write(&first)).unwrap(), first);
}

#[test]
fn a_variation_moves_only_what_is_in_use_and_keeps_the_tuning() {
    let preset = factory()
        .iter()
        .find(|preset| preset.name == "Tubular Bell")
        .unwrap();
    let (old, new) = (preset.patch.values, vary(preset, 3).unwrap().patch.values);
    let moved = Vec::from_iter(
        old.changes_of_sound(&new)
            .filter(|param| *param != Main::Volume.into()),
    );
    assert!(moved.len() >= 5);
    for param in moved {
        let spec = param.spec();
        let distance = (spec.normalize(old.get(param)) - spec.normalize(new.get(param))).abs();
        assert!(
            distance < NUDGE + 1e-3 && old.get(param) != spec.default,
            "{}",
            spec.id
        );
        assert!(!spec.id.ends_with("fine"));
    }
}

#[test]
fn a_silent_sound_has_no_variation() {
    let mut silent = Preset::default();
    silent.patch.values.set(Osc::Level.of(0), 0.0);
    silent.patch.values.set(Main::Drone, 1.0);
    assert_eq!(vary(&silent, 1), Err(RandomError::Silent));
}
