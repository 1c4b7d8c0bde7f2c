//! Routes are made, set, seen and removed.

use super::rig::Rig;
use crate::link::lock;
use crate::synth::params::{Choice, Env, MOD_ENV, Main, Osc, Route, SLOTS, Slot, Source, Target};
use egui::{Event, Key, Modifiers, PointerButton, Rect, Shape, vec2};
use egui_kittest::kittest::Queryable;

fn drop_on(rig: &mut Rig, source: &str, knob: &str) {
    rig.drag(rig.centre(&format!("Source {source}")), rig.centre(knob));
}

/// Each route's slot, counted from 1, its ends, and what its amount reads.
fn list(rig: &Rig) -> Vec<(usize, Source, Target, String)> {
    let values = lock(&rig.host).values;
    let line = |route: Route| {
        let amount = rig.node(&route.amount().spec().name).value().unwrap();
        (route.slot + 1, route.source, route.target, amount)
    };
    Route::all(&values).map(line).collect()
}

fn automate_route(rig: &Rig, slot: usize, source: Source, target: Target) {
    let values = &mut lock(&rig.host).values;
    values.set(Slot::Source.of(slot), source.value());
    values.set(Slot::Target.of(slot), target.value());
    values.set(Slot::Amount.of(slot), 25.0);
}

#[test]
fn a_source_dropped_on_a_knob_makes_a_route_that_is_heard_and_is_one_undo_step() {
    let mut rig = Rig::new();
    assert!(!rig.shows("Mod 1 Source"));
    rig.strike(57);
    let before = rig.peak();
    drop_on(&mut rig, "Velocity", "Osc 1 Level");
    // The level is at its top, so only less of it can be heard.
    assert_eq!(
        list(&rig),
        [(1, Source::Velocity, Osc::Level.of(0).into(), "-50%".into())]
    );
    assert!((rig.peak() / before - 0.5).abs() < 0.02);
    drop_on(&mut rig, "Velocity", "Osc 1 Level");
    drop_on(&mut rig, "LFO 1", "Voices");
    assert_eq!(list(&rig).len(), 1);
    rig.click("Undo");
    assert_eq!(list(&rig), []);
}

#[test]
fn a_route_switches_on_what_it_moves_and_keeps_its_slot_whatever_it_becomes() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 2", "Cutoff");
    drop_on(&mut rig, "Macro 3", "Osc 1 Drive");
    drop_on(&mut rig, "Mod Wheel", "Mod 1 Amount");
    let ends: Vec<_> = list(&rig).iter().map(|line| (line.0, line.2)).collect();
    assert_eq!(
        ends,
        [
            (1, Main::Cutoff.into()),
            (2, Osc::Drive.of(0).into()),
            (3, Slot::Amount.of(0).into())
        ]
    );
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "Low-pass 24");
    assert_eq!(rig.node("Osc 1 Shaper").value().unwrap(), "Fold");

    rig.click("Mod 1 Target");
    let item = rig
        .harness
        .query_all_by_label("FM")
        .last()
        .unwrap()
        .rect()
        .center();
    rig.click_at(item, PointerButton::Primary, 1);
    assert_eq!((list(&rig)[0].0, list(&rig)[0].2), (1, Main::Fm.into()));
    // The wheel's route goes with the amount that it moves.
    rig.click("Remove Mod 1");
    assert_eq!(list(&rig).len(), 1);
}

#[test]
fn the_last_route_is_scrolled_into_view_and_one_more_is_refused() {
    let mut rig = Rig::new();
    for slot in 0..SLOTS - 1 {
        automate_route(&rig, slot, Source::Key, Main::Pan.into());
    }
    rig.settle();
    let top = rig.centre("Remove Mod 1");
    drop_on(&mut rig, "Macro 1", "Ring");
    rig.harness.run_steps(30);
    let routes = list(&rig);
    assert_eq!(
        routes[31],
        (32, Source::Macro1, Main::Ring.into(), "+50%".into())
    );
    assert!((0.0..160.0).contains(&(rig.centre("Remove Mod 32").y - top.y)));
    drop_on(&mut rig, "Macro 2", "Ring");
    assert!(rig.shows("All 32 routes are in use"));
    assert_eq!(list(&rig), routes);
}

#[test]
fn a_route_is_bypassed_and_given_the_other_polarity_from_its_row() {
    let mut rig = Rig::new();
    rig.strike(57);
    let full = rig.peak();
    rig.type_into("Osc 1 Level", "60");
    drop_on(&mut rig, "Mod Wheel", "Osc 1 Level");
    for (button, level) in [
        ("Mod 1 Polarity", 0.1),
        ("Mod 1 Bypass", 0.6),
        ("Undo", 0.1),
        ("Mod 1 Polarity", 0.6),
    ] {
        rig.click(button);
        assert!((rig.peak() / full - level).abs() < 0.02, "{button}");
    }
    assert_eq!(rig.value(Slot::Polarity.of(0)), 0.0);
}

#[test]
fn the_ring_sets_the_route_of_the_chosen_source_and_the_cap_the_knob() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 1", "Cutoff");
    drop_on(&mut rig, "Key", "Cutoff");
    let ring = rig.centre("Cutoff") + vec2(-20.0, 2.0);
    rig.drag(ring, ring - vec2(0.0, 25.0));
    rig.click("Source LFO 1");
    rig.drag(ring, ring + vec2(0.0, 50.0));
    let amounts: Vec<String> = list(&rig).into_iter().map(|line| line.3).collect();
    assert_eq!(amounts, ["-2 oct", "+4 oct"]);
    assert_eq!(rig.value(Main::Cutoff), 4_000.0);
    rig.drag(rig.centre("Cutoff"), rig.centre("Cutoff") + vec2(0.0, 40.0));
    assert!(rig.value(Main::Cutoff) < 2_000.0);
}

#[test]
fn a_knobs_menu_and_the_list_add_and_remove_routes() {
    let mut rig = Rig::new();
    rig.pick("Resonance", &["Modulate with", "Pressure"]);
    rig.click("Add route");
    rig.click("Pitch");
    rig.click("Mod 2 Source");
    rig.click("Random");
    let ends: Vec<_> = list(&rig).iter().map(|line| (line.1, line.2)).collect();
    assert_eq!(
        ends,
        [
            (Source::Pressure, Main::Resonance.into()),
            (Source::Random, Target::Pitch)
        ]
    );
    rig.pick("Resonance", &["Remove Pressure"]);
    rig.pick("Osc 2 Semitone", &["Remove Random"]);
    assert_eq!(list(&rig), []);
}

#[test]
fn an_amount_is_typed_in_its_targets_unit() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 1", "Cutoff");
    rig.type_into("Mod 1 Amount", "-4 oct");
    assert_eq!(rig.value(Slot::Amount.of(0)), -50.0);
    rig.type_into("Mod 1 Amount", "2 Hz");
    assert!(rig.shows("A route to Cutoff takes -8 oct to +8 oct, not '2 Hz'"));
}

#[test]
fn a_macro_takes_a_name_that_its_routes_show_and_undo_takes_back() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "Macro 2", "Pan");
    rig.click_at(rig.centre("Source Macro 2"), PointerButton::Primary, 2);
    rig.harness.event(Event::Text("Space".into()));
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.link.project.stored().macro_names, ["", "Space", "", ""]);
    assert_eq!(rig.node("Mod 1 Source").value().unwrap(), "Space");
    rig.click("Undo");
    assert_eq!(rig.node("Mod 1 Source").value().unwrap(), "Macro 2");
}

/// All that is painted within a part of the window.
fn picture(rig: &Rig, part: Rect) -> Vec<Shape> {
    let shapes = rig
        .harness
        .output()
        .shapes
        .iter()
        .map(|clipped| &clipped.shape);
    let is_within = |shape: &&Shape| part.expand(6.0).contains_rect(shape.visual_bounding_rect());
    shapes.filter(is_within).cloned().collect()
}

#[test]
fn knobs_and_plots_move_with_the_note_and_come_back_to_rest() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 2", "Cutoff");
    drop_on(&mut rig, "Mod Env", "Osc 1 Drive");
    rig.automate(Env::Decay.of(MOD_ENV), 2.0);
    rig.automate(Osc::Level.of(1), 50.0);
    let plot_beside = |knob| {
        let knob = rig.node(knob).rect();
        knob.with_min_x(knob.left() - 128.0).with_max_x(knob.left())
    };
    let [cutoff, wave, pan] = ["Cutoff", "Wave", "Pan"].map(|name| rig.node(name).rect());
    let [filter, envelope, lfo] = ["Cutoff", "Mod Env Attack", "LFO 2 Rate"].map(plot_beside);
    let parts = [
        cutoff,
        wave,
        filter,
        envelope,
        lfo,
        pan,
        plot_beside("LFO 1 Rate"),
    ];
    let pictures_after = |rig: &mut Rig, seconds| {
        rig.play(seconds);
        rig.settle();
        parts.map(|part| picture(rig, part))
    };
    let at_rest = pictures_after(&mut rig, 0.01);
    rig.strike(57);
    let (early, late) = (pictures_after(&mut rig, 0.1), pictures_after(&mut rig, 0.3));
    let has_moved: Vec<bool> = std::iter::zip(early, late).map(|(a, b)| a != b).collect();
    assert_eq!(has_moved, [true, true, true, true, true, false, false]);

    // After 0.5 s the LFO is at its top, and the route at its two octaves.
    pictures_after(&mut rig, 0.08);
    let cutoff_hz = rig.harness.state().activity.heard.get(Main::Cutoff);
    assert!((cutoff_hz / 16_000.0 - 1.0).abs() < 0.02, "{cutoff_hz}");
    rig.midi(crate::synth::midi::event::Event::Panic);
    assert!(pictures_after(&mut rig, 0.1) == at_rest);
}
