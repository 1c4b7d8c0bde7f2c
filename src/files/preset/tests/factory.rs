//! The factory's presets sound as they should.

use crate::files::preset::{Preset, factory, list_user};
use crate::synth::Engine;
use crate::synth::midi::event::{Event, Note, Notes};
use crate::synth::params::{MACROS, Macro};
use crate::synth::patch::Patch;
use std::path::Path;

#[test]
fn every_file_in_assets_is_a_factory_preset_with_its_own_name() {
    let files = list_user(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/presets"));
    assert!(files.len() == factory().len() && files.len() >= 64);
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

/// Keys at full velocity, two octaves down for a bass.
fn play(preset: &Preset, keys: &[u8], seconds: usize) -> [Vec<f32>; 2] {
    let mut engine = Engine::new(48_000.0).unwrap();
    engine.set_patch(&preset.patch);
    for key in keys {
        let key = if preset.category == "Bass" {
            key - 24
        } else {
            *key
        };
        engine.handle(Event::NoteOn {
            note: Note {
                channel: 0,
                key,
                id: None,
            },
            velocity: 1.0,
        });
    }
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; seconds * 48_000]);
    engine.render(&mut left, &mut right);
    [left, right]
}

/// The highest momentary loudness of ITU-R BS.1770, in LUFS, with its filters for 48 kHz.
fn loudness(channels: [Vec<f32>; 2]) -> f64 {
    const SHELF: [f64; 5] = [
        1.535_124_859_586_97,
        -2.691_696_189_406_38,
        1.198_392_810_852_85,
        -1.690_659_293_182_41,
        0.732_480_774_215_85,
    ];
    const HIGH_PASS: [f64; 5] = [1.0, -2.0, 1.0, -1.990_047_454_833_98, 0.990_072_250_366_21];
    let mut tenths = [0.0; 40];
    for channel in channels {
        let mut states = [[0.0; 2]; 2];
        for (frame, sample) in channel.into_iter().enumerate() {
            let weighted = [SHELF, HIGH_PASS].iter().zip(&mut states).fold(
                f64::from(sample),
                |x, ([b0, b1, b2, a1, a2], state)| {
                    let y = b0 * x + state[0];
                    *state = [b1 * x - a1 * y + state[1], b2 * x - a2 * y];
                    y
                },
            );
            tenths[frame / 4_800] += weighted * weighted / 4_800.0;
        }
    }
    -0.691
        + 10.0
            * tenths
                .windows(4)
                .map(|window| window.iter().sum::<f64>() / 4.0)
                .fold(0.0, f64::max)
                .log10()
}

#[test]
fn factory_presets_match_in_loudness_and_do_not_clip_on_a_chord() {
    let _shared_tables = Engine::new(48_000.0);
    for preset in factory() {
        let lufs = loudness(play(preset, &[60], 4));
        assert!((lufs + 20.0).abs() < 1.5, "{}: {lufs} LUFS", preset.name);
        let peak = play(preset, &[53, 57, 60, 67], 4)
            .concat()
            .into_iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        assert!(peak < 1.0, "{}: a peak of {peak}", preset.name);
    }
}

#[test]
fn every_preset_but_the_initial_one_has_four_named_macros_that_change_its_sound() {
    let mut engine = Engine::new(8_000.0).unwrap();
    for preset in &factory()[1..] {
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
