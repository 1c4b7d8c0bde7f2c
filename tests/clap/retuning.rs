//! Tuning that arrives from outside, and what the plugin keeps of MIDI's settings.

use crate::host::{Plugin, is_silent, midi, off, on};
use crate::playing::{above_a4, assert_pitch};
use clack_host::events::event_types::{MidiEvent, MidiSysExEvent};

const RATE_HZ: f64 = 48_000.0;

fn rpn(channel: u8, number: u8, value: u8) -> [MidiEvent; 3] {
    [(101, 0), (100, number), (6, value)].map(|(cc, value)| midi(0, [0xB0 | channel, cc, value]))
}

fn sysex(time: u32, bytes: &'static [u8]) -> MidiSysExEvent {
    // SAFETY: the bytes last for ever.
    unsafe { MidiSysExEvent::new(time, 0, bytes) }
}

#[test]
fn the_tuning_standard_retunes_a_held_note_and_a_gm_reset_undoes_it() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    let change = &[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 69, 57, 0x40, 0, 0xF7];
    audio.play(512, &[&on(0, 69, 1), &sysex(300, change)]);
    assert_pitch(&mut audio, RATE_HZ, above_a4(-11.5));
    let reset = sysex(0, &[0xF0, 0x7E, 0x7F, 9, 1, 0xF7]);
    audio.play(512, &[&reset, &on(1, 69, 2)]);
    assert_pitch(&mut audio, RATE_HZ, 440.0);
    assert_eq!(audio.ended, [1]);
}

#[test]
fn reactivation_keeps_the_zone_the_bend_range_and_the_tuning() {
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    for [msb, lsb, data] in [rpn(0, 6, 15), rpn(1, 0, 24), rpn(0, 1, 0x60)] {
        audio.play(1, &[&msb, &lsb, &data]);
    }
    plugin.deactivate(audio);
    let mut audio = plugin.activate(44_100.0);
    audio.play(1, &[&midi(0, [0xE5, 0, 0]), &midi(0, [0x95, 93, 100])]);
    assert_pitch(&mut audio, 44_100.0, above_a4(0.5));
}

#[test]
fn a_repeated_note_outlives_the_late_off_of_the_one_before() {
    let mut audio = Plugin::new().activate(RATE_HZ);
    let (down, up) = (midi(100, [0x90, 69, 100]), midi(100, [0x80, 69, 0]));
    audio.play(4_800, &[&down]);
    audio.play(48_000, &[&down, &up]);
    assert_pitch(&mut audio, RATE_HZ, 440.0);
    assert!(is_silent(&audio.play(48_000, &[&up])[24_000..]));
}

#[test]
fn a_latched_drone_note_is_saved_and_survives_reactivation() {
    let mut first = Plugin::new().with(&[("Drone", "on"), ("Drone Latch", "on")]);
    let mut audio = first.activate(RATE_HZ);
    audio.play(24_000, &[&on(0, 62, 1), &off(100, 62, 1)]);
    first.deactivate(audio);
    let mut second = Plugin::new();
    assert!(second.load(&first.save()));
    for plugin in [&mut first, &mut second] {
        let mut audio = plugin.activate(RATE_HZ);
        assert_pitch(&mut audio, RATE_HZ, above_a4(-7.0));
        for latch in ["off", "on"] {
            audio.play(1, &[&plugin.change(0, "Drone Latch", latch)]);
        }
        assert_pitch(&mut audio, RATE_HZ, 440.0);
    }
}
