//! `piecewise scale` and `piecewise tune`, run as a user runs them.

#[path = "support/folder.rs"]
mod folder;

use serde_json::{Value, json};
use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn run(folder: &Path, args: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_piecewise"));
    command
        .current_dir(folder)
        .args(args.split(' '))
        .output()
        .unwrap()
}

fn parsed(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap()
}

fn errors(output: &Output) -> Vec<String> {
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8_lossy(&output.stderr)
        .lines()
        .map(Into::into)
        .collect()
}

/// Writes a second of sines with another program's WAV writer, and returns the file's bytes.
fn record(path: &Path, sines_hz: &[f64]) -> Vec<u8> {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(path, spec).unwrap();
    for time in (0..44_100).map(|n| f64::from(n) / 44_100.0) {
        let level: f64 = sines_hz.iter().map(|hz| (TAU * hz * time).sin()).sum();
        writer.write_sample((2e6 * level) as i32).unwrap();
    }
    writer.finalize().unwrap();
    fs::read(path).unwrap()
}

fn assert_near(value: &Value, expected: f64) {
    assert!(
        (value.as_f64().unwrap() - expected).abs() < 1e-3,
        "{value}, not {expected}"
    );
}

#[test]
fn scale_prints_every_degree_and_key() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    fs::write(folder.join("a.scl"), "Fifths\n2\n3/2\n1200.").unwrap();
    fs::write(folder.join("a.kbm"), "3\n0\n127\n60\n60\n200\n2\n0\nx\n1").unwrap();
    let scale = parsed(&run(folder, "scale a.scl --kbm a.kbm --json"));
    assert_near(&scale["cents"][0], 701.955);
    assert_eq!(scale["hz"].as_array().unwrap().len(), 128);
    assert_eq!(
        [&scale["hz"][61], &scale["hz"][63]],
        [&json!(null), &json!(400.0)]
    );
    assert_near(
        &parsed(&run(folder, "scale a.scl --json --reference 415,3"))["hz"][60],
        246.939,
    );

    let table = String::from_utf8(run(folder, "scale a.scl --kbm a.kbm").stdout).unwrap();
    assert!(
        table.contains("300.00000") && table.contains("unmapped"),
        "{table}"
    );
    assert!(errors(&run(folder, "scale a.kbm.scl"))[0].starts_with("error: a.kbm.scl: "));
}

#[test]
fn tune_goes_on_past_bad_files_and_writes_only_what_it_trusts() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    let names =
        ["a.wav", "b.wav", "c.wav", "deep/d.WAV"].map(|name| folder.join("rank").join(name));
    let silence = record(&names[1], &[]);
    let pipe = record(&names[3], &[442.0, 884.0]);
    let clash = record(&names[2], &[440.0, 622.25]);
    fs::write(&names[0], &pipe[..1000]).unwrap();
    let files = || names.each_ref().map(|path| fs::read(path).unwrap());
    let before = files();

    let output = run(folder, "tune rank --json");
    let reports = parsed(&output);
    assert_eq!(errors(&output).len(), 1);
    assert!(reports[0]["error"].as_str().unwrap().contains("truncated"));
    let path = Path::new("rank").join("b.wav");
    let nothing = json!({"path": path, "stored_hz": null, "detected_hz": null, "confidence": null, "error": null});
    assert_eq!(reports[1], nothing);
    assert_near(&reports[3]["detected_hz"], 442.0);
    assert!(run(folder, "tune rank/deep --set-hz 415").status.success());
    assert_eq!(files(), before);

    let skipped = errors(&run(folder, "tune rank --write"));
    assert!(skipped[1].contains("b.wav: skipped") && skipped[2].contains("c.wav: skipped"));
    let [_, b, c, d] = files();
    assert_eq!([b, c], [silence, clash]);
    assert_eq!(d[8..pipe.len()], pipe[8..]);
    assert_near(
        &parsed(&run(folder, "tune rank/deep --json"))[0]["stored_hz"],
        442.0,
    );
}

#[test]
fn a_given_pitch_reaches_the_releases_on_request() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    let [attack, release] = ["A0/069-A.wav", "R0/069-A.wav"].map(|name| folder.join(name));
    let original = record(&release, &[]);
    record(&attack, &[]);
    let pitch = |path| fs::read(path).unwrap()[original.len() + 20..][..8].to_vec();

    assert!(run(folder, "tune A0 --write --set-hz 442").status.success());
    assert_eq!(pitch(&attack), [69, 0, 0, 0, 0xDC, 0x80, 0x19, 0x14]);
    assert_eq!(fs::read(&release).unwrap(), original);
    assert!(
        run(folder, "tune A0 --write --set-hz 415,0 --releases")
            .status
            .success()
    );
    assert_eq!(
        [pitch(&attack), pitch(&release)],
        [[67, 0, 0, 0, 0x8B, 0x48, 0xBF, 0xFC]; 2]
    );
}

#[test]
fn a_dry_run_lists_what_a_write_then_changes_and_other_stops_stay() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    let stops = [
        ("Principal8", 220.0),
        ("Principal8_rel", 220.0),
        ("Principal8/rel00150", 440.0),
        ("Octave4_rel", 440.0),
        ("Harp8", 220.0),
    ];
    let path = |stop: &str| Path::new(stop).join("057-A.wav");
    let before = stops.map(|(stop, hz)| record(&folder.join(path(stop)), &[hz]));
    let changed = || -> [bool; 5] {
        std::array::from_fn(|n| fs::read(folder.join(path(stops[n].0))).unwrap() != before[n])
    };
    let rows = |args: &str, remark: &str| -> Vec<PathBuf> {
        let output = run(folder, args);
        assert!(output.status.success());
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(warnings.contains("057-A.wav: left alone: it sounds at 440.0 Hz"));
        let table = String::from_utf8(output.stdout).unwrap();
        let rows = table.lines().filter(|row| row.ends_with(remark));
        rows.map(|row| row.split_whitespace().next().unwrap().into())
            .collect()
    };
    let own = ["Principal8", "Principal8_rel"].map(path);
    let planned = rows(
        "tune Principal8 --releases",
        "would change: none -> 220.0000",
    );
    assert_eq!((planned, changed()), (own.to_vec(), [false; 5]));

    // A release that is also named in its own right is written once, with its pipe's pitch.
    let write = "tune Principal8_rel Principal8 --releases --write";
    assert_eq!(rows(write, "written: none -> 220.0000"), own);
    assert_eq!(changed(), [true, true, false, false, false]);
    assert_eq!(rows(write, "already stored"), own);
    let reports = parsed(&run(
        folder,
        "tune Principal8 --releases --set-hz 221 --json",
    ));
    let change = &reports[0]["releases"][1]["change"];
    assert_near(&change["old_hz"], 220.0);
    assert_near(&change["new_hz"], 221.0);
    assert_eq!(change["written"], false);
}

#[test]
fn a_wav_with_wrong_sizes_is_measured_with_a_warning_and_no_audio_is_passed_over() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    let mut streamed = record(&folder.join("a.wav"), &[221.0]);
    let size = streamed.windows(4).position(|id| id == b"data").unwrap() + 4;
    streamed[size..size + 4].fill(0xFF);
    fs::write(folder.join("a.wav"), &streamed).unwrap();
    let output = run(folder, "tune . --json");
    assert!(output.status.success() && output.stderr.starts_with(b"warning: "));
    assert_near(&parsed(&output)[0]["detected_hz"], 221.0);

    fs::write(folder.join("b.ogg"), "OggS and so on").unwrap();
    let errors = errors(&run(folder, "tune . --write"));
    assert!(errors[1].contains("a.wav: not written: the 'data' chunk claims"));
    assert!(errors[2].contains("b.ogg: Ogg is not supported"));
    assert_eq!(fs::read(folder.join("a.wav")).unwrap(), streamed);
}

#[test]
fn csv_has_numbers_for_figures_and_text_for_any_file_name() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    for name in ["=1+1.wav", "3-4", "a,b;c.wav"] {
        record(&folder.join(name), &[442.0]);
    }
    let output = run(folder, "tune =1+1.wav 3-4 a,b;c.wav --csv");
    let text = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].starts_with(r#""file","note","cents","detected_hz""#));
    assert_eq!(lines.len(), 4);
    for (line, name) in lines[1..].iter().zip(["./=1+1.wav", "./3-4", "a,b;c.wav"]) {
        let start = format!(r#""{name}","A4",7.85,442.0000,"""#);
        assert!(line.starts_with(&start), "{line}");
    }
}

#[test]
fn a_pipe_that_is_out_of_line_is_marked_and_is_left_alone_on_request() {
    let folder = folder::for_recordings();
    let folder = folder.path();
    // The D sounds an octave too high.
    for (key, sounding) in [(60, 60), (61, 61), (62, 74), (63, 63), (64, 64)] {
        let hz = 440.0 * (f64::from(sounding - 69) / 12.0).exp2();
        record(&folder.join(format!("rank/0{key}.wav")), &[hz]);
    }
    let output = run(folder, "tune rank");
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(table.contains("out of line by +1200.0 cents, would change"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("062.wav: it sounds +1200.0 cents"));

    for (flag, is_written) in [(" --skip-out-of-line", false), ("", true)] {
        let output = run(folder, &format!("tune rank --write --json{flag}"));
        assert!(output.status.success());
        let reports = parsed(&output);
        let has = |field| [0, 1, 2, 3, 4].map(|index| reports[index][field] != json!(null));
        assert_eq!(has("stored_hz"), [true, true, is_written, true, true]);
        assert_eq!(has("out_of_line_cents"), [false, false, true, false, false]);
    }
}
