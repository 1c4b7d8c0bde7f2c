//! The wave editor.

use super::rig::{RATE_HZ, Rig};
use crate::synth::drawing::{Drawing, Join};
use crate::synth::event::{Event, Note};
use crate::synth::params::{Choice, Osc, Shape};
use crate::synth::patch::Patch;
use egui::{Key, Modifiers, PointerButton, Pos2, Rect, pos2, vec2};
use std::f64::consts::TAU;

fn wave(rig: &Rig) -> Drawing {
    rig.link.stored().drawings[0][0]
}

/// Maps a position and a level to the screen, by way of the points of the default saw.
fn places(rig: &Rig) -> impl Fn(f32, f32) -> Pos2 + use<> {
    let frame = Rect::from_two_pos(rig.centre("Point 1"), rig.centre("Point 2"));
    move |x, y| frame.lerp_inside([x, 0.5 - 0.5 * y])
}

/// The middle of a frame's picture, in a table of up to five.
fn cell(rig: &Rig, frame: u8) -> Pos2 {
    rig.node("Frames").rect().left_center() + vec2(34.0 + 64.0 * f32::from(frame), 0.0)
}

fn frames(rig: &Rig) -> Vec<Drawing> {
    rig.link.stored().drawings[0].frames().copied().collect()
}

fn point(rig: &Rig, index: usize) -> Pos2 {
    let point = wave(rig).points()[index];
    pos2(point.x, point.y)
}

#[test]
fn dragging_a_point_makes_the_wave_custom_and_undo_takes_it_all_back() {
    let mut rig = Rig::new();
    let at = places(&rig);
    rig.drag(at(1.0, 1.0), at(0.5, 0.6));
    assert!(point(&rig, 1).distance(pos2(0.5, 0.6)) < 0.005);
    assert_eq!(rig.value(Osc::Shape.of(0)), Shape::Custom.value());
    rig.click("Undo");
    assert_eq!(rig.link.stored().drawings, Patch::default().drawings);
    assert_eq!(rig.value(Osc::Shape.of(0)), Shape::Saw.value());
}

#[test]
fn the_sound_follows_a_drag_without_clicks() {
    let mut rig = Rig::new();
    let at = places(&rig);
    rig.click("Start from");
    rig.click("Triangle");
    let note = Note {
        channel: 0,
        key: 45,
        id: None,
    };
    rig.engine.handle(Event::NoteOn {
        note,
        velocity: 1.0,
    });
    rig.play(0.3);
    let peak = |samples: &[f32]| samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
    let steepest = |samples: &[f32]| {
        samples
            .windows(2)
            .fold(0.0, |most, x| (x[1] - x[0]).abs().max(most))
    };
    let before = rig.play(0.1);

    rig.harness.hover_at(at(0.25, 1.0));
    rig.harness.drag_at(at(0.25, 1.0));
    let mut during = Vec::new();
    for level in [0.8, 0.6, 0.4, 0.2, 0.0] {
        rig.harness.hover_at(at(0.25, level));
        rig.harness.step();
        during.extend(rig.play(1.0 / 60.0));
    }
    during.extend(rig.play(0.1));
    // A jump to each new wave would be ten times as steep as the triangle.
    assert!(steepest(&during) < 1.2 * steepest(&before));
    assert!((peak(&rig.play(0.1)) / peak(&before) - 0.5).abs() < 0.02);
}

#[test]
fn points_are_added_snapped_stepped_and_deleted() {
    let mut rig = Rig::new();
    let at = places(&rig);
    rig.click("Snap");
    rig.click("Snap 1/4");
    rig.click_at(at(0.28, 0.58), PointerButton::Primary, 2);
    assert_eq!(point(&rig, 1), pos2(0.25, 0.5));
    rig.press(Modifiers::NONE, Key::ArrowRight);
    assert_eq!(point(&rig, 1), pos2(0.5, 0.5));
    rig.click("Join Step");
    assert_eq!(wave(&rig).level_at(0.9), 0.5);
    rig.click_at(at(0.5, 0.5), PointerButton::Primary, 2);
    assert_eq!(wave(&rig), Drawing::saw());
}

#[test]
fn dragging_the_line_bends_it_through_the_pointer() {
    let mut rig = Rig::new();
    let at = places(&rig);
    rig.drag(at(0.3, -0.4), at(0.3, 0.4));
    assert!(matches!(wave(&rig).points()[0].join, Join::Curve(_)));
    assert!((wave(&rig).level_at(0.3) - 0.4).abs() < 0.02);
}

#[test]
fn each_oscillator_has_frames_of_its_own() {
    let mut rig = Rig::new();
    rig.click("Edit Osc 2");
    rig.click_at(cell(&rig, 1), PointerButton::Primary, 1);
    rig.click("Start from");
    rig.click("Parabola");
    assert!(rig.shows("Morph was moved to 100%, to play frame 2."));
    let mut expected = Patch::default().drawings;
    expected[1] = expected[1].with_frame(1, Drawing::parabola());
    assert_eq!(rig.link.stored().drawings, expected);
    assert_eq!(rig.value(Osc::Morph.of(1)), 100.0);
}

#[test]
fn an_imported_cycle_reports_its_error_and_a_bad_file_changes_nothing() {
    let mut rig = Rig::new();
    let [bad, good] = ["bad.wav", "Cycle.WAV"].map(|name| rig.folder.path().join(name));
    std::fs::write(&bad, "not a recording").unwrap();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE_HZ as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(&good, spec).unwrap();
    for n in 0..600 {
        file.write_sample((2.0 * TAU * f64::from(n) / 600.0).cos() as f32)
            .unwrap();
    }
    file.finalize().unwrap();

    rig.click("Import…");
    rig.choose(&bad.with_extension("gone"));
    assert!(rig.shows("Cannot open"));
    rig.choose(&bad);
    assert!(rig.shows("bad.wav"));
    assert_eq!(rig.take_calls(), []);
    // The chooser opens where it was, and lists either case of the extension.
    rig.click_at(cell(&rig, 1), PointerButton::Primary, 1);
    rig.click("Import…");
    rig.click("Cycle.WAV");
    assert!(rig.shows("Morph was moved to 100%, to play frame 2."));
    assert!(rig.shows("Fitted Cycle.WAV with") && rig.shows("The error is -"));
    assert!((frames(&rig)[1].level_at(0.25) + 1.0).abs() < 0.02);
}

#[test]
fn frames_are_added_copied_drawn_on_reordered_and_deleted() {
    let mut rig = Rig::new();
    let [sine, saw, triangle] = [Drawing::sine(), Drawing::saw(), Drawing::triangle()];
    rig.click_at(cell(&rig, 1), PointerButton::Primary, 1);
    for name in ["Copy frame", "Add frame"] {
        rig.click(name);
    }
    assert_eq!(frames(&rig), [sine, saw, saw, sine]);
    rig.click_at(cell(&rig, 2), PointerButton::Primary, 1);
    rig.click("Start from");
    rig.click("Triangle");
    rig.drag(cell(&rig, 2), cell(&rig, 0));
    assert_eq!(frames(&rig), [triangle, sine, saw, sine]);
    rig.press(Modifiers::SHIFT, Key::ArrowRight);
    assert_eq!(frames(&rig), [sine, triangle, saw, sine]);

    assert_eq!(rig.value(Osc::Morph.of(0)), 0.0);
    rig.click_at(cell(&rig, 2), PointerButton::Primary, 2);
    assert!((rig.value(Osc::Morph.of(0)) - 200.0 / 3.0).abs() < 1e-3);
    for _ in 0..3 {
        rig.click("Delete frame");
    }
    assert_eq!(frames(&rig), [sine, triangle]);
    rig.click("Undo");
    assert_eq!(frames(&rig), [sine, triangle, sine]);
}

#[test]
fn an_imported_table_replaces_the_frames_and_says_what_was_thinned() {
    let mut rig = Rig::new();
    let pulses = (0..100).flat_map(|frame| (0..128).map(move |n| f32::from(n < 14 + frame)));
    let data: Vec<u8> = pulses.flat_map(f32::to_le_bytes).collect();
    let path = rig.folder.path().join("pulses.wt");
    std::fs::write(&path, [b"vawt\x80\0\0\0\x64\0\0\0", &data[..]].concat()).unwrap();
    rig.click("Import…");
    rig.choose(&path);
    assert!(rig.shows("as 64 frames of up to 2 points") && rig.shows("100 frames were thinned"));
    assert_eq!([0, 63].map(|n| frames(&rig)[n].level_at(0.5)), [-1.0, 1.0]);
    rig.click("Copy frame");
    assert_eq!(frames(&rig).len(), 64);
    rig.click("Undo");
    assert_eq!(rig.link.stored().drawings, Patch::default().drawings);
}
