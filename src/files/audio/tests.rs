//! The other containers against WAV. FLAC and WavPack files come from their own encoders.

use super::wav::tests::{chunk, format_body, riff, seeded, smpl};
use super::*;
use crate::tuning::cents;
use crate::tuning::pitch::tests::{noise, tone};
use proptest::prelude::*;
use std::io::Cursor;
use std::process::Command;
use std::sync::LazyLock;

const FRAMES: usize = 9_600;

pub(super) fn parse(file: &[u8]) -> Result<Audio, AudioError> {
    decode(&mut Cursor::new(file))
}

/// A tone in noise, with a silence and a bang in it, for each channel a little different.
fn frames(channels: usize) -> impl Iterator<Item = f32> {
    let tone = tone(220.0, &[2.0, 1.0, 0.5], 0.3);
    (0..FRAMES * channels)
        .zip(noise(1, 0.01))
        .map(move |(n, noise)| match n / channels {
            3_000..5_000 => 0.0,
            5_000 => 0.99,
            frame => tone[frame + 9 * (n % channels)] + noise,
        })
}

/// A WAV file with a chunk before its audio and a pitch and loop after it. `shape` has its way
/// with the samples, as 32-bit integers.
pub(super) fn original(
    tag: u32,
    channels: usize,
    bits: usize,
    shape: fn(usize, i32) -> i32,
) -> Vec<u8> {
    let sample = |(n, level): (usize, f32)| match (tag, shape(n, (level * 2e9) as i32)) {
        (3, _) => level.to_le_bytes().to_vec(),
        (_, whole) if bits == 8 => vec![(whole >> 24) as u8 ^ 0x80],
        (_, whole) => whole.to_le_bytes()[4 - bits / 8..].to_vec(),
    };
    let data: Vec<u8> = frames(channels).enumerate().flat_map(sample).collect();
    riff(&[
        chunk(b"fmt ", &format_body(tag, channels as u32, bits as u32)),
        chunk(b"clm ", b"<!>2048"),
        chunk(b"data", &data),
        smpl([57, 1 << 31], &[[100, 8_999]]),
    ])
}

fn plain(channels: usize, bits: usize) -> Vec<u8> {
    original(1, channels, bits, |_, sample| sample)
}

/// Runs `command IN -o OUT`. Gives nothing, with a notice, where the program is not installed.
fn convert(command: &str, file: &[u8], [from, to]: [&str; 2]) -> Option<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = [("in", from), ("out", to)]
        .map(|(name, extension)| folder.path().join(name).with_extension(extension));
    fs::write(&input, file).unwrap();
    let words: Vec<&str> = command.split_whitespace().collect();
    let mut program = Command::new(words[0]);
    let Ok(run) = program
        .args(&words[1..])
        .arg(input)
        .arg("-o")
        .arg(&output)
        .output()
    else {
        crate::skip::because(&format!("{} is not installed", words[0]));
        return None;
    };
    let complaint = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success(), "{command}: {complaint}");
    Some(fs::read(output).unwrap())
}

pub(super) fn flac(options: &str, wav: &[u8]) -> Option<Vec<u8>> {
    convert(&format!("flac {options}"), wav, ["wav", "flac"])
}

fn wavpack(options: &str, wav: &[u8]) -> Option<Vec<u8>> {
    convert(&format!("wavpack {options}"), wav, ["wav", "wv"])
}

#[track_caller]
fn assert_same(file: &[u8], wav: &[u8], within: f32, case: &str) {
    let audio = parse(file).unwrap_or_else(|error| panic!("{case}: {error}"));
    let expected = parse(wav).unwrap();
    let facts = |audio: &Audio| {
        let shape = (audio.rate_hz, audio.channels.len(), audio.frames());
        (shape, audio.stored_hz, audio.looped.clone())
    };
    assert_eq!(facts(&audio), facts(&expected), "{case}");
    assert_eq!(audio.chunk(b"clm "), Some(&b"<!>2048"[..]), "{case}");
    let pairs = (audio.channels.iter().flatten()).zip(expected.channels.iter().flatten());
    let worst = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    assert!(worst <= within, "{case}: {worst}");
}

#[test]
fn wavpack_is_exact_in_every_lossless_mode() {
    let mut odd_rate = plain(1, 16);
    odd_rate[24..28].copy_from_slice(&31_250_u32.to_le_bytes());
    let originals = [
        plain(1, 8),
        plain(2, 16),
        plain(2, 24),
        plain(5, 16),
        odd_rate,
        // Twin channels, and low bits that are all zeros, all ones, or copies.
        original(1, 2, 16, |n, _| ((n / 2).pow(2) as i32).wrapping_mul(999)),
        original(1, 2, 24, |_, sample| sample & !0xFFF),
        original(1, 2, 24, |_, sample| sample | 0xFFF),
        original(1, 1, 16, |_, sample| {
            (sample & !0x7FFFF) | ((sample >> 19 & 1) * 0x7FFFF)
        }),
    ];
    for (index, wav) in originals.iter().enumerate() {
        for options in ["-f", "-j0 --blocksize=999", "-hh", "-x4 --cross-decorr"] {
            let Some(file) = wavpack(options, wav) else {
                return;
            };
            assert_same(&file, wav, 0.0, &format!("{index}, {options}"));
        }
    }
}

#[test]
fn wide_wavpack_keeps_24_bits_and_lossy_wavpack_is_what_wvunpack_gives() {
    for (wav, within) in [
        (plain(1, 16), 0.0),
        (plain(2, 24), 0.0),
        (plain(2, 32), 2.4e-7),
        (original(3, 2, 32, |_, sample| sample), 2.4e-7),
    ] {
        for options in ["", "-b2.5", "-b5 -h -j0"] {
            let Some(file) = wavpack(options, &wav) else {
                return;
            };
            let unpacked = convert("wvunpack", &file, ["wv", "wav"]).unwrap();
            assert_same(&file, &unpacked, within, options);
        }
    }
}

#[test]
fn flac_is_exact_and_has_the_chunks_kept_from_its_original() {
    for wav in [plain(1, 8), plain(2, 16), plain(2, 24)] {
        let Some(file) = flac("--keep-foreign-metadata", &wav) else {
            return;
        };
        assert_same(&file, &wav, 0.0, "plain");
        let (before, after) = (
            b"ID3\x03\0\0\0\0\0\x02ab",
            [&b"TAG"[..], &[b'x'; 125]].concat(),
        );
        assert_same(&[before, &file[..], &after].concat(), &wav, 0.0, "tagged");
    }
    let file = flac("-T loopstart=50 -T LOOPLENGTH=700", &plain(1, 16)).unwrap();
    let audio = parse(&file).unwrap();
    assert_eq!((audio.stored_hz, audio.looped), (None, Some(50..750)));
}

#[test]
fn a_compressed_file_that_is_cut_or_changed_is_refused_and_none_is_written() {
    let wav = plain(2, 16);
    let files = [flac("--no-padding -b 1024", &wav), wavpack("", &wav)];
    for (mut file, name) in files.into_iter().zip(["FLAC", "WavPack"]) {
        let Some(file) = &mut file else { continue };
        let message = |file: &[u8]| parse(file).unwrap_err().to_string();
        let refusal = wav::edits(&mut Cursor::new(&file), [69, 0]).unwrap_err();
        assert!(
            refusal
                .to_string()
                .starts_with(&format!("{name} files are read-only"))
        );
        assert!(message(&file[..file.len() / 2]).contains("truncated"));
        file[2000] ^= 1;
        assert!(message(file).starts_with("damaged at byte"));
    }
}

/// One stereo frame at 44.1 kHz, recorded 25 cents under A3, and looped.
fn aiff(kind: &[u8], bits: u8, frame: &[u8]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| {
        let size = (body.len() as u32).to_be_bytes();
        [id, &size, body, &[0][..body.len() % 2]].concat()
    };
    let common = [
        0, 2, 0, 0, 0, 1, 0, bits, 0x40, 0x0E, 0xAC, 0x44, 0, 0, 0, 0, 0, 0,
    ];
    let markers = b"\0\x02\0\x07\0\0\0\x01\x02to\0\0\x05\0\0\0\0\x01a";
    let instrument = [
        57, 25, 0, 127, 1, 127, 0, 0, 0, 1, 0, 5, 0, 7, 0, 0, 0, 0, 0, 0,
    ];
    let chunks = [
        if kind.is_empty() { b"AIFF" } else { b"AIFC" }.to_vec(),
        chunk(b"COMM", &[&common, kind].concat()),
        chunk(b"NAME", b"odd"),
        chunk(b"MARK", markers),
        chunk(b"INST", &instrument),
        chunk(b"SSND", &[&[0, 0, 0, 2, 0, 0, 0, 0, 9, 9], frame].concat()),
    ];
    chunk(b"FORM", &chunks.concat())
}

#[test]
fn aiff_is_read_in_every_byte_order_with_its_pitch_and_loop() {
    let floats = [0.5_f32, -1.0].map(f32::to_be_bytes).concat();
    let plain = aiff(b"", 16, &[0x40, 0, 0x80, 0]);
    let kept = convert("flac --keep-foreign-metadata", &plain, ["aiff", "flac"]);
    let files = [
        aiff(b"", 8, &[0x40, 0x80]),
        aiff(b"NONE", 20, &[0x40, 0, 0, 0x80, 0, 0]),
        aiff(b"sowt", 16, &[0, 0x40, 0, 0x80]),
        aiff(b"raw ", 8, &[0xC0, 0]),
        aiff(b"FL32", 32, &floats),
        [b"FORM\0\0\0\0", &plain[8..]].concat(),
        plain,
    ];
    for file in files.into_iter().chain(kept) {
        let audio = parse(&file).unwrap();
        assert_eq!(audio.channels, [[0.5], [-1.0]]);
        assert_eq!((audio.rate_hz, audio.looped), (44_100.0, Some(0..1)));
        assert!((cents(audio.stored_hz.unwrap() / 220.0) + 25.0).abs() < 1e-9);
    }
    let message = parse(&aiff(b"ima4", 16, &[])).unwrap_err().to_string();
    assert!(
        message.starts_with("compressed audio ('ima4')"),
        "{message}"
    );
}

static SEEDS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let short = riff(&[
        chunk(b"fmt ", &format_body(1, 2, 16)),
        chunk(b"data", &plain(2, 16)[100..500]),
        smpl([57, 0], &[[0, 9]]),
    ]);
    let files = [
        Some(aiff(b"NONE", 16, &[1, 2, 3, 4])),
        flac("--no-padding --keep-foreign-metadata", &short),
        wavpack("-h", &short),
        wavpack("-b3", &short),
    ];
    files.into_iter().flatten().collect()
});

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_of_any_format_is_read_or_refused(
        seed: prop::sample::Index,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut file = seed.get(&SEEDS).clone();
        for (index, byte) in damage {
            *index.get_mut(&mut file) = byte;
        }
        crate::files::fuzzing::wav(&file);
    }
}
