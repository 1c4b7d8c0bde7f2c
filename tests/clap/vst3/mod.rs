//! The same library as a VST3, in a host that does what JUCE's never does.

mod arp;
#[cfg(target_os = "linux")]
mod editor;
mod host;
#[cfg(target_os = "linux")]
mod lifetime;
#[cfg(target_os = "linux")]
mod programs;
#[cfg(target_os = "linux")]
mod view;

use crate::host::is_silent;
use crate::playing::above_a4;
use host::{Plugin, Queue, expression, off, on, sysex};
use vst3::Steinberg::Vst::{IAudioProcessorTrait, IEditControllerTrait};

const A4: [i16; 2] = [0, 69];
const BEND: i16 = 129;
const TUNING: u32 = 2;

#[test]
fn a_zone_and_a_bend_range_are_obeyed_within_one_block() {
    let plugin = Plugin::new();
    let queues = [
        (1, BEND, &[0.0][..]),
        (1, 6, &[12.0]),
        (1, 38, &[50.0]),
        (1, 100, &[0.0, 127.0]),
        (1, 101, &[0.0, 127.0]),
        (0, 6, &[15.0]),
        (0, 100, &[6.0]),
        (0, 101, &[0.0]),
    ];
    let queues = queues.map(|(channel, number, values)| plugin.control(channel, number, values));
    plugin.process(512, queues.into(), &[on(0, [1, 69], 1, 0.0)]);
    plugin.assert_pitch(above_a4(-12.5));
    plugin.process(512, vec![plugin.control(0, BEND, &[127.0])], &[]);
    plugin.assert_pitch(above_a4(-10.5));
}

#[test]
fn a_note_keeps_its_own_tuning_and_its_id_after_a_hundred_others() {
    let plugin = Plugin::new();
    plugin.process(512, vec![], &[on(0, A4, 0, 25.0)]);
    plugin.assert_pitch(above_a4(0.25));
    for id in 1..100 {
        plugin.process(1, vec![], &[on(0, [0, 40], id, 0.0), off([0, 40], id)]);
    }
    plugin.process(512, vec![], &[expression(0, TUNING, 0.5 + 3.0 / 240.0)]);
    plugin.assert_pitch(above_a4(3.25));
}

#[test]
fn what_comes_in_a_block_of_no_length_is_obeyed() {
    let plugin = Plugin::new();
    plugin.process(
        0,
        vec![],
        &[sysex(&[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 69, 57, 0, 0, 0xF7])],
    );
    plugin.process(
        512,
        vec![plugin.control(0, 64, &[127.0])],
        &[on(0, A4, -1, 0.0)],
    );
    plugin.process(0, vec![], &[off(A4, -1)]);
    plugin.assert_pitch(220.0);
    plugin.process(0, vec![plugin.control(0, 64, &[0.0])], &[]);
    assert!(is_silent(&plugin.play(40)[16_000..]));
}

#[test]
fn a_note_starts_on_its_sample_in_a_block_that_automation_cuts() {
    let plugin = Plugin::new();
    let changes = vec![
        plugin.change(100, "Cutoff", "500"),
        plugin.change(400, "Pan", "10"),
    ];
    let left = plugin.process(512, changes, &[on(300, A4, 1, 0.0)]);
    assert!(matches!(
        left.iter().position(|sample| *sample != 0.0),
        Some(300 | 301)
    ));
}

#[test]
fn automation_within_a_block_sounds_as_it_does_between_blocks_and_keeps_the_songs_time() {
    let render = |cuts: &[usize]| {
        let plugin = Plugin::new();
        let vibrato = [
            ("Mod 1 Source", "lfo1"),
            ("Mod 1 Target", "pitch"),
            ("Mod 1 Amount", "50"),
            ("LFO 1 Tempo", "1/16"),
        ];
        let vibrato = vibrato.map(|(name, text)| plugin.change(0, name, text));
        plugin.process_at(Some(0), 512, vibrato.into(), &[on(0, A4, 1, 0.0)]);
        let moves = [
            ("Pan", [(400, 0.9), (100, 0.1)]),
            ("Volume", [(100, 0.5), (250, 0.7)]),
        ];
        let parts = cuts.windows(2).flat_map(|part| {
            let queues = moves.map(|(name, points)| {
                let within = points
                    .iter()
                    .filter(|(frame, _)| (part[0]..part[1]).contains(frame));
                let points = within.map(|(frame, value)| ((frame - part[0]) as i32, *value));
                Queue(plugin.id(name), points.collect())
            });
            plugin.process_at(Some(512 + part[0]), part[1] - part[0], queues.into(), &[])
        });
        Vec::from_iter(parts)
    };
    let (whole, cut) = (render(&[0, 512]), render(&[0, 100, 250, 400, 512]));
    let worst = whole
        .iter()
        .zip(&cut)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f32::max);
    assert!(worst < 1e-7 && !is_silent(&whole), "{worst}");
}

#[test]
fn a_flood_of_automation_leaves_each_parameter_at_its_last_value() {
    let plugin = Plugin::new();
    let ids = ["Pan", "Cutoff", "Volume"].map(|name| plugin.id(name));
    let ramp = (0..=10_000).map(|step| (step / 20, f64::from(step) / 40_000.0));
    let points = Vec::from_iter(ramp.chain([(511, f64::NAN)]));
    plugin.process(512, ids.map(|id| Queue(id, points.clone())).into(), &[]);
    for id in ids {
        // SAFETY: the plugin is our own.
        let position = unsafe { plugin.controller.getParamNormalized(id) };
        assert!((position - 0.25).abs() < 1e-6, "{position}");
    }
}

#[test]
fn the_half_that_hosts_send_on_loading_moves_nothing() {
    let [plain, loaded] = [0, 130].map(|count| {
        let plugin = Plugin::new();
        let halves = (0..count).map(|number| plugin.control(0, number, &[63.5]));
        plugin.process(512, halves.collect(), &[on(0, A4, 1, 0.0)]);
        plugin.process(512, vec![], &[off(A4, 1)]);
        plugin.play(20)
    });
    assert!(plain == loaded && !is_silent(&plain));
}

#[test]
fn brightness_is_the_timbre_and_expression_the_swell() {
    let plugin = Plugin::new();
    let route = [
        ("Mod 1 Source", "timbre"),
        ("Mod 1 Target", "pitch"),
        ("Mod 1 Amount", "50"),
    ];
    let route = route.map(|(name, text)| plugin.change(0, name, text));
    plugin.process(
        512,
        route.into(),
        &[on(0, A4, 1, 0.0), expression(1, 5, 1.0)],
    );
    plugin.assert_pitch(880.0);
    plugin.process(512, vec![], &[expression(1, 4, 0.0)]);
    assert!(
        plugin.play(40)[16_000..]
            .iter()
            .all(|sample| sample.abs() < 1e-6)
    );
}

#[test]
fn the_tail_is_known_before_any_audio() {
    let plugin = Plugin::new();
    plugin.process(0, vec![plugin.change(0, "Amp Release", "5 s")], &[]);
    // SAFETY: the plugin is our own.
    let tail = unsafe { plugin.processor.getTailSamples() };
    assert!((240_000..241_000).contains(&tail), "{tail}");
}

/// A host keeps automation as places on that scale. The list is release 1's, and is never edited.
#[test]
fn each_released_choice_keeps_its_place_between_0_and_1() {
    let plugin = Plugin::new();
    let lines = include_str!("../../fixtures/params-1.txt").lines();
    let choices: Vec<_> = lines.filter(|line| line.contains('|')).collect();
    assert!(choices.len() > 30);
    for line in choices {
        let columns: Vec<_> = line
            .split("  ")
            .map(str::trim)
            .filter(|c| !c.is_empty())
            .collect();
        let (id, options) = (plugin.id(columns[1]), Vec::from_iter(columns[3].split('|')));
        for (index, option) in options.iter().enumerate() {
            let place = index as f64 / (options.len() - 1) as f64;
            assert!(
                (plugin.position(id, option) - place).abs() < 1e-6,
                "{option} in {line}"
            );
        }
    }
}
