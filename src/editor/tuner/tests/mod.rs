mod bench;
mod player;
mod set;
mod undo;

use crate::editor::tests::rig::{RATE_HZ, Rig};
use crate::spectrum::measure_tone;
use crate::synth::params::Main;
use crate::tuning::cents;
use std::fs;
use std::path::Path;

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
    if path.is_dir() {
        rig.click("Open this folder");
    }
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
    let shown_hz = rig.pitches().drone_hz().unwrap();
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

#[test]
fn a_note_keeps_the_spelling_that_it_was_typed_in() {
    let mut rig = tuner();
    rig.type_into("Drone Note", "Bb3");
    assert!(rig.shows("B♭3"));
    assert!(rig.shows("Drone on B♭") && !rig.shows("A♯3") && !rig.shows("Bb"));
    let font = crate::editor::theme::BODY;
    assert!(
        rig.harness
            .ctx
            .fonts_mut(|fonts| fonts.has_glyphs(&font, "♭♯"))
    );
    rig.type_into("Drone Note", "a#3");
    assert!(rig.shows("A♯3") && !rig.shows("B♭"));
}

fn load_31_edo(rig: &mut Rig) {
    let degrees = (1..=31).map(|step| format!("{:.5}\n", 1200.0 * f64::from(step) / 31.0));
    let path = rig.folder.path().join("31.scl");
    fs::write(
        &path,
        format!("31-EDO\n31\n{}", degrees.collect::<String>()),
    )
    .unwrap();
    load(rig, "Load a Scala scale", &path);
}

#[test]
fn under_a_scale_of_31_notes_the_keys_go_by_its_degrees() {
    let mut rig = tuner();
    rig.type_into("Drone Note", "D3");
    load_31_edo(&mut rig);
    // Ten steps under middle C.
    assert!(rig.shows("209.206 Hz") && rig.shows("Degree 21 of 31, near G♯3"));
    assert!(rig.shows("Degree 21: 812.9 cents, or G♯3 +12.9") && !rig.shows("D3"));
    rig.click("Drone on 30");
    assert_eq!(rig.value(Main::DroneNote), 59.0);
    rig.click("Drone on 0");
    assert_eq!(rig.value(Main::DroneNote), 29.0);
}
