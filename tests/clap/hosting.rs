//! What CLAP hosts do and expect beyond notes: stopping and starting, tails and waking.

use crate::host::{Plugin, is_silent, off, on};
use crate::playing::assert_pitch;
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::tail::{PluginTail, TailLength};

const RATE_HZ: f64 = 48_000.0;

#[test]
fn a_note_holds_while_the_host_stops_and_starts_round_every_block() {
    let [steady, stopped] = [false, true].map(|stops| {
        let mut plugin = Plugin::new();
        let mut audio = plugin.activate(RATE_HZ);
        let mut left = audio.play(512, &[&on(0, 69, 1)]);
        for _ in 0..40 {
            if stops {
                audio.processor.ensure_processing_stopped();
            }
            left.extend(audio.play(512, &[]));
        }
        assert!(audio.ended.is_empty());
        audio.processor.ensure_processing_stopped();
        audio.play(24_000, &[&off(0, 69, 1)]);
        assert_eq!(audio.ended, [1]);
        left
    });
    assert!(steady == stopped && !is_silent(&stopped[20_000..]));
}

#[test]
fn the_note_port_speaks_mpe() {
    let (mut plugin, mut buffer) = (Plugin::new(), NotePortInfoBuffer::new());
    let (ports, handle) = plugin.extension::<PluginNotePorts>();
    let dialects = ports
        .get(&handle, 0, true, &mut buffer)
        .unwrap()
        .supported_dialects;
    assert_eq!(
        dialects,
        NoteDialects::CLAP | NoteDialects::MIDI | NoteDialects::MIDI_MPE
    );
}

#[test]
fn the_tail_is_known_before_a_note_holds_the_release_and_is_told_when_it_changes() {
    let mut plugin = Plugin::new().with(&[("Amp Release", "3 s")]);
    let (extension, _) = plugin.extension::<PluginTail>();
    let mut audio = plugin.activate(8_000.0);
    let TailLength::Finite(tail) = extension.get(&audio.processor.plugin_handle()) else {
        panic!("the tail is endless");
    };
    assert!((24_000..25_000).contains(&tail), "{tail}");
    audio.play(100, &[&on(0, 60, 1)]);
    let release = audio.play(30_000, &[&off(0, 60, 1)]);
    assert!(!is_silent(&release[22_000..]) && is_silent(&release[tail as usize..]));
    assert!(!plugin.was_asked(|host| &host.tail_changed));
    for (name, value, is_endless) in [("Amp Release", "10 s", false), ("Drone", "on", true)] {
        audio.play(1, &[&plugin.change(0, name, value)]);
        assert!(plugin.was_asked(|host| &host.tail_changed));
        match extension.get(&audio.processor.plugin_handle()) {
            TailLength::Finite(tail) => assert!(!is_endless && tail >= 80_000),
            TailLength::Infinite => assert!(is_endless),
        }
    }
}

#[test]
fn a_state_with_the_drone_on_wakes_the_plugin_and_leaves_the_project_unchanged() {
    let state = Plugin::new().with(&[("Drone", "on")]).save();
    let mut plugin = Plugin::new();
    let mut audio = plugin.activate(RATE_HZ);
    audio.play(512, &[]);
    audio.processor.ensure_processing_stopped();
    assert!(audio.may_sleep() && !plugin.was_asked(|host| &host.process));
    assert!(plugin.load(&state) && plugin.was_asked(|host| &host.process));
    assert_pitch(&mut audio, RATE_HZ, 440.0);
    assert!(plugin.load(&crate::state::fixture()));
    plugin.instance.call_on_main_thread_callback();
    assert!(!plugin.was_asked(|host| &host.mark_dirty));
}
