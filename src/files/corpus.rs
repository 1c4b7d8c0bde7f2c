//! Tries the readers on other people's files, in the folder that `PIECEWISE_CORPUS` names.

use super::{audio, cycle, scala, text};
use crate::tuning::{cents, note, pitch};
use std::fs;
use std::io::Write;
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

fn cycles_are_fitted(folder: &Path) {
    for path in files(folder, "wav") {
        let fit = cycle::Source::read(&path, None).unwrap().fit(|| ());
        println!("{}", fit.report);
        assert!(fit.error_db < -30.0, "{path:?}");
    }
}

#[test]
fn other_peoples_scales_pipes_and_cycles_load() {
    let Some(corpus) = std::env::var_os("PIECEWISE_CORPUS").map(PathBuf::from) else {
        // Written directly, since the harness hides what a passing test prints.
        let notice = "skipped the scales, pipes and cycles: PIECEWISE_CORPUS is not set";
        return writeln!(std::io::stderr(), "{notice}").unwrap();
    };
    scales_load_under_every_map(&corpus.join("scala"));
    pipes_sound_as_their_makers_stored(&corpus.join("organ"));
    struck_notes_sound_as_named(&corpus.join("struck"));
    cycles_are_fitted(&corpus.join("cycles"));
}
