//! The factory's presets are all there, and have all their parts.

use super::sounds::has_effects;
use crate::files::preset::about::FEATURED;
use crate::files::preset::{Preset, factory, list_user};
use crate::synth::Engine;
use crate::synth::midi::event::{Event, Note, Notes};
use crate::synth::params::{Arp, FILTERS, Filter, Lfo, MACROS, Macro, Values};
use crate::synth::patch::Patch;
use std::path::Path;

#[test]
fn every_file_in_assets_is_a_factory_preset_with_its_own_name() {
    let files = list_user(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/presets"));
    assert!(files.len() == factory().len() && files.len() >= 133);
    for file in files.into_iter().map(Result::unwrap) {
        assert_eq!(
            factory()
                .iter()
                .filter(|preset| preset.name == file.name)
                .collect::<Vec<_>>(),
            [&file]
        );
    }
    assert_eq!(factory()[0].patch, Patch::default());
}

#[test]
fn every_preset_has_a_short_sentence_and_a_few_tags_that_others_share() {
    let count = |tag: &str| {
        let has_it = |preset: &&Preset| preset.tags.iter().any(|own| own == tag);
        factory().iter().filter(has_it).count()
    };
    for preset in factory() {
        let (name, sentence) = (&preset.name, &preset.description);
        assert!(sentence.ends_with('.') && sentence.len() <= 100, "{name}");
        assert!((2..=5).contains(&preset.tags.len()), "{name}");
        for tag in &preset.tags {
            assert!(count(tag) >= 5, "{name}: {tag}");
        }
    }
    assert!((10..=15).contains(&count(FEATURED)));
}

#[test]
fn the_presets_show_the_effects_the_filter_models_the_arpeggiator_and_drawn_lfos() {
    let count = |uses: fn(&Values) -> bool| {
        let presets = factory().iter();
        presets.filter(|preset| uses(&preset.patch.values)).count()
    };
    let has_a_model =
        |values: &Values| (0..FILTERS).any(|index| values.is_on(Filter::Model.of(index)));
    assert!(
        factory()
            .iter()
            .filter(|preset| has_effects(preset))
            .count()
            >= 64
    );
    assert!(count(has_a_model) >= 10);
    assert!(count(|values| values.is_on(Arp::On)) >= 6);
    assert!(count(|values| values.is_on(Lfo::Drawn.of(0))) >= 6);
}

/// Those with effects meet a stricter test, in [`super::sounds`].
#[test]
fn every_dry_preset_but_the_initial_one_has_four_named_macros_that_change_its_sound() {
    let mut engine = Engine::new(8_000.0).unwrap();
    for preset in factory()[1..].iter().filter(|preset| !has_effects(preset)) {
        let mut phrase = |turned: Option<usize>| {
            engine.set_patch(&preset.patch);
            turned.inspect(|index| engine.set(Macro::Value.of(*index), 100.0));
            engine.reset();
            let mut audio = vec![0.0; 12_000];
            let on = |key| Event::NoteOn {
                note: Note {
                    channel: 0,
                    key,
                    id: None,
                },
                velocity: 0.8,
            };
            let events = [on(48), on(55), Event::NoteOff(Notes::default())];
            for (event, audio) in events.into_iter().zip(audio.chunks_mut(4_000)) {
                engine.handle(event);
                engine.render(audio, &mut [0.0; 4_000]);
            }
            audio
        };
        let plain = phrase(None);
        for index in 0..MACROS {
            let change: f32 = (phrase(Some(index)).iter().zip(&plain))
                .map(|(a, b)| (a - b).powi(2))
                .sum();
            let db = 10.0 * (change / plain.iter().map(|x| x * x).sum::<f32>()).log10();
            let name = &preset.macro_names[index];
            assert!(
                db > -35.0 && !name.is_empty(),
                "{}, {name}: {db} dB",
                preset.name
            );
        }
    }
}
