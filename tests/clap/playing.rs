//! Notes, automation and sleep.

use crate::host::{Audio, Plugin, is_silent, midi, note, off, on};
use crate::spectrum::{Tone, measure_tone};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_host::events::event_types::{
    NoteChokeEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent, ParamModEvent,
};
use clack_host::prelude::*;

const RATE_HZ: f64 = 48_000.0;
const SECOND: usize = 48_000;

/// Lets the sound settle, and checks its pitch to a thousandth of a cent.
#[track_caller]
pub fn assert_pitch(audio: &mut Audio, rate_hz: f64, hz: f64) -> Tone {
    audio.play(rate_hz as usize / 4, &[]);
    let tone = measure_tone(&audio.play(rate_hz as usize, &[]), rate_hz, hz).expect("silence");
    assert!(
        (1200.0 * (tone.hz / hz).log2()).abs() < 0.001,
        "{tone:?} is not at {hz} Hz"
    );
    tone
}

pub fn above_a4(semitones: f64) -> f64 {
    440.0 * (semitones / 12.0).exp2()
}

#[test]
fn one_instance_plays_a_clean_a4_at_each_rate_in_turn() {
    let mut plugin = Plugin::new();
    for rate_hz in [44_100.0, 48_000.0, 96_000.0, 47_952.048] {
        let mut audio = plugin.activate(rate_hz);
        // The pitch wheel's centre is exactly no bend.
        audio.play(1, &[&midi(0, [0xE0, 0, 64]), &on(0, 69, 1)]);
        let tone = assert_pitch(&mut audio, rate_hz, 440.0);
        println!("{rate_hz} Hz: {tone:?}");
        assert!(
            tone.alias_db <= -115.0 && tone.spur_db <= -135.0,
            "{tone:?}"
        );
        plugin.deactivate(audio);
    }
}

#[test]
fn the_defaults_have_their_promised_names_and_values() {
    let mut plugin = Plugin::new();
    let names = ["AA Filter", "AA Order", "Dither", "Drone", "Drone Note"];
    assert_eq!(
        names.map(|name| plugin.shown(name)),
        ["Elliptic", "16", "24 bits", "Off", "A4"]
    );
}

#[test]
fn a_note_starts_on_its_sample() {
    for time in [0, 1, 31, 100, 500] {
        let output = Plugin::new()
            .activate(RATE_HZ)
            .play(1024, &[&on(time, 69, 1)]);
        let start = output.iter().position(|sample| *sample != 0.0).unwrap();
        assert!(
            (0..=1).contains(&(start as i32 - time as i32)),
            "{time}: {start}"
        );
    }
}

#[test]
fn notes_and_automation_sound_the_same_in_blocks_of_any_size() {
    let render = |block: u32| {
        let mut plugin = Plugin::new().with(&[("Filter Mode", "lp24"), ("Unison", "3")]);
        let (mut audio, mut left) = (plugin.activate(RATE_HZ), Vec::<f32>::new());
        for start in (0..8192).step_by(block as usize) {
            let due = |time: u32| time.checked_sub(start).filter(|time| *time < block);
            let mut events = EventBuffer::new();
            events.push_all(&due(77).map(|time| on(time, 57, 1)));
            events.push_all(&due(1001).map(|time| plugin.change(time, "Cutoff", "500")));
            events.push_all(&due(2500).map(|time| on(time, 64, 2)));
            events.push_all(&due(3003).map(|time| plugin.change(time, "AA Order", "5")));
            events.push_all(&due(6000).map(|time| off(time, 57, 1)));
            left.extend(&audio.process(block as usize, &events)[0]);
        }
        left
    };
    let whole = render(8192);
    assert!(!is_silent(&whole));
    for block in [1, 37, 512] {
        let errors = render(block)
            .into_iter()
            .zip(&whole)
            .map(|(a, b)| (a - b).abs());
        let error = errors.fold(0.0, f32::max);
        assert!(error < 1e-6, "blocks of {block}: {error}");
    }
}

#[test]
fn the_plugin_may_sleep_only_when_it_has_gone_to_digital_zero() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    assert!(is_silent(&audio.play(512, &[])) && audio.may_sleep());
    audio.play(2048, &[&on(0, 60, 5), &off(500, 60, 5)]);
    assert!(!audio.may_sleep() && audio.ended.is_empty());
    while !audio.may_sleep() {
        audio.play(64, &[]);
    }
    assert_eq!(audio.ended, [5]);
    assert!(is_silent(&audio.play(SECOND, &[])[64..]));

    audio.play(
        1,
        &[
            &plugin.change(0, "Drone", "on"),
            &plugin.change(0, "Drone Note", "A3"),
        ],
    );
    assert_pitch(&mut audio, RATE_HZ, 220.0);
    assert!(!audio.may_sleep());
}

#[test]
fn sleep_keeps_the_controllers_and_a_reset_does_not() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(SECOND, &[&midi(0, [0xE0, 0, 0])]);
    assert!(audio.may_sleep());
    audio.processor.ensure_processing_stopped();
    audio.play(SECOND, &[&on(0, 69, 1)]);
    assert_pitch(&mut audio, RATE_HZ, above_a4(-2.0));

    audio.play(SECOND, &[&off(0, 69, 1)]);
    audio.processor.ensure_processing_stopped().reset();
    audio.play(1, &[&on(0, 69, 2)]);
    assert_pitch(&mut audio, RATE_HZ, 440.0);
    audio.processor.reset();
    assert!(is_silent(&audio.play(512, &[])));
}

#[test]
fn ids_wildcards_and_chokes_find_their_notes() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(
        512,
        &[&on(0, 60, 1), &on(1, 60, 2), &on(2, 64, 3), &on(3, 67, 4)],
    );
    audio.play(SECOND, &[&off(0, 60, 2)]);
    assert_eq!(audio.ended, [2]);
    audio.play(
        2048,
        &[
            &midi(0, [0xB0, 64, 127]),
            &NoteChokeEvent::new(0, note(64, 3)),
        ],
    );
    assert_eq!(audio.ended, [2, 3]);
    audio.play(SECOND, &[&NoteOffEvent::new(0, Pckn::match_all(), 0.0)]);
    assert_eq!(audio.ended, [2, 3], "the pedal is down");
    audio.play(SECOND, &[&midi(0, [0xB0, 64, 0])]);
    assert!(audio.ended.len() == 4 && audio.may_sleep());
}

#[test]
fn every_note_of_a_flood_is_reported_as_ended() {
    let mut plugin = Plugin::new().with(&[("Voices", "3")]);
    let (mut audio, mut events) = (plugin.activate(RATE_HZ), EventBuffer::new());
    events.push_all(&Vec::from_iter(
        (0..500).map(|id| on(id / 5, id as u16 % 128, id)),
    ));
    audio.process(512, &events);
    audio.play(SECOND, &[&midi(0, [0xB0, 123, 0])]);
    audio.ended.sort();
    assert_eq!(audio.ended, Vec::from_iter(0..500));
}

#[test]
fn a_key_with_no_id_ends_only_when_its_last_note_does() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    let (down, up) = (midi(0, [0x90, 60, 100]), midi(0, [0x80, 60, 0]));
    audio.play(SECOND / 10, &[&down]);
    audio.play(SECOND, &[&up, &down]);
    assert_eq!(audio.ended.len(), 0);
    audio.play(SECOND, &[&up]);
    assert_eq!(audio.ended.len(), 1);
}

#[test]
fn expressions_and_modulation_reach_their_own_note() {
    let mut plugin = Plugin::new();
    let (fine, mut audio) = (plugin.id("Osc 1 Fine"), plugin.activate(RATE_HZ));
    let tune =
        |key, id, st| NoteExpressionEvent::new(0, note(key, id), NoteExpressionType::Tuning, st);
    audio.play(1, &[&on(0, 69, 1), &tune(69, 1, 3.0), &tune(69, 2, 7.0)]);
    assert_pitch(&mut audio, RATE_HZ, above_a4(3.0));

    // The knob spans two semitones. A note's amount takes the place of the amount for all notes.
    audio.play(1, &[&ParamModEvent::new(0, fine, Pckn::match_all(), 0.125)]);
    assert_pitch(&mut audio, RATE_HZ, above_a4(3.25));
    audio.play(1, &[&ParamModEvent::new(0, fine, note(69, 1), 0.25)]);
    assert_pitch(&mut audio, RATE_HZ, above_a4(3.5));
}

#[test]
fn a_vanishing_gain_gives_zeros_and_no_subnormals() {
    let mut audio = Plugin::new().with(&[("Dither", "off")]).activate(RATE_HZ);
    let gain = NoteExpressionEvent::new(0, note(69, 1), NoteExpressionType::Volume, 2e-38);
    let output = audio.play(SECOND, &[&on(0, 69, 1), &gain]);
    assert!(is_silent(&output[SECOND / 2..]));
}

#[test]
fn the_host_learns_the_voice_limit_and_has_every_parameter_on_a_remote_page() {
    let mut plugin = Plugin::new().with(&[("Voices", "7")]);
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(1, &[]);
    let (voices, handle) = plugin.extension::<PluginVoiceInfo>();
    let info = voices.get(&handle).unwrap();
    assert_eq!((info.voice_count, info.voice_capacity), (7, 64));

    let (remote, handle) = plugin.extension::<PluginRemoteControls>();
    let mut buffer = RemoteControlsPageBuffer::new();
    let page = |index| remote.get(&handle, index, &mut buffer).unwrap().param_ids;
    let ids: Vec<_> = (0..remote.count(&handle))
        .flat_map(page)
        .flatten()
        .collect();
    assert!(plugin.params.iter().all(|param| ids.contains(&param.id)));
}
