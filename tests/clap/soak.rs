//! Random playing, automation, moves of the transport and state loads, at changing rates and block sizes.

use crate::host::{Audio, MAX_FRAMES, Param, Plugin, is_silent, midi, off, on, set_value, song};
use crate::{state, tripwire};
use clack_host::events::event_types::TransportFlags;
use clack_host::prelude::*;
use std::time::Duration;

const RATES_HZ: [f64; 6] = [8_000.0, 22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0];
const EFFECTS: [&str; 7] = [
    "Distortion",
    "EQ",
    "Compressor",
    "Chorus",
    "Phaser",
    "Delay",
    "Reverb",
];
const EPISODE_S: f64 = 2.0;
const EVENTS_PER_S: f64 = 100.0;
const MOST_KEYS_DOWN: usize = 6;
/// The states that the test itself holds differ in size by less than this.
const HEAP_SLACK_BYTES: isize = 16 << 10;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }
}

/// Plays for one episode, lets go of every key and pedal, and returns how many notes it began.
fn improvise(
    audio: &mut Audio,
    rate_hz: f64,
    params: &[(ClapId, f64)],
    random: &mut Random,
) -> u32 {
    let (mut events, mut keys, mut notes) = (EventBuffer::new(), Vec::new(), 0);
    let (mut now, mut next_event) = (0, 0);
    // The tempo and the position at frame 0, while the song plays.
    let mut playing = None;
    let transport = |playing: Option<(f64, f64)>, time: u32, frame: usize| {
        let (bpm, beats) = playing.unwrap_or((120.0, 0.0));
        let mut event = song(time, bpm, beats + frame as f64 / rate_hz * bpm / 60.0);
        event
            .flags
            .set(TransportFlags::IS_PLAYING, playing.is_some());
        event
    };
    let largest_block = MAX_FRAMES >> random.below(9);
    while (now as f64) < EPISODE_S * rate_hz {
        let frames = 1 + random.below(largest_block);
        audio.transport = Some(transport(playing, 0, now));
        while next_event < now + frames {
            let time = (next_event - now) as u32;
            let [channel, low, high] = [2, 128, 128].map(|limit| random.below(limit) as u8);
            match random.below(10) {
                0 if keys.len() < MOST_KEYS_DOWN => {
                    keys.push((low.into(), notes));
                    events.push(&on(time, low.into(), notes));
                    notes += 1;
                }
                0 | 1 if !keys.is_empty() => {
                    let (key, id) = keys.swap_remove(random.below(keys.len()));
                    events.push(&off(time, key, id));
                }
                2 => {
                    let number = [1, 6, 7, 11, 64, 66, 74, 100, 101, low][random.below(10)];
                    events.push(&midi(time, [0xB0 | channel, number, high]));
                }
                3 => events.push(&midi(
                    time,
                    [[0xA0, 0xD0, 0xE0][random.below(3)] | channel, low, high],
                )),
                4 if low < 32 => {
                    playing =
                        (low > 8).then_some((60.0 + 3.0 * f64::from(high), f64::from(low) / 7.0));
                    events.push(&transport(playing, time, next_event));
                }
                5 => events.push(&midi(time, [0xB0 | channel, 64, high])),
                _ => {
                    let (id, max) = params[random.below(params.len())];
                    events.push(&set_value(time, id, max * f64::from(high) / 127.0));
                }
            }
            next_event += random.below((2.0 * rate_hz / EVENTS_PER_S) as usize);
        }
        audio.process(frames, &events);
        events.clear();
        now += frames;
    }
    for (key, id) in keys {
        events.push(&off(0, key, id));
    }
    for pedal in [[0xB0, 64, 0], [0xB0, 66, 0], [0xB1, 64, 0], [0xB1, 66, 0]] {
        events.push(&midi(0, pedal));
    }
    audio.process(1, &events);
    notes
}

#[test]
fn a_soak_leaves_no_nan_no_stuck_note_and_no_growth_in_memory() {
    let seconds =
        std::env::var("PIECEWISE_SOAK_SECONDS").map_or(30.0, |text| text.parse().unwrap());
    let (mut plugin, mut random) = (Plugin::new(), Random(1));
    let params: Vec<_> = plugin.params.iter().map(|p| (p.id, p.max)).collect();
    let every_effect = EFFECTS.map(|name| (name, "on"));
    let with_effects = Plugin::new().with(&every_effect).save();
    let with_arp = Plugin::new()
        .with(&[("Arp", "on"), ("Arp Latch", "on"), ("Arp Rate", "1/32")])
        .save();
    let mut states = [
        plugin.save(),
        state::fixture(),
        plugin.save(),
        with_effects,
        with_arp,
    ];
    let is_of_arp = |p: &&Param| p.name.starts_with("Arp") || p.name == "Voice Mode";
    let arp_params: Vec<_> = plugin
        .params
        .iter()
        .filter(is_of_arp)
        .map(|p| (p.id, p.max))
        .collect();
    let episodes = ((seconds / EPISODE_S) as usize).max(10);
    let (mut all_notes, mut loads, mut heap) = (0, 0, Vec::with_capacity(episodes));

    for episode in 0..episodes {
        let rate_hz = RATES_HZ[random.below(RATES_HZ.len())];
        if episode % 4 == 1 {
            assert!(plugin.load(&states[3]));
        }
        // Among all the parameters, the arpeggiator's would seldom be picked.
        let params = if episode % 3 == 2 {
            &arp_params
        } else {
            &params
        };
        let mut audio = plugin.activate(rate_hz);
        let notes = std::thread::scope(|scope| {
            let player = scope.spawn(|| improvise(&mut audio, rate_hz, params, &mut random));
            // A load undoes the automation, so every other episode is left to wander.
            while !player.is_finished() {
                if episode % 2 == 0 {
                    assert!(plugin.load(&states[loads % states.len()]));
                    loads += 1;
                }
                plugin.instance.call_on_main_thread_callback();
                std::thread::sleep(Duration::from_millis(3));
            }
            player.join().unwrap()
        });
        states[2] = plugin.save();

        // A tail may last for minutes.
        let [drone, latch, release, bypass] = [
            ("Drone", "off"),
            ("Arp Latch", "off"),
            ("Amp Release", "10 ms"),
            ("Bypass Effects", "on"),
        ]
        .map(|(name, value)| plugin.change(0, name, value));
        audio.play(rate_hz as usize, &[&drone, &latch, &release, &bypass]);
        assert!(
            is_silent(&audio.play(512, &[])) && audio.may_sleep(),
            "episode {episode}"
        );
        audio.ended.sort();
        assert_eq!(audio.ended, Vec::from_iter(0..notes), "episode {episode}");

        // The link to the audio thread holds the waves of the last few loads, so those are made alike.
        let wandered = plugin.save();
        for _ in 0..4 {
            assert!(plugin.load(&states[0]));
            audio.play(1, &[]);
        }
        plugin.deactivate(audio);
        heap.push(tripwire::heap_bytes());
        assert!(plugin.load(&wandered));
        all_notes += notes;
    }
    // The least of a few leaves out what other tests hold for a moment.
    let least = |from: usize| heap[from..from + 4].iter().min().unwrap();
    let growth = least(episodes - 4) - least(1);
    println!("{seconds} s, {all_notes} notes, {loads} loads; the heap grew by {growth} bytes");
    assert!(growth < HEAP_SLACK_BYTES);
}
