//! The `piecewise` program, run as a user would run it.

#[path = "../src/skip.rs"]
mod skip;

use realfft::RealFftPlanner;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/demo.mid");

/// An empty folder to work in, which is also the user's home.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs the words of `line`, and then `more`.
    fn run(&self, line: &str, more: &[&str]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_piecewise"));
        command
            .args(line.split_whitespace())
            .args(more)
            .current_dir(&self.0);
        command
            .env("HOME", self.0.path())
            .env_remove("XDG_DATA_HOME")
            .output()
            .unwrap()
    }

    /// Standard output and error of a command that must succeed.
    fn text(&self, line: &str, more: &[&str]) -> (String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.run(line, more);
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "{line}: {stderr}");
        (stdout, stderr)
    }

    fn audio(&self, line: &str, more: &[&str]) -> Vec<Vec<f64>> {
        self.text(&format!("{line} -o out.wav"), more);
        read(&self.path("out.wav"))
    }
}

/// Each channel, where full scale is 1.
fn read(path: &Path) -> Vec<Vec<f64>> {
    let mut reader = hound::WavReader::open(path).unwrap();
    let spec = reader.spec();
    let samples: Vec<f64> = match spec.sample_format {
        hound::SampleFormat::Float => reader.samples::<f32>().map(|x| x.unwrap().into()).collect(),
        hound::SampleFormat::Int => reader
            .samples::<i32>()
            .map(|x| f64::from(x.unwrap()) / f64::from(1 << (spec.bits_per_sample - 1)))
            .collect(),
    };
    let channels = usize::from(spec.channels);
    (0..channels)
        .map(|channel| {
            samples
                .iter()
                .skip(channel)
                .step_by(channels)
                .copied()
                .collect()
        })
        .collect()
}

fn peak(samples: &[f64]) -> f64 {
    samples
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Everything to 20 kHz but the multiples of `hz`, against them, in one second at 48 kHz.
/// A whole number of cycles needs no window.
fn stray_db(samples: &[f64], hz: usize) -> f64 {
    let fft = RealFftPlanner::new().plan_fft_forward(48_000);
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples[24_000..72_000].to_vec(), &mut bins)
        .unwrap();
    let mut powers = [0.0; 2];
    (20..20_000).for_each(|bin| powers[usize::from(bin % hz == 0)] += bins[bin].norm_sqr());
    10.0 * (powers[0] / powers[1]).log10()
}

/// A type 0 file at two ticks a second.
fn midi(events: &[u8]) -> Vec<u8> {
    [
        &b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk"[..],
        &(events.len() as u32).to_be_bytes(),
        events,
    ]
    .concat()
}

#[test]
fn compare_writes_the_naive_wave_beside_ours() {
    for wave in ["saw", "pulse --width 0.2", "saw --sync 2.37"] {
        let audio = Desk::new().audio(
            &format!("tone --shape {wave} --freq 1,237k --bits float --compare"),
            &[],
        );
        assert_eq!((audio.len(), audio[0].len()), (2, 96_000));
        assert!(
            stray_db(&audio[0], 1_237) > -20.0 && stray_db(&audio[1], 1_237) < -125.0,
            "{wave}"
        );
    }
}

#[test]
fn integer_files_are_dithered() {
    let desk = Desk::new();
    let exact = desk.audio("tone --freq 441 --bits float", &[]).concat();
    for (bits, steps) in [(16, 32_768.0), (24, 8_388_608.0)] {
        let rounded = desk
            .audio(&format!("tone --freq 441 --bits {bits}"), &[])
            .concat();
        let variance = rounded
            .iter()
            .zip(&exact)
            .map(|(a, b)| ((a - b) * steps).powi(2))
            .sum::<f64>()
            / 96_000.0;
        assert!((variance - 0.25).abs() < 0.01, "{bits} bits: {variance}");
    }
}

#[test]
fn a_render_repeats_to_the_bit_and_ends_in_silence() {
    let desk = Desk::new();
    let render = || desk.audio("render --rate 22050", &[DEMO, "--preset", "soft pluck"]);
    let audio = render();
    assert!(peak(&audio[0]) > 0.1 && audio == render());
    assert!(audio[0].last().unwrap().abs() < 1e-6);
}

#[test]
fn a_render_warns_once_of_the_corner_limit_unless_that_is_lifted() {
    let desk = Desk::new();
    let song = midi(&[0, 0x90, 96, 127, 1, 0x80, 96, 0]);
    std::fs::write(desk.path("a.mid"), song).unwrap();
    let line = "render a.mid -o a.wav --normalize --set unison=16 --set fm=100 --set osc1_shaper=fold \
        --set osc1_drive=30 --set amp_release=1ms --rate 22050";
    let warning = "warning: a note is past the corner limit, and aliases; turn down Unison, FM or Drive, \
        or use --set corner_limit=off\n";
    assert_eq!(desk.text(line, &[]).1, warning);
    assert_eq!(desk.text(line, &["--set", "corner_limit=live"]).1, "");
}

#[test]
fn notes_that_are_never_released_end_with_the_song() {
    let desk = Desk::new();
    std::fs::write(
        desk.path("a.mid"),
        midi(&[0, 0xB0, 64, 127, 0, 0x90, 69, 127, 4, 0xFF, 0x2F, 0]),
    )
    .unwrap();
    let audio = desk.audio("render a.mid --reference 415 --set amp_release=500ms", &[]);
    assert!((120_000..120_600).contains(&audio[0].len()) && stray_db(&audio[0], 415) < -115.0);
}

/// The amplitude at `hz` over half a second at 48 kHz.
fn level(samples: &[f64], from_s: f64, hz: f64) -> f64 {
    let part = &samples[(from_s * 48_000.0) as usize..][..24_000];
    let turn = |n: usize| num_complex::Complex::cis(std::f64::consts::TAU * hz * n as f64 / 48e3);
    let sum: num_complex::Complex<f64> = (0..).zip(part).map(|(n, x)| turn(n) * x).sum();
    sum.norm() / 12_000.0
}

#[test]
fn a_flawed_song_plays_its_repeats_with_one_warning_and_ends_with_its_sound() {
    let desk = Desk::new();
    let ten_hours = [0x84, 0xB2, 0x40, 0xFF, 0x2F, 0];
    let notes = [0, 0x90, 69, 128, 1, 0xF8, 1, 69, 127, 0, 69, 0, 2, 69, 0];
    let song = [vec![0; 128], midi(&[&notes[..], &ten_hours].concat())].concat();
    std::fs::write(desk.path("a.mid"), song).unwrap();
    let (_, warning) = desk.text("render a.mid -o out.wav", &[]);
    assert!(warning.lines().count() == 1 && warning.contains("128 bytes come before"));
    let left = &read(&desk.path("out.wav"))[0];
    let ratio = level(left, 1.5, 440.0) / level(left, 0.5, 440.0);
    assert!(
        (ratio - 1.0).abs() < 0.01 && left.len() < 3 * 48_000,
        "{ratio}"
    );
}

#[test]
fn drums_get_a_warning_unless_channels_are_picked() {
    let desk = Desk::new();
    let song = midi(&[0, 0x90, 69, 99, 0, 0x99, 45, 99, 4, 0x80, 69, 0]);
    std::fs::write(desk.path("a.mid"), song).unwrap();
    for (flag, heard) in [
        ("", [true; 2]),
        ("--channels 1-9,11-16", [true, false]),
        ("--channels 10", [false, true]),
    ] {
        let (_, warning) = desk.text(
            &format!("render a.mid --set osc1_shape=sine {flag} -o out.wav"),
            &[],
        );
        assert_eq!(
            warning.contains("channel 10 looks like drums"),
            flag.is_empty()
        );
        let left = &read(&desk.path("out.wav"))[0];
        assert_eq!(
            [440.0, 110.0].map(|hz| level(left, 0.5, hz) > 0.01),
            heard,
            "{flag}"
        );
    }
}

#[test]
fn ports_keep_their_own_tunings() {
    let desk = Desk::new();
    let first = [
        0, 0xFF, 0x21, 1, 0, 0, 0xB0, 101, 0, 0, 100, 2, 0, 6, 76, 0, 0x90, 69, 99,
    ];
    let second = [
        0, 0xFF, 0x21, 1, 1, 0, 0xF0, 11, 0x7F, 0, 8, 2, 0, 1, 69, 57, 0, 0, 0xF7,
    ];
    let song = midi(&[&first[..], &second, &[0, 0x90, 69, 99, 4, 0xFF, 0x2F, 0]].concat());
    std::fs::write(desk.path("a.mid"), song).unwrap();
    let left = &desk.audio("render a.mid --set osc1_shape=sine", &[])[0];
    assert_eq!(
        [220.0, 440.0, 880.0].map(|hz| level(left, 0.5, hz) > 0.01),
        [true, false, true]
    );
}

#[test]
fn clipping_is_reported_and_normalizing_cures_it() {
    let desk = Desk::new();
    let line = "render --set volume=12 --bits 16 --rate 8000 -o out.wav";
    assert!(desk.text(line, &[DEMO]).1.contains("clipped"));
    let (gain, warnings) = desk.text(&format!("{line} --normalize"), &[DEMO]);
    assert!(
        gain.contains("gain of -") && warnings.is_empty(),
        "{gain}{warnings}"
    );
    assert!(peak(&read(&desk.path("out.wav")).concat()) > 0.9998);
    assert!(peak(&desk.audio("render --set volume=12 --bits float --rate 8000", &[DEMO])[0]) > 2.0);
}

#[test]
fn a_drone_is_in_the_tuning_asked_for_and_fades_at_both_ends() {
    let desk = Desk::new();
    // A pure fifth above A.
    let (said, _) = desk.text(
        "drone e5 --seconds 2 --reference 414 --temperament pythagorean --root A -o out.wav",
        &[],
    );
    let audio = read(&desk.path("out.wav"));
    assert_eq!((&*said, audio[0].len()), ("E5 is 621.0000 Hz\n", 96_000));
    assert!(
        stray_db(&audio[0], 621) < -115.0
            && peak(&audio[0][..16]) < 1e-3
            && peak(&audio[0][95_900..]) < 1e-6
    );

    std::fs::write(desk.path("a.scl"), "\n1\n3/2\n").unwrap();
    std::fs::write(desk.path("a.kbm"), "0\n0\n127\n60\n60\n202\n0\n").unwrap();
    assert!(
        stray_db(
            &desk.audio("drone C#4 --seconds 2 --scl a.scl --kbm a.kbm", &[])[0],
            303
        ) < -115.0
    );
}

#[test]
fn the_lists_name_every_parameter_and_preset() {
    let desk = Desk::new();
    let params = desk.text("params", &[]).0;
    let line = |id: &str| {
        params
            .lines()
            .find(|line| line.starts_with(id))
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        line("aa_filter"),
        "aa_filter AA Filter elliptic elliptic|bessel"
    );
    assert_eq!(
        line("reference"),
        "reference Reference A4 440 Hz 380 Hz to 480 Hz"
    );
    let presets = desk.text("presets", &[]).0;
    assert!(presets.lines().count() >= 32 && presets.lines().any(|name| name == "Supersaw"));
}

#[test]
fn a_render_takes_an_order_of_the_effects_and_waits_for_the_last_echo() {
    let desk = Desk::new();
    let song = midi(&[0, 0x90, 69, 127, 10, 0x80, 69, 0]);
    std::fs::write(desk.path("note.mid"), song).unwrap();
    let render = |order: &str| {
        let echoes = "--set delay=on --set delay_sync=1/2 --set delay_feedback=10";
        let line = format!("render note.mid --rate 8000 --bits float {echoes} --set dist=on");
        desk.audio(&line, &["--set", order]).swap_remove(0)
    };
    let audio = render("fx_order=dist,delay");
    let peaks = audio
        .chunks(8_000)
        .map(|second| second.iter().fold(0.0, |peak, x| x.abs().max(peak)));
    let peaks = Vec::from_iter(peaks.filter(|peak| *peak > 0.0));
    // Each echo is 20 dB down, so the one after the last is under −120 dBFS.
    assert!(peaks.len() > 5 && peaks.last() < Some(&1e-5), "{peaks:?}");
    assert!(render("fx_order=delay,dist") != audio);
}

/// Ids, ranges and choices are stored in users' projects, so a release may only add to them.
#[test]
fn every_released_parameter_is_unchanged() {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let params: Vec<_> = Desk::new()
        .text("params", &[])
        .0
        .lines()
        .map(words)
        .collect();
    let lists = [
        include_str!("fixtures/params-1.txt"),
        include_str!("fixtures/params-2.txt"),
    ];
    for released in lists.into_iter().flat_map(str::lines).map(words) {
        assert!(params.contains(&released), "{released}");
    }
}

#[test]
fn bad_input_gets_one_line_and_leaves_the_output_alone() {
    let desk = Desk::new();
    std::fs::write(desk.path("ok.mid"), midi(&[0, 0x90, 69, 127])).unwrap();
    std::fs::write(
        desk.path("long.mid"),
        midi(&[0xFF, 0xFF, 0x7F, 0x90, 69, 127]),
    )
    .unwrap();
    std::fs::File::create(desk.path("huge.mid"))
        .unwrap()
        .set_len(40 << 20)
        .unwrap();
    std::fs::write(desk.path("new.toml"), "format = 9").unwrap();
    std::fs::write(desk.path("out.wav"), "precious").unwrap();
    for (line, cause) in [
        ("tone", "--freq"),
        ("render ok.mid --set fx_order=eq,echo", "not 'echo'"),
        ("tone --freq -5", "above 0 Hz"),
        ("tone --freq nan", "above 0 Hz"),
        ("tone --freq 30000", "half the sample rate"),
        ("tone --freq 440 --shape blob", "saw, pulse"),
        ("tone --freq 440 --order 17", "2 to 16"),
        ("tone --freq 440 --ripple 1", "--stopband"),
        (
            "tone --freq 440 --filter bessel --ripple 1 --stopband 60",
            "only to --filter elliptic",
        ),
        ("tone --freq 440 --rate 100", "8000 to 768000"),
        ("tone --freq 440 --seconds 1e9", "the limit is 6"),
        ("tone --freq 440 --seconds 20000 --rate 192k", "4 GB"),
        ("tone --frq 440", "'--freq'"),
        ("render missing.mid", "missing.mid"),
        ("render new.toml", "not a MIDI file"),
        ("render long.mid", "the limit is 6"),
        ("render huge.mid", "32 MB"),
        ("render ok.mid --channels 0-3", "from 1 to 16"),
        ("render ok.mid --channels 9-1", "from 1 to 16"),
        ("render ok.mid --set wobble=1", "no parameter 'wobble'"),
        ("render ok.mid --set unison=99", "1 to 16"),
        ("render ok.mid --preset nothing", "piecewise presets"),
        ("render ok.mid --preset new.toml", "newer Piecewise"),
        ("drone H4", "C0 to C8"),
        ("drone A4 --scl ok.mid", "ok.mid"),
    ] {
        let output = desk.run(&format!("{line} -o out.wav"), &[]);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2))
                && message.lines().count() == 1
                && message.contains(cause),
            "{line}: {message}"
        );
    }
    assert_eq!(std::fs::read(desk.path("out.wav")).unwrap(), b"precious");
    assert_eq!(std::fs::read_dir(&desk.0).unwrap().count(), 5);
}

#[test]
fn every_midi_file_in_the_corpus_renders() {
    let Some(corpus) = skip::unless_set("PIECEWISE_CORPUS") else {
        return;
    };
    let files = std::fs::read_dir(Path::new(&corpus).join("midi"))
        .unwrap()
        .map(|entry| entry.unwrap().path().canonicalize().unwrap());
    let songs: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "mid"))
        .collect();
    assert!(!songs.is_empty());
    for song in songs {
        let name = song.file_name().unwrap().to_string_lossy();
        let audio = Desk::new().audio("render --rate 8000", &[song.to_str().unwrap()]);
        assert_eq!(
            peak(&audio[0]) == 0.0,
            name.contains("empty") || name.contains("silence"),
            "{name}"
        );
    }
}

#[test]
fn an_arpeggio_follows_the_tempo_map_and_if_latched_plays_to_the_end_of_the_track() {
    // The tempo changes on each of 400 beats, and never on a whole sample.
    let beat_us = |beat: u32| 100_007 + 1_013 * (beat % 7);
    let mut events = vec![0, 0x90, 60, 100];
    for beat in 0..400 {
        events.extend([u8::from(beat > 0), 0xFF, 0x51, 3]);
        events.extend(&beat_us(beat).to_be_bytes()[1..]);
        if beat == 300 {
            events.extend([0, 0x80, 60, 0]);
        }
    }
    events.extend([1, 0xFF, 0x2F, 0]);
    let desk = Desk::new();
    std::fs::write(desk.path("song.mid"), midi(&events)).unwrap();
    let flags = "--rate 8000 --bits float --set arp=on --set arp_rate=1/4 --set amp_release=1ms";
    for (latch, steps) in [("off", 300), ("on", 400)] {
        let line = format!("render song.mid {flags} --set arp_latch={latch}");
        let left = &desk.audio(&line, &[])[0];
        let starts = |n: &usize| left[*n] != 0.0 && peak(&left[n.saturating_sub(50)..*n]) == 0.0;
        let frame_of = |step| ((0..step).map(beat_us).sum::<u32>() as usize + 62) / 125;
        let onsets = Vec::from_iter((0..left.len()).filter(starts));
        assert_eq!(onsets, Vec::from_iter((0..steps).map(frame_of)));
        assert!(left.len() <= frame_of(steps) + 256);
    }
}
