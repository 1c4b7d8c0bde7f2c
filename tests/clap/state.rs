//! Saving and loading.

use crate::host::{Plugin, is_silent, on};
use crate::playing::assert_pitch;
use serde_json::{Value, json};

/// Saved by release 0.1. Every later release must open it: add new fixtures, and never edit this.
const FORMAT_1: &str = include_str!("../fixtures/state-1.json");

/// A CLAP state is the VST3 one with its length in front.
pub fn with_length(json: &[u8]) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json].concat()
}

pub fn fixture() -> Vec<u8> {
    with_length(FORMAT_1.as_bytes())
}

#[cfg(target_os = "linux")]
pub fn saved_field(plugin: &mut Plugin, name: &str) -> Value {
    field(&serde_json::from_slice(&plugin.save()[8..]).unwrap(), name)
}

pub fn field(state: &Value, name: &str) -> Value {
    serde_json::from_str(state["fields"][name].as_str().expect(name)).unwrap()
}

/// The fixtures have the waves of two oscillators. The third has those of a new instance.
fn assert_kept(new: &Value, old: &Value, name: &str) {
    let mut expected = field(old, name);
    if name == "drawings" {
        let third = saved_field(&mut Plugin::new(), name)[2].take();
        expected.as_array_mut().unwrap().push(third);
    }
    assert_eq!(field(new, name), expected, "{name}");
}

#[test]
fn the_first_format_still_opens_with_all_that_it_holds() {
    let mut plugin = Plugin::new();
    assert!(plugin.load(&fixture()));
    for (name, shown) in [
        ("Osc 1 Shape", "Custom"),
        ("AA Filter", "Bessel"),
        ("Filter Mode", "Low-pass 24"),
        ("Cutoff", "2.5 kHz"),
        ("Temperament", "Vallotti"),
        ("Mod 1 Source", "Mod Wheel"),
        ("Mod 1 Target", "Morph"),
    ] {
        assert_eq!(plugin.shown(name), shown);
    }
    let old: Value = serde_json::from_str(FORMAT_1).unwrap();
    let new: Value = serde_json::from_slice(&plugin.save()[8..]).unwrap();
    for (id, value) in old["params"].as_object().unwrap() {
        assert_eq!(new["params"][id], *value, "{id}");
    }
    for name in ["drawings", "scale", "preset_name", "window"] {
        assert_kept(&new, &old, name);
    }

    // Its scale has five equal steps, and its keyboard map puts key 60 at 250 Hz.
    let mut audio = plugin.activate(48_000.0);
    audio.play(1, &[&on(0, 67, 1)]);
    assert_pitch(&mut audio, 48_000.0, 250.0 * (7.0_f64 / 5.0).exp2());
}

#[test]
fn the_second_format_still_opens_with_all_that_it_holds() {
    assert_opens_whole(include_bytes!("../fixtures/state-2.json"));
}

#[test]
fn the_third_format_still_opens_with_all_that_it_holds() {
    assert_opens_whole(include_bytes!("../fixtures/state-3.json"));
}

/// Like the first, these fixtures are never edited.
fn assert_opens_whole(text: &[u8]) {
    let mut plugin = Plugin::new();
    assert!(plugin.load(&with_length(text)));
    let old: Value = serde_json::from_slice(text).unwrap();
    let new: Value = serde_json::from_slice(&plugin.save()[8..]).unwrap();
    for (id, value) in old["params"].as_object().unwrap() {
        assert_eq!(new["params"][id], *value, "{id}");
    }
    for name in [
        "drawings",
        "macro_names",
        "bindings",
        "scale",
        "latched_key",
        "preset_name",
        "window",
    ] {
        assert_kept(&new, &old, name);
    }

    // Its drone is latched to key 62, in a scale of five equal steps from 250 Hz on key 60.
    let mut audio = plugin.activate(48_000.0);
    assert_pitch(&mut audio, 48_000.0, 250.0 * (2.0_f64 / 5.0).exp2());
}

#[test]
fn a_state_sounds_the_same_in_a_new_instance_and_in_a_running_one() {
    let mut first = Plugin::new();
    assert!(first.load(&fixture()));
    let mut first = first.with(&[("Unison", "5"), ("Osc 1 Morph", "30"), ("Volume", "-9")]);
    let state = first.save();
    let expected = first.activate(48_000.0).play(20_000, &[&on(3, 60, 1)]);
    assert!(!is_silent(&expected));

    let mut fresh = Plugin::new();
    assert!(fresh.load(&state) && fresh.save() == state);
    assert!(fresh.activate(48_000.0).play(20_000, &[&on(3, 60, 1)]) == expected);

    let mut running = Plugin::new().with(&[("Osc 2 Level", "80"), ("AA Order", "3")]);
    let mut audio = running.activate(48_000.0);
    audio.processor.ensure_processing_started().unwrap();
    assert!(running.load(&state));
    assert!(audio.play(20_000, &[&on(3, 60, 1)]) == expected);
}

#[test]
fn a_newer_state_with_wild_values_gives_what_can_be_understood() {
    let state = json!({
        "version": "9.0.0",
        "params": { "volume": {"f32": 1000.0}, "osc1_shape": {"i32": 99}, "warp": {"f32": 1.0} },
        "fields": { "format": "7", "drawings": "[[[], []], [[], []]]", "window": "[1e9, -4]" },
    });
    let mut plugin = Plugin::new().with(&[("Unison", "9")]);
    assert!(plugin.load(&with_length(state.to_string().as_bytes())));
    let shown = ["Volume", "Osc 1 Shape", "Unison"].map(|name| plugin.shown(name));
    assert_eq!(shown, ["12 dB", "Saw", "1"]);
    plugin.save();
    let mut audio = plugin.activate(48_000.0);
    audio.play(1, &[&on(0, 69, 1)]);
    assert_pitch(&mut audio, 48_000.0, 440.0);
}

#[test]
fn a_damaged_value_spares_the_state_and_one_over_the_limit_changes_nothing() {
    let mut state: Value = serde_json::from_str(FORMAT_1).unwrap();
    state["params"]["pan"] = json!({"f32": null});
    let (text, mut plugin) = (state.to_string(), Plugin::new());
    let padded = |size: usize| with_length((" ".repeat(size - text.len()) + &text).as_bytes());
    let before = plugin.save();
    assert!(!plugin.load(&padded((16 << 20) + 1)) && plugin.save() == before);
    assert!(plugin.load(&padded(16 << 20)));
    assert_eq!(plugin.shown("Cutoff"), "2.5 kHz");
}

#[test]
fn a_spare_step_of_a_later_slot_is_kept_for_the_release_that_gives_it_a_meaning() {
    let mut plugin = Plugin::new();
    let last = plugin
        .params
        .iter()
        .find(|param| param.name == "Mod 16 Target")
        .unwrap()
        .max;
    let state = json!({ "params": { "mod16_target": {"i32": last as i32} }, "fields": {} });
    assert!(plugin.load(&with_length(state.to_string().as_bytes())));
    let saved: Value = serde_json::from_slice(&plugin.save()[8..]).unwrap();
    assert_eq!(
        saved["params"]["mod16_target"],
        state["params"]["mod16_target"]
    );
}

#[test]
fn a_truncated_state_changes_nothing_and_a_garbled_one_still_plays() {
    let (good, mut plugin) = (fixture(), Plugin::new());
    let before = plugin.save();
    for length in [0, 7, 8, good.len() / 2, good.len() - 3] {
        assert!(!plugin.load(&good[..length]) && plugin.save() == before);
    }
    let mut audio = plugin.activate(48_000.0);
    audio.play(1, &[&on(0, 60, 1)]);
    let mut readable = 0;
    // Digits become others or an exponent, which leaves most of the states readable.
    for place in (8..good.len()).filter(|place| good[*place].is_ascii_digit()) {
        let mut bad = good.clone();
        bad[place] = b"9e0"[place % 3];
        readable += u32::from(plugin.load(&bad));
        assert!(
            audio
                .play(64, &[])
                .iter()
                .all(|sample| sample.abs() < 100.0)
        );
        assert!(plugin.save().len() > 8);
    }
    assert!(readable > 100);
}
