//! Tries the readers and the tuners on other people's files, in the folder that `PIECEWISE_CORPUS` names.

use super::{audio, cycle, scala, text};
use crate::tuning::live::{Drone, HOP_SECONDS, Tracker};
use crate::tuning::{cents, note, pitch, ratio};
use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

const UNANCHORED: [&str; 2] = [
    "mapping-whitekeys-from-59-a440.kbm",
    "mapping-whitekeysalt-from-59-a440.kbm",
];

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension() == Some(extension.as_ref()))
        .collect();
    assert!(!paths.is_empty(), "no .{extension} in {}", folder.display());
    paths.sort();
    paths
}

fn scales_load_under_every_map(folder: &Path) {
    let maps = files(folder, "kbm");
    for scl in files(folder, "scl") {
        for kbm in maps.iter().map(|kbm| Some(kbm.as_path())).chain([None]) {
            let keys = match scala::load(&scl, kbm) {
                // Two maps put their reference on an `x`, which Scala forbids.
                Err(error)
                    if kbm.is_some_and(|kbm| UNANCHORED.contains(&&*text::file_name(kbm))) =>
                {
                    assert!(
                        error
                            .to_string()
                            .ends_with("the reference key, 69, is unmapped")
                    );
                    continue;
                }
                scale => scale.unwrap().key_map(),
            };
            assert!(
                (0..128).any(|key| keys.hz(key, 440.0).is_some()),
                "{scl:?} {kbm:?}"
            );
        }
    }
    let subset = folder.join("31edo2-subset.kbm");
    let keys = scala::load(&folder.join("31edo2.scl"), Some(&subset))
        .unwrap()
        .key_map();
    assert_eq!(keys.hz(60, 440.0), Some(400.0));
    assert!((keys.hz(61, 440.0).unwrap() - 418.29366).abs() < 1e-5);
}

fn pipes_sound_as_their_makers_stored(folder: &Path) {
    for path in files(folder, "wav") {
        let name = text::file_name(&path);
        let wav = audio::read(&path).unwrap();
        let pitch = pitch::detect(&wav.channels, wav.rate_hz).unwrap();
        let error = cents(pitch.hz / wav.stored_hz.unwrap());
        println!("{name}: {error:+.2} cents, {pitch:?}");
        // The celesta stores its key, and sounds two octaves above it.
        let (expected, within) = if name.starts_with("Celesta") {
            (2400.0, 50.0)
        } else {
            (0.0, 1.0)
        };
        assert!(
            (error - expected).abs() < within && pitch.is_trusted(),
            "{name}"
        );
    }
}

/// They are named for their notes. A piano's top octave is tuned some way sharp.
fn struck_notes_sound_as_named(folder: &Path) {
    for path in files(folder, "flac") {
        let name = path.file_stem().unwrap().to_string_lossy();
        let key = note::parse_key(name.rsplit('-').next().unwrap()).unwrap();
        let audio = audio::read(&path).unwrap();
        let pitch = pitch::detect(&audio.channels, audio.rate_hz).unwrap();
        let error = cents(pitch.hz / 440.0) - 100.0 * (f64::from(key) - 69.0);
        println!("{name}: {error:+.2} cents, {pitch:?}");
        assert!(error.abs() < 50.0, "{name}");
        assert!(pitch.is_trusted() || name.contains("bell"), "{name}");
    }
}

/// The listening tuner's readings of a sound, one for each hop.
fn listen(sound: &[f32], rate_hz: f64, drone_hz: Option<f64>) -> Vec<Option<f64>> {
    let (mut tracker, mut readings) = (Tracker::new(rate_hz), Vec::new());
    tracker.set_drone(&Drone {
        parts_hz: Vec::from_iter(drone_hz),
        voicing: Vec::new(),
    });
    tracker.hear(sound, |reading| readings.push(reading.map(|read| read.hz)));
    readings
}

/// Each joins a drone that is 10 cents sharp and 10 dB softer, and has sounded for two seconds.
fn pipes_are_heard_beside_the_drone(folder: &Path) {
    for path in files(folder, "wav") {
        let wav = audio::read(&path).unwrap();
        let hz = pitch::detect(&wav.channels, wav.rate_hz).unwrap().hz;
        let second = wav.rate_hz as usize;
        let pipe = &wav.channels[0][..second];
        let alone = [&vec![0.0; 2 * second], pipe].concat();
        // That of the stretch that is compared, since the celesta dies away.
        let late = &pipe[second / 2..];
        let level = (late.iter().map(|x| x * x).sum::<f32>() / late.len() as f32).sqrt();
        let drone_hz = hz * ratio(10.0);
        let add_drone = |(n, sample): (usize, &f32)| {
            let angle = TAU * drone_hz * n as f64 / wav.rate_hz;
            let saw: f64 = [1.0, 2.0, 3.0].iter().map(|k| (k * angle).sin() / k).sum();
            sample + 0.383 * level * saw as f32
        };
        let both: Vec<f32> = alone.iter().enumerate().map(add_drone).collect();
        let alone = listen(&alone, wav.rate_hz, None);
        let beside = listen(&both, wav.rate_hz, Some(drone_hz));
        let hop = |seconds: f64| (seconds / HOP_SECONDS) as usize - 1;
        assert!(beside[..hop(2.0)].iter().all(Option::is_none), "{path:?}");
        let first = beside[hop(2.15)].unwrap_or_default();
        assert!(cents(first / hz).abs() < 50.0, "{path:?}: {first}");
        for (alone, beside) in alone.iter().zip(&beside).skip(hop(2.5)) {
            let error = cents(beside.unwrap() / alone.unwrap());
            assert!(error.abs() < 1.0, "{path:?}: {error}");
        }
    }
}

fn cycles_are_fitted(folder: &Path) {
    for path in files(folder, "wav") {
        let fit = cycle::Source::read(&path, None).unwrap().fit(|| ());
        println!("{}", fit.report);
        assert!(fit.error_db < -30.0, "{path:?}");
    }
}

#[test]
fn other_peoples_scales_pipes_and_cycles_load() {
    let Some(corpus) = crate::skip::unless_set("PIECEWISE_CORPUS").map(PathBuf::from) else {
        return;
    };
    scales_load_under_every_map(&corpus.join("scala"));
    pipes_sound_as_their_makers_stored(&corpus.join("organ"));
    pipes_are_heard_beside_the_drone(&corpus.join("organ"));
    struck_notes_sound_as_named(&corpus.join("struck"));
    cycles_are_fitted(&corpus.join("cycles"));
}
