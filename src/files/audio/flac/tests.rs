//! 32-bit stereo and the stream's MD5, on files from FLAC's own encoder.

use super::{MD5, wide};
use crate::files::audio::MAX_SAMPLES;
use crate::files::audio::tests::{flac, original, parse};
use crate::files::audio::wav::tests::{chunk, format_body, riff, seeded};
use proptest::prelude::*;
use symphonia::core::io::BitReaderLtr;

/// A number that looks random, over the whole range.
fn scrambled(n: usize) -> i32 {
    let n = (n as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((n ^ n >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as i32
}

/// A loud tone. `n` counts the samples of both channels.
fn loud(n: usize) -> i32 {
    (2e9 * (0.03 * (n / 2) as f64).sin()) as i32
}

#[test]
fn stereo_of_32_bits_is_exact_however_its_channels_are_coded() {
    let shapes: [fn(usize, i32) -> i32; 8] = [
        |_, sample| sample,
        // 24 bits in 32, and opposite channels, whose difference is beyond 32 bits.
        |n, _| (loud(n) + scrambled(n) / 99_999) & !0xFF,
        |n, _| (loud(n) + scrambled(n / 2) / 999) * [1, -1][n % 2] + scrambled(n) % 3,
        // One channel is the other, with noise.
        |n, _| loud(n) + scrambled(n) / 999 * [0, 1][n % 2],
        |n, _| loud(n) + scrambled(n) / 999 * [1, 0][n % 2],
        // Nothing to predict, and nothing that changes.
        |n, _| scrambled(n / 2) ^ [0, -1][n % 2],
        |n, _| scrambled(n / 2) / 2 + [0, 77][n % 2],
        |n, _| [i32::MAX, i32::MIN][n % 2],
    ];
    for (index, shape) in shapes.into_iter().enumerate() {
        let mut wav = original(1, 2, 32, shape);
        // A rate that each frame's header spells out.
        if index % 2 == 1 {
            wav[24..28].copy_from_slice(&31_250_u32.to_le_bytes());
        }
        let expected = parse(&wav).unwrap().channels;
        // The MD5 vouches for the eight low bits, which a float does not keep.
        for options in ["-2", "-8", "--lax -l 32 -b 999", "-b 40", "--no-md5-sum"] {
            let Some(file) = flac(options, &wav) else {
                return;
            };
            let audio = parse(&file).unwrap_or_else(|error| panic!("{index}, {options}: {error}"));
            assert!(audio.channels == expected, "{index}, {options}");
        }
    }
}

/// The format allows these, though FLAC's own encoder does not write them.
#[test]
fn residuals_may_be_plain_numbers() {
    // A fixed predictor of order 1, a first sample of 100, and two partitions: -3, and then zeros.
    let text = "0 001001 0  01100100  00 0001  1111 00100 1101  1111 00000  0000";
    let digits = text.replace(' ', "");
    let bytes = u64::from_str_radix(&digits, 2).unwrap().to_be_bytes();
    let samples = wide::subframe(&mut BitReaderLtr::new(&bytes[2..]), 8, 4).unwrap();
    assert_eq!(samples, [100, 97, 97, 97]);
}

#[test]
fn audio_that_fails_its_md5_is_refused_and_a_stream_with_none_loads() {
    for (channels, bits) in [(1, 8), (2, 16), (2, 24), (1, 32), (2, 32)] {
        let wav = original(1, channels, bits, |_, sample| sample);
        let Some(mut file) = flac("", &wav) else {
            return;
        };
        let audio = parse(&file).unwrap();
        file[MD5.start] ^= 1;
        assert_eq!(
            parse(&file).unwrap_err().to_string(),
            "damaged at byte 26: the FLAC audio does not match its MD5 checksum"
        );
        file[MD5].fill(0);
        assert!(parse(&file).unwrap().channels == audio.channels);
    }
}

#[test]
fn a_file_too_long_to_be_read_whole_is_not_judged_by_its_md5() {
    let silence = vec![0x80; MAX_SAMPLES + 10_000];
    let wav = riff(&[
        chunk(b"fmt ", &format_body(1, 1, 8)),
        chunk(b"data", &silence),
    ]);
    let Some(file) = flac("-0", &wav) else { return };
    assert_eq!(parse(&file).unwrap().frames(), MAX_SAMPLES);
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn any_bytes_are_a_whole_wide_frame_or_are_refused(
        coding in 8_u8..=10,
        kind in 0_u8..128,
        body in prop::collection::vec(any::<u8>(), 0..600),
        length in 0_usize..65,
    ) {
        let frame = [&[0xFF, 0xF8, 0x19, coding << 4, 0, 0, kind][..], &body].concat();
        if let Ok(channels) = wide::decode(&frame, length) {
            prop_assert!(channels.iter().map(Vec::len).eq([length; 2]));
        }
    }
}
