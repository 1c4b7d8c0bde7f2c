//! Following an MTS-ESP master, through a stand-in for its library.

use crate::host::{Plugin, Variable, is_silent, midi, off, on};
use crate::playing::assert_pitch;
use crate::state::with_length;
use libloading::{Library, Symbol};
use serde_json::json;
use std::process::Command;

const RATE_HZ: f64 = 48_000.0;
const STAND_IN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/clap/mts_stand_in.rs");

#[test]
fn notes_follow_a_master_as_it_comes_retunes_and_goes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("libMTS.so");
    let flags = ["--edition=2024", "--crate-type=cdylib", STAND_IN, "-o"];
    assert!(
        Command::new("rustc")
            .args(flags)
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    // SAFETY: it is our own library, and these are its functions' types.
    let library = unsafe { Library::new(&path) }.unwrap();
    let tune_all: Symbol<extern "C" fn(f64)> = unsafe { library.get(b"tune_all") }.unwrap();
    let clients: Symbol<extern "C" fn() -> i32> = unsafe { library.get(b"client_count") }.unwrap();

    let mut plugin = Plugin::new();
    let _library = Variable::set("PIECEWISE_MTS_LIBRARY", &path);
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(1, &[&on(0, 69, 1)]);
    for (master_hz, hz) in [(0.0, 440.0), (300.0, 300.0), (333.3, 333.3), (0.0, 440.0)] {
        tune_all(master_hz);
        assert_pitch(&mut audio, RATE_HZ, hz);
    }
    audio.play(24_000, &[&off(0, 69, 1)]);

    tune_all(250.0);
    plugin.deactivate(audio);
    let mut audio = plugin.activate(RATE_HZ);
    assert!(is_silent(&audio.play(1024, &[&on(0, 61, 2)])) && audio.ended == [2]);
    audio.play(1, &[&midi(0, [0x93, 60, 100])]);
    assert_pitch(&mut audio, RATE_HZ, 500.0);
    assert_eq!(clients(), 1);
    let all_sound_off = |channel: u8| midi(0, [0xB0 + channel, 120, 0]);
    audio.play(4_800, &[&all_sound_off(3)]);
    assert!(is_silent(&audio.play(1024, &[&midi(0, [0x94, 62, 100])])));

    // RPN 6 makes every channel part of an MPE zone, in which none is tuned or filtered apart.
    let zone = [[0xB0, 101, 0], [0xB0, 100, 6], [0xB0, 6, 15]].map(|bytes| midi(0, bytes));
    audio.play(64, &[&zone[0], &zone[1], &zone[2]]);
    for (channel, key) in [(3, 60), (4, 62)] {
        audio.play(4_800, &[&all_sound_off(0)]);
        audio.play(1, &[&midi(0, [0x90 + channel, key, 100])]);
        assert_pitch(&mut audio, RATE_HZ, 250.0);
    }
    plugin.deactivate(audio);

    // The arpeggiator rests where its lane leads to a key that the master leaves out.
    let plain = plugin.save();
    let arp = json!({ "params": { "arp": {"i32": 1} }, "fields": { "lane": "\"+1, +0\"" } });
    assert!(plugin.load(&with_length(arp.to_string().as_bytes())));
    let mut audio = plugin.activate(RATE_HZ);
    assert!(is_silent(&audio.play(6_000, &[&on(0, 60, 4)])) && !is_silent(&audio.play(512, &[])));
    plugin.deactivate(audio);
    assert!(plugin.load(&plain));

    let mut plugin = plugin.with(&[("MTS-ESP", "off")]);
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(1, &[&on(0, 61, 3)]);
    assert_pitch(&mut audio, RATE_HZ, 277.182_631);
    plugin.deactivate(audio);
    drop(plugin);
    assert_eq!(clients(), 0);
}
