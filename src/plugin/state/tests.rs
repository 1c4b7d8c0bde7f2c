use super::envelope::{MAX_BYTES, Refusal};
use super::*;
use crate::synth::params::OSCILLATORS;
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::packing;
use crate::synth::waves::wavetable::Wavetable;
use serde_json::json;

/// It has six frames on Osc 1, three macro names, two learned controllers and a scale.
fn fixture() -> BTreeMap<String, String> {
    let bytes = include_bytes!("../../../tests/fixtures/state-2.json");
    read(bytes).unwrap().fields
}

/// What is kept of the fixture with some text in a field replaced, and what the user is told.
fn damaged(field: &str, good: &str, bad: &str) -> (Stored, String) {
    let mut fields = fixture();
    assert!(fields[field].contains(good));
    fields.insert(field.into(), fields[field].replacen(good, bad, 1));
    let (stored, losses) = from_fields(&fields);
    (stored, losses.unwrap_or_default())
}

#[test]
fn full_tables_come_back_whole_and_three_would_take_under_5_mb() {
    let stored = Stored {
        drawings: std::array::from_fn(|osc| Wavetable::fullest(osc as f32)),
        preset_name: "Élan \"2\"".into(),
        ..Stored::default()
    };
    let state = json!({ "params": {}, "fields": to_fields(&stored) }).to_string();
    assert!(3 * state.len() / OSCILLATORS < 4_900_000, "{}", state.len());
    let fields = read(state.as_bytes()).unwrap().fields;
    assert_eq!(fields["format"], "3");
    assert!(from_fields(&fields) == (stored, None));
}

#[test]
fn a_damaged_frame_spoils_no_other_and_is_named() {
    let whole = from_fields(&fixture()).0;
    let mut expected = whole.clone();
    expected.drawings[0] = whole.drawings[0].with_frame(3, whole.drawings[0][2]);
    for bad in [r#""x":7"#, r#""x":null"#, r#""x":0.5e"#, r#""z":0.5"#] {
        let (stored, losses) = damaged("drawings", r#""x":0.5"#, bad);
        assert_eq!(stored, expected);
        assert_eq!(losses, "Osc 1's frame 4, which now copies a neighbour");
    }
}

#[test]
fn waves_that_are_cut_short_or_too_many_keep_the_frames_before() {
    let saw = json!(packing::pack(&Drawing::saw())).to_string();
    for (text, frames, expected) in [
        (
            format!("[[{saw},{saw},{saw},\"AQ"),
            4,
            "Osc 1's frame 4, which now copies a neighbour; Osc 2's custom wave",
        ),
        (
            format!("[[{}], 7]", vec![&*saw; 300].join(",")),
            256,
            "Osc 1's frames after number 256; Osc 2's custom wave",
        ),
    ] {
        let (stored, losses) = from_fields(&[("drawings".into(), text)].into());
        assert!(stored.drawings[0] == Wavetable::new(&vec![Drawing::saw(); frames]).unwrap());
        assert_eq!(losses.unwrap(), expected);
    }
}

#[test]
fn a_damaged_drawing_of_an_lfo_or_a_damaged_lane_is_reset_alone() {
    let mut whole = from_fields(&fixture()).0;
    whole.patterns = Patterns {
        lfos: std::array::from_fn(|index| Drawing::pulse(0.125 * (index + 1) as f32)),
        lane: "60% +12, rest, tie".parse().unwrap(),
    };
    assert!(from_fields(&to_fields(&whole)) == (whole.clone(), None));
    type Reset = fn(&mut Patterns);
    let second: Reset = |patterns| patterns.lfos[1] = Patterns::default().lfos[1];
    let lane: Reset = |patterns| patterns.lane = Default::default();
    for (field, good, bad, loss, reset) in [
        ("lfos", "0.25", "7", "LFO 2's drawing", second),
        ("lfos", "0.25", "0.2e", "LFO 2's drawing", second),
        ("lane", "rest", "rust", "the arpeggiator's lane", lane),
        ("lane", "\"", "", "the arpeggiator's lane", lane),
    ] {
        let (mut fields, mut expected) = (to_fields(&whole), whole.clone());
        fields.insert(field.into(), fields[field].replacen(good, bad, 1));
        reset(&mut expected.patterns);
        assert!(
            from_fields(&fields) == (expected, Some(loss.into())),
            "{bad}"
        );
    }
}

#[test]
fn a_damaged_item_of_any_other_field_spoils_nothing_else() {
    let long = format!("\"{}", "x".repeat(2000));
    let many = format!("[{}", "0,".repeat(700_000));
    type Change = fn(&mut Stored);
    let cases: [(_, _, &str, _, Change); _] = [
        ("macro_names", "\"Fold\"", "7", "the name of Macro 2", |s| {
            s.macro_names[1].clear()
        }),
        ("bindings", "21", "-1", "learned controller 1", |s| {
            drop(s.bindings.remove(0))
        }),
        ("bindings", "[", "", "the learned controllers", |s| {
            s.bindings.clear()
        }),
        ("scale", "null", "{}", "the scale's keyboard map", |_| {}),
        ("scale", "240.0", "x", "the scale", |s| s.scale = None),
        ("scale", "[", &many, "the scale", |s| s.scale = None),
        ("preset_name", "\"", &long, "the preset's name", |s| {
            s.preset_name = "Init".into()
        }),
        (
            "latched_key",
            "62",
            "620",
            "the setting 'latched key'",
            |s| s.latched_key = None,
        ),
        ("format", "2", "99", "", |_| {}),
    ];
    for (field, good, bad, loss, change) in cases {
        let mut expected = from_fields(&fixture()).0;
        change(&mut expected);
        assert_eq!(damaged(field, good, bad), (expected, loss.into()));
    }
}

#[test]
fn the_editor_is_told_of_damage_until_a_whole_state_is_loaded() {
    let link = Link::new().0;
    let state = json!({
        "params": { "pan": {"f32": null}, "cutoff": {"f32": 300.0}, "future": 1 },
        "fields": { "window": 7, "preset_name": "\"Kept\"", "future": "[" },
    });
    let state = read_for(&link.complaint, state.to_string().as_bytes()).unwrap();
    assert!(state.params.keys().eq(["cutoff"]));
    load(&link, &state.fields, Vec::new());
    let complaint = link.complaint.take().unwrap();
    assert!(
        complaint.contains(": Pan; the setting 'window'. "),
        "{complaint}"
    );
    assert_eq!(link.project.stored().preset_name, "Kept");

    assert!(read_for(&link.complaint, b"{\"params\":").is_none());
    assert!(link.complaint.take().unwrap().contains("cut short"));
    load(&link, &state.fields, Vec::new());
    load(&link, &fixture(), Vec::new());
    assert_eq!(link.complaint.take(), None);
}

#[test]
fn a_state_that_would_take_much_memory_is_refused() {
    let many = |name: &str| format!("{{\"{name}\":{{{}\"a\":0}}}}", "\"a\":0,".repeat(20_000));
    for (text, refusal) in [
        (" ".repeat(MAX_BYTES + 1), Refusal::TooLarge),
        (many("params"), Refusal::Count(20_000, "parameters")),
        (many("fields"), Refusal::Count(200, "fields")),
        ("[".repeat(99_999) + &"]".repeat(99_999), Refusal::Foreign),
    ] {
        assert_eq!(read(text.as_bytes()).err(), Some(refusal));
    }
}
