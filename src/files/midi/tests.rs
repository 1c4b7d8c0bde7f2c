use super::*;
use proptest::prelude::*;

const END: [u8; 4] = [0, 0xFF, 0x2F, 0];
/// Two ticks a second.
const SLOW: [u8; 2] = [0, 1];

fn file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let count = [format, 0, tracks.len() as u8];
    let mut bytes = [&b"MThd\0\0\0\x06\0"[..], &count, &division].concat();
    for track in tracks {
        bytes.extend([b"MTrk", &(track.len() as u32).to_be_bytes()[..], track].concat());
    }
    bytes
}

fn song(bytes: &[u8]) -> Song {
    fuzzing::check(bytes);
    Song::parse(bytes, ChannelSet::MAX).unwrap()
}

/// A song whose tracks are given their ends.
fn slow(tracks: &[&[u8]]) -> Song {
    let tracks: Vec<_> = tracks
        .iter()
        .map(|track| [track, &END[..]].concat())
        .collect();
    song(&file(
        1,
        SLOW,
        &tracks.iter().map(Vec::as_slice).collect::<Vec<_>>(),
    ))
}

/// The key, the start and the end of each note.
fn notes(song: &Song) -> Vec<(u8, f64, f64)> {
    let rounded = |cue: Cue| (cue.seconds * 1e6).round() / 1e6;
    let strikes = song.cues().filter_map(|on| {
        let Action::Play(Event::NoteOn { note, .. }) = on.action else {
            return None;
        };
        let is_its_off = |cue: &Cue| cue.action == Action::Play(Event::NoteOff(note.into()));
        Some((
            note.key,
            rounded(on),
            rounded(song.cues().find(is_its_off).unwrap()),
        ))
    });
    strikes.collect()
}

#[test]
fn a_tempo_change_in_one_track_times_the_others() {
    let tempo = [100, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40];
    let bytes = file(1, [0, 100], &[&tempo, &[100, 0x90, 60, 64, 100, 60, 0]]);
    assert_eq!(notes(&song(&bytes)), [(60, 0.5, 1.5)]);
}

#[test]
fn type_2_tracks_follow_each_other_and_smpte_counts_frames() {
    let track = [&[100, 0x90, 60, 64, 0, 60, 0][..], &END].concat();
    let sequence = song(&file(2, [0, 100], &[&track, &[], &track]));
    assert_eq!(notes(&sequence), [(60, 0.5, 0.5), (60, 1.0, 1.0)]);
    for (rate, ticks, seconds) in [(-25_i8, 40, 0.1), (-29, 100, 0.033_367)] {
        let bytes = file(0, [rate as u8, ticks], &[&track]);
        assert_eq!(notes(&song(&bytes)), [(60, seconds, seconds)]);
    }
}

#[test]
fn running_status_survives_meta_and_system_events() {
    let track = [
        0, 0x90, 60, 64, 0, 0xFF, 1, 1, b'x', 0, 62, 64, 0, 0xF0, 1, 0xF7, 1, 62, 0,
    ];
    assert_eq!(notes(&slow(&[&track])), [(60, 0.0, 0.5), (62, 0.0, 0.5)]);
}

const A4: [u8; 12] = [0, 0x90, 69, 100, 4, 0x80, 69, 0, 0, 0xFF, 0x2F, 0];
const E5: [u8; 12] = [0, 0x91, 76, 100, 4, 0x81, 76, 0, 0, 0xFF, 0x2F, 0];

#[track_caller]
fn assert_plays_the_fifth(bytes: &[u8], flaw: Option<&str>) {
    let song = song(bytes);
    assert_eq!(notes(&song), [(69, 0.0, 2.0), (76, 0.0, 2.0)], "{bytes:x?}");
    match (song.warning(), flaw) {
        (Some(warning), Some(flaw)) => assert!(warning.contains(flaw), "{warning}"),
        (warning, flaw) => assert_eq!(warning.as_deref(), flaw),
    }
}

#[test]
fn ordinary_files_play_with_no_warning() {
    let good = file(1, SLOW, &[&A4, &E5]);
    let marker = [&[0, 0xFF, 6, 4][..], b"MTrk", &A4].concat();
    for bytes in [
        [
            &b"RIFF\0\0\0\0RMIDdata\0\0\0\0"[..],
            &good,
            b"LIST\x04\0\0\0INFO",
        ]
        .concat(),
        [&good[..14], b"XFIH\0\0\0\x04MTrk", &good[14..], &[0x1A; 50]].concat(),
        [&good[..7], &[8], &good[8..14], &[0, 0], &good[14..]].concat(),
        [file(1, SLOW, &[&A4[..8], &E5[..8]]), vec![0; 9]].concat(),
        file(0, SLOW, &[&marker, &[&E5[..], &[0, 0x90, 1, 1]].concat()]),
    ] {
        assert_plays_the_fifth(&bytes, None);
    }
}

#[test]
fn any_wrong_length_or_count_is_played_through_and_named() {
    let good = file(1, SLOW, &[&A4, &E5]);
    for (offset, flaw) in [
        (7, "the header has a wrong length"),
        (11, "the header promises"),
        (18, "track 1 has a wrong length"),
        (21, "track 1 has a wrong length"),
        (41, "track 2 has a wrong length"),
    ] {
        // A last track that is one byte short only leaves a zero, which passes for padding.
        let is_wrong = |byte: &u8| *byte != good[offset] && (offset, *byte) != (41, 11);
        for wrong in (0..=255).filter(is_wrong) {
            let mut bytes = good.clone();
            bytes[offset] = wrong;
            assert_plays_the_fifth(&bytes, Some(flaw));
        }
    }
}

#[test]
fn other_flaws_are_played_through_and_named() {
    let good = file(1, SLOW, &[&A4, &E5]);
    let with = |start: &[u8]| file(1, SLOW, &[&[start, &A4[4..]].concat(), &E5]);
    for (bytes, flaw) in [
        (
            [&b"\0\x08MThd.mid"[..], &[0; 118], &good].concat(),
            "128 bytes come before",
        ),
        (
            [&good[..34], &[0], &good[34..]].concat(),
            "stray bytes before track 2",
        ),
        ([&good[..], &good].concat(), "a second song at byte 54"),
        (with(&[0, 0x90, 69, 128]), "above 127 at byte 25"),
        (with(&[0, 0x90, 200, 1, 0, 69, 1]), "above 127 at byte 24"),
        (
            with(&[0, 0xF2, 1, 1, 0, 0x90, 69, 1, 0, 0xF8]),
            "skipped (and 1 more like it)",
        ),
        (with(&[0, 1, 2, 0x90, 69, 1]), "no status at byte 23"),
        (
            file(1, SLOW, &[&[&A4[..8], &[0xFF; 5], &END].concat(), &E5]),
            "time out of range",
        ),
    ] {
        assert_plays_the_fifth(&bytes, Some(flaw));
    }
    for lost in 2..=4 {
        assert_plays_the_fifth(&good[..good.len() - lost], Some("track 2 is cut short"));
    }
    // A note whose off is lost lasts as long as the song.
    assert_plays_the_fifth(
        &good[..good.len() - 7],
        Some("track 2 is cut short at byte 46"),
    );
}

#[test]
fn only_what_is_no_song_is_refused() {
    let good = file(0, SLOW, &[&A4]);
    for (bytes, cause) in [
        (
            &b"RIFF....WAVE and the word MThd in it"[..],
            "not a MIDI file",
        ),
        (&[], "not a MIDI file"),
        (&good[..10], "before its first track"),
        (&good[..20], "before its first track"),
        (&file(0, [0, 0], &[&END]), "division is zero"),
        (&file(0, [0xE7, 0], &[&END]), "division is zero"),
    ] {
        let message = Song::parse(bytes, 1).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn each_off_ends_the_oldest_note_of_its_key_on_its_track() {
    let overlap = [0, 0x90, 69, 9, 1, 69, 9, 1, 69, 0, 2, 69, 0];
    assert_eq!(notes(&slow(&[&overlap])), [(69, 0.0, 1.0), (69, 0.5, 2.0)]);
    let inner = [1, 0x90, 69, 9, 1, 69, 0, 0, 69, 0];
    assert_eq!(
        notes(&slow(&[&A4[..8], &inner])),
        [(69, 0.0, 2.0), (69, 0.5, 1.0)]
    );
}

#[test]
fn a_note_with_no_off_of_its_own_does_not_drone_on() {
    let late: &[u8] = &[120, 0xFF, 1, 0];
    let doubled = slow(&[
        &[0, 0x90, 69, 9, 1, 69, 9, 1, 69, 0, 2, 69, 9, 1, 69, 0],
        late,
    ]);
    assert_eq!(
        notes(&doubled),
        [(69, 0.0, 0.5), (69, 0.5, 1.0), (69, 2.0, 2.5)]
    );
    assert_eq!(doubled.warning(), None);
    let lone = slow(&[
        &[2, 0x90, 69, 9, 20, 60, 9, 1, 60, 0, 0, 0xB0, 123, 0],
        late,
    ]);
    assert_eq!(notes(&lone)[0], (69, 1.0, 5.0));
    assert!(
        lone.warning()
            .unwrap()
            .contains("a note at 1.0 s has no note-off")
    );
    // These two say when the note ends, though not with a note-off in its track.
    for end in [[20, 0x80, 69, 0], [20, 0xB0, 123, 0]] {
        assert_eq!(notes(&slow(&[&A4[..4], &end, late])), [(69, 0.0, 10.0)]);
    }
}

#[test]
fn the_playing_ends_with_the_last_key_or_pedal() {
    for (rest, seconds) in [
        (&[0, 0xB0, 7, 100][..], 2.0),
        (&[100, 0x80, 69, 0], 2.0),
        (&[0, 0xB0, 64, 127, 30, 64, 0, 1, 64, 127, 1, 64, 0], 15.0),
        (&[0, 0xB0, 64, 127], 2.0 + limits::UNRELEASED_SECONDS),
        (&[0, 0xB3, 64, 127], 2.0),
    ] {
        let ten_hours = [0x84, 0xB2, 0x40, 0xB0, 7, 0];
        assert_eq!(
            slow(&[&A4[..8], rest, &ten_hours]).seconds,
            seconds,
            "{rest:?}"
        );
    }
}

#[test]
fn ports_go_by_number_or_name_and_a_conductors_sysex_reaches_them_all() {
    let reset = [0, 0xF0, 3, 0x7E, 0x7F, 9, 0, 0xF7, 2, 1, 0xF7];
    for name in [&[0, 0xFF, 0x21, 1, 7][..], &[0, 0xFF, 9, 1, b'B']] {
        let second = [&[0, 0xE0, 0, 0], name, &A4[..4]].concat();
        let song = slow(&[&reset, &A4[..4], &second]);
        let ports: Vec<_> = song.cues().take(4).map(|cue| cue.port).collect();
        assert_eq!(
            (ports, &song.ports[..]),
            (vec![None, Some(0), Some(1), Some(1)], &[0, 1][..])
        );
        let first = song.cues().next().unwrap().action;
        assert_eq!(first, Action::Sysex(&[0x7E, 0x7F, 9, 1, 0xF7]));
    }
    let many = (0..20).flat_map(|port| [0, 0xFF, 0x21, 1, port, 0, 0x90, 60, 1]);
    let song = slow(&[&many.collect::<Vec<_>>()]);
    assert!(song.ports.len() == MAX_PORTS && song.warning().unwrap().contains("merged"));
}

#[test]
fn a_kit_on_channel_10_is_told_from_a_tune_and_from_mpe() {
    let kit: &[u8] = &[0, 0x99, 36, 9, 0, 42, 9, 1, 38, 9];
    assert!(slow(&[kit]).has_drums && slow(&[&[0, 0x99, 75, 9, 0, 75, 0]]).has_drums);
    assert!(!slow(&[&[0, 0x99, 69, 9, 2, 69, 0]]).has_drums && !slow(&[&A4[..8]]).has_drums);
    assert!(!slow(&[&[0, 0xB0, 101, 0, 0, 100, 6, 0, 6, 15], kit]).has_drums);
    let without = Song::parse(&file(1, SLOW, &[kit, &A4]), !(1 << 9)).unwrap();
    assert_eq!(
        (notes(&without), without.has_drums),
        (vec![(69, 0.0, 2.0)], false)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 2_000, ..ProptestConfig::default() })]
    #[test]
    fn any_bytes_play_in_order_or_are_refused_in_one_line(
        format in 0..4_u8,
        division: [u8; 2],
        track: Vec<u8>,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4),
    ) {
        let mut bytes = file(format, division, &[&A4, &track, &E5]);
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        fuzzing::check(&bytes);
    }
}
