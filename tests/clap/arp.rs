//! The arpeggiator under a host's transport.

use crate::host::{Audio, Plugin, is_silent, off, on, song};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::*;

const RATE_HZ: f64 = 48_000.0;
/// Short notes, with silence between them.
pub const CLICKS: [(&str, &str); 4] = [
    ("Arp", "on"),
    ("Arp Gate", "5%"),
    ("Amp Release", "1 ms"),
    ("Dither", "off"),
];

/// The frames on which notes were struck. A note's own first sample is not silent.
pub fn onsets(audio: &[f32]) -> Vec<usize> {
    let starts =
        |frame: &usize| audio[*frame] != 0.0 && is_silent(&audio[frame.saturating_sub(50)..*frame]);
    (0..audio.len()).filter(starts).collect()
}

/// Holds a key from the start. `song_at` gives the transport at a frame, for an event of that time
/// in its block, and `changes` are the frames at which it does not just run on.
fn perform(
    block: usize,
    changes: &[usize],
    song_at: impl Fn(u32, usize) -> TransportEvent,
) -> Vec<f32> {
    let mut plugin = Plugin::new().with(&CLICKS);
    let (mut audio, mut left) = (plugin.activate(RATE_HZ), Vec::new());
    for start in (0..48_000).step_by(block) {
        let mut events = EventBuffer::new();
        if start == 0 {
            events.push(&on(0, 60, 1));
        }
        for frame in changes
            .iter()
            .filter(|frame| (start + 1..start + block).contains(frame))
        {
            events.push(&song_at((frame - start) as u32, *frame));
        }
        audio.transport = Some(song_at(0, start));
        left.extend(&audio.process(block, &events)[0]);
    }
    plugin.deactivate(audio);
    left
}

#[test]
fn steps_follow_changes_of_tempo_and_jumps_within_a_block_as_between_blocks() {
    // The frame from which each holds, the tempo and the position.
    let map = [
        (0, 120.0, 0.0),
        (9_000, 180.0, 0.375),
        (12_000, 60.0, 0.5625),
        (13_000, 240.0, 7.9),
        (30_000, 120.0, 1.0),
    ];
    let song_at = |time, frame: usize| {
        let (from, bpm, beats) = *map.iter().rfind(|change| change.0 <= frame).unwrap();
        song(
            time,
            bpm,
            beats + (frame - from) as f64 / RATE_HZ * bpm / 60.0,
        )
    };
    let [between, within] =
        [1_000, 8_000].map(|block| perform(block, &map.map(|change| change.0), song_at));
    let expected = [
        0, 6_000, 11_000, 14_200, 17_200, 20_200, 23_200, 26_200, 29_200, 30_000, 36_000, 42_000,
    ];
    assert_eq!(onsets(&within), expected);
    assert!(within == between);
}

#[test]
fn a_loop_that_ends_within_a_block_starts_again_on_its_sample() {
    let song_at = |time, frame: usize| {
        let song = song(time, 120.0, 4.0 + (frame % 15_000) as f64 / 24_000.0);
        TransportEvent {
            flags: song.flags | TransportFlags::IS_LOOP_ACTIVE,
            loop_start_beats: 4.0.into(),
            loop_end_beats: 4.625.into(),
            ..song
        }
    };
    let expected = [
        0, 6_000, 12_000, 15_000, 21_000, 27_000, 30_000, 36_000, 42_000, 45_000,
    ];
    assert_eq!(onsets(&perform(8_000, &[], song_at)), expected);
}

#[test]
fn a_latched_arpeggio_keeps_the_plugin_awake_and_its_note_alive_under_an_endless_tail() {
    let mut plugin = Plugin::new().with(&CLICKS).with(&[("Arp Latch", "on")]);
    let (extension, _) = plugin.extension::<PluginTail>();
    let tail = |audio: &mut Audio| extension.get(&audio.processor.plugin_handle());
    let mut audio = plugin.activate(RATE_HZ);
    assert!(is_silent(&audio.play(512, &[])) && audio.may_sleep());
    assert_eq!(
        onsets(&audio.play(17_000, &[&on(5, 60, 1), &off(9, 60, 1)])),
        [5, 6_005, 12_005]
    );
    assert!(!audio.may_sleep() && audio.ended.is_empty());
    assert!(matches!(tail(&mut audio), TailLength::Infinite));
    assert!(is_silent(
        &audio.play(4_000, &[&plugin.change(0, "Arp Latch", "off")])
    ));
    assert!(audio.may_sleep() && audio.ended == [1] && plugin.was_asked(|host| &host.tail_changed));
    assert!(matches!(tail(&mut audio), TailLength::Finite(_)));
}
