//! Also builds WAV files, byte by byte, for the tests of other modules.

use super::*;
use crate::files::audio;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs;
use std::io::Cursor;

/// Property tests that try the same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(440),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn le(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [
        id,
        &le(&[body.len() as u32])[..],
        body,
        &[0][..body.len() % 2],
    ]
    .concat()
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    let body = [b"WAVE".to_vec(), chunks.concat()].concat();
    [b"RIFF".to_vec(), le(&[body.len() as u32]), body].concat()
}

pub fn format_body(tag: u32, channels: u32, bits: u32) -> Vec<u8> {
    let frame = channels * bits / 8;
    le(&[
        tag | channels << 16,
        48_000,
        48_000 * frame,
        frame | bits << 16,
    ])
}

fn pcm16() -> Vec<u8> {
    chunk(b"fmt ", &format_body(1, 1, 16))
}

/// A `smpl` chunk with loops from a first to a last frame.
pub fn smpl([unity, fraction]: [u32; 2], loops: &[[u32; 2]]) -> Vec<u8> {
    let mut words = vec![7, 8, 20_833, unity, fraction, 0, 0, loops.len() as u32, 0];
    words.extend(
        loops
            .iter()
            .flat_map(|[first, last]| [1, 0, *first, *last, 0, 0]),
    );
    chunk(b"smpl", &le(&words))
}

/// A float file at 48 kHz.
pub fn mono_file(samples: &[f32], more_chunks: &[Vec<u8>]) -> Vec<u8> {
    let data: Vec<u32> = samples.iter().map(|sample| sample.to_bits()).collect();
    let chunks = [
        chunk(b"fmt ", &format_body(3, 1, 32)),
        chunk(b"data", &le(&data)),
    ];
    riff(&[&chunks, more_chunks].concat())
}

fn parse(file: &[u8]) -> Result<Audio, AudioError> {
    audio::decode(&mut Cursor::new(file))
}

fn written(file: &[u8], hz: f64) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("036-C.wav");
    fs::write(&path, file).unwrap();
    let (stored_hz, undo) = write_pitch(&path, hz).unwrap();
    assert!((stored_hz / hz - 1.0).abs() < 1e-10);
    let after = fs::read(&path).unwrap();
    // Every write can be taken back to the byte, and made again.
    let redo = undo.apply(&path).unwrap();
    assert_eq!(fs::read(&path).unwrap(), file);
    redo.apply(&path).unwrap();
    assert_eq!(fs::read(&path).unwrap(), after);
    after
}

#[test]
fn every_sample_format_reads_alike_under_both_headers() {
    let formats: [(u32, u32, Vec<u8>); 6] = [
        (1, 8, vec![0xC0, 0]),
        (1, 16, vec![0, 0x40, 0, 0x80]),
        (1, 24, vec![0, 0, 0x40, 0, 0, 0x80]),
        (1, 32, le(&[0x4000_0000, 0x8000_0000])),
        (3, 32, [0.5_f32, -1.0].map(f32::to_le_bytes).concat()),
        (3, 64, [0.5_f64, -1.0].map(f64::to_le_bytes).concat()),
    ];
    for (tag, bits, frame) in formats {
        let extension = le(&[22 | bits << 16, 3, tag, 0x10_0000, 0xAA00_0080, 0x719B_3800]);
        let extensible = [format_body(0xFFFE, 2, bits), extension].concat();
        for header in [format_body(tag, 2, bits), extensible] {
            let chunks = [
                chunk(b"odd ", b"x"),
                chunk(b"data", &frame),
                chunk(b"fmt ", &header),
            ];
            assert_eq!(
                parse(&riff(&chunks)).unwrap().channels,
                [[0.5], [-1.0]],
                "{bits}"
            );
        }
    }
}

#[test]
fn the_pitch_is_upward_from_the_unity_note_and_a_loop_includes_its_end() {
    let file = |pitch| {
        mono_file(
            &[0.0; 10],
            &[smpl(pitch, &[[0, 2], [2, 9], [0, 10], [5, 1]])],
        )
    };
    let wav = parse(&file([69, 0x8000_0000])).unwrap();
    assert!((wav.stored_hz.unwrap() - 452.892_984).abs() < 1e-6);
    assert_eq!(wav.looped, Some(2..10));
    assert_eq!(parse(&file([0, 5])).unwrap().stored_hz, None);
}

#[test]
fn a_write_changes_the_two_pitch_fields_and_no_other_byte() {
    let file = |pitch| {
        let chunks = [
            pcm16(),
            chunk(b"LIST", b"odd"),
            smpl(pitch, &[[0, 1]]),
            chunk(b"data", b"abcd"),
        ];
        [riff(&chunks), b"TAG after the form".to_vec()].concat()
    };
    for (hz, pitch) in [
        (440.0, [69, 0]),
        (442.0, [69, 0x1419_80DC]),
        (415.0, [67, 0xFCBF_488B]),
        (440.0 - 1e-11, [69, 0]),
    ] {
        assert_eq!(written(&file([60, 123]), hz), file(pitch), "{hz}");
    }
}

#[test]
fn a_missing_chunk_is_added_after_the_others_and_their_padding() {
    let added = chunk(b"smpl", &le(&[0, 0, 20_833, 69, 0, 0, 0, 0, 0]));
    let chunks = [
        pcm16(),
        chunk(b"data", b"abcd"),
        chunk(b"note", b"odd"),
        added,
    ];
    let (before, after) = (riff(&chunks[..3]), riff(&chunks));
    assert_eq!(written(&before, 440.0), after);
    assert_eq!(
        written(&[&before[..], b"ID3"].concat(), 440.0),
        [&after[..], b"ID3"].concat()
    );
    // The last pad byte is missing, whether or not the header counts it.
    assert_eq!(written(&before[..before.len() - 1], 440.0), after);
    let unpadded = riff(&[pcm16(), chunks[1].clone(), chunks[2][..11].to_vec()]);
    assert_eq!(written(&unpadded, 440.0), after);
}

#[test]
fn missing_pad_bytes_and_trailing_zeros_are_ordinary() {
    let unpadded = chunk(b"LIST", b"odd")[..11].to_vec();
    let file = riff(&[pcm16(), unpadded, chunk(b"data", &[0, 0x40]), vec![0; 100]]);
    let wav = parse(&written(&file, 440.0)).unwrap();
    assert_eq!(
        (wav.channels, wav.stored_hz),
        (vec![vec![0.5]], Some(440.0))
    );
    // One byte on, this chunk's header would pass for one named `mpl$`.
    let unpadded = chunk(b"data", b"odd")[..11].to_vec();
    let wav = parse(&riff(&[pcm16(), unpadded, smpl([57, 0], &[])])).unwrap();
    assert_eq!((wav.stored_hz, wav.flaw), (Some(220.0), None));
}

/// A file with the word at `offset` replaced.
fn with(file: &[u8], offset: usize, word: u32) -> Vec<u8> {
    [&file[..offset], &le(&[word]), &file[offset + 4..]].concat()
}

/// 500 frames, whose `data` size lies at byte 40, and the same with a pitch after them.
fn plain_and_pitched() -> [Vec<u8>; 2] {
    let samples: Vec<u8> = (0..1000).map(|n| (n * n / 7) as u8).collect();
    let chunks = [pcm16(), chunk(b"data", &samples), smpl([57, 0], &[[9, 99]])];
    [riff(&chunks[..2]), riff(&chunks)]
}

#[test]
fn whole_audio_is_read_whatever_the_sizes_say() {
    let [plain, pitched] = plain_and_pitched();
    for good in [plain, pitched] {
        let expected = parse(&good).unwrap();
        assert_eq!((expected.frames(), &expected.flaw), (500, &None));
        let size = good.len() as u32 - 8;
        let forms = [0, 4, 36, size - 8, size + 10, 2 * size, u32::MAX];
        let mut files: Vec<_> = forms.iter().map(|form| with(&good, 4, *form)).collect();
        // Never filled in, filled in early, or counting the header.
        for data in [0, 100, 1008, 1044, 0x7FFF_F000, u32::MAX] {
            files.push(with(&good, 40, data));
            files.push(with(&with(&good, 40, data), 4, data.saturating_add(36)));
        }
        files.extend([with(&good, 40, 4000), with(&good, 16, 18)]);
        files.push(with(&good, 32, 0x10_0001));
        for (index, file) in files.iter().enumerate() {
            let audio = parse(file).unwrap_or_else(|error| panic!("{index}: {error}"));
            assert_eq!(audio.channels, expected.channels, "{index}");
            assert_eq!(audio.stored_hz, expected.stored_hz, "{index}");
            assert!(audio.flaw.is_some(), "{index}");
        }
    }
}

#[test]
fn the_usual_slips_in_a_header_are_no_flaw() {
    let [plain, _] = plain_and_pitched();
    let size = plain.len() as u32 - 8;
    let in_bits = with(&with(&plain, 28, 44_100 * 16), 32, 0x10_0010);
    for file in [
        with(&plain, 4, size + 2),
        with(&plain, 4, size + 8),
        in_bits,
    ] {
        let audio = parse(&file).unwrap();
        assert_eq!(audio.channels, parse(&plain).unwrap().channels);
        assert_eq!(audio.flaw, None);
    }
}

#[test]
fn stray_bytes_and_tags_are_not_audio() {
    let [plain, pitched] = plain_and_pitched();
    let id3 = [&b"ID3\x03\0\0\0\0\x01\x02"[..], &[7; 130]].concat();
    let id3v1 = [&b"TAG"[..], &[b'x'; 125]].concat();
    let stray = [0x81; 77];
    let streamed = with(&with(&plain, 4, u32::MAX), 40, u32::MAX);
    for (parts, is_flawed) in [
        ([&id3[..], &pitched, &id3], false),
        ([&[], &plain, &id3v1], false),
        ([&[], &streamed, &id3v1], true),
        ([&[], &streamed, &id3], true),
        ([&[], &plain, &stray], true),
        ([&pitched[..1044], &stray, &pitched[1044..]], true),
    ] {
        let audio = parse(&parts.concat()).unwrap();
        assert_eq!(audio.channels, parse(&plain).unwrap().channels);
        assert_eq!(audio.flaw.is_some(), is_flawed, "{:?}", audio.flaw);
        let has_loop = parts.concat().windows(4).any(|id| id == b"smpl");
        assert_eq!(audio.looped, has_loop.then_some(9..100));
    }
}

#[test]
fn a_short_sampler_chunk_gives_what_it_holds() {
    let body = &smpl([57, 0], &[[0, 3], [2, 9]])[8..];
    for (length, stored_hz, looped) in [
        (8, None, None),
        (32, Some(220.0), None),
        (60, Some(220.0), Some(0..4)),
    ] {
        let file = mono_file(&[0.0; 10], &[chunk(b"smpl", &body[..length])]);
        let audio = parse(&file).unwrap();
        assert_eq!((audio.stored_hz, audio.looped), (stored_hz, looped));
        let edits = edits(&mut Cursor::new(&file), [69, 0]);
        assert_eq!(edits.is_ok(), stored_hz.is_some());
    }
}

#[test]
fn a_flawed_file_is_written_only_where_that_is_sure_to_do_no_harm() {
    let [plain, pitched] = plain_and_pitched();
    // The chunks show what a wrong size in the header should be.
    for good in [&plain, &pitched] {
        for size in [0, 1028] {
            assert_eq!(written(&with(good, 4, size), 440.0), written(good, 440.0));
        }
    }
    let id3 = b"ID3\x04\0\0\0\0\0\x02ab";
    assert_eq!(
        written(&[id3, &plain[..]].concat(), 440.0),
        [id3, &written(&plain, 440.0)[..]].concat()
    );
    // The pitch comes before the fault.
    let early = |unity| {
        let file = riff(&[pcm16(), smpl([unity, 0], &[]), plain[36..].to_vec()]);
        [file, vec![0x81; 50]].concat()
    };
    assert_eq!(written(&early(57), 440.0), early(69));

    // Other programs would play a new chunk as audio, or never find it.
    let stray = [&plain[..], &[0x81; 50]].concat();
    for file in [with(&plain, 40, u32::MAX), with(&pitched, 40, 0), stray] {
        let error = edits(&mut Cursor::new(file), [69, 0]).unwrap_err();
        let message = error.to_string();
        assert!(message.starts_with("the 'data' chunk claims"), "{message}");
    }
}

#[test]
fn rf64_takes_its_sizes_from_ds64_and_keeps_them_right() {
    let [plain, _] = plain_and_pitched();
    let rf64 = |wav: &[u8]| {
        let sizes = chunk(
            b"ds64",
            &le(&[wav.len() as u32 + 28, 0, 1000, 0, 500, 0, 0]),
        );
        let chunks = &with(wav, 40, u32::MAX)[12..];
        [b"RF64\xFF\xFF\xFF\xFFWAVE", &sizes[..], chunks].concat()
    };
    let after = written(&rf64(&plain), 440.0);
    assert_eq!(after, rf64(&written(&plain, 440.0)));
    let audio = parse(&after).unwrap();
    assert_eq!((audio.stored_hz, audio.flaw), (Some(440.0), None));
    assert_eq!(audio.channels, parse(&plain).unwrap().channels);
}

#[test]
fn a_write_is_not_undone_in_a_file_that_has_changed_since() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wav");
    fs::write(&path, &plain_and_pitched()[0]).unwrap();
    let (_, undo) = write_pitch(&path, 440.0).unwrap();
    write_pitch(&path, 220.0).unwrap();
    let message = undo.apply(&path).unwrap_err().to_string();
    assert_eq!(message, "the file has changed since it was saved");
    assert_eq!(audio::read(&path).unwrap().stored_hz, Some(220.0));
}

#[test]
fn a_file_that_cannot_be_played_is_told_its_fault() {
    let [good, _] = plain_and_pitched();
    for (file, cause) in [
        (vec![], "it is empty"),
        (b"OggS and so on".to_vec(), "Ogg is not supported"),
        (b"Dear diary, today".to_vec(), "not a WAV, AIFF, FLAC or"),
        (good[..100].to_vec(), "at byte 100: the file is truncated"),
        (with(&good, 20, 0x1_0002), "compressed audio (format 0x2)"),
        (with(&good, 20, 1), "0 channels"),
        (with(&good, 24, 0), "a rate of 0 Hz"),
        (
            with(&with(&good, 32, 0x10_0003), 28, 1),
            "frames of 3 bytes",
        ),
        (riff(&[pcm16()]), "no 'data' chunk"),
        (
            mono_file(&[0.0, f32::NAN], &[]),
            "at byte 48: a sample is NaN",
        ),
    ] {
        let message = parse(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_pitch_that_the_chunk_cannot_hold_is_refused() {
    for hz in [0.0, -440.0, 8.0, 14_000.0, f64::NAN] {
        assert!(
            matches!(sampler::pitch_fields(hz), Err(AudioError::Pitch(_))),
            "{hz}"
        );
    }
    let unity = |hz: &f64| sampler::pitch_fields(*hz).unwrap()[0];
    assert_eq!(
        [STORABLE_HZ.start(), STORABLE_HZ.end()].map(unity),
        [1, 127]
    );
}

/// The chunks of a sound file, but for `smpl`, in any order.
fn any_chunks() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let bytes = || prop::collection::vec(any::<u8>(), 0..40);
    (bytes(), bytes(), bytes())
        .prop_map(|(a, b, c)| {
            vec![
                pcm16(),
                chunk(b"data", &a),
                chunk(b"cue ", &b),
                chunk(b"xyz1", &c),
            ]
        })
        .prop_shuffle()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_write_leaves_every_other_chunk_alone(chunks in any_chunks(), place in 0..5_usize, unity in 1..128_u32) {
        let file = |pitch| riff(&[&chunks[..place], &[smpl(pitch, &[[0, 3]])], &chunks[place..]].concat());
        let (mut source, mut output) = (Cursor::new(file([0, 0])), Vec::new());
        let edits = edits(&mut source, [unity, 99]).unwrap();
        splice(&mut source, &edits, &mut output).unwrap();
        prop_assert_eq!(output, file([unity, 99]));
    }

    #[test]
    fn a_damaged_file_is_refused_or_survives_a_write(
        chunks in any_chunks(),
        has_pitch: bool,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let pitch = if has_pitch { smpl([60, 0], &[[0, 3]]) } else { Vec::new() };
        let mut file = riff(&[chunks.concat(), pitch]);
        for (index, byte) in damage {
            *index.get_mut(&mut file) = byte;
        }
        file.truncate(cut.map_or(file.len(), |cut| cut.index(file.len())));
        crate::files::fuzzing::wav(&file);
    }
}
