//! What is heard, and what the window shows of it.

use super::rig::{RATE_HZ, Rig};
use crate::spectrum::measure_tone;
use crate::synth::midi::event::{Event, Note};
use crate::synth::params::{Main, Osc};
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use std::sync::atomic::Ordering::Relaxed;

fn pitch_hz(rig: &mut Rig, nominal_hz: f64) -> f64 {
    rig.play(0.2);
    measure_tone(&rig.play(1.0), RATE_HZ, nominal_hz)
        .unwrap()
        .hz
}

fn falls_silent(rig: &mut Rig) -> bool {
    rig.play(1.0);
    rig.play(0.05).iter().all(|sample| *sample == 0.0)
}

/// The figures of the anti-alias panel: ours, and the naive one.
fn figures_db(rig: &mut Rig) -> Vec<f64> {
    rig.harness.run_steps(4);
    rig.settle();
    let figure = |node: egui_kittest::Node| {
        node.value()?
            .strip_suffix(" dB")?
            .replace('−', "-")
            .parse()
            .ok()
    };
    rig.harness
        .query_all_by_role(egui::Role::Label)
        .filter_map(figure)
        .collect()
}

fn strike(rig: &mut Rig, key: u8) {
    let note = Note {
        channel: 3,
        key,
        id: None,
    };
    rig.engine.handle(Event::NoteOn {
        note,
        velocity: 1.0,
    });
}

#[test]
fn changing_the_filters_type_and_order_changes_the_sound_and_the_readout_agrees() {
    let mut rig = Rig::new();
    assert!(figures_db(&mut rig)[0] < -125.0);
    rig.click("AA Filter Bessel");
    rig.type_into("AA Order", "4");
    assert_eq!(
        [rig.value(Main::AaFilter), rig.value(Main::AaOrder)],
        [1.0, 4.0]
    );
    strike(&mut rig, 84);
    rig.play(0.3);
    let heard = measure_tone(&rig.play(1.0), RATE_HZ, 1_046.502_261).unwrap();
    assert!(heard.alias_db > -70.0, "{heard:?}");
    assert!(
        (figures_db(&mut rig)[0] - heard.alias_db).abs() < 1.0,
        "{heard:?}"
    );
    rig.open_tab("Quality");
    rig.play(0.05);
    rig.settle();
    assert!(rig.shows("Aliasing at C6") && rig.shows("Output, live"));
}

#[test]
fn the_drone_starts_and_stops_from_either_page() {
    let mut rig = Rig::new();
    rig.click("Drone");
    assert!((pitch_hz(&mut rig, 440.0) - 440.0).abs() < 1e-3);
    rig.click("Page Tuner");
    rig.click("Drone");
    assert!(falls_silent(&mut rig));
}

#[test]
fn a_key_on_the_screen_sounds_while_the_mouse_holds_it() {
    let mut rig = Rig::new();
    // The piano is drawn round middle C.
    let middle_c = rig.centre("Keyboard") + vec2(0.0, 20.0);
    rig.harness.hover_at(middle_c);
    rig.harness.drag_at(middle_c);
    rig.settle();
    assert!((pitch_hz(&mut rig, 261.6) - 261.626).abs() < 0.01);
    rig.harness.drop_at(middle_c);
    rig.settle();
    assert!(falls_silent(&mut rig));
}

#[test]
fn letters_play_in_the_standalone_alone_and_closing_lifts_them() {
    for is_standalone in [true, false] {
        let mut rig = Rig::open(is_standalone);
        rig.press(Modifiers::NONE, Key::X);
        rig.harness.key_down(Key::H);
        rig.settle();
        if is_standalone {
            assert!((pitch_hz(&mut rig, 880.0) - 880.0).abs() < 0.01);
            rig.harness.state_mut().close();
        }
        assert!(falls_silent(&mut rig));
    }
}

#[test]
fn panic_ends_the_hosts_notes_and_the_clip_light_holds_until_clicked() {
    let mut rig = Rig::new();
    let is_lit = |rig: &Rig| rig.node("Clip light").accesskit_node().toggled() == Some(true.into());
    strike(&mut rig, 60);
    rig.play(0.1);
    rig.settle();
    assert!(!is_lit(&rig));
    assert_eq!(rig.harness.state().activity.status.held_keys, 1 << 60);
    rig.automate(Main::Volume, 12.0);
    rig.play(0.2);
    rig.click("Panic");
    assert!(falls_silent(&mut rig));
    rig.settle();
    assert!(is_lit(&rig));
    rig.click("Clip light");
    assert!(!is_lit(&rig));
}

#[test]
fn an_idle_editor_asks_for_no_repaint() {
    let mut rig = Rig::new();
    for page in ["Page Tuner", "Page Synth"] {
        rig.click(page);
        rig.harness.remove_cursor();
        strike(&mut rig, 60);
        rig.woken.store(false, Relaxed);
        rig.play(0.1);
        assert!(rig.woken.load(Relaxed), "a sound wakes the editor");
        rig.settle();
        rig.engine.handle(Event::Panic);
        assert!(falls_silent(&mut rig));
        // Time for the meter to fall.
        for _ in 0..20 {
            rig.settle();
        }
        rig.woken.store(false, Relaxed);
        rig.play(0.5);
        rig.settle();
        assert!(!rig.woken.load(Relaxed), "{page}");
        let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
        assert_eq!(
            viewport.repaint_delay,
            std::time::Duration::MAX,
            "{:?}",
            rig.harness.ctx.repaint_causes()
        );
    }
}

#[test]
fn a_closed_editor_is_sent_nothing() {
    let mut rig = Rig::new();
    rig.harness.state_mut().close();
    rig.woken.store(false, Relaxed);
    strike(&mut rig, 60);
    assert!(rig.play(0.1).iter().any(|sample| *sample != 0.0));
    let mut scope = Vec::new();
    rig.link.monitor.read_scope(&mut scope);
    assert!(scope.is_empty() && !rig.woken.load(Relaxed));
}

#[test]
fn the_naive_figure_is_right_for_a_wave_with_no_fundamental() {
    let mut rig = Rig::on_tab("Quality");
    rig.strike(71);
    rig.play(0.05);
    rig.automate(Osc::Sync.of(0), 4.0);
    // That is a saw at four times the pitch. Harmonic n has a power of 1/n², and counts as an alias
    // if it folds to below 20 kHz.
    let hz = 4.0 * 493.883_301;
    let power = |is_wanted: &dyn Fn(f64, f64) -> bool| -> f64 {
        let folded = |n: f64| (n * hz - (n * hz / RATE_HZ).round() * RATE_HZ).abs();
        let harmonics = (1..100_000).map(f64::from);
        harmonics
            .filter(|n| is_wanted(n * hz, folded(*n)))
            .map(|n| n.powi(-2))
            .sum()
    };
    let aliases = power(&|hz, folded| hz > RATE_HZ / 2.0 && folded < 20e3);
    let expected_db = 10.0 * (aliases / power(&|hz, _| hz < 20e3)).log10();
    let figures = figures_db(&mut rig);
    assert!(
        figures[0] < -125.0 && (figures[1] - expected_db).abs() < 1.0,
        "{figures:?}, not {expected_db}"
    );
}

#[test]
fn panic_stops_the_drone() {
    let mut rig = Rig::new();
    rig.click("Drone");
    assert!(!falls_silent(&mut rig));
    rig.click("Panic");
    assert!(falls_silent(&mut rig));
}

/// Plays two seconds, and gives the window a frame whenever anything asks for one.
fn frames_a_second(rig: &mut Rig) -> usize {
    let mut frames = 0;
    for _ in 0..200 {
        rig.play(0.01);
        let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
        if viewport.repaint_delay.as_secs_f32() < 0.1 || rig.woken.swap(false, Relaxed) {
            rig.harness.step();
            rig.harness.state_mut().workers.finish();
            frames += 1;
        }
    }
    frames / 2
}

#[test]
fn a_held_note_brings_few_frames_unless_something_moves() {
    let mut rig = Rig::new();
    rig.strike(69);
    frames_a_second(&mut rig);
    assert_eq!(frames_a_second(&mut rig), 4);
    rig.drag(rig.centre("Source LFO 1"), rig.centre("Pan"));
    rig.harness.remove_cursor();
    frames_a_second(&mut rig);
    assert!((24..=26).contains(&frames_a_second(&mut rig)));
}
