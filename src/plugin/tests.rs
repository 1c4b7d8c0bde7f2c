//! What can be tested without a host. `tests/clap/` loads the built plugin in one.

use super::params::HostParams;
use super::{events, host_spec, sections, state};
use crate::link::Link;
use crate::synth::midi::event::{Event, Notes};
use crate::synth::params::Param;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::plugin::ParamValue;
use std::collections::BTreeMap;

fn translate(event: NoteEvent<events::Sysex>) -> Option<Event> {
    events::translate(event, &HostParams::new(Link::new().0))
}

fn midi(bytes: [u8; 3]) -> Option<Event> {
    translate(NoteEvent::from_midi(0, &bytes).unwrap())
}

#[test]
fn every_controller_value_arrives_as_it_was_sent() {
    for value in 0..128 {
        let sent = Event::Controller {
            channel: 3,
            number: 64,
            value,
        };
        assert_eq!(midi([0xB3, 64, value]), Some(sent));
    }
    for value in [0, 1, 8191, 8192, 8193, 16_383] {
        let bytes = [0xE0, (value & 127) as u8, (value >> 7) as u8];
        assert_eq!(midi(bytes), Some(Event::PitchBend { channel: 0, value }));
    }
}

#[test]
fn a_note_on_with_no_velocity_releases_and_an_impossible_one_is_dropped() {
    let note_on = |key, velocity| NoteEvent::NoteOn {
        timing: 0,
        voice_id: VoiceID::Wildcard,
        channel: Channel::Number(2),
        key,
        velocity,
    };
    let notes = Notes {
        channel: Some(2),
        key: Some(60),
        id: None,
    };
    assert_eq!(
        translate(note_on(Key::Number(60), 0.0)),
        Some(Event::NoteOff(notes))
    );
    assert_eq!(midi([0x92, 60, 0]), Some(Event::NoteOff(notes)));
    assert_eq!(translate(note_on(Key::Number(60), f32::NAN)), None);
    assert_eq!(translate(note_on(Key::Wildcard, 1.0)), None);
    assert_eq!(midi([0x92, 200, 100]), None);
}

#[test]
fn the_sections_hold_every_parameter_once() {
    let listed = sections::all().into_iter().flat_map(|(_, params)| params);
    assert!(listed.eq(Param::all().filter(|param| host_spec(*param).is_some())));
}

#[test]
fn loaded_parameters_are_clamped_completed_and_pruned() {
    let loaded = [
        ("volume", ParamValue::F32(1000.0)),
        ("pan", ParamValue::F32(f32::NAN)),
        ("aa_order", ParamValue::I32(i32::MIN)),
        ("osc1_shape", ParamValue::I32(99)),
        ("aa_filter", ParamValue::String("bessel".into())),
        ("drone", ParamValue::Bool(true)),
        ("from_the_future", ParamValue::F32(1.0)),
    ];
    let mut params = BTreeMap::from(loaded.map(|(id, value)| (id.to_owned(), value)));
    state::make_legal(&mut params);
    assert_eq!(params.len(), Param::all().filter_map(host_spec).count());
    for (id, value) in [
        ("volume", "F32(12.0)"),
        ("pan", "F32(0.0)"),
        ("aa_order", "I32(2)"),
        ("osc1_shape", "I32(0)"),
        ("aa_filter", "I32(1)"),
        ("drone", "I32(1)"),
        ("reference", "F32(440.0)"),
    ] {
        assert_eq!(format!("{:?}", params[id]), value, "{id}");
    }
}
