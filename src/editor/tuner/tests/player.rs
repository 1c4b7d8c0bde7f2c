//! The player's view, with the app's input played by the test.

use super::{heard_hz, load_31_edo, tuner};
use crate::editor::standalone::AudioInput;
use crate::editor::tests::fake_app::FakeApp;
use crate::editor::tests::rig::{RATE_HZ, Rig};
use crate::synth::params::Main;
use crate::tuning::pitch::tests::{mix, tone};
use crate::tuning::{cents, ratio};
use egui::{Key, Modifiers};
use std::sync::Arc;

fn listening() -> (Rig, Arc<FakeApp>) {
    let app = Arc::<FakeApp>::default();
    let mut rig = Rig::in_app(&app);
    rig.click("Page Tuner");
    assert!(!app.is_wanted() && rig.shows("Click Listen"));
    rig.click("Listen");
    assert!(app.is_wanted());
    app.open_input("Microphone", RATE_HZ);
    rig.settle();
    (rig, app)
}

fn hear(rig: &mut Rig, app: &FakeApp, sound: &[f32]) {
    for block in sound.chunks(24_000) {
        app.push(block.iter().copied());
        rig.harness.step();
    }
    rig.settle();
}

#[test]
fn the_note_and_its_cents_are_those_of_the_chosen_reference_and_temperament() {
    let (mut rig, app) = listening();
    // Werckmeister's C lies 11.7 cents above the equal-tempered one.
    let c5_hz = 415.0 * ratio(300.0);
    hear(&mut rig, &app, &tone(c5_hz, &[1.0, 0.5], 1.0));
    assert!(rig.shows("B4") && rig.shows("−1.3 ct") && rig.shows("Microphone"));
    rig.type_into("Reference A4", "415");
    assert!(rig.shows("C5") && rig.shows("0.0 ct") && !rig.shows("−1.3 ct"));
    rig.click("Temperament");
    rig.click("Werckmeister III");
    assert!(rig.shows("−11.7 ct"));
    hear(&mut rig, &app, &[0.0; 24_000]);
    assert!(rig.shows("Play a note.") && !rig.shows("−11.7 ct"));
}

#[test]
fn the_engines_own_drone_is_not_read_and_a_player_beside_it_is() {
    let (mut rig, app) = listening();
    rig.automate(Main::DroneNote, 57.0);
    rig.automate(Main::DroneFifth, 1.0);
    rig.automate(Main::DroneIntervals, 1.0);
    rig.automate(Main::DroneCents, -3.0);
    rig.press(Modifiers::NONE, Key::Space);
    assert_eq!(rig.value(Main::Drone), 1.0);
    let drone = rig.play(2.5);
    hear(&mut rig, &app, &drone);
    let trace = &rig.harness.state().tuner.player.listener.trace;
    assert!(trace.len() > 100 && trace.iter().all(Option::is_none));

    let both = mix(rig.play(1.5), tone(220.0 * ratio(7.0), &[1.0, 0.5], 1.5));
    hear(&mut rig, &app, &both);
    assert!(rig.shows("+10.0 ct") && rig.shows("Target: the drone"));
    rig.press(Modifiers::NONE, Key::Space);
    assert_eq!(rig.value(Main::Drone), 0.0);
}

#[test]
fn a_scale_is_read_by_its_degrees_even_beyond_the_keys() {
    let (mut rig, app) = listening();
    load_31_edo(&mut rig);
    // Three octaves and five steps above middle C, and 4 cents.
    let hz = 440.0 * ratio(-900.0 + 3600.0 + 5.0 * 1200.0 / 31.0 + 4.0);
    hear(&mut rig, &app, &tone(hz, &[1.0], 1.0));
    assert!(rig.shows("Degree 5 of 31, near D7") && rig.shows("+4.0 ct"));
}

#[test]
fn open_strings_are_pure_or_tempered_and_the_plugin_says_where_to_listen() {
    let mut rig = tuner();
    assert!(rig.shows("piecewise --listen"));
    rig.press(Modifiers::NONE, Key::Space);
    assert_eq!(rig.value(Main::Drone), 0.0);
    rig.click("String G3");
    assert!(cents(heard_hz(&mut rig, 196.0) / 195.997_718).abs() < 0.001);
    rig.click("Strings Pure");
    assert!(rig.shows("195.556 Hz"));
    for (instrument, string, hz) in [
        ("Violin", "E5", 660.0),
        ("Viola", "C3", 440.0 * 8.0 / 27.0),
        ("Cello", "C2", 220.0 * 8.0 / 27.0),
        ("Bass", "E1", 41.25),
        ("Guitar", "B3", 247.5),
    ] {
        rig.click(&format!("Strings of {instrument}"));
        rig.click(&format!("String {string}"));
        assert!(rig.shows(&format!("{hz:.3} Hz")), "{instrument}");
    }
    rig.click("String B3");
    assert_eq!(rig.value(Main::Drone), 0.0);
}

#[test]
fn a_pure_strings_offset_ends_however_the_drone_leaves_the_string() {
    let pure_g_cents = 2.0 * (700.0 - cents(1.5)) as f32;
    let has_cents = |rig: &Rig, cents: f32| (rig.value(Main::DroneCents) - cents).abs() < 1e-3;
    let ways: [fn(&mut Rig); 5] = [
        |rig| rig.click("Drone up"),
        |rig| rig.click("Drone on F"),
        |rig| rig.type_into("Drone Note", "C4"),
        |rig| rig.click("Drone Latch"),
        |rig| rig.automate(Main::DroneNote, 60.0),
    ];
    let mut rig = tuner();
    rig.click("Strings Pure");
    for (way, own_cents) in ways.into_iter().zip([0.0, -7.0, 0.0, 2.5, 0.0]) {
        rig.automate(Main::DroneCents, own_cents);
        rig.click("String D4");
        rig.click("String G3");
        assert!(has_cents(&rig, pure_g_cents));
        way(&mut rig);
        assert!(has_cents(&rig, own_cents), "{own_cents}");
    }

    rig.click("String G3");
    rig.click("Drone up");
    rig.click("Undo");
    assert!(rig.shows("195.556 Hz"));
    rig.click("Temperament");
    rig.click("Werckmeister III");
    assert!(rig.shows("195.556 Hz"));
    rig.click("Drone down");
    assert!(has_cents(&rig, 0.0));

    // Cents that the user has turned are the user's.
    rig.click("String G3");
    rig.type_into("Drone Cents", "5");
    rig.click("Drone up");
    assert!(has_cents(&rig, 5.0));
}

#[test]
fn a_muted_speaker_shows_no_note_and_a_faint_player_is_told_so() {
    let (mut rig, app) = listening();
    rig.click("Sound the drone");
    let drone = rig.play(2.0);
    hear(&mut rig, &app, &drone);
    // About 27 dB under the drone.
    let both = mix(rig.play(1.5), tone(554.4, &[0.02], 1.5));
    hear(&mut rig, &app, &both);
    assert!(rig.shows("Too soft to tell"));
    hear(&mut rig, &app, &[0.0; 144_000]);
    let trace = &rig.harness.state().tuner.player.listener.trace;
    assert!(trace.iter().all(Option::is_none) && rig.shows("Play a note."));
}
