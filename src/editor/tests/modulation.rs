//! Routes are made, set, seen and removed.

use super::rig::Rig;
use crate::link::lock;
use crate::synth::params::{
    Choice, Env, Filter, MOD_ENV, Main, Osc, Route, SLOTS, Slot, Source, Target,
};
use egui::{Event, Key, Modifiers, PointerButton, Rect, Shape, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

fn drop_on(rig: &mut Rig, source: &str, knob: &str) {
    rig.drag(rig.centre(&format!("Source {source}")), rig.centre(knob));
}

/// Each route's slot, counted from 1, its ends, and what its amount reads.
fn list(rig: &mut Rig) -> Vec<(usize, Source, Target, String)> {
    let (values, tab) = (lock(&rig.host).values, rig.harness.state().synth.tab);
    rig.open_tab("Routes");
    let line = |route: Route| {
        let amount = rig.node(&route.amount().spec().name).value().unwrap();
        (route.slot + 1, route.source, route.target, amount)
    };
    let lines = Route::all(&values).map(line).collect();
    rig.open_tab(tab.name());
    lines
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
    assert_eq!(list(&mut rig), []);
    rig.strike(57);
    let before = rig.peak();
    drop_on(&mut rig, "Velocity", "Osc 1 Level");
    // The level is at its top, so only less of it can be heard.
    assert_eq!(
        list(&mut rig),
        [(1, Source::Velocity, Osc::Level.of(0).into(), "-50%".into())]
    );
    assert!((rig.peak() / before - 0.5).abs() < 0.02);
    drop_on(&mut rig, "Velocity", "Osc 1 Level");
    drop_on(&mut rig, "LFO 1", "Voices");
    assert_eq!(list(&mut rig).len(), 1);
    rig.click("Undo");
    assert_eq!(list(&mut rig), []);
}

#[test]
fn a_route_switches_on_what_it_moves_and_keeps_its_slot_whatever_it_becomes() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 2", "Cutoff");
    drop_on(&mut rig, "Macro 3", "Osc 1 Drive");
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "Low-pass 24");
    assert_eq!(rig.node("Osc 1 Shaper").value().unwrap(), "Fold");
    rig.open_tab("Routes");
    drop_on(&mut rig, "Mod Wheel", "Mod 1 Amount");
    let ends: Vec<_> = list(&mut rig).iter().map(|line| (line.0, line.2)).collect();
    assert_eq!(
        ends,
        [
            (1, Filter::Cutoff.of(0).into()),
            (2, Osc::Drive.of(0).into()),
            (3, Slot::Amount.of(0).into())
        ]
    );

    rig.click("Mod 1 Target");
    rig.click("All oscillators");
    let item = rig
        .harness
        .query_all_by_label("FM")
        .last()
        .unwrap()
        .rect()
        .center();
    rig.click_at(item, PointerButton::Primary, 1);
    assert_eq!(
        (list(&mut rig)[0].0, list(&mut rig)[0].2),
        (1, Main::Fm.into())
    );
    // The wheel's route goes with the amount that it moves.
    rig.click("Remove Mod 1");
    assert_eq!(list(&mut rig).len(), 1);
}

#[test]
fn the_last_route_is_scrolled_into_view_and_one_more_is_refused() {
    let mut rig = Rig::on_tab("Routes");
    for slot in 0..SLOTS - 1 {
        automate_route(&rig, slot, Source::Key, Main::Pan.into());
    }
    rig.settle();
    let top = rig.centre("Remove Mod 1");
    drop_on(&mut rig, "Macro 1", "Glide");
    rig.harness.run_steps(30);
    assert!((0.0..450.0).contains(&(rig.centre("Remove Mod 32").y - top.y)));
    let routes = list(&mut rig);
    assert_eq!(
        (routes[31].1, routes[31].2),
        (Source::Macro1, Main::Glide.into())
    );
    drop_on(&mut rig, "Macro 2", "Glide");
    assert!(rig.shows("All 32 routes are in use"));
    assert_eq!(list(&mut rig), routes);
}

#[test]
fn a_route_is_bypassed_and_given_the_other_polarity_from_its_row() {
    let mut rig = Rig::new();
    rig.strike(57);
    let full = rig.peak();
    rig.type_into("Osc 1 Level", "60");
    drop_on(&mut rig, "Mod Wheel", "Osc 1 Level");
    rig.open_tab("Routes");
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
    let ring = rig.centre("Cutoff") + vec2(-18.5, 3.0);
    rig.drag(ring, ring - vec2(0.0, 25.0));
    rig.click("Source LFO 1");
    rig.drag(ring, ring + vec2(0.0, 50.0));
    let amounts: Vec<String> = list(&mut rig).into_iter().map(|line| line.3).collect();
    assert_eq!(amounts, ["-2 oct", "+4 oct"]);
    assert_eq!(rig.value(Filter::Cutoff.of(0)), 4_000.0);
    rig.drag(rig.centre("Cutoff"), rig.centre("Cutoff") + vec2(0.0, 40.0));
    assert!(rig.value(Filter::Cutoff.of(0)) < 2_000.0);
}

#[test]
fn a_knobs_menu_and_the_list_add_and_remove_routes() {
    let mut rig = Rig::new();
    rig.pick("Resonance", &["Modulate with", "Pressure"]);
    rig.open_tab("Routes");
    rig.click("Add route");
    rig.click("All oscillators");
    rig.click("Pitch");
    rig.click("Mod 2 Source");
    rig.click("Random");
    let ends: Vec<_> = list(&mut rig).iter().map(|line| (line.1, line.2)).collect();
    assert_eq!(
        ends,
        [
            (Source::Pressure, Filter::Resonance.of(0).into()),
            (Source::Random, Target::Pitch)
        ]
    );
    rig.open_tab("Voice");
    rig.pick("Resonance", &["Remove Pressure"]);
    rig.pick("Osc 2 Semitone", &["Remove Random"]);
    assert_eq!(list(&mut rig), []);
}

#[test]
fn the_menu_of_targets_is_walked_by_keys() {
    let mut rig = Rig::on_tab("Routes");
    rig.node("Add route").focus();
    rig.settle();
    let keys = [Key::Enter, Key::ArrowDown, Key::ArrowRight, Key::Enter];
    let walked = keys.map(|key| {
        rig.press(Modifiers::NONE, key);
        let focused = rig.harness.query_all_by(|node| node.is_focused()).last();
        focused
            .and_then(|node| node.accesskit_node().label())
            .unwrap_or_default()
    });
    assert_eq!(
        [&walked[0], &walked[1], &walked[3]],
        ["All oscillators", "Voice", "Add route"],
        "{walked:?}"
    );
    let Target::Param(param) = list(&mut rig)[0].2 else {
        panic!("the second part has only parameters");
    };
    assert_eq!(param, Main::Volume.into());
}

#[test]
fn an_amount_is_typed_in_its_targets_unit() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "LFO 1", "Cutoff");
    rig.open_tab("Routes");
    rig.type_into("Mod 1 Amount", "-4 oct");
    assert_eq!(rig.value(Slot::Amount.of(0)), -50.0);
    rig.type_into("Mod 1 Amount", "2 Hz");
    assert!(rig.shows("A route to Cutoff takes -8 oct to +8 oct, not '2 Hz'"));
}

#[test]
fn a_macro_takes_a_name_that_its_routes_show_and_undo_takes_back() {
    let mut rig = Rig::new();
    drop_on(&mut rig, "Macro 2", "Pan");
    rig.open_tab("Routes");
    rig.click_at(rig.centre("Source Macro 2"), PointerButton::Primary, 2);
    rig.harness.event(Event::Text("Space".into()));
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.link.project.stored().macro_names, ["", "Space", "", ""]);
    assert_eq!(rig.node("Mod 1 Source").value().unwrap(), "Space");
    rig.click("Undo");
    assert_eq!(rig.node("Mod 1 Source").value().unwrap(), "Macro 2");
}

#[test]
fn a_dragged_source_opens_the_tab_that_it_rests_on_and_not_one_that_it_passes() {
    let mut rig = Rig::on_tab("Quality");
    for (source, tab, knob) in [
        ("Source Key", "Tab Voice", "Cutoff"),
        ("Source LFO 1", "Source Mod Env", "Mod Env Decay"),
    ] {
        let (from, over) = (rig.centre(source), rig.centre(tab));
        rig.harness.hover_at(from);
        rig.harness.drag_at(from);
        for at in [from + vec2(0.0, 20.0), over, from + vec2(0.0, 20.0), over] {
            rig.harness.hover_at(at);
        }
        rig.harness.step();
        assert!(!rig.shows(knob));
        rig.harness.run_steps(8);
        rig.harness.hover_at(rig.centre(knob));
        rig.harness.drop_at(rig.centre(knob));
        rig.settle();
    }
    let ends: Vec<_> = list(&mut rig).iter().map(|line| (line.1, line.2)).collect();
    assert_eq!(
        ends,
        [
            (Source::Key, Filter::Cutoff.of(0).into()),
            (Source::Lfo1, Env::Decay.of(MOD_ENV).into())
        ]
    );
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
    rig.click("Source Mod Env");
    rig.click("Source LFO 2");
    let [cutoff, wave, still_wave, pan] = [
        "Cutoff",
        "Edit the wave of Osc 1",
        "Edit the wave of Osc 2",
        "Pan",
    ]
    .map(|name| rig.node(name).rect());
    let filter = Rect::from_min_max(pos2(0.0, cutoff.top() - 20.0), pos2(cutoff.left(), 560.0));
    let plot_under = |chip| {
        let top = rig.node(chip).rect().bottom() + 10.0;
        Rect::from_x_y_ranges(832.0..=1234.0, top..=top + 110.0)
    };
    let [envelope, lfo] = ["Source Mod Env", "Source LFO 2"].map(plot_under);
    let parts = [cutoff, wave, filter, envelope, lfo, pan, still_wave];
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
    let cutoff_hz = rig.harness.state().activity.heard.get(Filter::Cutoff.of(0));
    assert!((cutoff_hz / 16_000.0 - 1.0).abs() < 0.02, "{cutoff_hz}");
    rig.midi(crate::synth::midi::event::Event::Panic);
    pictures_after(&mut rig, 0.1);
    // The spectrum lingers for a moment.
    rig.harness.run_steps(15);
    assert!(pictures_after(&mut rig, 0.1) == at_rest);
}
