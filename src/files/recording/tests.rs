use super::*;
#[path = "../../../tests/support/folder.rs"]
pub mod folder;

use crate::files::audio::Audio;
use crate::files::wav::tests::{mono_file, smpl};
use crate::spectrum::measure_tone;
use crate::tuning::cents;
use crate::tuning::pitch::tests::{RATE_HZ, shaped, tone};
use std::fs;
use std::path::{Path, PathBuf};

fn save(root: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    let path = root.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn a_folder_lists_all_its_audio_in_order_without_hidden_files() {
    let root = folder::for_recordings();
    let paths = [
        ("036-C.WAV", ""),
        ("037-C#.flac", ""),
        ("038-D.mp3", ""),
        ("Old Mac sample", "FORM1234AIFF"),
        ("rel/036-C.wav", ""),
        ("._036-C.wav", ""),
        ("notes.txt", "RIFF is a format"),
    ]
    .map(|(name, text)| Ok(save(root.path(), name, text.as_bytes())));
    assert_eq!(list(root.path(), 1), paths[..4]);
    assert_eq!(list(root.path(), usize::MAX), paths[..5]);
}

fn held(hz: f64, chunks: &[Vec<u8>]) -> Vec<u8> {
    mono_file(&tone(hz, &[1.0], 0.4), chunks)
}

fn dying(hz: f64) -> Vec<u8> {
    let sound = shaped(tone(hz, &[1.0], 1.0), |time| (-4.0 * time).exp());
    mono_file(&sound, &[])
}

/// Lays out folders that each hold an A3, and returns the folders of the first one's releases:
/// those that take its pitch, and those left in doubt, each with the reason.
fn releases_among(folders: &[(&str, &[u8])], new_hz: f64) -> [Vec<String>; 2] {
    let root = folder::for_recordings();
    let file =
        |(folder, bytes): &(&str, &[u8])| save(root.path(), &format!("{folder}/057-A.wav"), bytes);
    let paths: Vec<PathBuf> = folders.iter().map(file).collect();
    let (facts, _) = measure(&paths[0]).unwrap();
    let mut sorted = [Vec::new(), Vec::new()];
    for release in Stops::default().releases(&paths[0], &facts, Some(new_hz)) {
        let folder = folders[paths.iter().position(|path| *path == release.path).unwrap()].0;
        match release.doubt {
            None => sorted[0].push(folder.into()),
            Some(doubt) => sorted[1].push(format!("{folder}: {doubt}")),
        }
    }
    sorted.iter_mut().for_each(|list| list.sort());
    sorted
}

#[test]
fn a_release_lies_in_its_stops_folder_or_bears_its_name() {
    let (pipe, tail) = (held(220.0, &[]), dying(220.0));
    let own = [
        "Principal 8 Release",
        "Principal8/Releases/long",
        "Principal8/rel00150",
        "Principal8/short",
        "Principal8Rel",
        "Principal8_R1",
        "Releases/Principal8",
        "principal8_rel/150ms",
        "rel_principal8",
    ];
    // All of these sound exactly like its release.
    let others = [
        "Harp8",
        "Harp8/rel00150",
        "Octave4_rel",
        "Principal16_rel",
        "Principal8 Celeste_rel",
        "Principal8_R",
        "Principal_rel",
        "Releases/Harp8",
        "Rohrflute",
        "Principal8/Trem/rel00150",
    ];
    let mut folders = vec![("Principal8", &pipe[..]), ("Principal8/Trem", &pipe)];
    folders.extend(own.iter().chain(&others).map(|folder| (*folder, &tail[..])));
    assert_eq!(releases_among(&folders, 220.0), [own.to_vec(), vec![]]);
}

#[test]
fn a_folder_that_names_no_stop_counts_only_where_it_can_be_no_others() {
    let pipe = held(220.0, &[]);
    let among = |folders: &[&str]| {
        let folders: Vec<_> = folders.iter().map(|folder| (*folder, &pipe[..])).collect();
        releases_among(&folders, 220.0)
    };
    let stops = ["Oboe/A0", "Oboe/A1", "Oboe/R0", "Oboe/R1", "Tuba/R0"];
    assert_eq!(among(&stops), [vec!["Oboe/R0", "Oboe/R1"], vec![]]);
    assert_eq!(among(&["Oboe", "R0"]), [vec!["R0"], vec![]]);
    let doubt = [vec![], vec!["R0: its folder may be another stop's"]];
    assert_eq!(among(&["Oboe", "Tuba", "R0"]), doubt);
    assert_eq!(among(&["Tremulant", ".", "R0"]), doubt);
    assert!(among(&["R0", "R1", "A0"]).concat().is_empty());
}

#[test]
fn a_file_is_left_if_its_sound_or_its_stored_pitch_is_another_note() {
    let stored = |unity| [smpl([unity, 0], &[])];
    let [taken, left] = releases_among(
        &[
            ("Oboe", &held(220.0, &stored(60))),
            ("Oboe/Harp8", &dying(220.0)),
            ("Oboe/rel1", &dying(440.0)),
            ("Oboe/rel2", &held(220.0, &stored(69))),
            ("Oboe/rel3", b"RIFF"),
            ("Oboe/rel4", &held(220.0, &stored(60))),
            ("Oboe/rel5", &mono_file(&[0.0; 99], &stored(57))),
        ],
        221.0,
    );
    assert_eq!(taken, ["Oboe/rel4", "Oboe/rel5"]);
    let reasons = ["not named", "sounds at 440.0", "stores 440.0", "too short"];
    assert_eq!(left.len(), reasons.len());
    for (doubt, reason) in left.iter().zip(reasons) {
        assert!(doubt.contains(reason), "{doubt}");
    }
}

fn recording(channels: Vec<Vec<f32>>) -> Audio {
    Audio {
        rate_hz: RATE_HZ,
        channels,
        ..Audio::default()
    }
}

#[test]
fn a_recording_without_a_loop_gets_one_that_keeps_its_pitch_and_has_no_seam() {
    for hz in [65.3, 441.7, 4186.3] {
        let note = shaped(tone(hz, &[1.0, 0.3], 2.0), |time| (time / 0.1).min(1.0));
        let once = tuning_loop(&recording(vec![note]), Some(hz))
            .unwrap()
            .0
            .samples;
        let heard = measure_tone(&once.repeat(3), RATE_HZ, hz).unwrap();
        assert!(
            cents(heard.hz / hz).abs() < 0.005 && heard.spur_db < -60.0,
            "{heard:?}"
        );
    }
}

#[test]
fn a_stored_loop_is_played_from_the_louder_channel_and_silence_is_not_played() {
    let mut wav = recording(vec![tone(100.0, &[0.1], 0.1), tone(480.0, &[1.0], 0.1)]);
    wav.looped = Some(100..300);
    let played = tuning_loop(&wav, None).unwrap().0.samples;
    let expected = wav.channels[1][100..300]
        .iter()
        .map(|level| level * 50_f32.sqrt());
    assert_eq!(played.len(), 200);
    assert!(
        played
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-5)
    );
    assert!(tuning_loop(&recording(vec![vec![0.0; 9_000]]), None).is_none());
    assert!(tuning_loop(&recording(vec![vec![]]), None).is_none());
}
