use super::pitches::Pitches;
use crate::editor::tests::rig::{RATE_HZ, Rig};
use crate::files::audio;
use crate::files::wav::tests::{mono_file, smpl};
use crate::spectrum::measure_tone;
use crate::synth::params::Main;
use crate::tuning::cents;
use crate::tuning::pitch::tests::tone;
use egui::{Key, Modifiers};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

fn tuner() -> Rig {
    let mut rig = Rig::new();
    rig.click("Page Tuner");
    rig
}

fn heard_hz(rig: &mut Rig, about_hz: f64) -> f64 {
    rig.play(0.3);
    measure_tone(&rig.play(1.0), RATE_HZ, about_hz).unwrap().hz
}

fn load(rig: &mut Rig, button: &str, path: &Path) {
    rig.click(&format!("{button}…"));
    rig.choose(path);
}

#[test]
fn the_drone_starts_and_sounds_at_a_typed_reference() {
    let mut rig = tuner();
    assert!(rig.shows("440.000 Hz") && rig.play(0.1).iter().all(|level| *level == 0.0));
    rig.click("Sound the drone");
    rig.type_into("Reference A4", "415,3");
    assert_eq!(rig.value(Main::Reference), 415.3);
    assert!(rig.shows("415.300 Hz"));
    assert!(cents(heard_hz(&mut rig, 415.0) / 415.3).abs() < 0.001);
}

#[test]
fn the_frequency_shown_is_the_engines_in_any_temperament() {
    let mut rig = tuner();
    rig.click("Temperament");
    rig.click("Werckmeister III");
    assert!(rig.shows("+11.7") && rig.shows("+5.9"));
    rig.click("Drone on F");
    rig.type_into("Drone Cents", "-7,5");
    rig.play(0.1);
    let shown_hz = Pitches::of(&rig.harness.state().model).drone_hz().unwrap();
    assert!((cents(shown_hz / 440.0) - (-400.0 + 9.775 - 7.5)).abs() < 0.001);
    assert!(cents(shown_hz / rig.engine.drone_hz().unwrap()).abs() < 0.001);
}

#[test]
fn a_bad_scale_is_explained_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let mut rig = tuner();
    load(
        &mut rig,
        "Load a Scala scale",
        &file("fifths.scl", "\n2\n3/2\n2/1"),
    );
    load(
        &mut rig,
        "Load a keyboard map",
        &file("a.kbm", "0\n0\n127\n68\n68\n200\n0"),
    );
    assert!(rig.shows("300.000 Hz"));
    load(
        &mut rig,
        "Load a Scala scale",
        &file("bad.scl", "\n1\n701,955"),
    );
    assert!(rig.shows("bad.scl: line 3: '701,955' has a decimal comma"));
    assert!(rig.shows("300.000 Hz"));
    rig.click("Remove fifths.scl");
    assert!(rig.shows("440.000 Hz"));
}

/// A4 stored as 440 Hz but sounding at 442, with a release; C5 with no stored pitch; an Ogg file.
fn rank() -> (TempDir, [PathBuf; 4], Rig) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("rel")).unwrap();
    let a4 = mono_file(
        &tone(442.0, &[1.0, 0.5], 0.8),
        &[smpl([69, 0], &[[0, 23_999]])],
    );
    let paths = [
        ("069-A.wav", a4.clone()),
        ("072-C.wav", mono_file(&tone(520.0, &[1.0], 0.8), &[])),
        ("073-C#.wav", b"OggS and so on".to_vec()),
        ("rel/069-A.wav", a4),
    ]
    .map(|(name, bytes)| {
        fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    });
    let mut rig = tuner();
    load(&mut rig, "Open recordings", &paths[0]);
    (folder, paths, rig)
}

fn stored_cents(path: &Path) -> f64 {
    (cents(audio::read(path).unwrap().stored_hz.unwrap() / 440.0) * 1e3).round() / 1e3
}

#[test]
fn a_nudge_moves_the_sound_and_save_stores_the_opposite() {
    let (_folder, [a4, .., release], mut rig) = rank();
    assert!(rig.shows("442.000") && rig.shows("2.00 Hz") && rig.shows("7.9 ct sharp"));
    rig.click("Nudge −10 cents");
    rig.press(Modifiers::NONE, Key::ArrowRight);
    rig.press(Modifiers::NONE, Key::ArrowRight);
    rig.press(Modifiers::SHIFT, Key::ArrowRight);
    assert!(rig.shows("069-A.wav, unsaved") && rig.shows("Beats: in tune"));
    rig.click("Sound the drone");
    assert!((cents(heard_hz(&mut rig, 440.0) / 442.0) + 7.9).abs() < 0.001);
    assert_eq!(stored_cents(&a4), 0.0);

    rig.click("Save pitch");
    assert!(rig.shows("Saved 1 file.") && !rig.shows(", unsaved"));
    assert_eq!([stored_cents(&a4), stored_cents(&release)], [7.9, 0.0]);
    rig.click("Releases too");
    rig.press(Modifiers::NONE, Key::Enter);
    assert!(rig.shows("Saved 1 file and 1 release."));
    assert_eq!(stored_cents(&release), 7.9);
}

#[test]
fn save_leaves_other_stops_alone_and_names_a_release_in_doubt() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, hz| {
        let path = folder.path().join(name).join("069-A.wav");
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, mono_file(&tone(hz, &[1.0], 0.5), &[])).unwrap();
        path
    };
    let paths = [
        file("Principal8", 442.0),
        file("Principal8_rel", 442.0),
        file("Principal8/rel", 884.0),
        file("Flute8_rel", 442.0),
    ];
    let mut rig = tuner();
    load(&mut rig, "Open recordings", &paths[0]);
    rig.click("Releases too");
    rig.click("Save pitch");
    assert!(rig.shows("left alone: it sounds at 884.0 Hz"));
    let has_pitch = |path: PathBuf| audio::read(&path).unwrap().stored_hz.is_some();
    assert_eq!(paths.map(has_pitch), [true, true, false, false]);
}

#[test]
fn the_strobe_turns_at_the_beat_rate_and_stands_still_in_tune() {
    let (_folder, _, mut rig) = rank();
    let turn = |rig: &mut Rig| {
        let [before, after] = [0.1, 0.05].map(|seconds| {
            rig.play(seconds);
            rig.settle();
            rig.harness.state().tuner.bench.strobe.phasors
        });
        [0, 1]
            .map(|band| ((after[band] / before[band]).arg() / std::f64::consts::TAU * 1e3).round())
    };
    // 2 Hz for 50 ms is a tenth of a turn.
    assert_eq!(turn(&mut rig), [100.0, 200.0]);
    rig.click("Use measured");
    assert_eq!(turn(&mut rig), [0.0, 0.0]);
}

#[test]
fn the_drone_follows_each_file_and_a_bad_one_is_explained() {
    let (_folder, [_, c5, ..], mut rig) = rank();
    rig.click("Next file");
    assert_eq!(
        [rig.value(Main::DroneNote), rig.value(Main::Drone)],
        [72.0, 1.0]
    );
    rig.press(Modifiers::NONE, Key::Enter);
    assert!((audio::read(&c5).unwrap().stored_hz.unwrap() - 520.0).abs() < 1e-3);
    rig.press(Modifiers::NONE, Key::PageDown);
    assert!(rig.shows("Ogg is not supported") && rig.shows("3 of 3"));
    let pitches = Pitches::of(&rig.harness.state().model);
    assert_eq!(pitches.key_for(7040.0), Some((105, 2.0)));
}

#[test]
fn nudges_outlive_the_window_another_folder_and_a_failed_save() {
    let (folder, [a4, ..], mut rig) = rank();
    rig.click("Nudge +1 cents");
    let host = Box::new(rig.host.clone());
    rig.harness.state_mut().close();
    rig.harness.state_mut().open(host, false);
    load(
        &mut rig,
        "Open recordings",
        &folder.path().join("rel/069-A.wav"),
    );
    assert!(rig.shows("/069-A.wav, unsaved"));

    let writable = fs::metadata(&a4).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&a4, read_only).unwrap();
    rig.click("Save all");
    assert!(rig.shows("was not saved: the file is read-only") && rig.shows(", unsaved"));
    fs::set_permissions(&a4, writable).unwrap();
    rig.click("Dismiss");
    rig.click("Save all");
    assert_eq!(stored_cents(&a4), -1.0);
}
